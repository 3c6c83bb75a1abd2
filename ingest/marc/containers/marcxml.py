"""MARC in XML: MARCXML, MarcXchange, Aleph X and SBN's form, bare or in an OAI-PMH or SRU reply."""

import re
from collections.abc import Iterator
from dataclasses import replace

from lxml import etree

from pecia.errors import InputError
from pecia.ingest.encodings import UTF_8, Charset, Warn, is_utf8
from pecia.ingest.marc.containers.base import Container, DeletedRecordError, Piece
from pecia.ingest.marc.containers.xml_records import MARC_ELEMENT, split_records
from pecia.ingest.xml import XmlError, declared_encoding, parse_xml, without_declaration
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.tables import load_table

_DOCTYPE = re.compile(rb"<!DOCTYPE\s[^\[>]*(?:\[.*?\]\s*)?>", re.DOTALL)
_OPENING_PREFIX = re.compile(rb"<([A-Za-z_][\w.-]*):")
_ANY_PREFIX = re.compile(rb"[<\s]([A-Za-z_][\w.-]{0,40}):\w")
_CONTROL_CHARACTER = re.compile(
    rb"[\0-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0*(?:[0-8bcefBCEF]|1[\da-fA-F])|0*(?:[0-8]|1[124-9]|2\d|3[01]));"
)
_STAND_IN = "\x7f"  # for a control character, which XML cannot hold, until the record is parsed

_CONTROL_FIELDS = ("controlfield", "fixfield", "cf")
_DATA_FIELDS = ("datafield", "varfield", "df")
_RECORD_TYPES = {"holdings": "uvxy", "authority": "zxy"}
_EMBEDDED = ("s1", "embeddeddata")


class MarcXml(Container):
    name = "marcxml"

    def __init__(self, head: bytes) -> None:
        super().__init__(head)
        self.declared_encoding = declared_encoding(head) or "utf-8"
        doctype = _DOCTYPE.search(head)
        self._doctype = b" ".join(doctype[0].splitlines()) if doctype else b""

    @staticmethod
    def recognises(head: bytes) -> bool:
        return bool(MARC_ELEMENT.search(head))

    def split(self, chunks: Iterator[bytes], warn: Warn) -> Iterator[Piece]:
        return split_records(chunks, warn)

    def parse(self, piece: Piece, charset: Charset, warn: Warn) -> MarcRecord:
        doctype, data = self._doctype, piece.data
        if charset is not UTF_8 or not is_utf8(data):
            doctype, data = charset.decode(doctype, warn).encode(), charset.decode(data, warn).encode(errors="replace")
        try:
            return _record(_parse_alone(doctype, data), warn)
        except XmlError as error:
            if _CONTROL_CHARACTER.search(data):
                record = self.parse(replace(piece, data=_CONTROL_CHARACTER.sub(_STAND_IN.encode(), data)), UTF_8, warn)
                return MarcRecord(record.leader, tuple(map(_with_control_characters, record.fields)))
            line = error.line + piece.line - 1
            if not re.search(rb"</[^<>]*rec(?:ord)?\s*>$", data[-80:]):
                raise InputError(f"malformed XML: the record is cut short at line {line}, with no end tag") from None
            cause = re.sub(r"line (\d+)", lambda found: f"line {int(found[1]) + piece.line - 1}", error.cause)
            raise InputError(f"malformed XML at line {line}: {cause}") from None


def _parse_alone(doctype: bytes, data: bytes) -> etree._Element:
    """Only local names matter, so the prefixes that the file declares further out may be bound to anything."""

    def within(prefixes: set[bytes]) -> etree._Element:
        bindings = b"".join(b' xmlns:%b="urn:%b"' % (prefix, prefix) for prefix in prefixes - {b"xml", b"xmlns"})
        return parse_xml(b"%b<file%b>%b</file>" % (doctype, bindings, data))[0]

    try:
        return within({b"xsi", *_OPENING_PREFIX.findall(data, 0, 50)})
    except XmlError:
        return within(set(_ANY_PREFIX.findall(data)))


def _with_control_characters(field: Field) -> Field:
    """Puts one back for each stand-in, to be removed and reported as in any other container."""
    subfields = tuple((code, text.replace(_STAND_IN, "\0")) for code, text in field.subfields)
    return Field(field.tag, field.indicators, subfields, field.value and field.value.replace(_STAND_IN, "\0"))


