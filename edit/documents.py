"""The stored documents of records and lists: as they came, and with their edits."""

from pecia.formats import triples
from pecia.formats.parsed import Reading
from pecia.formats.registry import format_of
from pecia.graph.stored import Owner, Source, StoredList
from pecia.store.ledger import Ledger


def current_document(ledger: Ledger, owner: Owner) -> bytes:
    return ledger.blob(owner.edited) if owner.edited else original_document(ledger, owner)


def original_document(ledger: Ledger, owner: Owner) -> bytes:
    original, source = ledger.blob(owner.original), owner.source
    if isinstance(owner, StoredList):
        return original
    if not owner.has_original:
        return triples.document_of(owner.description, original.decode(), ledger.claims(owner.path))
    return format_of(source).document(original, source, file_opening(ledger, source))


def file_opening(ledger: Ledger, source: Source) -> bytes:
    """What a file has before its first record. A record of XML may need the entities that are declared there."""
    first = next(ledger.records(location=source.location, ordinal=1), None) if format_of(source).has_fields else None
    return ledger.blob(first.before) if first else b""


def read_document(document: bytes, source: Source) -> dict[int, Reading]:
    return format_of(source).read_document(document, source)


def owners_in_document(ledger: Ledger, name: str) -> list[Owner]:
    """A record or a list, and the other records of its document."""
    record = ledger.record(name)
    if record is None:
        return list(ledger.lists(owner=name))
    if record.source.among == 1 or not format_of(record.source).shares_documents:
        return [record]
    return list(ledger.records(location=record.source.location, original=record.original))
