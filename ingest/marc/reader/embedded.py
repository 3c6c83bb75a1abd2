"""The fields that a linking field of UNIMARC holds: `$1 2001# $a Title $1 700#1 $a Author`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pecia.ingest.marc.reader.subfields import LABEL, MAIN_CODE, Piece, SubfieldReader
from pecia.mappings.marc.record import Field
from pecia.mappings.marc.rules import Shape
from pecia.mappings.marc.values import Subfield
from pecia.model import Kind, Node, Placement

_CODE = "1"
_TITLE_TAGS = ("200", "500")
_DATA_FIELD = re.compile(r"(?!00)\d{3}.{0,2}")
_CONTROL_FIELD = re.compile(r"00\d\s*\S.*")


def with_embedded(reader: SubfieldReader, subfields: Sequence[Subfield]) -> list[Piece]:
    """The subfields, with each embedded field as one statement."""
    return [piece for run in _runs(subfields) for piece in _pieces(reader, run)]


def has_title(field: Field) -> bool:
    """A link without one, such as that to a volume with only its number, names no text."""
    titled = (run for run in _runs(field.subfields) if run[0][0] == _CODE and run[0][1][:3] in _TITLE_TAGS)
    return field.get("t") is not None or any(code == MAIN_CODE for run in titled for code, _ in run)


def _runs(subfields: Sequence[Subfield]) -> list[list[Subfield]]:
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
        yield reader.part(Shape(Kind.FIELD_PART, (("aspect", table.get(tag, "code")),), prose=True), code, opening[3:])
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
            content += [*[". "] * (not is_first), replace(part, placement=Placement.INLINE)]
            is_first = False
        else:
            content.append(part)
    return subject.with_content(content)
