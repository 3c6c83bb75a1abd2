"""Earlier versions of records and lists that an ingest replaced or that were removed, kept for the history."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from pecia.graph.stored import Blob, Claims, Owner, Source, StoredList, StoredRecord
from pecia.store.ledger import Ledger

FileEnd = tuple[str, int]
"""The digest of what followed the last record of a file, and the number of its records."""


class FormerRecord(NamedTuple):
    owner: str
    name: str
    stored: Owner | None  # None if the change brought it into the catalogue
    successor: str  # the digest of the original that took its place; empty if none did
    is_draft: bool = False
    claims: str = ""  # a digest, where they may not follow from the original
    file_end: FileEnd | None = None


def log(ledger: Ledger, number: int, former: FormerRecord) -> None:
    stored = former.stored
    row = ledger.row_of(stored) if isinstance(stored, StoredRecord) else stored
    digests = (getattr(stored, name, "") for name in ("original", "edited", "before"))
    ledger.execute(
        f"INSERT INTO former_records VALUES ({', '.join('?' * 12)})",
        *(number, former.owner, former.name, json.dumps(row, ensure_ascii=False), former.successor, former.is_draft),
        *(*digests, former.claims, *(former.file_end or ("", 0))),
    )


def in_change(ledger: Ledger, number: int) -> list[FormerRecord]:
    return _formers(ledger, "change = ?", number)


def since(ledger: Ledger, owner: str, number: int) -> list[FormerRecord]:
    """The states of a record that later changes have replaced."""
    return _formers(ledger, "owner = ? AND change > ?", owner, number)


def records_with_original(ledger: Ledger, digest: str) -> Iterator[StoredRecord]:
    """Those that have it now, or had it."""
    return ledger.records_where(
        "original = ?1 OR path IN (SELECT owner FROM former_records WHERE original = ?1)", digest
    )


def _formers(ledger: Ledger, condition: str, *parameters: object) -> list[FormerRecord]:
    """Oldest first."""
    columns = "owner, name, row, successor, is_draft, claims, file_end, file_records"
    rows = ledger.execute(f"SELECT {columns} FROM former_records WHERE {condition} ORDER BY rowid", *parameters)
    return [
        FormerRecord(
            owner, name, _stored(ledger, json.loads(row)), successor, bool(draft), claims, (end, size) if end else None
        )
        for owner, name, row, successor, draft, claims, end, size in rows
    ]


def _stored(ledger: Ledger, row: list[Any] | None) -> Owner | None:
    if row and isinstance(row[1], list):
        return StoredList(row[0], Source(*row[1]), *row[2:])
    return ledger.record_from(row) if row else None


def named(ledger: Ledger, path: str, name: str) -> list[str]:
    """The paths of former records and lists that had this path, or this identifier, shelfmark or file name."""

    def names(stored: Owner) -> tuple[str, ...]:
        about = stored.description if isinstance(stored, StoredRecord) else None
        return (stored.source.name, stored.source.shown, *((about.identifier, about.shelfmark) if about else ()))

    found = _formers(ledger, "owner = ? OR instr(row, ?)", path, json.dumps(name, ensure_ascii=False))
    return [
        former.owner for former in found if former.owner == path or (former.stored and name in names(former.stored))
    ]


def earlier_originals(ledger: Ledger, owner: str) -> set[str]:
    """The digests of a record's earlier documents. A removed record that once had the same path does not count."""
    removed = "SELECT coalesce(max(change), 0) FROM former_records WHERE owner = ?1 AND successor = ''"
    query = (
        f"SELECT original FROM former_records WHERE owner = ?1 AND change > ({removed}) "
        f"UNION SELECT before FROM revisions WHERE owner = ?1 AND change > ({removed})"
    )
    return set(ledger.column(query, owner))


def is_former(ledger: Ledger, stored: Owner) -> bool:
    return stored.original in earlier_originals(ledger, stored.owner)


def rename_successor(ledger: Ledger, owner: str, old: str, new: str) -> None:
    """The original of a record from RDF or a table is its triples, so its digest changes with an upgrade."""
    ledger.execute("UPDATE former_records SET successor = ? WHERE owner = ? AND successor = ?", new, owner, old)


def keep_claims(ledger: Ledger, claims: Claims) -> str:
    return ledger.add_blob(Blob.of(json.dumps(sorted(claims.items()), ensure_ascii=False).encode()))


def kept_claims(ledger: Ledger, former: FormerRecord) -> Claims:
    return dict(json.loads(ledger.blob(former.claims))) if former.claims else {}


def file_end(ledger: Ledger, location: str) -> FileEnd | None:
    end: FileEnd | None = ledger.execute("SELECT after, records FROM file_ends WHERE location = ?", location).fetchone()
    return end


def set_file_end(ledger: Ledger, location: str, end: FileEnd | None) -> None:
    ledger.execute("DELETE FROM file_ends WHERE location = ?", location)
    if end:
        ledger.execute("INSERT INTO file_ends VALUES (?, ?, ?)", location, *end)
