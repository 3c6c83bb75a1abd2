"""A process that bulk-loads an index.

Oxigraph cannot be interrupted and does not give its memory back, but a process can be ended. It also lets us ask for
huge pages, with which sorting takes a quarter less time.
"""

import os
import sys
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import cache, partial
from pathlib import Path

import pyoxigraph

from pecia.processes import Child, CrashError

_THREADS = 2
_HUGE_PAGES = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}  # means nothing elsewhere than on Linux


def bulk_load(generation: Path, batches: Iterable[bytes], then_merge: bool) -> None:
    """Add batches of TriG to a store that nobody has open. Merging leaves it in as few files as can be."""
    try:
        with Child(defaults=_HUGE_PAGES) as child:
            for batch in batches:
                child.call(partial(_add_batch, generation, batch))
            child.call(partial(_finish_loading, generation))
        if then_merge:
            with Child(defaults=_HUGE_PAGES) as child:
                child.call(partial(_merge_files, generation))
    except CrashError as error:
        raise OSError(f"the process that loads the index stopped: {error}") from None


# The rest runs in the child.


class _Loader:
    def __init__(self, generation: Path) -> None:
        self._threads = ThreadPoolExecutor(_THREADS)
        self._loading: set[Future[None]] = set()
        with ThreadPoolExecutor(1) as thread:
            self._store = thread.submit(_open_at_low_priority, generation).result()

    def add(self, batch: bytes) -> None:
        """Returns as soon as a thread has taken the batch, so that the parent can make the next."""
        self._wait(at_most=_THREADS - 1)
        self._loading.add(self._threads.submit(self._store.bulk_load, batch, pyoxigraph.RdfFormat.TRIG, lenient=True))

    def close(self) -> None:
        self._wait(at_most=0)
        self._threads.shutdown()
        del self._store  # the last reference, so this closes it

    def _wait(self, at_most: int) -> None:
        while len(self._loading) > at_most:
            done, self._loading = wait(self._loading, return_when=FIRST_COMPLETED)
            for load in done:
                load.result()


_loader = cache(_Loader)


def _add_batch(generation: Path, batch: bytes) -> None:
    _loader(generation).add(batch)


def _finish_loading(generation: Path) -> None:
    _loader(generation).close()


def _merge_files(generation: Path) -> None:
    pyoxigraph.Store(generation).optimize()


def _open_at_low_priority(generation: Path) -> pyoxigraph.Store:
    """The store starts threads that merge its files again and again as they come. Once, at the end, is less work.

    On Linux they inherit the priority of the thread that opens it.
    """
    if sys.platform == "linux":
        os.nice(15)
    return pyoxigraph.Store(generation)
