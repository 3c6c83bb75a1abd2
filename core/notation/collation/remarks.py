"""What a formula says after a quire: `lacks 4 and 5`, `(3, 7 canc.)`, `(-8)`, `+ leaf after 5`."""

import re
from typing import NamedTuple

from pecia.notation.collation.quire import UnreadableError
from pecia.notation.loci.words import LETTER, WordLists, range_end

# Each token becomes one letter, and the sentences that are understood are patterns over those letters:
#   N figure   O ordinal   Q amount   L leaf   B bifolium   W lost   A added   P place in the quire   F first   Z last
#   R remnant   S replacement   T "to"   + - as written   ? any other word   ; end of a clause
# Commas and "and" are dropped.
_SENTENCES = {
    "first_or_last": re.compile(r"W[FZ](?:Q|NL|QL)|[FZ](?:Q|NL|QL)W"),
    "positions": re.compile(r"(?:-[NOFZ]+)+W?|(?!NL)L?[NOFZ]+L?P?W{1,2}|W(?!NL)L?[NOFZ]+L?(?:P[NO]+)*W?"),
    "lost_count": re.compile(r"(?:Q|NL|QL|L|Q?B)P?W|W(?:Q|NL|QL|L|Q?B)"),
    "added_positions": re.compile(r"(?:\+N){2,}|(?!NL)L?[NOFZ]+L?P?A"),
    "added_count": re.compile(r"[+A](?:[NQ]?[LB]|[NQ])A?|(?:[NQ]?[LB]|Q)A"),
}
_SENTENCE = re.compile("|".join(f"(?P<{name}>{form.pattern})(?![LBWA])" for name, form in _SENTENCES.items()))
_CHANGES = frozenset("WA+-")
_KINDS = {
    "harmless": "?",
    "lost": "W",
    "added": "A",
    "first": "F",
    "last": "Z",
    "loose_leaf": "L",
    "loose_bifolium": "B",
    "numbers": "Q",
    "filler": "",
    "replacement": "S",
    "unsure": "!",
    "remnant": "R",
    "until": "T",
}


class LeafChange(NamedTuple):
    lacking: int = 0
    positions: tuple[int, ...] = ()
    added: int = 0


class _Token(NamedTuple):
    letter: str
    values: tuple[int, ...] = ()


