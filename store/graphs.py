"""Writes the contents of the ledger as TriG, with each entity under its canonical IRI."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import groupby, islice

from pyoxigraph import Quad, RdfFormat, parse

from pecia import iris
from pecia.graph import entities
from pecia.graph.stored import StoredRecord
from pecia.graph.turtle import PROLOGUE, named_graph, record_trig, shared_graph
from pecia.iris import SHARED_GRAPH
from pecia.model import Entity
from pecia.store.cache import StateCache
from pecia.store.ledger import Ledger
from pecia.store.user_triples import user_triples


def cached_canonical_key(ledger: Ledger, cache: StateCache) -> Callable[[str], str]:
    """Aliases are looked up as they are needed: a change to one record must not read them all."""
    return cache.memoise("canonical keys", ledger.canonical_key, 50_000)


class Graphs:
    def __init__(self, ledger: Ledger, base: str, cache: StateCache | None = None) -> None:
        self._ledger = ledger
        self._base = base
        self.canonical_key = cached_canonical_key(ledger, cache or StateCache())

    @cached_property
    def _held_apart(self) -> dict[str, dict[str, str]]:
        return self._ledger.held_apart()

    def of_record(self, record: StoredRecord, with_user_triples: bool = True) -> str:
        turtle = self._ledger.blob(record.statements).decode()
        if with_user_triples:
            turtle += "".join(
                triple.turtle for triple in user_triples(self._ledger, "owner = ? AND graph = ''", record.path)
            )
        if apart := self._held_apart.get(record.path):
            turtle = iris.replace_names(turtle, lambda key: apart.get(key) or self.canonical_key(key))
        else:
            turtle = self._with_canonical_keys(turtle)
        return record_trig(self._base, record.path, turtle)

    def _with_canonical_keys(self, turtle: str) -> str:
        return iris.replace_names(turtle, self.canonical_key) if self._ledger.has_aliases() else turtle

    def user_graphs(self) -> Iterator[str]:
        """The users' triples that are in no record's graph."""
        for graph, triples in groupby(user_triples(self._ledger, "graph != ''"), lambda triple: triple.graph):
            turtle = self._with_canonical_keys("".join(triple.turtle for triple in triples))
            yield named_graph(self._base, graph, turtle)

    def of_entities(self, shared: Iterable[Entity]) -> Iterator[str]:
        remaining = iter(shared)
        while turtle := "".join(map(entities.to_turtle, islice(remaining, 1000))):
            yield shared_graph(self._base, SHARED_GRAPH, self._with_canonical_keys(turtle))

    def quads(self, record: StoredRecord) -> Iterator[Quad]:
        return parse(PROLOGUE + self.of_record(record), RdfFormat.TRIG, lenient=True)
