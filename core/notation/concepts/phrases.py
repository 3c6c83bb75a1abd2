"""Finds listed phrases, the ends of sentences and cited leaves in prose, whatever its case, accents and hyphens."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar

from pecia.folding import without_accents
from pecia.model.value import value_class

Meaning = TypeVar("Meaning")

# Apostrophes, ayns and hyphens part words and are dropped, so "nasta‘līq" and "nasta_liq" are one phrase.
_LETTER = r"[^\W\d_ʹ-ʿ]"
_WORD = rf"{_LETTER}+(?:[\u0300-\u036f]+{_LETTER}*)*|\d+"
_TOKEN = re.compile(rf"{_WORD}|[.,;:()\[\]?&/\n]")
_LISTED_WORD = re.compile(rf"(?:{_WORD})\*?|[&?/]")
_SHORTEST_STEM = 3

_LEAF = r"(?:\d{1,4}\*?|[ivxl]{1,8}(?![a-qs-uw-z]))(?:recto|verso|[rv][ab]?|[ab])?(?!\w)"
_BEFORE_SIDE = re.compile(r"\d(?:r[-–/])?\Z")
_LEAF_RUN = rf"{_LEAF}(?: ?[-–] ?(?:{_LEAF}|v\b))?"


class Token(NamedTuple):
    """A folded word, number or punctuation mark, and its offsets in the text."""

    word: str
    start: int
    end: int


@lru_cache(maxsize=1 << 16)
def fold(word: str) -> str:
    """The word in lower case, without accents."""
    return without_accents(word.casefold(), "NFD")


def tokenise(text: str, start: int = 0, end: int | None = None) -> list[Token]:
    """The tokens of the text, or of a stretch of it."""
    found = _TOKEN.finditer(text, start, len(text) if end is None else end)
    return [Token(fold(match[0]), *match.span()) for match in found]


def words_of(phrase: str) -> list[str]:
    """The folded words of a listed phrase."""
    return [fold(word) for word in _LISTED_WORD.findall(phrase)]


@value_class
class PhraseMatch(Generic[Meaning]):
    """A phrase that covers `tokens[first:after]`."""

    meaning: Meaning
    first: int
    after: int


@dataclass(slots=True)
class _Node(Generic[Meaning]):
    meaning: Meaning | None = None
    words: dict[str, _Node[Meaning]] = field(default_factory=dict)
    stems: dict[str, _Node[Meaning]] = field(default_factory=dict)
    stem_openings: set[str] = field(default_factory=set)


class Phrases(Generic[Meaning]):
    """Phrases and their meanings. A word that ends in `*` is a stem; of two equal phrases the first is kept."""

    def __init__(self, entries: Iterable[tuple[str, Meaning]], plural_endings: Sequence[str] = ()) -> None:
        self._root: _Node[Meaning] = _Node()
        self._plural_endings = tuple(plural_endings)
        for phrase, meaning in entries:
            node = self._root
            for word in words_of(phrase):
                if word.endswith("*"):
                    node.stem_openings.add(word[:_SHORTEST_STEM])
                    node = node.stems.setdefault(word[:-1], _Node())
                else:
                    node = node.words.setdefault(word, _Node())
            if node.meaning is None:
                node.meaning = meaning

    def at(self, tokens: Sequence[Token], first: int) -> PhraseMatch[Meaning] | None:
        """The longest phrase that begins at this token."""
        longest = None
        nodes, after = [self._root], first
        while nodes and after < len(tokens):
            word = tokens[after].word
            nodes = [child for node in nodes for child in self._children(node, word)]
            after += 1
            for node in nodes:
                if node.meaning is not None:
                    longest = PhraseMatch(node.meaning, first, after)
                    break
        return longest

    def scan(self, tokens: Sequence[Token]) -> Iterator[PhraseMatch[Meaning]]:
        """Every phrase in the tokens, longest first, without overlaps."""
        position = 0
        while position < len(tokens):
            if self._children(self._root, tokens[position].word) and (found := self.at(tokens, position)):
                yield found
                position = found.after
            else:
                position += 1

    def _children(self, node: _Node[Meaning], word: str) -> list[_Node[Meaning]]:
        children = [node.words[word]] if word in node.words else []
        if word.endswith(self._plural_endings):
            singulars = (word.removesuffix(ending) for ending in self._plural_endings if word.endswith(ending))
            children += [node.words[one] for one in singulars if len(one) >= _SHORTEST_STEM and one in node.words]
        if word[:_SHORTEST_STEM] in node.stem_openings:
            sizes = range(min(len(word), 40), _SHORTEST_STEM - 1, -1)
            children += [node.stems[word[:size]] for size in sizes if word[:size] in node.stems]
        return children


def pattern_of(phrases: Iterable[str]) -> str:
    """A regular expression for whole phrases as they are spelt, longest first; `*` ends a stem."""
    ordered = sorted(set(phrases), key=lambda phrase: (-len(phrase), phrase))
    spelt = (
        re.escape(phrase).replace(r"\*", r"\w{0,12}").replace(r"\ ", "[ -]").replace("'", "['’]") for phrase in ordered
    )
    return rf"(?<!\w)(?:{'|'.join(spelt) or '(?!)'})(?:(?!\w)|(?<=\W))"


def words_of_kind(words: Mapping[str, Mapping[str, Any]], kind: str) -> list[str]:
    """The words of one kind, from the tables of all languages."""
    return [word for table in words.values() for word in table.get(kind, ())]


class KeywordFilter:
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
