"""Dates: the grammar bound to its words. No function here raises; what cannot be read has no bounds."""

import re
from dataclasses import replace
from functools import cache, lru_cache

from pecia.mappings.tables import load_table, load_tables
from pecia.notation.dates import HistoricalDate, LifeDates, edtf_of
from pecia.notation.dates.calendars import GREGORIAN
from pecia.notation.dates.iso import other_end, parse_iso
from pecia.notation.dates.lives import parse_life
from pecia.notation.dates.reigns import Reigns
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
    "is_date_of_text",
    "means_more_in_iso",
    "month_named",
    "other_end",
    "read_attribute_date",
    "read_custom_date",
    "read_date",
    "read_iso_date",
    "read_life_dates",
    "years_ce",
]

_FULL_YEAR = re.compile(r"\d{4}")  # the cataloguer's own equivalent wins over a computed one
_YEAR_FIRST = re.compile(r"(\d{3,4}|\d\d?(?=$))(?:[-/.]\d\d?){0,2}")


@cache
def _words() -> DateWords:
    return DateWords(load_tables("notation/words/dates").values())


@cache
def _reigns() -> Reigns:
    return Reigns(load_table("notation/words/reigns.toml"))


@lru_cache(maxsize=8192)
def read_date(text: str, calendar: str | None = None) -> HistoricalDate:
    """A date statement. `calendar` is a record's or a user's label for it; an era in the wording wins over that."""
    if (converted := _reigns().in_common_era(text)) != text and not _FULL_YEAR.search(text):
        return replace(parse_date(converted, GREGORIAN, _words()), text=text)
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
    """A W3C value, as in TEI's @when, @notBefore and @notAfter."""
    return parse_attribute(value)


@lru_cache(maxsize=4096)
def read_iso_date(value: str) -> HistoricalDate:
    """An ISO 8601 value, as in TEI's @when-iso."""
    return parse_iso(value)


def means_more_in_iso(attribute: str, value: str) -> bool:
    """Whether an attribute such as @when-iso gives other years than @when would with the same value."""
    if not attribute.endswith("-iso"):
        return False
    iso, w3c = read_iso_date(value), read_attribute_date(value)
    return (iso.earliest, iso.latest) != (w3c.earliest, w3c.latest)


def read_custom_date(value: str, calendar: str | None) -> HistoricalDate:
    """A value such as TEI's @when-custom: "1074-07-23" or "23 Rajab 1074". No bounds if its calendar is unknown."""
    if found := _YEAR_FIRST.fullmatch(value):
        return HistoricalDate(value, *(years_ce(int(found[1]), calendar) or (None, None)))
    date = read_date(value, calendar)
    return date if calendar_named(calendar) or date.calendar != GREGORIAN else HistoricalDate(value)


@lru_cache(maxsize=256)
def calendar_named(raw: str | None) -> str | None:
    """The normalised name for a label such as "#Hijri-qamari", or None if it is unknown."""
    return _words().calendars.named(raw) if raw else None


def is_date_of_text(date_type: str | None) -> bool:
    """Whether the @type of a date says that it is that of the work or its exemplar, and not of this copy."""
    stems = load_table("codicology.toml")["dates"]["of_text"]
    return date_type is not None and any(stem in date_type.lower() for stem in stems)


def month_named(word: str) -> int | None:
    """The number of a Gregorian month, from its name in lower case and without accents."""
    month = _words().meaning(word).month
    return month[1] if month and month[0] == GREGORIAN else None


def years_ce(year: int, calendar: str | None) -> tuple[int, int] | None:
    """The first and last year CE that a year of a calendar touches; None for an unknown calendar or an unfit year."""
    name = calendar_named(calendar)
    return _words().calendars.meant(name, year, labelled=True).to_common_era(year, year) if name else None
