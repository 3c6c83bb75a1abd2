"""Puts statements of provenance to the reader of that notation, with their markup and their subfields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from pecia.ingest.interpret.doubt import is_doubtful
from pecia.ingest.interpret.facts import spans_in
from pecia.ingest.interpret.names import referents
from pecia.mappings.names import shortcuts_of
from pecia.mappings.notation.provenance import TRADE, read_provenance
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, keys
from pecia.notation.provenance import Fields, Heading, Holding, Note, Reading, Tag, When
from pecia.notation.provenance.values import Span

_DAY = re.compile(r"\d{4}-(0[1-9]|1[0-2])(?:-(0[1-9]|[12]\d|3[01]))?(?!\d)")
_ONLY_YEAR = re.compile(r"\W*\d{4}(?:[-/.]?\d\d){0,2}\W*")
_AFTER_NAME = re.compile(r",[^,\d]*\d")
_SLOT_OF_ROLE = {"own": "recipient", "fmo": "former"}
_OPENING = 45  # characters
_BODIES = frozenset({"organization", "family", "institution", "repository"})
_OF_OTHER_BOOKS = frozenset({Kind.CITATION, Kind.BIBLIOGRAPHY})


@dataclass(slots=True, eq=False)
class Named:
    """The handle of a name. All that stand for the same entities share one."""

    keys: tuple[str, ...]
    is_doubted: bool = True  # wherever a note of provenance tags it
    roles: set[str] = field(default_factory=set)  # those that its tags state

    @property
    def is_only_dealer(self) -> bool:
        shortcuts = {name for role in self.roles for name in shortcuts_of(role)}
        return "seller" in shortcuts and "owner" not in shortcuts


def is_guessed(mention: Node) -> bool:
    """Whether a name is an owner's only because it stands in a note of provenance."""
    return ("parsed", "role") in mention.values and ("role", "fmo") in mention.values


def is_field(note: Node) -> bool:
    """Whether it was read from a field with a numbered tag."""
    return (note.get("source") or "").rpartition(":")[2][:3].isdecimal()


def _headings(root: Node) -> Iterator[Node]:
    """Those of the book. TEI that was made from MARC has added entries in the `respStmt`s of a text."""
    yield from root.children(Kind.MENTION)
    stated = (each for text in root.children(Kind.TEXT) for each in text.children(Kind.RESPONSIBILITY))
    names = (name for each in stated if not is_field(each) for name in each.children(Kind.MENTION))
    yield from (name for name in names if ", " in name.wording)


class NoteReader:
    def __init__(self, root: Node, holder: str) -> None:
        self._holder = holder
        self._handles: dict[tuple[str, ...], Named] = {}
        self._headings = [
            Heading(name.get("heading") or name.wording, self._handle(found, is_doubtful(name)))
            for name in _headings(root)
            if (found := _of_group(name, keys.AGENT))
        ]

    def read(self, statements: list[Node]) -> tuple[Reading, ...]:
        readings = read_provenance(list(map(self._note, statements)), self._headings, self._holder)
        return tuple(map(_as_stated, statements, readings))

    def _note(self, statement: Node) -> Note:
        date = None if statement.get("parsed") else _when(statement)
        is_acquisition = statement.aspect == "acquisition"
        fields = _fields(statement) if is_acquisition else None
        return Note(statement.wording, tuple(self._tags(statement)), is_acquisition, date, fields)

    def _tags(self, statement: Node) -> Iterator[Tag]:
        passed = 0
        for node, start, end in spans_in(statement):
            # An empty date has only attributes, and stands in its sentence all the same.
            if start < passed or not (node.is_inline or (node.kind is Kind.DATE and not node.content)):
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
            handle.roles.update(roles)
            return Tag("organisation" if name.aspect in _BODIES else "person", start, end, roles, handle)
        places = _of_group(name, keys.PLACE)
        return Tag("place", start, end, (), self._handle(places, False)) if places else None

    def _handle(self, found: tuple[str, ...], is_doubted: bool) -> Named:
        handle = self._handles.setdefault(found, Named(found))
        handle.is_doubted = handle.is_doubted and is_doubted
        return handle


def _fields(acquisition: Node) -> Fields | None:
    """Of MARC 541 and UNIMARC 345; of a note that marks the new owner, as PCC's does; or of a date alone."""
    wording = acquisition.wording
    if _ONLY_YEAR.fullmatch(wording) or (not wording and _when(acquisition)):
        return Fields(date=wording)
    spans: dict[str, Span] = {}
    for node, start, end in spans_in(acquisition):
        if slot := _slot(node):
            spans.setdefault(slot, (start, end))
    words = {slot: wording[slice(*spans[slot])] for slot in ("method", "date", "price") if slot in spans}
    if "recipient" in spans and wording[: spans["recipient"][0]].lower() in ("by ", "by the "):
        return Fields(spans.get("former"), spans["recipient"], spans.get("place"), **words)
    if "source" in spans or "method" in words or "price" in words:
        if source := spans.get("source"):  # less what follows the name: "Robert Garrett, Class of 1897"
            spans["source"] = source[0], source[0] + len(_AFTER_NAME.split(wording[slice(*source)], maxsplit=1)[0])
        return Fields(spans.get("source"), None, None, **words)
    return None


def _slot(node: Node) -> str | None:
    if node.kind is Kind.FIELD_PART:
        return node.aspect
    if node.kind is not Kind.MENTION:
        return "date" if node.kind is Kind.DATE else None
    if (node.get("source") or "").endswith("$a"):
        return "source"
    return "place" if node.aspect == "place" else _SLOT_OF_ROLE.get(node.get("recordedRole") or "")


def _as_stated(statement: Node, reading: Reading) -> Reading:
    """The type of a note, and the place of a name in it, may say more than its words."""
    types, holdings = load_table(TRADE)["notes"], reading.holdings
    if statement.get("type") in types["of_users"]:
        return replace(reading, holdings=())
    if not holdings and not reading.transfers:
        # A body that a note opens with, as in "Carthusian house of St. Alban, Trier", or a stamp that is transcribed.
        first = next((each for each in reading.mentions if each.party.span), None)
        if first and not first.reason and first.party.is_organisation and not first.party.is_holder:
            span = first.party.span or (0, 0)
            if span[0] <= _OPENING and any(map(is_guessed, statement.children(Kind.MENTION))):
                holdings = (Holding(first.party, span, _when(statement)),)
    if statement.get("type") in types["doubtful"]:
        holdings = tuple(replace(holding, doubtful=True) for holding in holdings)
    return reading if holdings is reading.holdings else replace(reading, holdings=holdings)


def _of_group(name: Node, group: str) -> tuple[str, ...]:
    return tuple(key for key in referents(name) if key.startswith(f"{group}/"))


def _when(node: Node) -> When | None:
    start, end = node.number("startYear"), node.number("endYear")
    if start is None and end is None:
        return None
    when = When(start, end, approximate=bool(node.get("approximate")))
    day = _DAY.match(node.get("when") or "") if when.year else None
    return replace(when, month=int(day[1]), day=int(day[2]) if day[2] else None) if day else when
