"""Finding listed phrases in prose, whatever their case, accents and hyphens."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from pecia.folding import without_accents
from pecia.model.value import value_class

Meaning = TypeVar("Meaning")

# Apostrophes, ayns and hyphens part words and are dropped, so "nasta‘līq" and "nasta_liq" are one phrase.
_LETTER = r"[^\W\d_ʹ-ʿ]"
_WORD = rf"{_LETTER}+(?:[\u0300-\u036f]+{_LETTER}*)*|\d+"
_TOKEN = re.compile(rf"{_WORD}|[.,;:()\[\]?&/\n]")
_LISTED_WORD = re.compile(rf"(?:{_WORD})\*?|[&?/]")
_SHORTEST_STEM = 3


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
class Found(Generic[Meaning]):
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

    def at(self, tokens: Sequence[Token], first: int) -> Found[Meaning] | None:
        """The longest phrase that begins at this token."""
        longest = None
        nodes, after = [self._root], first
        while nodes and after < len(tokens):
            word = tokens[after].word
            nodes = [child for node in nodes for child in self._children(node, word)]
            after += 1
            for node in nodes:
                if node.meaning is not None:
                    longest = Found(node.meaning, first, after)
                    break
        return longest

    def scan(self, tokens: Sequence[Token]) -> Iterator[Found[Meaning]]:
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
