"""A cache of the redactions of a store's records and lists, in a file beside the ledger that may be deleted."""

import json
import os
import shutil
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from pecia.errors import StoreError
from pecia.graph.stored import NO_ORIGINAL, Blob, Description, Owner, Redaction
from pecia.model import keys
from pecia.store import Snapshot, datestamps
from pecia.store.backend import Advance
from pecia.store.database import connect, scratch_folder
from pecia.store.ledger import Ledger

FILE = "redacted.sqlite"
_LAYOUT = 2  # raise it when a document is redacted in another way
_SCHEMA = """
CREATE TABLE IF NOT EXISTS owners (key TEXT PRIMARY KEY, redaction TEXT, document TEXT, statements TEXT, time TEXT);
CREATE TABLE IF NOT EXISTS blobs (digest TEXT PRIMARY KEY, packed BLOB);
"""
# Each owner, its original, and all that its redaction depends on. Without an original, that includes its claims.
_OWNERS = """
SELECT path, original, path || ' ' || statements || original || edited || profile || name || CASE container
    WHEN ?1 THEN (SELECT total(claim % 1000000007) FROM citations WHERE owner = path) ELSE '' END
FROM records
UNION ALL SELECT owner, original, owner || ' ' || original || edited FROM lists
WHERE container IN (SELECT value FROM json_each(?2))
"""
_DRAFTS_IN_SHARED_DOCUMENTS = """
SELECT original, ordinal FROM drafts JOIN records USING (path)
WHERE container IN (SELECT value FROM json_each(?)) AND among > 1 ORDER BY ordinal
"""

Document = tuple[list[Owner], list[int]]
"""The records and lists to redact in one document, and the ordinals of the drafts in it."""


class Redactor(NamedTuple):
    """How documents are redacted, which depends on their formats."""

    rules_digest: str  # changes with the rules for what is private
    shared_containers: list[str]  # those in which the records and lists of a file share one document
    redact: Callable[[Ledger, Iterable[Document]], Iterable[tuple[str, Redaction | None]]]  # None: wholly public


Redactions = dict[str, Redaction]
"""By the path of a record, or the owner of a list."""


def cached_redactions(snapshot: Snapshot, redactor: Redactor, hides_drafts: bool, advance: Advance) -> Redactions:
    """The redactions of all that is not wholly public. Only documents that the cache lacks are redacted."""
    path = _writable_path(snapshot.folder)
    for is_last in (False, True):
        try:
            with closing(connect(path, isolation_level=None)) as connection:
                return _update(connection, snapshot.ledger, redactor, hides_drafts, advance)
        except (sqlite3.DatabaseError, ValueError, LookupError) as error:
            if is_last:
                raise StoreError(f"{path} cannot be used: {error}. It may be deleted.") from error
            with suppress(OSError):
                path.unlink()
    raise AssertionError


def _writable_path(folder: Path) -> Path:
    """The store's file, or else a copy that lasts as long as this process."""
    path = folder / FILE
    if os.access(folder, os.W_OK) and (not path.exists() or os.access(path, os.W_OK)):
        return path
    if not (copy := scratch_folder(folder) / FILE).exists():
        with suppress(OSError):
            shutil.copyfile(path, copy)
    return copy


def _update(
    connection: sqlite3.Connection, ledger: Ledger, redactor: Redactor, hides_drafts: bool, advance: Advance
) -> Redactions:
    shared = json.dumps(redactor.shared_containers)
    drafts: defaultdict[str, list[int]] = defaultdict(list)
    for original, ordinal in ledger.execute(_DRAFTS_IN_SHARED_DOCUMENTS, shared) if hides_drafts else ():
        drafts[original].append(ordinal)
    prefix = keys.digest(f"{_LAYOUT} {redactor.rules_digest} {ledger.state('reading')}", 12)
    suffixes = {original: keys.digest(str(ordinals)) for original, ordinals in drafts.items()}
    owners = ledger.execute(_OWNERS, NO_ORIGINAL, shared)
    wanted = {owner: f"{prefix}{key}|{suffixes.get(original, '')}" for owner, original, key in owners}
    connection.executescript(_SCHEMA)
    connection.execute("BEGIN")
    known = {key for (key,) in connection.execute("SELECT key FROM owners")}
    stored = _load(connection)
    connection.execute("COMMIT")
    found = {owner: stored[key] for owner, key in wanted.items() if key in stored}
    if missing := {owner for owner, key in wanted.items() if key not in known}:
        now, made = datetime.now(UTC).strftime(datestamps.STAMP), {}
        for owner, redaction in redactor.redact(ledger, _documents(ledger, redactor, missing, drafts)):
            made[owner] = redaction and redaction._replace(time=now)
            advance(len(made), len(missing))
        found |= {owner: redaction for owner, redaction in made.items() if redaction}
        # An export and the server differ on drafts, and must not undo each other's work.
        current = {key.rpartition("|")[0] for key in wanted.values()}
        unused = [key for key in known if key.rpartition("|")[0] not in current]
        with suppress(sqlite3.OperationalError):  # on a full disk, it is only slower
            _save(connection, {wanted[owner]: each for owner, each in made.items()}, unused)
    return found


def _documents(ledger: Ledger, redactor: Redactor, owners: set[str], drafts: dict[str, list[int]]) -> list[Document]:
    documents: defaultdict[object, list[Owner]] = defaultdict(list)
    for owner in sorted(owners):
        stored = ledger.owner(owner)
        assert stored
        is_shared = stored.source.container in redactor.shared_containers
        documents[(stored.source.location, stored.original, stored.edited) if is_shared else owner].append(stored)
    return [(some, drafts.get(some[0].original, [])) for some in documents.values()]


def _load(connection: sqlite3.Connection) -> dict[str, Redaction]:
    """By key, those that are not wholly public."""
    blobs = {digest: Blob(digest, packed) for digest, packed in connection.execute("SELECT * FROM blobs")}
    found = {}
    for key, text, document, statements, time in connection.execute("SELECT * FROM owners WHERE redaction != ''"):
        removed, claims, about, container = json.loads(text)
        document, statements = (digest and blobs[digest] for digest in (document, statements))
        description = about and Description(*about)
        removed = list(map(tuple, removed))
        found[key] = Redaction(removed, dict(claims), description, document, statements, time, container)
    return found


def _save(connection: sqlite3.Connection, new: dict[str, Redaction | None], unused: Iterable[str]) -> None:
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        connection.executemany("DELETE FROM owners WHERE key = ?", [(key,) for key in unused])
        for key, each in new.items():
            blobs = (each.document, each.statements) if each else (None, None)
            text = (
                json.dumps([each.removed, list(each.claims.items()), each.description, each.container]) if each else ""
            )
            row = (key, text, *(blob and blob.digest for blob in blobs), each and each.time)
            connection.execute("INSERT OR REPLACE INTO owners VALUES (?, ?, ?, ?, ?)", row)
            connection.executemany(
                "INSERT OR IGNORE INTO blobs VALUES (?, ?)", [(b.digest, b.packed) for b in blobs if b]
            )
        used = (f"SELECT {column} FROM owners WHERE {column} NOT NULL" for column in ("document", "statements"))
        connection.execute(f"DELETE FROM blobs WHERE digest NOT IN ({' UNION '.join(used)})")
