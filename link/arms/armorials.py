"""The coats of the loaded armorials, ranked by their likeness to a shield."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from pecia.link.arms.likeness import Likeness, compare, kindred_charges, rules
from pecia.mappings.notation.blazon import Blazon, read_blazon
from pecia.model import Entity, keys
from pecia.store import Snapshot
from pecia.store.claims import listed_claims


class ListedCoat:
    """One blazon in one armorial, with all who are said to have borne it."""

    def __init__(self, armorial: str, entries: list[Entity]) -> None:
        self.armorial, self.entries, self.key = armorial, entries, entries[0].keys[0]
        self.charges = set(self.values("charge"))

    def values(self, name: str) -> list[str]:
        return list(dict.fromkeys(value for entry in self.entries for value in entry.get_all(name)))

    @cached_property
    def blazon(self) -> Blazon:
        return read_blazon(self.values("blazon")[0])


class Match(NamedTuple):
    coat: ListedCoat
    likeness: Likeness


class Armorials:
    def __init__(self, snapshot: Snapshot) -> None:
        entries: defaultdict[tuple[str, str], list[Entity]] = defaultdict(list)
        for armorial, claim in listed_claims(snapshot.ledger, keys.ARMS):
            if claim.authority and claim.get_all("blazon"):
                entries[armorial, claim.keys[0]].append(claim)
        self.coats = [ListedCoat(armorial, same) for (armorial, _), same in sorted(entries.items())]

    def ranked(self, seen: Blazon) -> list[Match]:
        """The best first. Coats that can have none of its charges are not even read."""
        kindred = kindred_charges(seen) if seen.charges else None
        # What is strewn over a field is stored as its division, and not as a charge.
        likely = (coat for coat in self.coats if not kindred or kindred & coat.charges or coat.values("division"))
        matches = (Match(coat, compare(seen, coat.blazon)) for coat in likely)
        least = rules()["thresholds"]["shown"]
        return sorted((each for each in matches if each.likeness.score >= least), key=lambda each: each.likeness.order)

    def telling(self, seen: Blazon) -> list[Match]:
        """The coats that fit best, if they fit well and are few enough for their bearers to be worth a look."""
        least = rules()["thresholds"]
        close = [
            match
            for match in self.ranked(seen)
            if match.likeness.score >= least["suggested"] and match.likeness.support >= least["evidence"]
            if not (match.likeness.differs and (seen.key or seen.quarters))
            # A cataloguer who gives every tincture has seen the whole shield, so a plain cross is no cross patty.
            if not (seen.key and (match.likeness.unseen or match.likeness.open_forms))
        ]
        best = [match for match in close if match.likeness.order[:2] == close[0].likeness.order[:2]]
        return best if sum(len(match.coat.values("bearer")) for match in best) <= least["rivals"] else []


def armorials_of(snapshot: Snapshot) -> Armorials:
    return snapshot.cache.get("armorials", lambda: Armorials(snapshot))
