"""Who changed what, and when. Each change keeps the documents as they were before and after it."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import NamedTuple

from pecia.graph.store.ledger import Ledger
from pecia.graph.store.own import OwnStatement


class Logged(NamedTuple):
    number: int
    time: str  # UTC, in ISO 8601
    author: str
    action: str  # "update", "undo" or "overwrite"
    request: str
    undoes: int | None


class Revision(NamedTuple):
    """One record or list in one change. `before` and `after` are digests; an empty `after` is the file as it came."""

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


def log_own(ledger: Ledger, number: int, adds: bool, statements: Iterable[OwnStatement]) -> None:
    ledger.execute_many(
        "INSERT INTO own_revisions VALUES (?, ?, ?, ?, ?, ?, ?)", [(number, adds, *s) for s in statements]
    )


def changes(ledger: Ledger) -> list[Logged]:
    return [Logged(*row) for row in ledger.execute("SELECT * FROM changes ORDER BY number")]


def revisions(ledger: Ledger, number: int) -> list[Revision]:
    return [
        Revision(*row[1:]) for row in ledger.execute("SELECT * FROM revisions WHERE change = ? ORDER BY owner", number)
    ]


def own_revisions(ledger: Ledger, number: int, adds: bool) -> list[OwnStatement]:
    rows = ledger.execute("SELECT * FROM own_revisions WHERE change = ? AND adds = ?", number, adds)
    return [OwnStatement(*row[2:]) for row in rows]


def last_change_of(ledger: Ledger, owner: str) -> Logged | None:
    query = "SELECT * FROM changes WHERE number = (SELECT max(change) FROM revisions WHERE owner = ?)"
    row = ledger.execute(query, owner).fetchone()
    return Logged(*row) if row else None
