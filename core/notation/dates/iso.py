"""Dates, intervals and durations of ISO 8601, as in TEI's @when-iso and @dur.

Unlike XML Schema, ISO 8601 has a year 0000, which is 1 BCE, and reads "13" as the years 1300 to 1399.
"""

import re
from typing import NamedTuple

from pecia.notation.dates.calendars import LAST_YEAR
from pecia.notation.dates.values import HistoricalDate, parse_attribute

_POINT = re.compile(
    r"(?P<sign>[-+]?)(?:(?P<year>\d{4}|(?<=[-+])0\d{4}|00\d{4}(?<=[-+]\d{6}))"
    r"(?:-?(?P<month>\d\d)(?:-?(?P<day>\d\d))?|-?\d{3}|-?W\d\d(?:-?\d)?)?(?:T[\d:.,Z+-]{1,32})?"
    r"|(?P<leading>\d{2,3})X{0,2})(?P<qualifier>[?~%]?)"
)
_DURATION = re.compile(r"P(?=.)" + "".join(rf"(?:(\d{{1,6}}(?:\.\d{{1,6}})?){unit})?" for unit in "YMWD") + r"(?:T.+)?")
_REST_OF_DATE = re.compile(r"\d\d(?:-\d\d)?(?:T.+)?")  # the end of 1450-03-01/04-15
_DAYS = 365.25
_YEARS_PER_UNIT = (1, 1 / 12, 7 / _DAYS, 1 / _DAYS)


class _Point(NamedTuple):
    """Years as ISO 8601 counts them; `elapsed` is the share of the year before the month and day."""

    first: int
    last: int
    elapsed: float = 0


def parse_iso(value: str) -> HistoricalDate:
    """A date, a century, a decade, or an interval of which either end may be a duration."""
    start, slash, end = "".join(value.split()).replace("−", "-").replace(",", ".").partition("/")
    first, last = _point(start), _point(end if slash else start)
    if first and "-" in start[1:] and _REST_OF_DATE.fullmatch(end):
        years = first.first, first.last
    elif first and (length := _length(end)) is not None:
        years = first.first, first.last + int(first.elapsed + length)
    elif last and (length := _length(start)) is not None:
        years = last.first + int((last.elapsed - length) // 1), last.last
    elif first and last:
        years = first.first, last.last
    elif first and end in ("", ".."):
        return HistoricalDate(value, _common_era(first.first), None)
    elif last and start in ("", ".."):
        return HistoricalDate(value, None, _common_era(last.last))
    else:
        return parse_attribute(value)  # such as "850" or "1301-1400", which are not ISO 8601 but are clear
    earliest, latest = map(_common_era, years)
    return HistoricalDate(value, earliest, latest, bool({*value} & {"~", "%"}), bool({*value} & {"?", "%"}))


def other_end(value: str, duration: str, is_start: bool) -> int | None:
    """The year in which a duration ends that starts on a date, or starts that ends on it. The date is ISO 8601."""
    if _length(duration.replace(",", ".")) is None:
        return None
    return parse_iso(f"{value}/{duration}").latest if is_start else parse_iso(f"{duration}/{value}").earliest


def _point(text: str) -> _Point | None:
    if not (found := _POINT.fullmatch(text)):
        return None
    first = int(found["year"] or found["leading"].ljust(4, "0"))
    last = int(found["year"] or found["leading"].ljust(4, "9"))
    if found["sign"] == "-":
        first, last = -last, -first
    elapsed = (int(found["month"] or 1) - 1) / 12 + (int(found["day"] or 1) - 1) / _DAYS
    return _Point(first, last, elapsed if 0 <= elapsed < 1 else 0) if first <= LAST_YEAR else None


def _length(duration: str) -> float | None:
    """In years."""
    if not (found := _DURATION.fullmatch(duration)):
        return None
    return sum(float(count or 0) * unit for count, unit in zip(found.groups(), _YEARS_PER_UNIT, strict=True))


def _common_era(year: int) -> int:
    return year if year > 0 else year - 1
