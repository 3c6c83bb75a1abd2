"""A catalogue on disk: a ledger that holds everything, and an index made from it that answers SPARQL."""

from pecia.graph.store.change import Change
from pecia.graph.store.entries import (
    Arrival,
    Blob,
    Claims,
    Description,
    ListArrival,
    Owner,
    Source,
    StoredList,
    StoredRecord,
    claims_of,
)
from pecia.graph.store.folder import Store
from pecia.graph.store.snapshot import Packet, Snapshot

__all__ = [
    "Arrival",
    "Blob",
    "Change",
    "Claims",
    "Description",
    "ListArrival",
    "Owner",
    "Packet",
    "Snapshot",
    "Source",
    "Store",
    "StoredList",
    "StoredRecord",
    "claims_of",
]
