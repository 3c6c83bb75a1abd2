"""Whether one form of a personal name may be another cut short. The less there is left, the more people it fits."""

from pecia.link.matching.forms import Form
from pecia.link.matching.words import is_close, table

_COMMONEST_FORENAMES = frozenset(table("words")["commonest_forenames"])
_UNNAMED_MASTERS = frozenset(table("words")["unnamed_masters"])
_SHARED_NAMES: dict[str, list[str]] = table("words")["shared_names"]
_ANCIENTS = frozenset(row.split()[0] for row in table("equivalents")["ancient_names"])
_LAST_YEAR_OF_SINGLE_NAMES = 1600

# The first two can be accepted as they stand; the others need life dates that agree.
_USUAL, _LIKELY, _POSSIBLE, _VAGUE, _ANYBODY = 0.08, 0.09, 0.14, 0.25, 0.4
_EACH_FURTHER_WORD = 0.02


def omission(full: Form, short: Form, extra: list[int], short_is_candidate: bool) -> float:
    """The doubt that `short` is `full` without the words at the positions `extra`."""
    kept = [w for w in short.words if len(w.plain) > 1]
    rare = sum(not w.forename for w in kept)
    more = _EACH_FURTHER_WORD * (len(extra) - 1)
    if short.numeral and short.numeral == full.numeral:
        return _POSSIBLE + more
    if rare and _is_known_by(full, short, extra, short_is_candidate):
        return _USUAL
    if len(short.words) == 1 or not rare or any(w.plain in _UNNAMED_MASTERS for w in kept):
        return (_ANYBODY if len(short.words) == 1 and not rare else _VAGUE) + more
    if len(kept) == 2 and kept[0].group in _COMMONEST_FORENAMES and not short_is_candidate:
        return _POSSIBLE + more
    if len(kept) == 2 and short.bynames and not full.entry and not full.fathers.issuperset(extra):
        return _POSSIBLE + more  # one of many Peters of Capua
    keeps_first, keeps_last = 0 not in extra, len(full.words) - 1 not in extra
    if keeps_first and keeps_last:
        return _USUAL + more
    if len(short.words) > 2 or (rare > 1 and keeps_last) or (keeps_first and _keeps_surname(full, short)):
        return _LIKELY + more
    return _POSSIBLE + more


def _keeps_surname(full: Form, short: Form) -> bool:
    """In direct order a last word may be anything, but a heading says which is the surname."""
    return bool(full.entry) and not full.fathers and is_close(full.entry[0], short.words[-1])


def _latin_words(form: Form) -> int:
    return sum(w.plain.endswith("us") for w in form.words)


def is_ancient(full: Form, short: Form) -> bool:
    """Whether a Roman's three names are cut to one; "Boethius of Dacia" and "Priscianus Lydus" are other men."""
    if len(short.words) > 1 or short.words[0].group not in _ANCIENTS or full.bynames or full.qualifiers:
        return False
    return len(full.words) > 2 and _latin_words(full) >= 2 and full.words[0].group != short.words[0].group


def _is_known_by(full: Form, short: Form, extra: list[int], short_is_candidate: bool) -> bool:
    """Headings enter ancient and Arabic authors under the name that they go by: "Ibn Manzur, Muhammad"."""
    if is_ancient(full, short):
        forenames = _SHARED_NAMES.get(short.words[0].group)
        return forenames is None or any(w.plain in forenames for w in full.words)
    is_entry = len(full.entry) == len(short.words) and all(map(is_close, full.entry, short.words))
    if not is_entry or full.numeral or short.qualifiers:
        return False
    # A record that says only "Erasmus" may mean any; an authority file that says so means the famous one.
    span = full.life.span()
    is_early = span is not None and span[0] < _LAST_YEAR_OF_SINGLE_NAMES
    is_patronymic = bool(full.fathers.intersection(extra))
    return short_is_candidate and (
        _latin_words(full) >= 2 or is_patronymic or (is_early and (len(short.words) > 1 or _latin_words(short) > 0))
    )
