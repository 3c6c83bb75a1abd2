"""Building single dates from atoms: each year or century with its parts, era, bound and link to the one before."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

from pecia.notation.dates.atoms import Atom, AtomKind, atoms_of
from pecia.notation.dates.calendars import ANNO_MUNDI, GREGORIAN
from pecia.notation.dates.numbers import DATES, Neighbours, classify_numbers
from pecia.notation.dates.tokens import tokenise
from pecia.notation.dates.words import DateWords, Role, Span


@dataclass(slots=True)
class DateTerm:
    """One date. `lead` holds what stands between the term before and this one, `trail` what follows it."""

    atom: Atom
    place: int
    lead: list[Atom]
    trail: list[Atom]
    parts: list[Span] = field(default_factory=list)
    link: Atom | None = None
    in_brackets: bool = False
    aside: bool = False
    calendar: str | None = None
    month: int | None = None
    bce: bool = False
    bound: Role | None = None
    approximate: bool = False
    doubtful: bool = False
    years: Span = (0, 0)

    @property
    def kind(self) -> AtomKind:
        return self.atom.kind

    def led_by(self, role: Role) -> bool:
        return any(atom.has(role) for atom in self.lead)

    def own_years(self) -> Span:
        """The years in the term's own calendar, narrowed to its parts."""
        first, last = self.atom.span
        if self.kind is AtomKind.CENTURY:
            first, last = first * 100 - 99, last * 100
        if self.bce:
            first, last = -last, -first
        if not self.parts:
            return first, last
        start, end = min(part[0] for part in self.parts), max(part[1] for part in self.parts)
        # "After the middle of the century" stays within the century.
        start, end = (1 if self.bound is Role.BEFORE else start), (100 if self.bound is Role.AFTER else end)
        if start % 10 == 0 and end % 10 == 9 and first % 100 == 0:  # the twenties of the 1400s
            return first + start, first + end
        return scaled((start, end), (first, last))


