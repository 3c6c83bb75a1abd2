"""The gazetteer: places.toml and towns.tsv, and behind them the index of GeoNames, which is opened only if needed."""

from collections import defaultdict
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from pecia.mappings.gazetteer_index import Row, countries, row_of, rows_named
from pecia.mappings.tables import load_table
from pecia.model import keys
from pecia.notation.places import Candidate, Level, Place, name_key

_LEVELS = {"zones": Level.ZONE, "lands": Level.LAND, "countries": Level.COUNTRY, "regions": Level.REGION}
_CONTINENTS = {
    "EU": "Europe",
    "AS": "Asia",
    "AF": "Africa",
    "NA": "North America",
    "SA": "South America",
    "OC": "Oceania",
}
_ISO_DIVISIONS = ("US", "CH")  # where GeoNames uses the codes of ISO 3166-2
_STATES_APART = {"US", "CN", "IN"}  # where a division that shares its name with a town is not named after it
# What an area weighs against towns of its name, in people.
_WEIGHTS = {Level.COUNTRY: 50_000_000, Level.REGION: 300_000}


class Gazetteer:
    def __init__(self) -> None:
        table = load_table("places.toml")
        self._rows = {name: (level, row) for part, level in _LEVELS.items() for name, row in table[part].items()}
        self._areas: dict[str, Place] = {}
        self._usual: dict[str, tuple[str | Row, bool]] = {}  # an area's name or a town, and whether by an adjective
        self._by_code: dict[str, str] = {}
        self._boxes: defaultdict[str, list[tuple[str, list[float]]]] = defaultdict(list)
        self._own_towns: dict[str, tuple[tuple[str, ...], str, str, Row]] = {}
        words = load_table("notation/words/places.toml")
        self._directions = set(words["compass"])
        self._abbreviations = {name_key(a): code for code, some in words["abbreviations"].items() for a in some}
        for name, (_, row) in self._rows.items():
            self._enter_area(name, row)
        lines = files("pecia.mappings").joinpath("towns.tsv").read_text(encoding="utf-8").splitlines()
        for line in [line for line in lines if line and not line.startswith("#")][1:]:
            self._enter_town(*line.split("\t"))

    def _enter_area(self, name: str, row: dict[str, Any]) -> None:
        self._usual |= {name_key(word): (name, True) for word in row.get("adjectives", ())}
        self._usual |= {name_key(word): (name, False) for word in (name, *row.get("names", ()))}
        self._by_code |= dict.fromkeys([row.get("code", ""), *row.get("divisions", ())], name)
        if box := row.get("box"):
            self._boxes[box[0]].append((name, box[1:]))

    def _enter_town(self, name: str, others: str, within: str, note: str, *where: str) -> None:
        row = Row(where[4] if where[4:] else name, name, *where[:4])
        names = tuple(filter(None, others.split("; ")))
        self._own_towns[row.code] = names, within, note, row
        if note != "shared":
            self._usual |= {name_key(word): (row, False) for word in (name, *names)}

    def usual(self, key: str) -> Candidate | None:
        if key not in self._usual:
            return None
        meant, is_adjective = self._usual[key]
        return Candidate(self.area(meant) if isinstance(meant, str) else _place_of(meant), is_adjective=is_adjective)

    def all_named(self, key: str) -> tuple[Candidate, ...]:
        row = row_of(self._abbreviations[key]) if key in self._abbreviations else None
        return (Candidate(_place_of(row), _WEIGHTS[Level.REGION], is_adjective=True),) if row else _all_named(key)

    def old_world(self) -> tuple[Place, ...]:
        return tuple(map(self.area, ("Europe", "Asia", "Africa", "Middle East")))

    def numbered(self, geonames: str) -> Place | None:
        row = self._own_towns[geonames][3] if geonames in self._own_towns else row_of(geonames)
        return row and _place_of(row)

    def coded(self, code: str) -> Place | None:
        """The country with this code in ISO 3166-1."""
        return self._country(code) if code in countries() else None

    def area(self, name: str) -> Place:
        """One of places.toml, or a part of one, such as "Western Midlands"."""
        if name not in self._areas:
            direction, _, rest = name.partition(" ")
            is_part = direction in self._directions
            if name not in self._rows and is_part:
                return self.part(direction, self.area(rest))
            level, row = self._rows[name]
            within = tuple(map(self.area, row.get("within", ())))
            whole = next((p for larger in within for p in larger.chain if is_part and p.name == rest), None)
            number = countries()[row["code"]]["geonameid"] if "code" in row else None
            names = (*row.get("names", ()), *(_plainer_names(direction, rest) if is_part else ()))
            identifier = f"geonames-{number}" if number else _own_identifier(name)
            point = tuple(row.get("at", ()))
            wikidata, partly_in = row.get("wikidata", ""), tuple(row.get("partly_in", ()))
            self._areas[name] = Place(identifier, name, level, within, point, names, wikidata, whole, partly_in)
        return self._areas[name]

    def part(self, direction: str, whole: Place) -> Place:
        name = f"{direction} {whole.name}"
        for own in (name, *_plainer_names(direction, whole.name)):
            if (known := self.usual(name_key(own))) and known.place.is_area:
                return known.place
        # The northeast lies in the north and in the east.
        halves = [f"{direction[:5]}ern", direction[5:].title()] if direction.endswith(("heastern", "hwestern")) else []
        within = tuple(self.part(half, whole) for half in halves) or (whole,)
        level = Level.ZONE if whole.level is Level.ZONE else Level.REGION
        return Place(_own_identifier(name), name, level, within, (), _plainer_names(direction, whole.name), whole=whole)

    def place_of(self, row: Row) -> Place:
        if row.code == row.country:
            return self._country(row.code)
        if row.code.startswith(f"{row.country}-"):
            area = self._usual.get(name_key(row.name), (None,))[0]
            if isinstance(area, str) and self._country(row.country) in self.area(area).chain:
                return self.area(area)
            return Place(f"iso-{row.code.replace('-', '_')}", row.name, Level.REGION, self._around(row))
        names, within, note, row = self._own_towns.get(row.code, ((), "", "", row))
        larger = [*self._around(row), *([own.place] if (own := self.usual(name_key(within))) else [])]
        larger += [self.area(within)] if within and not own else []
        nearest = tuple(p for p in dict.fromkeys(larger) if not any(p in other.chain[1:] for other in larger))
        identifier = f"geonames-{row.code}" if row.code.isdecimal() else _own_identifier(row.name)
        level = Level.HOUSE if note == "house" else Level.TOWN
        return Place(identifier, row.name, level, nearest, (float(row.latitude), float(row.longitude)), names)

    def _country(self, code: str) -> Place:
        if code in self._by_code:
            return self.area(self._by_code[code])
        facts, row = countries()[code], row_of(code)
        within = (self.area(name),) if (name := _CONTINENTS.get(facts["continentcode"])) else ()
        point = (float(row.latitude), float(row.longitude)) if row else ()
        return Place(f"geonames-{facts['geonameid']}", facts["name"].strip(), Level.COUNTRY, within, point)

    def _around(self, row: Row) -> tuple[Place, ...]:
        division = f"{row.country}.{row.division}"
        found = [self.area(self._by_code[division]) if division in self._by_code else self._country(row.country)]
        if row.latitude:
            if row.country in _ISO_DIVISIONS and (state := row_of(f"{row.country}-{row.division}")):
                found.append(_place_of(state))
            for name, (south, west, north, east) in (*self._boxes[row.country], *self._boxes[division]):
                if south <= float(row.latitude) <= north and west <= float(row.longitude) <= east:
                    found.append(self.area(name))
        return tuple(found)


