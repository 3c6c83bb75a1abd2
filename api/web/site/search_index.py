"""The text index, as the requests of one view share it."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from fastapi import Request

from pecia.api.web.service import Service, service_of
from pecia.api.web.snapshots import View
from pecia.errors import PeciaError, StoreError
from pecia.store.search import FACETS, FacetIndex, Finder, Search, TextIndex
from pecia.workers import in_parallel

_AT_ONCE = 300  # records that are indexed while a reader draws breath


def _index(service: Service, view: View) -> TextIndex:
    return TextIndex(service.store.folder, view.is_derived, in_parallel, lambda *_: None)


@contextmanager
def finder(request: Request, view: View, search: Search) -> Iterator[Finder]:
    with _finder(service_of(request), view, search) as found:
        yield found


@contextmanager
def _finder(service: Service, view: View, search: Search) -> Iterator[Finder]:
    index = _index(service, view)
    try:
        with index.reading(view.ledger) as connection:
            # The numbers of the books hold only for one filling of the index.
            facets = view.kept(f"holdings {index.filling(connection)}", lambda: _holdings(connection, view))
            yield Finder(connection, facets, view.base, search)
    except sqlite3.DatabaseError as error:
        index.discard()
        raise StoreError(f"The text index was damaged ({error}), and will be made anew. Try again.") from error


def _holdings(connection: sqlite3.Connection, view: View) -> FacetIndex:
    facets = FacetIndex(connection, view.ledger)
    # All is worked out now, so that no later request has to wait for its part.
    for name in FACETS:
        facets.values(name)
    _ = facets.related, facets.ranks
    return facets


def is_ready(request: Request, view: View) -> bool:
    """Whether a search would be answered at once. If not, the index is brought up to date in the background."""
    service = service_of(request)
    if view.ledger.record_count() <= _AT_ONCE or _index(service, view).is_current(view.ledger):
        return True
    with_drafts = not view.is_derived
    worker = view.kept("indexing", lambda: _started(service, with_drafts))
    worker.join(2)
    return not worker.is_alive()


def _started(service: Service, with_drafts: bool) -> threading.Thread:
    def prepare() -> None:
        # Whoever searches next meets the same fault, and is told. A RuntimeError means that the server is stopping.
        with (
            suppress(PeciaError, OSError, RuntimeError),
            service.views.open(with_drafts) as view,
            _finder(service, view, Search()),
        ):
            pass

    worker = threading.Thread(target=prepare, daemon=True)
    worker.start()
    return worker
