"""The places where a book is known to have been, one after the other."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from pecia.catalogue.atlas import Atlas
from pecia.store.search.engine import Finder
from pecia.store.search.facets import Span
from pecia.store.search.history import MADE, Stage, is_within


class Leg(NamedTuple):
    start: str  # the key of a place, or of a house that has coordinates
    end: str
    years: Span | None  # in which the book is first recorded at the end
    is_doubtful: bool


class Journey(NamedTuple):
    origins: list[str]
    stops: set[str]  # the later places, also those that no leg leads to
    legs: set[Leg]


class _Stop(NamedTuple):
    place: str
    years: Span | None = None
    is_doubtful: bool = False


def journey_of(found: Finder, atlas: Atlas, book: int) -> Journey:
    """A stop is an origin, the place of a transfer, a house that had the book, or its holder."""
    origins, town, holder = (found.facets.stated[name].get(book, ()) for name in ("origin", "kept", "holder"))
    history = found.histories.of_book[book]
    told = [s for s in history if s.kind != MADE and not (found.search.is_certain and "doubtful" in s.marks)]
    copies = {stage.copy for stage in told} - {""}
    kept = atlas.places(town) or atlas.towns_at(found.address(book)) or atlas.seats(holder)
    kept = [] if copies else kept[:1]  # which copy is the holder's is not known
    stops = [(stage, stop) for stage in told for stop in _stops(stage, atlas, kept)]
    legs: set[Leg] = set()
    # The units of a composite book travelled apart until they were bound together.
    for making in (stage for stage in history if stage.kind == MADE):
        places = atlas.places(tuple(key for key in making.places.keys if key in origins))
        made = [_Stop(places[0], None, "doubtfulOrigin" in making.marks)] if len(places) == 1 else []
        for copy in copies or {""}:
            own = [stop for stage, stop in stops if is_within(making.part, stage.part) and stage.copy in (copy, "")]
            legs.update(
                Leg(one.place, other.place, other.years, one.is_doubtful or other.is_doubtful)
                for one, other in pairwise([*made, *own, *map(_Stop, kept)])
                if atlas.are_apart(one.place, other.place)
            )
    return Journey(atlas.places(origins), {*kept, *(stop.place for _, stop in stops)}, legs)


def _stops(stage: Stage, atlas: Atlas, kept: list[str]) -> Iterator[_Stop]:
    reached = kept if "toHolder" in stage.marks else atlas.seats(stage.owner.keys)
    # The date of a transfer does not tell when the book came to whoever parts with it.
    ends: list[tuple[list[str], Span | None]] = [(atlas.seats(stage.source.keys), None)]
    ends += [(atlas.places(stage.places.keys), stage.years), (reached, stage.years)]
    return (_Stop(places[0], years, "doubtful" in stage.marks) for places, years in ends if len(places) == 1)
