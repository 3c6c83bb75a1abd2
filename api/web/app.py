"""The web application."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import PlainTextResponse
from starlette.exceptions import HTTPException

from pecia.api.catalogue import Catalogue
from pecia.api.web import linked_data, pages
from pecia.api.web.accounts import SignInError, ThrottledError
from pecia.api.web.headers import CommonHeaders
from pecia.api.web.negotiation import prefers_html
from pecia.api.web.service import Service
from pecia.errors import PeciaError, StoreError


def create_app(catalogue: Catalogue) -> FastAPI:
    service = Service(catalogue)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        try:
            yield
        finally:
            service.close()

    app = FastAPI(title=service.settings.name, lifespan=lifespan, docs_url=None, redoc_url=None)
    app.state.service = service
    app.add_middleware(CommonHeaders, service=service)
    for kind in (HTTPException, RequestValidationError, PeciaError):
        app.add_exception_handler(kind, _refusal)
    if router := getattr(pages.site(), "router", None):
        app.include_router(router)
    app.include_router(linked_data.router)
    return app


def _refusal(request: Request, error: Exception) -> Response:
    """The reason in plain words: a page for a browser, text for a program."""
    headers: Mapping[str, str] = {}
    status, message = 400, str(error)
    if isinstance(error, HTTPException):
        status, message, headers = error.status_code, error.detail, error.headers or {}
    elif isinstance(error, RequestValidationError):
        message = "; ".join(f"{fault['loc'][-1]}: {fault['msg']}" for fault in error.errors())
    elif isinstance(error, ThrottledError):
        status, headers = 429, {"Retry-After": str(error.seconds)}
    elif isinstance(error, SignInError):
        status = 401
    elif isinstance(error, StoreError):
        status, headers = 503, {"Retry-After": "5"}
        message = message.replace(f" in {request.app.state.service.store.folder}", "")
    page = pages.error_page(request, status, message) if prefers_html(request) else None
    response = page or PlainTextResponse(f"{message}\n".encode(errors="replace"), status)
    response.headers.update(headers)
    return response
