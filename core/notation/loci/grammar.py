"""Reading loci: `fols. 12r–14v`, `ff. 120v-3r`, `pp. 1–34, 40`, `л. 5 об.`."""

import re
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from pecia.notation.loci.leaf import Leaf, LeafKind, Locus, Side
from pecia.notation.loci.words import LETTER, WordLists, normalise_dashes, range_end
from pecia.notation.roman import from_roman

Range = tuple[Leaf, Leaf | None]

_MARKERS = {
    "leaf": LeafKind.LEAF,
    "page": LeafKind.PAGE,
    "column": LeafKind.COLUMN,
    "membrane": LeafKind.MEMBRANE,
    "front_flyleaf": LeafKind.FRONT_FLYLEAF,
    "back_flyleaf": LeafKind.BACK_FLYLEAF,
}
_MOST_FLYLEAVES = 40  # A higher Roman numeral belongs to a medieval foliation of the text block.
_MOST_RANGES = 500
_SIMPLE = re.compile(r"([0-9]{1,5})(?:([rv])([a-d])?)?")
_ITEM_END = re.compile(r" ?(?:$|[,;:.()\[\]\n+&])")
_PLAIN_LETTERS = str.maketrans("İʳᵛᵃᵇᶜᵈ", "Irvabcd")
_SUPPLIED_DIGITS = re.compile(r"\[(\d{1,5}[rv]?)\]")


class _Point(NamedTuple):
    """One mention of a leaf. `last` differs from `first` in `12rv` and `7rab`."""

    first: Leaf
    last: Leaf
    has_line: bool
    stop: int


