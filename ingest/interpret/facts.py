"""An index of the statements of one text, unit or book, and helpers for reading their wording."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from pecia.mappings.notation.loci import read_locus
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node
from pecia.model.value import value_class

Pairs = list[tuple[str, object]]
_NOT_PROSE = frozenset(
    {Kind.SUBJECT, Kind.MENTION, Kind.TITLE, Kind.LOCUS, Kind.MEASURE, Kind.DIMENSIONS, Kind.QUOTATION}
)

_LONGEST_LABEL = 240


@value_class
class Context:
    """Where a statement stands in its record."""

    parent: Node
    section: Node | None  # the statement around it that is directly in the text, unit or book; None if it is that one
    elsewhere: bool = False  # within a citation or the like


class StatementIndex:
    """The statements of one text, unit or book by kind, however deep in prose they stand."""

    def __init__(self, outer_text: "StatementIndex | None" = None) -> None:
        self.outer_text = outer_text  # while a text is read: the text that it is a part of
        self._found: dict[Kind, list[tuple[Node, Context]]] = {}
        self.of_texts: list[StatementIndex] = []  # of all the texts in it, but not of those in its units
        self.of_units: list[StatementIndex] = []
        # Statements with a wording of their own, each with the kind of the section that it is in.
        self.passages: list[tuple[Node, Kind]] = []
        self.emblems: Pairs = []  # the arms and designs that those show

    def add(self, node: Node, context: Context) -> None:
        kind = node.kind
        if kind in self._found:
            self._found[kind].append((node, context))
        else:
            self._found[kind] = [(node, context)]
        if kind not in _NOT_PROSE and (context.section is None or not (node.is_inline or node.aspect == "label")):
            self.passages.append((node, (context.section or node).kind))

    def drop(self, is_unwanted: Callable[[Node, Context], bool]) -> None:
        kept = {kind: [each for each in found if not is_unwanted(*each)] for kind, found in self._found.items()}
        self._found = {kind: found for kind, found in kept.items() if found}

    def take_from(self, inner: "StatementIndex", kind: Kind) -> None:
        """Add the index of a text or a unit that lies in this one."""
        if kind is Kind.TEXT:
            self.of_texts += [inner, *inner.of_texts]
        else:
            self.of_units += [inner, *inner.of_units]

    def with_contexts(self, kind: Kind) -> list[tuple[Node, Context]]:
        return self._found.get(kind, [])

    def anywhere(self, kind: Kind) -> list[Node]:
        return [node for node, _ in self._found[kind]] if kind in self._found else []

    def kinds(self) -> Iterable[Kind]:
        return self._found.keys()

    def has(self, kind: Kind) -> bool:
        return kind in self._found

    def within(self, kind: Kind, *sections: Kind | None) -> list[Node]:
        """Those in one of these sections; None stands for no section."""
        if kind not in self._found:
            return []
        return [node for node, where in self._found[kind] if (where.section and where.section.kind) in sections]

    def with_texts(self) -> list["StatementIndex"]:
        return [self, *self.of_texts]

    def with_all_parts(self) -> list["StatementIndex"]:
        return [index for unit in (self, *self.of_units) for index in unit.with_texts()]


def is_only_words(node: Node) -> bool:
    return len(node.content) == 1 and isinstance(node.content[0], str)


def wording_without(node: Node, *kinds: Kind) -> str:
    """The wording of a statement, less that of its children of some kinds."""
    if is_only_words(node) or next(node.children(*kinds), None) is None:
        return node.wording
    parts = [
        part if isinstance(part, str) else " " if part.kind in kinds else wording_without(part, *kinds)
        for part in node.content
        if isinstance(part, str) or part.is_inline
    ]
    return "\n".join(" ".join(line.split()) for line in "".join(parts).strip().split("\n"))


def mark_parsed(pairs: Pairs) -> Pairs:
    """The pairs that have a value, each marked as read from wording."""
    found = [(name, value) for name, value in pairs if value is not None]
    return [*found, *(("parsed", name) for name, _ in found)]


class StatementSpan(NamedTuple):
    """A statement, and where its words are in the wording of one around it."""

    node: Node
    start: int
    end: int

    def overlaps(self, start: int, end: int) -> bool:
        return (self.start < end and start < self.end) or start <= self.start == self.end <= end


@cache
def kinds_in_table(section: str, name: str = "kinds") -> frozenset[Kind]:
    return frozenset(map(Kind, load_table("codicology.toml")[section][name]))


def spans_in(statement: Node, offset: int = 0) -> Iterator[StatementSpan]:
    """All statements within the wording of one. One that stands apart has a place, but no length."""
    for part in statement.content:
        if isinstance(part, str):
            offset += len(part)
        elif part.is_inline:
            yield StatementSpan(part, offset, end := offset + len(part.wording))
            yield from spans_in(part, offset)
            offset = end
        else:
            yield StatementSpan(part, offset, offset)


def short_label(wording: str) -> str:
    label = " ".join(wording.split()).strip(" ,;:")
    return label if len(label) <= _LONGEST_LABEL else label[:_LONGEST_LABEL].rpartition(" ")[0] + " …"


def leaves_label(wordings: Iterable[str]) -> str:
    """Citations of leaves in the form of `ms:locus`."""
    ranges = dict.fromkeys(span for wording in wordings for span in read_locus(wording).ranges)
    return ", ".join(str(start) if end == start else f"{start}–{end or ''}" for start, end in ranges)
