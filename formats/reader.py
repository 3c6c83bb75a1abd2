"""Parse the input of an ingest in batches. `read_batch` runs in worker processes."""

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pecia.errors import InputError, Rejection, our_fault
from pecia.formats.base import ReadOptions
from pecia.formats.parsed import Reading
from pecia.formats.registry import all_formats, claim, format_reading
from pecia.ingest.unpack import unpack
from pecia.workers import WorkerError

_BATCH_COST = 300_000  # in bytes of TEI


@dataclass(frozen=True, slots=True)
class Batch:
    profile: str | None  # the reference to it
    items: list[Any] = field(default_factory=list)


def items_in(paths: Sequence[Path], encoding: str | None = None) -> Iterator[Any]:
    return unpack(paths, encoding, claim)


def pieces_of(items: Iterable[Any], options: ReadOptions) -> Iterable[Any]:
    """The items, cut into pieces that can each be read alone."""
    for each in all_formats():
        items = each.prepare(items, options)
    return items


def batches_of(pieces: Iterable[Any], profile: str | None) -> Iterator[Batch]:
    batch, cost = Batch(profile), 0
    for piece in pieces:
        batch.items.append(piece)
        cost += reader.cost(piece) if (reader := format_reading(piece)) else 0
        if cost >= _BATCH_COST:
            yield batch
            batch, cost = Batch(profile), 0
    yield batch


@contextmanager
def _without_gc() -> Iterator[None]:
    """Pause the garbage collector. Records have no cycles, and searching for some takes a tenth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_gc()
def read_batch(batch: Batch) -> list[Any]:
    """Return parsed records, parsed lists and problems. Items that no format reads are passed through."""
    results: list[Any] = []
    for item in batch.items:
        if (reader := format_reading(item)) is None:
            results.append(item)
            continue
        try:
            found = list(reader.read(item, batch.profile, results.append))
        except Exception as error:
            cause = str(error) if isinstance(error, InputError) else our_fault(error)
            results.append(Rejection(item.origin.source, ": ".join(filter(None, (reader.place_of(item), cause)))))
        else:
            results += (read.parsed if isinstance(read, Reading) else read for read in found)
    return results


def read_by_halves(batch: Batch, read: Callable[[Batch], list[Any]]) -> list[Any]:
    """After a worker has crashed, bisect its batch to reject the record at fault and read the others."""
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
