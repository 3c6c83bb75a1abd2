"""Derives the years of a date or an event, and those in which a unit was made."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from pecia.ingest.interpret.doubt import is_doubtful
from pecia.ingest.interpret.facts import Pairs, StatementIndex, is_only_words, mark_parsed
from pecia.mappings.notation import dates
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node

Bounds = tuple[int | None, int | None]
_UNDATED: Bounds = (None, None)
_NO_DATE = dates.HistoricalDate("")
_W3C_BOUNDS = ("when", "notBefore", "from", "notAfter", "to")
_WESTERN = (None, "gregorian", "julian")


def with_years(node: Node, warn: Callable[[str], None]) -> Node:
    """A date, or a statement that may be dated, with its years."""
    if is_only_words(node) and node.kind is Kind.DATE and dates.calendar_named(node.get("calendar")) in _WESTERN:
        return _western_date(node)
    return _read_years(node, warn)


@lru_cache(maxsize=8192)
def _western_date(date: Node) -> Node:
    """Such dates recur throughout a catalogue, and give no warning."""
    return _read_years(date, lambda _: None)


def _read_years(node: Node, warn: Callable[[str], None]) -> Node:
    calendar = dates.calendar_named(node.get("calendar"))
    worded = dates.read_date(node.wording, calendar) if node.kind is Kind.DATE else None
    start, end = _stated_years(node, calendar)
    if (start, end) != _UNDATED and worded and calendar not in _WESTERN:
        start, end = _convert_if_unconverted(node, (start, end), worded, warn)
    if (start, end) == _UNDATED:
        worded = _date_of_making(node, calendar) or worded or _date_in_wording(node)
        if not worded or (worded.earliest, worded.latest) == _UNDATED:
            return node
        start, end = worded.earliest, worded.latest
        pairs = mark_parsed([("startYear", start), ("endYear", end)])
    else:
        pairs = [("startYear", start), ("endYear", end)]
        if worded and (worded.earliest, worded.latest) != (start, end):
            pairs += [("wordingStartYear", worded.earliest), ("wordingEndYear", worded.latest)]
        elif (
            node.kind is Kind.ORIGIN
            and (in_words := _date_in_wording(node))
            and (in_words.earliest, in_words.latest) != (start, end)
        ):
            pairs += [("wordingStartYear", in_words.earliest), ("wordingEndYear", in_words.latest)]
    approximate = bool(worded and worded.approximate)
    doubtful = bool(worded and worded.doubtful) or is_doubtful(node)
    pairs += [(name, "true") for name, is_so in (("approximate", approximate), ("doubtful", doubtful)) if is_so]
    if start is None or end is None or start <= end:
        pairs.append(("edtf", dates.edtf_of(start, end, approximate, doubtful)))
    return node.with_values(pairs)


def _date_of_making(node: Node, calendar: str | None) -> dates.HistoricalDate | None:
    """The "s. xiv" of "s. xiv, with additions of s. xvi", or of "s. xiv copy of a text of 1215"."""
    if node.kind is not Kind.DATE or node.aspect != "origin":
        return None
    remarks = "|".join(load_table("codicology.toml")["dates"]["remarks"])
    if not (remark := re.search(rf"\b(?:{remarks})", node.wording, re.IGNORECASE)):
        return None
    # "s. xiv, with s. xvi additions"
    own = re.split(r"(?:[,;(]|\bwith\b)(?!.*[,;(])", node.wording[: remark.start()])[0]
    date = dates.read_date(own, calendar)
    return date if (date.earliest, date.latest) != _UNDATED else None


def _stated_years(node: Node, calendar: str | None) -> Bounds:
    if not node.values:
        return _UNDATED
    others = dict(attribute.partition("=")[::2] for attribute in node.get_all("otherAttribute"))
    calendar = node.get("datingMethod") or calendar

    def stated(bound: str, end: str, custom: str) -> dates.HistoricalDate:
        if value := node.get("when") or node.get(bound) or node.get(end):
            return dates.read_attribute_date(value)
        if value := others.get("when-iso") or others.get(f"{bound}-iso") or others.get(f"{end}-iso"):
            return dates.read_iso_date(value)
        value = node.get("customWhen") or node.get(custom)
        return dates.read_custom_date(value, calendar) if value else _NO_DATE

    start, end = stated("notBefore", "from", "customNotBefore"), stated("notAfter", "to", "customNotAfter")
    if duration := others.get("dur") or others.get("dur-iso"):
        if start.earliest and (node.get("when") or "when-iso" in others or not end.latest):
            return start.earliest, dates.other_end(_in_iso(start, start.latest), duration, is_start=True) or end.latest
        if end.latest and not start.earliest:
            return dates.other_end(_in_iso(end, end.earliest), duration, is_start=False), end.latest
    return start.earliest, end.latest


def _in_iso(date: dates.HistoricalDate, year: int | None) -> str:
    """A date in ISO 8601, with its month and day if it gives them in that form."""
    return date.text if date.text.startswith(f"{year or 0:04}-") else dates.edtf_of(year, year) or ""


def _to_common_era(bounds: Bounds, calendar: str | None) -> Bounds:
    start, end = (None if year is None else dates.years_ce(year, calendar) for year in bounds)
    return start[0] if start else None, end[1] if end else None


def _convert_if_unconverted(
    node: Node, stated: Bounds, worded: dates.HistoricalDate, warn: Callable[[str], None]
) -> Bounds:
    """TEI wants Gregorian years in @when whatever the @calendar, but cataloguers often repeat the year as written."""
    attribute = next(filter(node.get, _W3C_BOUNDS), None)
    if attribute is None:  # custom values have been converted
        return stated
    converted = _to_common_era(stated, node.get("calendar"))
    side = 0 if stated[0] is not None else 1
    as_stated, as_converted, as_worded = stated[side], converted[side], worded.earliest or worded.latest
    if as_stated is None or as_converted is None or as_worded is None:
        return stated
    if abs(as_converted - as_worded) >= abs(as_stated - as_worded):
        return stated
    years = "–".join(dict.fromkeys(str(year) for year in converted if year is not None))
    warn(
        f'date "{node.wording}": {attribute}="{node.get(attribute)}" looks unconverted from the '
        f"{node.get('calendar')} calendar; it is read as {years} CE"
    )
    return converted


def _date_in_wording(node: Node) -> dates.HistoricalDate | None:
    """The date of an event that has no attributes: that of its one marked date, or else the one in its words."""
    marked = [date for date in node.children(Kind.DATE) if _is_dated(date)]
    if node.kind is Kind.ORIGIN and marked:
        return None  # each has its own years
    if len(marked) == 1:
        return dates.HistoricalDate(marked[0].wording, marked[0].number("startYear"), marked[0].number("endYear"))
    return None if marked or node.kind is Kind.BINDING else dates.find_date(node.wording)


def _is_dated(node: Node) -> bool:
    return bool(node.get("startYear") or node.get("endYear"))


def _is_one_end_in_code(date: Node, index: StatementIndex) -> bool:
    """MARC's coded date often has only the 1429 of "before 1429", or the 1400 of "15th century"."""
    if date.content or not date.get("source") or not (year := date.number("when")):
        return False
    for other in index.within(Kind.DATE, None, *_OTHER_SECTIONS):
        start, end = other.number("startYear"), other.number("endYear")
        is_span = other.aspect == "origin" and other.content and start != end
        if is_span and (str(year) in other.wording or start in (year, year + 1) or end == year):
            return True
    return False