def _local(element: etree._Element) -> str:
    """The name without its namespace; empty for a comment or a processing instruction."""
    tag = element.tag
    return tag.rpartition("}")[2].lower() if isinstance(tag, str) else ""


def _text(element: etree._Element) -> str:
    return "".join(element.itertext()) if len(element) else element.text or ""


def _record(element: etree._Element, warn: Warn) -> MarcRecord:
    leader = ""
    fields: list[Field] = []
    others = []
    for child in element:
        name = _local(child)
        if name in _DATA_FIELDS or name in _CONTROL_FIELDS:
            fields.append(_field(child, name, warn))
        elif name in ("leader", "lab"):
            leader = _text(child)
        elif name:
            others.append(child)
    if not leader and not fields:
        return _wrapped_record(element, warn)
    for other in others:
        fields += _local_data(other, warn)
    # The attribute wins, as the leader of such a record is often a default.
    if (codes := _RECORD_TYPES.get(element.get("type", "").lower())) and leader.ljust(7)[6] not in codes:
        leader = f"{leader[:6]:6}{codes[0]}{leader[7:]}"
    return MarcRecord(leader, tuple(fields))


def _wrapped_record(wrapper: etree._Element, warn: Warn) -> MarcRecord:
    """A `record` of OAI-PMH, SRU or Aleph X that has no `record` element inside it."""
    parts = {_local(part): part for part in wrapper.iterdescendants()}
    if "header" in parts and parts["header"].get("status") == "deleted":
        raise DeletedRecordError
    if "diagnostic" in parts:
        said = " ".join(" ".join(parts["diagnostic"].itertext()).split())
        raise InputError(f"the server sent a diagnostic in place of the record: {said}")
    if "oai_marc" in parts:
        record = _record(parts["oai_marc"], warn)
        if "doc_number" in parts and not record.get_all("001"):
            return MarcRecord(record.leader, (Field("001", value=_text(parts["doc_number"]).strip()), *record.fields))
        return record
    if "recorddata" in parts and MARC_ELEMENT.search(packed := (parts["recorddata"].text or "").encode()):
        return _record(_parse_alone(b"", without_declaration(packed)), warn)
    payload = next((parts[name] for name in ("metadata", "recorddata") if name in parts), wrapper)
    held = next((f"<{_local(child)}>" for child in payload if _local(child)), "nothing")
    raise InputError(f"the record holds {held}, not MARC fields")


def _field(element: etree._Element, name: str, warn: Warn) -> Field:
    get = element.get
    tag = get("tag") or get("t") or get("id") or ""
    if name in _CONTROL_FIELDS:
        return Field(tag, value=_text(element))
    subfields = []
    if element.text and not element.text.isspace():
        warn(f"field {tag}: text outside any subfield was read as $a")
        subfields.append(("a", element.text.strip()))
    for child in element:
        if (code := child.get("code")) is not None:
            subfields.append((code, _text(child)))
        elif _local(child) in _EMBEDDED:
            subfields += _embedded(child, warn)
        elif _local(child):
            subfields.append((child.get("c") or child.get("label") or "", _text(child)))
    indicators = (get("ind1") or get("i1") or " ")[0] + (get("ind2") or get("i2") or " ")[0]
    return Field(tag, indicators, tuple(subfields))


def _embedded(element: etree._Element, warn: Warn) -> Iterator[tuple[str, str]]:
    """UNIMARC's embedded fields as ISO 2709 has them: each opens with $1, its tag and its indicators or value."""
    for child in element:
        if name := _local(child):
            field = _field(child, name, warn)
            yield "1", field.tag + (field.indicators if field.value is None else field.value)
            yield from field.subfields


def _local_data(element: etree._Element, warn: Warn) -> Iterator[Field]:
    """Fields for an element that MARCXML does not have."""
    table = load_table("marc/containers/local.toml")
    name = _local(element)
    if name == "holdings":
        for holding in element.iterchildren("*"):
            parts = [(_local(part), _text(part).strip()) for part in holding.iterchildren("*")]
            subfields = [(table["holding"].get(part, "z"), text) for part, text in parts if text]
            yield Field("852", subfields=tuple(sorted(subfields, key=lambda subfield: subfield[0])))
    elif text := " ".join(" ".join(element.itertext()).split()):
        warn(f"the element <{name}> is not MARCXML; its text was kept in field 887")
        yield Field("887", subfields=(("a", text), ("2", name)))
