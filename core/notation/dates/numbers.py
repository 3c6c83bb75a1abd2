"""Deciding what a small number counts: a century, a year, the end of a range, or only a day."""

from pecia.notation.dates.atoms import Atom, AtomKind
from pecia.notation.dates.tokens import LAST_CENTURY
from pecia.notation.dates.words import Role

DATES = (AtomKind.YEAR, AtomKind.YEARS, AtomKind.CENTURY, AtomKind.PERIOD)
_UNSETTLED = (AtomKind.NUMBER, AtomKind.YEAR, AtomKind.PERIOD)
_REACH = 12


class Neighbours:
    """Finds the place of the nearest atom on either side, past small words and the kinds given."""

    def __init__(self, atoms: list[Atom]) -> None:
        self.atoms = atoms

    def kind(self, place: int) -> AtomKind | None:
        return self.atoms[place].kind if 0 <= place < len(self.atoms) else None

    def after(self, place: int, *past: AtomKind) -> int:
        return self._walk(place, 1, past)

    def before(self, place: int, *past: AtomKind) -> int:
        return self._walk(place, -1, past)

    def _walk(self, place: int, step: int, past: tuple[AtomKind, ...]) -> int:
        for _ in range(_REACH):
            place += step
            kind = self.kind(place)
            if kind is not AtomKind.WORD and kind not in past:
                break
        return place


def classify_numbers(atoms: list[Atom], in_prose: bool) -> None:
    """Turns each NUMBER that is a date into a YEAR or a CENTURY, and completes the years of 1527-28."""
    near = Neighbours(atoms)
    numeric = [(place, atom) for place, atom in enumerate(atoms) if atom.kind in _UNSETTLED]
    # A statement with no stray word, month or year in it can only be about centuries: "XIV ex.", "18.me".
    is_terse = not in_prose and all(atom.kind not in (AtomKind.OTHER, AtomKind.MONTH) for atom in atoms)
    is_plain = is_terse and all(atom.kind not in (AtomKind.YEAR, AtomKind.CENTURY) for atom in atoms)
    for place, atom in numeric:
        if atom.kind is AtomKind.PERIOD and not is_plain:
            atom.kind = AtomKind.OTHER
        elif atom.kind in (AtomKind.NUMBER, AtomKind.YEAR) and not atom.ordinal:
            _complete(near, place)
    for place, atom in reversed(numeric):
        if atom.kind is AtomKind.NUMBER:
            _classify_by_what_follows(near, place, in_prose)
    for place, atom in numeric:
        if atom.kind is AtomKind.NUMBER and atom.span[0] and not _is_day(near, place):
            _classify_by_what_precedes(near, place, is_terse, is_plain)


def _is_day(near: Neighbours, place: int) -> bool:
    atoms = near.atoms
    in_figures = any(
        near.kind(place + step) in (AtomKind.NUMBER, AtomKind.YEAR) and atoms[min(place, place + step)].token.dotted
        for step in (1, -1)
    )
    beside_month = AtomKind.MONTH in (
        near.kind(near.after(place, AtomKind.LINK, AtomKind.NUMBER)),
        near.kind(place - 1),
    )
    return atoms[place].span[0] <= 31 and (in_figures or beside_month)


def _complete(near: Neighbours, place: int) -> None:
    atoms, atom = near.atoms, near.atoms[place]
    link = place - 1 if near.kind(place - 1) is not AtomKind.OPEN else place - 2
    start = link - 1 if near.kind(link - 1) is not AtomKind.CLOSE else link - 2
    if near.kind(link) is not AtomKind.LINK or near.kind(start) is not AtomKind.YEAR or atom.token.number is None:
        return
    year, figures = atoms[start].span[0], atom.token.text
    is_bce = near.kind(place + 1) is AtomKind.ERA and atoms[place + 1].has(Role.BCE)
    if len(figures) >= len(str(year)) or _is_day(near, place):
        return
    unit = 10 ** len(figures)
    completed = year - year % unit + atom.span[0]
    if is_bce:
        if 0 < year - completed <= 10:
            atom.kind, atom.span = AtomKind.YEAR, (completed, completed)
        return
    rolled_over = completed < year
    completed += unit * rolled_over
    if completed - year <= (20 if rolled_over else 99):
        atom.kind, atom.span = AtomKind.YEAR, (completed, completed)
    elif atom.kind is AtomKind.NUMBER:
        atom.kind = AtomKind.OTHER


def _classify_by_what_follows(near: Neighbours, place: int, in_prose: bool) -> None:
    """13th-14th century; 17., 18. og 19. öld; 44 BC; 50-120."""
    atom = near.atoms[place]
    number = atom.span[0]
    joint = near.after(place, AtomKind.PART)
    partner = near.after(place, AtomKind.PART, AtomKind.LINK, AtomKind.COMMA)
    is_marked = atom.ordinal or atom.token.dotted
    is_listed = near.kind(joint) is AtomKind.LINK or (near.kind(joint) is AtomKind.COMMA and is_marked and not in_prose)
    is_shorthand = atom.token.roman and near.kind(place + 1) is AtomKind.PART and not in_prose  # XIV ex., XII 3/4
    if is_shorthand and number > 2:
        atom.kind = AtomKind.CENTURY
    elif near.kind(partner) is AtomKind.CENTURY and is_listed and 0 < number <= LAST_CENTURY:
        if not in_prose or 0 < near.atoms[partner].span[0] - number <= 6:
            atom.kind = AtomKind.CENTURY
    elif number and not atom.ordinal and not _is_day(near, place):
        opens_range = near.kind(place + 1) is AtomKind.LINK and near.kind(partner) is AtomKind.YEAR and not in_prose
        if near.kind(place + 1) is AtomKind.ERA or (opens_range and near.atoms[partner].span[0] < 200):
            atom.kind = AtomKind.YEAR


def _classify_by_what_precedes(near: Neighbours, place: int, is_terse: bool, is_plain: bool) -> None:
    """s. xii/xiii; AD 79; 1st century (before 79); a numeral that stands alone."""
    atoms, atom = near.atoms, near.atoms[place]
    number = atom.span[0]
    partner = near.before(place, AtomKind.PART, AtomKind.LINK, AtomKind.COMMA)
    follows_century = near.kind(partner) is AtomKind.CENTURY and 0 <= number - atoms[partner].span[0] <= 6
    is_marked = atom.ordinal or near.kind(near.after(place)) is AtomKind.PART
    is_linked = any(between.kind is AtomKind.LINK for between in atoms[max(partner, 0) : place])
    continues_series = follows_century and (is_linked or (is_terse and is_marked))
    stands_alone = is_marked and is_terse and (is_plain or atom.token.roman) and number > 2
    if number <= LAST_CENTURY and (continues_series or stands_alone):
        atom.kind = AtomKind.CENTURY
    elif not atom.ordinal:
        year = near.before(place, AtomKind.LINK)
        follows_early_date = near.kind(year) is AtomKind.YEAR and atoms[year].span[0] < 200
        century = near.before(place, AtomKind.OPEN, AtomKind.PART, AtomKind.COMMA)
        in_first_century = is_terse and near.kind(century) is AtomKind.CENTURY and atoms[century].span[0] == 1
        is_alone = is_plain and number > 31 and near.kind(near.before(place, AtomKind.LINK)) is not AtomKind.NUMBER
        if near.kind(place - 1) is AtomKind.ERA or follows_early_date or in_first_century or is_alone:
            atom.kind = AtomKind.YEAR
