"""A place in a book, and a run of such places."""

from enum import StrEnum
from functools import total_ordering
from itertools import accumulate
from typing import Literal

from pecia.model.value import value_class
from pecia.notation.roman import to_roman

Side = Literal["r", "v"]

_FRONT_OFFSET = -1_000
_BACK_OFFSET = 100_000
_TO_NEXT_SIDE = 3  # from the last column of a verso to the first of the next recto
_SIDE_STARTS = {"r": 1, "v": 5}
_COLUMNS = "abcd"


class LeafKind(StrEnum):
    LEAF = "leaf"
    PAGE = "page"
    FRONT_FLYLEAF = "front flyleaf"
    FRONT_PAGE = "front page"
    BACK_FLYLEAF = "back flyleaf"
    COLUMN = "column"
    MEMBRANE = "membrane"


@total_ordering
@value_class
class Leaf:
    """A leaf, or a side or column of one. `insert` tells 33a or 33bis from 33, whose keys it shares."""

    number: int
    side: Side | None = None
    column: str | None = None
    kind: LeafKind = LeafKind.LEAF
    insert: str = ""

    @property
    def first_key(self) -> int:
        """Ten times the leaf, plus 1 for the recto or 5 for the verso, plus 0 to 3 for columns a to d."""
        leaf, side, column = self._place()
        return leaf * 10 + _SIDE_STARTS[side or "r"] + _COLUMNS.index(column or "a")

    @property
    def last_key(self) -> int:
        """As `first_key`, but a missing side is the verso and a missing column the last."""
        leaf, side, column = self._place()
        return leaf * 10 + _SIDE_STARTS[side or "v"] + _COLUMNS.index(column or "d")

    def _place(self) -> tuple[int, str | None, str | None]:
        match self.kind:
            case LeafKind.PAGE | LeafKind.FRONT_PAGE:
                offset = _FRONT_OFFSET if self.kind is LeafKind.FRONT_PAGE else 0
                return offset + (self.number + 1) // 2, "vr"[self.number % 2], self.column
            case LeafKind.COLUMN:  # Books numbered by column have two to the page.
                return (self.number + 3) // 4, "vrrv"[self.number % 4], "ba"[self.number % 2]
            case LeafKind.FRONT_FLYLEAF:
                return _FRONT_OFFSET + self.number, self.side, self.column
            case LeafKind.BACK_FLYLEAF:
                return _BACK_OFFSET + self.number, self.side, self.column
        return self.number, self.side, self.column

    def _order(self) -> tuple[int, str, int, int, str, str, str]:
        keys = self.first_key, self.last_key
        return keys[0] // 10, self.insert, *keys, self.kind, self.side or "", self.column or ""

    def __lt__(self, other: "Leaf") -> bool:
        return self._order() < other._order()

    def __str__(self) -> str:
        place = f"{self.side or ''}{self.column or ''}"
        match self.kind:
            case LeafKind.FRONT_FLYLEAF:  # The space tells "i v" from "iv".
                return f"{to_roman(self.number)}{self.insert} {place}".strip()
            case LeafKind.BACK_FLYLEAF:
                return f"{to_roman(self.number)}*{place}"
            case LeafKind.FRONT_PAGE:
                return f"p. {to_roman(self.number)}{place}"
        prefix = {LeafKind.PAGE: "p. ", LeafKind.COLUMN: "col. ", LeafKind.MEMBRANE: "membrane "}.get(self.kind, "")
        insert = f"({self.insert})" if self.insert in ("a", "b") and not self.side else self.insert
        return f"{prefix}{self.number}{insert}{place}"


@value_class
class Locus:
    """One range or a list of them. `start` and `end` span the whole list; an open range has no `end`."""

    text: str
    start: Leaf | None = None
    end: Leaf | None = None
    ranges: tuple[tuple[Leaf, Leaf | None], ...] = ()

    def gaps(self) -> list[tuple[int, int]]:
        """The last key before each run of leaves that is skipped, and the first after it."""
        if self.end is None:
            return []
        runs = sorted((start.first_key, end.last_key) for start, end in self.ranges if end)
        reached = accumulate((last for _, last in runs), max)
        following = zip(reached, runs[1:], strict=False)
        return [(last, first) for last, (first, _) in following if first - last > _TO_NEXT_SIDE]

    def explain(self) -> dict[str, object]:
        return {
            "from": _label(self.start),
            "to": _label(self.end),
            "kind": self.start.kind.value if self.start else None,
            "firstKey": self.start.first_key if self.start else None,
            "lastKey": self.end.last_key if self.end else None,
            "ranges": [{"from": _label(start), "to": _label(end)} for start, end in self.ranges] or None,
        }


def _label(leaf: Leaf | None) -> str | None:
    return str(leaf) if leaf else None
