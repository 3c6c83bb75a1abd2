"""Reading parameters, and sending files, graphs and small pages, in the routes for programs."""

import os
from collections.abc import Iterable, Iterator
from typing import Annotated, BinaryIO
from urllib.parse import parse_qsl

from fastapi import Depends, HTTPException, Request, Response
from fastapi.responses import HTMLResponse, StreamingResponse
from jinja2 import Environment, PackageLoader
from pyoxigraph import Quad, RdfFormat, Triple, serialize
from starlette.datastructures import QueryParams

from pecia.api.web.negotiation import GRAPH_TYPES, chosen_type
from pecia.graph.sparql.results import RDF_FORMATS
from pecia.graph.terms import PREFIXES

FORM = "application/x-www-form-urlencoded"
_CHUNK = 1 << 20
_MOST_PARAMETERS = 10_000


def content_type(request: Request) -> str:
    return request.headers.get("Content-Type", "").partition(";")[0].strip().lower()


async def _parameters(request: Request) -> QueryParams:
    """Those of the address and of a form together."""
    pairs: list[tuple[str, str]] = []
    try:
        for part in (request.scope["query_string"], await request.body() if content_type(request) == FORM else b""):
            pairs += parse_qsl(part.decode(), keep_blank_values=True, errors="strict", max_num_fields=_MOST_PARAMETERS)
    except ValueError:
        raise HTTPException(400, "The parameters are not in UTF-8, or are too many.") from None
    if content_type(request) == "multipart/form-data":
        async with request.form(max_files=0) as form:
            pairs += ((name, str(value)) for name, value in form.multi_items())
    return QueryParams(pairs)


Parameters = Annotated[QueryParams, Depends(_parameters)]


def file_response(file: BinaryIO, media_type: str, name: str | None = None, opening: bytes = b"") -> Response:
    """Sends the file, and closes it."""
    size, headers = len(opening) + os.fstat(file.fileno()).st_size, attachment(name) if name else {}
    if size <= _CHUNK:
        with file:
            return Response(opening + file.read(), media_type=media_type, headers=headers)

    def chunks() -> Iterator[bytes]:
        with file:
            yield opening
            yield from iter(lambda: file.read(_CHUNK), b"")

    return StreamingResponse(chunks(), media_type=media_type, headers={**headers, "Content-Length": str(size)})


def attachment(name: str) -> dict[str, str]:
    plain = "".join(c if c.isascii() and (c.isalnum() or c in "._-") else "_" for c in name)
    return {"Content-Disposition": f'attachment; filename="{plain}"'}


def asked_type(request: Request, types: dict[str, str] = GRAPH_TYPES) -> str:
    return chosen_type(request.headers.get("Accept", ""), request.query_params.get("format"), types)


def graph_response(media_type: str, triples: Iterable[Quad | Triple], **prefixes: str) -> Response:
    syntax = RDF_FORMATS[GRAPH_TYPES[media_type]]
    if syntax != RdfFormat.N_QUADS:
        triples = (each.triple if isinstance(each, Quad) else each for each in triples)
    distinct: list[Quad] = list(dict.fromkeys(triples))  # type: ignore[arg-type]
    return Response(serialize(distinct, format=syntax, prefixes={**PREFIXES, **prefixes}), media_type=media_type)


_TEMPLATES = Environment(loader=PackageLoader("pecia.api.web"), autoescape=True, trim_blocks=True, lstrip_blocks=True)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def rendered(template: str, framed_by: str = "'self'", **values: object) -> HTMLResponse:
    policy = {"Content-Security-Policy": f"{_POLICY}; frame-ancestors {framed_by}"}
    return HTMLResponse(_TEMPLATES.get_template(template).render(values), headers=policy)