@cache
def gazetteer() -> Gazetteer:
    return Gazetteer()


@lru_cache(maxsize=8192)
def _place_of(row: Row) -> Place:
    return gazetteer().place_of(row)


@lru_cache(maxsize=8192)
def _all_named(key: str) -> tuple[Candidate, ...]:
    rows = rows_named(key)
    # A province that is named after its town is taken for the town.
    with_town = {row.country for row in rows if row.code.isdecimal()} - _STATES_APART
    found: dict[Place, Candidate] = {}
    for row in rows:
        place = _place_of(row)
        if place.level is not Level.REGION or row.country not in with_town:
            population = int(row.population) or _WEIGHTS.get(place.level, 0)
            # "Frankfurt" is as much the name of Frankfurt am Main as of any other.
            is_main = place.is_area or key in (name_key(row.name), name_key(row.name.replace("-", " ").split()[0]))
            found.setdefault(place, Candidate(place, population, is_main))
    return tuple(found.values())


def _plainer_names(direction: str, whole: str) -> tuple[str, ...]:
    """ "North Italy" for Northern Italy. South Africa, though, is not southern Africa."""
    name = f"{direction.removesuffix('ern')} {whole}"
    return (name,) if direction.endswith("ern") and name != "South Africa" else ()


def _own_identifier(name: str) -> str:
    return "pecia-" + keys.name_segment(name).replace("-", "_")
