"""Documents line by line, or field by field: to show a change, and to take one back."""

import json
from difflib import SequenceMatcher
from typing import TypeVar

from pecia.edit.documents import PCC, RDF, TEI, marc_document, marc_in
from pecia.ingest.xml import xml_text
from pecia.mappings.marc.record import Field, MarcRecord

Line = TypeVar("Line", str, Field)


def lines_of(document: bytes, container: str) -> list[str]:
    """A document as a cataloguer would read it."""
    if container == TEI:
        return xml_text(document)[0].splitlines()
    if container == PCC:
        return document.decode().splitlines()
    if container == RDF:
        return [fact for line in json.loads(document)[1].splitlines() for fact in _facts(line)]
    marc = marc_in(document)
    return [f"LDR    {marc.leader}", *map(_field_line, marc.fields)]


def _facts(line: str) -> list[str]:
    subject, _, facts = line.removesuffix(" .").partition(" ")
    return [f"{subject} {'ms:' * bool(at)}{fact}" for at, fact in enumerate(facts.split(" ; ms:"))]


def _field_line(field: Field) -> str:
    if field.value is not None:
        return f"{field.tag}    {field.value}"
    return f"{field.tag} {field.indicators.replace(' ', '#')} " + " ".join(
        f"${code} {text}" for code, text in field.subfields
    )


def without_change(now: bytes, before: bytes, after: bytes, container: str) -> bytes | None:
    """A document less an earlier change. None if a later one touched the same lines or fields."""
    if container == RDF:
        return None
    if container == PCC:
        lines = _reverted(*(document.decode().splitlines(True) for document in (now, before, after)))
        return None if lines is None else "".join(lines).encode()
    if container == TEI:
        text, encoding = xml_text(now)
        lines = _reverted(text.splitlines(True), *(xml_text(other)[0].splitlines(True) for other in (before, after)))
        return None if lines is None else "".join(lines).encode(encoding, "xmlcharrefreplace")
    fields = _reverted(*(list(marc_in(document).fields) for document in (now, before, after)))
    return None if fields is None else marc_document(MarcRecord(marc_in(now).leader, tuple(fields)))


def _reverted(now: list[Line], before: list[Line], after: list[Line]) -> list[Line] | None:
    blocks = SequenceMatcher(None, after, now, autojunk=False).get_matching_blocks()
    result = list(now)
    for op, start, end, low, high in reversed(SequenceMatcher(None, after, before, autojunk=False).get_opcodes()):
        if op != "equal":
            shift = next((j - i for i, j, size in blocks if i <= start and end <= i + size), None)
            if shift is None:
                return None
            result[start + shift : end + shift] = before[low:high]
    return result
