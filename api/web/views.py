"""The catalogue as one visitor may see it, for the length of one request."""

import os
import shutil
import tempfile
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock

from pecia.api.web import public
from pecia.api.web.undrafted import Undrafted
from pecia.errors import StoreError
from pecia.graph.named_queries import bind
from pecia.graph.queryable import Index
from pecia.graph.results import Results
from pecia.graph.sparql import run_query
from pecia.graph.store import Snapshot, Store, index, publication
from pecia.graph.store.embedded import Generation
from pecia.graph.store.ledger import Ledger

Kept = TypeVar("Kept")
_TRUSTED_SECONDS = 30  # after which we make sure that a SPARQL server still has the catalogue


class _Edition:
    """One state of the whole store or of the public one. Requests share its index, and take turns at its ledgers."""

    def __init__(self, store: Store, hidden: frozenset[str], cleanup: ExitStack) -> None:
        self.store, self.hidden, self.cleanup = store, hidden, cleanup
        self.first = cleanup.enter_context(closing(store.snapshot()))
        self.state = (self.first.ledger.state("version"), self.first.base)
        self.drafts = publication.drafts(self.first.ledger)
        self.is_remote = not isinstance(self.first.address, Generation)
        if self.is_remote and not self.drafts:
            self.first.use(Undrafted(self.first.address, store.folder))
        self.trusted_until = time.monotonic() + _TRUSTED_SECONDS
        self.users = 1  # the server itself, until a newer edition comes
        self.kept: dict[str, Any] = {}
        self.keeping: dict[str, threading.Lock] = {}
        self.idle: list[Snapshot] = []

    def take(self) -> Snapshot | None:
        """None if the ledger has moved on."""
        while self.idle:
            snapshot = self.idle.pop()
            with suppress(StoreError):  # without the right to write, it lasts only until the file changes
                snapshot.ledger.state("version")
                return snapshot
        snapshot = self.store.snapshot(with_index=False)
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
    """For the public, the ledger and the index hold no draft, nor anything that follows from one."""

    snapshot: Snapshot  # no other request uses it meanwhile
    _edition: _Edition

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
    def hidden(self) -> frozenset[str]:
        """The paths of the drafts that have been left out."""
        return self._edition.hidden

    @property
    def drafts(self) -> frozenset[str]:
        """The paths of the drafts that are in this view."""
        return self._edition.drafts

    @property
    def version(self) -> str:
        """Two views with the same version and base have the same content."""
        return self._edition.state[0] + "-public" * bool(self.hidden)

    def query(self, text: str, params: Mapping[str, object] | None = None) -> Results:
        """For our own queries only: there is no limit on time or memory. A visitor's go to `Service.queries`."""
        return run_query(self.index, bind(text, params or {}, self.snapshot), self.base)

    def kept(self, name: str, make: Callable[[], Kept]) -> Kept:
        """Something that is made once for all views of this version."""
        edition = self._edition
        with edition.keeping.setdefault(name, threading.Lock()):
            if name not in edition.kept:
                edition.kept[name] = make()
        made: Kept = edition.kept[name]
        return made

    def folder(self) -> Path:
        """For files that are to last as long as this version does."""
        return self.kept("folder", lambda: self._edition.cleanup.enter_context(scratch(self._edition.store)))


class Views:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._lock = threading.Lock()
        self._deriving = threading.Lock()
        self._whole: _Edition | None = None
        self._public: _Edition | None = None

    @contextmanager
    def open(self, with_drafts: bool) -> Iterator[View]:
        """The catalogue as it is now."""
        edition, snapshot = self._take_whole()
        if edition.drafts and not with_drafts:
            whole = edition, snapshot
            try:
                edition, snapshot = self._take_public(*whole)
            finally:
                self._give_back(*whole)
        try:
            yield View(snapshot, edition)
        finally:
            self._give_back(edition, snapshot)

    def close(self) -> None:
        with self._lock:
            self._retire()

    def _retire(self) -> None:
        for edition in filter(None, (self._whole, self._public)):
            edition.release()
        self._whole = self._public = None

    def _take_whole(self) -> tuple[_Edition, Snapshot]:
        if (known := self._whole) and known.is_remote and time.monotonic() > known.trusted_until:
            self._store.snapshot().close()  # which fills it again if need be
            known.trusted_until = time.monotonic() + _TRUSTED_SECONDS
        state = self._state()
        with self._lock:
            # A request that read its state a moment ago must not throw away an edition that is newer.
            is_current = self._whole and (self._whole.state == state or self._whole.state == self._state())
            snapshot = self._whole.take() if self._whole and is_current else None
            while not (self._whole and snapshot):
                self._retire()
                self._whole = _Edition(self._store, frozenset(), ExitStack())
                snapshot = self._whole.take()
            self._whole.users += 1
            return self._whole, snapshot

    def _state(self) -> tuple[str, str]:
        with self._store.read(with_index=False) as now:
            return now.ledger.state("version"), now.base

    def _take_public(self, whole: _Edition, source: Snapshot) -> tuple[_Edition, Snapshot]:
        with self._deriving:
            with self._lock:
                if (edition := self._public) and edition.state == whole.state:
                    edition.users += 1
                    return edition, _taken(edition)
            edition = self._derive(source, whole.drafts)
            with self._lock:
                if self._whole is whole:
                    self._public = edition
                    edition.users += 1
                return edition, _taken(edition)

    def _derive(self, source: Snapshot, drafts: frozenset[str]) -> _Edition:
        with ExitStack() as cleanup:
            folder = cleanup.enter_context(scratch(self._store))
            (folder / "pecia.toml").write_text(f'base = "{source.base}"\n', encoding="utf-8")
            if (shapes := self._store.folder / "shapes").is_dir():  # findings depend on them
                shutil.copytree(shapes, folder / "shapes")
            public.derive(source, folder)
            return _Edition(Store(folder), drafts, cleanup.pop_all())

    def _give_back(self, edition: _Edition, snapshot: Snapshot) -> None:
        with self._lock:
            edition.idle.append(snapshot)
            edition.release()


def _taken(edition: _Edition) -> Snapshot:
    snapshot = edition.take()
    assert snapshot, "nothing writes to a public store"
    return snapshot


@contextmanager
def scratch(store: Store) -> Iterator[Path]:
    """A folder on the store's own disk, where hard links work. Those that a killed server left are swept away."""
    if not os.access(store.folder, os.W_OK):
        with tempfile.TemporaryDirectory(prefix="pecia-", ignore_cleanup_errors=True) as name:
            yield Path(name)
        return
    folder = store.folder / "served" / uuid.uuid4().hex[:12]
    folder.parent.mkdir(exist_ok=True)
    with FileLock(store.folder / "served.lock"):
        index.sweep(folder.parent, "")
        lease = index.Lease(folder)
    try:
        folder.mkdir()
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        lease.release()
