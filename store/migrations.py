"""The ledger's schema, and the migrations that bring an older store up to it.

To change the ledger's schema, or the meaning of what it holds: raise `FORMAT_VERSION`, add the step that leads to it,
and run tools/store_fixtures.py. A step is never changed or removed, and neither are the fixtures of older formats.

To change what pecia reads in a record or a list: raise `READING_VERSION`. The originals in an older store are then
parsed again (`pecia.catalogue.upgrade`).
"""

import sqlite3
import uuid
from collections.abc import Callable
from pathlib import Path

from pecia.errors import StoreError

FORMAT_VERSION = 2
READING_VERSION = 2

SCHEMA = f"""
BEGIN;
CREATE TABLE state (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE blobs (digest TEXT PRIMARY KEY, packed BLOB NOT NULL);
CREATE TABLE records (
    path TEXT PRIMARY KEY, natural_path TEXT,
    catalogue TEXT, identifier TEXT, format TEXT, kind TEXT, shelfmark TEXT, title TEXT,
    location TEXT, name TEXT, shown TEXT, ordinal INTEGER, container TEXT, encoding TEXT, profile TEXT, among INTEGER,
    statements TEXT, original TEXT, before TEXT, as_read TEXT, edited TEXT, holder TEXT, town TEXT
);
CREATE INDEX records_by_natural_path ON records (natural_path);
CREATE INDEX records_by_location ON records (location, ordinal);
CREATE INDEX records_by_identifier ON records (identifier);
CREATE INDEX records_by_shelfmark ON records (catalogue, shelfmark);
CREATE INDEX records_by_statements ON records (statements);
CREATE INDEX records_by_original ON records (original);
CREATE INDEX records_by_before ON records (before);
CREATE INDEX records_by_edited ON records (edited);
CREATE TABLE file_ends (location TEXT PRIMARY KEY, after TEXT, records INTEGER);
CREATE INDEX file_ends_by_after ON file_ends (after);
CREATE TABLE lists (
    owner TEXT PRIMARY KEY,
    location TEXT, name TEXT, shown TEXT, ordinal INTEGER, container TEXT, encoding TEXT, profile TEXT, among INTEGER,
    original TEXT, edited TEXT
);
CREATE INDEX lists_by_location ON lists (location, ordinal);
CREATE INDEX lists_by_original ON lists (original);
CREATE INDEX lists_by_edited ON lists (edited);
CREATE TABLE claims (id INTEGER PRIMARY KEY, claim TEXT NOT NULL);
CREATE TABLE citations (owner TEXT, claim INTEGER, PRIMARY KEY (owner, claim)) WITHOUT ROWID;
CREATE INDEX citations_by_claim ON citations (claim);
CREATE TABLE handles (handle TEXT, claim INTEGER, PRIMARY KEY (handle, claim)) WITHOUT ROWID;
CREATE TABLE entities (key TEXT PRIMARY KEY, entity TEXT NOT NULL);
CREATE TABLE aliases (key TEXT PRIMARY KEY, canonical TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE own (
    subject TEXT, predicate TEXT, object TEXT, graph TEXT, owner TEXT, PRIMARY KEY (subject, predicate, object)
) WITHOUT ROWID;
CREATE INDEX own_by_owner ON own (owner);
CREATE INDEX own_by_object ON own (object);
CREATE TABLE changes (number INTEGER PRIMARY KEY, time TEXT, author TEXT, action TEXT, request TEXT, undoes INTEGER);
CREATE TABLE revisions (change INTEGER, owner TEXT, name TEXT, container TEXT, before TEXT, after TEXT);
CREATE INDEX revisions_by_change ON revisions (change);
CREATE INDEX revisions_by_owner ON revisions (owner);
CREATE INDEX revisions_by_before ON revisions (before);
CREATE INDEX revisions_by_after ON revisions (after);
CREATE TABLE former_records (
    change INTEGER, owner TEXT, name TEXT, row TEXT, successor TEXT, is_draft INTEGER,
    original TEXT, edited TEXT, before TEXT, claims TEXT, file_end TEXT, file_records INTEGER
);
CREATE INDEX former_records_by_change ON former_records (change);
CREATE INDEX former_records_by_owner ON former_records (owner);
CREATE INDEX former_records_by_original ON former_records (original);
CREATE INDEX former_records_by_edited ON former_records (edited);
CREATE INDEX former_records_by_before ON former_records (before);
CREATE INDEX former_records_by_claims ON former_records (claims);
CREATE INDEX former_records_by_file_end ON former_records (file_end);
CREATE TABLE redirects (old TEXT PRIMARY KEY, new TEXT) WITHOUT ROWID;  -- of IRIs that a later reading has changed
CREATE TABLE own_revisions (
    change INTEGER, adds INTEGER, subject TEXT, predicate TEXT, object TEXT, graph TEXT, owner TEXT
);
CREATE TABLE decisions (
    id TEXT, relation TEXT, one TEXT, other TEXT, state TEXT, method TEXT, score REAL, reasons TEXT, entries TEXT,
    by_hand INTEGER, author TEXT, time TEXT, change INTEGER
);
CREATE TABLE held_apart (claim INTEGER PRIMARY KEY, key TEXT, canonical TEXT);
CREATE TABLE drafts (path TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE datestamps (path TEXT PRIMARY KEY, time TEXT, content TEXT) WITHOUT ROWID;  -- no content: deleted
CREATE TABLE outbox (kind TEXT, name TEXT, PRIMARY KEY (kind, name)) WITHOUT ROWID;  -- what a server still lacks
CREATE TABLE harvests (source TEXT PRIMARY KEY, prefix TEXT, since TEXT);
INSERT INTO state VALUES ('reading', '{READING_VERSION}');
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


def _keep_former_records(connection: sqlite3.Connection) -> None:
    """The new columns of `records` are filled when the originals are read again."""
    statements = [
        "ALTER TABLE records ADD COLUMN holder TEXT",
        "ALTER TABLE records ADD COLUMN town TEXT",
        "UPDATE records SET holder = '', town = ''",
        "DROP INDEX records_by_catalogue",
        "CREATE INDEX records_by_identifier ON records (identifier)",
        "CREATE INDEX records_by_shelfmark ON records (catalogue, shelfmark)",
        "CREATE TABLE former_records (change INTEGER, owner TEXT, name TEXT, row TEXT, successor TEXT, "
        "is_draft INTEGER, original TEXT, edited TEXT, before TEXT, claims TEXT, file_end TEXT, file_records INTEGER)",
        *(
            f"CREATE INDEX former_records_by_{column} ON former_records ({column})"
            for column in ("change", "owner", "original", "edited", "before", "claims", "file_end")
        ),
        "CREATE TABLE redirects (old TEXT PRIMARY KEY, new TEXT) WITHOUT ROWID",
        "INSERT INTO state VALUES ('reading', '1')",
    ]
    for statement in statements:
        connection.execute(statement)


STEPS: dict[int, Callable[[sqlite3.Connection], object]] = {2: _keep_former_records}
"""By the format that each leads to. A step must not commit, as `executescript` does."""


def migrate(connection: sqlite3.Connection, folder: Path) -> None:
    """Run all the steps that a ledger lacks, in one transaction."""
    version = _version(connection)
    if version > FORMAT_VERSION:
        raise StoreError(
            f"the store in {folder} was written by a newer version of pecia "
            f"(format {version}; this version reads format {FORMAT_VERSION}). Upgrade pecia to open it."
        )
    if version in (0, FORMAT_VERSION):
        return
    try:
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            # Another process may have done it while this one waited.
            for later in range(_version(connection) + 1, FORMAT_VERSION + 1):
                STEPS[later](connection)
                connection.execute(f"PRAGMA user_version = {later}")
                invalidate_index(connection.execute)
    except sqlite3.OperationalError as error:
        raise StoreError(
            f"the store in {folder} has format {version} and cannot be brought up to format {FORMAT_VERSION}: "
            f"{error}. It is as it was."
        ) from error


def invalidate_index(execute: Callable[[str], object]) -> None:
    """Have the index rebuilt when it is next needed, and tell `pecia serve` of the change."""
    execute("DELETE FROM state WHERE name IN ('base', 'sent')")  # what the embedded index holds, and a SPARQL server
    execute(f"INSERT OR REPLACE INTO state VALUES ('version', '{uuid.uuid4().hex}')")


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])
