"""How far the numbers of a book's leaves may run, and how far a count of them can be trusted."""

import re

from pecia.ingest.interpret.facts import Facts, Pairs, wording_without
from pecia.mappings.notation.extent import read_extent
from pecia.model import Kind, Node

# The end of a range, "1–127, 129–326", or else any number that is no year and no measurement.
_NUMBER = re.compile(r"(?<![\d.,/])(?:(?<=[-–])\d{1,4}|\d{1,3})(?![\d/]|[.,]\d|th\b)")
_SIZE = re.compile(r"(?<![\d.,–-])\d[\d.,–-]* ?(?:mm|cm)? ?[x×] ?(?:ca?\. ?)?[\d.,–-]+|\b\d{1,4} ?[mc]m\b")
_COUNT = re.compile(r"(?<!\d)(\d{1,4}) ?(?:ff|fol|lea[fv]|bl)", re.IGNORECASE)
_PAGINATED = re.compile(r"pagin|blaðsíðumerk|пагин", re.IGNORECASE)
_YEARS = range(1450, 2100)


def rough_count(facts: Facts) -> Pairs:
    is_rough = any(read_extent(words).approximate for words in _extents(facts))
    return [("roughLeafCount", "true")] if is_rough else []


def last_number(book: Node, facts: Facts) -> Pairs:
    """The parts of a composite are numbered through, so only the book as a whole has a last number."""
    if not (count := _leaves(book)):
        return []
    parts = (facts, *facts.of_units)
    extents = [words for part in parts for words in _extents(part)]
    foliations = [node.wording for part in parts for node in part.anywhere(Kind.FOLIATION)]
    named = [int(number) for words in extents + foliations for number in _NUMBER.findall(_SIZE.sub(" ", words))]
    # Some extents count the leaves of each text apart.
    named += [sum(map(int, _COUNT.findall(words))) for words in extents]
    is_paged = any(read_extent(words).pages for words in extents) or any(map(_PAGINATED.search, foliations))
    last = max([count * 2 if is_paged else count, *(number for number in named if number not in _YEARS)])
    return [("lastNumber", last), ("numbering", "page" if is_paged else None)]


def _extents(facts: Facts) -> list[str]:
    return [wording_without(extent, Kind.DIMENSIONS) for extent in facts.anywhere(Kind.EXTENT)]


def _leaves(unit: Node) -> int:
    """With flyleaves; 0 if that is not known."""
    own = unit.number("leafCount") or 0
    parts = [_leaves(part) for part in unit.children(Kind.UNIT)]
    has_own_leaves = next(unit.children(Kind.TEXT), None) is not None
    if not own and (has_own_leaves or not parts or not all(parts)):
        return 0
    # The extent of a book with texts of its own may or may not include its parts.
    block = own + sum(parts) if has_own_leaves else max(own, sum(parts))
    return block + (unit.number("frontFlyleaves") or 0) + (unit.number("backFlyleaves") or 0)
