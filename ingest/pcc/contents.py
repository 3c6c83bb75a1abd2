"""Section 2: the texts that are identified, each with the texts of the inventory that its range covers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from pecia.mappings.pcc import FORMAT
from pecia.mappings.pcc.questionnaire import INVENTORY, TEXTS, number_of, order_of
from pecia.model import Kind, Node, values_of

_RANGE, _WHAT = f"{TEXTS}.1", f"{TEXTS}.2"


@dataclass(slots=True)
class _Text:
    group: str
    number: str
    statements: list[Node]
    inner: list["_Text"] = field(default_factory=list)

    def covers(self, number: str) -> bool:
        ends = re.fullmatch(r"(\d+) ?[-–] ?(\d+)", self.number)
        return bool(ends and number and int(ends[1]) <= order_of(number)[0] <= int(ends[2]))

    def node(self) -> Node:
        statements = sorted(self.statements, key=_order)
        content = (*_span(statements), *statements, *(text.node() for text in _in_order(self.inner)))
        return Node(Kind.TEXT, content, values_of(number=self.number, source=f"{FORMAT}:{self.group}"))


def texts(identified: Iterable[Sequence[Node]], inventory: Iterable[Sequence[Node]]) -> list[Node]:
    top: list[_Text] = []
    numbered: dict[str, _Text] = {}
    ranges: list[_Text] = []

    def place(text: _Text, among: Iterable[_Text]) -> None:
        whole = numbered.get(text.number.rpartition(".")[0]) or next((t for t in among if t.covers(text.number)), None)
        (whole.inner if whole else top).append(text)
        if text.number:
            numbered.setdefault(text.number, text)

    for unit in identified:
        parts = [part for node in unit for part in _parts_of(node)]
        place(text := _Text(TEXTS, _number(unit), parts), ())
        if not text.number.replace(".", "").isdecimal():
            ranges.append(text)
    for unit in inventory:
        if same := numbered.get(_number(unit)):
            same.statements += unit
        else:
            place(_Text(INVENTORY, _number(unit), list(unit)), ranges)
    return [text.node() for text in _in_order(top)]


def _number(unit: Sequence[Node]) -> str:
    return next(filter(None, (node.get("number") for node in unit)), "")


def _parts_of(statement: Node) -> Iterable[Node]:
    """The range and the title are listed sentences, whose parts are said of the text itself."""
    is_listed = number_of(statement) in (_RANGE, _WHAT) and not statement.get("subtype")
    return statement.children() if is_listed else [statement]


def _order(statement: Node) -> tuple[int, ...]:
    number = (statement.get("source") or f":{_WHAT}").partition(":")[2].partition("#")[0]
    return order_of(number)


def _in_order(found: list[_Text]) -> list[_Text]:
    if not all(text.number for text in found):
        return found
    return sorted(found, key=lambda text: order_of(re.split("[-– ]", text.number)[0]))


def _span(statements: list[Node]) -> list[Node]:
    """A text runs from the leaf of its rubric or incipit to that of its explicit."""
    loci = [(node.kind, locus) for node in statements for locus in node.children(Kind.LOCUS)]
    if not loci or any(node.kind is Kind.LOCUS for node in statements):
        return []
    first, last = loci[0][1], loci[-1][1] if loci[-1][0] is Kind.EXPLICIT else None
    wording = "–".join(dict.fromkeys(locus.wording for locus in (first, last) if locus))
    ends = [("from", first.get("from")), ("to", (last or first).get("to"))]
    return [Node(Kind.LOCUS, (wording,), values_of(ends, source=f"{FORMAT}:{INVENTORY}#span"))]
