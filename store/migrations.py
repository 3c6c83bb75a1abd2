"""The format of a store, and the steps that bring an older one up to it.

To change the ledger's schema, or the meaning of what it holds: raise `FORMAT_VERSION`, add the step that leads to it,
and run tools/store_fixtures.py. A step is never changed or removed, and neither are the fixtures of older formats.

To change what pecia reads in a record or a list: raise `READING_VERSION`. A store that an earlier reading made then has
its originals read again (`pecia.catalogue.upgrade`).
"""

import sqlite3
import uuid
from collections.abc import Callable
from pathlib import Path

from pecia.errors import StoreError

FORMAT_VERSION = 2
READING_VERSION = 2


def _keep_former_records(connection: sqlite3.Connection) -> None:
    """The new columns of `records` are filled when the originals are read again."""
    statements = [
        "ALTER TABLE records ADD COLUMN holder TEXT",
        "ALTER TABLE records ADD COLUMN town TEXT",
        "UPDATE records SET holder = '', town = ''",
        "DROP INDEX records_by_catalogue",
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
    """All the steps that a ledger lacks are made in one transaction."""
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
    """Have the index made anew when it is next needed, and tell `pecia serve` of the change."""
    execute("DELETE FROM state WHERE name IN ('base', 'sent')")  # what the embedded index holds, and a SPARQL server
    execute(f"INSERT OR REPLACE INTO state VALUES ('version', '{uuid.uuid4().hex}')")


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])
