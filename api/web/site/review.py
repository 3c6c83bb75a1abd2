"""The queue of links that wait for a cataloguer's decision."""

from typing import Literal

from fastapi import APIRouter, Request, Response

from pecia.api.web.auth import CSRF_FIELD, CurrentView, require_cataloguer
from pecia.api.web.responses import Parameters
from pecia.api.web.service import CurrentService
from pecia.api.web.site.desk import Cataloguer, back_to
from pecia.api.web.site.rendering import page, page_of
from pecia.api.web.site.search import PageNumber
from pecia.catalogue.link.queue import list_links, with_passages

router = APIRouter(include_in_schema=False)
_PER_PAGE = 50
_DECISION = "link-"  # and the link's id: the name of its radio buttons


@router.get("/desk/links")
def queue(
    request: Request,
    _: Cataloguer,
    view: CurrentView,
    state: Literal["review", "accepted", "rejected"] = "review",
    number: PageNumber = 1,
) -> Response:
    links = view.cache.get(f"links {state}", lambda: list_links(view.ledger, view.base, state))
    paging = page_of(number, len(links), _PER_PAGE)
    shown = with_passages(view.ledger, view.base, links[paging.start : paging.end])
    return page(request, "links.html", links=shown, total=len(links), state=state, base=view.base, paging=paging)


@router.post("/desk/links")
def decide(request: Request, service: CurrentService, given: Parameters) -> Response:
    author = require_cataloguer(request, given.get(CSRF_FIELD))
    # Rejections come first, since they may clear the way for an acceptance.
    for decision, act in (("reject", service.catalogue.reject), ("accept", service.catalogue.accept)):
        marked = [name for name, value in given.multi_items() if name.startswith(_DECISION) and value == decision]
        if marked:
            act(*(name.removeprefix(_DECISION) for name in marked), user=author)
    return back_to(request, given.get("next", "/desk/links"))


@router.post("/desk/links/find")
def find(request: Request, service: CurrentService, given: Parameters) -> Response:
    """Among the catalogue's own names and books. No outside service is asked."""
    service.catalogue.link(user=require_cataloguer(request, given.get(CSRF_FIELD)))
    return back_to(request, "/desk/links")
