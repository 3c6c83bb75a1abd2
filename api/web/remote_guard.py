"""A SPARQL server as the public may read it: only for as long as the catalogue has nothing to hide.

A server has no snapshots, so a draft or a private note that is saved during a request could be in its answer.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyoxigraph import Quad

from pecia.catalogue.redaction import redactions_of
from pecia.errors import StoreError
from pecia.graph.sparql.index import Address, Answer, Index
from pecia.store import Store


@dataclass(frozen=True, slots=True)
class WhileAllPublic:
    address: Address
    folder: Path
    version: str  # of the ledger when it was known to be all public

    def open(self) -> Index:
        return _Watched(self.address.open(), Store(self.folder), self.version)


class _Watched:
    def __init__(self, index: Index, store: Store, version: str) -> None:
        self._index, self._store, self._version = index, store, version

    def query(self, query: str, **options: Any) -> Answer:
        answer = self._index.query(query, **options)
        self._check()
        return answer

    def quads_for_pattern(self, subject: Any, predicate: Any, object: Any, graph_name: Any = None) -> Iterator[Quad]:
        quads = list(self._index.quads_for_pattern(subject, predicate, object, graph_name))
        self._check()
        return iter(quads)

    def __len__(self) -> int:
        return len(self._index)

    def _check(self) -> None:
        """A change is in the ledger before it is sent to the server, so this check cannot miss one."""
        with self._store.read(with_index=False) as now:
            version = now.ledger.state("version")
            if version != self._version and (now.ledger.drafts() or redactions_of(now, hides_drafts=True)):
                raise StoreError("the catalogue has just changed. Ask again.")
            self._version = version
