"""The text index, as the requests of one view share it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from fastapi import Request

from pecia.api.web.service import Service, service_of
from pecia.api.web.snapshots import View
from pecia.errors import PeciaError
from pecia.store.search import Finder, Search, TextIndex
from pecia.workers import in_parallel

_AT_ONCE = 300  # records: so few are indexed within the request


def _index(service: Service, view: View) -> TextIndex:
    return TextIndex(service.store.folder, view.is_derived, in_parallel, lambda *_: None)


@contextmanager
def finder(request: Request, view: View, search: Search) -> Iterator[Finder]:
    with _index(service_of(request), view).find(view.snapshot, search, precompute=True) as found:
        yield found


def is_ready(request: Request, view: View) -> bool:
    """Whether a search would be answered at once. If not, the index is brought up to date in the background."""
    service = service_of(request)
    if view.ledger.record_count() <= _AT_ONCE or _index(service, view).is_current(view.ledger):
        return True
    with_drafts = not view.is_derived
    worker = view.cache.get("indexing", lambda: _start_indexing(service, with_drafts))
    worker.join(2)
    return not worker.is_alive()


def _start_indexing(service: Service, with_drafts: bool) -> threading.Thread:
    def prepare() -> None:
        # Whoever searches next gets the same error. A RuntimeError means that the server is stopping.
        with (
            suppress(PeciaError, OSError, RuntimeError),
            service.views.open(with_drafts) as view,
            _index(service, view).find(view.snapshot, Search(), precompute=True),
        ):
            pass

    worker = threading.Thread(target=prepare, daemon=True)
    worker.start()
    return worker