class RemarkGrammar:
    def __init__(self, words: WordLists) -> None:
        self._words = words
        folios = (
            rf"{words.pattern('folio')}\.? ?[\[(]?[\divx]{{1,6}}[a-z*]{{0,3}}\]?"
            rf"(?:(?: ?[-/,&] ?| and )(?:\d{{1,4}}+[a-z*]{{0,3}}|[ivx]{{1,6}}\b)"
            rf"(?! ?{words.pattern('lost')})){{0,20}}"
        )
        ordinal = r"(?:st|nd|rd|th|\.?e|°)?"
        spelt = words.pattern("ordinal")
        self._token = re.compile(
            rf"(?P<place>{words.pattern('place')} (?:{words.pattern('filler')} )?"
            rf"(?:{folios}|(?:leaf )?\d+{ordinal}(?: and \d+(?=\)|$))?"
            rf"|{words.pattern('ordinal', 'first', 'last', 'edge')}))"
            rf"|(?P<folios>{folios})"
            rf"|(?P<position>\d{{1,4}})(?P<suffix>{ordinal})"
            rf"(?:(?:- ?| - | {words.pattern('until')} -?)(?P<end>\d{{1,4}}){ordinal})?(?!\w)"
            rf"|(?P<ordinal>{spelt})(?:(?:-| to )(?P<ordinal_until>{spelt}))?|"
            + "|".join(f"(?P<{name}>{words.pattern(name)})" for name in _KINDS)
            + rf"|(?P<sign>[-+;()\[\]])|(?P<other>\w+(?:-{LETTER}+)*)"
        )
        self._ordinals = words.values("ordinal")

    def read(self, remark: str, size: int) -> LeafChange:
        """The losses and additions in a lower-case remark on a quire of `size` leaves."""
        tokens = self._tokens(remark, size)
        letters = "".join(token.letter for token in tokens)
        if "!" in letters or re.search("[NOFZ]T[NOFZ]", letters):  # A range that we did not read.
            raise UnreadableError
        if _CHANGES.isdisjoint(letters):
            # A stub may or may not be one of the leaves, and "(7)" may be a second, differing count.
            if "R" in letters or re.match(r";*[NQ]L?(?:;|$)", letters):
                raise UnreadableError
            return LeafChange()
        if "S" in letters:  # It may or may not make good the loss.
            raise UnreadableError
        positions: list[int] = []
        lacking = added = at = 0
        while at < len(letters):
            if letters[at] in "PRT?;":
                at += 1
                continue
            if not (sentence := _SENTENCE.match(letters, at)):
                at = _skip_clause(letters, at)
                continue
            change = _change(sentence.lastgroup, tokens[at : sentence.end()], size, letters[sentence.end() :][:1])
            positions += change.positions
            lacking, added, at = lacking + change.lacking, added + change.added, sentence.end()
        if len(set(positions)) < len(positions) or lacking > size or not all(0 < place <= size for place in positions):
            raise UnreadableError
        return LeafChange(lacking, tuple(sorted(positions)), added)

    def _tokens(self, remark: str, size: int) -> list[_Token]:
        tokens: list[_Token] = []
        for found in self._token.finditer(remark):
            kind = found.lastgroup or ""
            if found["position"]:
                first = int(found["position"])
                last = range_end(first, found["end"]) if found["end"] else first
                if first <= last <= 200:
                    tokens.append(_Token("O" if found["suffix"] else "N", tuple(range(first, last + 1))))
                else:
                    tokens.append(_Token("N", (0,)))
            elif found["ordinal"]:
                first, last = (self._ordinals[found[end] or found["ordinal"]] for end in ("ordinal", "ordinal_until"))
                tokens.append(_Token("O", tuple(range(first, last + 1)) or (0,)))
            elif kind == "numbers":
                tokens.append(_Token("Q", (self._words.number(found[0]),)))
            elif kind == "sign":
                tokens.append(_Token(found[0] if found[0] in "+-" else ";"))
            elif letter := {"place": "P", "folios": "P", "other": "?"}.get(kind) or _KINDS[kind]:
                tokens.append(_Token(letter, {"F": (1,), "Z": (size,)}.get(letter, ())))
        return tokens


def _skip_clause(letters: str, at: int) -> int:
    """Skips a clause such as `2 and 7 are singletons`, unless it speaks of a change."""
    stop = letters.find(";", at) % (len(letters) + 1)
    goes_on = letters[at] in "NOQFZLB" and letters[at - 1 : at] not in (
        "",
        ";",
        "?",
        "T",
    )  # "3 at the start, one at the end"
    if goes_on or not _CHANGES.isdisjoint(letters[at:stop]):
        raise UnreadableError
    return stop


def _change(sentence: str | None, tokens: list[_Token], size: int, following: str) -> LeafChange:
    letters = "".join(token.letter for token in tokens)
    values = [value for token in tokens for value in token.values]
    if sentence == "positions":
        return LeafChange(len(values), tuple(values))
    if sentence == "first_or_last":
        count = values[-1]
        if len(values) != 2:
            raise UnreadableError
        first = 1 if "F" in letters else size - count + 1
        return LeafChange(count, tuple(range(first, first + count)))
    if sentence == "added_positions":
        return LeafChange(added=len(values))
    if len(values) > 1:
        raise UnreadableError
    count = (values[0] if values else 1) * (2 if "B" in letters else 1)
    if sentence == "lost_count":
        return LeafChange(count)
    if letters == "+N" and following != "P" and count > 1:
        # A bare "+3" is three leaves to some cataloguers and the third leaf to others; past the size it is a position.
        if count != size + 1:
            raise UnreadableError
        count = 1
    return LeafChange(added=count)
