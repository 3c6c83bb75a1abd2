"""The ledger as RDF, with each entity under its one IRI."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

from pyoxigraph import Quad, RdfFormat, parse

from pecia.graph import entities
from pecia.graph.store.entries import StoredRecord
from pecia.graph.store.ledger import Ledger
from pecia.graph.turtle import PROLOGUE, SHARED_GRAPH, record_graph, shared_graph, with_own_keys
from pecia.model import Entity


class Graphs:
    def __init__(self, ledger: Ledger, base: str) -> None:
        self._ledger = ledger
        self._base = base

    @cached_property
    def _aliases(self) -> dict[str, str]:
        return self._ledger.aliases()

    def of_record(self, record: StoredRecord) -> str:
        turtle = self._ledger.blob(record.statements).decode()
        return record_graph(self._base, record.path, with_own_keys(turtle, self._aliases))

    def of_entities(self, shared: Iterable[Entity]) -> Iterator[str]:
        remaining = iter(shared)
        while turtle := "".join(map(entities.statements, islice(remaining, 1000))):
            yield shared_graph(self._base, SHARED_GRAPH, with_own_keys(turtle, self._aliases))

    def quads(self, record: StoredRecord) -> Iterator[Quad]:
        return parse(PROLOGUE + self.of_record(record), RdfFormat.TRIG, lenient=True)
