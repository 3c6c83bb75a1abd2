"""A graph on the server that says whose the graphs under a base are, and which of the ledger's states they are from."""

from dataclasses import dataclass

from pecia.graph.sparql.query_text import parse_query
from pecia.graph.turtle import literal
from pecia.store.remote.connection import Connection
from pecia.store.remote.layout import Layout
from pecia.store.remote.rows import Asking

_TERMS = "http://purl.org/dc/terms/"


@dataclass(frozen=True, slots=True)
class Receipt:
    catalogue: str = ""
    state: str = ""
    user_graphs: frozenset[str] = frozenset()  # those with names outside the base


def read_receipt(connection: Connection, base: str) -> Receipt:
    rows = Asking(connection).rows(parse_query(f"SELECT ?p ?o {{ GRAPH <{Layout(base).receipt}> {{ ?s ?p ?o }} }}"))

    def values(name: str) -> list[str]:
        return [row["o"]["value"] for row in rows if row["p"]["value"] == _TERMS + name]

    return Receipt("".join(values("identifier")), "".join(values("hasVersion")), frozenset(values("hasPart")))


def write_receipt(connection: Connection, base: str, receipt: Receipt) -> None:
    graph = f"<{Layout(base).receipt}>"
    facts = [("identifier", literal(receipt.catalogue)), ("hasVersion", literal(receipt.state))]
    facts += [("hasPart", f"<{name}>") for name in sorted(receipt.user_graphs)]
    triples = " ".join(f"{graph} <{_TERMS}{name}> {value} ." for name, value in facts)
    connection.update(
        [f"DELETE WHERE {{ GRAPH {graph} {{ ?s ?p ?o }} }}", f"INSERT DATA {{ GRAPH {graph} {{ {triples} }} }}"]
    )
