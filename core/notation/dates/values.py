"""The values that the date grammar returns, and their ISO forms. Years are CE, negative for BCE; there is no year 0."""

import re

from pecia.model.value import value_class

_POINT = re.compile(
    r"(?P<sign>[-+]?)(?:(?P<year>\d{1,4})(?:-\d\d?){0,2}|(?P<compact>\d{4})[01]\d[0-3]\d)"
    r"(?:T[\d:.,]{1,24})?(?:Z|[-+]\d\d:\d\d)?(?P<qualifier>[?~%]?)"
)
_YEAR_RANGE = re.compile(r"(\d{3,4})[-–](\d{3,4})")
_PLACEHOLDERS = (0, 9999)


@value_class
class HistoricalDate:
    """A date as worded, with its bounds. One bound of None is an open end; two mean that nothing was read."""

    text: str
    earliest: int | None = None
    latest: int | None = None
    approximate: bool = False
    doubtful: bool = False
    calendar: str | None = None

    @property
    def edtf(self) -> str | None:
        return edtf_of(self.earliest, self.latest, self.approximate, self.doubtful)

    def explain(self) -> dict[str, object]:
        found = self.earliest is not None or self.latest is not None
        return {
            "earliest": self.earliest,
            "latest": self.latest,
            "approximate": self.approximate if found else None,
            "doubtful": self.doubtful if found else None,
            "calendar": self.calendar,
            "edtf": self.edtf,
        }


@value_class
class LifeDates:
    """The dates of a name heading."""

    born_earliest: int | None = None
    born_latest: int | None = None
    died_earliest: int | None = None
    died_latest: int | None = None
    active_from: int | None = None
    active_to: int | None = None
    text: str = ""

    def explain(self) -> dict[str, object]:
        return {
            "bornEarliest": self.born_earliest,
            "bornLatest": self.born_latest,
            "diedEarliest": self.died_earliest,
            "diedLatest": self.died_latest,
            "activeFrom": self.active_from,
            "activeTo": self.active_to,
        }


def edtf_of(earliest: int | None, latest: int | None, approximate: bool = False, doubtful: bool = False) -> str | None:
    """Bounds in EDTF level 1, or None for bounds that it cannot hold, such as a range that runs backwards."""
    years = [year for year in (earliest, latest) if year is not None]
    if not years or years != sorted(years) or not all(0 < abs(year) <= 9999 for year in years):
        return None
    qualifier = "%" if approximate and doubtful else "~" if approximate else "?" if doubtful else ""
    start, end = (".." if year is None else edtf_year(year) + qualifier for year in (earliest, latest))
    return start if earliest == latest else f"{start}/{end}"


def iso_year(year: int) -> str:
    """As TEI and XML Schema 1.0 write a year: -0040 is 40 BCE."""
    return f"{year:0{4 + (year < 0)}}"


def edtf_year(year: int) -> str:
    # EDTF has a year 0000, which is 1 BCE.
    return f"{year:04}" if year > 0 else f"-{-year - 1:04}" if year < -1 else "0000"


def parse_attribute(value: str) -> HistoricalDate:
    """The years of a W3C or ISO 8601 date or interval, as TEI has them. As in XML Schema 1.0, -0040 is 40 BCE."""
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
