"""Files into a store."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from pecia.api.reading import Batch, read_batch
from pecia.api.reports import IngestReport, OnProgress
from pecia.api.workers import in_parallel
from pecia.errors import Problem, Rejection
from pecia.graph.store import Arrival, Change, ListArrival, Store
from pecia.ingest.items import FileEnd, MarcItem, Progress
from pecia.ingest.unpack import Item, unpack
from pecia.mappings.marc.profile import load_profile

_BATCH_BYTES = 300_000
_MARC_WEIGHT = 3  # a byte of MARC is more work than a byte of TEI


def ingest(
    store: Store,
    paths: Sequence[Path],
    profile: str | None,
    encoding: str | None,
    progress: OnProgress,
    with_index: bool = True,
) -> tuple[IngestReport, list[str]]:
    """The report, and the paths of the records that were read. No store is made if nothing can be read."""
    if profile:
        load_profile(profile)
    report = IngestReport()
    with ExitStack() as held:
        change: Change | None = held.enter_context(store.change()) if store.exists() else None
        for results in in_parallel(read_batch, _batches(unpack(paths, encoding), profile)):
            for result in results:
                if isinstance(result, Progress):
                    progress("Reading", result.done, result.total)
                elif isinstance(result, Problem):
                    (report.rejected if isinstance(result, Rejection) else report.warnings).append(result)
                elif isinstance(result, FileEnd):
                    if change:
                        change.end_file(result.origin.location.encode(errors="replace").decode(), result.after)
                else:
                    change = change or held.enter_context(store.change(create=True))
                    _add(change, result, report)
        if change is None or not (report.records or report.lists):
            return report, []
        outcome = change.commit(partial(progress, "Indexing"), with_index=with_index)
    report.added, report.replaced, report.unchanged = outcome.added, outcome.replaced, outcome.unchanged
    report.warnings += outcome.warnings
    return report, outcome.paths


def _add(change: Change, arrival: Arrival | ListArrival, report: IngestReport) -> None:
    if isinstance(arrival, Arrival):
        change.add(arrival)
        report.records += 1
    else:
        change.add_list(arrival)
        report.lists += 1


def _batches(items: Iterable[Item | Progress], profile: str | None) -> Iterator[Batch]:
    batch, size = Batch(profile), 0
    for item in items:
        batch.items.append(item)
        size += len(getattr(item, "original", b"")) * (_MARC_WEIGHT if isinstance(item, MarcItem) else 1)
        if size >= _BATCH_BYTES:
            yield batch
            batch, size = Batch(profile), 0
    yield batch
