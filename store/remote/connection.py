"""Requests to a server: the SPARQL protocol and the Graph Store Protocol, with credentials and retries."""

import base64
import html
import re
import time
from collections.abc import Mapping, Sequence
from email.message import Message
from functools import cached_property
from http.client import HTTPException
from typing import Any
from urllib import request as web
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit

from SPARQLWrapper import INSERT, JSON, POST, SELECT, SPARQLWrapper

from pecia.errors import QueryError, StoreError
from pecia.store.settings import PASSWORD_VARIABLE, Endpoint

_FIRST_PAUSE = 0.25  # seconds; each pause is twice the last
_PROBE_SECONDS = 15
_PASSING = (429, 502, 503, 504)
_DEADLOCK = "40001"  # the state by which Virtuoso asks for a transaction to be tried again
_OF_VIRTUOSO = "ASK { GRAPH <http://www.openlinksw.com/schemas/virtrdf#> { ?s ?p ?o } }"


class ServerError(StoreError):
    """The server cannot be reached, or does not let us in."""


class RefusedError(QueryError):
    """The server has read a request, and will not or cannot carry it out."""


class _Wrapper(SPARQLWrapper):
    """We send its requests ourselves: for Digest it would replace the opener of the whole process."""

    def request(self, kind: str, text: str, parameters: Mapping[str, Sequence[str]]) -> web.Request:
        self.queryString, self.queryType = text, kind  # its own guess is misled by words in IRIs
        self.setMethod(POST)
        self.setOnlyConneg(True)
        for name, values in parameters.items():
            for value in values:
                self.addParameter(name, value)
        return self._createRequest()


class _Staying(web.HTTPRedirectHandler):
    """A redirect would turn a POST into a GET, and hand the password to another host."""

    def redirect_request(self, *arguments: Any, **options: Any) -> None:
        return None


