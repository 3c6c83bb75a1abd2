"""Cuts a catalogue into subgraphs that are checked one by one: a record or an entity, with all that it reaches."""

import re
from collections.abc import Iterable
from functools import cached_property, lru_cache
from hashlib import sha256
from typing import NamedTuple

from pecia import iris
from pecia.graph import entities
from pecia.graph.stored import StoredRecord
from pecia.graph.to_rdf import concepts_among
from pecia.iris import CONCEPTS
from pecia.model import keys
from pecia.store import Snapshot
from pecia.store.user_triples import user_triples

RECORD = iris.record("", "")  # with a path after it, the name of the subgraph of a record
_CONCEPT = re.compile(rf"<{re.escape(CONCEPTS)}({keys.CONCEPT}/[^>]+)>")


class Subgraph(NamedTuple):
    name: str  # see `name_of`
    turtle: str  # of a record: a line of directives, and a line for each subject
    reached: dict[str, str]  # by name: the Turtle of entities, and of records that a user's own statements point to


def name_of(iri: str, base: str) -> str | None:
    """`record/PATH` for an IRI in a record, the key for that of an entity, and None for what is outside."""
    if iri.startswith(f"{CONCEPTS}{keys.CONCEPT}/"):
        return iri.removeprefix(CONCEPTS)
    if not iri.startswith(base):
        return None
    path = iris.record_path(base, iri)
    return iris.local(base, iri) if path is None else RECORD + path


class Subgraphs:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot, self._ledger = snapshot, snapshot.ledger
        self._reached = lru_cache(maxsize=20_000)(self._read)
        self._fingerprint = lru_cache(maxsize=100_000)(self._fingerprint_of)
        self.canonical_key = lru_cache(maxsize=100_000)(self._canonical_key)

    def subgraph(self, name: str, record: StoredRecord | None) -> tuple[Subgraph, list[str]]:
        """The subgraph of a record or else of an entity, and every key that was looked up for it."""
        waiting, turtle = [name], ""
        if record:
            turtle = self._turtle(record)
            # A key as the record has it may come to stand for another entity; the graph has what it stands for now.
            stated = self._ledger.blob(record.statements).decode() + self._user_turtle(record)
            waiting = [*iris.names_in(stated), *iris.names_in(turtle), *set(_CONCEPT.findall(turtle))]
        looked_up: set[str] = set()
        reached: dict[str, str] = {}
        while waiting:
            if (key := waiting.pop()) not in looked_up:
                looked_up.add(key)
                own = self.canonical_key(key)
                reached[own], links = self._reached(own)
                waiting += links
        return Subgraph(name, turtle, reached), sorted(looked_up)

    def stamp(self, rules: str, record: StoredRecord | None, looked_up: Iterable[str]) -> str:
        """While this stays the same, so do a subgraph's findings. It is much quicker to make than the subgraph."""
        parts = [rules, *map(self._fingerprint, looked_up)]
        if record:
            parts += (record.statements, self._user_turtle(record), repr(self._held_apart.get(record.path)))
        return _digest("\n".join(parts))

    @cached_property
    def _held_apart(self) -> dict[str, dict[str, str]]:
        return self._ledger.held_apart()

    def _user_turtle(self, record: StoredRecord) -> str:
        return "".join(own.turtle for own in user_triples(self._ledger, "owner = ? AND graph = ''", record.path))

    def _canonical_key(self, key: str) -> str:
        own = self._ledger.canonical(key)
        return own or name_of(iris.absolute(self._snapshot.base, key), self._snapshot.base) or key

    def _fingerprint_of(self, key: str) -> str:
        own = self.canonical_key(key)
        if own.startswith(RECORD):
            return _digest(self._reached(own)[0])
        return _digest(f"{own} {self._ledger.value('SELECT entity FROM entities WHERE key = ?', own)}")

    def _turtle(self, record: StoredRecord) -> str:
        # A record's graph has a line of directives, a line that opens it, a line for each subject, and a last brace.
        directives, _, subjects = self._snapshot.graphs.of_record(record).split("\n", 2)
        return f"{directives}\n{subjects.rstrip()[:-1]}"

    def _read(self, name: str) -> tuple[str, tuple[str, ...]]:
        """Turtle, and the keys that lead on from it."""
        if name.startswith(RECORD):
            record = self._ledger.record(name.removeprefix(RECORD))
            return self._turtle(record) if record else "", ()
        if (entity := self._ledger.entity(name)) is None:
            return "", ()
        links = (*entities.links(entity), *concepts_among(entity.values))
        return iris.replace_names(entities.to_turtle(entity), self.canonical_key), links


def _digest(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()[:24]
