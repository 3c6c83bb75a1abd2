"""Reading a PCC description, into statements shaped as those of an `msDesc` are."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from pecia.errors import InputError
from pecia.ingest.pcc.contents import texts
from pecia.ingest.pcc.statements import StatementReader, fault_in, short_reference
from pecia.mappings.pcc import FORMAT, Element
from pecia.mappings.pcc.marks import IN_BIBLIOGRAPHY
from pecia.mappings.pcc.questionnaire import INVENTORY, PARS, TEXTS, UNPARSED, WHAT, key_of, number_of, order_of
from pecia.mappings.pcc.sheet import Sheet, SheetLine
from pecia.model import DESCRIPTIONS, Kind, Node, Placement, Record, keys, values_of

__all__ = ["fault_in", "read_pcc"]

_IN_FULL = re.compile(r"\[([^\]]+)\] =")
_BY_COLUMN = re.compile(r"\b[FfЛл]\. ?\d+[cd],|\b2 ?col")
_STRAY = "8"  # takes words that stand under no number
_SHOWN = 60


def read_pcc(sheet: Sheet, warn: Callable[[str], None]) -> Record:
    if not any(entry.number and entry.text for entry in sheet.entries):
        raise InputError("the description has no answers; it begins with a line such as 1.1 NL, Utrecht, UB, ms 12.")
    reader = _Reader(sheet, warn)
    content = reader.statements(0)
    for part in range(1, sheet.parts + 1):
        statements = reader.statements(part)
        content.append(Node(Kind.UNIT, tuple(statements), values_of(number=statements[0].get("number") or part)))
    root = Node(_kind(sheet, warn), tuple(content))
    holders = (n.wording for h in root.children(Kind.HOLDING) for n in h.children() if n.aspect == "repository")
    keeper = next(filter(keys.fold, holders), None)
    catalogue = keys.name_segment(keeper) if keeper else keys.UNNAMED_CATALOGUE
    named = keys.segment(sheet.setting("catalogue")) if sheet.setting("catalogue") else ""
    files = (node.wording for source in root.children(Kind.RECORD_SOURCE) for node in source.children(Kind.IDENTIFIER))
    identifier = sheet.setting("record") or next(files, "")
    return Record(named or catalogue, "" if identifier == "?" else identifier, FORMAT, root)


def _kind(sheet: Sheet, warn: Callable[[str], None]) -> Kind:
    named = sheet.setting("kind")
    kind = next((kind for kind in DESCRIPTIONS if kind.lower() == named.lower().replace(" ", "")), None)
    if named and not kind:
        warn(f'Kind: "{named}" is none of {", ".join(sorted(DESCRIPTIONS))}; the record is read as a manuscript')
    return kind or Kind.MANUSCRIPT


class _Reader:
    def __init__(self, sheet: Sheet, warn: Callable[[str], None]) -> None:
        self._sheet, self._warn, self._questionnaire = sheet, warn, sheet.questionnaire
        self._elements = sheet.questionnaire.elements
        answers = [entry for entry in sheet.entries if entry.number]
        self._in_full: dict[str, SheetLine] = {}
        for entry in answers:
            if self._element(entry).kind is Kind.CITATION and (found := _IN_FULL.match(entry.text)):
                self._in_full.setdefault(short_reference(found[1]), entry)
        self._ids = {short: IN_BIBLIOGRAPHY[1:] + keys.name_segment(short) for short in self._in_full}
        has_columns = any(_BY_COLUMN.search(entry.text) for entry in answers)
        self._reader = StatementReader(sheet.questionnaire, sheet.is_transliterated, has_columns, self._ids)

    def _element(self, entry: SheetLine) -> Element:
        return self._elements.get(entry.number) or Element(entry.number, Kind.NOTE)

    def statements(self, part: int) -> list[Node]:
        """In the order of the questionnaire, whatever the file's."""
        sheet = self._sheet
        entries = [entry for entry in sheet.answers(part) if key_of(entry.number) not in (TEXTS, INVENTORY)]
        entries += [replace(entry, number=_STRAY) for entry in sheet.entries if entry.is_stray and not part]
        entries.sort(key=lambda entry: (entry.number != PARS, order_of(entry.number)))
        found = [node for entry in entries for node in self._read(entry)]
        units = (
            [[node for entry in unit for node in self._read(entry)] for unit in sheet.units(part, group)]
            for group in (TEXTS, INVENTORY)
        )
        at = sum(order_of(number_of(node)) <= order_of(WHAT) for node in found)
        return self._nested([*found[:at], *texts(*units), *found[at:]])

    def _read(self, entry: SheetLine) -> list[Node]:
        element = self._element(entry)
        where = f"line {entry.line}, {entry.number} {self._questionnaire.label(entry.number)}".rstrip()
        shown = f"{entry.text[:_SHOWN]}…" if len(entry.text) > _SHOWN else entry.text
        statements = self._reader.read(element, entry.text)
        if entry.is_stray:
            self._warn(f'line {entry.line}: "{shown}" answers no element; it is kept in section {_STRAY}')
        elif entry.number not in self._elements:
            self._warn(f"{where}: the questionnaire has no such element; it is kept as a note")
        elif any(statement.get("subtype") == UNPARSED for statement in statements):
            form = fault_in(self._questionnaire, element, entry.text)
            self._warn(f'{where}: "{shown}" does not parse, and is kept as text. Expected: {form}')
        named = next((self._ids[short] for short, first in self._in_full.items() if first is entry), None)
        return [statement.with_values(localId=named) for statement in statements]

    def _nested(self, statements: list[Node]) -> list[Node]:
        """Puts each statement inside the one that the questionnaire names for it."""
        found: list[Node] = []
        hosts: dict[str, int] = {}
        for node in statements:
            element = self._elements.get(number_of(node))
            if element and element.then and element.number in hosts:
                node = replace(node, kind=element.then)
            if element and element.inside:
                if element.inside not in hosts:
                    hosts[element.inside] = len(found)
                    host = self._elements.get(element.inside)
                    found.append(Node(host.kind, (), host.values) if host and host.kind else Node(Kind(element.inside)))
                whole = found[hosts[element.inside]]
                found[hosts[element.inside]] = whole.with_content([*whole.content, *_within(whole, node)])
            else:
                hosts[number_of(node)] = len(found)
                found.append(node)
        return found


def _within(whole: Node, statement: Node) -> Iterator[str | Node]:
    """A statement as part of `whole`: a place or a date goes inline, after a comma."""
    if statement.kind in (Kind.MENTION, Kind.DATE):
        yield ", " if whole.wording else ""
        statement = replace(statement, placement=Placement.INLINE)
    yield statement
