"""Requests to a server: the SPARQL protocol and the Graph Store Protocol."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any
from urllib.parse import urlencode, urlsplit

from pecia.errors import QueryError, StoreError
from pecia.http import Busy, Client, HttpError, Reply, RetryPolicy
from pecia.store.settings import PASSWORD_VARIABLE, Endpoint

_FIRST_PAUSE = 0.25  # seconds
_PROBE_SECONDS = 15
_TEMPORARY = (429, 502, 503, 504)  # 500 is a server's answer to a query that it cannot run
_ACCEPT = {"Accept": "application/sparql-results+json, application/json;q=0.9"}
_DEADLOCK = "40001"  # the state by which Virtuoso asks for a transaction to be tried again
_OF_VIRTUOSO = "ASK { GRAPH <http://www.openlinksw.com/schemas/virtrdf#> { ?s ?p ?o } }"


class ServerError(StoreError):
    """The server cannot be reached, or does not let us in."""


class RefusedError(QueryError):
    """The server has read a request, and will not or cannot carry it out."""


class Connection:
    def __init__(self, settings: Endpoint) -> None:
        self.settings = settings
        self.name = f"the SPARQL server at {settings.endpoint}"
        # To ask again after a timeout would only add to the server's work.
        retry = RetryPolicy(
            settings.retries + 1, _FIRST_PAUSE, statuses=dict.fromkeys(_TEMPORARY), retries_timeouts=False
        )
        credentials = (settings.user, settings.password) if settings.user else None
        self._client = Client(settings.timeout, retry, credentials=credentials)

    @cached_property
    def is_virtuoso(self) -> bool:
        """A proxy may hide its name, but not its own graph."""
        client = replace(self._client, timeout=min(self.settings.timeout, _PROBE_SECONDS))
        try:
            reply = self._send(client, "POST", self.settings.endpoint, data={"query": _OF_VIRTUOSO}, headers=_ACCEPT)
        except RefusedError as error:
            raise ServerError(str(error)) from None
        if not (answer := re.search(rb'"boolean"\s*:\s*(true|false)', reply.body)):
            raise ServerError(f"{self.settings.endpoint} answers, but not as a SPARQL endpoint does")
        return answer[1] == b"true" or reply.headers.get("Server", "").startswith("Virtuoso")

    def query(self, text: str, parameters: Mapping[str, Sequence[str]]) -> Reply:
        """Its body is SPARQL Results JSON."""
        form = {"query": text, **{name: list(values) for name, values in parameters.items()}}
        reply = self._send(self._client, "POST", self.settings.endpoint, data=form, headers=_ACCEPT)
        if reply.headers.get("X-SQL-State") == "S1TAT":
            raise RefusedError(
                f"{self.name} ran out of time and gave only part of the answer. "
                "Ask for less, or raise MaxQueryExecutionTime in its virtuoso.ini."
            )
        return reply

    def update(self, operations: Sequence[str]) -> None:
        """One transaction. It must do no harm to run it twice."""
        # Left to itself, Virtuoso commits row by row.
        pragma = "DEFINE sql:log-enable 1\n" if self.is_virtuoso else ""
        address = self.settings.update_endpoint or self._usual_addresses[0]
        self._send(self._client, "POST", address, data={"update": pragma + " ;\n".join(operations)})

    def put(self, graph: str, triples: bytes, adds: bool = False) -> None:
        """Replace a graph with N-Triples, or add them to it."""
        address = self.settings.graph_store or self._usual_addresses[1]
        address += ("&" if "?" in address else "?") + urlencode({"graph": graph})
        headers = {"Content-Type": "text/turtle"}
        self._send(self._client, "POST" if adds else "PUT", address, content=triples, headers=headers)

    @cached_property
    def _usual_addresses(self) -> tuple[str, str]:
        """Where servers of this kind take updates, and graphs."""
        address = self.settings.endpoint.partition("?")[0].rstrip("/")
        above, _, last = address.rpartition("/")
        if self.is_virtuoso:
            ending = "-auth" if self.settings.user else ""
            return f"{above}/sparql{ending}", f"{above}/sparql-graph-crud{ending}"
        if above.endswith("/repositories"):  # RDF4J and GraphDB
            return f"{address}/statements", f"{address}/rdf-graphs/service"
        if last in ("query", "sparql"):  # Fuseki has the name of a dataset above it; Oxigraph has nothing
            return f"{above}/update", f"{above}/{'data' if urlsplit(above).path else 'store'}"
        return address, address

    def _send(self, client: Client, method: str, url: str, **content: Any) -> Reply:
        try:
            return client.request(method, url, partial(self._check, url.partition("?")[0]), **content)
        except HttpError as error:
            raise ServerError(f"{self.name} {error}") from None

    def _check(self, address: str, reply: Reply) -> Reply:
        if reply.status < 300:
            return reply
        if reply.status == 500 and _DEADLOCK in reply.reason:
            raise Busy(reply.reason)
        raise self._refusal(address, reply)

    def _refusal(self, address: str, reply: Reply) -> Exception:
        user = self.settings.user
        if reply.status in (401, 403) or re.search(r"SR186|[Pp]ermission denied|No permission", reply.reason):
            fault = f'does not accept the user "{user}" with this password' if user else "wants a user and a password"
            if user and reply.status != 401:
                fault = f'does not give the user "{user}" the right to do this'
            return ServerError(
                f"{self.name} {fault}. Set user and password in pecia.toml; "
                f"the password may also be in {PASSWORD_VARIABLE}"
            )
        if reply.status < 400:
            moved = reply.location.partition("?")[0]
            return ServerError(f"{address} has moved to {moved}. Put the new address in pecia.toml")
        if reply.status in (404, 405, 415, 501):
            return ServerError(
                f"{address} does not take this request (HTTP {reply.status}). "
                "Check endpoint, update_endpoint and graph_store in pecia.toml"
            )
        return RefusedError(f"{self.name} refuses a request ({reply.reason})")
