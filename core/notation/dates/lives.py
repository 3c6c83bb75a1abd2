"""Reading the dates of a name heading: birth, death, and years of activity or office."""

import re

from pecia.notation.dates.atoms import Atom, AtomKind
from pecia.notation.dates.calendars import HIJRI
from pecia.notation.dates.eras import in_common_era
from pecia.notation.dates.statement import YearRange, range_of, series_of
from pecia.notation.dates.terms import DateTerm, terms_of
from pecia.notation.dates.values import LifeDates
from pecia.notation.dates.words import DateWords, Role

_EVENTS = (Role.BORN, Role.DIED, Role.ACTIVE)
# Without figures, a heading can only be dated by a century in Roman numerals.
_CENTURY = re.compile(r"\b[IVXivx]+(?:e|in|ex|med)?\b")
_LIFE = range(10, 126)
# Beside a title, a shorter range is more likely a term of office.
_SHORTEST_LIFE_IN_OFFICE = 25


def parse_life(text: str, words: DateWords) -> LifeDates:
    """The first birth, death and activity that a heading gives. A reign or a term of office counts as activity."""
    if not any(map(str.isdigit, text)) and not _CENTURY.search(text):
        return LifeDates(text=text)
    terms = [term for term in terms_of(text, words) if not _is_regnal_number(term)]
    for term in terms:
        _read_sign(term)
    is_hijri_only = bool(terms) and terms[0].calendar is None and _is_in_arabic_script(terms[0].lead)
    terms, _ = in_common_era(terms, None, words.calendars)
    found: dict[Role, YearRange] = {}
    for place, series in enumerate(series_of(terms)):
        if place == 0 and is_hijri_only and series[0].calendar != HIJRI and series[-1].years[0] < 1400:
            continue  # these may be years of either era
        for event, stretch in _events(series, is_first=not found).items():
            found.setdefault(event, stretch)
    born, died, active = (found.get(event) for event in _EVENTS)
    if born and died and not (died.last >= born.first and died.first - born.last < _LIFE.stop):
        born = died = None
    bounds = [
        year for each in (born, died, active) for year in ((each.earliest, each.latest) if each else (None, None))
    ]
    return LifeDates(bounds[0], bounds[1], bounds[2], bounds[3], bounds[4], bounds[5], text)


def _is_regnal_number(term: DateTerm) -> bool:
    """The $b of a heading, "XIII.", looks like a century when it stands alone."""
    is_bare = all(atom.kind in (AtomKind.COMMA, AtomKind.OPEN, AtomKind.CLOSE) for atom in term.lead + term.trail)
    return term.kind is AtomKind.PERIOD or (term.kind is AtomKind.CENTURY and term.atom.ordinal and is_bare)


def _is_in_arabic_script(lead: list[Atom]) -> bool:
    letters = [atom.token.text[0] for atom in lead if atom.token.text[0].isalpha()]
    return bool(letters) and all("\u0600" <= letter <= "\u06ff" for letter in letters)


def _read_sign(term: DateTerm) -> None:
    """RISM writes 1733a for "before" and 1733p for "after"."""
    if term.trail and term.trail[0].token.glued:
        term.bound = {"a": Role.BEFORE, "p": Role.AFTER}.get(term.trail[0].token.text, term.bound)


def _stated_event(term: DateTerm) -> Role | None:
    for atom in reversed(term.lead[-8:]):
        # A capital letter is someone's initial, unless the date follows at once.
        is_initial = len(atom.token.text) == 1 and atom.token.capital and atom is not term.lead[-1]
        if not is_initial and (event := next((event for event in _EVENTS if atom.has(event)), None)):
            return event
        if atom.kind is AtomKind.OPEN:
            break
    signs = {"*": Role.BORN, "+": Role.DIED, "†": Role.DIED}
    return next(
        (signs[atom.token.text] for atom in term.trail[:2] if atom.token.glued and atom.token.text in signs), None
    )


def _events(series: list[DateTerm], is_first: bool) -> dict[Role, YearRange]:
    stated = _stated_event(series[0])
    dash = next((n for n, term in enumerate(series) if n and _opens_second_half(term)), None)
    whole = range_of(series)
    if stated is Role.ACTIVE:
        return {Role.ACTIVE: whole}
    if stated is None and not is_first and any(atom.kind is AtomKind.OTHER for atom in series[0].lead):
        return {}
    if dash is None:
        event = stated or _implied_event(series)
        return {event: whole} if event else {}
    start, end = range_of(series[:dash]), range_of(series[dash:])
    length = end.last - start.first
    if _stated_event(series[dash]) is not Role.DIED:
        if stated and length < _LIFE.start:
            return {stated: whole}
        if (
            all(term.kind is AtomKind.CENTURY for term in series)
            or 0 <= length < _LIFE.start
            or _is_office(series, length)
        ):
            return {Role.ACTIVE: whole}
    return {Role.BORN: start, Role.DIED: end}


def _opens_second_half(term: DateTerm) -> bool:
    link = term.link
    if link is None or link.token.text == "×" or link.has(Role.OR):
        return False
    return link.has(Role.TO) or link.has(Role.UNTIL)


def _implied_event(series: list[DateTerm]) -> Role | None:
    """-524 is a death, 1945- a birth; any other lone date says only that the person was alive."""
    term = series[0]
    lead = [atom for atom in term.lead if atom.kind is not AtomKind.WORD]
    if lead and lead[-1].token.text == "-":
        return Role.DIED
    trail = [atom for atom in series[-1].trail if atom.kind is not AtomKind.ERA]
    if trail and trail[0].token.text == "-":
        return Role.BORN
    is_set_off = not lead or lead[-1].kind is not AtomKind.OTHER
    return Role.ACTIVE if term.kind is not AtomKind.YEAR or (is_set_off and abs(term.years[0]) > 99) else None


def _is_office(series: list[DateTerm], length: int) -> bool:
    """True of an office, "bishop of Oxford 1925-37"; false of a life, "King of England, 1491-1547"."""
    lead = series[0].lead
    if not any(atom.has(Role.OFFICE) for atom in lead):
        return False
    is_abbreviated = len(series[-1].atom.token.text) < len(series[0].atom.token.text)
    is_set_off = any(atom.kind in (AtomKind.COMMA, AtomKind.OPEN) for atom in lead[-2:])
    in_brackets = series[0].in_brackets
    return not is_set_off or (length < _SHORTEST_LIFE_IN_OFFICE and (is_abbreviated or in_brackets))
