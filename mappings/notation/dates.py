"""Dates: the grammar bound to its words. No function here raises; what cannot be read has no bounds."""

from functools import cache, lru_cache

from pecia.mappings.tables import load_tables
from pecia.notation.dates import HistoricalDate, LifeDates, edtf_of
from pecia.notation.dates.lives import parse_life
from pecia.notation.dates.sentences import parse_prose
from pecia.notation.dates.statement import parse_date
from pecia.notation.dates.values import parse_attribute
from pecia.notation.dates.words import DateWords

__all__ = [
    "HistoricalDate",
    "LifeDates",
    "calendar_named",
    "edtf_of",
    "find_date",
    "read_attribute_date",
    "read_date",
    "read_life_dates",
    "years_ce",
]


@cache
def _words() -> DateWords:
    return DateWords(load_tables("notation/words/dates").values())


@lru_cache(maxsize=8192)
def read_date(text: str, calendar: str | None = None) -> HistoricalDate:
    """A date statement. `calendar` is a record's or a user's label for it; an era in the wording wins over that."""
    return parse_date(text, calendar_named(calendar), _words())


@lru_cache(maxsize=4096)
def find_date(prose: str) -> HistoricalDate:
    """The one date in a note on origin, provenance or acquisition; no bounds if it has several."""
    return parse_prose(prose, _words())


@lru_cache(maxsize=8192)
def read_life_dates(text: str) -> LifeDates:
    """The dates of a person, alone or within a whole heading."""
    return parse_life(text, _words())


@lru_cache(maxsize=4096)
def read_attribute_date(value: str) -> HistoricalDate:
    """A W3C or ISO 8601 value, as in TEI's @when, @notBefore and @notAfter."""
    return parse_attribute(value)


@lru_cache(maxsize=256)
def calendar_named(raw: str | None) -> str | None:
    """The normalised name for a label such as "#Hijri-qamari", or None if it is unknown."""
    return _words().calendars.named(raw) if raw else None


def years_ce(year: int, calendar: str | None) -> tuple[int, int] | None:
    """The first and last year CE that a year of a calendar touches; None for an unknown calendar or an unfit year."""
    name = calendar_named(calendar)
    return _words().calendars.meant(name, year, labelled=True).to_common_era(year, year) if name else None
