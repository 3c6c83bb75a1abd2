"""The text index: a SQLite file beside the ledger. It is derived, made on first use, and may be deleted at any time."""

import hashlib
import json
import os
import sqlite3
import uuid
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from filelock import FileLock

from pecia import iris
from pecia.batches import in_batches
from pecia.errors import StoreError
from pecia.graph import entities
from pecia.graph.terms import SKOS
from pecia.model import Entity, keys
from pecia.store import Snapshot
from pecia.store.claims import counted_claims
from pecia.store.database import connect, scratch_folder
from pecia.store.ledger import Ledger
from pecia.store.search.engine import Finder
from pecia.store.search.facets import FacetIndex
from pecia.store.search.folding import fold, rules
from pecia.store.search.indexed_record import COLUMNS, PASSAGE_END, IndexedRecord, index_records
from pecia.store.search.relations import ENTITY_PROPERTIES, RELATIONS
from pecia.store.search.request import Search
from pecia.store.search.variants import SCHEMA, ChangedWords
from pecia.store.user_triples import user_triples

Batch = list[tuple[str, str, bytes]]
Mapper = Callable[[Callable[[Batch], list[IndexedRecord]], Iterable[Batch]], Iterable[list[IndexedRecord]]]
"""Like `map`; it may use other processes."""

_LAYOUT = 8  # raise it when records are indexed in another way
_SCHEMA = f"""
CREATE TABLE state (stamp TEXT, filling TEXT);
INSERT INTO state VALUES ('', '');
CREATE TABLE records (id INTEGER PRIMARY KEY, path TEXT UNIQUE, statements TEXT, "order" TEXT, facts TEXT, card TEXT);
CREATE TABLE histories (id INTEGER PRIMARY KEY, stages TEXT);
CREATE TABLE passages (id INTEGER PRIMARY KEY, packed BLOB);
CREATE VIRTUAL TABLE words USING fts5(shelfmark, {", ".join(COLUMNS)}, tokenize = 'ascii');
CREATE TABLE entities (
    id INTEGER PRIMARY KEY AUTOINCREMENT, key TEXT UNIQUE, digest TEXT, kind TEXT, label TEXT, facts TEXT
);
CREATE VIRTUAL TABLE names USING fts5(name, tokenize = 'ascii');
{SCHEMA}
"""
# Without the numbers of rows and the rarer names of entities, which depend on the order in which records came.
_CONTENTS = (
    'SELECT path, statements, "order", facts, card, stages, packed, words.* FROM records '
    "LEFT JOIN histories USING (id) LEFT JOIN passages USING (id) LEFT JOIN words ON words.rowid = id ORDER BY path",
    "SELECT key, digest, kind, label, facts, name IS NULL FROM entities "
    "LEFT JOIN names ON names.rowid = id ORDER BY key",
    "SELECT * FROM spellings ORDER BY key, word",
    "SELECT (SELECT count(*) FROM words), (SELECT count(*) FROM names)",
)
_BATCH = 40
# A record that keys "Italy" as England gives England that name. So rare a form must not find all English books.
_LEAST_SHARE, _ENOUGH_RECORDS = 0.1, 10


class DamagedIndexError(StoreError):
    """The text index has been discarded, so the next search builds a new one."""


