"""The cataloguer's pages: signing in, uploading, publishing and sending updates."""

import re
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Depends, Form, HTTPException, Request, Response, UploadFile
from fastapi.responses import RedirectResponse

from pecia.api.web import auth, cataloguing
from pecia.api.web.auth import CurrentView, CurrentVisitor
from pecia.api.web.service import CurrentService
from pecia.api.web.site.assets import root_of
from pecia.api.web.site.rendering import page, page_of
from pecia.api.web.site.search import PageNumber
from pecia.catalogue.accounts import SignInError, ThrottledError
from pecia.errors import PeciaError

router = APIRouter(include_in_schema=False)
Text = Annotated[str, Form()]
Ticked = Annotated[bool, Form()]
_PER_PAGE, _MOST_LISTED, _CHANGES_SHOWN = 100, 200, 15


def _cataloguer(request: Request, visitor: CurrentVisitor) -> str:
    if visitor.name is None:
        address = f"{root_of(request)}/sign-in?next={quote(request.url.path.removeprefix(root_of(request)))}"
        raise HTTPException(303, "Only cataloguers may see this. Sign in.", {"Location": address})
    return visitor.name


Cataloguer = Annotated[str, Depends(_cataloguer)]


def back_to(request: Request, path: str) -> Response:
    """Only ever to a page of this site."""
    return RedirectResponse(root_of(request) + (path if re.fullmatch(r"/(?!/)[^\\\s]*", path) else "/desk"), 303)


@router.get("/sign-in")
def sign_in_form(request: Request, service: CurrentService, visitor: CurrentVisitor, next: str = "/desk") -> Response:
    if visitor.signed_in:
        return back_to(request, next)
    return page(request, "sign_in.html", next=next, name="", fault="", has_users=bool(service.accounts.names()))


@router.post("/sign-in")
def sign_in(request: Request, name: Text = "", password: Text = "", csrf: Text = "", next: Text = "") -> Response:
    try:
        auth.sign_in(request, name, password, csrf)
    except ThrottledError:
        raise
    except SignInError as error:
        return page(request, "sign_in.html", 401, next=next, name=name, fault=str(error), has_users=True)
    return back_to(request, next)


@router.post("/sign-out")
def sign_out(request: Request, csrf: Text = "") -> Response:
    auth.sign_out(request, csrf)
    return back_to(request, "/")


@router.get("/desk")
def desk(request: Request, _: Cataloguer, view: CurrentView, number: PageNumber = 1) -> Response:
    paging = page_of(number, len(view.drafts), _PER_PAGE)
    paths = sorted(view.drafts)[paging.start : paging.end]
    drafts, total = list(filter(None, map(view.ledger.record, paths))), len(view.drafts)
    return page(request, "desk.html", drafts=drafts, total=total, paging=paging)


@router.post("/desk/publish")
def publish(
    request: Request,
    path: Annotated[list[str] | None, Form()] = None,
    withdraw: Ticked = False,
    csrf: Text = "",
    next: Text = "",
) -> Response:
    cataloguing.publish(request, path or (), csrf, draft=withdraw)
    return back_to(request, next)


@router.get("/desk/upload")
def upload_form(request: Request, _: Cataloguer, service: CurrentService) -> Response:
    return page(request, "upload.html", megabytes=service.settings.upload_megabytes)


@router.post("/desk/upload")
def upload(
    request: Request,
    service: CurrentService,
    file: list[UploadFile],
    draft: Ticked = False,
    overwrite: Ticked = False,
    profile: Text = "",
    encoding: Text = "",
    csrf: Text = "",
) -> Response:
    report, paths = cataloguing.upload(
        request, file, csrf, draft=draft, overwrite=overwrite, profile=profile.strip(), encoding=encoding.strip()
    )
    with service.views.open(with_drafts=True) as view:
        records = list(filter(None, map(view.ledger.record, paths[:_MOST_LISTED])))
        context = {"report": report, "records": records, "drafts": view.drafts, "base": view.base, "most": _MOST_LISTED}
    return page(request, "uploaded.html", 200 if report.records or report.lists else 422, **context)


@router.get("/desk/update")
def update_form(request: Request, _: Cataloguer, service: CurrentService) -> Response:
    return _update_page(request, service, 200, text="", report=None, fault="", is_trial=False)


@router.post("/desk/update")
def update(
    request: Request, service: CurrentService, text: Text = "", trial: Ticked = False, csrf: Text = ""
) -> Response:
    try:
        report, fault, status = cataloguing.update(request, text, csrf, dry_run=trial), "", 200
    except PeciaError as error:
        report, fault, status = None, str(error), getattr(error, "status", 400)
    return _update_page(request, service, status, text=text, report=report, fault=fault, is_trial=trial)


@router.post("/desk/undo")
def undo(
    request: Request, service: CurrentService, change: Annotated[int, Form(ge=1, le=10**12)], csrf: Text = ""
) -> Response:
    service.catalogue.undo(change, user=auth.require_cataloguer(request, csrf))
    return back_to(request, "/desk/update")


def _update_page(request: Request, service: CurrentService, status: int, **context: object) -> Response:
    history, base = service.catalogue.history()[::-1][:_CHANGES_SHOWN], service.store.base()
    return page(request, "update.html", status, history=history, base=base, **context)
