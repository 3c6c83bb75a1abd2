"""`Store`: the folder of a catalogue, which is read through a `Snapshot` and written through a `Change`."""

import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from pecia.errors import EditError, QueryError, StoreError
from pecia.store import generations, migrations
from pecia.store.backend import Backend
from pecia.store.cache import StateCache
from pecia.store.change import Change
from pecia.store.database import refuse_network_drive
from pecia.store.embedded import EmbeddedBackend
from pecia.store.ledger import Ledger
from pecia.store.lock import write_lock
from pecia.store.settings import StoreSettings, create_settings, read_settings
from pecia.store.snapshot import Snapshot

Upgrade = Callable[[Change, bool], None]
"""Parses all originals again, within a change. The second argument says whether to rebuild the index too."""


class Store:
    def __init__(self, folder: Path, upgrade: Upgrade | None = None) -> None:
        self.folder = folder
        self._upgrade = upgrade
        self._ledger = folder / "ledger.sqlite"
        self._index = folder / "index"
        self._cache = ("", ""), StateCache()  # of the latest state that was read, with its version and base

    def exists(self) -> bool:
        return self._ledger.is_file()

    def base(self) -> str:
        return read_settings(self.folder).base

    def _backend(self, settings: StoreSettings) -> Backend:
        if settings.remote is None:
            return EmbeddedBackend(self.folder)
        from pecia.store.remote.backend import Remote  # slow to import

        return Remote(self.folder, settings.remote)

    @contextmanager
    def read(self, with_index: bool = True) -> Iterator[Snapshot]:
        with self._translating_errors(), closing(self.snapshot(with_index)) as snapshot:
            yield snapshot

    def snapshot(self, with_index: bool = True, cache: StateCache | None = None) -> Snapshot:
        """The caller closes it. An index that is lost, damaged or made for another base is rebuilt.

        A caller that passes its own `cache` must use it for one state only.
        """
        self._require_store()
        with self._translating_errors():
            for attempt in range(3):
                settings = read_settings(self.folder)
                backend = self._backend(settings) if with_index else EmbeddedBackend(self.folder)
                with ExitStack() as unless_open:
                    ledger = unless_open.enter_context(closing(Ledger(self._ledger)))
                    snapshot = Snapshot(ledger, backend, settings.base, cache or self._cache_for(ledger, settings.base))
                    unless_open.callback(snapshot.close)
                    if self._needs_upgrade(snapshot.ledger):
                        unless_open.close()
                        with self.change(backend=EmbeddedBackend(self.folder)):  # which upgrades it
                            pass
                        return self.snapshot(with_index, cache)
                    if not with_index or snapshot.open_index():
                        unless_open.pop_all()
                        return snapshot
                # The first failure may only mean that a change was committed at that very moment.
                if attempt == 1:
                    with self.change() as change:
                        with change.view():  # which repairs the index, unless a writer has done so meanwhile
                            pass
                        change.commit()
        raise StoreError(f"the index of the store in {self.folder} cannot be opened")

    @contextmanager
    def change(self, create: bool = False, backend: Backend | None = None, upgrades: bool = True) -> Iterator[Change]:
        """Lock the store for a change, which is rolled back unless it is committed. `backend` overrides the settings.

        A store with an older `READING_VERSION` is first upgraded, as a change of its own.
        """
        if not create:
            self._require_store()
        with self._translating_errors(), ExitStack() as held:
            refuse_network_drive(self.folder)
            self.folder.mkdir(parents=True, exist_ok=True)
            held.enter_context(write_lock(self.folder))
            create_settings(self.folder)
            settings = read_settings(self.folder)
            backend = backend or self._backend(settings)
            ledger = Ledger(self._ledger, writing=True)
            held.callback(self._delete_old_generations)
            held.callback(ledger.close)
            if upgrades and self._needs_upgrade(ledger):
                self._run_upgrade(ledger, settings)
            backend.prepare(ledger, settings.base)
            if create:  # rather than after all the files have been read
                backend.require()
            yield Change(ledger, backend, settings.base)

    def _cache_for(self, ledger: Ledger, base: str) -> StateCache:
        version, (state, cache) = ledger.state("version"), self._cache
        if not version or state != (version, base):
            cache = StateCache()
            self._cache = (version, base), cache
        return cache

    def _needs_upgrade(self, ledger: Ledger) -> bool:
        reading = int(ledger.state("reading") or 0)
        if reading > migrations.READING_VERSION:
            raise StoreError(
                f"the store in {self.folder} was read by a newer version of pecia. Upgrade pecia to open it."
            )
        return reading < migrations.READING_VERSION

    def _run_upgrade(self, ledger: Ledger, settings: StoreSettings) -> None:
        if self._upgrade is None:
            raise StoreError(f"the store in {self.folder} is of an earlier version of pecia. Run `pecia check`.")
        # A SPARQL server need not be at hand: it is filled when it is next needed.
        change = Change(ledger, EmbeddedBackend(self.folder), settings.base)
        migrations.invalidate_index(ledger.execute)
        self._upgrade(change, settings.remote is None)
        ledger.set_state("reading", str(migrations.READING_VERSION))
        change.commit()
        ledger.execute("BEGIN IMMEDIATE")

    def _delete_old_generations(self) -> None:
        with closing(Ledger(self._ledger)) as ledger:
            generations.sweep(self._index, ledger.state("generation"))

    def _require_store(self) -> None:
        if not self.exists():
            raise StoreError(
                f"there is no store in {self.folder}. Make one with `pecia ingest PATH`, or name another with --store."
            )

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            raise StoreError(f"the store in {self.folder} cannot be used: {error}") from error
        except (sqlite3.DatabaseError, zlib.error) as error:
            raise StoreError(f"the store in {self.folder} is damaged ({error}). Run `pecia check`.") from error
        except (FileExistsError, NotADirectoryError, PermissionError) as error:
            raise StoreError(f"{error.filename or self.folder} cannot be used for a store: {error.strerror}") from error
        except (QueryError, EditError) as error:
            if generations.is_damage(cause := error.__context__ or error):
                raise StoreError(generations.damage_message(cause)) from error
            raise
        except (OSError, RuntimeError) as error:
            if generations.is_damage(error):
                raise StoreError(generations.damage_message(error)) from error
            if str(self._index) in str(error):
                raise StoreError(f"the index of the store in {self.folder} cannot be used: {error}") from error
            raise
