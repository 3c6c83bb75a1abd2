"""What shows, besides the likeness of their names, that two catalogues mean one person, body or place, or cannot."""

from collections.abc import Iterable
from itertools import product
from statistics import median_high, median_low

from pecia.link.dossiers import Dossier
from pecia.link.gazetteer import doubt_of_place, is_town, same_places
from pecia.link.matching.evidence import life_of
from pecia.link.matching.forms import Form, cached_read
from pecia.link.matching.life import Life
from pecia.link.matching.short_forms import is_arabic
from pecia.link.matching.words import likeness
from pecia.link.proposals import YEARS_APART
from pecia.link.words import distinctive_words, words
from pecia.model import keys

WRITERS = frozenset({"aut", "trl"})
_MAKERS = frozenset({"scr", "ill"})
_SAME_WORD = 0.875  # below this, a single name is both translated and only a part of the other
_SAME_NAME = 0.9  # below this, a word is missing or only alike
_MODERN = 1600  # the authors of later books have too many namesakes
_LIFETIME = 100
_RARE_LETTERS = 10  # of a name that is one word


def share_title(one: Dossier, other: Dossier) -> bool:
    """In different records: two authors of one text have its title too."""
    return bool(one.titles & other.titles) and one.records.isdisjoint(other.records)


def share_life(one: Dossier, other: Dossier) -> bool:
    years = [(one.year(name), other.year(name)) for name in ("birthYear", "deathYear")]
    gaps = [abs(ours - theirs) for ours, theirs in years if ours is not None and theirs is not None]
    return bool(gaps) and min(gaps) <= 1 and max(gaps) <= YEARS_APART


def _are_one_writer(one: Dossier, other: Dossier, score: float) -> bool:
    """Medieval and ancient authors go by names that tradition has made distinct: "Aristotle", "Peter Lombard"."""
    writing = [o for dossier in (one, other) for o in dossier.occurrences if o.role in WRITERS]
    if min((year for o in writing if (year := o.latest or o.earliest)), default=_MODERN) > _MODERN:
        return False
    writers = sum(bool(dossier.manuscript_roles & WRITERS) for dossier in (one, other))
    is_one_word = any(len(keys.fold(dossier.label).split()) == 1 for dossier in (one, other))
    if is_one_word and score < _SAME_WORD:  # Terence is not Marcus Terentius Varro
        return False
    others = [p for p in (one, other) if p.occurrences and not any(o.role in WRITERS for o in p.occurrences)]
    return writers == 2 or (writers == 1 and is_one_word and not others)


def agreement(one: Dossier, other: Dossier, score: float) -> str | None:
    """What speaks for two namesakes being one, besides the name."""
    numbers = [{local[1] for key in p.entity.keys if (local := keys.scope_and_number(key))} for p in (one, other)]
    if numbers[0] & numbers[1]:
        return "both catalogues give the same number"
    if one.type != other.type:
        return None
    if one.type == "person":
        if share_life(one, other):
            return "the life dates agree"
        if share_title(one, other):
            return "both are the author of a work of the same title"
        if _are_one_writer(one, other, score):
            return "it is the name of an author in early manuscripts"
        if reason := _is_one_bearer(one, other, score):
            return reason
        # A son of the same name would be distinguished from his father.
        is_whole_name = set(keys.fold(one.label).split()) <= set(keys.fold(other.label).split())
        return "one record has both forms" if is_whole_name and one.records <= other.records else None
    if one.type == "place" and doubt_of_place(one, other):
        return None
    places = [same_places(dossier.larger) for dossier in (one, other)]
    if places[0] & places[1] or (one.type == "organization" and set(one.larger) & set(other.larger)):
        return "both are in the same place"
    if one.type == "organization" and not all(places):
        distinctive = distinctive_words(one.label)
        is_word = len(keys.fold(one.label).split()) == 1
        is_own = distinctive and distinctive == distinctive_words(other.label) and not (is_word and is_town(one.label))
        return "the name is that of one body" if is_own else None
    return None


def _forms(person: Dossier) -> tuple[Form, ...]:
    return cached_read(person.label, "person")


