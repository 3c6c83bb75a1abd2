"""Decisions on links between two entities or books. Rows are only added; those of an undone change are ignored."""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from typing import NamedTuple

from pecia.model import keys
from pecia.store import history
from pecia.store.ledger import Ledger

OWNER = "list:~links"  # under which the authority entries that links bring are cited


class Relation(StrEnum):
    ENTITY = "entity"  # one person, body, place or work
    WITHIN = "within"  # the first place lies in the second
    BOOK = "book"  # two records of one book
    EDITION = "edition"  # two copies of one printed edition
    BEARER = "bearer"  # arms in a book (`iris.arms_in_book`), and who bore them


class State(StrEnum):
    ACCEPTED = "accepted"
    REVIEW = "review"
    REJECTED = "rejected"


class Decision(NamedTuple):
    """`one` and `other` are local names (see `pecia.iris`), of two entities or of two books."""

    relation: str
    one: str
    other: str
    state: str
    method: str
    score: float
    reasons: str
    entries: tuple[str, ...] = ()  # encoded: `other` and the places around it, where they come from outside the store
    by_hand: bool = False
    author: str = ""
    time: str = ""  # UTC, in ISO 8601
    change: int = 0

    @property
    def id(self) -> str:
        """The same for a pair in either order, in any store. The letter stops spreadsheets from reading a number."""
        ends = [self.one, self.other]
        ends = ends if self.relation == Relation.WITHIN else sorted(ends)
        return "L" + keys.digest(" ".join([self.relation, *ends]), 12)


def standing(ledger: Ledger) -> dict[str, Decision]:
    """The latest decision on each pair that has not been undone, by its id."""
    undone = history.undone(history.changes(ledger))
    found = {}
    for link, *head, entries, by_hand, author, time, number in ledger.execute("SELECT * FROM decisions ORDER BY rowid"):
        if number not in undone:
            fields = (*head, tuple(filter(None, entries.split("\n"))), bool(by_hand), author, time, number)
            found[link] = Decision._make(fields)
    return found


def record(ledger: Ledger, decisions: Iterable[Decision], author: str, request: str) -> int:
    """Store decisions as one change of the history. Those that have an author and a time keep them."""
    number = history.log(ledger, author, "link", request)
    now = ledger.value("SELECT time FROM changes WHERE number = ?", number)
    rows = [
        (d.id, *d[:7], "\n".join(d.entries), d.by_hand, d.author or author, d.time or now, number) for d in decisions
    ]
    ledger.execute_many(f"INSERT INTO decisions VALUES ({', '.join('?' * 13)})", rows)
    return number


def rename(ledger: Ledger, successors: Mapping[str, str]) -> None:
    """Replace old keys of entities by new ones in all decisions."""
    for row, relation, one, other in ledger.execute("SELECT rowid, relation, one, other FROM decisions").fetchall():
        if one in successors or other in successors:
            ends = successors.get(one, one), successors.get(other, other)
            link = Decision(relation, *ends, "", "", 0, "").id
            ledger.execute("UPDATE decisions SET id = ?, one = ?, other = ? WHERE rowid = ?", link, *ends, row)
