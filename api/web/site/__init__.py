"""The pages for people. docs/how-to/publishing.md describes them."""

from http import HTTPStatus

from fastapi import APIRouter, Request, Response

from pecia import iris
from pecia.api.web.site import (
    assets,
    books,
    dealings,
    desk,
    entities,
    identify,
    maps,
    review,
    search,
    sparql_editor,
    trees,
    validation,
)
from pecia.api.web.site.rendering import page
from pecia.api.web.snapshots import View

__all__ = ["error_page", "page_for", "router"]

router = APIRouter()
for _part in (assets, search, maps, dealings, trees, identify, sparql_editor, validation, desk, review):
    router.include_router(_part.router)


def page_for(request: Request, view: View, path: str) -> Response | None:
    """The page of whatever has this path below the base, if it has one."""
    if path == "sparql":
        return sparql_editor.editor_page(request, view)
    if iris.in_record("", path):
        return books.book_page(request, view, path)
    return entities.entity_page(request, view, path) if path else search.front_page(request, view)


def error_page(request: Request, status: int, message: str) -> Response:
    message = message[:1].upper() + message[1:]
    return page(request, "error.html", status, status=status, phrase=HTTPStatus(status).phrase, message=message)
