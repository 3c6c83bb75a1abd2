"""Where the books of a search were made, and where they went. The drawing needs no library and no network."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from fastapi import APIRouter, Request, Response

from pecia.api.web.auth import CurrentView
from pecia.api.web.site.assets import root_of
from pecia.api.web.site.rendering import page
from pecia.api.web.site.search import active_filters, search_in
from pecia.api.web.site.search_index import finder
from pecia.store.search import Finder
from pecia.store.search.facets import EntitySummary

router = APIRouter(include_in_schema=False)
WIDTH, HEIGHT = 960, 560
_MOST_MOVES, _MOST_LISTED, _MOST_LABELS = 120, 40, 45
_PADDING, _LEAST_DEGREES, _LETTER, _LINE = 60, 8, 6.8, 15
_OUTLYING = 0.02  # the share of the books, at each edge, that must not shrink the map for all others


@dataclass(slots=True)
class Spot:
    label: str
    latitude: float
    longitude: float
    books: int  # that were made there, and at no smaller place on the map
    address: str
    in_all: int = 0  # with the places in it, as a search counts them
    x: float = 0
    y: float = 0
    radius: float = 0
    is_labelled: bool = False


@dataclass(slots=True)
class Move:
    start: Spot
    end: Spot
    books: int

    @property
    def path(self) -> str:
        """A curve that bends to one side, so that the way back does not lie on it."""
        a, b = self.start, self.end
        x, y = (a.x + b.x) / 2 + (b.y - a.y) / 6, (a.y + b.y) / 2 - (b.x - a.x) / 6
        return f"M{a.x:.0f} {a.y:.0f}Q{x:.0f} {y:.0f} {b.x:.0f} {b.y:.0f}"


@dataclass(slots=True)
class Chart:
    spots: list[Spot]
    moves: list[Move]
    placed: int  # books with an origin on the map
    meridians: list[tuple[float, str]] = field(default_factory=list)
    parallels: list[tuple[float, str]] = field(default_factory=list)

    def for_script(self) -> dict[str, object]:
        def at(spot: Spot) -> list[float]:
            return [spot.latitude, spot.longitude]

        return {
            "spots": [[at(s), s.label, s.in_all or s.books, s.address, s.radius] for s in self.spots],
            "moves": [[at(m.start), at(m.end), f"{m.start.label} → {m.end.label}", m.books] for m in self.moves],
        }


def spot_of(place: EntitySummary, books: int, address: str) -> Spot | None:
    try:
        latitude, longitude = float(place.all("latitude")[0]), float(place.all("longitude")[0])
    except ValueError:
        return None
    return (
        Spot(place.label, latitude, longitude, books, address)
        if abs(latitude) <= 90 and abs(longitude) <= 180
        else None
    )


@router.get("/map")
def map_page(request: Request, view: CurrentView) -> Response:
    asked, hint = search_in(request)
    with finder(request, view, asked) as found:
        chart = _chart(found, root_of(request))
        origins = found.facet("origin", _MOST_LISTED)
        context = {
            "search": found.search,
            "filters": active_filters(found),
            "total": len(found.books),
            "origins": origins,
        }
    return page(request, "map.html", chart=chart, hint=hint, width=WIDTH, height=HEIGHT, most=_MOST_LISTED, **context)


def _chart(found: Finder, root: str) -> Chart:
    facets, known = found.facets, dict[str, str | None]()

    def places(keys: list[str]) -> list[str]:
        """Those with coordinates. "France, Paris" is Paris alone."""
        for key in set(keys).difference(known):
            known[key] = place.key if (place := facets.located(key)) else None
        own = list(dict.fromkeys(filter(None, map(known.get, keys))))
        wider = {key for place in own for key in facets.with_wider([place], "within")[1:]} if own[1:] else set()
        return [place for place in own if place not in wider] or own

    made: Counter[str] = Counter()
    went: Counter[tuple[str, str]] = Counter()
    placed = 0
    for book in found.books:
        origins, holder, town = (places([t.key for t in found.entities(n, book)]) for n in ("origin", "holder", "kept"))
        stops = [place for place, _ in groupby([*places(facets.provenance[book]), *(town or holder)[:1]])]
        made.update(origins)
        placed += bool(origins)
        went.update(
            {pair for pair in (*((o, s) for o in origins for s in stops[:1]), *pairwise(stops)) if len({*pair}) > 1}
        )
    moves = sorted(went.items(), key=lambda move: (-move[1], move[0]))[:_MOST_MOVES]
    spots = {}
    for key in sorted({*made, *(key for pair, _ in moves for key in pair)}, key=lambda key: (-made[key], key)):
        address = (
            f"{root}/search?{found.search.narrowed('origin', key).query_string()}" if made[key] else f"{root}/{key}"
        )
        if spot := spot_of(facets.entity(key), made[key], address):
            spot.in_all = len(found.books.intersection(facets.books("origin").get(key, ()))) if made[key] else 0
            spots[key] = spot
    drawn = [Move(spots[a], spots[b], books) for (a, b), books in moves if a in spots and b in spots]
    chart = Chart(list(spots.values()), drawn, placed)
    if chart.spots:
        _lay_out(chart)
    return chart


def _extent(weighted: list[tuple[float, int]]) -> tuple[float, float]:
    values = sorted(value for value, books in weighted for _ in range(max(books, 1)))
    cut = int(len(values) * _OUTLYING)
    return values[cut], values[-1 - cut]


def _lay_out(chart: Chart) -> None:
    """On an equirectangular projection that is true at the middle of the map."""
    weights = {id(spot): spot.books for spot in chart.spots}
    for move in chart.moves:
        weights[id(move.end)] += move.books
    south, north = _extent([(spot.latitude, weights[id(spot)]) for spot in chart.spots])
    west, east = _extent([(spot.longitude, weights[id(spot)]) for spot in chart.spots])
    latitude, longitude = (south + north) / 2, (west + east) / 2
    narrowing = max(0.3, math.cos(math.radians(latitude)))
    scale = min(
        (WIDTH - 4 * _PADDING) / narrowing / max(east - west, _LEAST_DEGREES),
        (HEIGHT - 2 * _PADDING) / max(north - south, _LEAST_DEGREES),
    )
    most = max(1, chart.spots[0].books)
    for spot in chart.spots:
        spot.x = round(WIDTH / 2 + (spot.longitude - longitude) * narrowing * scale, 1)
        spot.y = round(HEIGHT / 2 - (spot.latitude - latitude) * scale, 1)
        spot.radius = round(3 + min(18, 3 * most**0.5) * math.sqrt(spot.books / most), 1)
    step = next((step for step in (2, 5, 10, 20) if step * scale > 70), 30)
    chart.meridians = list(_lines(step, 180, "EW", lambda at: WIDTH / 2 + (at - longitude) * narrowing * scale, WIDTH))
    chart.parallels = list(_lines(step, 90, "NS", lambda at: HEIGHT / 2 - (at - latitude) * scale, HEIGHT))
    _label(sorted(chart.spots, key=lambda spot: -weights[id(spot)]))


def _lines(step: int, limit: int, sides: str, place: Callable[[int], float], size: int) -> Iterator[tuple[float, str]]:
    for degrees in range(-(limit // step) * step, limit + 1, step):
        if 20 < place(degrees) < size - 20:
            yield round(place(degrees), 1), f"{abs(degrees)}°{sides[degrees < 0] if degrees else ''}"


def _label(spots: list[Spot]) -> None:
    """The busiest places first, as long as there is room."""
    taken: list[tuple[float, float, float]] = []
    for spot in spots:
        left, right = spot.x - spot.radius, spot.x + spot.radius + 4 + _LETTER * len(spot.label)
        is_free = all(right < start or left > end or abs(spot.y - y) > _LINE for start, end, y in taken)
        if is_free and len(taken) < _MOST_LABELS and left > 0 and spot.x < WIDTH and 0 < spot.y < HEIGHT:
            spot.is_labelled = True
            taken.append((left, right, spot.y))
