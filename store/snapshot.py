"""A read-only view of a store at one moment. It does not see later changes."""

from collections.abc import Iterable
from contextlib import ExitStack

import pyoxigraph

from pecia import iris
from pecia.graph import entities
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.sparql.index import Address, Index
from pecia.graph.stored import StoredRecord
from pecia.model import Entity, keys, values_of
from pecia.store.backend import Backend
from pecia.store.cache import StateCache
from pecia.store.graphs import Graphs
from pecia.store.ledger import Ledger


class Snapshot:
    def __init__(self, ledger: Ledger, backend: Backend, base: str, cache: StateCache | None = None) -> None:
        self.ledger = ledger
        self.base = base
        self.folder = backend.folder  # of the store
        self.cache = cache or StateCache()
        self.graphs = Graphs(ledger, base, self.cache)
        self._backend = backend
        self._held = ExitStack()
        self._opened: tuple[Index, Address] | None = None
        self._entity = self.cache.memoise("entities", self._read_entity, 20_000)

    def open_index(self) -> bool:
        """Returns whether there is an index that matches the ledger and the settings."""
        self._opened = self._backend.open(self.ledger, self.base, self._held)
        return self._opened is not None

    def share_index(self, other: "Snapshot") -> None:
        """Use the open index of a snapshot of the same moment, which must be closed after this one."""
        self._opened = other._opened

    @property
    def has_index(self) -> bool:
        return self._opened is not None

    def use(self, address: Address) -> None:
        """Read the open index by way of another address."""
        self._opened = address.open(), address

    @property
    def index(self) -> Index:
        assert self._opened, "the snapshot was opened without its index"
        return self._opened[0]

    @property
    def address(self) -> Address:
        """Of the index, for other processes."""
        assert self._opened, "the snapshot was opened without its index"
        return self._opened[1]

    def working_copy(self, held: ExitStack) -> pyoxigraph.Store:
        """For the view of a change: a copy of the index that may be altered. It lasts until `held` is closed."""
        return self._backend.working_copy(self.ledger, self.base, held)

    def close_index(self) -> None:
        self._opened = None
        self._held.close()

    def close(self) -> None:
        self.close_index()
        self.ledger.close()

    def record_of(self, iri: str) -> StoredRecord | None:
        """The record that an IRI is in."""
        path = iris.record_path(self.base, iri)
        return self.ledger.record(path) if path else None

    def record_graph(self, stored: StoredRecord) -> RecordGraph:
        graph = self.graphs.of_record(stored, with_user_triples=False)
        return RecordGraph(graph, self.base, stored.path, self._reachable_entities(iris.names_in(graph)))

    def _reachable_entities(self, entity_keys: Iterable[str]) -> tuple[Entity, ...]:
        found: dict[str, Entity] = {}
        waiting = list(entity_keys)
        while waiting:
            key = waiting.pop()
            if key not in found and not key.startswith(f"{keys.CONCEPT}/") and (entity := self._entity(key)):
                found[key] = entity
                # The author of a work may be someone whom this record does not name.
                waiting += set(entities.links(entity)).difference(entity.get_all("workAuthor"))
        return tuple(found[key] for key in sorted(found))

    def _read_entity(self, key: str) -> Entity | None:
        if (entity := self.ledger.entity(key)) is None:
            return None
        canonical = self.graphs.canonical_key
        pairs = [(name, canonical(value) if entities.is_entity_link(name) else value) for name, value in entity.values]
        return Entity(entity.kind, entity.keys, entity.label, values_of(pairs), entity.authority)
