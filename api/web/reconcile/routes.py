"""The manifest, batches of queries, suggestions, previews and data extension."""

from itertools import islice
from typing import Annotated, TypeVar

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi import Query as Parameter
from pydantic import BaseModel, Field, TypeAdapter, ValidationError, ValidatorFunctionWrapHandler, WrapValidator

from pecia.api.web.auth import CurrentView
from pecia.api.web.reconcile.queries import (
    PROPERTIES,
    Query,
    Reference,
    candidates,
    cells,
    describe_target,
    find_target,
    target_index,
)
from pecia.api.web.responses import Parameters, rendered
from pecia.api.web.service import service_of
from pecia.api.web.snapshots import View
from pecia.catalogue.reconcile import TYPES
from pecia.graph.terms import MS

router = APIRouter(prefix="/reconcile", tags=["Reconciliation"])
MOST_QUERIES = 200
_SUGGESTIONS = 20
_TOO_LONG = {"result": [], "error": "A value may have 1,000 characters, and a query 20 properties."}

Parsed = TypeVar("Parsed")
Reply = dict[str, object]
Cursor = Annotated[int, Parameter(ge=0, le=10**6)]


class _Extension(BaseModel):
    ids: Annotated[list[str], Field(max_length=1000)]
    properties: Annotated[list[Reference], Field(max_length=len(PROPERTIES) * 2)]


def _unless_too_long(given: object, validate: ValidatorFunctionWrapHandler) -> object:
    """One oversized cell of a table must not cost the other rows their answers."""
    try:
        return validate(given)
    except ValidationError as error:
        if any(fault["type"] in ("string_too_long", "too_long") for fault in error.errors()):
            return None
        raise


_BATCH, _EXTENSION = TypeAdapter(dict[str, Annotated[Query, WrapValidator(_unless_too_long)]]), TypeAdapter(_Extension)


@router.get("")
@router.post("")
def reconcile(request: Request, given: Parameters, view: CurrentView) -> Reply:
    """With `queries`, find candidates; with `extend`, give their properties; with neither, the manifest."""
    if "extend" in given:
        return _extend(view, _parse(_EXTENSION, "extend", given["extend"]))
    if "queries" not in given:
        if request.method == "POST":
            raise HTTPException(400, "A POST must be a form with the field queries or extend.")
        return _manifest(request, view)
    batch = _parse(_BATCH, "queries", given["queries"])
    if len(batch) > MOST_QUERIES:
        raise HTTPException(413, f"A batch may have {MOST_QUERIES} queries at most.")
    if empty := [name for name, query in batch.items() if query and query.query is None and not query.properties]:
        raise HTTPException(400, f"queries: {empty[0]} has neither a query nor properties.")
    return {name: {"result": candidates(view, query)} if query else _TOO_LONG for name, query in batch.items()}


def _parse(form: TypeAdapter[Parsed], name: str, text: str) -> Parsed:
    try:
        return form.validate_json(text)
    except ValidationError as error:
        fault = error.errors()[0]
        raise HTTPException(400, f"{'.'.join(map(str, (name, *fault['loc'][:4])))}: {fault['msg']}") from None


def _manifest(request: Request, view: View) -> Reply:
    address = f"{request.base_url}reconcile"
    return {
        "versions": ["0.2"],
        "name": service_of(request).settings.name,
        "identifierSpace": view.base,
        "schemaSpace": MS,
        "defaultTypes": [{"id": id, "name": name} for id, name in TYPES.items()],
        "view": {"url": f"{request.base_url}{{{{id}}}}"},
        "preview": {"url": f"{address}/preview?id={{{{id}}}}", "width": 420, "height": 160},
        "suggest": {
            name: {"service_url": address, "service_path": f"/suggest/{name}"}
            for name in ("entity", "type", "property")
        },
        "extend": {"propose_properties": {"service_url": address, "service_path": "/properties"}},
    }


def _extend(view: View, asked: _Extension) -> Reply:
    names = [each.id for each in asked.properties]
    if unknown := [name for name in names if name not in PROPERTIES]:
        raise HTTPException(400, f'There is no property "{unknown[0]}". There are {", ".join(PROPERTIES)}.')
    entries = {id: find_target(view, id) for id in asked.ids}
    return {
        "meta": [{"id": name, "name": PROPERTIES[name].name} for name in names],
        "rows": {id: {n: cells(view, entry.id, n) if entry else [] for n in names} for id, entry in entries.items()},
    }


@router.get("/suggest/entity")
def suggest_entities(view: CurrentView, prefix: str = "", cursor: Cursor = 0) -> Reply:
    found = [entry] if (entry := find_target(view, prefix)) else target_index(view).beginning(prefix[:200])
    return {"result": [describe_target(entry, "notable") for entry in islice(found, cursor, cursor + _SUGGESTIONS)]}


@router.get("/suggest/type")
def suggest_types(prefix: str = "", cursor: Cursor = 0) -> Reply:
    return _suggest(TYPES, prefix, cursor)


@router.get("/suggest/property")
def suggest_properties(prefix: str = "", cursor: Cursor = 0) -> Reply:
    return _suggest({id: known.name for id, known in PROPERTIES.items()}, prefix, cursor)


def _suggest(names: dict[str, str], prefix: str, cursor: int) -> Reply:
    found = [{"id": id, "name": name} for id, name in names.items() if f" {prefix}".lower() in f" {id} {name}".lower()]
    return {"result": found[cursor:]}


@router.get("/properties")
def propose_properties(type: str = "", limit: Cursor = 100) -> Reply:
    found = [{"id": id, "name": known.name} for id, known in PROPERTIES.items() if not type or type in known.of]
    return {"type": type, "limit": limit, "properties": found[:limit]}


@router.get("/preview")
def preview(request: Request, view: CurrentView, id: str) -> Response:
    if not (entry := find_target(view, id)):
        raise HTTPException(404, "There is nothing with this id.")
    facts = [
        (known.name.capitalize(), [cell.get("name", *list(cell.values())[:1]) for cell in found])
        for name, known in PROPERTIES.items()
        if entry.kind in known.of and (found := cells(view, entry.id, name))
    ]
    address, kind = f"{request.base_url}{entry.id}", TYPES.get(entry.kind, entry.kind).lower()
    return rendered("preview.html", framed_by="*", name=entry.name, kind=kind, address=address, facts=facts)
