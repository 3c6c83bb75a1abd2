"""Finding the one date of a sentence, among shelfmarks, prices, citations and people's lives."""

import re
from itertools import takewhile

from pecia.notation.dates.atoms import Atom, AtomKind
from pecia.notation.dates.eras import in_common_era
from pecia.notation.dates.folding import fold_date
from pecia.notation.dates.statement import ranges_of, series_of
from pecia.notation.dates.terms import DateTerm, terms_of
from pecia.notation.dates.values import HistoricalDate
from pecia.notation.dates.words import DateWords, Role

_PERSONAL = (Role.BORN, Role.DIED, Role.ACTIVE)
_SHORTEST_LIFE = 20
_LATEST_YEAR = 2050
_LONGEST_NOTE = 600
_MOST_YEARS = 5
_CENTURY_ROLES = {Role.CENTURY, Role.CENTURY_PREFIX}
_YEAR = re.compile(r"\b1[0-9]{3}\b")
_NUMERAL = re.compile(
    r"""\d{4} | \d\d[-u.]{2} | [҂͵≠] | \b[Mm][oº]?[.\ ]{0,2}[CDcd][.\ CLXcl]
    | (?:[^\W\d]\ |\bca?\.\ ?)\d{3}\b | \d\ ?[ABC]\.?\ ?[CDEH] | A\.?\ ?[DH]\.?\ ?\d""",
    re.VERBOSE,
)
_WORD = re.compile(r"(?<!')\b[^\W\d_]+")


def parse_prose(text: str, words: DateWords) -> HistoricalDate:
    """The date of the event that a sentence describes; nothing if it names several."""
    if not _is_worth_reading(text, words):
        return HistoricalDate(text)
    kept: list[DateTerm] = []
    in_citation = False
    for place, series in enumerate(series_of(terms_of(text, words, in_prose=True))):
        in_citation = _is_in_citation(series[0].lead, in_citation)
        if not in_citation and _dates_an_event(series, kept[-1] if kept else None, opens_text=place == 0):
            kept += series
    if kept and kept[0].aside:
        for term in kept:
            term.aside = False
    terms, calendar = in_common_era(kept, None, words.calendars)
    stretches = ranges_of(series_of(terms))
    if len({(stretch.earliest, stretch.latest) for stretch in stretches}) != 1:
        return HistoricalDate(text)
    return stretches[0].as_date(text, calendar)


def _is_worth_reading(text: str, words: DateWords) -> bool:
    """A cheap test, since most notes have no date and long ones have many."""
    if len(text) > _LONGEST_NOTE or len(years := set(_YEAR.findall(text))) > _MOST_YEARS:
        return False
    if years or _NUMERAL.search(text):
        return True
    meanings = map(words.meaning, _WORD.findall(fold_date(text).lower()))
    return any(meaning.hundred or not meaning.roles.isdisjoint(_CENTURY_ROLES) for meaning in meanings)


def _is_in_citation(lead: list[Atom], in_citation: bool) -> bool:
    """A citation runs from "see" to the next semicolon or closing bracket."""
    for atom in lead:
        if atom.has(Role.CITATION):
            in_citation = True
        elif atom.token.text in (";", ")"):
            in_citation = False
    return in_citation


def _dates_an_event(series: list[DateTerm], earlier: DateTerm | None, opens_text: bool) -> bool:
    term = series[0]
    lead = term.lead
    cue = len(lead)
    while cue and lead[cue - 1].kind in (AtomKind.WORD, AtomKind.MONTH, AtomKind.NUMBER, AtomKind.PART, AtomKind.ERA):
        cue -= 1
    phrase = takewhile(lambda atom: atom.kind not in (AtomKind.OTHER, AtomKind.COMMA, AtomKind.OPEN), reversed(lead))
    if any(atom.has(role) and not _is_initial(atom) for atom in phrase for role in _PERSONAL):
        return False
    if term.kind is AtomKind.CENTURY and term.trail and term.trail[0].kind is AtomKind.OTHER:
        term.bound = None  # by a 15th-century hand
    if term.kind is AtomKind.CENTURY or term.calendar or series[-1].calendar:
        is_day = any(atom.kind is AtomKind.MONTH for atom in lead[cue:])
        return term.kind is AtomKind.CENTURY or is_day or not _is_life(series, lead[:cue], lead[cue:])
    glosses_earlier = earlier is not None and term.aside and not any(atom.kind is AtomKind.OTHER for atom in lead)
    if glosses_earlier:
        return True
    is_cued = bool(lead) and (term.approximate or term.bound is not None or _is_preposition(lead[-1]))
    year = term.atom.span[0]
    if year > _LATEST_YEAR or _is_life(series, lead[:cue], lead[cue:]):
        return False
    if year < 1000:
        is_counted = (
            bool(series[-1].trail) and series[-1].trail[0].kind is AtomKind.OTHER and not term.atom.token.dotted
        )
        return is_cued and year >= 500 and not is_counted and not term.in_brackets
    if is_cued or not lead:
        return True
    if term.in_brackets:
        return False
    # "Phillipps 1402" is a shelfmark; "Sold 1971" and "Gift of X, 1952" are dates.
    before = lead[-1].token
    if lead[-1].kind is AtomKind.COMMA or (
        opens_text and len(lead) == 1 and len(before.text) > 3 and not before.dotted
    ):
        return True
    is_abbreviation = before.dotted and len(before.text) <= 5
    return before.text.isalpha() and not before.capital and not is_abbreviation and not _is_shelfmark(lead)


def _is_preposition(atom: Atom) -> bool:
    return (atom.has(Role.FILLER) or atom.has(Role.YEAR)) and not _is_initial(atom)


def _is_initial(atom: Atom) -> bool:
    return atom.token.capital and len(atom.token.text) == 1


def _is_shelfmark(lead: list[Atom]) -> bool:
    return any(atom.token.has(Role.LOCATOR) for atom in lead[-3:])


def _is_life(series: list[DateTerm], before: list[Atom], cues: list[Atom]) -> bool:
    """A range that is set off from a name by a comma or a bracket, or one that follows a title of office."""
    if not before or any(_is_preposition(atom) for atom in cues):
        return False
    is_half_open = before[-1].token.text == "-" or [atom.token.text for atom in series[-1].trail[:2]] == ["-", ")"]
    is_range = any(term.link and term.link.token.text == "-" for term in series[1:])
    if is_half_open or not is_range:
        return is_half_open
    if any(atom.has(Role.OFFICE) for atom in before[-5:]):
        return True
    length = abs(series[-1].atom.span[0] - series[0].atom.span[0])
    after_name = len(before) > 1 and before[-2].token.capital
    return after_name and (before[-1].kind is AtomKind.OPEN or length >= _SHORTEST_LIFE)
