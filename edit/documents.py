"""Get the stored document of a record or list: the original, or the version with its edits."""

from pecia.formats import triples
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
    """The bytes of a file before its first record. MARCXML may declare entities there."""
    first = next(ledger.records(location=source.location, ordinal=1), None) if format_of(source).has_fields else None
    return ledger.blob(first.before) if first else b""


def owners_in_document(ledger: Ledger, name: str) -> list[Owner]:
    """The record or list with this name, and any other records in the same document."""
    record = ledger.record(name)
    if record is None:
        return list(ledger.lists(owner=name))
    if record.source.among == 1 or not format_of(record.source).shares_documents:
        return [record]
    return list(ledger.records(location=record.source.location, original=record.original))
