"""Where a blazon begins and ends in running text."""

from collections.abc import Iterator, Sequence

from pecia.notation.blazon.terms import Term

_MOST_UNKNOWN_WORDS = 3
_CLOSING_KINDS = ("tincture", "same", "charge", "manner")


def blazon_spans(text: str, terms: Sequence[Term], unmistakable: frozenset[str]) -> Iterator[tuple[int, int]]:
    """Offsets of each run of terms that opens with a field and uses a word that only blazon has."""
    index = 0
    while index < len(terms):
        if not _opens(terms, index):
            index += 1
            continue
        last = _last_term(text, terms, index)
        run = terms[index : last + 1]
        is_heraldic = any(
            text[term.start : term.end].lower().split()[-1].split("'")[-1] in unmistakable
            for term in run
            if term.kind == "tincture"
        )
        painted = sum(term.kind in ("tincture", "same") for term in run)
        figured = sum(term.kind in ("charge", "division", "marshalling") for term in run)
        if (
            is_heraldic
            and (figured or any(term.kind == "number" for term in run))
            and painted + figured > 1 + (not figured)
        ):
            yield run[0].start, _with_closing_bracket(text, run[0].start, run[-1].end)
        index = last + 1


def _opens(terms: Sequence[Term], index: int) -> bool:
    term = terms[index]
    following = [later for later in terms[index + 1 : index + 6] if later.kind not in ("punctuation", "filler")]
    if term.kind == "division" or term.value in ("quarterly", "vair"):
        return True
    if (
        term.kind != "tincture"
        or not following
        or following[0].kind not in ("number", "relation", "position", "charge", "alternative", "manner", "division")
    ):
        return False
    # After a charge, a tincture is that charge's own and the field was not given.
    return index == 0 or terms[index - 1].kind not in ("charge", "manner", "number", "position")


def _last_term(text: str, terms: Sequence[Term], first: int) -> int:
    last, unknown, depth = first, 0, 0
    is_quartered = terms[first].value == "quarterly"
    for index in range(first + 1, len(terms)):
        term = terms[index]
        depth += (term.value in "([") - (term.value in ")]")
        unknown = 0 if term.kind == "marshalling" else unknown + (term.kind == "unknown")
        is_quartered |= term.value == "dexter side"  # a name may stand between the two coats
        is_name = term.kind == "unknown" and text[term.start].isupper() and term.end - term.start > 2
        if depth < 0 or unknown > _MOST_UNKNOWN_WORDS or term.kind == "stop" or (is_name and not is_quartered):
            break
        if term.kind == "punctuation" and _ends(terms, index, is_quartered):
            break
        # A charge without a tincture closes the blazon only if nothing strange came before it.
        if term.kind in ("tincture", "same") or (term.kind in _CLOSING_KINDS and not unknown):
            last, unknown = index, 0
    return last


def _ends(terms: Sequence[Term], index: int, is_quartered: bool) -> bool:
    mark, before = terms[index].value, terms[index - 1]
    following = terms[index + 1] if index + 1 < len(terms) else None
    if mark == ".":
        return before.kind != "tincture" or before.end - before.start > 3 or before.value == "or"  # "az.", "gu."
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
