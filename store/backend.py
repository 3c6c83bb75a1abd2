"""Where a catalogue's index is kept. The ledger holds the truth, so any back end can be filled from it."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from pyoxigraph import Store

from pecia.graph.sparql.index import Address, Index
from pecia.store.ledger import Ledger

Advance = Callable[[int, int], None]
"""Told how much of some work is done, and how much there is."""


@dataclass(slots=True)
class Outdated:
    """What the current generation lacks, or has wrong."""

    new: set[str] = field(default_factory=set)  # paths of records
    stale: set[str] = field(default_factory=set)
    entity_keys: set[str] = field(default_factory=set)
    user_graphs: set[str] = field(default_factory=set)  # IRIs

    def __bool__(self) -> bool:
        return bool(self.new or self.stale or self.entity_keys or self.user_graphs)


class Backend(Protocol):
    """One serves one snapshot or one change."""

    folder: Path  # of the store

    def prepare(self, ledger: Ledger, base: str) -> None:
        """Before a change: complete whatever an earlier one has left undone."""

    def require(self) -> None:
        """Raise `StoreError` if `prepare` has found that the index cannot be changed now."""

    def working_copy(self, ledger: Ledger, base: str, held: ExitStack) -> Store:
        """During a change: the index as one's own, to alter at will until `held` is closed."""

    def open(self, ledger: Ledger, base: str, held: ExitStack) -> tuple[Index, Address] | None:
        """None if there is no index that fits the ledger. The index lasts until `held` is closed."""

    def update(self, ledger: Ledger, base: str, outdated: Outdated | None, advance: Advance) -> None:
        """Follow an uncommitted ledger, unseen by other readers. With None, make everything anew."""

    def repair(self, ledger: Ledger, base: str) -> None:
        """See to it that `open` finds an index."""

    def commit(self, ledger: Ledger, base: str, outdated: Outdated) -> None:
        """Commit the ledger. `outdated` is what has changed in it since the last `update`."""