class LocusGrammar:
    def __init__(self, words: WordLists, lettered_leaves: bool = False) -> None:
        """With `lettered_leaves`, 36a and 36b are two leaves; otherwise they are the sides of one."""
        self._lettered_leaves = lettered_leaves
        marker = "|".join(f"(?P<{name}>{words.pattern(name)})" for name in _MARKERS)
        side = words.pattern("recto", "verso")
        column = rf"(?:[,/]? ?{words.pattern('column')}\.? ?| ?col| (?=[a-d](?:$|[-)]| -))|/(?=[a-d]\d))?"
        place = (
            rf"(?:(?: ?(?P<word>{side})| ?(?P<side>r/?v|[rv])°?|\((?P<bracketed>[rv])\))"
            rf"(?:{column}(?P<columns>[a-d]{{1,2}}))?)?(?!{LETTER})"
            rf"(?P<line>(?:[:/.]|,? {words.pattern('line')}\.? ?)\d{{1,3}}(?!\d|[rv])|(?<=[rva-d])\d{{1,2}}(?!\d))?"
        )
        insert = r"(?: ?(?P<insert>bis|ter|\*{1,2}|\([a-z]\)|(?<! )(?:[a-qs-uw-z]|[аб])))??"
        self._arabic = re.compile(rf"(?P<number>\d{{1,5}})(?!\d){insert}{place}(?!\*|\([a-z]\)| bis\b(?! \d))")
        self._roman = re.compile(rf"(?P<number>[ivxlc]{{1,12}})(?P<insert>[*'’]|bis|\([a-z]\))?{place}(?!\d)")
        self._rest_of_leaf = re.compile(rf"(?:(?P<side>{side}|[rv])(?P<column>[a-d])?|(?P<only>[a-d]))(?!\w)")
        self._marker = re.compile(rf"(?:{marker})[.:]{{0,2}} ?")
        self._verso = words.regex("verso")
        self._to = re.compile(rf"\.? ?-{{1,2}} ?(?=\w)| ?-{{1,2}} ?| {words.pattern('to')} ")
        self._and = re.compile(rf"[,;]? {words.pattern('and')} | ?[,;+&] ?")
        self._counted = re.compile(rf" ?{words.pattern('leaf', 'page')}\.?$")
        self._clearly_marked = re.compile(
            rf"{words.pattern(*_MARKERS)}[.:]? ?(?=\d|[ivx])|(?<![\w.-])(?=\d{{1,4}}[rv][ab]? ?- ?(?:\d|v))"
        )
        self._unsafe = words.regex("unsafe_in_prose")

    def read(self, text: str) -> Locus:
        """The locus with which the text begins, or else the first that is clearly marked."""
        cased, lower = _prepare(text)
        start = len(lower) - len(lower.lstrip("([ "))
        ranges, stop = self._ranges(cased, lower, start)
        if ranges and (self._marker.match(lower, start) or self._stands_alone(ranges[0][0], lower, stop)):
            return _locus(text, ranges)
        return replace(self.find(text), text=text)

    def read_leaf(self, value: str) -> Leaf | None:
        """The one leaf that the whole value names."""
        if simple := _SIMPLE.fullmatch(value):
            side: Side | None = None if not simple[2] else "r" if simple[2] == "r" else "v"
            return Leaf(int(simple[1]), side, simple[3]) if int(simple[1]) else None
        cased, lower = _prepare(value.replace("_", " ").replace("-", " "))
        kind, start = self._kind(lower, 0, LeafKind.LEAF)
        point = self._point(cased, lower, start, kind)
        if not point or lower[point.stop :].strip(" .:-"):
            return None
        if point.first.side != point.last.side:
            return replace(point.first, side=None, column=None)
        return point.first if point.first == point.last else replace(point.first, column=None)

    def find(self, prose: str) -> Locus:
        """The first locus that a word such as `fol.`, or its sides, mark as one. Its `text` is that part alone."""
        cased, lower = _prepare(prose)
        for mark in self._clearly_marked.finditer(lower):
            start = mark.start()
            ranges, stop = self._ranges(cased, lower, start)
            if ranges and self._is_clear(ranges[0], cased[start:stop], cased[max(start - 2, 0) : start]):
                return _locus(cased[start:stop], ranges)
        return Locus(prose)

    def _is_clear(self, first: Range, wording: str, before: str) -> bool:
        """Rules out `c. 1450`, `S. 12`, `12 ff. 20 cm`, and initials before a Roman numeral."""
        if first[0].side and wording[-1] in "rv":
            return True
        is_roman = first[0].kind is LeafKind.FRONT_FLYLEAF
        follows_count = before[:1].isdecimal() and before[1:] == " "
        return not (
            self._unsafe.match(wording.lower())
            or follows_count
            or (is_roman and wording[1:2] == "." and wording[0].isupper())
        )

    def _stands_alone(self, first: Leaf, lower: str, stop: int) -> bool:
        """With no marker and no side, a number is a locus only if no words follow it."""
        return bool(first.side or not lower[stop:].strip(" .,:;)]") or self._counted.match(lower, stop))

    def _kind(self, lower: str, at: int, default: LeafKind) -> tuple[LeafKind, int]:
        marker = self._marker.match(lower, at)
        return (_MARKERS[marker.lastgroup or "leaf"], marker.end()) if marker else (default, at)

    def _ranges(self, cased: str, lower: str, at: int) -> tuple[list[Range], int]:
        ranges: list[Range] = []
        kind, stop = LeafKind.LEAF, at
        while len(ranges) < _MOST_RANGES:
            if ranges and self._unsafe.match(lower, at):
                break
            kind, at = self._kind(lower, at, kind)
            if not (point := self._point(cased, lower, at, kind)):
                break
            end, at = self._end(cased, lower, point, kind)
            joint = self._and.match(lower, at)
            # In "92r-100r; 100v blank" the second item is a remark.
            if ranges and not (joint or _ITEM_END.match(lower, at)):
                break
            ranges.append((point.first, end))
            stop = at
            if not joint:
                break
            at = joint.end()
        return ranges, stop

    def _end(self, cased: str, lower: str, start: _Point, kind: LeafKind) -> tuple[Leaf | None, int]:
        if not (dash := self._to.match(lower, start.stop)):
            return start.last, start.stop
        first = start.first
        kind, at = self._kind(lower, dash.end(), kind)
        if (
            first.side or first.column or first.insert or (lower[at : at + 1] == "v" and first.kind is LeafKind.LEAF)
        ) and (rest := self._rest_of_leaf.match(lower, at)):
            side = self._side(rest["side"]) if rest["side"] else first.side
            if rest["only"] and not first.side:  # "12a-c" are three leaves.
                return replace(first, insert=rest["only"]), rest.end()
            if rest["only"] and not first.column:  # "12a-b" are the two sides.
                return replace(first, side="v") if rest["only"] == "b" else None, rest.end()
            return replace(first, side=side, column=rest["column"] or rest["only"]), rest.end()
        if not (point := self._point(cased, lower, at, kind, first)):
            is_open = lower[start.stop] == "-"
            return (None, dash.end()) if is_open else (start.last, start.stop)
        end = point.last
        if start.has_line and not (end.side or point.has_line):  # "1r:1-8" are lines.
            return start.last, point.stop
        if end.kind is LeafKind.FRONT_FLYLEAF and first.kind is LeafKind.LEAF:
            return replace(end, kind=LeafKind.BACK_FLYLEAF), point.stop
        if end.kind is first.kind and lower[at].isdecimal() and len(str(end.number)) < len(str(first.number)):
            digits = "".join(takewhile(str.isdecimal, lower[at : point.stop]))
            end = replace(end, number=_abbreviated_end(first.number, digits))
            return end if end.last_key >= first.first_key else None, point.stop
        return end, point.stop

    def _point(self, cased: str, lower: str, at: int, kind: LeafKind, after: Leaf | None = None) -> _Point | None:
        if not (found := self._arabic.match(lower, at) or self._roman.match(lower, at)):
            return None
        insert = (found["insert"] or "").strip("()")
        sides = found["word"] or found["side"] or found["bracketed"] or ""
        columns = found["columns"] or ""
        if found.re is self._arabic:
            number: int | None = int(found["number"])
            if (
                found["insert"] in ("a", "b", "а", "б")
                and not sides
                and (kind is LeafKind.PAGE or not self._lettered_leaves)
            ):
                is_first = insert in "aа"
                insert = ""
                if kind is LeafKind.PAGE:
                    columns = "a" if is_first else "b"
                else:
                    sides = "r" if is_first else "v"
        else:
            number, is_verso = _roman(cased[at : found.end("number")], bool(sides), after)
            sides = "v" if is_verso else sides
            if insert in ("*", "'", "’"):
                kind, insert = LeafKind.BACK_FLYLEAF, ""
            elif kind is LeafKind.PAGE and not sides:
                kind = LeafKind.FRONT_PAGE
            elif kind is LeafKind.LEAF and number and number <= _MOST_FLYLEAVES:
                kind = LeafKind.FRONT_FLYLEAF
        if not number or (kind is LeafKind.FRONT_FLYLEAF and number > _MOST_FLYLEAVES):
            return None
        if sides and kind in (
            LeafKind.PAGE,
            LeafKind.COLUMN,
        ):  # Only leaves have sides, whatever the record calls them.
            kind = LeafKind.LEAF
        both = sides in ("rv", "r/v")
        first = Leaf(number, "r" if both else self._side(sides), columns[:1] or None, kind, insert)
        last = Leaf(number, "v" if both else first.side, columns[-1:] or None, kind, insert)
        return _Point(first, last, bool(found["line"]), found.end())

    def _side(self, word: str) -> Side | None:
        if not word:
            return None
        return "v" if word == "v" or self._verso.fullmatch(word) else "r"


