"""Stored MARC records, and how they are exported with their edits and no other change."""

import codecs
import json
import re
from collections.abc import Callable
from dataclasses import dataclass

from pecia.export.marc.iso2709 import iso2709_of
from pecia.export.marc.verbatim import Fragment, record_xml
from pecia.graph.stored import Source
from pecia.ingest.marc.containers import reread, with_original_spelling
from pecia.mappings.marc.record import Field, MarcRecord

ISO_2709, MARCXML = "iso2709", "marcxml"
_PLAIN_OPENING = re.compile(r"(?:<[?!](?:--.*?--|.*?)>|[\s\ufeff])*(?:<(?:[\w.-]+:)?collection\b|\Z)", re.DOTALL)


@dataclass(frozen=True, slots=True)
class StoredMarc:
    """A MARC record as the store keeps it."""

    path: str
    source: Source
    original: bytes
    edited: bytes  # empty if it has not been
    opening: bytes  # of its file
    in_own_file: bool = False
    keeps_encoding: bool = False

    def records(self) -> tuple[MarcRecord, MarcRecord]:
        """The original record, and the current one."""
        original = reread(self.original, self.source.container, self.source.encoding, self.opening)
        return original, parse_marc_document(self.edited) if self.edited else original

    def in_original_spelling(self) -> MarcRecord:
        return with_original_spelling(
            self.records()[1], self.original, self.source.container, self.source.encoding, self.opening
        )


def codec_of(source: Source) -> str | None:
    try:
        return codecs.lookup(source.encoding).name
    except LookupError:
        return None


def can_keep_bytes(source: Source, keeps_encoding: bool) -> bool:
    """ISO 2709 in another encoding becomes UTF-8, unless the user says otherwise."""
    return source.container == MARCXML or keeps_encoding or codec_of(source) == "utf-8"


def is_plain_file(opening: bytes, source: Source) -> bool:
    """Whether a file holds only records, unlike the response to a search or a harvest."""
    if source.container != MARCXML:
        return True
    return (codec := codec_of(source)) is not None and bool(_PLAIN_OPENING.match(opening.decode(codec, "replace")))


def as_iso_2709(stored: StoredMarc, warn: Callable[[str], None]) -> bytes:
    is_unicode = codec_of(stored.source) == "utf-8" or (stored.original.isascii() and b"\x1b" not in stored.original)
    if stored.source.container == ISO_2709 and not stored.edited and (is_unicode or stored.keeps_encoding):
        return stored.original
    if stored.keeps_encoding and not is_unicode:
        warn(f"it is written in UTF-8, not in {stored.source.encoding}, as it has been edited or was not ISO 2709")
    return iso2709_of(stored.in_original_spelling(), warn)


def as_marcxml(stored: StoredMarc) -> bytes:
    codec = codec_of(stored.source) if stored.source.container == MARCXML else None
    if codec and stored.in_own_file and not stored.edited:
        return stored.original
    fragment = Fragment(stored.original.decode(codec, "replace"), not stored.in_own_file) if codec else None
    if fragment and fragment.is_marcxml and (not stored.edited or fragment.edit(*stored.records())):
        text = fragment.text() + ("" if stored.in_own_file else "\n")
    else:
        text = record_xml(stored.in_original_spelling(), with_namespace=stored.in_own_file).decode()
    return text.encode(codec if codec and stored.in_own_file else "utf-8", "xmlcharrefreplace")


def marc_document(record: MarcRecord) -> bytes:
    fields = [[field.tag, field.indicators, field.subfields, field.value] for field in record.fields]
    return json.dumps([record.leader, fields], ensure_ascii=False).encode()


def parse_marc_document(document: bytes) -> MarcRecord:
    leader, fields = json.loads(document)
    return MarcRecord(
        leader,
        tuple(Field(tag, marks, tuple((c, text) for c, text in parts), value) for tag, marks, parts, value in fields),
    )
