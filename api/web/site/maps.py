"""Where the books of a search were made, and where they went. The drawing needs no library and no network."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from statistics import fmean
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Request, Response

from pecia.api.web.auth import CurrentView
from pecia.api.web.site.assets import root_of
from pecia.api.web.site.rendering import page
from pecia.api.web.site.search import active_filters, search_in
from pecia.api.web.site.search_index import finder
from pecia.api.web.snapshots import View
from pecia.catalogue.atlas import Atlas, coordinates
from pecia.catalogue.journeys import Journey, Leg, journey_of
from pecia.plural import counted
from pecia.store.search import Finder, dates
from pecia.store.search.facets import EntitySummary
from pecia.store.search.request import year_of

router = APIRouter(include_in_schema=False)
WIDTH, HEIGHT = 960, 560
_MOST_MOVES, _MOST_LISTED, _MOST_LABELS = 120, 40, 45
_PADDING, _LEAST_DEGREES, _LETTER, _LINE = 60, 8, 6.8, 15
_OUTLYING = 0.02  # the share of the books, at each edge, that must not shrink the map for all others
_AREAS = {  # a name, and the degrees at the south, north, west and east
    "europe": ("Europe", (38, 56, -8, 28)),
    "britain": ("Britain and Ireland", (50.5, 57.5, -10, 3)),
    "near-east": ("Mediterranean and Near East", (22, 45, -5, 65)),
    "world": ("World", (-35, 60, -120, 135)),
}

Period = tuple[int | None, int | None]


@dataclass(slots=True)
class Spot:
    label: str
    latitude: float
    longitude: float
    books: int  # that were made there, and at no smaller place on the map
    address: str
    in_all: int = 0  # with the places in it, as a search counts them
    later: int = 0  # books that were there after their making
    x: float = 0
    y: float = 0
    radius: float = 0
    is_labelled: bool = False

    @property
    def name(self) -> str:
        """Of "Ely, Cambridgeshire, Benedictine priory", only the first word fits on a map."""
        return self.label.partition(",")[0]

    @property
    def title(self) -> str:
        counts = ((self.in_all, "made here"), (self.later, "owned, sold or kept here"))
        return f"{self.label}: " + "; ".join(f"{counted(books, 'book')} {what}" for books, what in counts if books)


@dataclass(slots=True)
class Move:
    start: Spot
    end: Spot
    books: int
    doubted: int  # of those

    @property
    def title(self) -> str:
        doubt = f", {self.doubted:,} in doubt" if self.doubted else ""
        return f"{self.start.label} → {self.end.label}: {counted(self.books, 'book')}{doubt}"

    @property
    def path(self) -> str:
        """A curve that bends to one side, so that the way back does not lie on it."""
        a, b = self.start, self.end
        x, y = (a.x + b.x) / 2 + (b.y - a.y) / 6, (a.y + b.y) / 2 - (b.x - a.x) / 6
        back = min(0.5, (b.radius + 1) / (math.hypot(b.x - x, b.y - y) or 1))  # so that the arrow ends at the rim
        return f"M{a.x:.0f} {a.y:.0f}Q{x:.0f} {y:.0f} {b.x + (x - b.x) * back:.1f} {b.y + (y - b.y) * back:.1f}"


@dataclass(slots=True)
class Chart:
    spots: list[Spot]
    moves: list[Move]
    placed: int  # books with an origin on the map
    moved: int  # books with a movement
    undated: int  # books that a period leaves out, and that have a movement with no date
    all_moves: int  # of which only the commonest are drawn
    projection: str = ""  # from degrees to the drawing, as an SVG transform
    meridians: list[tuple[float, str]] = field(default_factory=list)
    parallels: list[tuple[float, str]] = field(default_factory=list)

    @property
    def middle(self) -> float:
        """Where the books are, from 0 at the left of the drawing to 1 at its right."""
        weights = [spot.books + spot.later for spot in self.spots]
        return round(fmean([spot.x for spot in self.spots], weights) / WIDTH, 2)

    def for_script(self) -> dict[str, object]:
        def at(spot: Spot) -> list[float]:
            return [spot.latitude, spot.longitude]

        return {
            "spots": [[at(s), s.title, s.books, s.address, s.radius] for s in self.spots],
            "moves": [[at(m.start), at(m.end), m.title, m.books] for m in self.moves],
        }


def spot_of(place: EntitySummary, books: int, address: str) -> Spot | None:
    at = coordinates(place)
    return Spot(place.label, *at, books, address) if at else None


@router.get("/map")
def map_page(request: Request, view: CurrentView, area: str = "") -> Response:
    asked, hint = search_in(request)
    if area and area not in _AREAS:
        raise HTTPException(400, f'The map has no area "{area}". Choose one of {", ".join(_AREAS)}.')
    first, last = (year_of(name, request.query_params.get(name, "").strip() or None) for name in ("since", "until"))
    if first is not None and last is not None and first > last:
        first, last = last, first
    with finder(request, view, asked) as found:
        atlas = view.cache.get("atlas", lambda: Atlas(found.facets))
        chart = _chart(found, atlas, _journeys(view, found, atlas), (first, last), root_of(request))
        context = {
            "search": found.search,
            "filters": active_filters(found),
            "total": len(found.books),
            "origins": found.facet("origin", _MOST_LISTED),
            "period": (first, last),
            "chosen": {name: request.query_params.get(name, "") for name in ("since", "until", "area")},
            "areas": {name: label for name, (label, _) in _AREAS.items()},
        }
    if chart.spots:
        _lay_out(chart, area)
    return page(request, "map.html", chart=chart, hint=hint, width=WIDTH, height=HEIGHT, most=_MOST_LISTED, **context)


def _journeys(view: View, found: Finder, atlas: Atlas) -> dict[int, Journey]:
    """Those of the books that are found. Each is worked out once for a state of the store."""
    known: dict[str, Journey] = view.cache.get(f"journeys {found.search.is_certain}", dict)
    paths = found.facets.paths
    for book in found.books:
        if paths[book] not in known:
            known[paths[book]] = journey_of(found, atlas, book)
    return {book: known[paths[book]] for book in found.books}


def _chart(found: Finder, atlas: Atlas, journeys: dict[int, Journey], period: Period, root: str) -> Chart:
    is_narrowed = period != (None, None)

    def counts(leg: Leg) -> bool:
        return not is_narrowed or (leg.years is not None and dates.overlaps((leg.years,), *period))

    made, later = Counter[str](), Counter[str]()
    went, surely = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    shown, placed, moved, undated = set(), 0, 0, 0
    for book, journey in journeys.items():
        legs = list(filter(counts, journey.legs))
        if is_narrowed and not legs:
            undated += any(leg.years is None for leg in journey.legs)
            continue
        ends = {key for leg in legs for key in (leg.start, leg.end)}
        made.update(ends.intersection(journey.origins) if is_narrowed else journey.origins)
        later.update(ends & journey.stops if is_narrowed else journey.stops)
        went.update({(leg.start, leg.end) for leg in legs})
        surely.update({(leg.start, leg.end) for leg in legs if not leg.is_doubtful})
        shown.add(book)
        placed, moved = placed + bool(journey.origins), moved + bool(legs)
    spots = {}
    for key in sorted({*made, *later}, key=lambda key: (-made[key], key)):
        address = f"{root}/search?{found.search.narrowed('origin', key).query_string()}"
        if spot := spot_of(atlas.entity(key), made[key], address):
            spot.in_all, spot.later = made[key], later[key]
            if made[key] and not is_narrowed:
                spot.in_all = len(shown.intersection(found.facets.books("origin").get(key, ())))
            else:
                spot.address = f"{root}/{quote(key)}" if atlas.is_in_catalogue(key) else ""
            spots[key] = spot
    moves = [
        Move(spots[a], spots[b], books, books - surely[a, b])
        for (a, b), books in sorted(went.items(), key=lambda move: (-move[1], move[0]))
        if a in spots and b in spots
    ]
    return Chart(list(spots.values()), moves[:_MOST_MOVES], placed, moved, undated, len(moves))


def _extent(weighted: list[tuple[float, int]]) -> tuple[float, float]:
    values = sorted(value for value, books in weighted for _ in range(max(books, 1)))
    cut = int(len(values) * _OUTLYING)
    return values[cut], values[-1 - cut]


def _lay_out(chart: Chart, area: str) -> None:
    """On an equirectangular projection that is true at the middle of the map."""
    south, north = _extent([(spot.latitude, spot.books + spot.later) for spot in chart.spots])
    west, east = _extent([(spot.longitude, spot.books + spot.later) for spot in chart.spots])
    if area:
        south, north, west, east = _AREAS[area][1]
    latitude, longitude = (south + north) / 2, (west + east) / 2
    narrowing = max(0.3, math.cos(math.radians(latitude)))
    scale = min(
        (WIDTH - 2 * _PADDING) / narrowing / max(east - west, _LEAST_DEGREES),
        (HEIGHT - 2 * _PADDING) / max(north - south, _LEAST_DEGREES),
    )
    left, top = WIDTH / 2 - longitude * narrowing * scale, HEIGHT / 2 + latitude * scale
    chart.projection = f"translate({left:.1f} {top:.1f}) scale({narrowing * scale:.4f} {scale:.4f})"
    most = max(1, chart.spots[0].books)
    for spot in chart.spots:
        spot.x = round(left + spot.longitude * narrowing * scale, 1)
        spot.y = round(top - spot.latitude * scale, 1)
        spot.radius = round(3 + min(18, 3 * most**0.5) * math.sqrt(spot.books / most), 1)
    step = next((step for step in (2, 5, 10, 20) if step * scale > 70), 30)
    chart.meridians = list(_lines(step, 180, "EW", lambda at: left + at * narrowing * scale, WIDTH))
    chart.parallels = list(_lines(step, 90, "NS", lambda at: top - at * scale, HEIGHT))
    _label(sorted(chart.spots, key=lambda spot: -spot.books - spot.later))


def _lines(step: int, limit: int, sides: str, place: Callable[[int], float], size: int) -> Iterator[tuple[float, str]]:
    for degrees in range(-(limit // step) * step, limit + 1, step):
        if 20 < place(degrees) < size - 20:
            yield round(place(degrees), 1), f"{abs(degrees)}°{sides[degrees < 0] if degrees else ''}"


def _label(spots: list[Spot]) -> None:
    """The busiest places first, as long as there is room."""
    taken: list[tuple[float, float, float]] = []
    for spot in spots:
        left, right = spot.x - spot.radius, spot.x + spot.radius + 4 + _LETTER * len(spot.name)
        is_free = all(right < start or left > end or abs(spot.y - y) > _LINE for start, end, y in taken)
        if is_free and len(taken) < _MOST_LABELS and left > 0 and right < WIDTH and 0 < spot.y < HEIGHT:
            spot.is_labelled = True
            taken.append((left, right, spot.y))
