"""Identifying arms: the coats of the loaded armorials that fit a blazon, or what a worn shield still shows."""

from dataclasses import dataclass

from pecia import iris
from pecia.errors import QueryError
from pecia.link.arms.armorials import Match, armorials_of
from pecia.link.arms.bearers import bearers_for
from pecia.mappings.notation.blazon import read_blazon
from pecia.output.tables import TabularReport
from pecia.store import Snapshot
from pecia.store.decisions import Decision, standing

EXAMPLE = "a chevron between three birds, field blue"


@dataclass(frozen=True, slots=True)
class CoatMatch:
    """A coat of an armorial, and how it compares with the shield. It is a likeness, and no proof of a bearer."""

    rank: int  # coats that fit equally well share one
    score: float  # the share of what could be compared that agrees, from 0 to 1
    name: str
    bearers: tuple[str, ...]
    blazon: str
    agrees: tuple[str, ...]
    differs: tuple[str, ...]
    also_has: tuple[str, ...]  # what the description does not mention; it is not held against the coat
    armorial: str  # the name of its file
    iri: str


@dataclass(frozen=True, slots=True, repr=False)
class ArmsReport(TabularReport[CoatMatch]):
    """The coats that fit a description, the best first."""

    _row = CoatMatch
    _previewed = ("rank", "score", "name", "blazon")

    results: list[CoatMatch]
    total: int  # whatever the limit
    compared: int  # the coats with a blazon in the armorials
    unread: tuple[str, ...]  # words of the description that were not understood


def identify_arms(snapshot: Snapshot, description: str, limit: int | None) -> ArmsReport:
    if limit is not None and limit < 0:
        raise QueryError("the limit cannot be less than 0")
    seen, armorials = read_blazon(description), armorials_of(snapshot)
    if not armorials.coats:
        raise QueryError("no armorial with blazons is loaded; `pecia ingest FILE` loads one")
    if not (seen.tinctures or seen.figures or seen.divisions):
        raise QueryError(f'the description names no tincture, division or charge; write it like "{EXAMPLE}"')
    matches = armorials.ranked(seen)
    ranks: dict[object, int] = {}
    results = [
        _result(snapshot, match, ranks.setdefault(match.likeness.order, number))
        for number, match in enumerate(matches[:limit], 1)
    ]
    return ArmsReport(results, len(matches), len(armorials.coats), seen.unread)


def bearer_links(snapshot: Snapshot, path: str, coat: str) -> list[Decision]:
    """The bearers of a coat in a book: those that a cataloguer has judged, and those that are suggested now."""
    canonical = snapshot.ledger.canonical_key

    def by_arms() -> dict[tuple[str, str], list[Decision]]:
        found: dict[tuple[str, str], list[Decision]] = {}
        for link in standing(snapshot.ledger).values():
            if link.by_hand and (shown := iris.book_and_arms(link.one)):
                found.setdefault((shown[0], canonical(shown[1])), []).append(link)
        return found

    judged = snapshot.cache.get("judged bearers", by_arms).get((path, canonical(coat)), [])
    known = {canonical(link.other) for link in judged}
    return judged + [link for link in bearers_for(snapshot, path, coat) if canonical(link.other) not in known]


def _result(snapshot: Snapshot, match: Match, rank: int) -> CoatMatch:
    coat, likeness = match
    return CoatMatch(
        rank,
        round(likeness.score, 2),
        coat.entries[0].label,
        tuple(coat.values("bearerName")),
        coat.blazon.text,
        tuple(likeness.agrees),
        tuple(likeness.differs),
        tuple(likeness.unseen),
        coat.armorial,
        iris.entity(snapshot.base, snapshot.ledger.canonical_key(coat.key)),
    )
