"""Places, and what is read in a wording."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, Protocol

from pecia.folding import CategoryFilter, without_accents

_MODIFIERS = CategoryFilter("Lm")
_SAINT = re.compile(r"\b(?:saint|sankt|sint|ste|sainte)\b")
_LETTERS = str.maketrans({"ı": "i", "ł": "l", "ø": "o", "đ": "d", "æ": "ae"})
_NO_LETTER = re.compile(r"[\W_]+")


def name_key(name: str) -> str:
    """What the spellings of a name share: "St. Gallen" is "Sankt Gallen", and "Emilia Romagna" is "Emilia-Romagna"."""
    plain = (
        name.lower() if name.isascii() else without_accents(name).casefold().translate(_MODIFIERS).translate(_LETTERS)
    )
    return plain if plain.isalpha() and len(plain) > 6 else _NO_LETTER.sub("", _SAINT.sub("st", plain))


class Level(StrEnum):
    ZONE = "zone"  # a continent, or a group of countries
    LAND = "land"  # a former state, or a region that a border divides
    COUNTRY = "country"
    REGION = "region"
    TOWN = "town"
    HOUSE = "house"


@dataclass(frozen=True)
class Place:
    identifier: str  # such as "geonames-3176959"
    name: str = field(compare=False)
    level: Level = field(compare=False)
    within: tuple["Place", ...] = field(default=(), compare=False, repr=False)
    point: tuple[float, ...] = field(default=(), compare=False)
    other_names: tuple[str, ...] = field(default=(), compare=False, repr=False)
    wikidata: str = field(default="", compare=False)
    whole: "Place | None" = field(default=None, compare=False, repr=False)  # Italy, for Northern Italy
    partly_in: tuple[str, ...] = field(default=(), compare=False, repr=False)  # by name

    @cached_property
    def chain(self) -> tuple["Place", ...]:
        """This place and all that it lies in, the nearest first."""
        found = [self]
        for place in found:
            found += (larger for larger in place.within if larger not in found)
        return tuple(found)

    @cached_property
    def country(self) -> "Place | None":
        return next((p for level in (Level.COUNTRY, Level.LAND) for p in self.chain if p.level is level), None)

    @property
    def is_in_new_world(self) -> bool:
        return any(place.name in ("America", "Oceania") for place in self.chain)

    @property
    def is_area(self) -> bool:
        return self.level not in (Level.TOWN, Level.HOUSE)


class Candidate(NamedTuple):
    """A place that bears a name."""

    place: Place
    population: int = 0
    is_main_name: bool = True
    is_adjective: bool = False


class Gazetteer(Protocol):
    def usual(self, key: str) -> Candidate | None:
        """What a name means unless something speaks against it. Quick."""

    def all_named(self, key: str) -> tuple[Candidate, ...]: ...

    def old_world(self) -> tuple[Place, ...]: ...

    def part(self, direction: str, whole: Place) -> Place: ...


class NamedPlace(NamedTuple):
    name: str  # as the wording has it
    start: int
    end: int
    place: Place | None  # None if the gazetteer lacks it, or nothing tells it from its namesakes
    within: Place | None = None  # of such a one: where the wording puts it
    is_doubtful: bool = False
    is_own_name: bool = False  # as against an adjective, an abbreviation or a point of the compass

    @property
    def larger(self) -> tuple[Place, ...]:
        return self.place.chain[1:] if self.place else self.within.chain if self.within else ()


def smallest(found: Sequence[NamedPlace]) -> list[NamedPlace]:
    """Without those that hold another, and each place once."""
    larger = {place for named in found for place in named.larger}
    return list({named.place or named.name: named for named in found if named.place not in larger}.values())


class PlaceReading(NamedTuple):
    places: tuple[NamedPlace, ...]
    says_unknown: bool = False  # or has no name in it, as "North" has none

    def explain(self) -> dict[str, object]:
        return {"places": [_explained(named) for named in self.places] or None}


def _explained(named: NamedPlace) -> dict[str, object]:
    place = named.place
    latitude, longitude = (place and place.point) or (None, None)
    return {
        "name": place.name if place else named.name,
        "identifier": place and place.identifier,
        "within": [each.name for each in named.larger],
        "latitude": latitude,
        "longitude": longitude,
        "doubtful": named.is_doubtful,
    }
