"""Puts statements of provenance to the reader of that notation, with their markup and their subfields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pecia.ingest.interpret.doubt import is_doubtful
from pecia.ingest.interpret.facts import spans_in
from pecia.ingest.interpret.names import referents
from pecia.mappings.notation.provenance import read_provenance
from pecia.model import Kind, Node, keys
from pecia.notation.provenance import Heading, Note, Reading, Tag, When

_DAY = re.compile(r"\d{4}-(0[1-9]|1[0-2])(?:-(0[1-9]|[12]\d|3[01]))?(?!\d)")
_BODIES = frozenset({"organization", "family", "institution", "repository"})
_OF_OTHER_BOOKS = frozenset({Kind.CITATION, Kind.BIBLIOGRAPHY})


@dataclass(slots=True, eq=False)
class Named:
    """The handle of a name. All that stand for the same entities share one."""

    keys: tuple[str, ...]
    is_doubted: bool = True  # wherever a note of provenance tags it


def is_guessed(mention: Node) -> bool:
    """Whether a name is an owner's only because it stands in a note of provenance."""
    return ("parsed", "role") in mention.values and ("role", "fmo") in mention.values


class NoteReader:
    def __init__(self, root: Node, holder: str) -> None:
        self._holder = holder
        self._handles: dict[tuple[str, ...], Named] = {}
        self._headings = [
            Heading(name.get("heading") or name.wording, self._handle(found, is_doubtful(name)))
            for name in root.children(Kind.MENTION)
            if (found := _of_group(name, keys.AGENT))
        ]

    def read(self, statements: list[Node]) -> tuple[Reading, ...]:
        return read_provenance(list(map(self._note, statements)), self._headings, self._holder)

    def _note(self, statement: Node) -> Note:
        date = None if statement.get("parsed") else _when(statement)
        return Note(statement.wording, tuple(self._tags(statement)), statement.aspect == "acquisition", date)

    def _tags(self, statement: Node) -> Iterator[Tag]:
        passed = 0
        for node, start, end in spans_in(statement):
            if start < passed or not node.is_inline:
                continue
            if node.kind in _OF_OTHER_BOOKS:
                passed = end
            elif node.kind is Kind.DATE:
                is_stated = not node.get("parsed") or node.get("calendar")  # the notation reads others to the day
                yield Tag("date", start, end, date=_when(node) if is_stated else None)
            elif node.kind is Kind.MENTION and (tag := self._name(node, start, end)):
                passed = end
                yield tag

    def _name(self, name: Node, start: int, end: int) -> Tag | None:
        if agents := _of_group(name, keys.AGENT):
            roles = () if is_guessed(name) else tuple(name.get_all("role"))
            handle = self._handle(agents, is_doubtful(name))
            return Tag("organisation" if name.aspect in _BODIES else "person", start, end, roles, handle)
        places = _of_group(name, keys.PLACE)
        return Tag("place", start, end, (), self._handle(places, False)) if places else None

    def _handle(self, found: tuple[str, ...], is_doubted: bool) -> Named:
        handle = self._handles.setdefault(found, Named(found))
        handle.is_doubted = handle.is_doubted and is_doubted
        return handle


def _of_group(name: Node, group: str) -> tuple[str, ...]:
    return tuple(key for key in referents(name) if key.startswith(f"{group}/"))


def _when(node: Node) -> When | None:
    start, end = node.number("startYear"), node.number("endYear")
    if start is None and end is None:
        return None
    when = When(start, end, approximate=bool(node.get("approximate")))
    day = _DAY.match(node.get("when") or "") if when.year else None
    return replace(when, month=int(day[1]), day=int(day[2]) if day[2] else None) if day else when
