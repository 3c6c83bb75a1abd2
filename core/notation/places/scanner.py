"""Cuts a wording into names, points of the compass, and the words and signs between them."""

import re
from collections.abc import Collection, Iterator, Mapping
from enum import Enum, auto
from itertools import product
from typing import Any, NamedTuple

from pecia.notation.places.values import Gazetteer, name_key

_LETTER = r"(?:[^\W\d_]|[\u0300-\u036f])"
_TOKEN = re.compile(rf"{_LETTER}+|\d+|--|[,;:()\[\]/?&–—]")
_RIVER = re.compile(r"\((?:Oder|Main|Saale|Neckar)\)|/ ?(?:Oder|Main|Saale|Neckar)\b")  # as in "Frankfurt (Oder)"
_LONGEST_NAME = 6  # in words


class Sort(Enum):
    NAME = auto()
    STRANGE = auto()  # a name that the gazetteer lacks
    COMPASS = auto()
    OR = auto()
    AND = auto()
    DOUBT = auto()
    AROUND = auto()
    NOT = auto()
    HOUSE = auto()
    FILLER = auto()
    PROSE = auto()
    UNKNOWN = auto()
    SIGN = auto()


NAMES = (Sort.NAME, Sort.STRANGE)
_LISTS = {
    "fillers": Sort.FILLER,
    "alternatives": Sort.OR,
    "conjunctions": Sort.AND,
    "doubts": Sort.DOUBT,
    "surroundings": Sort.AROUND,
    "negations": Sort.NOT,
    "houses": Sort.HOUSE,
    "orders": Sort.HOUSE,
}


class Token(NamedTuple):
    sort: Sort
    value: str  # the key of a name, a direction, or a sign
    start: int
    end: int
    clause: int = 0  # the number of its stretch between signs


