"""An index with uncommitted changes laid over it, which leaves the index itself untouched."""

from collections.abc import Callable, Iterator
from typing import Any

from pyoxigraph import Quad, Store

from pecia.graph.sparql.index import Answer, Index
from pecia.graph.sparql.ordering import Ordered


class Overlay:
    """Patterns are answered from the two layers. A query needs them as one, which `merged` makes at some cost."""

    def __init__(self, below: Index, hides: Callable[[Quad], bool], added: Store, merged: Callable[[], Index]) -> None:
        self._below, self._hides, self._added, self._merged = below, hides, added, merged

    def quads_for_pattern(self, subject: Any, predicate: Any, object: Any, graph_name: Any = None) -> Iterator[Quad]:
        yield from self._added.quads_for_pattern(subject, predicate, object, graph_name)
        for quad in self._below.quads_for_pattern(subject, predicate, object, graph_name):
            if not self._hides(quad) and quad not in self._added:
                yield quad

    def query(self, query: str, **options: Any) -> Answer:
        return Ordered(self._merged()).query(query, **options)

    def __len__(self) -> int:
        return len(self._merged())
