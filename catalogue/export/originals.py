"""Records given back as they came, with their edits and no other change."""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass

from pecia.edit.documents import marc_in
from pecia.export.marc.iso2709 import iso2709_of
from pecia.export.marc.verbatim import Fragment, record_xml
from pecia.export.xml_source import XmlSource, take_out
from pecia.graph.stored import Source, StoredRecord
from pecia.ingest.marc.containers import reread, with_original_spelling
from pecia.ingest.tei.located import Located
from pecia.ingest.xml import xml_text
from pecia.mappings.marc.record import MarcRecord
from pecia.store.ledger import Ledger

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

    @classmethod
    def of(
        cls,
        ledger: Ledger,
        record: StoredRecord,
        opening: bytes,
        in_own_file: bool = False,
        keeps_encoding: bool = False,
    ) -> "StoredMarc":
        original, edited = ledger.blob(record.original), ledger.blob(record.edited) if record.edited else b""
        return cls(record.path, record.source, original, edited, opening, in_own_file, keeps_encoding)

    def records(self) -> tuple[MarcRecord, MarcRecord]:
        """As it came, and as it is now."""
        original = reread(self.original, self.source.container, self.source.encoding, self.opening)
        return original, marc_in(self.edited) if self.edited else original

    def spelt(self) -> MarcRecord:
        return with_original_spelling(
            self.records()[1], self.original, self.source.container, self.source.encoding, self.opening
        )


def codec_of(source: Source) -> str | None:
    try:
        return codecs.lookup(source.encoding).name
    except LookupError:
        return None


def is_plain_collection(opening: bytes, source: Source) -> bool:
    """Whether a file is MARCXML and nothing more, as against the reply of a search or a harvest."""
    return (codec := codec_of(source)) is not None and bool(_PLAIN_OPENING.match(opening.decode(codec, "replace")))


def as_iso_2709(kept: StoredMarc, warn: Callable[[str], None]) -> bytes:
    is_unicode = codec_of(kept.source) == "utf-8" or (kept.original.isascii() and b"\x1b" not in kept.original)
    if kept.source.container == ISO_2709 and not kept.edited and (is_unicode or kept.keeps_encoding):
        return kept.original
    if kept.keeps_encoding and not is_unicode:
        warn(f"it is written in UTF-8, not in {kept.source.encoding}, as it has been edited or was not ISO 2709")
    return iso2709_of(kept.spelt(), warn)


def as_marcxml(kept: StoredMarc) -> bytes:
    codec = codec_of(kept.source) if kept.source.container == MARCXML else None
    if codec and kept.in_own_file and not kept.edited:
        return kept.original
    fragment = Fragment(kept.original.decode(codec, "replace"), not kept.in_own_file) if codec else None
    if fragment and fragment.is_marcxml and (not kept.edited or fragment.edit(*kept.records())):
        text = fragment.text() + "\n" * (not kept.in_own_file)
    else:
        text = record_xml(kept.spelt(), with_namespace=kept.in_own_file).decode()
    return text.encode(codec if codec and kept.in_own_file else "utf-8", "xmlcharrefreplace")


def with_only(document: bytes, name: str, ordinals: set[int]) -> bytes:
    """A TEI document less the descriptions that were not asked for, or that have been removed from the store."""
    located = Located(document, name)
    text, encoding = xml_text(document)
    source = XmlSource(text, located.root)
    kept = [description for ordinal, description in enumerate(located.descriptions, 1) if ordinal in ordinals]
    needed = {around for description in kept for around in (description, *description.iterancestors())}
    for description in located.descriptions:
        # A member of a corpus goes whole.
        members = (around for around in description.iterancestors("{*}TEI", "{*}TEI.2") if around not in needed)
        if description not in needed:
            take_out(next(members, description))
    return source.written().encode(encoding, "xmlcharrefreplace")
