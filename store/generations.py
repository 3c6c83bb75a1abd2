"""The generations of the embedded index, each of which is an Oxigraph store.

A finished generation is never written again. A change makes a new one beside it, which shares its data files, and the
ledger says which is current. So readers need no lock, and a kill leaves nothing half done.
"""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

import pyoxigraph
from filelock import FileLock, Timeout
from pyoxigraph import RdfFormat

from pecia.graph.turtle import PROLOGUE
from pecia.store import loader

_BATCH_CHARACTERS = 16_000_000  # about 330,000 triples, which take some 300 MB to sort
_FEW_CHARACTERS = 1_000_000  # fewer are added in less time than a loader takes to start
_SMALL_FILE_BYTES, _MOST_SMALL_FILES = 2_000_000, 300


class Lease:
    """Keeps `sweep` from deleting a generation while it is read."""

    def __init__(self, generation: Path) -> None:
        self._path = generation.with_name(f"{generation.name}.{uuid.uuid4().hex}.lease")
        self._lock = FileLock(self._path, thread_local=False)
        # Where nothing can be written, nothing can be deleted either.
        with suppress(OSError):
            self._lock.acquire()

    def release(self) -> None:
        self._lock.release()
        with suppress(OSError):
            self._path.unlink()


def new_generation(folder: Path, copy_of: str | None) -> Path:
    """Create a generation: empty, or a copy of another."""
    generation = folder / uuid.uuid4().hex[:12]
    generation.mkdir(parents=True)
    for file in (folder / copy_of).iterdir() if copy_of else ():
        if file.suffix == ".sst":
            try:
                os.link(file, generation / file.name)
                continue
            except OSError:
                pass  # some file systems have no links
        if not file.name.startswith(("LOG", "LOCK")):
            shutil.copyfile(file, generation / file.name)
    return generation


def sweep(folder: Path, current: str) -> None:
    """Delete the generations that nobody reads. Only the holder of the store's write lock may."""
    kept = {current}
    for lease in folder.glob("*.lease"):
        try:
            with FileLock(lease, timeout=0):
                pass
            lease.unlink(missing_ok=True)
        except (Timeout, OSError):
            kept.add(lease.name.partition(".")[0])
    for generation in folder.glob("*"):
        if generation.is_dir() and generation.name not in kept:
            shutil.rmtree(generation, ignore_errors=True)


class Writer:
    """A new generation while it is filled. Hold no reference to `store`: a large load closes it."""

    def __init__(self, generation: Path) -> None:
        self._generation = generation
        self.store = pyoxigraph.Store(generation)

    def load(self, graphs: Iterable[str], then_merge: bool) -> None:
        """Add graphs in TriG, in memory that does not grow with their number."""
        batches = _batches(graphs)
        first = next(batches, b"")
        if len(first) < _FEW_CHARACTERS:
            self.store.load(first, RdfFormat.TRIG, lenient=True)
            if not _is_fragmented(self._generation):
                return
            first = b""
        del self.store
        loader.bulk_load(self._generation, chain([first], batches), then_merge or _is_fragmented(self._generation))
        self.store = pyoxigraph.Store(self._generation)


def is_damage(error: BaseException) -> bool:
    """Oxigraph has no class of error for it. From a child process, only its words come back."""
    is_of_engine = isinstance(error, OSError | RuntimeError) or str(error).startswith("the query failed")
    return is_of_engine and "Corruption" in str(error)


def damage_message(error: BaseException) -> str:
    return f"the store's index is damaged ({error}). Nothing is lost: `pecia check` makes it anew."


def _is_fragmented(generation: Path) -> bool:
    def is_small(file: Path) -> bool:
        try:
            return file.stat().st_size < _SMALL_FILE_BYTES
        except FileNotFoundError:  # the store merges files while it is open
            return False

    return sum(map(is_small, generation.glob("*.sst"))) > _MOST_SMALL_FILES


def _batches(graphs: Iterable[str]) -> Iterator[bytes]:
    parts, size = [PROLOGUE], 0
    for graph in graphs:
        parts.append(graph)
        size += len(graph)
        if size >= _BATCH_CHARACTERS:
            yield "".join(parts).encode()
            parts, size = [PROLOGUE], 0
    if size:
        yield "".join(parts).encode()
