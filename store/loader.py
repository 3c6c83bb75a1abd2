"""A process that bulk-loads an index.

Oxigraph cannot be interrupted and does not give its memory back, but a process can be ended. It also lets us ask for
huge pages, with which sorting takes a quarter less time.
"""

import os
import pickle
import sys
import threading
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import NoReturn

import pyoxigraph

from pecia.processes import GONE, Child

_THREADS = 2
_HUGE_PAGES = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}  # means nothing elsewhere than on Linux


def bulk_load(generation: Path, batches: Iterable[bytes], then_merge: bool) -> None:
    """Add batches of TriG to a store that nobody has open. Merging leaves it in as few files as can be."""
    _run(generation, batches)
    if then_merge:
        _run(generation, None)


def _run(generation: Path, batches: Iterable[bytes] | None) -> None:
    """With None, merge."""
    child = Child(__name__, _HUGE_PAGES)
    try:
        for message in chain([(generation, batches is None)], batches or (), [None]):
            try:
                child.send(message)
            except GONE:  # its reply tells why
                break
        try:
            error = child.receive()
        except GONE:
            raise OSError(f"the process that loads the index stopped: {child.cause_of_death()}") from None
    finally:
        child.stop()
    if error:
        raise error


def serve() -> None:
    """This thread only ever reads, so that it notices when the parent is gone."""
    try:
        generation, merges = pickle.load(sys.stdin.buffer)
        stores = [pyoxigraph.Store(generation) if merges else _opened_meekly(generation)]
        free = threading.Semaphore(_THREADS)

        def ended(load: Future[None]) -> None:
            if error := load.exception():
                _reply(error)
            free.release()

        with ThreadPoolExecutor(_THREADS) as loaders:
            while free.acquire() and (batch := pickle.load(sys.stdin.buffer)) is not None:
                load = loaders.submit(stores[0].bulk_load, batch, pyoxigraph.RdfFormat.TRIG, lenient=True)
                load.add_done_callback(ended)
        threading.Thread(target=_finish, args=(stores, merges)).start()
        sys.stdin.buffer.read()
    except (EOFError, pickle.UnpicklingError):
        pass
    except Exception as error:
        _reply(error)
    os._exit(0)


def _opened_meekly(generation: Path) -> pyoxigraph.Store:
    """The store starts threads that merge its files again and again as they come. Once, at the end, is less work.

    On Linux they take over the low priority of the thread that opens it.
    """

    def open_store() -> pyoxigraph.Store:
        if sys.platform == "linux":
            os.nice(15)
        return pyoxigraph.Store(generation)

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(open_store).result()


def _finish(stores: list[pyoxigraph.Store], merges: bool) -> None:
    try:
        if merges:
            stores[0].optimize()
        stores.clear()  # the last reference, so this closes it
    except Exception as error:
        _reply(error)
    _reply(None)


def _reply(error: BaseException | None) -> NoReturn:
    with suppress(OSError):
        pickle.dump(error, sys.stdout.buffer)
        sys.stdout.buffer.flush()
    os._exit(0)
