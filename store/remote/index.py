"""A catalogue's graphs on a server, made to answer as an Oxigraph store does."""

import json
import re
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

from pyoxigraph import BlankNode, NamedNode, Quad, QueryResultsFormat, QuerySolutions, Store, parse_query_results

from pecia.errors import QueryError
from pecia.graph.sparql.index import Answer
from pecia.graph.sparql.ordering import in_total_order
from pecia.graph.sparql.query import tokens
from pecia.graph.sparql.query_text import QueryText, parse_query, variables_in
from pecia.store.remote.connection import Connection, ServerError
from pecia.store.remote.layout import Layout
from pecia.store.remote.query_runner import QueryRunner, Row
from pecia.store.settings import Endpoint

_MOST_LEFT_OUT = 4000  # Virtuoso's compiler takes no longer list
_LISTING_SECONDS = 30  # for which a list of the server's graphs is trusted
_SUBJECTS_AT_ONCE = 100
_NAME = re.compile(r"<.|(?:[^\W\d_][\w.-]*)?:")
_NO_GRAPH = "urn:x-pecia:no-graph"  # a dataset without any graph would be taken for the server's own


@dataclass(frozen=True, slots=True)
class ServerAddress:
    settings: Endpoint
    layout: Layout
    version: str  # of the ledger: what is known of one state's graphs does not hold for the next

    def open(self) -> "ServerIndex":
        return ServerIndex(Connection(self.settings), self.layout)


class ServerIndex:
    def __init__(self, connection: Connection, layout: Layout) -> None:
        self._connection, self._layout = connection, layout
        self._plain = QueryRunner(connection)
        self._listed: dict[bool, tuple[float, list[str]]] = {}

    def graphs(self, ours: bool = True) -> list[str]:
        """The names of the catalogue's graphs, or of all the others."""
        if ours not in self._listed or time.monotonic() > self._listed[ours][0]:
            # Without the LIMIT, Virtuoso would test every triple; with DISTINCT, 7.2 may never finish.
            names = "{ SELECT ?g (COUNT(*) AS ?n) WHERE { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g LIMIT 2000000000 }"
            condition = f"{'' if ours else '!'}({self._layout.condition()})"
            found = self._plain.column(f"SELECT ?g WHERE {{ {names} FILTER ({condition}) }}")
            self._listed[ours] = time.monotonic() + _LISTING_SECONDS, found
        return self._listed[ours][1]

    def __len__(self) -> int:
        query = parse_query("SELECT (COUNT(*) AS ?n) WHERE { ?s ?p ?o }")
        return int(self._union_runner(False).rows(query)[0]["n"]["value"])

    def quads_for_pattern(self, subject: Any, predicate: Any, object: Any, graph_name: Any = None) -> Iterator[Quad]:
        given = {"s": subject, "p": predicate, "o": object, "g": graph_name}
        is_ours = graph_name is None or (isinstance(graph_name, NamedNode) and self._layout.holds(graph_name.value))
        if not is_ours or any(isinstance(term, BlankNode) for term in given.values()):
            return
        if all(term is None for term in given.values()):  # by graph, or all would be sorted again for each page
            for graph in sorted(self.graphs()):
                yield from self.quads_for_pattern(None, None, None, NamedNode(graph))
            return
        s, p, o, g = (f"?{name}" if term is None else str(term) for name, term in given.items())
        unknown = [name for name, term in given.items() if term is None]
        rows = self._plain.rows(parse_query(f"SELECT * WHERE {{ GRAPH {g} {{ {s} {p} {o} }} }}"))
        rows = [row for row in rows if graph_name or self._layout.holds(row["g"]["value"])]
        # All at once: Oxigraph's iterator must end in the thread that made it, and ours may be left unfinished.
        yield from [
            Quad(*(solution[name] if term is None else term for name, term in given.items()))
            for solution in _solutions(unknown, rows)
        ]

    def query(
        self,
        query: str,
        *,
        base_iri: str | None = None,
        prefixes: dict[str, str] | None = None,
        use_default_graph_as_union: bool = False,
        default_graph: Any = None,
        named_graphs: Any = None,
        substitutions: Any = None,
    ) -> Answer:
        """Unless a dataset is named, the default graph is the union of the catalogue's graphs."""
        if substitutions:
            raise NotImplementedError  # on which rdflib, the only one to give any, works out the answer from patterns
        words = {token[0].upper() for token in tokens(query)}
        variables = _variables(query, base_iri, prefixes)
        if "LATERAL" in words:
            raise QueryError(f"LATERAL is not SPARQL 1.1, so it cannot be sent to {self._connection.name}")
        parts = parse_query(query)
        parts.prologue = _prologue(base_iri, prefixes or {}) + parts.prologue
        _refuse_procedures(query, parts)
        if default_graph is None and named_graphs is None and (parts.default_graphs or parts.named_graphs):
            default_graph, named_graphs = map(partial(_iris, parts), (parts.default_graphs, parts.named_graphs))
        if default_graph is None and named_graphs is None:
            runner = self._union_runner("GRAPH" in words)
        else:
            runner = self._dataset_runner(
                *([node.value for node in nodes or ()] for nodes in (default_graph, named_graphs))
            )
        if parts.form == "SELECT":
            return _solutions(variables, runner.rows(parts))
        if parts.form == "ASK":
            return Store().query("ASK {}" if runner.ask(parts.text()) else "ASK { FILTER (false) }")
        return _construct(runner, parts) if parts.form == "CONSTRUCT" else _describe(runner, parts)

    def _union_runner(self, names_graphs: bool) -> QueryRunner:
        """In standard SPARQL a union must list its graphs. Virtuoso is slow with such a list."""
        if not self._connection.is_virtuoso:
            return self._dataset_runner(self.graphs(), self.graphs() if names_graphs else ())
        others = self.graphs(ours=False)
        if len(others) > _MOST_LEFT_OUT:
            raise ServerError(
                f"{self._connection.name} holds {len(others):,} graphs that are not this catalogue's, and Virtuoso "
                f"can leave no more than {_MOST_LEFT_OUT:,} out of a query. Give the catalogue a server of its own."
            )
        return QueryRunner(self._connection, left_out=sorted({*others, *self._layout.stages, self._layout.receipt}))

    def _dataset_runner(self, default_graphs: Iterable[str], named_graphs: Iterable[str]) -> QueryRunner:
        dataset = {"default-graph-uri": default_graphs, "named-graph-uri": named_graphs}
        ours = {
            name: sorted(set(filter(self._layout.holds, graphs))) or [_NO_GRAPH] for name, graphs in dataset.items()
        }
        return QueryRunner(self._connection, ours)


