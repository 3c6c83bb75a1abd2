"""Stretches of a record's prose, and the names, loci and pointers that stand in them."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from pecia.mappings.notation.loci import read_locus
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node

_LONGEST_LABEL = 240


class Placed(NamedTuple):
    """A statement, and where its words are in the wording of one around it."""

    node: Node
    start: int
    end: int

    def overlaps(self, start: int, end: int) -> bool:
        return (self.start < end and start < self.end) or start <= self.start == self.end <= end


@cache
def kinds_listed(section: str, name: str = "kinds") -> frozenset[Kind]:
    return frozenset(map(Kind, load_table("codicology.toml")[section][name]))


def placed_in(statement: Node, offset: int = 0) -> Iterator[Placed]:
    """All statements within the wording of one. One that stands apart has a place, but no length."""
    for part in statement.content:
        if isinstance(part, str):
            offset += len(part)
        elif part.is_inline:
            yield Placed(part, offset, end := offset + len(part.wording))
            yield from placed_in(part, offset)
            offset = end
        else:
            yield Placed(part, offset, offset)


def label_of(wording: str) -> str:
    label = " ".join(wording.split()).strip(" ,;:")
    return label if len(label) <= _LONGEST_LABEL else label[:_LONGEST_LABEL].rpartition(" ")[0] + " …"


def leaves_label(wordings: Iterable[str]) -> str:
    """Citations of leaves in the form of `ms:locus`."""
    ranges = dict.fromkeys(span for wording in wordings for span in read_locus(wording).ranges)
    return ", ".join(str(start) if end == start else f"{start}–{end or ''}" for start, end in ranges)
