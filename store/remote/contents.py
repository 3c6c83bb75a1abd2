"""What each graph on a server should hold, according to the ledger."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain

from pyoxigraph import NamedNode, Quad, RdfFormat, parse

from pecia import iris
from pecia.graph.turtle import PROLOGUE
from pecia.iris import SHARED_GRAPH
from pecia.store.graphs import Graphs
from pecia.store.ledger import Ledger
from pecia.store.links import Links


class Contents:
    def __init__(self, ledger: Ledger, base: str) -> None:
        self._ledger, self._base = ledger, base
        self._graphs = Graphs(ledger, base)
        self.shared = base + SHARED_GRAPH

    def names(self) -> list[str]:
        """Of all graphs but the inferred one."""
        records = (iris.record(self._base, path) for path in self._ledger.column("SELECT path FROM records"))
        return list(dict.fromkeys([self.shared, *self._others, *records]))

    def of_graph(self, name: str) -> Iterator[Quad]:
        """A statement may come twice."""
        yield from self._others.get(name, ())
        if name == self.shared:
            yield from _quads(self._graphs.of_entities(self._ledger.entities()))
        elif record := self._ledger.record(name.removeprefix(f"{self._base}record/")):
            yield from self._graphs.quads(record)

    def of_entities(self, keys: list[str]) -> Iterator[Quad]:
        """What the shared graph says of these subjects."""
        subjects = {NamedNode(iris.entity(self._base, key)) for key in keys}
        shared = (entity for key in keys if (entity := self._ledger.entity(key)) and entity.keys[0] == key)
        yield from _quads(self._graphs.of_entities(shared))
        yield from (quad for quad in self._others.get(self.shared, ()) if quad.subject in subjects)

    @cached_property
    def _others(self) -> dict[str, list[Quad]]:
        found = defaultdict(list)
        for quad in _quads(chain(self._graphs.user_graphs(), Links(self._ledger).graphs(self._base))):
            found[str(quad.graph_name)[1:-1]].append(quad)
        return dict(found)


def _quads(graphs: Iterable[str]) -> Iterator[Quad]:
    for graph in graphs:
        yield from parse(PROLOGUE + graph, RdfFormat.TRIG, lenient=True)
