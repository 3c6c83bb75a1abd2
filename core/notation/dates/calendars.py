"""Identifies a calendar by the name that a record gives it, and converts its years to the Common Era."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from pecia.notation.dates.folding import fold_date

GREGORIAN = "gregorian"
HIJRI = "hijri"
ANNO_MUNDI = "anno-mundi"
LAST_YEAR = 2100
_FIRST_GREGORIAN_DAY = 2299160.5


@dataclass(frozen=True, slots=True)
class Calendar:
    """A count of years. Its year N overlaps the years N + `offset` CE; the lunar Hijri year has no fixed offset."""

    name: str
    offset: tuple[int, int] | None
    years: range
    labelled_from: int = 0
    otherwise: str | None = None
    implied_thousands: int = 0

    @property
    def is_common_era(self) -> bool:
        return self.offset == (0, 0)

    def to_common_era(self, first: int, last: int, month: int | None = None) -> tuple[int, int] | None:
        """The years CE that a span of this calendar's years touches, or None if it has no such years."""
        if 0 < first < 1000:
            first, last = first + self.implied_thousands, last + self.implied_thousands
        if first not in self.years or first == 0:
            return None
        if self.offset is None:
            return _lunar_year_ce(first, month or 1, 1), _lunar_year_ce(last, month or 12, 29)
        return self._shifted(first, self.offset[0]), self._shifted(last, self.offset[1])

    @staticmethod
    def _shifted(year: int, offset: int) -> int:
        return year + offset - 1 if year > 0 >= year + offset else year + offset


def _lunar_year_ce(year: int, month: int, day: int) -> int:
    # Imported here because convertdate loads an astronomy library, which most catalogues never need.
    from convertdate import gregorian, islamic, julian

    julian_day = islamic.to_jd(year, month, day)
    return int((gregorian if julian_day >= _FIRST_GREGORIAN_DAY else julian).from_jd(julian_day)[0])


class Calendars:
    """The calendars of a table, by normalised name."""

    def __init__(self, table: Mapping[str, Mapping[str, Any]]) -> None:
        self._calendars = {
            name: Calendar(
                name,
                (row["offset"][0], row["offset"][1]) if "offset" in row else None,
                range(row["years"][0], row["years"][1] + 1),
                row.get("labelled_from", 0),
                row.get("otherwise"),
                row.get("implied_thousands", 0),
            )
            for name, row in table.items()
        }
        self._names = {_letters(alias): name for name, row in table.items() for alias in (name, *row["names"])}

    def __getitem__(self, name: str) -> Calendar:
        return self._calendars[name]

    def named(self, raw: str | None) -> str | None:
        """The calendar that a label means. Of several, the first that is not CE, since only that one needs saying."""
        label = (raw or "")[:200]
        if name := self._names.get(_letters(label)):
            return name
        values = [re.split("[#/]", value)[-1] for value in re.split(r"[\s,;|]+", label)]
        names = [name for value in (*values, label) if (name := self._closest(_letters(value)))]
        return min(names, key=lambda name: self[name].is_common_era, default=None)

    def _closest(self, letters: str) -> str | None:
        if letters in self._names:
            return self._names[letters]
        close = get_close_matches(letters, self._names, n=1, cutoff=0.8) if len(letters) > 4 else []
        return self._names[close[0]] if close else None

    def meant(self, name: str, year: int, labelled: bool = False) -> Calendar:
        """The calendar that a year is counted in, where one name or label serves for two."""
        calendar = self[name]
        unfit = year not in calendar.years or (labelled and year < calendar.labelled_from)
        return self[calendar.otherwise] if unfit and calendar.otherwise else calendar


def _letters(label: str) -> str:
    return "".join(filter(str.isalpha, fold_date(label).lower()))
