"""Reading a whole blazon, with its impalements and quarterings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from pecia.notation.blazon.coat import Coat
from pecia.notation.blazon.terms import BlazonTerm, TermReader
from pecia.notation.blazon.values import Blazon
from pecia.notation.concepts.phrases import tokenise

_Part = tuple[str, Sequence[BlazonTerm]]
_LONGEST_LABEL = 12
_MOST_QUARTERS = 16


class BlazonReader:
    """Reads English and French blazon."""

    def __init__(self, terms: TermReader, conventions: Mapping[str, Any]) -> None:
        self.terms = terms
        self._conventions = conventions

    def read(self, text: str) -> Blazon:
        terms = self.terms.read(tokenise(text))
        known = [
            index for index, term in enumerate(terms) if term.kind in ("tincture", "division", "marshalling", "charge")
        ]
        if not known or _is_plain_prose(terms):
            return Blazon(text)
        # Words before the field ("arms:") and after the shield ("crest, ...") are no part of the arms.
        first = 0 if terms[known[0]].kind == "charge" else known[0]
        stop = next((index for index in range(known[0], len(terms)) if terms[index].kind == "stop"), len(terms))
        return replace(self._impaled(text, _without_trailing_prose(terms[first:stop])), text=text)

    def _impaled(self, text: str, terms: Sequence[BlazonTerm]) -> Blazon:
        cuts = [index for index, term in enumerate(terms) if term.value == "impaling"]
        if not cuts:
            return self._quartered(text, terms)
        opening = next((index for index in range(cuts[0]) if terms[index].value == "dexter side"), -1)
        halves = [terms[start + 1 : end] for start, end in pairwise([opening, *cuts, len(terms)])]
        coats = [
            replace(self._quartered(text, half), position="sinister" if n else "dexter")
            for n, half in enumerate(halves)
        ]
        return _marshalled(_wording(text, terms), "impaled", coats)

    def _quartered(self, text: str, terms: Sequence[BlazonTerm]) -> Blazon:
        parts = _quarters(terms) if any(term.value == "quarterly" for term in terms[:3]) else []
        cuts = [index for index, term in enumerate(terms) if term.value == "quartering"]
        if not parts and len(cuts) == 1:
            parts = [("1, 4", terms[: cuts[0]]), ("2, 3", terms[cuts[0] + 1 :])]
        if not parts:
            return self._single(text, terms)
        coats = [replace(self._single(text, part), position=label) for label, part in parts]
        return _marshalled(_wording(text, terms), "quarterly", coats)

    def _single(self, text: str, terms: Sequence[BlazonTerm]) -> Blazon:
        coat = Coat(terms, self._conventions)
        tinctures = dict.fromkeys(term.value for term in terms if term.kind == "tincture")
        divisions = dict.fromkeys(term.value for term in terms if term.kind == "division" or term.value == "quarterly")
        charges = tuple(dict.fromkeys(coat.charges))
        return Blazon(_wording(text, terms), tuple(tinctures), charges, coat.field, tuple(divisions), key=coat.key())


def _is_plain_prose(terms: Sequence[BlazonTerm]) -> bool:
    """An "or" amid words that are not heraldic is only a conjunction."""
    heraldic = [term for term in terms if term.kind in ("tincture", "division", "marshalling", "charge")]
    return (
        all(term.value == "or" for term in heraldic)
        and any(term.kind == "unknown" for term in terms)
        and terms[0] not in heraldic
    )


def _without_trailing_prose(terms: Sequence[BlazonTerm]) -> Sequence[BlazonTerm]:
    """Drops a name or remark that punctuation parts from the last heraldic word."""
    last = max(
        index for index, term in enumerate(terms) if term.kind not in ("unknown", "punctuation", "filler", "and")
    )
    return terms[: next((index for index in range(last, len(terms)) if terms[index].kind == "punctuation"), len(terms))]


def _wording(text: str, terms: Sequence[BlazonTerm]) -> str:
    return text[terms[0].start : terms[-1].end].strip(" ,;:") if terms else ""


def _quarters(terms: Sequence[BlazonTerm]) -> list[_Part]:
    """The coats after "1 and 4", "(2, 3)" or "au premier"."""
    labels: list[tuple[int, int, str]] = []
    index = 0
    while index < len(terms):
        after, numbers = index, []
        while after < min(len(terms), index + _LONGEST_LABEL) and _fits_label(terms[after], is_first=after == index):
            numbers += [terms[after].value] if terms[after].value.isdigit() else []
            after += 1
        opens_coat = after < len(terms) and terms[after].kind in ("tincture", "division", "marshalling")
        if numbers and opens_coat and terms[index - 1].kind != "division" and max(map(int, numbers)) <= _MOST_QUARTERS:
            labels.append((index, after, ", ".join(sorted(set(numbers), key=int))))
        index = max(after, index + 1)
    if not labels or any(term.kind in ("tincture", "charge") for term in terms[: labels[0][0]]):
        return []
    ends = [start for start, _, _ in labels[1:]] + [len(terms)]
    return [(label, terms[after:end]) for (_, after, label), end in zip(labels, ends, strict=True)]


def _fits_label(term: BlazonTerm, is_first: bool) -> bool:
    if term.kind in ("number", "ordinal"):
        return term.value.isdigit()
    return not is_first and term.kind in ("and", "filler", "punctuation")


def _marshalled(text: str, manner: str, coats: Sequence[Blazon]) -> Blazon:
    keys = sorted(f"{coat.position}: [{coat.key}]" for coat in coats)
    is_whole = len(coats) > 1 and all(coat.key for coat in coats)
    return Blazon(
        text,
        tinctures=tuple(dict.fromkeys(tincture for coat in coats for tincture in coat.tinctures)),
        charges=tuple(dict.fromkeys(charge for coat in coats for charge in coat.charges)),
        divisions=tuple(dict.fromkeys([manner, *(division for coat in coats for division in coat.divisions)])),
        quarters=tuple(coats),
        key=f"{manner} {' '.join(keys)}" if is_whole else None,
    )
