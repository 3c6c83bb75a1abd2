"""Reads the input of an ingest, a batch at a time. This is the part of it that runs on all cores."""

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pecia.errors import InputError, Rejection, our_fault
from pecia.formats.base import ReadOptions
from pecia.formats.parsed import Reading
from pecia.formats.registry import all_formats, claim, format_reading
from pecia.ingest.unpack import unpack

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
def _without_collecting() -> Iterator[None]:
    """Records are trees without cycles, and looking for cycles among them takes a tenth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting()
def read_batch(batch: Batch) -> list[Any]:
    """Parsed records and lists, and problems. What needs no reading stays as it is."""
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
