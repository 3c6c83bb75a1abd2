"""Turning the words of an English or French blazon into one set of terms."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pecia.notation.concepts import Scheme
from pecia.notation.concepts.phrases import Phrases, Token, fold, words_of_kind

# The tables of a language file; each maps an English term to its wordings.
_KINDS = (
    "tincture",
    "same",
    "division",
    "marshalling",
    "ordinal",
    "number",
    "relation",
    "position",
    "detail",
    "manner",
)
_BLAZON_LANGUAGES = ("en", "fr")


class BlazonTerm(NamedTuple):
    """`kind` is one of the tables above, or charge, and, filler, stop, punctuation, alternative or unknown."""

    kind: str
    value: str
    start: int
    end: int


class TermReader:
    """The vocabulary of blazon."""

    def __init__(self, words: Mapping[str, Mapping[str, Any]], tinctures: Scheme, charges: Scheme) -> None:
        entries = [
            (wording, (kind, term))
            for table in words.values()
            for kind in _KINDS
            for term, wordings in table.get(kind, {}).items()
            for wording in wordings
        ]
        entries += [(word, (kind, kind)) for kind in ("and", "filler", "stop") for word in words_of_kind(words, kind)]
        entries += _wordings("tincture", tinctures) + _wordings("charge", charges)
        self._phrases = Phrases(entries, ("s", "es", "x", "e"))
        self._as_field, self._as_detail = (
            {fold(word): term for table in words.values() for word, term in table.get(use, {}).items()}
            for use in ("as_field", "as_detail")
        )

    def read(self, tokens: Sequence[Token]) -> list[BlazonTerm]:
        """A term for every token or phrase."""
        terms = list(self._look_up(tokens))
        for index, term in enumerate(terms):
            if term.value == "or" and term.end - term.start == len("or") and _is_conjunction(terms, index):
                terms[index] = term._replace(kind="alternative")
        return terms

    def _look_up(self, tokens: Sequence[Token]) -> Iterator[BlazonTerm]:
        index, previous = 0, "punctuation"
        while index < len(tokens):
            word, start, end = tokens[index]
            found = self._phrases.at(tokens, index)
            following = self._phrases.at(tokens, index + 1) if word in self._as_field else None
            if following and following.meaning[0] in ("tincture", "filler") and previous in ("punctuation", "ordinal"):
                kind, value = "division", self._as_field[word]  # fascé, not fasce
            elif word.removesuffix("s") in self._as_detail and previous in ("tincture", "and", "punctuation"):
                kind, value = "detail", self._as_detail[word.removesuffix("s")]  # couronné, not couronne
            elif found:
                (kind, value), index = found.meaning, found.after - 1
                end = tokens[index].end
            elif word.isdecimal() and len(word) < 3:
                kind, value = "number", str(int(word))
            else:
                kind, value = "unknown" if word.isalnum() else "punctuation", word
            yield BlazonTerm(kind, value, start, end)
            index, previous = index + 1, kind


def _wordings(kind: str, scheme: Scheme) -> list[tuple[str, tuple[str, str]]]:
    headings = {concept.broader for concept in scheme.concepts.values()}
    return [
        (wording, (kind, concept.label))
        for wording, concept in scheme.wordings(_BLAZON_LANGUAGES)
        if concept.key not in headings
    ]


def _is_conjunction(terms: Sequence[BlazonTerm], index: int) -> bool:
    """Whether an English "or" offers a choice instead of naming gold."""
    if index + 1 == len(terms):
        return False
    following = terms[index + 1]
    before = [term for term in terms[max(0, index - 4) : index] if term.kind != "punctuation"]
    if following.kind == "tincture":
        return not before or before[-1].kind != "alternative"
    if following.kind == "filler" and index + 2 < len(terms) and terms[index + 2].kind == "tincture":
        return bool(before) and before[-1].kind == "tincture"  # "argent or perhaps sable"
    if not before:
        return False
    if following.kind == "charge":
        return before[-1].kind in ("charge", "unknown", "tincture")
    if following.kind == "number" and before[-1].kind == "number":
        return not any(term.kind in ("and", "division", "marshalling") or term.value == "semy" for term in before)
    return following.kind == before[-1].kind == "manner"
