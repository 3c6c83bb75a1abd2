"""The cache for one state of a store: whatever is computed from it, and is worth keeping until the store changes."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

Value = TypeVar("Value")


class StateCache:
    """All snapshots of one state may share it, in any threads. It is never invalidated: a new state gets a new one."""

    def __init__(self) -> None:
        self._values: dict[str, Any] = {}
        self._locks: dict[str, threading.Lock] = {}

    def __reduce__(self) -> tuple[type["StateCache"], tuple[()]]:
        """A copy for another process starts empty."""
        return StateCache, ()

    def get(self, name: str, compute: Callable[[], Value]) -> Value:
        """The value of this name. The first caller computes it, and others wait for that one."""
        with self._locks.setdefault(name, threading.Lock()):
            if name not in self._values:
                self._values[name] = compute()
        value: Value = self._values[name]
        return value

    def memoise(self, name: str, look_up: Callable[[str], Value], size: int) -> Callable[[str], Value]:
        """Wrap a look-up by key, and keep up to `size` results. Each snapshot passes one that reads its own ledger."""
        results: dict[str, Value] = self.get(name, dict)

        def cached(key: str) -> Value:
            try:
                return results[key]
            except KeyError:
                if len(results) >= size:
                    results.clear()
                results[key] = result = look_up(key)
                return result

        return cached
