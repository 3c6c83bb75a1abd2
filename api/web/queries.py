"""Visitors' SPARQL, within limits of time and memory."""

import os
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from pecia import UpdateReport
from pecia.api.web import query_worker
from pecia.api.web.negotiation import RefusalError
from pecia.api.web.settings import Settings
from pecia.api.web.snapshots import View
from pecia.graph.sparql.named_queries import is_named
from pecia.graph.sparql.user_queries import stopped_engine
from pecia.limits import MEGABYTE, QUERY_BYTES
from pecia.output.file_names import read_once
from pecia.processes import KILLED, LONG_SECONDS, OUT_OF_MEMORY, OUT_OF_TIME, Child, CrashError, take_living
from pecia.store.former_iris import with_current_iris
from pecia.store.queries import bind

MOST_WAITING = 40


@dataclass(frozen=True, slots=True)
class Answer:
    media_type: str
    file: BinaryIO  # it is gone once it is closed

    def read(self) -> bytes:
        with self.file:
            return self.file.read()


class Queries:
    def __init__(self, folder: Path, settings: Settings) -> None:
        self._folder, self._settings = folder, settings
        self._admitted = threading.Semaphore(settings.query_processes + MOST_WAITING)
        self._running = threading.Semaphore(settings.query_processes)
        self._idle: list[Child] = []
        self._all: set[Child] = set()

    def answer(
        self,
        view: View,
        text: str,
        params: Mapping[str, object] | None = None,
        *,
        accept: str = "",
        format: str | None = None,
        default_graphs: Sequence[str] = (),
        named_graphs: Sequence[str] = (),
    ) -> Answer:
        """Unless another is asked for, a table is SPARQL Results JSON and a graph is Turtle."""
        _check_length(text)
        is_typed = params is None or not is_named(text)
        text = with_current_iris(text, view.ledger, view.base) if params is None else bind(text, params, view.snapshot)
        handle, name = tempfile.mkstemp(prefix="pecia-")
        os.close(handle)
        out, dataset = Path(name), (tuple(default_graphs), tuple(named_graphs))
        try:
            query = query_worker.Query(text, view.base, view.snapshot.address, out, accept, format, *dataset, is_typed)
            return Answer(self._run(query), read_once(out))
        except BaseException:
            with suppress(OSError):
                out.unlink()
            raise

    def update(self, text: str, author: str, dry_run: bool = False) -> UpdateReport:
        _check_length(text)
        report: UpdateReport = self._run(query_worker.Update(text, self._folder, author, dry_run))
        return report

    def close(self) -> None:
        self._idle.clear()
        while self._all:
            self._all.pop().stop()

    def _run(self, task: query_worker.Query | query_worker.Update) -> Any:
        with self._turn():
            worker, began, is_spent = self._worker(), time.monotonic(), True
            try:
                reply = worker.call(partial(query_worker.reply_to, task, self._settings), self._settings.query_seconds)
                is_spent = isinstance(task, query_worker.Update) or time.monotonic() - began > LONG_SECONDS
            except CrashError as error:
                raise _refusal(str(error), self._settings) from None
            finally:
                if is_spent:
                    self._all.discard(worker)
                    worker.stop()
                else:
                    self._idle.append(worker)
        if isinstance(reply, Exception):
            raise reply
        return reply

    def _worker(self) -> Child:
        worker = take_living(self._idle) or Child(query_worker.lower_priority)
        self._all.add(worker)
        return worker

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Only so many may wait, since each holds a thread that pages need too."""
        busy = RefusalError(503, "The server is busy with other queries. Try again in a moment.")
        if not self._admitted.acquire(blocking=False):
            raise busy
        try:
            if not self._running.acquire(timeout=self._settings.query_seconds + 1):
                raise busy
            try:
                yield
            finally:
                self._running.release()
        finally:
            self._admitted.release()


def _check_length(text: str) -> None:
    if len(text.encode(errors="replace")) > QUERY_BYTES:
        raise RefusalError(413, f"The request is longer than the limit of {QUERY_BYTES // MEGABYTE} MB.")


def _refusal(cause: str, settings: Settings) -> RefusalError:
    """What a visitor is told when the process that had the request has ended."""
    if cause == OUT_OF_TIME:
        limit = f"{settings.query_seconds:g} s"
        return RefusalError(422, f"The request was stopped at the time limit of {limit}. Ask for less at a time.")
    if cause == OUT_OF_MEMORY:
        return query_worker.out_of_memory(settings)
    if cause == KILLED:
        return RefusalError(503, "The process that had the request was stopped. Try again.")
    return RefusalError(422, stopped_engine(cause))