def _abbreviated_end(start: int, digits: str) -> int:
    """123 for `120-3`, and 133 for `129-3`. An end just below the start, as in `203-2`, may run backwards instead."""
    end = range_end(start, digits)
    carried = end + int(10 ** len(digits))
    return carried if end < start and carried - start <= (7 if len(digits) == 1 else 30) else end


def _prepare(text: str) -> tuple[str, str]:
    """The text in its own case and in lower case, with the same offsets."""
    cased = normalise_dashes(text)
    if not cased.isascii():
        cased = cased.translate(_PLAIN_LETTERS)
    if "[" in cased:
        cased = _SUPPLIED_DIGITS.sub(r"\1", cased)
    return cased, cased.lower()


def _roman(word: str, has_side: bool, after: Leaf | None) -> tuple[int | None, bool]:
    """The number, and whether a final `v` means verso, as in `Iv`, `iiv` and `ir-iv`."""
    if word.lower() in ("c", "l", "cc"):
        return None, False
    whole, stem = from_roman(word), from_roman(word[:-1])
    if word[-1] == "v" and stem and not has_side:
        closes_leaf = after and after.side == "r" and after.number == stem
        if not whole or word[0].isupper() or closes_leaf:
            return stem, True
    return whole, False


def _locus(text: str, ranges: list[Range]) -> Locus:
    if len(ranges) == 1:
        return Locus(text, *ranges[0], tuple(ranges))
    ends = [end for _, end in ranges if end]
    end = max(ends, key=lambda leaf: leaf.last_key) if len(ends) == len(ranges) else None
    return Locus(text, min(start for start, _ in ranges), end, tuple(ranges))
