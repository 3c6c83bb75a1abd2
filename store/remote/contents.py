"""What each graph on a server should hold according to the ledger, and an overlay of what is not yet committed."""

import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import cache, cached_property
from itertools import chain
from pathlib import Path

from pyoxigraph import NamedNode, Quad, RdfFormat, Store, parse

from pecia import iris
from pecia.graph.sparql.index import Index
from pecia.graph.sparql.overlay import Overlay
from pecia.graph.turtle import PROLOGUE
from pecia.iris import SHARED_GRAPH
from pecia.store.backend import Outdated
from pecia.store.embedded import fill_generation
from pecia.store.graphs import Graphs
from pecia.store.ledger import Ledger
from pecia.store.links import Links


class Contents:
    def __init__(self, ledger: Ledger, base: str) -> None:
        self._ledger, self._base = ledger, base
        self._graphs = Graphs(ledger, base)
        self.shared = iris.absolute(base, SHARED_GRAPH)

    def names(self) -> list[str]:
        """The names of all graphs but the inferred one."""
        records = (iris.record(self._base, path) for path in self._ledger.column("SELECT path FROM records"))
        return list(dict.fromkeys([self.shared, *self._others, *records]))

    def of_graph(self, name: str) -> Iterator[Quad]:
        """A triple may come twice."""
        yield from self._others.get(name, ())
        if name == self.shared:
            yield from _quads(self._graphs.of_entities(self._ledger.entities()))
        elif (record := self._ledger.record(iris.path_of(self._base, name))) and iris.record(
            self._base, record.path
        ) == name:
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


def local_index(folder: Path, ledger: Ledger, base: str, held: ExitStack) -> Store:
    """The whole catalogue in an embedded index, which lasts until `held` is closed."""
    (folder / "index").mkdir(exist_ok=True)  # where the next writer deletes what a killed process leaves
    scratch = held.enter_context(tempfile.TemporaryDirectory(dir=folder / "index", ignore_cleanup_errors=True))
    fill_generation(Path(scratch), ledger, base, None, lambda *_: None)
    return Store(scratch)


def with_pending(server: Index, outdated: Outdated, folder: Path, ledger: Ledger, base: str, held: ExitStack) -> Index:
    """Lays an uncommitted change over the server's graphs, without sending it. Patterns see the old inferred graph."""
    contents, added = Contents(ledger, base), Store()
    graphs = {iris.record(base, path) for path in outdated.new | outdated.stale} | outdated.user_graphs - {
        contents.shared
    }
    subjects = {f"<{iris.entity(base, key)}>" for key in outdated.entity_keys}
    for name in graphs:
        added.extend(contents.of_graph(name))
    added.extend(contents.of_entities(list(outdated.entity_keys)))

    def hides(quad: Quad) -> bool:
        graph = str(quad.graph_name)[1:-1]
        return graph in graphs or (graph == contents.shared and str(quad.subject) in subjects)

    return Overlay(server, hides, added, cache(lambda: local_index(folder, ledger, base, held)))
