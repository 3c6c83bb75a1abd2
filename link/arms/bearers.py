"""Suggests bearers for the arms that a record blazons and does not name. None is accepted without a cataloguer."""

from collections import defaultdict
from collections.abc import Iterator

from pecia import iris
from pecia.graph import entities
from pecia.link.arms.armorials import armorials_of
from pecia.mappings.notation.blazon import read_blazon
from pecia.model import Entity, keys
from pecia.store import Snapshot
from pecia.store.claims import claims_of_records
from pecia.store.decisions import Decision, Relation, State

_SAME_BLAZON = 0.5  # unrelated families bore the same arms, and no armorial vouches for this


def suggest_bearers(snapshot: Snapshot) -> Iterator[Decision]:
    for key, _ in snapshot.ledger.entity_labels(keys.ARMS):
        for path, shown in _showing(snapshot, key).items():
            yield from bearers_for(snapshot, path, shown[0].keys[0])


def bearers_for(snapshot: Snapshot, path: str, coat: str) -> list[Decision]:
    """For one coat in one book, the likeliest first."""
    ledger = snapshot.ledger
    showing = snapshot.cache.memoise("books with arms", lambda key: _showing(snapshot, key), 1000)(coat)
    own = showing.get(path, [])
    blazons = [text for claim in own for text in claim.get_all("blazon")]
    if not blazons or any(claim.get_all("bearerName") for claim in own):
        return []
    stated = map(entities.decode, ledger.claims(path).values())
    if any(own[0].keys[0] in claim.get_all("quartering") for claim in stated):  # a quarter is an ancestor's coat
        return []
    found: dict[str, Decision] = {}

    def suggest(bearers: list[str], method: str, score: float, reasons: str) -> None:
        for bearer in bearers:
            ends = iris.arms_in_book(path, own[0].keys[0]), bearer
            decision = Decision(Relation.BEARER, *ends, State.REVIEW, method, round(score, 3), reasons)
            found.setdefault(ledger.canonical_key(bearer), decision)

    telling = snapshot.cache.memoise("like arms", lambda text: armorials_of(snapshot).telling(read_blazon(text)), 1000)
    for listed, likeness in telling(blazons[0]):
        reasons = f"{listed.armorial} gives “{listed.blazon.text}”; {likeness.reasons}"
        suggest(listed.values("bearer"), "armorial", likeness.score, reasons)
    for other, claims in showing.items():
        if (bearers := [key for claim in claims for key in claim.get_all("bearer")]) and (book := ledger.record(other)):
            name = book.description.shelfmark or book.description.identifier
            suggest(bearers, "same blazon", _SAME_BLAZON, f"the record of {name} gives this bearer the same blazon")
    return list(found.values())


def _showing(snapshot: Snapshot, coat: str) -> dict[str, list[Entity]]:
    """What each record says of a coat, by the record's path."""
    found: defaultdict[str, list[Entity]] = defaultdict(list)
    entity = snapshot.ledger.entity(coat)
    for key in entity.keys if entity else ():
        for path, claim in claims_of_records(snapshot.ledger, key):
            found[path].append(claim)
    return found
