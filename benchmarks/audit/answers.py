"""Each named query, worked out in Python from what its description promises."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import permutations, product
from typing import Any, NamedTuple

from benchmarks.audit.sources import LEAF, WHOLE, Part, opening

Rows = Iterable[tuple[Any, ...]]


@dataclass
class Library:
    """The parts of each book by shelfmark. Labels, and which titles identify no work, are pecia's, unchecked."""

    books: dict[str, list[Part]]
    labels: dict[str, str]
    generic: set[str]
    unidentified: set[str]
    linked: set[str]
    continents: set[str]  # and any other region that is no country

    def units(self, innermost: bool = False) -> Iterator[Part]:
        for parts in self.books.values():
            holders = {part.path[:-1] for part in parts if part.path != WHOLE and len(part.path) > 1}
            yield from (part for part in parts if part.path != WHOLE and not (innermost and part.path in holders))

    def whole(self, part: Part) -> Part:
        return next(each for each in self.books[part.shelfmark] if each.path == WHOLE)

    def told(self, unit: Part, fact: str) -> set[Any]:
        """What is said of a unit, or else only of its whole book."""
        others = (part for part in self.books[unit.shelfmark] if part.path != WHOLE)
        return unit.values[fact] or self.whole(unit).values[fact] - {v for part in others for v in part.values[fact]}

    def each(self, fact: str) -> set[tuple[Any, str]]:
        """Every value of a fact, with the shelfmark of each book that has it anywhere."""
        return {(value, mark) for mark, parts in self.books.items() for part in parts for value in part.values[fact]}

    def named(self, fact: str) -> set[tuple[str, str]]:
        return {(self.labels.get(entity, entity), mark) for entity, mark in self.each(fact)}


class Question(NamedTuple):
    query: str
    params: dict[str, object]
    facts: str  # what the answer rests on, with commas between
    columns: str  # those that are compared
    answer: Callable[[Library], Rows] | None = None  # None if the rows are themselves compared as a fact


def _years(unit: Part) -> tuple[Any, Any]:
    return next(iter(unit.values["years"]), (None, None))


def _period(unit: Part, length: int = 100) -> int | None:
    """The number of the century, or of another period, in which the middle of a dating falls."""
    if None in _years(unit):
        return None
    middle = sum(_years(unit)) / 2 / length
    return math.ceil(middle) if middle > 0 or length != 100 else math.floor(middle) or 1  # there is no century 0


def _regions(unit: Part) -> Iterable[str | None]:
    return unit.values["countries"] or [None]


def _rounded(number: float) -> int:
    return math.floor(number + 0.5)


def _made(library: Library, country: str, first: int, last: int) -> Iterator[Part]:
    for unit in library.units():
        known = [year for year in _years(unit) if year is not None]
        if country in library.told(unit, "places") and known and known[-1] >= first and known[0] <= last:
            yield unit


def count_by_origin(country: str, first: int, last: int) -> Question:
    def answer(library: Library) -> Rows:
        units = list(_made(library, country, first, last))
        inside = [u for u in units if None not in _years(u) and first <= _years(u)[0] and _years(u)[1] <= last]
        return [(len({unit.shelfmark for unit in units}), len({unit.shelfmark for unit in inside}))]

    params: dict[str, object] = {"place": country, "from": first, "to": last}
    return Question("count-by-origin", params, "places,years", "manuscripts whollyWithin", answer)


def manuscripts_by_origin(library: Library) -> Rows:
    for unit in _made(library, "Italy", 1301, 1500):
        if "la" in library.told(unit, "languages") and "parchment" in library.told(unit, "materials"):
            yield (unit.shelfmark,)


def authors_together(library: Library) -> Rows:
    return [(mark,) for mark, count in Counter(mark for _, mark in library.each("authors")).items() if count > 1]


def most_copied_works(library: Library) -> Rows:
    copies = {
        (_period(unit), region, work, unit.shelfmark)
        for unit in library.units()
        for region, work in product(_regions(unit), unit.values["works"] - library.generic)
        if _period(unit) is not None
    }
    return [(*row, count) for row, count in Counter(copy[:3] for copy in copies).items()]


