"""The file formats of MARC records. A new one is a `Container` in a module of its own, listed here."""

import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from pecia.errors import InputError, Problem, ignore
from pecia.ingest.encodings import UTF_8, charset_named
from pecia.ingest.marc.containers.aleph import AlephSequential
from pecia.ingest.marc.containers.assembly import assemble_record, group_records
from pecia.ingest.marc.containers.base import Container
from pecia.ingest.marc.containers.charsets import CharsetChooser
from pecia.ingest.marc.containers.display import Cobiss, Display
from pecia.ingest.marc.containers.iso2709 import Iso2709
from pecia.ingest.marc.containers.marcjson import MarcJson
from pecia.ingest.marc.containers.marcxml import MarcXml
from pecia.ingest.marc.containers.mnemonic import Mnemonic
from pecia.ingest.marc.containers.parsing import Parser
from pecia.ingest.marc.containers.reading import read_records
from pecia.ingest.marc.containers.report import Report
from pecia.mappings.marc.record import MarcRecord

__all__ = [
    "Container",
    "Display",
    "MarcXml",
    "container_of",
    "read_records",
    "reread",
    "reread_all",
    "with_original_spelling",
]

_NOT_XML: tuple[type[Container], ...] = (Iso2709, MarcJson, Mnemonic, AlephSequential, Cobiss, Display)
BY_NAME: dict[str, type[Container]] = {MarcXml.name: MarcXml} | {each.name: each for each in _NOT_XML}


def container_of(head: bytes) -> type[Container] | None:
    """The container of a file that begins with `head` and is not XML."""
    return next((container for container in _NOT_XML if container.recognises(head)), None)


def reread(original: bytes, container: str, encoding: str, opening: bytes = b"") -> MarcRecord:
    """The `record` of an item, from its `original`, `container` and `encoding`.

    `opening` is the `before` of the file's first item. It matters only for XML that declares entities.
    """
    if (record := next(reread_all(original, container, encoding, opening), None)) is None:
        raise InputError("the stored original cannot be read: it holds no record")
    return record


def reread_all(original: bytes, container: str, encoding: str, opening: bytes = b"") -> Iterator[MarcRecord]:
    """The records of several originals in a row."""
    if container not in BY_NAME:
        raise InputError(f"unknown MARC container {container!r}")
    charset = charset_named(encoding)
    if charset.is_wide:
        original, opening = (data.decode(encoding, "replace").encode() for data in (original, opening))
    head = opening if container == MarcXml.name else original
    reader = BY_NAME[container](head)
    parser = Parser(reader, None if charset.is_wide else CharsetChooser(reader, charset, bytes), Report(""))
    for found in group_records(parser.records(iter([original]))):
        if isinstance(found, Problem):
            raise InputError(f"the stored original cannot be read: {found.message}")
        yield assemble_record(found)


def with_original_spelling(
    record: MarcRecord, original: bytes, container: str, encoding: str, opening: bytes
) -> MarcRecord:
    """`record` with its accents composed or decomposed as they are in `original`, and not normalised to NFC."""
    if encoding != UTF_8.name:
        return record
    reader = BY_NAME[container](opening if container == "marcxml" else original)
    try:
        raw = [reader.parse(piece, UTF_8, ignore) for piece in reader.split(iter([original]), ignore)]
    except InputError:
        return record
    texts = (text for each in raw for field in each.fields for _, text in field.subfields)
    spelt = {unicodedata.normalize("NFC", text): text for text in texts if not unicodedata.is_normalized("NFC", text)}
    fields = (
        replace(f, subfields=tuple((code, spelt.get(text, text)) for code, text in f.subfields)) for f in record.fields
    )
    return MarcRecord(record.leader, tuple(fields)) if spelt else record
