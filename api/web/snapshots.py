"""The catalogue as one visitor may see it, for the length of one request."""

import copy
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from pecia.api.web.remote_guard import WhileAllPublic
from pecia.catalogue.redaction import redactions_of
from pecia.errors import StoreError
from pecia.graph.sparql.index import Index
from pecia.graph.sparql.query import run_query
from pecia.graph.sparql.results import Results
from pecia.graph.stored import StoredRecord
from pecia.store import Snapshot, Store
from pecia.store.cache import StateCache
from pecia.store.embedded import Generation
from pecia.store.ledger import Ledger
from pecia.store.public_view.cache import Redactions
from pecia.store.public_view.derive import public_store, scratch
from pecia.store.queries import bind

_TRUSTED_SECONDS = 30  # after which we make sure that a SPARQL server still has the catalogue


class _StoreVersion:
    """One state of the whole store or of the public one. Requests share its index, and take turns at its ledgers."""

    def __init__(self, store: Store, cleanup: ExitStack, made_from: tuple[str, str] | None = None) -> None:
        """`made_from` is the state of the whole store that a public one is derived from."""
        self.store, self.cleanup, self.made_from = store, cleanup, made_from
        # A cache of its own, since it holds folders that `cleanup` deletes.
        self.first = cleanup.enter_context(closing(store.snapshot(cache=StateCache())))
        self.state = (self.first.ledger.state("version"), self.first.base)
        self.drafts = self.first.ledger.drafts()
        self.is_remote = not isinstance(self.first.address, Generation)
        if self.is_remote:
            self.guarded = copy.copy(self.first)
            self.guarded.use(WhileAllPublic(self.first.address, store.folder, self.state[0]))
        self.hides: bool | None = None  # whether the public needs a store of its own; None until it has asked
        self.trusted_until = time.monotonic() + _TRUSTED_SECONDS
        self.users = 1  # the server itself, until a newer edition comes
        self.idle: list[Snapshot] = []

    def take(self) -> Snapshot | None:
        """None if the ledger has moved on."""
        while self.idle:
            snapshot = self.idle.pop()
            with suppress(StoreError):  # without the right to write, it lasts only until the file changes
                snapshot.ledger.state("version")
                return snapshot
        snapshot = self.store.snapshot(with_index=False, cache=self.first.cache)
        if (snapshot.ledger.state("version"), snapshot.base) != self.state:
            snapshot.close()
            return None
        snapshot.share_index(self.first)
        return self.cleanup.enter_context(closing(snapshot))

    def release(self) -> None:
        self.users -= 1
        if not self.users:
            self.cleanup.close()


@dataclass(frozen=True, slots=True)
class View:
    """For the public, the ledger and the index hold no draft and nothing private, nor what follows from them."""

    snapshot: Snapshot  # no other request uses it meanwhile
    _edition: _StoreVersion
    is_public: bool  # whether it is for the public, though the store may have nothing to hide

    @property
    def ledger(self) -> Ledger:
        return self.snapshot.ledger

    @property
    def index(self) -> Index:
        return self.snapshot.index

    @property
    def base(self) -> str:
        return self.snapshot.base

    @property
    def is_derived(self) -> bool:
        """Whether something has been left out."""
        return self._edition.made_from is not None

    @property
    def drafts(self) -> frozenset[str]:
        """The paths of the drafts that are in this view."""
        return self._edition.drafts

    def query(self, text: str, params: Mapping[str, object] | None = None) -> Results:
        """For our own queries only: there is no limit on time or memory. A visitor's go to `Service.queries`."""
        return run_query(self.index, bind(text, params or {}, self.snapshot), self.base)

    @property
    def cache(self) -> StateCache:
        """Shared by all views of this version."""
        return self.snapshot.cache

    def private_places(self, path: str) -> list[str]:
        """The fields or elements of a record that are in this view, but not in the public's."""
        redaction = self._redactions().get(path)
        return list(dict.fromkeys(place for place, _ in redaction.removed)) if redaction else []

    def _redactions(self) -> Redactions:
        return {} if self.is_public else self.cache.get("redactions", lambda: redactions_of(self.snapshot, False))

    @contextmanager
    def for_converting(self, record: StoredRecord) -> Iterator[Snapshot]:
        """The catalogue without private parts, if this record has any. A conversion would make them public."""
        if record.path not in self._redactions():
            yield self.snapshot
            return
        made = public_store(self.snapshot, self._redactions(), with_index=False)
        with self.cache.get("redacted", lambda: self._edition.cleanup.enter_context(made)).read(False) as snapshot:
            yield snapshot

    def folder(self) -> Path:
        """For files that are to last as long as this version does."""
        return self.cache.get(
            "folder", lambda: self._edition.cleanup.enter_context(scratch(self._edition.store.folder))
        )


