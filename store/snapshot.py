"""A store as it stood at one moment. Changes that are made meanwhile do not reach it."""

from collections.abc import Iterable
from contextlib import ExitStack
from functools import lru_cache

import pyoxigraph

from pecia.graph import entities
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.sparql.index import Address, Index
from pecia.graph.stored import StoredRecord
from pecia.graph.turtle import entity_keys_in
from pecia.model import Entity, keys, values_of
from pecia.store.backend import Backend
from pecia.store.graphs import Graphs
from pecia.store.ledger import Ledger


class Snapshot:
    def __init__(self, ledger: Ledger, backend: Backend, base: str) -> None:
        self.ledger = ledger
        self.base = base
        self.folder = backend.folder  # of the store
        self.graphs = Graphs(ledger, base)
        self._backend = backend
        self._held = ExitStack()
        self._opened: tuple[Index, Address] | None = None
        self._entity = lru_cache(maxsize=20_000)(self._read_entity)

    def open_index(self) -> bool:
        """Tells whether there is an index that fits the ledger and the settings."""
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
        space, *segments = iri.removeprefix(self.base).split("/")
        return self.ledger.record("/".join(segments[:2])) if space in ("item", "record") else None

    def record_graph(self, stored: StoredRecord) -> RecordGraph:
        graph = self.graphs.of_record(stored, with_user_triples=False)
        return RecordGraph(graph, self.base, stored.path, self._reached(entity_keys_in(graph)))

    def _reached(self, entity_keys: Iterable[str]) -> tuple[Entity, ...]:
        found: dict[str, Entity] = {}
        waiting = list(entity_keys)
        while waiting:
            key = waiting.pop()
            if key not in found and not key.startswith(f"{keys.CONCEPT}/") and (entity := self._entity(key)):
                found[key] = entity
                waiting += entities.links(entity)
        return tuple(found[key] for key in sorted(found))

    def _read_entity(self, key: str) -> Entity | None:
        if (entity := self.ledger.entity(key)) is None:
            return None
        pairs = [
            (name, self._own_key(value) if entities.is_entity_link(name) else value) for name, value in entity.values
        ]
        return Entity(entity.kind, entity.keys, entity.label, values_of(pairs), entity.authority)

    def _own_key(self, key: str) -> str:
        return self.ledger.canonical(key) or key
