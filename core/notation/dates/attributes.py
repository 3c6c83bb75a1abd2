"""Dates in attributes: the W3C and ISO 8601 forms that TEI allows, and the usual slips."""

import re

from pecia.notation.dates.values import HistoricalDate

_POINT = re.compile(
    r"(?P<sign>[-+]?)(?:(?P<year>\d{1,4})(?:-\d\d?){0,2}|(?P<compact>\d{4})[01]\d[0-3]\d)"
    r"(?:T[\d:.,]{1,24})?(?:Z|[-+]\d\d:\d\d)?(?P<qualifier>[?~%]?)"
)
_YEAR_RANGE = re.compile(r"(\d{3,4})[-–](\d{3,4})")
_PLACEHOLDERS = (0, 9999)


def parse_attribute(value: str) -> HistoricalDate:
    """The year of a point in time, or the years of an interval. As in XML Schema 1.0, -0040 is 40 BCE."""
    packed = "".join(value.split()).replace("−", "-")
    slip = _YEAR_RANGE.fullmatch(packed)
    ends = slip.groups() if slip else packed.split("/")
    points = [_POINT.fullmatch(end) for end in ends]
    if len(ends) > 2 or any(not point and end not in ("", "..") for point, end in zip(points, ends, strict=True)):
        return HistoricalDate(value)
    earliest, latest = _year(points[0]), _year(points[-1])
    if earliest is None and latest is None:
        return HistoricalDate(value)
    qualifiers = {point["qualifier"] for point in points if point}
    return HistoricalDate(value, earliest, latest, bool(qualifiers & {"~", "%"}), bool(qualifiers & {"?", "%"}))


def _year(point: re.Match[str] | None) -> int | None:
    if point is None or (year := int(point["year"] or point["compact"])) in _PLACEHOLDERS:
        return None
    return -year if point["sign"] == "-" else year