def witnesses(library: Library, only: str = "") -> Rows:
    units = (unit for unit in library.units() if not only or library.told(unit, only))
    return [(library.labels.get(work, work), u.shelfmark, *_years(u)) for u in units for work in u.values["works"]]


def single_witnesses(library: Library) -> Rows:
    counts = Counter(work for work, _ in library.each("works"))
    keyed = {(work, mark) for work, mark in library.each("works") if work in library.labels and "/name/" not in work}
    with_keys = {mark for _, mark in keyed}
    known = (pair for pair in library.each("works") if pair in keyed or pair[1] not in with_keys)
    unranked = library.generic | library.unidentified
    return [(work, mark) for work, mark in known if counts[work] == 1 and work not in unranked]


def owners_of_author(library: Library) -> Rows:
    with_author = {mark for _, mark in library.each("authors")}
    return [(owner, mark) for owner, mark in library.named("owners") if mark in with_author]


def suppliers(library: Library) -> Rows:
    return [(*pair.split(), count) for pair, count in Counter(pair for pair, _ in library.each("supplied")).items()]


def collection_profile(library: Library) -> Rows:
    found = {("century", _period(unit), unit.shelfmark) for unit in library.units() if _period(unit) is not None}
    found |= {("material", *pair) for pair in library.each("materials")}
    found |= {("language", "Latin", mark) for _, mark in library.each("languages")}
    return [(*row, count) for row, count in Counter(each[:2] for each in found).items()]


def sizes_by_century(library: Library) -> Rows:
    groups = defaultdict(list)
    for unit in library.units(innermost=True):
        if _period(unit) is not None and not library.told(unit, "fragment") and not library.told(unit, "not codex"):
            groups[_period(unit)].append(unit)
    for century, units in groups.items():
        row: list[Any] = [century, len(units)]
        sizes = [size for unit in units for size in unit.values["size"]]
        leaves = [count for unit in units for count in unit.values["leaves"]]
        for figures in (leaves, [height for height, _ in sizes], [width for _, width in sizes]):
            row += [_rounded(statistics.mean(figures)), statistics.median(figures)] if figures else [None, None]
        yield tuple(row)


def composites(library: Library) -> Rows:
    for mark, parts in library.books.items():
        units = [part for part in parts if part.path != WHOLE]
        starts, ends = ([year for unit in units if (year := _years(unit)[end]) is not None] for end in (0, 1))
        gap = max(starts) - min(ends) if starts and ends else 0
        countries = {country for unit in units if len(unit.values["countries"]) == 1 for country in _regions(unit)}
        countries -= library.continents
        if len(units) > 1 and (gap > 100 or len(countries) > 1):
            yield mark, len(units), max(gap, 0)


def texts_together(library: Library) -> Rows:
    together: Counter[tuple[str, str]] = Counter()
    bound: Counter[tuple[str, str]] = Counter()
    for parts in library.books.values():
        works = [part.values["works"] - library.generic for part in parts]
        together.update({pair for each in works for pair in permutations(each, 2)})
        bound.update(permutations(set().union(*works), 2))
    return [(*pair, count, bound[pair] - count) for pair, count in together.items() if count > 1]


def paper_and_parchment(library: Library) -> Rows:
    groups = defaultdict(list)
    for unit in library.units(innermost=True):
        if (half := _period(unit, 50)) is not None and unit.values["materials"]:
            for region in _regions(unit):
                groups[region, half * 50 - 49].append(unit.values["materials"])
    return [
        (*key, len(units), sum("paper" in each for each in units), sum("parchment" in each for each in units))
        for key, units in groups.items()
    ]


def quire_sizes(library: Library) -> Rows:
    groups = defaultdict(list)
    for parts in library.books.values():
        for part in [p for p in parts if p.path != WHOLE and p.values["quires"]] or [library.whole(parts[0])]:
            for region, (size, count) in product(_regions(part), part.values["quires"]):
                groups[_period(part), region, size].append(count)
    return [(*key, sum(counts), len(counts)) for key, counts in groups.items() if key[0] is not None]


def palimpsests_and_fragments(library: Library) -> Rows:
    return [(kind, mark) for kind in ("palimpsest", "fragment") for _, mark in library.each(kind)]


def unlinked(library: Library) -> Rows:
    return Counter(person for person, _ in library.each("people") if person not in library.linked).items()


