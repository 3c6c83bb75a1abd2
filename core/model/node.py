"""One statement of a record, with its wording and the statements inside it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from enum import Enum

from pecia.model.kinds import Kind
from pecia.model.value import value_class

Values = tuple[tuple[str, str], ...]
"""Pairs of an ontology property's local name and a value, sorted and without repeats."""


def values_of(pairs: Iterable[tuple[str, object]] = (), /, **named: object) -> Values:
    """Values in their one canonical order. None and the empty string are no value."""
    return tuple(sorted(_given((*pairs, *named.items()) if named else pairs)))


def _given(pairs: Iterable[tuple[str, object]]) -> set[tuple[str, str]]:
    return {(name, str(value)) for name, value in pairs if value is not None and value != ""}


class Placement(Enum):
    """How a statement stands to the wording of the one that holds it."""

    INLINE = "inline"  # its words are part of that wording: a name in a sentence
    APART = "apart"  # its words are its own: a text in a unit, a footnote in a title, a relator term
    DERIVED = "derived"  # worked out by pecia, and not written by the cataloguer: the quires of a collation

    __hash__ = object.__hash__  # that of `Enum` is written in Python


# Python 3.11 is slow to look up the member of an enum, and these two are asked for millions of times.
_INLINE, _MARKUP = Placement.INLINE, Kind.MARKUP


@value_class
class Node:
    """A manuscript, a unit, a text, or anything said of one.

    `content` holds words and statements in the cataloguer's order; never an empty string or two strings in a row.
    """

    kind: Kind
    content: tuple[str | Node, ...] = ()
    values: Values = ()
    placement: Placement = Placement.APART

    def get(self, name: str) -> str | None:
        """The first value of a property."""
        for key, value in self.values:
            if key == name:
                return value
        return None

    def get_all(self, name: str) -> list[str]:
        return [value for key, value in self.values if key == name]

    def own(self, name: str) -> list[str]:
        """The values of a property, unless they are only inherited from the whole that this is part of."""
        return [] if ("inherited", name) in self.values else self.get_all(name)

    def names_one_of(self, entity_keys: Collection[str]) -> bool:
        return any(value in entity_keys for name, value in self.values if name in ("refersTo", "readAs"))

    def number(self, name: str) -> int | None:
        """The value of a property that holds integers."""
        value = self.get(name)
        return None if value is None else int(value)

    @property
    def aspect(self) -> str | None:
        """The word that narrows the kind: a mention of a `settlement`, an `acquisition`."""
        for key, value in self.values:
            if key == "aspect":
                return value
        return None

    @property
    def is_inline(self) -> bool:
        return self.placement is _INLINE

    @property
    def wording(self) -> str:
        """The words of this statement, with those of the statements inline in it."""
        content = self.content
        if len(content) == 1 and isinstance(content[0], str):
            return content[0]
        words = ""
        for part in content:
            if isinstance(part, str):
                words += part
            elif part.placement is _INLINE:
                words += part.wording
        return words

    def children(self, *kinds: Kind) -> Iterator[Node]:
        """The statements directly inside this one, of the given kinds or of all, looking through typographic markup."""
        for part in self.content:
            if isinstance(part, str):
                continue
            if part.kind is _MARKUP:
                yield from part.children(*kinds)
            elif not kinds or part.kind in kinds:
                yield part

    def walk(self) -> Iterator[Node]:
        """This statement and all inside it, in reading order."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend([part for part in reversed(node.content) if not isinstance(part, str)])

    def numbered_units(self, prefix: str = "") -> Iterator[tuple[str, Node]]:
        """The units of a book and those within them, numbered "1", "1.1", "2"."""
        for number, unit in enumerate(self.children(Kind.UNIT), 1):
            yield f"{prefix}{number}", unit
            yield from unit.numbered_units(f"{prefix}{number}.")

    def with_values(self, pairs: Iterable[tuple[str, object]] = (), /, **named: object) -> Node:
        """A copy that has these values too."""
        added = _given((*pairs, *named.items()) if named else pairs)
        if not added:
            return self
        return Node(self.kind, self.content, tuple(sorted(added.union(self.values))), self.placement)

    def with_content(self, parts: Iterable[str | Node]) -> Node:
        """A copy with other content; neighbouring strings are joined."""
        content: list[str | Node] = []
        for part in parts:
            if isinstance(part, str) and content and isinstance(content[-1], str):
                content[-1] += part
            elif part != "":
                content.append(part)
        return Node(self.kind, tuple(content), self.values, self.placement)