class Scanner:
    def __init__(self, words: Mapping[str, Any], gazetteer: Gazetteer) -> None:
        def listed(name: str) -> frozenset[str]:
            return frozenset(map(name_key, words[name]))

        self._gazetteer = gazetteer
        self._sorts = {word: sort for name, sort in _LISTS.items() for word in listed(name)}
        self._sorts |= {order + house: Sort.HOUSE for order, house in product(listed("orders"), listed("houses"))}
        self._particles, self._unknown, self._others = listed("particles"), listed("unknown"), listed("other_places")
        self.saints = listed("saints")
        points = {point: [*map(name_key, names)] for point, names in words["compass"].items()}
        self._compass = {name: point for point, names in points.items() for name in names}
        for one, other in product(("Northern", "Southern"), ("Eastern", "Western")):
            pairs = (pair for pair in product(points[one], points[other]) if min(map(len, pair)) > 1)
            self._compass |= dict.fromkeys(map("".join, pairs), one.removesuffix("ern") + other.lower())

    def scan(self, text: str, cuts: Collection[int]) -> list[Token]:
        """No name runs over one of the positions `cuts`."""
        tokens: list[Token] = []
        text = _RIVER.sub(lambda found: re.sub("[(/)]", " ", found[0]), text)
        for clause, run in enumerate(_runs(text, cuts)):
            if isinstance(run, Token):
                tokens.append(run._replace(clause=clause))
            elif name_key(text[run[0][0] : run[-1][1]]) in self._unknown:
                tokens.append(Token(Sort.UNKNOWN, "", run[0][0], run[-1][1], clause))
            else:
                found = self._whole_names(text, list(self._words(text, run)))
                tokens += (token._replace(clause=clause) for token in found)
        return tokens

    def _words(self, text: str, run: list[tuple[int, int]]) -> Iterator[Token]:
        at = 0
        while at < len(run):
            for length in range(min(_LONGEST_NAME, len(run) - at), 0, -1):
                if found := self._phrase(text, run[at : at + length], length == len(run)):
                    yield from found
                    at += length
                    break

    def _phrase(self, text: str, words: list[tuple[int, int]], is_alone: bool) -> list[Token]:
        """What some words are together. A single word is always something."""
        start, end = words[0][0], words[-1][1]
        key, first = name_key(text[start:end]), name_key(text[start : words[0][1]])
        last = text[words[-1][0] : end]
        is_single, has_capital = len(words) == 1, not last.islower()
        if key in self._compass and (len(key) > 2 or last.isupper()):
            return [Token(Sort.COMPASS, self._compass[key], start, end)]
        if key in self._sorts and (is_single or self._sorts[key] is Sort.HOUSE):
            return [Token(self._sorts[key], key, start, end)]
        if (has_capital or is_alone) and self._gazetteer.usual(key):
            return [Token(Sort.NAME, key, start, end)]
        # "North Italy" is read as a part, whether or not some village is called so.
        cuts = range(3, len(key) - 3) if is_single else [len(first)]
        for cut in (cut for cut in cuts if key[:cut] in self._compass):
            if (whole := self._gazetteer.usual(key[cut:])) and whole.place.is_area:
                part = [
                    Token(Sort.COMPASS, self._compass[key[:cut]], start, end),
                    Token(Sort.NAME, key[cut:], start, end),
                ]
                return part if is_single else []
        if has_capital and len(key) > 1 and self._may_be_name(text, words) and self._gazetteer.all_named(key):
            return [Token(Sort.NAME, key, start, end)]
        return [Token(Sort.STRANGE if has_capital else Sort.PROSE, key, start, end)] if is_single else []

    def _may_be_name(self, text: str, words: list[tuple[int, int]]) -> bool:
        """Spares the large index what is plainly a known name and a word beside it: "probably Paris"."""
        head = text[words[0][0] : words[0][1]]
        if head.islower() and name_key(head) not in ("al", "el"):
            return False
        if all(name_key(text[start:end]) in self._compass for start, end in words):
            return False
        # With a capital it is no conjunction: "Frankfurt an der Oder".
        small = [text[start:end] for start, end in words if start == words[0][0] or text[start].islower()]
        return not any(self._sorts.get(name_key(word)) in (Sort.OR, Sort.DOUBT) for word in small)

    def _whole_names(self, text: str, tokens: list[Token]) -> list[Token]:
        """A known name that is only a piece of a longer one is not that place: "Villa San Secondo", "New Holland"."""
        found: list[Token] = []
        for token in tokens:
            back = 1
            while (
                back < min(3, len(found))
                and found[-back].value in self._particles
                and found[-back].sort is not Sort.NAME
            ):
                back += 1
            # "Vila-sacra" has a small letter in it.
            if (
                found
                and found[-1].sort in NAMES
                and token.sort is Sort.PROSE
                and text[found[-1].end : token.start] == "-"
            ):
                start = found.pop().start
                key = name_key(text[start : token.end])
                found.append(
                    Token(Sort.NAME if self._gazetteer.all_named(key) else Sort.STRANGE, key, start, token.end)
                )
            elif found and self._are_one_name(found[-back], token):
                start = found[-back].start
                found[-back:] = [Token(Sort.STRANGE, name_key(text[start : token.end]), start, token.end)]
            else:
                found.append(token)
        return found

    def _are_one_name(self, one: Token, other: Token) -> bool:
        if one.sort not in NAMES or other.sort not in NAMES:
            return False
        if one.value in self._others or one.value in self.saints:
            return True
        usual = [self._gazetteer.usual(token.value) for token in (one, other)]
        is_island = other.value == "island"  # and not Ísland
        return is_island or (not all(usual) and not any(each and each.place.is_area for each in usual))


def _runs(text: str, cuts: Collection[int]) -> Iterator[Token | list[tuple[int, int]]]:
    """Each sign, and the words between two signs."""
    run: list[tuple[int, int]] = []
    for found in _TOKEN.finditer(text):
        is_word = found[0][0].isalpha()
        if run and (not is_word or any(at in cuts for at in range(run[-1][1], found.start() + 1))):
            yield run
            run = []
        if is_word:
            run.append(found.span())
        else:
            sort = {"/": Sort.OR, "&": Sort.AND}.get(found[0], Sort.SIGN)
            yield Token(sort, found[0], *found.span())
    if run:
        yield run
