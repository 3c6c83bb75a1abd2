"""One change to a store. It is made whole, or not at all."""

from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

import pyoxigraph
from pyoxigraph import NamedNode

from pecia.errors import Problem
from pecia.graph.inference import inferred_dates
from pecia.graph.store import index
from pecia.graph.store.claims import ClaimBook
from pecia.graph.store.entries import Arrival, Blob, ListArrival, StoredRecord
from pecia.graph.store.graphs import Graphs
from pecia.graph.store.identity import Placing
from pecia.graph.store.ledger import Ledger
from pecia.graph.turtle import INFERRED_GRAPH, SHARED_GRAPH, entity_iri
from pecia.model import keys

Advance = Callable[[int, int], None]
"""Told how much of some work is done, and how much there is."""

_WORTH_KEEPING = 0.3  # with a larger share of records replaced, a new index is made sooner than the old one is mended


@dataclass(slots=True)
class Outcome:
    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    removed: int = 0
    paths: list[str] = field(default_factory=list)  # of the records that arrived
    warnings: list[Problem] = field(default_factory=list)


class Change:
    def __init__(self, ledger: Ledger, index_folder: Path, base: str) -> None:
        self.ledger = ledger
        self._index_folder = index_folder
        self._base = base
        self._claims = ClaimBook(ledger)
        self._count_before = ledger.record_count()
        self._arrivals: list[StoredRecord] = []
        self._cited: list[array[int]] = []
        self._lists: dict[str, list[ListArrival]] = {}
        self._new: set[str] = set()
        self._stale: set[str] = set()  # the paths of records whose graphs are in the index, and out of date
        self._outcome = Outcome()

    def add(self, arrival: Arrival) -> None:
        about = arrival.description
        path = f"{about.catalogue}/{keys.segment(about.identifier or arrival.fallback)}"
        digests = map(self.ledger.add_blob, (arrival.statements, arrival.original, arrival.before))
        self._arrivals.append(StoredRecord(path, path, about, arrival.source, *digests))
        self._claims.add(arrival.claims)
        self._cited.append(array("q", arrival.claims))

    def add_list(self, arrival: ListArrival) -> None:
        owner = f"list:{arrival.catalogue}/{PurePosixPath(arrival.source.name).name}"
        self._lists.setdefault(owner, []).append(arrival)

    def end_file(self, location: str, after: bytes) -> None:
        digest = self.ledger.add_blob(Blob.of(after))
        self.ledger.execute("INSERT OR REPLACE INTO file_ends VALUES (?, ?)", location, digest)

    def remove(self, path: str) -> None:
        self._outcome.removed += self.ledger.execute("DELETE FROM records WHERE path = ?", path).rowcount
        self._claims.cite(path, ())
        self._stale.add(path)

    def remove_list(self, owner: str) -> None:
        self.ledger.execute("DELETE FROM lists WHERE owner = ?", owner)
        self._claims.cite(owner, ())

    def commit(self, advance: Advance = lambda *_: None, rebuild: bool = False, with_index: bool = True) -> Outcome:
        """Without an index, the next reader that needs one makes it."""
        ledger = self.ledger
        self._place_records()
        self._place_lists()
        resolved = self._claims.resolve()
        self._stale |= resolved.record_paths - self._new
        ledger.execute("DELETE FROM file_ends WHERE location NOT IN (SELECT location FROM records)")
        ledger.drop_unused_blobs()
        current = ledger.state("generation")
        rebuild = (
            rebuild or ledger.state("base") != self._base or not (self._index_folder / current / "CURRENT").exists()
        )
        if not with_index:
            ledger.set_state("base", "")
        elif rebuild or self._new or self._stale or resolved.entity_keys:
            rebuild = rebuild or len(self._stale) > _WORTH_KEEPING * self._count_before
            generation = index.new_generation(self._index_folder, None if rebuild else current)
            self._index(generation, None if rebuild else resolved.entity_keys, advance)
            ledger.set_state("generation", generation.name)
            ledger.set_state("base", self._base)
        ledger.commit()
        return self._outcome

    def _place_records(self) -> None:
        placing, outcome = Placing(self.ledger, self._arrivals), self._outcome
        outcome.warnings += placing.warnings
        outcome.unchanged += len(self._arrivals) - len(placing.paths)
        for number, path in sorted(placing.paths.items()):
            record, old = self._arrivals[number]._replace(path=path), placing.replaced.get(number)
            outcome.paths.append(path)
            if record != old:
                self.ledger.put_record(record)
            cites_others = self._claims.cite(path, self._cited[number])
            if old is None:
                outcome.added += 1
                self._new.add(path)
            elif old.statements != record.statements or cites_others:
                outcome.replaced += 1
                self._stale.add(path)
            else:
                outcome.unchanged += 1

    def _place_lists(self) -> None:
        """A list replaces the one of its catalogue and file name, unless the two have no entry in common."""
        for name, arrivals in self._lists.items():
            for arrival in sorted(arrivals, key=lambda arrival: arrival.source):
                self._claims.add(arrival.claims)
                owner = self._list_owner(name, arrival)
                for other in self.ledger.column("SELECT owner FROM lists WHERE location = ?", arrival.source.location):
                    self.remove_list(other)
                row = (owner, *arrival.source, self.ledger.add_blob(arrival.original))
                self.ledger.execute("INSERT OR REPLACE INTO lists VALUES (?, ?, ?, ?, ?, ?, ?, ?)", *row)
                self._claims.cite(owner, arrival.claims)

    def _list_owner(self, name: str, arrival: ListArrival) -> str:
        for owner in self.ledger.column(
            "SELECT owner FROM lists WHERE owner = ? OR instr(owner, ?) = 1", name, f"{name}~"
        ):
            if not arrival.claims.keys().isdisjoint(
                self.ledger.column("SELECT claim FROM citations WHERE owner = ?", owner)
            ):
                return str(owner)
        return f"{name}~{arrival.original.digest[:12]}"

    def _index(self, generation: Path, entity_keys: set[str] | None, advance: Advance) -> None:
        """Bring a generation up to date: these entities and the changed records, or else everything."""
        ledger, base = self.ledger, self._base
        store = pyoxigraph.Store(generation)
        records: Iterable[StoredRecord] = ledger.records()
        shared, total = ledger.entities(), ledger.record_count()
        if entity_keys is not None:
            for path in self._stale:
                store.remove_graph(NamedNode(f"{base}record/{path}"))
            for key in entity_keys:
                subject = NamedNode(entity_iri(base, key))
                for quad in list(store.quads_for_pattern(subject, None, None, NamedNode(base + SHARED_GRAPH))):
                    store.remove(quad)
            records = filter(None, map(ledger.record, sorted(self._stale | self._new)))
            shared = (entity for key in sorted(entity_keys) if (entity := ledger.entity(key)) and entity.keys[0] == key)
            total = len(self._stale | self._new)

        def graphs() -> Iterator[str]:
            source = Graphs(ledger, base)
            yield from source.of_entities(shared)
            for done, record in enumerate(records, 1):
                yield source.of_record(record)
                advance(done, total)

        if index.load(store, graphs()) or index.is_fragmented(generation):
            store.optimize()
        store.remove_graph(NamedNode(base + INFERRED_GRAPH))
        store.extend(inferred_dates(store, base))
        store.flush()
