"""Finding the record that kills a worker, so that the others of its batch are read."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pecia.errors import Rejection
from pecia.formats.reader import Batch
from pecia.workers import WorkerError


def read_by_halves(batch: Batch, read: Callable[[Batch], list[Any]]) -> list[Any]:
    read(replace(batch, items=[]))  # if this fails too, no record is to blame, and the ingest stops
    if len(batch.items) == 1:
        try:
            return read(batch)
        except WorkerError as error:
            return [_rejection(batch.items[0], error)]
    results: list[Any] = []
    middle = len(batch.items) // 2
    for half in (replace(batch, items=batch.items[:middle]), replace(batch, items=batch.items[middle:])):
        try:
            results += read(half)
        except WorkerError:
            results += read_by_halves(half, read)
    return results


def _rejection(item: object, error: WorkerError) -> Rejection:
    origin, ordinal = getattr(item, "origin", None), getattr(item, "ordinal", None)
    reason = f"it cannot be read, as {error}"
    return Rejection(origin.source if origin else "the input", f"record {ordinal}: {reason}" if ordinal else reason)
