"""For each key that is not an entity's own, the key that is."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from pecia.store.ledger import Ledger


class Aliases(Mapping[str, str]):
    """Looked up as they are needed: a change to one record must not read them all."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._canonical = lru_cache(50_000)(ledger.canonical)

    def __getitem__(self, key: str) -> str:
        if (canonical := self._canonical(key)) is None:
            raise KeyError(key)
        return canonical

    def __iter__(self) -> Iterator[str]:
        return iter(self._ledger.column("SELECT key FROM aliases"))

    def __len__(self) -> int:
        return int(self._ledger.value("SELECT count(*) FROM aliases"))

    def __bool__(self) -> bool:
        return bool(self._ledger.value("SELECT 1 FROM aliases LIMIT 1"))
