"""Quires, the collation that they make up, and the signs and limits that all styles of formula share."""

import re
from dataclasses import dataclass
from enum import StrEnum

from pecia.model.value import value_class

MOST_QUIRES = 500
LARGEST_QUIRE = 100

RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
LOWERED = str.maketrans(RAISED + "⁺", "0123456789+")
STEP = re.compile(r"([-+]) ?(\d+)")


class CollationStyle(StrEnum):
    NUMBERED = "numbered"  # 1–9⁸, 10¹⁰ (lacks 4)
    CHROUST = "Chroust"  # 3 IV²⁴ + (IV-1)³¹
    MULTIPLIED = "multiplied"  # 2 × 8 (16), 1 × 10 (26)
    LETTERED = "lettered"  # a–d⁸ e⁴
    LISTED = "listed"  # I: fols. 1-8


@value_class
class Quire:
    """`size` is the leaves that it was made with: None for a lost quire. Loose and lettered ones have no `number`."""

    number: int | None
    size: int | None
    lacking: int = 0
    lacking_positions: tuple[int, ...] = ()
    added: int = 0

    @property
    def leaves(self) -> int:
        """The leaves that it has now."""
        return (self.size or 0) - self.lacking + self.added

    def explain(self) -> dict[str, object]:
        return {
            "number": self.number,
            "size": self.size,
            "lacking": self.lacking,
            "lackingPositions": list(self.lacking_positions),
            "added": self.added,
            "leaves": self.leaves,
        }


@dataclass(frozen=True, slots=True)
class Collation:
    """A formula that was read to its end. With any part unread there are no quires and no total.

    `is_whole` is false if it begins after the first quire or leaf, or names flyleaves that it does not count.
    """

    text: str
    quires: tuple[Quire, ...] = ()
    style: CollationStyle | None = None
    is_whole: bool = False

    @property
    def leaves(self) -> int | None:
        return sum(quire.leaves for quire in self.quires) or None

    @property
    def numbered_leaves(self) -> int | None:
        """The total without loose leaves and lettered quires at either end, which are often flyleaves."""
        numbered = [index for index, quire in enumerate(self.quires) if quire.number is not None]
        return sum(quire.leaves for quire in self.quires[numbered[0] : numbered[-1] + 1]) if numbered else None

    def explain(self) -> dict[str, object]:
        return {
            "leaves": self.leaves,
            "numberedLeaves": self.numbered_leaves,
            "isWhole": self.is_whole if self.quires else None,
            "style": self.style.value if self.style else None,
            "quires": [quire.explain() for quire in self.quires] or None,
        }


class UnreadableError(Exception):
    """Part of a formula is not understood, so no total can be trusted. Never leaves this package."""


def losses_and_additions(steps: str) -> tuple[int, int]:
    """(2, 1) for `12-2+1`."""
    found = STEP.findall(steps)
    return sum(int(count) for sign, count in found if sign == "-"), sum(
        int(count) for sign, count in found if sign == "+"
    )
