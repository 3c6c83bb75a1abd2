"""The form that identifies arms."""

from http import HTTPStatus
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from pecia.api.web.auth import CurrentView
from pecia.api.web.site.rendering import page
from pecia.api.web.site.trees import TREES
from pecia.catalogue.identify import EXAMPLE, identify_arms
from pecia.errors import QueryError
from pecia.export.display.shield import draw_shield

router = APIRouter(include_in_schema=False)
_SHOWN, _LONGEST = 30, 1000


@router.get("/identify")
def identify(request: Request, view: CurrentView, q: Annotated[str, Query(max_length=_LONGEST)] = "") -> Response:
    report, fault = None, ""
    try:
        report = identify_arms(view.snapshot, q, _SHOWN) if q.strip() else None
    except QueryError as error:
        fault = str(error).partition("; `")[0]  # a visitor has no use for a command
    status = HTTPStatus.BAD_REQUEST if fault else HTTPStatus.OK
    shown = {"report": report, "fault": fault, "example": EXAMPLE, "trees": TREES, "base": view.base}
    return page(request, "identify.html", status, q=q, draw=draw_shield, **shown)
