"""From a record to its statements in RDF."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from pecia.graph import arrangement
from pecia.graph.terms import CONCEPTS, terms
from pecia.graph.turtle import ITEM, RECORD, literal, predicate_and_object
from pecia.model import Kind, Node, Placement, Record, keys
from pecia.model.kinds import RANK

MAIN_UNIT = "unit-0"
POSITIONED = frozenset({Kind.UNIT, Kind.TEXT, Kind.QUIRE, Kind.PROVENANCE})
PART_OF = {Kind.UNIT: "partOfUnit", Kind.TEXT: "partOfText"}

_SLUGS = {kind: re.sub(r"(?<!^)(?=[A-Z])", "-", kind.value.removeprefix("has")).lower() for kind in Kind}


@dataclass(frozen=True, slots=True)
class Lifted:
    turtle: str  # see `pecia.graph.turtle.record_graph`
    concepts: frozenset[str]  # the keys of those that it uses


def lift(record: Record) -> Lifted:
    lifter = _Lifter(record.root)
    about = (("catalogue", record.catalogue), ("recordIdentifier", record.identifier), ("sourceFormat", record.format))
    lifter.write(RECORD, ["a ms:Record", f"ms:describes {ITEM}", *lifter.values(pair for pair in about if pair[1])])
    lifter.description()
    return Lifted("".join(lifter.lines), frozenset(lifter.concepts))


def concepts_among(values: Iterable[tuple[str, str]]) -> list[str]:
    """The keys of the concepts that values point to."""
    spaces = ((term.value_space, value) for name, value in values if (term := terms().get(name)))
    prefix = f"{CONCEPTS}{keys.CONCEPT}/"
    return [
        space[len(CONCEPTS) :] + value
        for space, value in spaces
        if space and space.startswith(prefix) and space != prefix
    ]


def has_main_unit(root: Node) -> bool:
    """A book is its own unit unless it is wholly divided into parts."""
    return next(root.children(Kind.UNIT), None) is None or next(root.children(Kind.TEXT), None) is not None


class _Lifter:
    def __init__(self, root: Node) -> None:
        self._root = root
        self._terms = terms()
        self._taken: set[str] = set()
        self._pairs: set[tuple[str, str]] = set()
        self.lines: list[str] = []

    @property
    def concepts(self) -> list[str]:
        return concepts_among(self._pairs)

    def write(self, subject: str, facts: list[str]) -> None:
        if facts:
            self.lines.append(f"{subject} {' ; '.join(facts)} .\n")

    def values(self, pairs: Iterable[tuple[str, str]]) -> list[str]:
        return [predicate_and_object(name, value) for name, value in pairs]

    def description(self) -> None:
        root = self._root
        self._pairs.update(root.values)
        facts = self._of_book = [f"a ms:{root.kind}"]
        of_unit = facts
        if has_main_unit(root):
            is_alone = next(root.children(Kind.UNIT), None) is None
            of_unit = ["a ms:CodicologicalUnit", 'ms:aspect "main"', f"ms:position {int(is_alone)}"]
            facts.append(f"ms:hasUnit <{MAIN_UNIT}>")
        for name, value in root.values:
            term = self._terms.get(name)
            (of_unit if term and term.of_unit else facts).append(predicate_and_object(name, value))
            if name == "showsArms" and of_unit is not facts:
                facts.append(predicate_and_object(name, value))
        self._content(root, "", ITEM, facts, of_unit, is_in_book=True)
        self.write(ITEM, facts)
        if of_unit is not facts:
            self.write(f"<{MAIN_UNIT}>", of_unit)

    def _content(
        self, node: Node, folder: str, subject: str, facts: list[str], of_unit: list[str], is_in_book: bool
    ) -> None:
        """Add the wording and the statements of a node to its `facts`, or to those of its unit."""
        content = node.content
        if len(content) == 1 and isinstance(content[0], str):
            facts.append(f"ms:wording {literal(content[0])}")
            return
        counts: Counter[Kind] = Counter()
        names = []
        last_rank, is_in_order = -1, True
        for child in node.children():
            kind = child.kind
            counts[kind] += 1
            path = path_of(kind, child.get("localId"), folder, counts[kind], self._taken)
            names.append(path.rpartition("/")[2])
            is_in_order, last_rank = is_in_order and RANK[kind] >= last_rank, RANK[kind]
            term = self._terms[kind]
            own = [] if term.range == "Statement" else [f"a ms:{term.range}"]
            link = f"ms:{kind} <{path}>"
            if kind in POSITIONED:
                own.append(f"ms:position {counts[kind]}")
            if kind is node.kind and kind in PART_OF:
                own.append(f"ms:{PART_OF[kind]} {subject}")
                (of_unit if kind is Kind.TEXT or not is_in_book else self._of_book).append(link)
            else:
                (of_unit if node is self._root and term.of_unit else facts).append(link)
                if kind is Kind.PROVENANCE and node.kind is Kind.UNIT and is_in_book:
                    self._of_book.append(link)
            if child.values:
                self._pairs.update(child.values)
                own += self.values(child.values)
            if child.content:
                # The texts in a text are also linked from whatever leads to the outermost one.
                is_part = kind is node.kind and (kind is Kind.TEXT or not is_in_book)
                holder = of_unit if is_part or node is self._root else facts
                self._content(child, f"{path}/", f"<{path}>", own, holder, is_in_book and kind is Kind.UNIT)
            self.write(f"<{path}>", own)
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
    statements = content[1:] if content and isinstance(content[0], str) else content
    return not any(isinstance(part, str) or part.placement is Placement.INLINE for part in statements)
