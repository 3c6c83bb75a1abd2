"""What the readers of running text share: where a sentence ends, and where leaves are cited."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pecia.notation.concepts.phrases import Token, pattern_of

_LEAF = r"(?:\d{1,4}\*?|[ivxl]{1,8}(?![a-qs-uw-z]))(?:recto|verso|[rv][ab]?|[ab])?(?!\w)"
_BEFORE_SIDE = re.compile(r"\d(?:r[-–/])?\Z")
_LEAF_RUN = rf"{_LEAF}(?: ?[-–] ?(?:{_LEAF}|v\b))?"


def listed(words: Mapping[str, Mapping[str, Any]], kind: str) -> list[str]:
    """The words of one kind, from the tables of all languages."""
    return [word for table in words.values() for word in table.get(kind, ())]


class Hints:
    """Lower-case pieces of words, one of which a note must have to be worth reading."""

    def __init__(self, pieces: Iterable[str]) -> None:
        pieces = set(pieces)
        needed = [piece for piece in pieces if not any(other in piece for other in pieces - {piece})]
        self._all, self._ascii = needed, [piece for piece in needed if piece.isascii()]

    def are_in(self, prose: str) -> bool:
        return bool(prose) and any(map(prose.lower().__contains__, self._ascii if prose.isascii() else self._all))


def leaf_citation(leaf_words: Iterable[str]) -> re.Pattern[str]:
    """Matches "fol. 3r" and "ff. 1–4, 7 and 9", but not a year or a count that follows them."""
    more = rf"(?:(?:,| and| &) (?!\d{{4}}|\d+[- ](?!and)[a-z]){_LEAF_RUN}){{0,40}}"
    return re.compile(rf"{pattern_of(leaf_words)}\.? ?{_LEAF_RUN}{more}", re.IGNORECASE)


def ends_sentence(text: str, tokens: Sequence[Token], index: int, abbreviations: frozenset[str]) -> bool:
    """Whether this token is a full stop that closes no abbreviation or initial."""
    if tokens[index].word != "." or index == 0:
        return False
    before = tokens[index - 1]
    is_side = _BEFORE_SIDE.search(text, max(0, before.start - 3), before.start)
    is_initial = len(before.word) == 1 and before.word.isalpha() and not is_side
    if is_initial or before.word in abbreviations:
        return False
    if index + 1 == len(tokens):
        return True
    after = tokens[index + 1]
    return text[after.start].isupper() or (after.start > tokens[index].end and not text[after.start].islower())
