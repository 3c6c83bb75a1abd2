"""What goes into the matcher, and what comes out."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

EntityType = Literal["person", "organization", "place", "work"]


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


@dataclass(frozen=True, slots=True)
class Occurrence:
    """The years in which a manuscript was made, and what the name did for it, as a MARC relator code."""

    earliest: int | None = None
    latest: int | None = None
    role: str | None = None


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
