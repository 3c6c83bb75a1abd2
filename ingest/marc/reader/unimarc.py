"""Reads what is particular to UNIMARC's headings and links: unpunctuated names, and embedded fields.

A linking field may hold whole fields: `$1 2001# $a Title $1 700#1 $a Author`.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pecia.ingest.marc.reader.subfields import LABEL, MAIN_CODE, Piece, SubfieldReader
from pecia.mappings.marc.record import Field
from pecia.mappings.marc.rules import StatementRule
from pecia.mappings.marc.values import Subfield
from pecia.model import Kind, Node, Placement

_CODE = "1"
_TITLE_TAGS = ("200", "500")
_DATA_FIELD = re.compile(r"(?!00)\d{3}.{0,2}")
_CONTROL_FIELD = re.compile(r"00\d\s*\S.*")

_SUBDIVISIONS = frozenset("jxyz")
# The parts of a personal name in the order of a heading, each with what stands around it.
_NAME_ORDER = (
    (None, " {}"),
    ("numeration", " {}"),
    ("forename", ", {}"),
    ("fuller", " ({})"),
    ("epithet", ", {}"),
    ("dates", ", {}"),
)


def read_embedded_fields(reader: SubfieldReader, subfields: Sequence[Subfield]) -> list[Piece]:
    """The subfields, with each embedded field as one statement."""
    return [piece for run in _split_at_embedded_fields(subfields) for piece in _pieces(reader, run)]


def has_title(field: Field) -> bool:
    """A link without one, such as that to a volume with only its number, names no text."""
    titled = (
        run for run in _split_at_embedded_fields(field.subfields) if run[0][0] == _CODE and run[0][1][:3] in _TITLE_TAGS
    )
    return field.get("t") is not None or any(code == MAIN_CODE for run in titled for code, _ in run)


def _split_at_embedded_fields(subfields: Sequence[Subfield]) -> list[list[Subfield]]:
    runs: list[list[Subfield]] = []
    for subfield in subfields:
        if subfield[0] == _CODE or not runs:
            runs.append([])
        runs[-1].append(subfield)
    return runs


def _pieces(reader: SubfieldReader, run: list[Subfield]) -> Iterator[Piece]:
    (code, opening), *inner = run
    table, tag = reader.profile.table["embedded"], opening[:3]
    shape = reader.profile.shapes[table["shapes"].get(tag, table["other"])]
    if code == _CODE and _CONTROL_FIELD.fullmatch(opening):
        yield reader.run_on(LABEL, code, tag, "")
        yield reader.part(
            StatementRule(Kind.FIELD_PART, (("aspect", table.get(tag, "code")),), prose=True), code, opening[3:]
        )
        yield from inner
    elif code == _CODE and _DATA_FIELD.fullmatch(opening) and any(code not in shape.valued for code, _ in inner):
        yield reader.statement(shape, inner, [reader.source(MAIN_CODE), ("embeddedField", opening)])
    else:
        yield from run


def as_one_heading(subject: Node) -> Node:
    """A subject whose name and title are embedded fields has their words as its own."""
    content: list[str | Node] = []
    is_first = True
    for part in subject.content:
        if isinstance(part, Node) and part.get("embeddedField") and part.wording and not subject.wording:
            content += [*([". "] if not is_first else []), replace(part, placement=Placement.INLINE)]
            is_first = False
        else:
            content.append(part)
    return subject.with_content(content)


def with_headings(node: Node) -> Node:
    """Each personal name in a statement with the form that MARC21 would give it, where its wording is another."""
    if not any(isinstance(part, Node) for part in node.content):
        return node
    if node.kind is not Kind.MENTION or node.aspect not in ("person", "author"):
        return node.with_content(part if isinstance(part, str) else with_headings(part) for part in node.content)
    parts = [part for part in node.children(Kind.NAME_PART) if part.is_inline]
    heading = "".join(
        form.format(_without_brackets(part.wording))
        for aspect, form in _NAME_ORDER
        for part in parts
        if part.aspect == aspect
    ).lstrip(" ,")
    return node if heading == node.wording else node.with_values(heading=heading)


def _without_brackets(words: str) -> str:
    """Without the brackets that some libraries type: "<1972-    >", "(évêque)"."""
    words = " ".join(words.split())
    is_enclosed = words[:1] + words[-1:] in ("<>", "()") and words[0] not in words[1:]
    return words[1:-1].strip() if is_enclosed else words


def with_key_of_name(subject: Node, field: Field) -> Node:
    """The $3 of a subject is that of its name if it comes first, or if the heading is not subdivided."""
    codes = [code for code, _ in field.subfields]
    if "3" not in codes or "a" not in codes or (codes.index("3") > codes.index("a") and _SUBDIVISIONS & set(codes)):
        return subject
    key = (field.get("3") or "").strip()
    return subject.with_content(
        part.with_values(key=key) if isinstance(part, Node) and part.kind is Kind.MENTION else part
        for part in subject.content
    )
