"""The index in the store's own folder: generations of an Oxigraph store."""

import shutil
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph

from pecia.output.durable import sync_folder
from pecia.store import index, indexing
from pecia.store.indexing import Advance, Outdated
from pecia.store.ledger import Ledger

_WORTH_KEEPING = 0.3  # with a larger share of records replaced, a new index is made sooner than the old one is mended


@dataclass(frozen=True, slots=True)
class Generation:
    path: Path

    def open(self) -> pyoxigraph.Store:
        return pyoxigraph.Store.read_only(str(self.path))


class Embedded:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._generations = folder / "index"

    def prepare(self, ledger: Ledger, base: str) -> None:
        """A generation is whole before the ledger names it, so nothing is ever left undone."""

    def require(self) -> None:
        """Nothing outside the folder is needed."""

    def working_copy(self, ledger: Ledger, base: str, held: ExitStack) -> pyoxigraph.Store:
        scratch = index.new_generation(self._generations, ledger.state("generation"))
        held.callback(shutil.rmtree, scratch, ignore_errors=True)
        return pyoxigraph.Store(scratch)

    def open(self, ledger: Ledger, base: str, held: ExitStack) -> tuple[pyoxigraph.Store, Generation] | None:
        generation = Generation(self._generations.absolute() / (ledger.state("generation") or "none"))
        if ledger.state("base") != base or not generation.path.is_dir():
            return None
        held.callback(index.Lease(generation.path).release)
        try:
            return generation.open(), generation
        except (OSError, RuntimeError):
            return None

    def update(self, ledger: Ledger, base: str, outdated: Outdated | None, advance: Advance) -> None:
        current = ledger.state("generation")
        if ledger.state("base") != base or not (self._generations / current / "CURRENT").exists():
            outdated = None
        if outdated is not None and not outdated:
            return
        if outdated and outdated.stale and _replaces_much(outdated, ledger):
            outdated = None
        generation = index.new_generation(self._generations, None if outdated is None else current)
        try:
            indexing.fill(generation, ledger, base, outdated, advance)
        except (OSError, RuntimeError) as error:
            if outdated is None or not index.is_damage(error):
                raise
            self.update(ledger, base, None, advance)
            return
        sync_folder(generation)  # before the ledger names it
        ledger.set_state("generation", generation.name)
        ledger.set_state("base", base)

    def repair(self, ledger: Ledger, base: str) -> None:
        self.update(ledger, base, None, lambda *_: None)

    def commit(self, ledger: Ledger, base: str, outdated: Outdated) -> None:
        if outdated:  # the next reader that needs an index makes one
            ledger.set_state("base", "")
        ledger.set_state("sent", "")  # a server that once held the graph has missed this change
        ledger.commit()


def _replaces_much(outdated: Outdated, ledger: Ledger) -> bool:
    return len(outdated.stale) > _WORTH_KEEPING * (ledger.record_count() - len(outdated.new))
