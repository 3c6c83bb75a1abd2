"""Work on all cores.

The workers are plain child processes. Those of `multiprocessing` would run a user's script again unless it guards
against that, and would outlive a parent that is killed; these end when their pipe closes.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from typing import Any, TypeVar

from pecia.errors import PeciaError

Task = TypeVar("Task")
Result = TypeVar("Result")

_MOST_WORKERS = 8
_FEW_TASKS = 6  # are done before a worker has started


def worker_count() -> int:
    if (wanted := os.environ.get("PECIA_WORKERS", "")).isdecimal():
        return max(1, int(wanted))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_WORKERS)


def in_batches(items: Iterable[Task], size: int) -> Iterator[list[Task]]:
    remaining = iter(items)
    return iter(lambda: list(islice(remaining, size)), [])


def in_parallel(function: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
    """The results in the order of the tasks, few of which are held at a time. Function and tasks must pickle."""
    remaining, count = iter(tasks), worker_count()
    first = list(islice(remaining, _FEW_TASKS + 1))
    if count == 1 or len(first) <= _FEW_TASKS:
        yield from map(function, chain(first, remaining))
        return
    workers: dict[int, _Worker] = {}

    def run(task: Task) -> Result:
        if (thread := threading.get_ident()) not in workers:
            workers[thread] = _Worker()
        result: Result = workers[thread].call(function, task)
        return result

    pending: deque[Future[Result]] = deque()
    threads = ThreadPoolExecutor(count)
    try:
        for task in chain(first, remaining):
            if len(pending) >= 4 * count:
                yield pending.popleft().result()
            pending.append(threads.submit(run, task))
        while pending:
            yield pending.popleft().result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in list(workers.values()):
            worker.stop()


class _Worker:
    def __init__(self) -> None:
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)

    def call(self, function: Callable[[Any], Any], task: object) -> Any:
        assert self._process.stdin
        assert self._process.stdout
        try:
            pickle.dump((function, task), self._process.stdin, pickle.HIGHEST_PROTOCOL)
            self._process.stdin.flush()
            failed, result = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            raise PeciaError(
                "a worker process stopped, perhaps for lack of memory. Try again with PECIA_WORKERS=1."
            ) from error
        if failed:
            raise result
        return result

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    # Records are trees without cycles, and looking for cycles among them takes a tenth of the time.
    gc.set_threshold(100_000, 20, 100)
    tasks, results = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    try:
        while True:
            function, task = pickle.load(tasks)
            try:
                reply = False, function(task)
            except Exception as error:
                reply = True, error
            pickle.dump(reply, results, pickle.HIGHEST_PROTOCOL)
            results.flush()
    except (EOFError, OSError, pickle.UnpicklingError):
        os._exit(0)
