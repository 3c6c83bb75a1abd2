"""Writes a record as Turtle."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import starmap
from typing import NamedTuple

from pecia.graph import arrangement
from pecia.graph.numbering import Numbering
from pecia.graph.terms import terms
from pecia.graph.turtle import ITEM, RECORD, literal, predicate_and_object
from pecia.graph.wholes import OF_BOOK, is_divided, said_only_of
from pecia.iris import CONCEPTS
from pecia.model import Kind, Node, Placement, Record, keys
from pecia.model.kinds import RANK

MAIN_UNIT = "unit-0"
POSITIONED = frozenset({Kind.UNIT, Kind.TEXT, Kind.QUIRE, Kind.PROVENANCE})
PART_OF = {Kind.UNIT: "partOfUnit", Kind.TEXT: "partOfText"}

_TEXT, _UNIT, _INLINE = Kind.TEXT, Kind.UNIT, Placement.INLINE  # Python 3.11 is slow to look these up
_SLUGS = {kind: re.sub(r"(?<!^)(?=[A-Z])", "-", re.sub("^(has|states)", "", kind)).lower() for kind in Kind}


@dataclass(frozen=True, slots=True)
class RecordTurtle:
    turtle: str  # see `pecia.graph.turtle.record_trig`
    concepts: frozenset[str]  # the keys of those that it uses


def to_rdf(record: Record, numbering: Numbering | None = None) -> RecordTurtle:
    """Statements are numbered by their places, unless `numbering` says otherwise."""
    writer = _TurtleWriter(record.root)
    about = (("catalogue", record.catalogue), ("recordIdentifier", record.identifier), ("sourceFormat", record.format))
    writer.write(RECORD, ["a ms:Record", f"ms:describes {ITEM}", *writer.values(pair for pair in about if pair[1])])
    writer.description(numbering)
    return RecordTurtle("".join(writer.lines), frozenset(writer.concepts))


def concepts_among(values: Iterable[tuple[str, str]]) -> list[str]:
    """The keys of the concepts that values point to."""
    schemes = _schemes()
    return [schemes[name] + value for name, value in values if name in schemes]


@cache
def _schemes() -> dict[str, str]:
    """For each property whose values are concepts, what precedes a value in its key."""
    prefix = f"{CONCEPTS}{keys.CONCEPT}/"
    spaces = {name: term.value_space or "" for name, term in terms().items() if term.value_space != prefix}
    return {name: space.removeprefix(CONCEPTS) for name, space in spaces.items() if space.startswith(prefix)}


class _Form(NamedTuple):
    """How a kind of statement is written."""

    link: str
    types: tuple[str, ...]
    rank: int
    is_positioned: bool
    is_of_unit: bool


@cache
def _forms() -> dict[str, _Form]:
    return {
        kind: _Form(
            f"ms:{kind}",
            () if term.range == "Statement" else (f"a ms:{term.range}",),
            RANK[kind],
            kind in POSITIONED,
            term.of_unit,
        )
        for kind in Kind
        if (term := terms().get(kind))
    }


def has_main_unit(root: Node) -> bool:
    """A book is its own unit unless it is wholly divided into parts."""
    return not is_divided(root)


class _TurtleWriter:
    def __init__(self, root: Node) -> None:
        self._root = root
        self._terms = terms()
        self._taken: set[str] = set()
        self._pairs: list[tuple[str, str]] = []
        self._of_wholes: dict[str, list[str]] = {}  # by the subject of a book or a unit: what its parts are given
        self.lines: list[str] = []

    @property
    def concepts(self) -> list[str]:
        return concepts_among(self._pairs)

    def write(self, subject: str, facts: list[str]) -> None:
        if facts:
            self.lines.append(f"{subject} {' ; '.join(facts)} .\n")

    def values(self, pairs: Iterable[tuple[str, str]]) -> list[str]:
        return [predicate_and_object(name, value) for name, value in pairs]

    def description(self, numbering: Numbering | None) -> None:
        root = self._root
        self._pairs += root.values
        facts = self._of_book = [f"a ms:{root.kind}"]
        of_unit = facts
        if has_main_unit(root):
            is_alone = next(root.children(Kind.UNIT), None) is None
            of_unit = ["a ms:CodicologicalUnit", 'ms:aspect "main"', f"ms:position {int(is_alone)}"]
            facts.append(f"ms:hasUnit <{MAIN_UNIT}>")
        facts.append(f"ms:hasUnitOrWhole {ITEM if of_unit is facts else f'<{MAIN_UNIT}>'}")
        for name, value in root.values:
            term = self._terms.get(name)
            (of_unit if term and term.of_unit else facts).append(predicate_and_object(name, value))
            if name == "showsArms" and of_unit is not facts:
                facts.append(predicate_and_object(name, value))
        self._of_wholes[ITEM] = said_only_of(root)
        self._content(root, "", ITEM, facts, of_unit, True, numbering)
        self.write(ITEM, facts)
        if of_unit is not facts:
            self.write(f"<{MAIN_UNIT}>", of_unit)

    def _content(
        self,
        node: Node,
        folder: str,
        subject: str,
        facts: list[str],
        of_unit: list[str],
        is_in_book: bool,
        numbering: Numbering | None,
    ) -> None:
        """Add the wording and the statements of a node to its `facts`, or to those of its unit."""
        content, outer = node.content, node.kind
        if len(content) == 1 and isinstance(content[0], str):
            facts.append(f"ms:wording {literal(content[0])}")
            return
        counts: dict[Kind, int] = {}
        names = []
        last_rank, is_in_order, is_root = -1, True, node is self._root
        forms, pairs, lines = _forms(), self._pairs, self.lines
        numbers, within = iter(numbering) if numbering else None, None
        for child in node.children():
            kind, inner = child.kind, child.content
            link, types, rank, is_positioned, is_of_unit = forms[kind]
            counts[kind] = ordinal = counts.get(kind, 0) + 1
            if rank < last_rank:
                is_in_order = False
            last_rank = rank
            own = [*types, f"ms:position {ordinal}"] if is_positioned else [*types]
            if numbers:
                place, (ordinal, within) = ordinal, next(numbers)
                is_in_order = is_in_order and place == ordinal
            if kind in PART_OF:
                path = path_of(kind, child.get("localId"), folder, ordinal, self._taken)
                names.append(path.rpartition("/")[2])
            else:
                names.append(name := f"{_SLUGS[kind]}-{ordinal}")
                path = folder + name
            link = f"{link} <{path}>"
            if kind is _UNIT and is_in_book:
                self._of_book.append(f"ms:hasUnitOrWhole <{path}>")
                own += self._of_wholes[subject]
                self._of_wholes[f"<{path}>"] = self._of_wholes[subject] + said_only_of(child)
            if kind is outer and kind in PART_OF:
                own.append(f"ms:{PART_OF[kind]} {subject}")
                if child.get("addedEntry"):
                    own.remove("a ms:Text")
                else:
                    (of_unit if kind is _TEXT or not is_in_book else self._of_book).append(link)
            else:
                (of_unit if is_root and is_of_unit else facts).append(link)
                if outer is _UNIT and is_in_book and kind is Kind.PROVENANCE:
                    self._of_book.append(link)
                elif kind in OF_BOOK:
                    self._of_book.append(f"ms:{OF_BOOK[kind]} <{path}>")
            if child.values:
                pairs += child.values
                own += starmap(predicate_and_object, child.values)
            if len(inner) == 1 and isinstance(inner[0], str):  # most are, which saves a call
                own.append(f"ms:wording {literal(inner[0])}")
            elif inner:
                # The texts in a text are also linked from whatever leads to the outermost one.
                is_part = kind is outer and (kind is _TEXT or not is_in_book)
                holder = of_unit if is_part or is_root else facts
                self._content(child, f"{path}/", f"<{path}>", own, holder, is_in_book and kind is _UNIT, within)
            if own:
                lines.append(f"<{path}> {' ; '.join(own)} .\n")
        if wording := node.wording:
            facts.append(f"ms:wording {literal(wording)}")
        if not is_in_order or not _is_plain(content):
            facts.append(f'ms:arrangement "{arrangement.encode(content, iter(names))}"')


def path_of(kind: Kind, identifier: str | None, folder: str, ordinal: int, taken: set[str]) -> str:
    """The end of a statement's IRI. A unit or a text that has an identifier keeps its IRI when it is moved."""
    if identifier and kind in PART_OF and (path := f"id-{keys.segment(identifier)}") not in taken:
        taken.add(path)
        return path
    return f"{folder}{_SLUGS[kind]}-{ordinal}"


def _is_plain(content: tuple[str | Node, ...]) -> bool:
    """Whether content is no more than words and then statements apart from them."""
    for part in content[1:] if content and isinstance(content[0], str) else content:
        if isinstance(part, str) or part.placement is _INLINE:
            return False
    return True
