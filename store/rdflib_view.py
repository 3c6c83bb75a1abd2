"""The union of a catalogue's graphs as an rdflib `Graph`."""

from collections.abc import Iterator, Mapping
from typing import Any, cast

import rdflib
from oxrdflib import OxigraphStore
from oxrdflib._converter import from_ox, to_ox
from pyoxigraph import Variable
from rdflib.query import Result

from pecia.errors import StoreError
from pecia.graph.sparql.user_queries import Solutions, user_query_terms
from pecia.store.former_iris import current_iri, with_current_iris
from pecia.store.snapshot import Snapshot

_from_ox: Any = from_ox


class _UnionStore(OxigraphStore):
    """Answers for all graphs, whichever one is asked."""

    def __init__(self, snapshot: Snapshot) -> None:
        super().__init__(store=cast(Any, snapshot.index))
        self._address, self._ledger, self._base = snapshot.address, snapshot.ledger, snapshot.base

    def _current(self, term: Any) -> Any:
        is_iri = isinstance(term, rdflib.URIRef)
        return rdflib.URIRef(current_iri(self._ledger, self._base, str(term))) if is_iri else term

    def triples(self, triple_pattern: Any, context: Any = None) -> Iterator[Any]:
        yield from super().triples(cast(Any, tuple(map(self._current, triple_pattern))), None)

    def __len__(self, context: Any = None) -> int:
        return len(self._inner)

    def query(self, query: Any, initNs: Any, initBindings: Any, queryGraph: Any, **options: Any) -> Any:
        if options or not isinstance(query, str):
            raise NotImplementedError  # rdflib then evaluates the query itself, from `triples`
        prefixes = {prefix: str(iri) for prefix, iri in (*self.namespaces(), *initNs.items())}
        given = {Variable(str(name)): to_ox(self._current(term)) for name, term in initBindings.items()}
        query = with_current_iris(query, self._ledger, self._base, prefixes)
        found = user_query_terms(
            self._address, query, prefixes=prefixes, substitutions=given, use_default_graph_as_union=True
        )
        if isinstance(found, bool):
            result = Result("ASK")
            result.askAnswer = found
        elif isinstance(found, Solutions):
            result = Result("SELECT")
            result.vars = list(map(rdflib.Variable, found.variables))
            result.bindings = [dict(zip(result.vars, map(_from_ox, row.values()), strict=True)) for row in found.rows]
        else:
            result = Result("CONSTRUCT")
            result.graph = rdflib.Graph()
            result.graph += map(_from_ox, found)
        return result

    def _refuse(self, *arguments: Any, **options: Any) -> None:
        raise StoreError("this graph is for reading; copy it with `rdflib.Graph() + graph` to have one to change")

    add = addN = remove = update = _refuse


def union_graph(snapshot: Snapshot, prefixes: Mapping[str, str]) -> rdflib.Graph:
    graph = rdflib.Graph(_UnionStore(snapshot))
    for prefix, iri in prefixes.items():
        graph.bind(prefix, iri)
    return graph