class Connection:
    def __init__(self, settings: Endpoint) -> None:
        self.settings = settings
        self.name = f"the SPARQL server at {settings.endpoint}"
        self._opener = web.build_opener(_Staying)
        self._challenges: dict[str, str] = {}  # by address. Credentials go only where they have been asked for.
        self._passwords = web.HTTPPasswordMgrWithDefaultRealm()
        self._digest = web.HTTPDigestAuthHandler(self._passwords)

    @cached_property
    def is_virtuoso(self) -> bool:
        """A proxy may hide its name, but not its own graph."""
        request = self._request(self.settings.endpoint, SELECT, _OF_VIRTUOSO, {})
        try:
            body, headers = self._send(request, min(self.settings.timeout, _PROBE_SECONDS))
        except RefusedError as error:
            raise ServerError(str(error)) from None
        if not (answer := re.search(rb'"boolean"\s*:\s*(true|false)', body)):
            raise ServerError(f"{self.settings.endpoint} answers, but not as a SPARQL endpoint does")
        return answer[1] == b"true" or headers.get("Server", "").startswith("Virtuoso")

    def query(self, text: str, parameters: Mapping[str, Sequence[str]]) -> tuple[bytes, Message]:
        """SPARQL Results JSON."""
        body, headers = self._send(self._request(self.settings.endpoint, SELECT, text, parameters))
        if headers.get("X-SQL-State") == "S1TAT":
            raise RefusedError(
                f"{self.name} ran out of time and gave only part of the answer. "
                "Ask for less, or raise MaxQueryExecutionTime in its virtuoso.ini."
            )
        return body, headers

    def update(self, operations: Sequence[str]) -> None:
        """One transaction. It must do no harm to run it twice."""
        # Left to itself, Virtuoso commits row by row.
        text = "DEFINE sql:log-enable 1\n" * self.is_virtuoso + " ;\n".join(operations)
        self._send(self._request(self.settings.update_endpoint or self._usual[0], INSERT, text, {}))

    def put(self, graph: str, triples: bytes, adds: bool = False) -> None:
        """Replace a graph with N-Triples, or add them to it."""
        address = self.settings.graph_store or self._usual[1]
        address += ("&" if "?" in address else "?") + urlencode({"graph": graph})
        headers = {"Content-Type": "text/turtle"}
        self._send(web.Request(address, triples, headers, method="POST" if adds else "PUT"))

    @cached_property
    def _usual(self) -> tuple[str, str]:
        """Where servers of this kind take updates, and graphs."""
        address = self.settings.endpoint.partition("?")[0].rstrip("/")
        above, _, last = address.rpartition("/")
        if self.is_virtuoso:
            twin = "-auth" * bool(self.settings.user)
            return f"{above}/sparql{twin}", f"{above}/sparql-graph-crud{twin}"
        if above.endswith("/repositories"):  # RDF4J and GraphDB
            return f"{address}/statements", f"{address}/rdf-graphs/service"
        if last in ("query", "sparql"):  # Fuseki has the name of a dataset above it; Oxigraph has nothing
            return f"{above}/update", f"{above}/{'data' if urlsplit(above).path else 'store'}"
        return address, address

    def _request(self, address: str, kind: str, text: str, parameters: Mapping[str, Sequence[str]]) -> web.Request:
        return _Wrapper(address, returnFormat=JSON, agent="pecia").request(kind, text, parameters)

    def _send(self, request: web.Request, seconds: float | None = None) -> tuple[bytes, Message]:
        address, seconds = request.full_url.partition("?")[0], seconds or self.settings.timeout
        failures = challenges = 0
        while True:
            self._authorize(request, address)
            try:
                with self._opener.open(request, timeout=seconds) as response:
                    return response.read(), response.headers
            except HTTPError as error:
                reason = self._reason(error)
                if error.code == 401 and challenges < 2 and self._note_challenge(address, error.headers):
                    challenges += 1
                    continue
                if error.code not in _PASSING and not (error.code == 500 and _DEADLOCK in reason):
                    raise self._refusal(error, address, reason) from None
            except (OSError, HTTPException, UnicodeError) as error:
                cause = getattr(error, "reason", error)
                if isinstance(cause, TimeoutError):  # to ask again would only add to its work
                    raise ServerError(f"{self.name} has not answered in {seconds:g} s") from None
                reason = getattr(cause, "strerror", None) or str(cause)
            if failures == self.settings.retries:
                raise ServerError(f"{self.name} cannot be reached ({reason})")
            time.sleep(_FIRST_PAUSE * 2**failures)
            failures += 1

    def _note_challenge(self, address: str, headers: Message) -> bool:
        for scheme in ("digest", "basic") if self.settings.user else ():
            for offer in headers.get_all("WWW-Authenticate", []):
                if offer.lower().startswith(scheme):
                    self._passwords.add_password(None, address, self.settings.user, self.settings.password)
                    self._challenges[address] = offer
                    return True
        return False

    def _authorize(self, request: web.Request, address: str) -> None:
        scheme, _, details = self._challenges.get(address, "").partition(" ")
        if scheme.lower() == "basic":
            pair = base64.b64encode(f"{self.settings.user}:{self.settings.password}".encode()).decode()
            request.add_unredirected_header("Authorization", f"Basic {pair}")
        elif scheme:
            try:
                answer = self._digest.get_authorization(request, web.parse_keqv_list(web.parse_http_list(details)))
            except (ValueError, OSError):
                raise ServerError(f"{self.name} asks for a kind of Digest that Python does not know") from None
            request.add_unredirected_header("Authorization", f"Digest {answer}")

    def _reason(self, error: HTTPError) -> str:
        with error:
            try:
                text = error.read(20_000).decode(errors="replace")
            except (OSError, HTTPException):
                text = ""
        if "html" in error.headers.get("Content-Type", ""):
            text = html.unescape(re.sub(r"(?s)<head>.*?</head>|<[^>]*>", " ", text))
        words = " ".join(text.partition("SPARQL query:")[0].split())[:300]
        return f"HTTP {error.code}: {words or error.reason}"

    def _refusal(self, error: HTTPError, address: str, reason: str) -> Exception:
        user = self.settings.user
        if error.code in (401, 403) or re.search(r"SR186|[Pp]ermission denied|No permission", reason):
            fault = f'does not accept the user "{user}" with this password' if user else "wants a user and a password"
            if user and error.code != 401:
                fault = f'does not give the user "{user}" the right to do this'
            return ServerError(
                f"{self.name} {fault}. Set user and password in pecia.toml; "
                f"the password may also be in {PASSWORD_VARIABLE}"
            )
        if error.code < 400:
            moved = error.headers.get("Location", "").partition("?")[0]
            return ServerError(f"{address} has moved to {moved}. Put the new address in pecia.toml")
        if error.code in (404, 405, 415, 501):
            return ServerError(
                f"{address} does not take this request (HTTP {error.code}). "
                "Check endpoint, update_endpoint and graph_store in pecia.toml"
            )
        return RefusedError(f"{self.name} refuses a request ({reason})")
