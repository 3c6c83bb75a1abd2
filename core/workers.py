"""Work on all cores, or on any executor."""

import gc
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from itertools import chain, islice
from typing import ParamSpec, TypeVar

from pecia.errors import PeciaError
from pecia.processes import KILLED, OUT_OF_MEMORY, Child, CrashError

Task = TypeVar("Task")
Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")

_MOST_WORKERS = 8
_FEW_TASKS = 6  # are done before a worker has started
_TASKS_PER_WORKER = 4
_SUPPOSED_WORKERS = 32  # of an executor that does not say how many it has


class WorkerError(PeciaError):
    """A worker process ended in the middle of a task."""


def worker_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return _wanted_workers() or min(cores, _MOST_WORKERS)


def _wanted_workers() -> int | None:
    wanted = os.environ.get("PECIA_WORKERS", "")
    return max(1, int(wanted)) if wanted.isdecimal() else None


def in_parallel(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    executor: Executor | None = None,
    rescue: Callable[[Task, Callable[[Task], Result]], Result] | None = None,
) -> Generator[Result, None, None]:
    """The results in the order of the tasks, few of which are held at a time.

    Function and tasks must pickle, and with an `executor` they must not count on this machine's files.
    `rescue` makes the result of a task that kills its workers. It is given the task, and a way to run others.
    """
    remaining = iter(tasks)
    pending: deque[tuple[Task, Future[Result]]] = deque()
    with ExitStack() as held:
        if executor is None:
            few = 1 if _wanted_workers() else _FEW_TASKS
            first = list(islice(remaining, few + 1))
            remaining = chain(first, remaining)
            if worker_count() == 1 or len(first) <= few:
                yield from map(function, remaining)
                return
            executor = WorkerPool()
            held.callback(executor.shutdown, wait=False, cancel_futures=True)
        held.callback(lambda: [future.cancel() for _, future in pending])
        submit = partial(_submit, executor, function)

        def next_result() -> Result:
            task, future = pending.popleft()
            try:
                return _result(future)
            except WorkerError:
                if rescue is None:
                    raise
                return rescue(task, lambda smaller: _result(submit(smaller)))

        most = _TASKS_PER_WORKER * getattr(executor, "_max_workers", _SUPPOSED_WORKERS)
        for task in remaining:
            if len(pending) >= most:
                yield next_result()
            pending.append((task, submit(task)))
        while pending:
            yield next_result()


def _submit(executor: Executor, function: Callable[[Task], Result], task: Task) -> Future[Result]:
    try:
        return executor.submit(partial(function, task))  # Dask would take a bare argument apart
    except RuntimeError as error:
        raise PeciaError(f"the executor takes no more work: {error}") from error


def _result(future: Future[Result]) -> Result:
    try:
        return future.result()
    except (BrokenExecutor, CancelledError) as error:
        raise PeciaError(f"the executor stopped before its work was done. {error}".strip()) from error
    except Exception as error:
        if type(error).__name__ == "KilledWorker":  # Dask's, which has tried the task on several workers
            raise WorkerError("a worker of the cluster stopped; its log has the cause.") from error
        raise


class WorkerPool(Executor):
    """Child processes, started as they are needed. A task whose worker dies is tried once more, in a new one."""

    def __init__(self, max_workers: int | None = None) -> None:
        self._max_workers = max_workers or worker_count()
        self._threads = ThreadPoolExecutor(self._max_workers, initializer=_leave_interrupts_to_main_thread)
        self._workers: dict[int, Child] = {}  # by the thread that talks to each
        self._starting = threading.Lock()
        self._is_stopped = False

    def submit(
        self, fn: Callable[Arguments, Result], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Future[Result]:
        return self._threads.submit(self._run, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Without `wait`, tasks that are running are given up."""
        self._threads.shutdown(wait, cancel_futures=cancel_futures)
        with self._starting:
            self._is_stopped = True
            while self._workers:
                self._workers.popitem()[1].stop()

    def _run(self, call: Callable[[], Result]) -> Result:
        for _ in range(2):
            worker = self._worker()
            try:
                return worker.call(call)
            except CrashError as error:
                cause = str(error)
            with self._starting:
                self._workers.pop(threading.get_ident(), None)
            worker.stop()
        advice = " If memory was short, try again with PECIA_WORKERS=1." if cause in (KILLED, OUT_OF_MEMORY) else ""
        raise WorkerError(f"a worker process stopped twice: {cause}.{advice}")

    def _worker(self) -> Child:
        with self._starting:
            if self._is_stopped:
                raise CancelledError
            if (thread := threading.get_ident()) not in self._workers:
                self._workers[thread] = Child(_collect_garbage_rarely)
            return self._workers[thread]


def _leave_interrupts_to_main_thread() -> None:
    """A child inherits this, and so does not print a traceback if Ctrl-C comes while it starts."""
    if sys.platform != "win32" and hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def _collect_garbage_rarely() -> None:
    # Records are trees without cycles, and looking for cycles among them takes a tenth of the time.
    gc.set_threshold(100_000, 20, 100)
