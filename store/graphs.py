"""The ledger as RDF, with each entity under its one IRI."""

from collections import ChainMap
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import groupby, islice
from typing import Any, cast

from pyoxigraph import Quad, RdfFormat, parse

from pecia.graph import entities
from pecia.graph.stored import StoredRecord
from pecia.graph.turtle import PROLOGUE, SHARED_GRAPH, named_graph, record_trig, shared_graph, with_canonical_keys
from pecia.model import Entity
from pecia.store.ledger import Aliases, Ledger
from pecia.store.user_triples import user_triples


class Graphs:
    def __init__(self, ledger: Ledger, base: str) -> None:
        self._ledger = ledger
        self._base = base
        self._aliases = Aliases(ledger)

    @cached_property
    def _held_apart(self) -> dict[str, dict[str, str]]:
        return self._ledger.held_apart()

    def of_record(self, record: StoredRecord, with_user_triples: bool = True) -> str:
        turtle = self._ledger.blob(record.statements).decode()
        if with_user_triples:
            turtle += "".join(own.turtle for own in user_triples(self._ledger, "owner = ? AND graph = ''", record.path))
        apart = self._held_apart.get(record.path)
        aliases = ChainMap(apart, cast(Any, self._aliases)) if apart else self._aliases
        return record_trig(self._base, record.path, with_canonical_keys(turtle, aliases))

    def user_graphs(self) -> Iterator[str]:
        """The statements in users' own vocabularies that are in no record's graph."""
        for graph, statements in groupby(user_triples(self._ledger, "graph != ''"), lambda own: own.graph):
            turtle = with_canonical_keys("".join(own.turtle for own in statements), self._aliases)
            yield named_graph(self._base, graph, turtle)

    def of_entities(self, shared: Iterable[Entity]) -> Iterator[str]:
        remaining = iter(shared)
        while turtle := "".join(map(entities.to_turtle, islice(remaining, 1000))):
            yield shared_graph(self._base, SHARED_GRAPH, with_canonical_keys(turtle, self._aliases))

    def quads(self, record: StoredRecord) -> Iterator[Quad]:
        return parse(PROLOGUE + self.of_record(record), RdfFormat.TRIG, lenient=True)
