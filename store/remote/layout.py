"""Which of a server's graphs are this catalogue's, and the receipt that names the ledger's state there."""

from dataclasses import dataclass

from pecia import iris
from pecia.graph.sparql.query_text import parse_query
from pecia.graph.turtle import literal
from pecia.store.remote.connection import Connection
from pecia.store.remote.query_runner import QueryRunner

_STAGES = 16


@dataclass(frozen=True, slots=True)
class Layout:
    base: str
    user_graphs: frozenset[str] = frozenset()  # that users have named in updates

    @property
    def prefixes(self) -> tuple[str, ...]:
        return iris.graph_prefixes(self.base)

    @property
    def receipt(self) -> str:
        return iris.receipt_graph(self.base)

    @property
    def stages(self) -> list[str]:
        """Graphs where triples wait until one transaction puts them in their place."""
        return [iris.staging_graph(self.base, number) for number in range(_STAGES)]

    def holds(self, graph: str) -> bool:
        return graph.startswith(self.prefixes) or graph in self.user_graphs

    def condition(self) -> str:
        """`holds`, for the variable ?g."""
        starts = (f'STRSTARTS(STR(?g), "{prefix}")' for prefix in self.prefixes)
        return " || ".join([*starts, *(f"?g = <{graph}>" for graph in sorted(self.user_graphs))])


_TERMS = "http://purl.org/dc/terms/"


@dataclass(frozen=True, slots=True)
class Receipt:
    catalogue: str = ""
    state: str = ""
    user_graphs: frozenset[str] = frozenset()  # those with names outside the base


def read_receipt(connection: Connection, base: str) -> Receipt:
    rows = QueryRunner(connection).rows(
        parse_query(f"SELECT ?p ?o {{ GRAPH <{Layout(base).receipt}> {{ ?s ?p ?o }} }}")
    )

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
