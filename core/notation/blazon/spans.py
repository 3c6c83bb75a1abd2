"""Where a blazon begins and ends in a sentence."""

from collections.abc import Iterator, Sequence

from pecia.notation.blazon.terms import BlazonTerm

_MOST_UNKNOWN_WORDS = 3
_PAINTS = ("tincture", "colour", "same")
_CLOSING_KINDS = ("colour", "charge", "manner", "line", "pattern", "arrangement", "position", "points", "detail")
_AFTER_FIELD = ("number", "position", "charge", "alternative", "manner", "division", "pattern")
_FIRST_RELATIONS = ("on", "between", "with", "charged with", "over all")
_OUTER_RELATIONS = ("with", "ensigned with", "within", "upon")
_OF_A_CHARGE = ("charge", "manner", "line", "number", "position", "points", "detail")
_STOPS = ("stop", "remark", "field")
_SLIGHT = ("punctuation", "filler", "of")


def blazon_spans(text: str, terms: Sequence[BlazonTerm], unmistakable: frozenset[str]) -> Iterator[tuple[int, int]]:
    """Offsets of each run of terms that opens with a field and uses a word that only blazon has."""
    index = 0
    while index < len(terms):
        if not _opens_blazon(terms, index):
            index += 1
            continue
        last = _last_term(text, terms, index)
        run = terms[index : last + 1]
        is_heraldic = any(
            text[term.start : term.end].lower().rstrip(".") in unmistakable for term in run if term.kind == "tincture"
        )
        painted = sum(term.kind in _PAINTS for term in run)
        figured = sum(term.kind in ("charge", "division", "marshalling", "pattern") for term in run)
        is_counted = any(term.kind == "number" for term in run)
        if is_heraldic and (figured or is_counted) and painted + figured > 1 + (not figured):
            is_french = index > 0 and terms[index - 1].kind == "of" and text[terms[index - 1].start] in "dD"
            yield terms[index - is_french].start, _with_closing_bracket(text, run[0].start, run[-1].end)
        index = last + 1


def description_span(text: str, terms: Sequence[BlazonTerm]) -> tuple[int, int] | None:
    """What directly follows a mention of arms, if it opens like a blazon: ": a chevron between three birds"."""
    first = next((n for n, term in enumerate(terms) if term.kind not in _SLIGHT and term.value != "with"), None)
    if first is None or terms[first].kind not in ("number", "tincture", "colour", "division", "marshalling"):
        return None
    if any(term.value in (";", ".", ")", "\n") for term in terms[:first]):
        return None
    return terms[first].start, terms[_last_term(text, terms, first)].end


def _is_first_and_fourth(terms: Sequence[BlazonTerm], index: int) -> bool:
    return [term.value for term in terms[index : index + 3]] == ["1", "and", "4"]


def _opens_blazon(terms: Sequence[BlazonTerm], index: int) -> bool:
    term = terms[index]
    following = next((later for later in terms[index + 1 : index + 6] if later.kind not in _SLIGHT), None)
    if term.kind == "division" or term.value in ("quarterly", "vair") or _is_first_and_fourth(terms, index):
        return True
    if term.kind != "tincture" or not following:
        return False
    if following.kind not in _AFTER_FIELD and following.value not in _FIRST_RELATIONS:
        return False
    # After a charge, a tincture is that charge's own and the field was not given.
    return index == 0 or terms[index - 1].kind not in _OF_A_CHARGE


def _last_term(text: str, terms: Sequence[BlazonTerm], first: int) -> int:
    last, unknown, depth = first, 0, 0
    is_outside = False  # "with a helm" and "beneath a coronet" need a tincture to be taken for charges
    is_quartered = terms[first].value == "quarterly" or _is_first_and_fourth(terms, first)
    for index in range(first + 1, len(terms)):
        term = terms[index]
        depth += (term.value in ("(", "[")) - (term.value in (")", "]"))
        unknown = 0 if term.kind == "marshalling" else unknown + (term.kind == "unknown")
        is_quartered |= term.value == "to dexter"  # a name may stand between the two coats
        is_name = term.kind == "unknown" and text[term.start].isupper() and term.end - term.start > 2
        # A description that opens with a charge may give its field last: "a bend, field blue".
        is_ground = terms[first].kind == "number" and "colour" in [each.kind for each in terms[index - 1 : index + 2]]
        is_stop = term.kind in _STOPS and not (term.kind == "field" and is_ground)
        if depth < 0 or unknown > _MOST_UNKNOWN_WORDS or is_stop or (is_name and not is_quartered):
            break
        if term.kind == "punctuation" and _ends_blazon(terms, index, is_quartered):
            break
        # A charge without a tincture closes the blazon only if nothing strange came before it.
        is_outside |= term.value in _OUTER_RELATIONS
        pair = terms[index - 1].kind, term.kind
        if term.kind in ("tincture", "same") or pair in (
            ("charge", "colour"),
            ("field", "colour"),
            ("colour", "field"),
        ):
            last, unknown, is_outside = index, 0, False
        elif term.kind in _CLOSING_KINDS and not unknown and not is_outside:
            last = index
    return last


def _ends_blazon(terms: Sequence[BlazonTerm], index: int, is_quartered: bool) -> bool:
    mark, before = terms[index].value, terms[index - 1]
    following = terms[index + 1] if index + 1 < len(terms) else None
    if mark == ".":
        return True
    if mark == "," and before.kind == "tincture" and not is_quartered:  # "gules a cross argent, and or a chief sable"
        kinds = [term.kind for term in terms[index + 1 : index + 4]]
        return kinds == ["and", "tincture", "number"]
    if mark in ";:" and following:
        return not (
            following.kind in ("marshalling", "relation", "position") or (is_quartered and following.kind != "unknown")
        )
    if mark == "(" and following:
        return not is_quartered and following.kind == "number" and terms[min(index + 2, len(terms) - 1)].value == ")"
    return mark == "\n"


def _with_closing_bracket(text: str, start: int, end: int) -> int:
    closing = text.find(")", end, end + 4)
    return closing + 1 if closing >= 0 and text.count("(", start, end) > text.count(")", start, end) else end
