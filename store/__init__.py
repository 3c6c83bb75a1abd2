"""A catalogue on disk: a ledger that holds everything, and an index made from it that answers SPARQL."""

from pecia.store.change import Change
from pecia.store.folder import Store
from pecia.store.rows import (
    Blob,
    Claims,
    Description,
    Owner,
    ParsedList,
    ParsedRecord,
    Source,
    StoredList,
    StoredRecord,
    claims_of,
)
from pecia.store.snapshot import RecordGraph, Snapshot

__all__ = [
    "Blob",
    "Change",
    "Claims",
    "Description",
    "Owner",
    "ParsedList",
    "ParsedRecord",
    "RecordGraph",
    "Snapshot",
    "Source",
    "Store",
    "StoredList",
    "StoredRecord",
    "claims_of",
]