def life(person: Dossier) -> Life:
    return life_of(person.candidate(), _forms(person))


def _is_titled(form: Form) -> bool:
    """ "Pius II, Pope" and "Augustine, Saint, Bishop of Hippo" are made to fit one man."""
    is_numbered = bool(form.numeral) and ("pope" in form.titles or bool(form.qualifiers or form.bynames))
    is_saint = "saint" in form.titles and (len(form.words) > 1 or bool(form.qualifiers))
    is_ancient = len(form.words) == 1 and not form.words[0].forename and bool(form.distinctions & {"elder", "younger"})
    return is_numbered or is_saint or is_ancient


def _is_rare(form: Form, is_writer: bool) -> bool:
    """Whether a name has a forename and an uncommon surname. "John of Wick" is any John from there, unless he wrote."""
    spelt = [(n, word) for n, word in enumerate(form.words) if len(word.plain) > 1]
    endings = tuple(words("people", "patronymics"))
    surnames = [
        word
        for n, word in spelt
        if not (word.forename or word.is_compound or word.plain.endswith(endings))
        and word.plain not in words("people", "common")
        and (n > 0 or not form.entry)
    ]
    if len(spelt) == 1:
        return is_writer and bool(surnames) and len(surnames[0].plain) >= _RARE_LETTERS
    if is_writer and form.bynames:
        return True
    if not spelt or any(word.plain in words("people", "common") for word in form.words[-1:] if len(spelt) < 4):
        return False
    if is_arabic(form):
        return len(spelt) > 2 and bool(surnames)
    last = form.words[-1]
    return last in surnames and (is_writer or len(spelt) > 2 or not (form.bynames or last.group))


def _is_one_bearer(one: Dossier, other: Dossier, score: float) -> str | None:
    """Why few can have borne the name, if the two did not do such different things that they are likely two."""
    forms = [form for person in (one, other) for form in _forms(person)[:1]]
    if score < _SAME_NAME or len(forms) < 2:
        return None
    if any(map(_is_titled, forms)):
        return "the name and title are those of one person"
    # A variant alone may be a slip in one record.
    telling = [word for word in forms[0].words if not word.forename or forms[0].bynames]
    if not any(likeness(a, b) for a, b in product(telling, forms[1].words)):
        return None
    roles = [{occurrence.role for occurrence in person.occurrences} for person in (one, other)]
    is_writer = any(WRITERS & some for some in roles)
    is_dated = any(life(person).span() for person in (one, other))
    if all(roles) and roles[0].isdisjoint(roles[1]) and not is_dated and not all(WRITERS & some for some in roles):
        return None
    return "the name is rare, and the dates allow it" if all(_is_rare(form, is_writer) for form in forms) else None


def _bounds(person: Dossier) -> tuple[list[int], list[int]]:
    """Years by which someone was born, and years until which they lived."""
    dates = life(person)
    if known := [year for year in dates[:2] if year is not None] or sorted(dates.active or (), reverse=True):
        return known[:1], known[-1:]
    born, lived = [], []
    for seen in person.occurrences:
        born.append(seen.latest if seen.role in WRITERS | _MAKERS else seen.held_until)
        if seen.role not in WRITERS:
            lived.append(seen.earliest if seen.held_from is None else seen.held_from)
    return [year for year in born if year is not None], [year for year in lived if year is not None]


def anachronism(ours: Iterable[Dossier], theirs: Iterable[Dossier]) -> str | None:
    """Why no one life can hold what is known of both. One misdated book among many does not count."""
    sides = [[(person, *_bounds(person)) for person in side if person.type == "person"] for side in (ours, theirs)]
    for earlier, later in (sides, sides[::-1]):
        born = [year for _, years, _ in earlier for year in years]
        lived = [year for _, _, years in later for year in years]
        # The matcher has judged life dates, and knows that a library may be sold long after a death.
        if any(life(person).span() for person, *_ in earlier) or not born or not lived:
            continue
        if (until := median_low(lived)) - (since := median_high(born)) > _LIFETIME:
            return f"one is met by {since}, and the other not before {until}"
    return None
