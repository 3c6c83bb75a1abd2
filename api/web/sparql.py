"""The SPARQL 1.1 Protocol, and the named queries as plain routes."""

from codecs import BOM_UTF8
from collections.abc import Callable
from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi.responses import JSONResponse
from starlette.datastructures import QueryParams

from pecia.api.web import dataset, site
from pecia.api.web.auth import CSRF_FIELD, require_cataloguer, view_for
from pecia.api.web.negotiation import GRAPH_TYPES, TABLE_TYPES, chosen_type, preferred, prefers_html
from pecia.api.web.queries import Answer
from pecia.api.web.responses import FORM, Parameters, asked_type, content_type, file_response, graph_response
from pecia.api.web.service import CurrentService, Service
from pecia.api.web.site import sparql_editor
from pecia.api.web.snapshots import View
from pecia.graph.sparql.certain import CERTAIN
from pecia.graph.sparql.named_queries import NamedQuery, named_queries

router = APIRouter()
_DIRECT = {"application/sparql-query": "query", "application/sparql-update": "update"}
_NO_GRAPH = ("", "urn:x-rdflib:default")  # rdflib sends this name for the default graph
_SCHEMAS = {"integer": "integer", "boolean": "boolean"}


def _parameter(name: str, description: str, **schema: object) -> dict[str, object]:
    return {"name": name, "in": "query", "description": description, "schema": {"type": "string", **schema}}


_FORMAT = _parameter("format", "Goes before the Accept header.", enum=["json", "xml", "csv", "tsv"])
_ANSWERS: dict[int | str, dict[str, Any]] = {200: {"content": {media: {} for media in list(TABLE_TYPES)[:4]}}}
_PROTOCOL = [
    _parameter("query", "Without one, the answer is the service description."),
    _parameter("default-graph-uri", "May be repeated."),
    _parameter("named-graph-uri", "May be repeated."),
    _FORMAT,
]


async def _direct(request: Request) -> list[tuple[str, str]]:
    """The query or the update that is the whole body of a POST."""
    if request.method != "POST" or content_type(request) in (FORM, "multipart/form-data"):
        return []
    if content_type(request) not in _DIRECT:
        raise HTTPException(415, f"The Content-Type of a POST must be {', '.join(_DIRECT)} or {FORM}.")
    try:
        return [(_DIRECT[content_type(request)], (await request.body()).decode("utf-8-sig"))]
    except UnicodeDecodeError:
        raise HTTPException(400, "The request is not in UTF-8.") from None


@router.get("/sparql", tags=["SPARQL"], responses=_ANSWERS, openapi_extra={"parameters": _PROTOCOL})
@router.post(
    "/sparql",
    tags=["SPARQL"],
    responses=_ANSWERS,
    openapi_extra={"requestBody": {"content": {media: {} for media in (*_DIRECT, FORM)}}},
)
def sparql(
    request: Request,
    service: CurrentService,
    given: Parameters,
    direct: Annotated[list[tuple[str, str]], Depends(_direct)],
) -> Response:
    """Answer a query over the union of all graphs. A cataloguer may also POST an update."""
    with view_for(request) as view:
        return _by_protocol(request, service, given, direct, view)


def _by_protocol(
    request: Request, service: Service, given: QueryParams, direct: list[tuple[str, str]], view: View
) -> Response:
    asked = [*direct, *((name, value) for name, value in given.multi_items() if name in _DIRECT.values())]
    if request.method == "GET" and not asked:
        if "format" not in given and prefers_html(request) and (page := site.page_for(request, view, "sparql")):
            return page
        if "format" in given or preferred(request.headers.get("Accept", ""), list(GRAPH_TYPES)):
            return graph_response(asked_type(request), dataset.service_description(request, view), **dataset.PREFIXES)
    if len(asked) != 1:
        raise HTTPException(400, "The request must have one query or one update.")
    kind, text = asked[0]
    if kind == "update":
        if request.method != "POST":
            raise HTTPException(405, "An update must be sent by POST.", {"Allow": "POST"})
        author = require_cataloguer(request, given.get(CSRF_FIELD))
        if "using-graph-uri" in given or "using-named-graph-uri" in given:
            raise HTTPException(400, "Name the graphs of an update in the update itself, with USING.")
        return JSONResponse(service.queries.update(text, author, given.get("dry-run") == "true").as_dict())
    answer = service.queries.answer(
        view,
        text,
        accept=request.headers.get("Accept", ""),
        format=given.get("format") or given.get("output"),
        default_graphs=[iri for iri in given.getlist("default-graph-uri") if iri not in _NO_GRAPH],
        named_graphs=list(filter(None, given.getlist("named-graph-uri"))),
    )
    return _answer_response(request, answer, "answer")


def _answer_response(request: Request, answer: Answer, name: str) -> Response:
    """What a person downloads as CSV will be opened in Excel, which misreads every accent without the mark."""
    if answer.media_type.startswith("text/csv") and prefers_html(request):
        return file_response(answer.file, answer.media_type, f"{name}.csv", opening=BOM_UTF8)
    return file_response(answer.file, answer.media_type)


@router.get("/queries", tags=["Named queries"])
def list_queries(request: Request) -> Response:
    """The named queries, each with its address, its parameters and its SPARQL."""
    if "format" not in request.query_params and prefers_html(request):
        return sparql_editor.questions_page(request)
    address = f"{request.base_url}queries"
    listed = [{**asdict(named), "url": f"{address}/{named.name}"} for named in named_queries().values()]
    return JSONResponse(listed, headers={"Vary": "Accept"})


def _route_for(named: NamedQuery) -> Callable[..., Response]:
    def answer(request: Request, service: CurrentService, given: Parameters) -> Response:
        if "format" not in given and prefers_html(request):
            with view_for(request) as view:
                return sparql_editor.question_page(request, view, named)
        # An empty field of a form is no value; a repeated one means any of its values.
        values = {name: list(filter(None, given.getlist(name))) for name in given if name != "format"}
        params = {name: some[0] if len(some) == 1 else some or None for name, some in values.items()}
        media = chosen_type(request.headers.get("Accept", ""), given.get("format"), TABLE_TYPES)
        with view_for(request) as view:
            found = service.queries.answer(view, named.text, params, accept=media)
        return _answer_response(request, found, named.name)

    return answer


def _described(named: NamedQuery) -> list[dict[str, object]]:
    described = []
    for each in named.parameters:
        schema = {"enum": each.kind.split("|")} if "|" in each.kind else {"type": _SCHEMAS.get(each.kind, "string")}
        default = f" (default: {each.default})" if each.default else ""
        described.append(_parameter(each.name, each.description + default, **schema))
    return [*described, _parameter(CERTAIN, "Leave out what the cataloguer doubts.", type="boolean"), _FORMAT]


for _named in named_queries().values():
    router.add_api_route(
        f"/queries/{_named.name}",
        _route_for(_named),
        summary=_named.question,
        operation_id=_named.name,
        tags=["Named queries"],
        responses=_ANSWERS,
        openapi_extra={"parameters": _described(_named)},
    )
