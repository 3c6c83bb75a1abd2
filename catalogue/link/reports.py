"""The results of linking."""

from dataclasses import dataclass, field

from pecia.errors import Problem
from pecia.output.report import Report

# As a reviewer gets them. `decision` is left for their mark.
LINK_COLUMNS = (
    *("id", "decision", "type", "name", "candidate_name", "score", "reasons", "records"),
    *("shelfmark", "sentence", "candidate_shelfmark", "candidate_sentence"),
    *("item", "candidate", "method", "state", "user", "date"),
)


@dataclass(frozen=True, slots=True)
class Link:
    """A pair, and what has been decided on it. `item` and `candidate` are IRIs."""

    id: str
    state: str  # "accepted", "review" or "rejected"
    type: str  # "person", "organization", "place", "work", "within", "book", "edition" or "bearer"
    name: str
    candidate_name: str
    score: float
    reasons: str
    method: str
    item: str
    candidate: str
    records: int  # that name the item
    reviewed: bool  # by a person
    user: str
    date: str  # UTC, in ISO 8601
    # Of a link that waits: a record that names each end, and what it says there.
    shelfmark: str = ""
    sentence: str = ""
    candidate_shelfmark: str = ""
    candidate_sentence: str = ""


@dataclass(slots=True)
class LinkReport(Report):
    """What a run of linking, or a decision, has changed."""

    change: int | None = None  # its number in the history; None if nothing was changed
    links: list[Link] = field(default_factory=list)  # those that are new, or newly decided
    waiting: int = 0  # the length of the queue afterwards
    rejected: list[Problem] = field(default_factory=list)  # files, rows and services that could not be used
    warnings: list[Problem] = field(default_factory=list)

    def count(self, state: str) -> int:
        return sum(link.state == state for link in self.links)
