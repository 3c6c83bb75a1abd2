"""Where places and houses lie, for the map."""

import re
from collections.abc import Iterable
from itertools import pairwise, takewhile
from math import dist

from pecia.mappings.gazetteer import gazetteer
from pecia.mappings.notation.places import place_entity, place_key, place_words, read_place
from pecia.model import EntityKind, keys
from pecia.notation.places import Place
from pecia.store.search.facets import EntitySummary, FacetIndex

_ONE_TOWN = 0.1  # degrees between two points that are taken for the same place
_ONE_COUNTY, _ONE_COUNTRY = 1.2, 7
_BETWEEN_CLAUSES = re.compile(r"\)?, | \(")


def coordinates(place: EntitySummary) -> tuple[float, float] | None:
    try:
        latitude, longitude = float(place.all("latitude")[0]), float(place.all("longitude")[0])
    except (ValueError, IndexError):
        return None
    return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None


def town_of_house(heading: str, area: str = "") -> Place | None:
    """The town that opens a heading such as "Trier, Benedictine abbey". It must be in `area`, or in the Old World."""
    clauses, house_words = _BETWEEN_CLAUSES.split(heading), place_words("houses") | place_words("orders")
    where = list(takewhile(lambda clause: house_words.isdisjoint(keys.fold(clause).split()), clauses))
    if not 0 < len(where) < len(clauses):
        return None
    areas = tuple(named.place for named in read_place(area).places if named.place)
    first = next(iter(read_place(", ".join(where), around=areas).places), None)
    if not first or first.is_doubtful or first.name != where[0] or not (town := first.place) or town.is_area:
        return None
    # Witham in Somerset is not the Witham that the gazetteer has.
    beside = [named.place for clause in where[1:] for named in read_place(clause).places if named.place]
    if beside and not any(place in town.chain or _are_near(place, town) for place in beside):
        return None
    return None if set(areas or gazetteer().old_world()).isdisjoint(town.chain) else town


def town_of_address(address: str) -> Place | None:
    """A street may bear a town's name, so only a town counts that is followed by its region or country."""
    for one, other in pairwise(read_place(address).places):
        if one.place and not one.place.is_area and other.place and other.place.is_area and other.place in one.larger:
            return one.place
    return None


def _are_near(area: Place, town: Place) -> bool:
    """The gazetteer lacks the county of a small town, and the middle of many a county."""
    middle = next((place.point for place in area.chain if place.point), ())
    return bool(middle and town.point) and dist(middle, town.point) <= _ONE_COUNTY


class Atlas:
    """The places of a catalogue, and those of the gazetteer in which its houses stood and its holders are."""

    def __init__(self, facets: FacetIndex) -> None:
        self._facets = facets
        self._towns: dict[str, Place] = {}
        self._seats: dict[str, str] = {}
        self._addressed: dict[str, list[str]] = {}
        self._located: dict[tuple[str, ...], list[str]] = {}
        self._apart: dict[tuple[str, str], bool] = {}

    def entity(self, key: str) -> EntitySummary:
        if self.is_in_catalogue(key) or key not in self._towns:
            return self._facets.entity(key)
        town = place_entity(self._towns[key])
        return EntitySummary(key, town.kind.value, town.label, town.values)

    def is_in_catalogue(self, key: str) -> bool:
        return key in self._facets.entities

    def places(self, given: tuple[str, ...]) -> list[str]:
        """Those with coordinates, or the nearest around them. "France, Paris" is Paris alone."""
        if given not in self._located:
            found = (self._facets.located(key) or self.entity(key) for key in given)
            own = list(dict.fromkeys(place.key for place in found if coordinates(place)))
            wider = {key for place in own for key in self._around(place)}
            self._located[given] = [place for place in own if place not in wider] or own
        return self._located[given]

    def seats(self, agents: Iterable[str]) -> list[str]:
        """A person has none."""
        bodies = (key for key in agents if self._facets.entity(key).kind == EntityKind.ORGANIZATION.value)
        return self.places(tuple(map(self._seat, bodies)))

    def _seat(self, key: str) -> str:
        if key not in self._seats:
            house, area = self._facets.entity(key), self._facets.located(key)
            town = town_of_house(house.label, area.label if area and area.key != key else "")
            # The town is better than the house's own point, since we know what it lies in.
            if town and (point := coordinates(house)) and not (town.point and dist(point, town.point) <= _ONE_TOWN):
                town = None
            self._seats[key] = self._added(town) if town else key
        return self._seats[key]

    def towns_at(self, address: str) -> list[str]:
        if address not in self._addressed:
            town = town_of_address(address)
            self._addressed[address] = self.places((self._added(town),)) if town else []
        return self._addressed[address]

    def _added(self, town: Place) -> str:
        self._towns[self._key(town)] = town
        return self._key(town)

    def _key(self, place: Place) -> str:
        return self._facets.aliases.get(place_key(place), place_key(place))

    def _around(self, key: str) -> tuple[str, ...]:
        if not self.is_in_catalogue(key) and key in self._towns:
            return tuple(map(self._key, self._towns[key].chain[1:]))
        return self._facets.with_wider([key], "within")[1:]

    def _may_hold(self, area: str, spot: str, degrees: float) -> bool:
        """Of a house that has only coordinates, we cannot tell whether it is in a country nearby."""
        if (around := self._around(spot)) or self.entity(spot).kind != EntityKind.ORGANIZATION.value:
            return area in around
        named = read_place(self.entity(area).label).places[:1]
        return degrees < _ONE_COUNTRY and any(each.place and each.place.is_area for each in named)

    def are_apart(self, one: str, other: str) -> bool:
        """A book that was in England, and then in York, need not have moved."""
        if (one, other) not in self._apart:
            a, b = (coordinates(self.entity(key)) or (0, 0) for key in (one, other))
            is_inside = self._may_hold(one, other, dist(a, b)) or self._may_hold(other, one, dist(a, b))
            self._apart[one, other] = not is_inside and dist(a, b) > _ONE_TOWN
        return self._apart[one, other]