class Views:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._lock = threading.Lock()
        self._deriving = threading.Lock()
        self._whole: _StoreVersion | None = None
        self._public: _StoreVersion | None = None

    @contextmanager
    def open(self, with_drafts: bool) -> Iterator[View]:
        """The catalogue as it is now: whole, or else as the public may see it."""
        edition, snapshot = self._take_whole()
        with ExitStack() as taken:
            taken.callback(self._give_back, edition, snapshot)
            if not with_drafts and edition.hides is not False and (public := self._take_public(edition, snapshot)):
                taken.close()
                taken.callback(self._give_back, *public)
                edition, snapshot = public
            elif not with_drafts and edition.is_remote:
                taken.callback(snapshot.share_index, edition.first)
                snapshot.share_index(edition.guarded)
            yield View(snapshot, edition, not with_drafts)

    def close(self) -> None:
        with self._deriving, self._lock:
            for edition in filter(None, (self._whole, self._public)):
                edition.release()
            self._whole = self._public = None

    def _take_whole(self) -> tuple[_StoreVersion, Snapshot]:
        if (known := self._whole) and known.is_remote and time.monotonic() > known.trusted_until:
            self._store.snapshot().close()  # which fills it again if need be
            known.trusted_until = time.monotonic() + _TRUSTED_SECONDS
        state = self._state()
        with self._lock:
            # A request that read its state a moment ago must not throw away an edition that is newer.
            is_current = self._whole and (self._whole.state == state or self._whole.state == self._state())
            snapshot = self._whole.take() if self._whole and is_current else None
            while not (self._whole and snapshot):
                if self._whole:
                    self._whole.release()
                    self._whole = None
                self._whole = _StoreVersion(self._store, ExitStack())
                snapshot = self._whole.take()
            self._whole.users += 1
            return self._whole, snapshot

    def _state(self) -> tuple[str, str]:
        with self._store.read(with_index=False) as now:
            return now.ledger.state("version"), now.base

    def _take_public(self, whole: _StoreVersion, source: Snapshot) -> tuple[_StoreVersion, Snapshot] | None:
        with self._deriving:
            with self._lock:
                if (earlier := self._public) and earlier.made_from == whole.state:
                    earlier.users += 1
                    return earlier, _taken(earlier)
            edition = self._derive(whole, source)
            with self._lock:
                if self._whole is whole:
                    if self._public:
                        self._public.release()
                    self._public = edition
                    if edition:
                        edition.users += 1
                return (edition, _taken(edition)) if edition else None

    def _derive(self, whole: _StoreVersion, source: Snapshot) -> _StoreVersion | None:
        """None if the whole store is public."""
        redactions = {} if whole.hides is False else redactions_of(source, hides_drafts=True)
        whole.hides = bool(redactions or whole.drafts)
        if not whole.hides:
            return None
        with ExitStack() as cleanup:
            # Only this thread replaces the public edition, and no request reads its first ledger.
            earlier = self._public.first if self._public else None
            store = cleanup.enter_context(public_store(source, redactions, whole.drafts, earlier=earlier))
            return _StoreVersion(store, cleanup.pop_all(), whole.state)

    def _give_back(self, edition: _StoreVersion, snapshot: Snapshot) -> None:
        with self._lock:
            edition.idle.append(snapshot)
            edition.release()


def _taken(edition: _StoreVersion) -> Snapshot:
    snapshot = edition.take()
    assert snapshot, "nothing writes to a public store"
    return snapshot
