"""The ledger: the SQLite file that holds a whole catalogue, with its originals, triples and shared entities."""

import sys
import zlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from hashlib import sha256
from pathlib import Path
from typing import Any

from pecia import iris
from pecia.errors import StoreError
from pecia.graph import entities
from pecia.graph.stored import Blob, Claims, Description, Owner, Source, StoredList, StoredRecord
from pecia.model import Entity
from pecia.model.keys import digest_of
from pecia.store.database import Database, connect
from pecia.store.migrations import SCHEMA, migrate

_PROFILE_PREFIX = "profile:"


def _all_equal(columns: Iterable[str]) -> str:
    return " AND ".join(f"{column} = ?" for column in columns) or "TRUE"


class Ledger(Database):
    """One connection. It sees the ledger as it stood when its transaction began."""

    def __init__(self, path: Path, writing: bool = False) -> None:
        super().__init__(connect(path, only_reading=not writing, isolation_level=None, check_same_thread=False))
        try:
            self._check_version(path.parent, writing)
            self.execute("PRAGMA synchronous = FULL")  # the old index is deleted once a commit has returned
            self.execute("PRAGMA cache_size = -65536")
            self.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
        except BaseException:
            self.close()
            raise

    def _check_version(self, folder: Path, writing: bool) -> None:
        migrate(self._connection, folder)
        version = self.value("PRAGMA user_version")
        if version == 0 and not writing:
            raise StoreError(f"the store in {folder} is empty. Fill it with: pecia ingest PATH")
        if version == 0:
            self.execute("PRAGMA journal_mode = WAL")
            self._connection.executescript(SCHEMA)

    def state(self, name: str) -> str:
        return str(self.value("SELECT value FROM state WHERE name = ?", name) or "")

    def set_state(self, name: str, value: str) -> None:
        self.execute("INSERT OR REPLACE INTO state VALUES (?, ?)", name, value)

    def last_harvest(self, source: str) -> tuple[str, str] | None:
        """The metadata prefix of the last whole harvest of a repository, and the time at which it began."""
        query = "SELECT prefix, since FROM harvests WHERE source = ?"
        row: tuple[str, str] | None = self.execute(query, source).fetchone()
        return row

    def note_harvest(self, source: str, prefix: str, began: str) -> None:
        self.execute("INSERT OR REPLACE INTO harvests VALUES (?, ?, ?)", source, prefix, began)

    def add_blob(self, blob: Blob) -> str:
        self.execute("INSERT OR IGNORE INTO blobs VALUES (?, ?)", blob.digest, blob.packed)
        return blob.digest

    def blob(self, digest: str) -> bytes:
        return zlib.decompress(self.value("SELECT packed FROM blobs WHERE digest = ?", digest) or b"")

    def packed_blob(self, digest: str) -> Blob:
        return Blob(digest, self.value("SELECT packed FROM blobs WHERE digest = ?", digest))

    def intact_blob(self, digest: str) -> bytes | None:
        try:
            data = self.blob(digest)
        except (zlib.error, TypeError):
            return None
        return data if digest_of(data) == digest else None

    def records(self, **columns: object) -> Iterator[StoredRecord]:
        """Those that have these values, or all, in the order of their files."""
        return self.records_where(_all_equal(columns), *columns.values())

    def records_where(self, condition: str, *parameters: object) -> Iterator[StoredRecord]:
        query = f"SELECT * FROM records WHERE {condition} ORDER BY name, location, ordinal, path"
        for row in self.execute(query, *parameters):
            yield self.record_from(row)

    def record_from(self, row: Sequence[Any]) -> StoredRecord:
        return StoredRecord(row[0], row[1], Description(*row[2:8], *row[21:]), self._source(row[8:16]), *row[16:21])

    def row_of(self, record: StoredRecord) -> tuple[object, ...]:
        about = record.description
        return (record.path, record.natural_path, *about[:6], *self._source_row(record.source), *record[4:], *about[6:])

    def record(self, path: str) -> StoredRecord | None:
        return next(self.records(path=path), None)

    def records_called(self, name: str) -> list[StoredRecord]:
        """Those with this identifier or shelfmark."""
        return list(self.records_where("?1 IN (identifier, shelfmark)", name))

    def record_summaries(self) -> Iterator[tuple[str, str, str, str, str]]:
        """The path, kind, identifier, shelfmark and title of each record."""
        return self.execute("SELECT path, kind, identifier, shelfmark, title FROM records ORDER BY path")

    def edited(self) -> list[Owner]:
        return [*self.records_where("edited != ''"), *self.lists_where("edited != ''")]

    def count_in_file(self, location: str) -> int:
        """The number of records and lists that came from a file."""
        counts = (f"SELECT count(*) FROM {table} WHERE location = ?" for table in ("records", "lists"))
        return sum(self.value(query, location) for query in counts)

    def has_document(self, digest: str) -> bool:
        """Whether a record or a list has it as its original or its edited version."""
        queries = (f"SELECT 1 FROM {table} WHERE original = ?1 OR edited = ?1" for table in ("records", "lists"))
        return any(self.value(query, digest) for query in queries)

    def is_empty(self) -> bool:
        """Whether there are no records."""
        return not self.value("SELECT 1 FROM records LIMIT 1")

    def record_count(self) -> int:
        return int(self.value("SELECT count(*) FROM records"))

    def put_record(self, record: StoredRecord) -> None:
        row = self.row_of(record)
        self.execute(f"INSERT OR REPLACE INTO records VALUES ({', '.join('?' * len(row))})", *row)

    def drafts(self) -> frozenset[str]:
        """The paths of the records that the public may not see."""
        return frozenset(self.column("SELECT path FROM drafts"))

    def mark_drafts(self, paths: Iterable[str], as_draft: bool) -> list[str]:
        """Mark records as drafts or as published. Returns the paths of those whose state changed."""
        statement = "INSERT OR IGNORE INTO drafts VALUES (?)" if as_draft else "DELETE FROM drafts WHERE path = ?"
        return [path for path in paths if self.execute(statement, path).rowcount]

    def _source_row(self, source: Source) -> Source:
        """A library's own profile is a long text, so it is stored once, and its records hold its digest."""
        if not source.profile.startswith("{"):
            return source
        name = _PROFILE_PREFIX + sha256(source.profile.encode()).hexdigest()[:16]
        self.execute("INSERT OR IGNORE INTO state VALUES (?, ?)", name, source.profile)
        return source._replace(profile=name)

    def _source(self, row: Sequence[Any]) -> Source:
        source = Source(*row)
        if source.profile.startswith(_PROFILE_PREFIX):
            return source._replace(profile=sys.intern(self.state(source.profile)))
        return source

    def lists(self, **columns: object) -> Iterator[StoredList]:
        return self.lists_where(_all_equal(columns), *columns.values())

    def lists_where(self, condition: str, *parameters: object) -> Iterator[StoredList]:
        for row in self.execute(f"SELECT * FROM lists WHERE {condition} ORDER BY name, location", *parameters):
            yield StoredList(row[0], Source(*row[1:9]), *row[9:])

    def owner(self, name: str) -> Owner | None:
        return self.record(name) or next(self.lists(owner=name), None)

    def claims(self, owner: str) -> Claims:
        query = "SELECT id, claims.claim FROM claims JOIN citations ON id = citations.claim WHERE owner = ?"
        return dict(self.execute(query, owner))

    def claim(self, number: int) -> str:
        return str(self.value("SELECT claim FROM claims WHERE id = ?", number))

    def owners_citing(self, key: str) -> list[str]:
        """The records and lists that name an entity by this key."""
        return self.column("SELECT DISTINCT owner FROM handles JOIN citations USING (claim) WHERE handle = ?", key)

    def entity_keys(self) -> list[str]:
        return self.column("SELECT key FROM entities")

    def lists_named(self, name: str) -> list[StoredList]:
        """Those whose owner is this name with a tilde and a digest."""
        return list(self.lists_where("owner > ?1 || '~' AND owner < ?1 || '~~'", name))

    def put_list(self, listed: StoredList) -> None:
        row = (listed.owner, *listed.source, *listed[2:])
        self.execute(f"INSERT OR REPLACE INTO lists VALUES ({', '.join('?' * len(row))})", *row)

    def catalogues(self) -> frozenset[str]:
        found: list[str] = []
        while catalogue := self.value(
            "SELECT min(catalogue) FROM records WHERE catalogue > ?", found[-1] if found else ""
        ):
            found.append(catalogue)
        return frozenset(found)

    def aliases(self) -> dict[str, str]:
        """The canonical key for each alias. That is the key in an entity's IRI; its other keys are aliases."""
        return dict(self.execute("SELECT key, canonical FROM aliases"))

    def canonical(self, key: str) -> str | None:
        """The canonical key for an alias, or None if the key is no alias."""
        found: str | None = self.value("SELECT canonical FROM aliases WHERE key = ?", key)
        return found

    def canonical_key(self, key: str) -> str:
        """The key in an entity's IRI, given any of its keys."""
        return self.canonical(key) or key

    def has_aliases(self) -> bool:
        return bool(self.value("SELECT 1 FROM aliases LIMIT 1"))

    def add_redirect(self, old: str, new: str) -> None:
        if not iris.book_path(old):  # a book's IRI never changes
            self.execute("UPDATE redirects SET new = ? WHERE new = ?", new, old)
        self.execute("INSERT OR REPLACE INTO redirects VALUES (?, ?)", old, new)

    def redirect(self, path: str) -> str | None:
        """The entity or book that a local name from before an upgrade now leads to."""
        new: str | None = self.value("SELECT new FROM redirects WHERE old = ?", path)
        if new and (book := iris.book_path(new)):
            return new if self.record(book) else None
        return entity.keys[0] if new and (entity := self.entity(new)) else None

    def entity_redirects(self) -> dict[str, str]:
        """For each key that an upgrade did away with, the one that took its place."""
        return {old: new for old, new in self.execute("SELECT old, new FROM redirects") if not iris.book_path(new)}

    def held_apart(self) -> dict[str, dict[str, str]]:
        """By record: the keys that mean another entity there than elsewhere, each with its canonical key."""
        found: dict[str, dict[str, str]] = {}
        query = "SELECT owner, key, canonical FROM held_apart CROSS JOIN citations USING (claim) ORDER BY canonical"
        for owner, key, canonical in self.execute(query):
            found.setdefault(owner, {})[key] = canonical
        return found

    def entity(self, key: str) -> Entity | None:
        text = self.value("SELECT entity FROM entities WHERE key = ?", self.canonical_key(key))
        return entities.decode(text) if text else None

    def entity_labels(self, group: str) -> list[tuple[str, str]]:
        """The key and the label of each entity in a group, such as "agent"."""
        rows = self.execute("SELECT key, entity FROM entities WHERE key > ?1 || '/' AND key < ?1 || '0'", group)
        return [(key, entities.decode(text).label) for key, text in rows]

    def entities(self, containing: Collection[str] = ()) -> Iterator[Entity]:
        """All entities, or those whose encoded text contains one of these keys."""
        condition = " OR ".join(["instr(entity, ?)"] * len(containing))
        query = f"SELECT entity FROM entities {f'WHERE {condition}' if condition else 'ORDER BY key'}"
        return (entities.decode(text) for (text,) in self.execute(query, *containing))