def disagreements(library: Library) -> Rows:
    """Only two records of one book can disagree, and they would have one shelfmark."""
    return [(mark,) for mark, parts in library.books.items() if sum(part.path == WHOLE for part in parts) > 1]


def compared(question: Question, row: dict[str, Any]) -> tuple[Any, ...] | None:
    """What is compared of one of pecia's rows, if anything."""
    if "facet" in row and row["facet"] != "century" and row["value"] not in ("Latin", "paper", "parchment"):
        return None
    return tuple(opening(row[name]) if name == "incipit" else row[name] for name in question.columns.split())


_SIZES = "century units meanLeaves medianLeaves meanHeightMm medianHeightMm meanWidthMm medianWidthMm"
_ITALIAN: dict[str, object] = {"place": "Italy", "from": 1301, "to": 1500, "language": "Latin", "material": "parchment"}

QUESTIONS = (
    *(count_by_origin(country, 1401, 1500) for country in ("Italy", "England", "France")),
    count_by_origin("Germany", 801, 1600),
    Question("manuscripts-by-origin", _ITALIAN, "places,years,languages,materials", "shelfmark", manuscripts_by_origin),
    Question("copies-by-author", {}, "authors", "authorName shelfmark", lambda library: library.named("authors")),
    Question("authors-together", {}, "authors", "shelfmark", authors_together),
    Question("most-copied-works", {}, "works,years,countries", "century region work manuscripts", most_copied_works),
    Question("witnesses", {}, "works,years", "title shelfmark earliest latest", witnesses),
    Question("single-witnesses", {}, "works", "work shelfmark", single_witnesses),
    Question("illuminated-witnesses", {}, "works,years,illuminated", "title shelfmark earliest latest",
             lambda library: witnesses(library, "illuminated")),
    Question("collection-profile", {}, "years,materials,languages", "facet value manuscripts", collection_profile),
    Question("sizes-by-century", {}, "years,leaves,size,fragment,not codex", _SIZES, sizes_by_century),
    Question("translations", {}, "translators", "translatorName shelfmark",
             lambda library: library.named("translators")),
    Question("composites", {}, "years,countries", "shelfmark units yearsApart", composites),
    Question("texts-together", {}, "works", "work companion inOneUnit onlyBoundTogether", texts_together),
    Question("incipits", {}, "incipits", "incipit shelfmark", lambda library: library.each("incipits")),
    Question("on-leaf", {"leaf": f"{LEAF}r"}, "on leaf", "shelfmark"),
    Question("scribes", {}, "scribes", "scribeName shelfmark", lambda library: library.named("scribes")),
    Question("paper-and-parchment", {}, "materials,years,countries", "region halfCentury units paper parchment",
             paper_and_parchment),
    Question("quire-sizes", {}, "quires,years,countries", "century region leaves quires units", quire_sizes),
    Question("palimpsests-and-fragments", {}, "palimpsest,fragment", "kind shelfmark", palimpsests_and_fragments),
    Question("letters", {}, "letters", "shelfmark"),
    Question("copies-of-edition", {}, "", "shelfmark", lambda _: []),  # neither catalogue describes a printed book
    Question("unlinked", {"kind": "person"}, "people", "entity records", unlinked),
    Question("disagreements", {}, "", "shelfmark", disagreements),
    Question("owned-by", {}, "owners", "ownerName shelfmark", lambda library: library.named("owners")),
    Question("owners-of-author", {}, "owners,authors", "ownerName shelfmark", owners_of_author),
    Question("donors", {}, "donors", "donorName shelfmark", lambda library: library.named("donors")),
    Question("ownership-chain", {}, "events", "shelfmark"),
    Question("acquisitions", {}, "acquired", "shelfmark"),
    Question("transfers", {}, "transfers", "shelfmark"),
    Question("library-of", {}, "owners", "ownerName shelfmark", lambda library: library.named("owners")),
    Question("sale", {}, "lots", "shelfmark"),
    Question("suppliers", {}, "supplied", "sourceIri recipientIri books", suppliers),
    Question("arms", {}, "arms", "shelfmark"),
    Question("shared-watermarks", {}, "marks", "shelfmark"),
    Question("dates-from-watermarks", {}, "paper years", "shelfmark"),
)  # fmt: skip
