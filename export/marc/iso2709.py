"""Writing ISO 2709, in UTF-8."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import starmap
from typing import BinaryIO

from pecia.export.marc.conformance import Warn, leader_with_lengths, make_conformant, with_warners
from pecia.mappings.marc.continuation import MAX_FIELD_BYTES, MAX_RECORD_BYTES, field_size, split_fields, split_record
from pecia.mappings.marc.foreign import as_foreign
from pecia.mappings.marc.record import Field, MarcRecord

_CHARACTER_SETS = range(26, 34)


def write_iso2709(records: Iterable[MarcRecord], out: BinaryIO, warn: Warn) -> None:
    for record, warn_of_record in with_warners(records, warn):
        out.write(iso2709_of(record, warn_of_record))


def iso2709_of(record: MarcRecord, warn: Warn) -> bytes:
    """What is too long for the format is split into linked fields or records. `warn` is called for every change."""
    record = make_conformant(record, warn, keeps_fill=True)
    parts = split_record(_split_long_fields(_declare_unicode(record), warn))
    if len(parts) > 1:
        links = "773 and 774" if record.leader[9] == "a" else "488"
        warn(f"over {MAX_RECORD_BYTES:,} bytes; split into {len(parts)} records linked by {links}")
    return b"".join(map(_serialise, parts))


def _declare_unicode(record: MarcRecord) -> MarcRecord:
    """UNIMARC names its character sets in 100 $a/26-33, where MARC21 uses the leader."""
    if record.leader[9] == "a" or all(_content(field).isascii() for field in record.fields):
        return record

    def declared(code: str, text: str) -> tuple[str, str]:
        is_general = code == "a" and len(text) >= _CHARACTER_SETS.stop
        return code, f"{text[: _CHARACTER_SETS.start]}50      {text[_CHARACTER_SETS.stop :]}" if is_general else text

    fields = (
        replace(field, subfields=tuple(starmap(declared, field.subfields))) if field.tag == "100" else field
        for field in record.fields
    )
    return MarcRecord(record.leader, tuple(fields))


def _split_long_fields(record: MarcRecord, warn: Warn) -> MarcRecord:
    too_long = [field for field in record.fields if field_size(field) > MAX_FIELD_BYTES]
    if not too_long:
        return record
    for field in too_long:
        moved = "" if field.value is None else "moved to 886 and "
        warn(f"field {field.tag}: over {MAX_FIELD_BYTES:,} bytes; {moved}split into fields linked by $8")
    fields = (as_foreign(field) if field.value and field in too_long else field for field in record.fields)
    return split_fields(MarcRecord(record.leader, tuple(fields)))


def _serialise(record: MarcRecord) -> bytes:
    contents = [f"{_content(field)}\x1e".encode() for field in record.fields]
    directory = []
    offset = 0
    for field, content in zip(record.fields, contents, strict=True):
        directory.append(f"{field.tag}{len(content):04}{offset:05}")
        offset += len(content)
    return f"{leader_with_lengths(record)}{''.join(directory)}\x1e".encode() + b"".join(contents) + b"\x1d"


def _content(field: Field) -> str:
    if field.value is not None:
        return field.value
    return field.indicators + "".join(f"\x1f{code}{text}" for code, text in field.subfields)