def scaled(part: Span, whole: Span) -> Span:
    """A part, given in hundredths, of any span."""
    size = whole[1] - whole[0] + 1
    start = whole[0] + (part[0] - 1) * size // 100
    return start, max(start, whole[0] + part[1] * size // 100 - 1)


def terms_of(text: str, words: DateWords, in_prose: bool = False) -> list[DateTerm]:
    """The dates of a text, in order and still in their own calendars. Prose has to be more explicit to count."""
    atoms = atoms_of(tokenise(text, words))
    classify_numbers(atoms, in_prose)
    places = [place for place, atom in enumerate(atoms) if atom.kind in DATES]
    edges = [-1, *places, len(atoms)]
    gaps = [atoms[edges[n] + 1 : edges[n + 1]] for n in range(len(places) + 1)]
    terms = [DateTerm(atoms[place], place, gaps[n], gaps[n + 1]) for n, place in enumerate(places)]
    if AtomKind.PART in [atom.kind for atom in atoms]:
        _attach_parts(atoms, dict(zip(places, terms, strict=True)))
    _mark_brackets(terms)
    for n, term in enumerate(terms):
        _read_lead(term, terms[n - 1] if n else None)
        _read_trail(term, is_last=n == len(terms) - 1)
    for before, term in pairwise(terms):
        _read_pair(before, term)
    if len(terms) == 1 and terms[0].kind is AtomKind.CENTURY and terms[0].led_by(Role.TURN):
        year = max(terms[0].atom.span[0] * 100 - 100, 1)
        terms[0].atom, terms[0].approximate = replace(terms[0].atom, kind=AtomKind.YEAR, span=(year, year)), True
    return terms


def _attach_parts(atoms: list[Atom], terms: dict[int, DateTerm]) -> None:
    """Gives each part to the century that it touches or, failing that, to the one that its fellow parts belong to."""
    near = Neighbours(atoms)
    owners = {place: term for place, term in terms.items() if term.kind is not AtomKind.YEAR}
    in_hand = -1  # the century that has just been given a part that follows it
    for place, atom in enumerate(atoms):
        if atom.kind in DATES:
            in_hand = -1
        if atom.kind is not AtomKind.PART:
            continue
        after, before = near.after(place), near.before(place)
        if near.kind(before) is AtomKind.PART and _is_nested(atoms[before], atom):
            continue
        span = atom.span
        if near.kind(after) is AtomKind.PART and _is_nested(atom, atoms[after]):
            span, after = scaled(span, atoms[after].span), near.after(after)
        is_bare_figure = atom.token.number is not None and before in terms
        if (
            near.kind(after) in (AtomKind.YEAR, AtomKind.MONTH, AtomKind.NUMBER)
            and not is_bare_figure
            and before not in owners
        ):
            continue
        choices = (
            before if is_bare_figure and atoms[before].token.roman else after,
            near.before(place, AtomKind.COMMA, AtomKind.OPEN, AtomKind.ERA),
            in_hand if near.kind(before) in (AtomKind.LINK, AtomKind.COMMA) else -1,
            near.after(place, AtomKind.LINK, AtomKind.PART),
            near.before(
                place, AtomKind.COMMA, AtomKind.OPEN, AtomKind.CLOSE, AtomKind.ERA, AtomKind.LINK, AtomKind.PART
            ),
            near.after(place, AtomKind.COMMA),
        )
        if owner := next((owners[choice] for choice in choices if choice in owners), None):
            in_hand = owner.place if owner.place < place else -1
            owner.parts.append(span)
            owner.doubtful |= atom.doubted


def _is_nested(outer: Atom, inner: Atom) -> bool:
    """The "end of the third quarter" is a part of a part; "mid late" is two parts."""
    return bool(outer.token.meaning.part) and not inner.token.meaning.part


def _mark_brackets(terms: list[DateTerm]) -> None:
    """A bracket is an aside when it comments on a date before it, not when it supplies one: 1450-[1460]."""
    brackets: list[bool] = []
    for n, term in enumerate(terms):
        for place, atom in enumerate(term.lead):
            if atom.kind is AtomKind.OPEN:
                brackets.append(n > 0 and not _is_linked_bracket(term.lead, place))
            elif atom.kind is AtomKind.CLOSE and brackets:
                brackets.pop()
        term.in_brackets, term.aside = bool(brackets), any(brackets[-3:])


def _is_linked_bracket(lead: list[Atom], place: int) -> bool:
    follows_link = place > 0 and lead[place - 1].kind is AtomKind.LINK
    return follows_link or any(atom.has(Role.OR) for atom in lead[place + 1 : place + 2])


def _read_lead(term: DateTerm, before: DateTerm | None) -> None:
    """Reads backwards from the date as far as the words belong to it."""
    term.doubtful |= term.atom.doubted
    if term.atom.token.in_letters:
        term.calendar = ANNO_MUNDI
    stray_number = False
    for place in range(len(term.lead) - 1, -1, -1):
        atom = term.lead[place]
        after_month = place and term.lead[place - 1].kind in (AtomKind.MONTH, AtomKind.NUMBER)
        term.doubtful |= (
            atom.doubted and atom.kind is not AtomKind.CLOSE and not (before and atom.kind is AtomKind.PART)
        )
        if atom.kind in (AtomKind.OTHER, AtomKind.CLOSE) or (atom.kind is AtomKind.COMMA and not after_month):
            break
        if (atom.kind is AtomKind.OPEN and before) or (
            atom.kind is AtomKind.WORD and stray_number and not term.calendar
        ):
            break
        stray_number = atom.kind is AtomKind.NUMBER
        if atom.kind is AtomKind.LINK and not after_month and not _joins_qualifiers(term.lead, place):
            if before is None and atom.has(Role.UNTIL) and not atom.has(Role.FILLER):
                term.bound = _bound(Role.BEFORE, term.lead, place)
            if before or not atom.has(Role.FILLER):
                break
        elif atom.kind is AtomKind.MONTH and atom.token.meaning.month:
            # Of two months, neither alone bounds the date.
            term.month = None if term.calendar else atom.span[0]
            term.calendar = term.calendar or atom.token.meaning.month[0]
        elif atom.kind is AtomKind.ERA and not (before and place == 0):
            _set_era(term, atom)
        elif atom.has(Role.CIRCA):
            term.approximate = True
        elif side := side_of(atom):
            term.bound = _bound(side, term.lead, place)
    if before:
        term.link = _link(term.lead)


def _joins_qualifiers(lead: list[Atom], place: int) -> bool:
    """after or c. 1421; early to mid 15th century."""
    return place > 0 and (side_of(lead[place - 1]) is not None or lead[place - 1].has(Role.CIRCA))


def side_of(atom: Atom) -> Role | None:
    return Role.BEFORE if atom.has(Role.BEFORE) else Role.AFTER if atom.has(Role.AFTER) else None


def is_adverb(atom: Atom) -> bool:
    """Whether a word for "before" or "after" keeps that sense away from its date; short ones such as "by" do not."""
    return len(atom.token.text) > 3


def _bound(side: Role, atoms: list[Atom], place: int) -> Role:
    negated = place > 0 and atoms[place - 1].has(Role.NOT)
    return Role.AFTER if (side is Role.BEFORE) == negated else Role.BEFORE


def _set_era(term: DateTerm, era: Atom) -> None:
    term.bce = era.has(Role.BCE)
    term.calendar = era.token.meaning.era or GREGORIAN


def _link(lead: list[Atom]) -> Atom | None:
    """The link between two dates, if it is outside brackets and no stray word stands between them."""
    link, depth = None, 0
    for place, atom in enumerate(lead):
        if atom.kind is AtomKind.OPEN and not _is_linked_bracket(lead, place):
            depth += 1
        elif atom.kind is AtomKind.CLOSE:
            depth = max(depth - 1, 0)
        elif depth == 0 and atom.kind is AtomKind.LINK:
            link = link if link and link.has(Role.TO) else atom
        elif depth == 0 and atom.kind is AtomKind.OTHER:
            return None
        elif (
            depth == 0
            and atom.kind is AtomKind.COMMA
            and not any(day.kind is AtomKind.MONTH for day in lead[place - 2 : place])
        ):
            link = None
    return link


def _read_trail(term: DateTerm, is_last: bool) -> None:
    """What follows a date: its era, "ca.", "or later"."""
    trail = term.trail
    for place, atom in enumerate(trail):
        ends_here = (
            trail[place + 1].kind in (AtomKind.CLOSE, AtomKind.COMMA, AtomKind.OPEN)
            if trail[place + 1 : place + 2]
            else is_last
        )
        if atom.kind is AtomKind.ERA:
            if all(earlier.kind in (AtomKind.WORD, AtomKind.PART) for earlier in trail[:place]) or ends_here:
                _set_era(term, atom)
        elif atom.kind is AtomKind.OTHER or (atom.kind is AtomKind.MONTH and not is_last):
            term.doubtful |= is_last and atom.doubted and place == 0 and not atom.token.text.isalnum()
            return
        elif atom.has(Role.CIRCA) and (ends_here or (atom.token.glued and place == 0)):
            term.approximate = True
        elif (side := side_of(atom)) and ends_here and not (term.bound or term.parts) and is_adverb(atom):
            term.bound = _bound(side, trail, place)
        term.doubtful |= atom.doubted and (is_last or atom.kind is AtomKind.ERA)


def _read_pair(before: DateTerm, term: DateTerm) -> None:
    """Readings that only a neighbour shows."""
    if term.link is None:
        return
    if before.kind is term.kind is AtomKind.CENTURY and not before.parts and not term.parts:
        # "s. xiii/xiv" and "13./14. Jh." are the turn of the century; "13th/14th century" is either century.
        is_slashed = term.link.token.text == "/" and bool(before.atom.token.roman or before.atom.token.dotted)
        if (is_slashed or before.led_by(Role.TURN)) and abs(term.atom.span[0] - before.atom.span[0]) == 1:
            before.parts, term.parts = [(76, 100)], [(1, 25)]
    # Beside another decade, "1400s" is a decade too.
    for one, other in ((before, term), (term, before)):
        first, last = one.atom.span
        is_hundred = one.kind is AtomKind.YEARS and last - first == 99 and not one.atom.token.unknown_digits
        if is_hundred and other.kind is not AtomKind.CENTURY and 0 < abs(other.atom.span[0] - first) < 50:
            one.atom.span = (first, first + 9)
