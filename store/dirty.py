"""Tracks the rows that a change touches, so that committing takes no longer in a large store than in a small one.

Triggers fill the lists. Both are temporary, and no part of the store's format.
"""

from pecia.store.ledger import Ledger

_BLOB_COLUMNS = {
    "records": ("statements", "original", "before", "edited"),
    "lists": ("original", "edited"),
    "file_ends": ("after",),
    "revisions": ("before", "after"),
    "former_records": ("original", "edited", "before", "claims", "file_end"),
}


def watch(ledger: Ledger) -> None:
    """Fill `touched_paths`, `left_locations` and `loose_blobs` from now on."""
    ledger.execute("PRAGMA recursive_triggers = ON")  # or a row that is replaced would not count as deleted
    for table in ("touched_paths", "left_locations", "loose_blobs"):
        ledger.execute(f"CREATE TEMP TABLE IF NOT EXISTS {table} (name TEXT)")
    _add_triggers(ledger, "loose_blobs", "blobs", "new", "digest")
    _add_triggers(ledger, "left_locations", "records", "old", "location")
    _add_triggers(ledger, "left_locations", "file_ends", "new", "location")
    for table, columns in _BLOB_COLUMNS.items():
        _add_triggers(ledger, "loose_blobs", table, "old", *columns)
    for table in ("records", "drafts"):
        _add_triggers(ledger, "touched_paths", table, "old", "path")
        _add_triggers(ledger, "touched_paths", table, "new", "path")


def _add_triggers(ledger: Ledger, into: str, table: str, row: str, *columns: str) -> None:
    values = ", ".join(f"({row}.{column})" for column in columns)
    for event in ("UPDATE", "DELETE" if row == "old" else "INSERT"):
        ledger.execute(
            f"CREATE TEMP TRIGGER IF NOT EXISTS {into}_{table}_{row}_{event} AFTER {event} ON main.{table} "
            f"BEGIN INSERT INTO {into} VALUES {values}; END"
        )


def drop_unused(ledger: Ledger) -> None:
    """Delete the endings of files that have no records left, and the blobs that nothing points to."""
    ledger.execute(
        "DELETE FROM file_ends WHERE location IN left_locations "
        "AND NOT EXISTS (SELECT 1 FROM records WHERE records.location = file_ends.location)"
    )
    unused = " AND ".join(
        f"NOT EXISTS (SELECT 1 FROM {table} WHERE {table}.{column} = loose_blobs.name)"
        for table, columns in _BLOB_COLUMNS.items()
        for column in columns
    )
    ledger.execute(f"DELETE FROM blobs WHERE digest IN (SELECT name FROM loose_blobs WHERE {unused})")
