"""The web application."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

from anyio import to_thread
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import PlainTextResponse
from starlette.exceptions import HTTPException

from pecia.api.web import cataloguing, dataset, describe, linked_data, oai, reconcile, site, sparql, vocabulary
from pecia.api.web.headers import CommonHeaders
from pecia.api.web.negotiation import RefusalError, prefers_html
from pecia.api.web.queries import MOST_WAITING
from pecia.api.web.service import Service
from pecia.catalogue.catalogue import Catalogue
from pecia.errors import PeciaError, StoreError
from pecia.store.accounts import SignInError, ThrottledError


def create_app(catalogue: Catalogue) -> FastAPI:
    service = Service(catalogue)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        to_thread.current_default_thread_limiter().total_tokens += service.settings.query_processes + MOST_WAITING
        service.watch()
        try:
            yield
        finally:
            service.close()

    app = FastAPI(title=service.settings.name, lifespan=lifespan, docs_url=None, redoc_url=None)
    app.state.service = service
    app.add_middleware(CommonHeaders, service=service)
    for kind in (HTTPException, RequestValidationError, PeciaError):
        app.add_exception_handler(kind, _refusal)
    for part in (sparql, dataset, vocabulary, oai, reconcile, cataloguing, describe, site):
        app.include_router(part.router)
    app.include_router(linked_data.router)  # last, as it takes every address
    return app


def _refusal(request: Request, error: Exception) -> Response:
    """The reason in plain words: a page for a browser, text for a program."""
    headers: Mapping[str, str] = {}
    status, message = 400, str(error)
    if isinstance(error, HTTPException):
        status, message, headers = error.status_code, error.detail, error.headers or {}
    elif isinstance(error, RequestValidationError):
        message = "; ".join(f"{fault['loc'][-1]}: {fault['msg']}" for fault in error.errors())
    elif isinstance(error, RefusalError):
        status = error.status
    elif isinstance(error, ThrottledError):
        status, headers = 429, {"Retry-After": str(error.seconds)}
    elif isinstance(error, SignInError):
        status = 401
    elif isinstance(error, StoreError):
        status, headers = 503, {"Retry-After": "5"}
        message = message.replace(f" in {request.app.state.service.store.folder}", "")
    page = site.error_page(request, status, message) if prefers_html(request) else None
    response = page or PlainTextResponse(f"{message}\n".encode(errors="replace"), status)
    response.headers.update(headers)
    return response
