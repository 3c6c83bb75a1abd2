"""Putting the terms of a date into the Common Era."""

from itertools import pairwise, takewhile

from pecia.notation.dates.atoms import AtomKind
from pecia.notation.dates.calendars import ANNO_MUNDI, GREGORIAN, HIJRI, LAST_YEAR, Calendars
from pecia.notation.dates.terms import DateTerm
from pecia.notation.dates.words import Role, Span

_BYZANTINE_YEARS = range(6000, 7600)
# Cataloguers' own conversions are often a year or two out.
_SLACK = 2
_LAST_HIJRI_CENTURY = 14
_SMALLEST_OFFSET = 30  # Years that are closer are more likely of one era.


def in_common_era(terms: list[DateTerm], label: str | None, calendars: Calendars) -> tuple[list[DateTerm], str]:
    """The terms that make sense, with their `years` set, and the calendar that the date was first given in.

    An era in the wording wins over the record's label. Where the cataloguer gives the equivalent CE, that is kept.
    """
    for term in terms:
        # Julian months go with years of creation and many other eras, but not with Hijri years.
        names_era = any(atom.kind is AtomKind.ERA for atom in term.lead + term.trail)
        if term.calendar == GREGORIAN and label != HIJRI and not names_era:
            term.calendar = None
    _spread_eras(terms)
    translated = _find_equivalents(terms, label, calendars)
    if not translated:
        terms = _without_unknown_era(terms)
    common: list[DateTerm] = []
    foreign: list[DateTerm] = []
    for term in terms:
        if _convert(term, label, calendars):
            (common if calendars[term.calendar or GREGORIAN].is_common_era else foreign).append(term)
    if common and foreign and (translated or not all(term.aside for term in common) or _agree(common[0], foreign[0])):
        if common[0].place > foreign[0].place:
            _promote(common, foreign)
        return common, foreign[0].calendar or GREGORIAN
    kept = foreign or common
    return kept, next((term.calendar for term in kept if term.calendar), GREGORIAN)


def _spread_eras(terms: list[DateTerm]) -> None:
    """One era serves a whole range: 231-230 BC, AH 1100-1105."""
    pairs = [(before, term) for before, term in pairwise(terms) if term.link]
    for before, term in reversed(pairs):
        if before.calendar is None and (term.bce or _are_close(before, term)):
            before.calendar, before.bce = term.calendar, term.bce
    for before, term in pairs:
        if term.calendar is None and _are_close(before, term):
            era_came_first = any(atom.has(Role.BCE) for atom in before.lead)
            term.calendar, term.bce = before.calendar, before.bce and era_came_first
    for before, term in pairwise(terms):
        if term.aside and term.calendar is None and before.bce:
            term.calendar, term.bce = before.calendar, True


def _are_close(one: DateTerm, other: DateTerm) -> bool:
    return abs(one.own_years()[0] - other.own_years()[0]) <= 400


def _find_equivalents(terms: list[DateTerm], label: str | None, calendars: Calendars) -> bool:
    """Marks the two halves of "1276 (1859)" and "8th/14th century", in either order."""
    found = False
    for place, term in enumerate(terms):
        for other in terms[max(place - 2, 0) : place + 3]:
            if other is term or other.calendar not in (None, GREGORIAN) or _are_close(term, other):
                continue
            name = term.calendar or (label if label and not calendars[label].is_common_era else None)
            is_glossed = any(each.aside or (each.link and each.link.token.text == "/") for each in (term, other))
            if name is None and not (is_glossed and term.kind is other.kind):
                continue
            first, last = term.own_years()
            calendar = calendars.meant(name or HIJRI, first, labelled=term.calendar is None)
            years = calendar.to_common_era(first, last)
            if years and _overlap(years, other.own_years()):
                term.calendar, other.calendar, found = calendar.name, GREGORIAN, True
    if found:
        _spread_eras(terms)
    return found


def _without_unknown_era(terms: list[DateTerm]) -> list[DateTerm]:
    """In "1080 [= 1631]" and "1080 (1631 CE)" the first year is of some other era, and only its equivalent is read."""
    place = next((place for place, term in enumerate(terms) if place and not term.link), 0)
    own, equivalent = terms[:place], terms[place:]
    if not own or any(term.calendar or term.kind is not AtomKind.YEAR for term in own):
        return terms
    term = equivalent[0]
    lead = list(takewhile(lambda atom: atom.kind is not AtomKind.OTHER, reversed(term.lead)))
    is_equated = any(atom.token.text == "=" for atom in lead)
    is_glossed = term.calendar == GREGORIAN and any(atom.kind is AtomKind.OPEN for atom in lead)
    is_far = abs(term.own_years()[0] - own[0].own_years()[0]) > _SMALLEST_OFFSET
    if not ((is_equated or is_glossed) and is_far and term.kind is AtomKind.YEAR) or term.bound:
        return terms
    for term in equivalent:
        term.calendar = term.calendar or GREGORIAN
    _promote(equivalent, own)
    return equivalent


def _overlap(one: Span, other: Span) -> bool:
    return one[0] - _SLACK <= other[1] and other[0] <= one[1] + _SLACK


def _agree(common: DateTerm, foreign: DateTerm) -> bool:
    """An aside is the equivalent if it is near, even where the cataloguer's sum is wrong."""
    return abs(common.years[0] - foreign.years[0]) <= 100


def _convert(term: DateTerm, label: str | None, calendars: Calendars) -> bool:
    first, last = term.own_years()
    if term.calendar:
        names = [term.calendar]
    elif term.kind is AtomKind.PERIOD or (
        term.kind is AtomKind.CENTURY and label == HIJRI and first > _LAST_HIJRI_CENTURY * 100
    ):
        names = [GREGORIAN]
    else:
        names = [label or GREGORIAN, *([ANNO_MUNDI] if first in _BYZANTINE_YEARS else [])]
    # A year too high for the calendar named has been converted already.
    for name in (*names, GREGORIAN):
        calendar = calendars.meant(name, first, labelled=term.calendar is None)
        years = calendar.to_common_era(first, last, term.month if name == HIJRI else None)
        if years and years[0] <= LAST_YEAR:
            term.years, term.calendar = years, calendar.name
            return True
    return False


def _promote(common: list[DateTerm], foreign: list[DateTerm]) -> None:
    """Equivalents stand in for the dates that they translate."""
    for term in common:
        term.aside = term.in_brackets = False
        term.approximate |= foreign[0].approximate
        term.doubtful |= foreign[0].doubtful
    common[0].bound = common[0].bound or foreign[0].bound
    common[0].lead = foreign[0].lead
