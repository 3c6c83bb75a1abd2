"""The interface of a SPARQL index, embedded or on a server. Either can be rebuilt from the ledger."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from pyoxigraph import Store

from pecia.graph.sparql.index import Address, Index
from pecia.store.ledger import Ledger

Advance = Callable[[int, int], None]
"""A progress callback, called with the amount done and the total."""


@dataclass(slots=True)
class Outdated:
    """The parts of the index that a change has made out of date."""

    new: set[str] = field(default_factory=set)  # paths of records
    stale: set[str] = field(default_factory=set)
    entity_keys: set[str] = field(default_factory=set)
    user_graphs: set[str] = field(default_factory=set)  # IRIs

    def __bool__(self) -> bool:
        return bool(self.new or self.stale or self.entity_keys or self.user_graphs)


class Backend(Protocol):
    """Each snapshot and each change has its own instance."""

    folder: Path  # of the store

    def prepare(self, ledger: Ledger, base: str) -> None:
        """Before a change: finish any work that an interrupted change left."""

    def require(self) -> None:
        """Raise `StoreError` if `prepare` has found that the index cannot be changed now."""

    def working_copy(self, ledger: Ledger, base: str, held: ExitStack) -> Store:
        """During a change: a private, writable copy of the index, which lasts until `held` is closed."""

    def open(self, ledger: Ledger, base: str, held: ExitStack) -> tuple[Index, Address] | None:
        """Open the index until `held` is closed. None if it is missing or does not match the ledger."""

    def update(self, ledger: Ledger, base: str, outdated: Outdated | None, advance: Advance) -> None:
        """Update the index from the uncommitted ledger, unseen by other readers. With None, rebuild it."""

    def repair(self, ledger: Ledger, base: str) -> None:
        """Rebuild what is needed for `open` to succeed."""

    def commit(self, ledger: Ledger, base: str, outdated: Outdated) -> None:
        """Commit the ledger. `outdated` is what has changed in it since the last `update`."""
