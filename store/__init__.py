"""A catalogue on disk: a ledger that holds everything, and the indexes that are made from it. All SQL is here."""

from pecia.store.change import Change
from pecia.store.folder import Store
from pecia.store.snapshot import Snapshot

__all__ = ["Change", "Snapshot", "Store"]
