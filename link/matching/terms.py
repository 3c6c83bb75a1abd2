"""What goes into the matcher, and what comes out."""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from pecia.mappings.tables import load_table

EntityType = Literal["person", "organization", "place", "work"]
_WORDS = re.compile(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])")
_QUALIFIER = re.compile(r" (?:of|in|for|with|by) .*")


@dataclass(frozen=True, slots=True)
class Candidate:
    """An entry of an authority file. Life dates may also stand in the label, as they do in a library heading."""

    id: str
    label: str
    variants: tuple[str, ...] = ()
    type: EntityType | None = None
    birth: int | None = None
    death: int | None = None
    larger_place: str | None = None
    """The places that contain a place, apart by commas: "Emilia-Romagna, Italy"."""
    same_as: tuple[str, ...] = ()
    """The IRIs of the same entity in other authority files."""
    coordinates: tuple[float, float] | None = None
    """Latitude and longitude."""
    description: str | None = None
    other_type: str | None = None
    """A type that its source states and that is no `EntityType`, such as "ship"."""


@dataclass(frozen=True, slots=True)
class Occurrence:
    """The years in which a manuscript was made, and what the name did for it, as a MARC relator code."""

    earliest: int | None = None
    latest: int | None = None
    role: str | None = None
    held_from: int | None = None
    held_until: int | None = None
    """The years within which an owner had it, if the record says."""


@dataclass(frozen=True, slots=True)
class Name:
    """A name as records give it, with what else they say of its bearer."""

    text: str
    variants: tuple[str, ...] = ()
    type: EntityType | None = None
    occurrences: tuple[Occurrence, ...] = ()
    larger_place: str | None = None
    birth: int | None = None
    death: int | None = None


class Verdict(StrEnum):
    ACCEPT = "accept"
    REVIEW = "review"
    NONE = "none"


@dataclass(frozen=True, slots=True)
class Match:
    """A candidate for a name. The score runs from 0 to 1; it ranks, and is no probability."""

    candidate: Candidate
    score: float
    reasons: tuple[str, ...]
    verdict: Verdict


def types_named(written: str) -> set[EntityType]:
    """The types that another system's name for a class fits: "CorporateBody", "human settlement", "city in Italy".

    Only its last words count, so a "human settlement" is no person and a "family name" no organization.
    """
    words = " ".join(_WORDS.findall(written)).casefold()
    rules = load_table("matching/words.toml")
    if exact := {type for type, names in rules["types"].items() if words in names}:
        return exact
    head = f" {_QUALIFIER.sub('', words)}"
    if not set(head.split()).isdisjoint(rules["classes"]["unreal"]):
        return set()
    endings = rules["classes"]["endings"].items()
    return {type for type, names in endings if head.endswith(tuple(f" {name}" for name in names))}
