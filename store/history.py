"""Who changed what, and when. Each change keeps the documents as they were before and after it."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import NamedTuple

from pecia.errors import EditError
from pecia.store.ledger import Ledger
from pecia.store.user_triples import UserTriple

_TOUCHED = "SELECT change, owner, name FROM revisions UNION ALL SELECT change, owner, name FROM former_records"


class LoggedChange(NamedTuple):
    number: int
    time: str  # UTC, in ISO 8601
    author: str
    action: str  # "update", "link", "ingest", "overwrite", "remove", "upgrade" or "undo"
    request: str
    undoes: int | None


class Revision(NamedTuple):
    """One record or list in one change. `before` and `after` are digests; an empty `after` is the unedited original."""

    owner: str
    name: str
    container: str
    before: str
    after: str


def log(ledger: Ledger, author: str, action: str, request: str, undoes: int | None = None) -> int:
    now = datetime.now(UTC).isoformat(timespec="seconds")
    added = ledger.execute("INSERT INTO changes VALUES (NULL, ?, ?, ?, ?, ?)", now, author, action, request, undoes)
    return int(added.lastrowid or 0)


def log_revision(ledger: Ledger, number: int, revision: Revision) -> None:
    ledger.execute("INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?)", number, *revision)


def log_user_triples(ledger: Ledger, number: int, adds: bool, triples: Iterable[UserTriple]) -> None:
    ledger.execute_many(
        "INSERT INTO own_revisions VALUES (?, ?, ?, ?, ?, ?, ?)", [(number, adds, *triple) for triple in triples]
    )


def changes(ledger: Ledger) -> list[LoggedChange]:
    return [LoggedChange(*row) for row in ledger.execute("SELECT * FROM changes ORDER BY number")]


def logged(ledger: Ledger, number: int) -> LoggedChange:
    row = ledger.execute("SELECT * FROM changes WHERE number = ?", str(number)).fetchone()
    if row is None:
        raise EditError(f"there is no change {number}; `pecia history` lists them")
    return LoggedChange(*row)


def revisions(ledger: Ledger, number: int) -> list[Revision]:
    return [
        Revision(*row[1:]) for row in ledger.execute("SELECT * FROM revisions WHERE change = ? ORDER BY owner", number)
    ]


def names_in(ledger: Ledger, number: int) -> dict[str, str]:
    """The records and lists that a change edited, replaced or removed, each with its name at the time."""
    return dict(ledger.execute(f"SELECT owner, name FROM ({_TOUCHED}) WHERE change = ? ORDER BY owner", number))


def undone(logged: list[LoggedChange]) -> set[int]:
    """The numbers of the changes that are undone. An undo that has itself been undone does not count."""
    found: set[int] = set()
    for change in reversed(logged):
        if change.undoes and change.number not in found:
            found.add(change.undoes)
    return found


def user_triple_revisions(ledger: Ledger, number: int, adds: bool) -> list[UserTriple]:
    rows = ledger.execute("SELECT * FROM own_revisions WHERE change = ? AND adds = ?", number, adds)
    return [UserTriple(*row[2:]) for row in rows]


def last_change_of(ledger: Ledger, owner: str) -> LoggedChange | None:
    query = f"SELECT * FROM changes WHERE number = (SELECT max(change) FROM ({_TOUCHED}) WHERE owner = ?)"
    row = ledger.execute(query, owner).fetchone()
    return LoggedChange(*row) if row else None


def last_number(ledger: Ledger) -> int:
    return int(ledger.value("SELECT max(number) FROM changes") or 0)


def owners_of_user_triples(ledger: Ledger, number: int) -> list[str]:
    return ledger.column("SELECT DISTINCT owner FROM own_revisions WHERE change = ?", number)


def owners_with_version(ledger: Ledger, digest: str) -> list[str]:
    """Those that had this document before or after an edit."""
    return ledger.column("SELECT owner FROM revisions WHERE before = ?1 OR after = ?1", digest)


def is_edited_since(ledger: Ledger, owner: str, number: int) -> bool:
    """Edits that have been undone do not count."""
    query = "SELECT before, after FROM revisions WHERE owner = ? AND change > ? ORDER BY change"
    later = ledger.execute(query, owner, number).fetchall()
    return bool(later) and later[0][0] != later[-1][1]