def production_years(index: StatementIndex) -> Pairs:
    """The span of a unit's dates of origin, taken from the most reliable place that has any."""

    def of_origin(nodes: list[Node]) -> list[Node]:
        return [node for node in nodes if node.aspect == "origin"]

    def candidates() -> Iterator[list[Node]]:
        yield [*of_origin(index.within(Kind.DATE, None, Kind.ORIGIN)), *index.anywhere(Kind.ORIGIN)]
        yield of_origin(index.within(Kind.DATE, Kind.HEADING, Kind.SUMMARY))
        yield index.within(Kind.DATE, Kind.ORIGIN)
        yield of_origin(index.within(Kind.DATE, *_OTHER_SECTIONS))
        yield [date for text in index.of_texts for date in of_origin(text.anywhere(Kind.DATE))]

    def dates_the_book(node: Node) -> bool:
        is_of_other = dates.is_date_of_text(node.get("type")) or (node.get("type") or "").lower() == "binding"
        return _is_dated(node) and not is_of_other and not _is_one_end_in_code(node, index)

    found = next((dated for nodes in candidates() if (dated := list(filter(dates_the_book, nodes)))), [])
    later = tuple(load_table("codicology.toml")["dates"]["later"])
    preferences: list[Callable[[Node], bool]] = [
        lambda node: not (node.get("type") or "").lower().startswith(later),
        lambda node: not node.get("parsed"),
        lambda node: node.kind is Kind.DATE,
        lambda node: dates.calendar_named(node.get("calendar")) in _WESTERN,
    ]
    for is_preferred in preferences if len(found) > 1 else ():
        found = list(filter(is_preferred, found)) or found
    starts = [year for node in found if (year := node.number("startYear")) is not None]
    ends = [year for node in found if (year := node.number("endYear")) is not None]
    if not starts:  # A copy is no older than its text.
        composed = [
            date for date in index.within(Kind.DATE, None, Kind.ORIGIN) if dates.is_date_of_text(date.get("type"))
        ]
        starts = [year for date in composed if (year := date.number("startYear")) and year <= max(ends, default=year)]
    pairs: Pairs = [("earliestYear", min(starts, default=None)), ("latestYear", max(ends, default=None))]
    if any(node.get("parsed") for node in found):
        pairs = mark_parsed(pairs)
    return [*pairs, ("doubtfulDate", "true")] if found and all(map(is_doubtful, found)) else pairs


# A date of origin within a binding, an addition or a provenance is the date of that, and not of the unit.
_OTHER_SECTIONS = frozenset(Kind) - {Kind.BINDING, Kind.ADDITIONS, Kind.PROVENANCE, Kind.ACCOMPANYING_MATERIAL}
