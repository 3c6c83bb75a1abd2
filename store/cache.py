"""Lists that are worked out from one state of a store, and kept for the next request of a server."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar

from pecia.store import Snapshot

Made = TypeVar("Made")
_MOST_STATES = 2  # the whole store and the public one
_states: OrderedDict[tuple[object, ...], dict[str, Any]] = OrderedDict()
_lock = threading.Lock()


def derived(snapshot: Snapshot, name: str, make: Callable[[], Made]) -> Made:
    if not (version := snapshot.ledger.state("version")):
        return make()
    state = (snapshot.folder, snapshot.base, version)
    with _lock:
        kept = _states.setdefault(state, {})
        _states.move_to_end(state)
        while len(_states) > _MOST_STATES:
            _states.popitem(last=False)
    if name not in kept:
        kept[name] = make()
    made: Made = kept[name]
    return made
