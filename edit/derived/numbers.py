"""Write an edited year, count or size back to the statement that it was derived from."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from pecia.edit.derived.wordings import CITING_KINDS, PART_KINDS, find_or_add
from pecia.errors import EditError
from pecia.mappings.notation.dates import is_date_of_text
from pecia.model import Kind
from pecia.model.editable import Editable
from pecia.model.edits import ValueChange
from pecia.notation.dates import iso_year

_LATER_HISTORY = (Kind.BINDING, Kind.ADDITIONS, Kind.PROVENANCE, Kind.ACCOMPANYING_MATERIAL)
_BOUNDS = {"start": ("notBefore", "from"), "end": ("notAfter", "to")}
_QUANTITIES = ("quantity", "maximum", "atMost")


def _old_and_new(change: ValueChange) -> tuple[int | None, int | None]:
    if len(change.added) + len(change.node.derived(change.name)) - len(change.removed) > 1:
        raise EditError(f"there can be only one ms:{change.name}: delete the old one as you insert the new")
    old, new = (int(values[0]) if values else None for values in (change.removed, change.added))
    return old, new


def set_year(change: ValueChange, side: str, has_fields: bool) -> None:
    node, (old, new) = change.node, _old_and_new(change)
    if change.name in ("startYear", "endYear"):
        return _set_bound(node, side, new, has_fields)
    dates = _origin_dates(node, side, old, new)
    if has_fields and any(map(_is_coded, dates)):
        dates = [date for date in dates if _is_coded(date) or _mentions_year(date, old)]
    before = [date.frozen() for date in dates]
    for date in dates:
        _set_bound(date, side, new, has_fields)
    is_stated = any(date.get(name) for date in dates for name in ("when", *_BOUNDS[side]))
    if new is not None and not is_stated and before == [date.frozen() for date in dates]:
        date = (find_or_add(node, Kind.ORIGIN) if not has_fields else node).add(Kind.DATE, aspect="origin")
        for end, name in (("start", "earliestYear"), ("end", "latestYear")):
            date.set(_BOUNDS[end][0], _year(new) if end == side else next(map(_year, node.derived(name)), None))
    return None


def _origin_dates(node: Editable, side: str, old: int | None, new: int | None) -> list[Editable]:
    """The dates of origin that give the old year, or that would contradict the new one."""
    dates = [
        date
        for date in node.walk(*PART_KINDS, *CITING_KINDS, *_LATER_HISTORY)
        if date.kind is Kind.ORIGIN or (date.kind is Kind.DATE and date.get("aspect") == "origin")
        if not is_date_of_text(date.get("type"))
        if date.derived("startYear") or date.derived("endYear") or (date.origin is None and date.kind is Kind.DATE)
    ]
    sign = 1 if side == "start" else -1

    def decides(date: Editable) -> bool:
        year = next(map(int, date.derived(f"{side}Year")), None)
        return year is None or year == old or new is None or sign * year < sign * new

    stated = [date for date in dates if not date.derived("parsed")]
    return [
        date for date in dates if decides(date) and (date in stated or not stated or _mentions_year(date, old, "marc"))
    ]


def _is_coded(date: Editable) -> bool:
    return any(date.get(name) for name in ("when", *_BOUNDS["start"], *_BOUNDS["end"]))


def _mentions_year(date: Editable, year: int | None, source: str = "") -> bool:
    """Whether the wording of a date spells out a year."""
    return source in (date.get("source") or "") and bool(re.search(rf"(?<!\d){year}(?!\d)", date.wording))


def _year(year: int | str) -> str:
    return iso_year(int(year))


def _set_bound(date: Editable, side: str, year: int | None, has_fields: bool) -> None:
    other = "end" if side == "start" else "start"
    if has_fields and date.origin and not _is_coded(date):
        # A subfield has only its words. Those of a single year are changed when both ends have come to the new one.
        old, end = (next(map(int, date.derived(f"{name}Year")), None) for name in (side, other))
        if year is not None and _mentions_year(date, old) and old != end:
            date.reword(re.sub(rf"(?<!\d){old}(?!\d)", str(year), date.wording, count=1))
        return
    if when := date.get("when"):
        date.set("when", None)
        date.set(_BOUNDS[other][0], when)
    elif not _is_coded(date):
        date.set(_BOUNDS[other][0], next(map(_year, date.derived(f"{other}Year")), None))
    uses_period = any(date.get(names[1]) for names in _BOUNDS.values())
    name = next(filter(date.get, _BOUNDS[side]), _BOUNDS[side][uses_period])
    date.set(name, None if year is None else _year(year))
    if date.origin and date.origin.get("when") and (same := date.get("notBefore")) and same == date.get("notAfter"):
        date.values = [pair for pair in date.values if pair[0] not in ("notBefore", "notAfter")] + [("when", same)]


def set_number(change: ValueChange, row: Mapping[str, Any], has_fields: bool) -> None:
    node, (old, new) = change.node, _old_and_new(change)
    side, is_written = row.get("side"), row.get("written", False)
    sources = list(_sources(node, [Kind(kind) for kind in row["kinds"]], side, is_written))
    if old is not None and any(_replace_number(source, old, new, side) for source in sources):
        return
    if new is None:
        return
    extent = find_or_add(node, Kind.EXTENT)
    if not side and not has_fields and extent.content:
        extent.add(Kind.MEASURE, type="leaves", quantity=new)
    elif not side:
        extent.reword(", ".join(filter(None, (f"{new} leaves", extent.wording))))
    else:
        kind = "written" if is_written else "leaf"
        made = (n for n in extent.children(Kind.DIMENSIONS) if n.get("type") == kind and n.get("unitOfMeasure") == "mm")
        dimensions = next(made, None) or extent.add(Kind.DIMENSIONS, type=kind, unitOfMeasure="mm")
        dimensions.add(Kind.MEASURE, str(new), aspect=side)


def _sources(node: Editable, kinds: list[Kind], side: str | None, is_written: bool) -> Iterator[Editable]:
    """The statements that a number may come from: a marked height or width first, then in the order of `kinds`."""
    skipped = (*PART_KINDS, *CITING_KINDS, *_LATER_HISTORY, Kind.WATERMARK, *(() if side else (Kind.DIMENSIONS,)))
    found = [source for source in node.walk(*skipped) if source.kind in kinds]

    def is_written_area(source: Editable) -> bool:
        around = (source, *source.ancestors())
        return any(
            n.kind is Kind.LAYOUT or (n.get("type") or "").lower().startswith(("writ", "rul", "text")) for n in around
        )

    found = sorted((n for n in found if is_written or not is_written_area(n)), key=lambda n: kinds.index(n.kind))
    if side:
        marked = [n for n in found if is_written_area(n) == is_written]
        yield from (measure for n in marked for measure in n.children(Kind.MEASURE) if measure.get("aspect") == side)
    yield from (n for n in found if n.get("aspect") not in ("height", "width", "depth"))


def _replace_number(source: Editable, old: int, new: int | None, side: str | None) -> bool:
    """Replace a number in a statement, also if it gives a size in centimetres. Return whether it was found."""
    before = source.frozen()
    for divisor in (1, 10) if side else (1,):
        written = re.escape(f"{old / divisor:g}").replace(r"\.", "[.,]")
        number = re.compile(rf"(?<![\d.,]){written}(?:[.,]0)?(?![.,]?\d)")
        figure = "" if new is None else f"{new / divisor:g}"
        for name in _QUANTITIES:
            if number.fullmatch(source.get(name) or ""):
                source.set(name, figure)
        found = list(number.finditer(source.wording))
        # In "120 x 120", the width is the second.
        if place := next(iter(found[side == "width" and len(found) > 1 :]), None):
            figure = figure.replace(".", ",") if "," in place[0] else figure
            source.reword(source.wording[: place.start()] + figure + source.wording[place.end() :])
        if source.frozen() != before:
            if new is None and source.kind is Kind.MEASURE:
                source.detach()
            return True
    return False
