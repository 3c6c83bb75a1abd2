"""Whether one form of a personal name may be another cut short. The less there is left, the more people it fits."""

from pecia.link.matching.forms import Form
from pecia.link.matching.words import honorific, is_close, share_a_word, table

_COMMONEST_FORENAMES = frozenset(table("words")["commonest_forenames"])
UNNAMED_MASTERS = frozenset(table("words")["unnamed_masters"])
_SHARED_NAMES: dict[str, list[str]] = table("words")["shared_names"]
_ANCIENTS = frozenset(row.split()[0] for row in table("equivalents")["ancient_names"])
_LAST_YEAR_OF_SINGLE_NAMES = 1600

# The first two can be accepted as they stand; the others need life dates that agree.
_USUAL, _LIKELY, _POSSIBLE, _VAGUE, _ANYBODY = 0.07, 0.08, 0.14, 0.25, 0.4
_FURTHER_WORDS = 0.02


def omission(full: Form, short: Form, extra: list[int], short_is_candidate: bool) -> float:
    """The doubt that `short` is `full` without the words at the positions `extra`."""
    kept = [w for w in short.words if len(w.plain) > 1]
    rare = sum(not w.forename for w in kept)
    # An address or a line of fathers is left out as a whole.
    is_address = extra[0] in full.bynames and extra[0] == len(short.words)
    further = [n for n in extra if n not in full.fathers and n - 1 not in full.fathers and not honorific(full.words[n])]
    more = _FURTHER_WORDS if len(further) > 1 and not is_address else 0
    if short.numeral and short.numeral == full.numeral:
        return (_LIKELY if share_a_word(full.qualifiers, short.qualifiers) else _POSSIBLE) + more
    if rare and _is_known_by(full, short, short_is_candidate):
        return _USUAL
    if len(short.words) == 1 or not rare or any(w.plain in UNNAMED_MASTERS for w in kept):
        return (_ANYBODY if len(short.words) == 1 and not rare else _VAGUE) + more
    if len(kept) == 2 and kept[0].group in _COMMONEST_FORENAMES and not short_is_candidate:
        return _POSSIBLE + more
    if len(kept) == 2 and short.bynames and not full.entry and not short.entry and not full.fathers.issuperset(extra):
        return _POSSIBLE + more  # one of many Peters of Capua
    keeps_first, keeps_last = 0 not in extra, len(full.words) - 1 not in extra
    if keeps_first and keeps_last:
        return _USUAL + more
    if full.entry and is_arabic(full) and keeps_last and not kept[0].group and len(kept) > 1:
        return _LIKELY + more  # "Muhammad Salih" goes by his second name
    if len(short.words) > 2 or (rare > 1 and keeps_last) or (keeps_first and _keeps_surname(full, short)):
        return _LIKELY + more
    is_place = extra[0] in full.bynames and extra[0] - 1 not in full.bynames
    if keeps_first and len(extra) == 1 and not (short.words[-1].forename or full.fathers or is_place):
        return _LIKELY  # a second surname
    return _POSSIBLE + more


def is_arabic(form: Form) -> bool:
    """Or Hebrew or Persian: a chain of names, of which each source gives some."""
    return bool(form.fathers) or any(w.is_compound and not w.plain.startswith(("mac", "fitz")) for w in form.words)


def _keeps_surname(full: Form, short: Form) -> bool:
    """In direct order a last word may be anything, but a heading says which is the surname."""
    return bool(full.entry) and is_close(full.entry[0], short.words[-1])


def _latin_words(form: Form) -> int:
    return sum(w.plain.endswith("us") for w in form.words)


def is_early(form: Form) -> bool:
    return (span := form.life.span()) is not None and (form.life.active or span)[0] < _LAST_YEAR_OF_SINGLE_NAMES


def is_ancient(full: Form, short: Form) -> bool:
    """Whether a Roman's three names are cut to one; "Boethius of Dacia" and "Priscianus Lydus" are other men."""
    if len(short.words) > 1 or short.words[0].group not in _ANCIENTS or full.bynames or full.qualifiers:
        return False
    return len(full.words) > 2 and _latin_words(full) >= 2 and full.words[0].group != short.words[0].group


def _is_known_by(full: Form, short: Form, short_is_candidate: bool) -> bool:
    """Headings enter ancient and Arabic authors under the name that they go by: "Ibn Manzur, Muhammad"."""
    if is_ancient(full, short):
        forenames = _SHARED_NAMES.get(short.words[0].group)
        return forenames is None or any(w.plain in forenames for w in full.words)
    if len(short.words) == 1 and not (short.words[0].group or short.qualifiers or full.entry or full.bynames):
        # A dated heading in direct order begins with that name too, and one of a single word is that name.
        if short_is_candidate and is_early(full) and is_close(full.words[0], short.words[0]):
            return not full.numeral and not full.qualifiers
        if is_early(short) and is_arabic(full) and is_close(full.words[-1], short.words[0]):
            return True
    is_entry = len(full.entry) >= len(short.words) and all(map(is_close, full.entry, short.words))
    is_entry = is_entry and (len(full.entry) == len(short.words) or is_arabic(full))
    if not is_entry or full.numeral or short.qualifiers:
        return False
    # A record that says only "Erasmus" may mean any; an authority file that says so means the famous one.
    return short_is_candidate and (
        _latin_words(full) >= 2
        or is_arabic(full)
        or (is_early(full) and (len(short.words) > 1 or _latin_words(short) > 0))
    )
