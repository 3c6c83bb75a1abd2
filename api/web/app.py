"""The web application, and running it."""

import socket
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import uvicorn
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
from pecia.catalogue.accounts import SignInError, ThrottledError
from pecia.catalogue.catalogue import Catalogue
from pecia.errors import PeciaError, StoreError
from pecia.limits import QUERY_BYTES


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
        app.add_exception_handler(kind, _error_response)
    for part in (sparql, dataset, vocabulary, oai, reconcile, cataloguing, describe, site):
        app.include_router(part.router)
    app.include_router(linked_data.router)  # last, as it takes every address
    return app


def _error_response(request: Request, error: Exception) -> Response:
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


_GRACE_SECONDS = 3


def run(folder: Path, host: str, port: int, log: bool, announce: Callable[[str], None]) -> None:
    """Serve the catalogue in a folder until the process is interrupted."""
    app = create_app(Catalogue(folder))
    try:
        with app.state.service.views.open(with_drafts=False) as view:
            records = view.ledger.record_count()
        with _listen(host, port) as listener, suppress(KeyboardInterrupt):
            address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
            announce(f"Serving {records:,} record{'' if records == 1 else 's'} at {address} (Ctrl-C stops it).")
            config = uvicorn.Config(
                app,
                log_level="info" if log else "warning",
                server_header=False,
                timeout_graceful_shutdown=_GRACE_SECONDS,
                h11_max_incomplete_event_size=4 * QUERY_BYTES,  # a query may come in the address
            )
            uvicorn.Server(config).run([listener])
    finally:
        app.state.service.close()


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (while")[0]
        raise PeciaError(f"port {port} of {host} cannot be used: {reason}. Choose another with --port.") from None
    # Connections inherit this. Without it, each reply on a kept connection waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