def _variables(query: str, base: str | None, prefixes: dict[str, str] | None) -> list[str]:
    """The variables that a query selects. It is run on an empty store, which also finds syntax errors."""
    answer = in_total_order(Store().query, query, base_iri=base, prefixes=prefixes)
    return [variable.value for variable in answer.variables] if isinstance(answer, QuerySolutions) else []


def _prologue(base: str | None, prefixes: dict[str, str]) -> str:
    declared = f"BASE <{base}> " if base else ""
    return declared + "".join(f"PREFIX {name}: <{iri}> " for name, iri in prefixes.items())


def _solutions(variables: list[str], rows: list[Row]) -> QuerySolutions:
    bindings = [{name: row[name] for name in variables if name in row} for row in rows]
    text = json.dumps({"head": {"vars": variables}, "results": {"bindings": bindings}})
    solutions = parse_query_results(text, QueryResultsFormat.JSON)
    assert isinstance(solutions, QuerySolutions)
    return solutions


def _iris(query: QueryText, written: list[str]) -> list[NamedNode]:
    solutions = Store().query(f"{query.prologue}SELECT ?iri {{ VALUES ?iri {{ {' '.join(written)} }} }}")
    assert isinstance(solutions, QuerySolutions)
    return [solution[0] for solution in solutions]


def _refuse_procedures(text: str, query: QueryText) -> None:
    """Virtuoso runs its own procedures as functions, with the rights of our account, and a visitor may be asking."""
    called = [name[0] for name, after in pairwise(tokens(text)) if after[0] == "(" and _NAME.match(name[0])]
    for iri in _iris(query, called):
        if not iri.value.startswith(("http://", "https://", "urn:")) or "openlinksw.com" in iri.value:
            raise QueryError(f"the query failed: the function {iri} is not supported")


def _select(runner: QueryRunner, query: QueryText, variables: list[str]) -> QuerySolutions:
    head = [f"?{name}" for name in variables] or ["*"]
    return _solutions(variables, runner.rows(replace(query, form="SELECT", head=head)))


def _construct(runner: QueryRunner, query: QueryText) -> Answer:
    """Virtuoso cuts a graph short without any sign, so we ask for rows and fill in the template here."""
    variables = variables_in(query.head[0])

    def written(term: Any) -> str:
        return "UNDEF" if term is None else f"<urn:x-pecia:{term.value}>" if isinstance(term, BlankNode) else str(term)

    rows = "\n".join(f"({' '.join(map(written, row))})" for row in _select(runner, query, variables))
    names = " ".join(f"?{name}" for name in variables)
    return Store().query(f"{query.prologue}CONSTRUCT {query.head[0]} WHERE {{ VALUES ({names}) {{ {rows} }} }}")


def _describe(runner: QueryRunner, query: QueryText) -> Answer:
    """What is said of each subject. Servers differ in what else they would add."""
    variables = variables_in(query.pattern + query.values if query.head == ["*"] else " ".join(query.head))
    subjects = set(_iris(query, [word for word in query.head if word[0] not in "?$*"]))
    if variables:
        subjects |= {term for row in _select(runner, query, variables) for term in row if isinstance(term, NamedNode)}
    names, found = sorted(map(str, subjects)), Store()
    for start in range(0, len(names), _SUBJECTS_AT_ONCE):
        pattern = f"VALUES ?s {{ {' '.join(names[start : start + _SUBJECTS_AT_ONCE])} }} ?s ?p ?o"
        rows = runner.rows(parse_query(f"SELECT ?s ?p ?o WHERE {{ {pattern} }}"))
        found.extend(Quad(*solution) for solution in _solutions(["s", "p", "o"], rows))
    return found.query("CONSTRUCT WHERE { ?s ?p ?o }")
