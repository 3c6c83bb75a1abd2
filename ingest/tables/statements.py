"""From values to statements, shaped as those of an `msDesc` are."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from pecia.ingest.tables.values import Value, as_note, year_of
from pecia.mappings.legacy import FORMAT
from pecia.mappings.legacy.fields import fields, holder
from pecia.mappings.notation.concepts import concept_for
from pecia.model import Kind, Node, Placement, keys, values_of
from pecia.notation.dates import iso_year

_ORDER = {name: at for at, name in enumerate(fields())}
_IN_HOLDING = ("settlement", "institution", "repository", "collection", "shelfmark")  # the order of `msIdentifier`
_TAKEN_TOGETHER = ("not_before", "not_after", "height", "width")
_PARAGRAPH = values_of(aspect="paragraph")


def statements(values: Iterable[Value], is_printed: bool) -> list[Node]:
    """What some values say of one book, unit or text. Their order is that of the fields, whatever the table's."""
    ordered = _extra_values_as_notes(sorted(dict.fromkeys(values), key=lambda value: _ORDER[value.name]))
    found = [_holding(ordered), _origin(ordered, is_printed)]
    for value in ordered:
        field = fields()[value.name]
        if field.statement and field.within not in ("holding", "origin", "extent"):
            node = _statement(value)
            if field.within:
                outer = holder(field.within)
                node = outer.with_content([node if outer.kind is Kind.HOLDING else _inline(node)])
            found.append(node)
    return _with_size([node for node in found if node], ordered)


def texts(values: Sequence[Value]) -> list[Node]:
    """The texts in one row. "Title 2" and "Author 2" are those of a second text."""
    numbers = {value.rule.number for value in values if value.name == "title" and value.rule}
    groups: dict[int, list[Value]] = {}
    for value in values:
        if value.name != "text":
            number = value.rule.number if value.rule and len(numbers) > 1 else 0
            groups.setdefault(number if number in numbers else min(numbers, default=0), []).append(value)
    listed = [[value] for value in values if value.name == "text"]
    own = [groups[number] for number in sorted(groups)]
    if listed and own and not numbers:
        listed, own = [[*own[0], *text] for text in listed], []
    return [Node(Kind.TEXT, tuple(statements(group, False))) for group in (*own, *listed)]


def _extra_values_as_notes(values: list[Value]) -> list[Value]:
    """A second height, width or bound of a date becomes a note."""
    first: dict[str, Value] = {}
    return [
        as_note(value) if value.name in _TAKEN_TOGETHER and first.setdefault(value.name, value) is not value else value
        for value in values
    ]


def _source(value: Value) -> str | None:
    return f"{FORMAT}:{value.heading}" if value.heading else None


def _inline(node: Node) -> Node:
    return replace(node, placement=Placement.INLINE)


def _joined(nodes: Iterable[Node], joiner: str) -> list[str | Node]:
    return [part for node in nodes for part in (joiner, _inline(node))][1:]


def _statement(value: Value) -> Node:
    node, rule = fields()[value.name].statement, value.rule
    assert node
    lines = value.text.split("\n")
    paragraphs = _joined((Node(Kind.MARKUP, (line,), _PARAGRAPH) for line in lines), "\n")
    node = node.with_content(paragraphs if len(lines) > 1 else lines)
    if rule is None:
        return node.with_values(source=_source(value), type=keys.fold(value.heading).replace(" ", "-") or "column")
    stated = {"source": _source(value), "type": rule.type, "recordedRole": rule.role}
    if node.kind in (Kind.LINK, Kind.DIGITAL_COPY):
        node, stated["target"] = node.with_content([]), value.text
    elif node.kind is Kind.DIMENSIONS and rule.unit:
        stated |= {"type": rule.type or "leaf", "unitOfMeasure": rule.unit}
    elif node.kind is Kind.DATE:
        stated["calendar"] = rule.calendar
    elif node.kind is Kind.LANGUAGE:
        stated |= _language_codes(value.text)
    return replace(node, values=values_of((dict(node.values) | {k: v for k, v in stated.items() if v}).items()))


def _language_codes(text: str) -> dict[str, str]:
    """Codes such as "lat; ger", which mean nothing as prose."""
    words = re.findall(r"[^\s,;|/+]+", text.lower())
    found = [concept.key for word in words if len(word) <= 3 and (concept := concept_for("language", word))]
    return (
        {"mainLanguage": found[0], "otherLanguage": " ".join(found[1:])} if found and len(found) == len(words) else {}
    )


def _holding(values: list[Value]) -> Node | None:
    parts = [_statement(value) for name in _IN_HOLDING for value in values if value.name == name]
    return holder("holding").with_content(parts) if parts else None


def _origin(values: list[Value], is_printed: bool) -> Node | None:
    parts = [_statement(value) for value in values if fields()[value.name].within == "origin"]
    if bounds := {value.name: value for value in values if value.name in ("not_before", "not_after")}:
        start, end = (year_of(bounds[name].text) if name in bounds else None for name in ("not_before", "not_after"))
        at = next((at for at, part in enumerate(parts) if part.kind is Kind.DATE), len(parts))
        if at == len(parts):
            date = values_of(aspect="origin", source=_source(next(iter(bounds.values()))))
            parts.append(Node(Kind.DATE, (_span(start, end),), date))
        parts[at] = parts[at].with_values(notBefore=_iso_year(start), notAfter=_iso_year(end))
    if not parts:
        return None
    return Node(Kind.PUBLICATION, tuple(parts)) if is_printed else holder("origin").with_content(_joined(parts, ", "))


def _span(start: int | None, end: int | None) -> str:
    first, last = (f"{-year} BCE" if year and year < 0 else str(year) for year in (start, end))
    if start and end:
        return first if start == end else f"{first}–{last}"
    return f"not before {first}" if start else f"not after {last}"


def _iso_year(year: int | None) -> str | None:
    return None if year is None else iso_year(year)


def _with_size(found: list[Node], values: list[Value]) -> list[Node]:
    """The size goes into the statement of the leaves, as TEI and MARC each have one place for both."""
    parts = [_statement(value) for value in values if fields()[value.name].within == "extent"]
    sides = [
        Node(Kind.MEASURE, (value.text,), values_of(aspect=value.name, source=_source(value))).with_values(
            unitOfMeasure=(value.rule and value.rule.unit) or (None if value.text[-1].isalpha() else "mm")
        )
        for value in values
        if value.name in ("height", "width")
    ]
    if sides:
        parts.append(Node(Kind.DIMENSIONS, tuple(_joined(sides, " × ")), values_of(type="leaf")))
    if not parts:
        return found
    at = next((at for at, node in enumerate(found) if node.kind is Kind.EXTENT), len(found))
    extent = found[at].with_content([*found[at].content, " "]) if at < len(found) else holder("extent")
    return [*found[:at], extent.with_content([*extent.content, *_joined(parts, " ")]), *found[at + 1 :]]
