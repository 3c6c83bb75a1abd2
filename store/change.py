"""A transaction on a store: writes to the ledger, resolves entities, updates the index, and commits."""

import uuid
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager

from pecia import iris
from pecia.errors import Problem
from pecia.graph.stored import Claims, ParsedRecord, StoredList, StoredRecord
from pecia.iris import LINKS_GRAPH, SHARED_GRAPH
from pecia.model import keys
from pecia.store import datestamps, dirty, history
from pecia.store.backend import Advance, Backend, Outdated
from pecia.store.claims import ClaimResolver
from pecia.store.ledger import Ledger
from pecia.store.links import Links
from pecia.store.snapshot import Snapshot
from pecia.store.user_triples import UserTriple, hidden_triples, stored_like, triples_with, user_triples


class Change:
    def __init__(self, ledger: Ledger, backend: Backend, base: str) -> None:
        self.ledger = ledger
        self.base = base
        self._backend = backend
        self._claims = ClaimResolver(ledger)
        self._outdated = Outdated()
        dirty.watch(ledger)

    def add_claims(self, claims: Claims) -> None:
        """Claims that no record or list cites are dropped again by `resolve`."""
        self._claims.add(claims)

    def put(self, record: StoredRecord, cited: Iterable[int], old: StoredRecord | None) -> bool:
        """Store a record, whose claims have been added. Returns whether the graph changes."""
        if record != old:
            self.ledger.put_record(record)
        cites_others = self._claims.cite(record.path, cited)
        if old is None:
            self._outdated.new.add(record.path)
        elif old.statements != record.statements or cites_others:
            self._outdated.stale.add(record.path)
        else:
            return False
        return True

    def revise(self, record: StoredRecord, parsed: ParsedRecord, edited: str) -> None:
        """Store a record as parsed from its `edited` document, or from its original if `edited` is empty."""
        statements = self.ledger.add_blob(parsed.statements)
        as_read = record.as_read if edited else statements
        self.ledger.put_record(
            record._replace(description=parsed.description, statements=statements, edited=edited, as_read=as_read)
        )
        self._cite(record.path, parsed.claims)
        if statements != record.statements:
            self._outdated.stale.add(record.path)

    def revise_list(self, listed: StoredList, claims: Claims, edited: str) -> None:
        self.ledger.put_list(listed._replace(edited=edited))
        self._cite(listed.owner, claims)

    def _cite(self, owner: str, claims: Claims) -> None:
        self._claims.add(claims)
        self._claims.cite(owner, claims)

    def add_user_triples(self, triples: Iterable[UserTriple]) -> list[UserTriple]:
        """Returns those that were not in the store."""
        insert = "INSERT OR IGNORE INTO own VALUES (?, ?, ?, ?, ?)"
        return self._mark_outdated([triple for triple in triples if self.ledger.execute(insert, *triple).rowcount])

    def drop_user_triples(self, triples: Iterable[UserTriple]) -> list[UserTriple]:
        """Returns those that were in the store."""
        delete = "DELETE FROM own WHERE subject = ? AND predicate = ? AND object = ?"
        return self._mark_outdated([triple for triple in triples if self.ledger.execute(delete, *triple[:3]).rowcount])

    def change_user_triples(self, number: int, dropped: Iterable[UserTriple], added: Iterable[UserTriple]) -> None:
        """Drop and add triples, and log both under change `number` of the history."""
        stored = [found for triple in dropped for found in stored_like(self.ledger, triple)]
        history.log_user_triples(self.ledger, number, False, self.drop_user_triples(stored))
        history.log_user_triples(self.ledger, number, True, self.add_user_triples(added))

    def move_user_triples(self, number: int, moved: Mapping[str, str | None]) -> list[UserTriple]:
        """Replace terms in users' triples. Returns the triples that were dropped because a term maps to None."""
        ledger, kept = self.ledger, []
        lost = self.drop_attached(number, {term for term, new in moved.items() if not new})
        old = list({triple: None for term in moved for triple in triples_with(ledger, term)})
        for triple in old:
            subject, value = (moved.get(term, term) for term in (triple.subject, triple.object))
            if subject and value:
                within = iris.place_in(subject)
                record = ledger.record(within.path) if within and not within.is_record else None
                place = {"graph": "", "owner": record.path} if record and not triple.owner else {}
                kept.append(triple._replace(subject=subject, object=value, **place))
        self.change_user_triples(number, old, kept)
        return lost

    def drop_attached(self, number: int, gone: Collection[str]) -> list[UserTriple]:
        """Drop users' triples about these terms, and those reached only through them, which may be private."""
        if not any(triples_with(self.ledger, term) for term in gone):
            return []

        def is_kept(term: str) -> bool | None:
            is_ours = iris.place_in(term) or self.ledger.entity(iris.iri_in("", term))
            return False if term in gone else True if is_ours else None

        attached = hidden_triples(list(user_triples(self.ledger)), is_kept)
        self.change_user_triples(number, attached, ())
        return attached

    def _mark_outdated(self, triples: list[UserTriple]) -> list[UserTriple]:
        for triple in triples:
            if not triple.graph:
                self._outdated.stale.add(triple.owner)
            elif triple.graph == iris.term(SHARED_GRAPH):
                key = iris.iri_in("", triple.subject)
                self._outdated.entity_keys.update(entity.keys if (entity := self.ledger.entity(key)) else [key])
            else:
                self._outdated.user_graphs.add(iris.iri_in(self.base, triple.graph))
        return triples

    def remove(self, path: str) -> None:
        self.ledger.execute("DELETE FROM records WHERE path = ?", path)
        self._claims.cite(path, ())
        self.drop_user_triples(user_triples(self.ledger, "owner = ?", path))
        self._outdated.stale.add(path)

    def remove_list(self, owner: str) -> None:
        self.ledger.execute("DELETE FROM lists WHERE owner = ?", owner)
        self._claims.cite(owner, ())

    def rework_entities(self) -> None:
        """Have `resolve` work out every entity again, since the rules may have changed where the claims have not."""
        self._claims.touch_all()

    def resolve(self) -> list[Problem]:
        """Recompute the shared entities and links that the change affects. Returns warnings about their keys."""
        resolved = self._claims.resolve()
        self._outdated.stale |= resolved.record_paths - self._outdated.new
        self._outdated.entity_keys |= resolved.entity_keys
        for key in resolved.moved_keys:
            self._mark_outdated(list(triples_with(self.ledger, iris.term(key))))
        links = Links(self.ledger).turtle()
        if (digest := links and keys.digest(links, 32)) != self.ledger.state("links"):
            self.ledger.set_state("links", digest)
            self._outdated.user_graphs.add(iris.absolute(self.base, LINKS_GRAPH))
        return resolved.warnings

    def index(self, advance: Advance, rebuild: bool = False) -> None:
        self._backend.update(self.ledger, self.base, None if rebuild else self._outdated, advance)
        self._outdated = Outdated()

    @contextmanager
    def view(self) -> Iterator[Snapshot]:
        """A snapshot of the store as it would be after the commit. Call `index` first."""
        snapshot = Snapshot(self.ledger, self._backend, self.base)
        try:
            if not snapshot.open_index():
                self._backend.repair(self.ledger, self.base)
                snapshot.open_index()
            yield snapshot
        finally:
            snapshot.close_index()

    def commit(self) -> None:
        """If the change has not been indexed, the next reader that needs the index rebuilds it."""
        dirty.drop_unused(self.ledger)
        datestamps.update(self.ledger)
        self.ledger.set_state("version", uuid.uuid4().hex)  # by which a server notices the change
        self._backend.commit(self.ledger, self.base, self._outdated)
