"""Every IRI at its address. `?format=` takes turtle, jsonld, rdfxml or ntriples; for a record also tei, marcxml, marc21."""

from fastapi import APIRouter, HTTPException, Request, Response

from pecia.api.web import pages
from pecia.api.web.negotiation import prefers_html
from pecia.api.web.visitors import CurrentView

router = APIRouter()


@router.get("/{path:path}")
def resolve(request: Request, view: CurrentView, path: str) -> Response:
    if prefers_html(request) and (page := pages.page_for(request, view, path)):
        return page
    raise HTTPException(404, "There is nothing at this address.")
