"""One `origin`, with one date and each place once, from all the fields that say when and where a book was made."""

from pecia.export.tei.conversion.fields import (
    Content,
    FieldWriter,
    joined,
    made,
    once_each,
    paragraph,
    without,
    words_in,
)
from pecia.mappings.notation.places import read_place
from pecia.model import Kind, Node, keys
from pecia.notation.dates import iso_year

_BOUNDS = ("when", "notBefore", "notAfter", "from", "to", "calendar")
_GEONAMES, _ADDRESS = "place/geonames-", "https://sws.geonames.org/{}/"
Years = tuple[int | None, int | None]


def is_of_origin(node: Node) -> bool:
    is_part = node.kind in (Kind.DATE, Kind.MENTION) and node.aspect == "origin"
    return is_part or node.kind in (Kind.ORIGIN, Kind.PUBLICATION)


def origin(statements: list[Node], unit: Node, fields: FieldWriter) -> list[Node]:
    parts: list[Node] = []
    prose: list[Node] = []
    for node in statements:
        is_imprint = node.kind in (Kind.ORIGIN, Kind.PUBLICATION)
        if node.get("parallelForm") or (is_imprint and (node.wording or node.aspect)):
            prose.append(node)
        elif is_imprint:
            parts += filter(is_of_origin, node.children())
            prose.append(node.with_content(part for part in node.children() if not is_of_origin(part)))
        else:
            parts.append(node)
    dates = _dates([part for part in parts if part.kind is Kind.DATE], prose, unit, fields)
    named = [part for part in parts if part.kind is Kind.MENTION and part.wording]
    named.sort(key=lambda name: not any(name.children(Kind.MENTION)))  # of two forms, the one with a marked town
    places = once_each(_place(part, unit, fields) for part in named)
    written = (made(Kind.NOTE, *fields.statement(node).content) for node in prose)
    said = set(keys.fold(words_in(part for node in (*dates, *places) for part in (node, " "))).split())
    paragraphs = [paragraph(n.content) for n in once_each(written) if not set(keys.fold(n.wording).split()) <= said]
    content: Content = [*joined(([node] for node in (*dates, *places)), "; "), *joined(([p] for p in paragraphs), " ")]
    if len(content) == len(paragraphs) == 1:
        content = [*paragraphs[0].content]
    elif (dates or places) and paragraphs:
        content.insert(content.index(paragraphs[0]), " ")
    return [made(Kind.ORIGIN, *content)] if content else []


def _dates(dates: list[Node], prose: list[Node], unit: Node, fields: FieldWriter) -> list[Node]:
    """The cataloguer's words, with the years that the record as a whole gives the book."""
    years = (
        (None, None) if ("inherited", "earliestYear") in unit.values else _span([unit], "earliestYear", "latestYear")
    )
    day = next((day for date in dates if _years(date) == years and (day := date.get("when"))), None)
    worded = once_each(date for date in dates if date.wording)
    if not worded:
        inner = (date for node in prose if not node.get("parallelForm") for date in node.walk())
        if first := next((date for date in inner if date.kind is Kind.DATE and is_of_origin(date)), None):
            fields.stated[id(first)] = [] if any(map(first.get, _BOUNDS)) else date_attributes(years, day)
            return []
        worded = [made(Kind.DATE, day or _in_words(years), aspect="origin")] if years != (None, None) else []
    is_each_dated = len(worded) > 1 and _span(worded, "startYear", "endYear") == years
    bounds = [date_attributes(_years(date)) for date in worded] if is_each_dated else [date_attributes(years, day)]
    bounds += [[]] * len(worded)
    return [
        without(fields.statement(date), *_BOUNDS).with_values(own) for date, own in zip(worded, bounds, strict=False)
    ]


def date_attributes(years: Years, day: str | None = None) -> list[tuple[str, object]]:
    start, end = (iso_year(year) if year else None for year in years)
    return [("when", day or start)] if start == end else [("notBefore", start), ("notAfter", end)]


def _years(node: Node) -> Years:
    return _span([node], "startYear", "endYear")


def _span(nodes: list[Node], first: str, last: str) -> Years:
    starts, ends = ([int(year) for node in nodes for year in node.get_all(name)] for name in (first, last))
    return min(starts, default=None), max(ends, default=None)


def _in_words(years: Years) -> str:
    start, end = (None if year is None else f"{-year} BC" if year < 0 else str(year) for year in years)
    if start and end:
        return start if start == end else f"{start}–{end}"
    return f"not before {start}" if start else f"not after {end}"


def _place(place: Node, unit: Node, fields: FieldWriter) -> Node:
    written = fields.statement(place)
    read = (*place.get_all("readAs"), *place.get_all("refersTo"))
    known = [key.removeprefix(_GEONAMES) for key in read if key.startswith(_GEONAMES)]
    # Of namesakes, the record's coded country has chosen one. The words alone would not say which.
    if len(set(known)) == 1 and not any(named.place for named in read_place(place.wording).places):
        written = written if written.get("authorityId") else written.with_values(authorityId=_ADDRESS.format(known[0]))
    if any(written.children(Kind.MENTION)) or not place.names_one_of(unit.get_all("originCountry")):
        return written
    if len(place.get_all("refersTo")) > 1 or not place.wording.replace(" ", "").isalpha():
        return written
    return made(Kind.MENTION, without(written, "aspect").with_values(aspect="country"), aspect="origin")
