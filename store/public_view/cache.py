"""The redactions of a store's records and lists. They are kept beside the ledger, in a file that may be deleted."""

import json
import os
import shutil
import sqlite3
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from pecia.batches import in_batches
from pecia.errors import StoreError
from pecia.graph.stored import Blob, Description, Owner, Redaction
from pecia.mappings.private import rules_digest
from pecia.model import keys
from pecia.store import Snapshot, publication
from pecia.store.database import connect
from pecia.store.ledger import Ledger
from pecia.workers import in_parallel

FILE = "redacted.sqlite"
_LAYOUT = 1  # raise it when a document is redacted in another way
_DOCUMENTS_IN_ORDER = 50
_SCHEMA = """
CREATE TABLE IF NOT EXISTS owners (key TEXT PRIMARY KEY, redaction TEXT, document TEXT, statements TEXT, time TEXT);
CREATE TABLE IF NOT EXISTS blobs (digest TEXT PRIMARY KEY, packed BLOB);
"""
# All that a redaction depends on. A record that came as RDF has its entities only as claims.
_OWNERS = """
SELECT path, original, path || ' ' || statements || original || edited || profile || name || CASE container
    WHEN 'rdf' THEN (SELECT total(claim % 1000000007) FROM citations WHERE owner = path) ELSE '' END
FROM records WHERE container != 'pcc'
UNION ALL SELECT owner, original, owner || ' ' || original || edited FROM lists WHERE container = 'tei'
"""
_DRAFTS_IN_SHARED_TEI = """
SELECT original, ordinal FROM drafts JOIN records USING (path) WHERE container = 'tei' AND among > 1 ORDER BY ordinal
"""


Redactions = dict[str, Redaction]
"""By the path of a record, or the owner of a list."""


def stamp(ledger: Ledger) -> str:
    """Changes when the same documents may have other redactions."""
    return keys.digest(f"{_LAYOUT} {rules_digest()} {ledger.state('reading')}", 12)


def redactions_of(
    snapshot: Snapshot, hides_drafts: bool, advance: Callable[[int, int], None] = lambda *_: None
) -> Redactions:
    """Of all that is not wholly public. Only documents that have not been seen before are read."""
    path = _writable(snapshot.folder)
    for is_last in (False, True):
        try:
            with closing(connect(path, isolation_level=None)) as connection:
                return _updated(connection, snapshot.ledger, hides_drafts, advance)
        except (sqlite3.DatabaseError, ValueError, LookupError) as error:
            if is_last:
                raise StoreError(f"{path} cannot be used: {error}. It may be deleted.") from error
            with suppress(OSError):
                path.unlink()
    raise AssertionError


def left_out_message(redactions: Redactions, paths: Iterable[str] | None) -> str:
    """For an output of these records, or with None of all. Empty if they have nothing private."""
    found = redactions.values() if paths is None else filter(None, map(redactions.get, paths))
    places = [[place for place, _ in each.removed] for each in found if each.removed]
    listed = ", ".join(sorted({place for some in places for place in some}))
    records = "1 record" if len(places) == 1 else f"{len(places):,} records"
    return f"what is private in {records} is left out ({listed}); --with-private includes it" if places else ""


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="pecia-redacted-", ignore_cleanup_errors=True)


def _writable(folder: Path) -> Path:
    """The store's file, or else a copy that lasts as long as this process."""
    path = folder / FILE
    if os.access(folder, os.W_OK) and (not path.exists() or os.access(path, os.W_OK)):
        return path
    if not (copy := Path(_scratch().name, keys.digest(str(folder)))).exists():
        with suppress(OSError):
            shutil.copyfile(path, copy)
    return copy


def _updated(
    connection: sqlite3.Connection, ledger: Ledger, hides_drafts: bool, advance: Callable[[int, int], None]
) -> Redactions:
    drafts: defaultdict[str, list[int]] = defaultdict(list)
    for original, ordinal in ledger.execute(_DRAFTS_IN_SHARED_TEI) if hides_drafts else ():
        drafts[original].append(ordinal)
    prefix, suffixes = stamp(ledger), {original: keys.digest(str(ordinals)) for original, ordinals in drafts.items()}
    wanted = {owner: f"{prefix}{key}|{suffixes.get(original, '')}" for owner, original, key in ledger.execute(_OWNERS)}
    connection.executescript(_SCHEMA)
    connection.execute("BEGIN")
    known = {key for (key,) in connection.execute("SELECT key FROM owners")}
    stored = _stored(connection)
    connection.execute("COMMIT")
    found = {owner: stored[key] for owner, key in wanted.items() if key in stored}
    if missing := {owner for owner, key in wanted.items() if key not in known}:
        now, made = datetime.now(UTC).strftime(publication.STAMP), {}
        for owner, redaction in _redacted(ledger, missing, drafts):
            made[owner] = redaction and redaction._replace(time=now)
            advance(len(made), len(missing))
        found |= {owner: redaction for owner, redaction in made.items() if redaction}
        # An export and the server differ on drafts, and must not undo each other's work.
        current = {key.rpartition("|")[0] for key in wanted.values()}
        unused = [key for key in known if key.rpartition("|")[0] not in current]
        with suppress(sqlite3.OperationalError):  # on a full disk, it is only slower
            _store(connection, {wanted[owner]: each for owner, each in made.items()}, unused)
    return found


def _redacted(ledger: Ledger, owners: set[str], drafts: dict[str, list[int]]) -> Iterator[tuple[str, Redaction | None]]:
    from pecia.catalogue.public.redact import job_for, redact_all  # slow to import

    documents: defaultdict[object, list[Owner]] = defaultdict(list)
    for owner in sorted(owners):
        stored = ledger.owner(owner)
        assert stored
        is_shared = stored.source.container == "tei"
        documents[(stored.source.location, stored.original, stored.edited) if is_shared else owner].append(stored)
    jobs = (job_for(ledger, some, drafts.get(some[0].original, [])) for some in documents.values())
    for results in in_parallel(redact_all, in_batches(jobs, _DOCUMENTS_IN_ORDER)):
        yield from results


def _stored(connection: sqlite3.Connection) -> dict[str, Redaction]:
    """By key, those that are not wholly public."""
    blobs = {digest: Blob(digest, packed) for digest, packed in connection.execute("SELECT * FROM blobs")}
    found = {}
    for key, text, document, statements, time in connection.execute("SELECT * FROM owners WHERE redaction != ''"):
        removed, claims, about = json.loads(text)
        document, statements = (digest and blobs[digest] for digest in (document, statements))
        description = about and Description(*about)
        found[key] = Redaction(list(map(tuple, removed)), dict(claims), description, document, statements, time)
    return found


def _store(connection: sqlite3.Connection, new: dict[str, Redaction | None], unused: Iterable[str]) -> None:
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        connection.executemany("DELETE FROM owners WHERE key = ?", [(key,) for key in unused])
        for key, each in new.items():
            blobs = (each.document, each.statements) if each else (None, None)
            text = json.dumps([each.removed, list(each.claims.items()), each.description]) if each else ""
            row = (key, text, *(blob and blob.digest for blob in blobs), each and each.time)
            connection.execute("INSERT OR REPLACE INTO owners VALUES (?, ?, ?, ?, ?)", row)
            connection.executemany(
                "INSERT OR IGNORE INTO blobs VALUES (?, ?)", [(b.digest, b.packed) for b in blobs if b]
            )
        used = (f"SELECT {column} FROM owners WHERE {column} NOT NULL" for column in ("document", "statements"))
        connection.execute(f"DELETE FROM blobs WHERE digest NOT IN ({' UNION '.join(used)})")