class TextIndex:
    """A catalogue that has drafts has a second index for the public, which holds nothing of them."""

    def __init__(self, folder: Path, is_public: bool, mapper: Mapper, advance: Callable[[int, int], None]) -> None:
        if not os.access(folder, os.W_OK):
            folder = scratch_folder(folder)
        whole, public = folder / "search.sqlite", folder / "search-public.sqlite"
        self.path, self._other = (public, whole) if is_public else (whole, public)
        self._mapper, self._advance = mapper, advance
        relations = [(relation.name, relation.terms, relation.scheme) for relation in RELATIONS.values()]
        self._version = int(keys.digest(json.dumps([_LAYOUT, rules(), relations, sorted(ENTITY_PROPERTIES)]), 7), 16)

    @contextmanager
    def find(self, snapshot: Snapshot, search: Search, precompute: bool = False) -> Iterator[Finder]:
        """Run a search, after bringing the index up to date. `precompute` prepares all facets for later searches."""
        with self._discarding_if_damaged(), closing(self._current(snapshot.ledger)) as connection:

            def load_facets() -> FacetIndex:
                facets = FacetIndex(connection, snapshot.ledger)
                if precompute:
                    facets.precompute()
                return facets

            # Each update of the index may give the books other numbers.
            (update,) = connection.execute("SELECT filling FROM state").fetchone()
            yield Finder(connection, snapshot.cache.get(f"facets {update}", load_facets), snapshot.base, search)

    @contextmanager
    def _discarding_if_damaged(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            self.discard()
            raise DamagedIndexError(
                f"The text index was damaged ({error}), and will be made anew. Try again, or run `pecia check`."
            ) from error

    def _current(self, ledger: Ledger) -> sqlite3.Connection:
        stamp = self._stamp(ledger)
        if connection := self._open(stamp):
            return connection
        with FileLock(self.path.with_name("search.lock")):
            return self._open(stamp) or self._update_and_open(ledger, stamp)

    def is_current(self, ledger: Ledger) -> bool:
        with self._discarding_if_damaged():
            if connection := self._open(self._stamp(ledger)):
                connection.close()
        return connection is not None

    def discard(self) -> None:
        for ending in ("", "-wal", "-shm"):
            Path(f"{self.path}{ending}").unlink(missing_ok=True)

    def renew_whole(self, ledger: Ledger) -> bool:
        """Rebuild the index. Returns whether the old one would have given the same answers."""
        stamp = self._stamp(ledger)
        with FileLock(self.path.with_name("search.lock")), self._discarding_if_damaged():
            try:
                with closing(self._connect()) as connection:
                    is_whole = connection.execute("PRAGMA integrity_check(1)").fetchone() == ("ok",)
                self._update(ledger, stamp)
                old = self._fingerprint() if is_whole else None
            except (sqlite3.DatabaseError, ValueError):
                old = None
            self.discard()
            self._update(ledger, stamp)
            return old == self._fingerprint()

    def _fingerprint(self) -> bytes:
        found = hashlib.sha256()
        with closing(self._connect()) as connection:
            for table in ("words", "names"):
                connection.execute(f"INSERT INTO {table} ({table}) VALUES ('integrity-check')")
            for query in _CONTENTS:
                for row in connection.execute(query):
                    found.update(repr(row).encode())
        return found.digest()

    def _stamp(self, ledger: Ledger) -> str:
        """The state of the store, and the file's name, so that a copy of the other index never counts as current."""
        return " ".join((self.path.name, ledger.state("version") or ledger.state("generation")))

    def _connect(self) -> sqlite3.Connection:
        return connect(self.path, isolation_level=None)

    def _open(self, stamp: str) -> sqlite3.Connection | None:
        if not self.path.exists():
            return None
        connection = self._connect()
        try:
            connection.execute("BEGIN")
            if self._has_current_layout(connection) and connection.execute("SELECT stamp FROM state").fetchone() == (
                stamp,
            ):
                return connection
        except sqlite3.DatabaseError:
            pass
        connection.close()
        return None

    def _has_current_layout(self, connection: sqlite3.Connection) -> bool:
        return bool(connection.execute("PRAGMA user_version").fetchone() == (self._version,))

    def _update_and_open(self, ledger: Ledger, stamp: str) -> sqlite3.Connection:
        try:
            if not self.path.exists() and self._other.exists():
                with closing(connect(self._other)) as other, closing(self._connect()) as copy:
                    other.backup(copy)
            self._update(ledger, stamp)
        except sqlite3.DatabaseError:
            self.discard()
            self._update(ledger, stamp)
        if connection := self._open(stamp):
            return connection
        raise StoreError(f"the text index {self.path} cannot be opened. `pecia check` makes it anew.")

    def _update(self, ledger: Ledger, stamp: str) -> None:
        with closing(self._connect()) as connection:
            has_layout = self._has_current_layout(connection)
        if not has_layout:
            self.discard()
        with closing(self._connect()) as connection:
            connection.execute("PRAGMA journal_mode = WAL")
            if not has_layout:
                connection.executescript(f"BEGIN; {_SCHEMA} PRAGMA user_version = {self._version}; COMMIT;")
            connection.execute("PRAGMA synchronous = NORMAL")
            connection.execute("BEGIN IMMEDIATE")
            changed = ChangedWords(connection)
            self._update_records(connection, ledger, changed)
            _update_entities(connection, ledger, changed)
            changed.save()
            connection.execute("UPDATE state SET stamp = ?, filling = ?", (stamp, uuid.uuid4().hex))
            connection.execute("COMMIT")

    def _update_records(self, connection: sqlite3.Connection, ledger: Ledger, changed: ChangedWords) -> None:
        wanted: dict[str, str] = dict(ledger.execute("SELECT path, statements FROM records ORDER BY path"))
        for number, path, digest in connection.execute("SELECT id, path, statements FROM records").fetchall():
            if wanted.get(path) == digest:
                del wanted[path]
            else:
                changed.remove(
                    *connection.execute(f"SELECT {', '.join(COLUMNS)} FROM words WHERE rowid = ?", (number,))
                )
                for table in ("records", "histories", "passages", "words"):
                    connection.execute(f"DELETE FROM {table} WHERE rowid = ?", (number,))
        missing, done = list(wanted.items()), 0
        batches = (
            [(path, digest, ledger.packed_blob(digest).packed) for path, digest in some]
            for some in in_batches(missing, _BATCH)
        )
        for records in self._mapper(index_records, batches):
            for record in records:
                number = connection.execute("INSERT INTO records VALUES (NULL, ?, ?, ?, ?, ?)", record[:5]).lastrowid
                connection.execute("INSERT INTO histories VALUES (?, ?)", (number, record.history))
                connection.execute("INSERT INTO passages VALUES (?, ?)", (number, record.passages))
                columns = f"rowid, shelfmark, {', '.join(COLUMNS)}"
                connection.execute(f"INSERT INTO words ({columns}) VALUES (?, ?, ?, ?, ?)", (number, *record.columns))
                changed.add(record.columns[1:])
            done += len(records)
            self._advance(done, len(missing))


def _update_entities(connection: sqlite3.Connection, ledger: Ledger, changed: ChangedWords) -> None:
    indexed = {
        key: (number, digest) for number, key, digest in connection.execute("SELECT id, key, digest FROM entities")
    }
    added = _added_names(ledger)
    for key, text in ledger.execute("SELECT key, entity FROM entities"):
        digest = keys.digest("".join([text, *added[key]]), 16)
        if key in indexed and indexed[key][1] == digest:
            del indexed[key]
            continue
        entity = entities.decode(text)
        facts = [pair for pair in entity.values if pair[0] in ENTITY_PROPERTIES]
        row = (key, digest, entity.kind.value, entity.label, json.dumps(facts) if facts else "")
        # The new row has a new number, so the old one's names are deleted below.
        number = connection.execute("INSERT OR REPLACE INTO entities VALUES (NULL, ?, ?, ?, ?, ?)", row).lastrowid
        names = fold("\n".join(_names(entity, ledger) + added[key])).replace("\n", PASSAGE_END)
        connection.execute("INSERT INTO names (rowid, name) VALUES (?, ?)", (number, names))
        changed.add([names])
    for number, _ in indexed.values():
        changed.remove(*connection.execute("SELECT name FROM names WHERE rowid = ?", (number,)))
    for table in ("entities", "names"):
        connection.executemany(f"DELETE FROM {table} WHERE rowid = ?", [(number,) for number, _ in indexed.values()])


def _added_names(ledger: Ledger) -> defaultdict[str, list[str]]:
    """By key, the names that users' triples give to entities."""
    found, aliases = defaultdict(list), ledger.aliases()
    for triple in user_triples(ledger, "predicate IN (?, ?)", f"<{SKOS}altLabel>", f"<{SKOS}prefLabel>"):
        key = iris.iri_in("", triple.subject)
        found[aliases.get(key, key)].append(triple.object.rpartition('"')[0])
    return found


def _names(entity: Entity, ledger: Ledger) -> list[str]:
    names = [entity.label, *(label.rpartition("@")[0] for label in entity.get_all("prefLabel"))]
    others = entity.get_all("altLabel")
    if not others or entity.keys[0].startswith(f"{keys.CONCEPT}/"):
        return names
    uses: Counter[str] = Counter()
    claims = counted_claims(ledger, entity)
    total = sum(count for _, count in claims)
    for claim, count in claims:
        for name in {claim.label, *claim.get_all("altLabel")}:
            uses[name] += total if claim.authority else count
    return names + [name for name in others if uses[name] >= min(_LEAST_SHARE * total, _ENOUGH_RECORDS)]
