"""What holds for every request and response."""

from urllib.parse import urlsplit

from fastapi import HTTPException, Request
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pecia.api.web.auth import current_visitor
from pecia.api.web.service import Service
from pecia.limits import MEGABYTE, QUERY_BYTES

_FORM_BYTES = 3 * QUERY_BYTES + 4096  # percent-encoding may treble a query
_PREFLIGHT = {
    "Access-Control-Allow-Methods": "GET, HEAD, POST, OPTIONS",
    "Access-Control-Allow-Headers": "Accept, Authorization, Content-Type",
    "Access-Control-Max-Age": "86400",
}


class CommonHeaders:
    """Any site may read what the public may: browsers send no cookie where the allowed origin is "*"."""

    def __init__(self, app: ASGIApp, service: Service) -> None:
        self._app = app
        self._upload_bytes = int(service.settings.upload_megabytes * MEGABYTE)
        self._prefix = urlsplit(service.store.base()).path.rstrip("/")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        state, is_head = scope.setdefault("state", {}), scope["method"] == "HEAD"
        scope = {**scope, "method": "GET" if is_head else scope["method"]}
        if self._prefix and scope["path"].startswith(f"{self._prefix}/"):
            scope["root_path"] = self._prefix

        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers, visitor = MutableHeaders(scope=message), state.get("visitor")
                headers["Access-Control-Allow-Origin"] = "*"
                headers["X-Content-Type-Options"] = "nosniff"
                if "frame-ancestors" not in headers.get("Content-Security-Policy", ""):
                    headers["X-Frame-Options"] = "SAMEORIGIN"
                if visitor:
                    headers.add_vary_header("Accept, Authorization, Cookie")
                    # A record may be withdrawn at any moment, so even the public's copies must be checked.
                    headers["Cache-Control"] = "private, no-store" if visitor.secret or visitor.name else "no-cache"
                    if visitor.cookie_changed:
                        headers.append("Set-Cookie", visitor.cookie(scope["scheme"] == "https"))
            await send({**message, "body": b""} if is_head and "body" in message else message)

        if scope["method"] == "OPTIONS":
            return await Response(status_code=204, headers=_PREFLIGHT)(scope, receive, sending)
        return await self._app(scope, self._limited(scope, receive), sending)

    def _limited(self, scope: Scope, receive: Receive) -> Receive:
        headers, received = Headers(scope=scope), 0
        is_upload = headers.get("Content-Type", "").startswith("multipart/")

        async def receiving() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received <= _FORM_BYTES and not is_upload:
                return message
            # A form is read before its route can ask who sends it, and the public must not fill the disk.
            may_upload = is_upload and current_visitor(Request(scope)).signed_in
            if received > (self._upload_bytes if may_upload else _FORM_BYTES):
                megabytes = (self._upload_bytes if may_upload else QUERY_BYTES) / MEGABYTE
                raise HTTPException(413, f"The request is longer than the limit of {megabytes:g} MB.")
            return message

        return receiving
