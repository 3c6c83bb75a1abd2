"""Who is asking, what they may see, and whether a request to change something is truly theirs."""

import base64
import hashlib
import hmac
import secrets
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, HTTPException, Request

from pecia.api.web.service import service_of
from pecia.api.web.snapshots import View
from pecia.catalogue.accounts import SESSION_SECONDS

COOKIE = "pecia_session"
CSRF_FIELD, CSRF_HEADER = "csrf", "X-CSRF-Token"
_CHALLENGE = {"WWW-Authenticate": 'Bearer realm="pecia"'}


@dataclass(slots=True)
class Visitor:
    name: str | None = None  # None for the public
    by_token: bool = False
    secret: str = field(default="", repr=False)  # of the cookie
    cookie_changed: bool = False

    @property
    def signed_in(self) -> bool:
        return self.name is not None

    @property
    def csrf(self) -> str:
        """For the hidden field "csrf" of a form. The public gets a cookie only once a page has asked for this."""
        if not self.secret:
            self.secret, self.cookie_changed = secrets.token_urlsafe(32), True
        return hashlib.sha256(f"csrf {self.secret}".encode()).hexdigest()

    def cookie(self, is_secure: bool) -> str:
        age = f"; Max-Age={SESSION_SECONDS if self.secret else 0}" if self.signed_in or not self.secret else ""
        return f"{COOKIE}={self.secret}; Path=/; HttpOnly; SameSite=Lax{age}{'; Secure' if is_secure else ''}"


def current_visitor(request: Request) -> Visitor:
    if not hasattr(request.state, "visitor"):
        request.state.visitor = _recognise(request)
    visitor: Visitor = request.state.visitor
    return visitor


def _recognise(request: Request) -> Visitor:
    accounts = service_of(request).accounts
    if token := _token_in(request.headers.get("Authorization", "")):
        if name := accounts.holder(token, "token"):
            return Visitor(name, by_token=True)
        raise HTTPException(401, "This token is unknown, or has been revoked.", _CHALLENGE)
    secret = request.cookies.get(COOKIE, "")
    return Visitor(accounts.holder(secret, "session") if secret.startswith("pecia_") else None, secret=secret)


def _token_in(authorization: str) -> str:
    """Many SPARQL clients know only Basic, so a token may stand for its password. Other passwords are a proxy's."""
    scheme, _, given = authorization.partition(" ")
    if scheme.lower() != "basic":
        return given.strip() if scheme.lower() == "bearer" else ""
    try:
        password = base64.b64decode(given).decode().partition(":")[2]
    except ValueError:
        return ""
    return password if password.startswith("pecia_") else ""


CurrentVisitor = Annotated[Visitor, Depends(current_visitor)]


def view_for(request: Request) -> AbstractContextManager[View]:
    """For a route that must be quick. As a dependency, a view costs two more changes of thread."""
    return service_of(request).views.open(with_drafts=current_visitor(request).signed_in)


def current_view(request: Request) -> Iterator[View]:
    with view_for(request) as view:
        yield view


CurrentView = Annotated[View, Depends(current_view)]


def check_csrf(request: Request, token: str | None = None) -> None:
    """Refuse a request that another site may have caused. `token` is the form's; without one, the header counts."""
    visitor = current_visitor(request)
    if visitor.by_token and request.headers.get("Sec-Fetch-Site") != "cross-site":
        return
    given = token or request.headers.get(CSRF_HEADER, "")
    if not visitor.secret or not hmac.compare_digest(given.encode(errors="replace"), visitor.csrf.encode()):
        raise HTTPException(403, "The form is out of date, or came from another site. Load the page again.")


def require_cataloguer(request: Request, csrf: str | None = None) -> str:
    """The name of whoever is about to change something. Call it first in every route that does."""
    name = current_visitor(request).name
    if name is None:
        raise HTTPException(401, "Only cataloguers may do this. Sign in, or send a token.", _CHALLENGE)
    check_csrf(request, csrf)
    return name


def sign_in(request: Request, name: str, password: str, csrf: str | None) -> None:
    """Raises `SignInError`, whose text is for the user. The cookie goes out with whatever response follows."""
    check_csrf(request, csrf)
    accounts, address = service_of(request).accounts, request.client.host if request.client else ""
    secret = accounts.new_session(name.strip(), password, address)
    accounts.end_session(current_visitor(request).secret)
    request.state.visitor = Visitor(name.strip(), secret=secret, cookie_changed=True)


def sign_out(request: Request, csrf: str | None) -> None:
    check_csrf(request, csrf)
    service_of(request).accounts.end_session(current_visitor(request).secret)
    request.state.visitor = Visitor(cookie_changed=True)
