"""Run one ingest: parse the files in parallel, and store their records in one transaction."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import cache, partial
from pathlib import Path, PurePosixPath
from typing import Any

from pecia.catalogue.ingest.authority_import import AuthorityIntake
from pecia.catalogue.ingest.rdf_intake import RdfIntake
from pecia.catalogue.reports import IngestReport
from pecia.edit.ingest_commit import IngestCommit
from pecia.errors import Problem, Rejection
from pecia.formats.base import ReadOptions
from pecia.formats.parsed import ParsedAuthority
from pecia.formats.rdf import ParsedRdf
from pecia.formats.reader import batches_of, items_in, pieces_of, read_batch, read_by_halves
from pecia.formats.registry import format_of
from pecia.graph.stored import ParsedList, ParsedRecord, StoredRecord
from pecia.ingest.items import FileEnd, Progress
from pecia.ingest.unpack.strays import with_strays_in_one_line
from pecia.mappings.legacy import mapping_named
from pecia.mappings.profiles.files import reference_for
from pecia.mappings.tables import load_table
from pecia.output.file_names import location_of, printable
from pecia.progress import OnProgress
from pecia.store import Store
from pecia.store.ledger import Ledger
from pecia.workers import in_parallel

Labels = Mapping[Path, str]
"""For each temporary folder (absolute, without links), the name to use for it in messages and in the store."""


def ingest(
    store: Store,
    paths: Sequence[Path],
    profile: str | None,
    encoding: str | None,
    progress: OnProgress,
    with_index: bool = True,
    user: str = "",
    overwrite: bool = False,
    as_drafts: bool = False,
    labels: Labels | None = None,
    executor: Executor | None = None,
) -> tuple[IngestReport, list[str]]:
    """Return the report, and the paths of the records read. No store is created if nothing can be read."""
    if profile in load_table("authority_files.toml")["tables"]:
        profile = None  # these mappings always apply, since their headings tell them
    options = ReadOptions(profile, encoding, store.folder)
    profile = reference_for(profile) if profile and not mapping_named(profile) else None
    report = IngestReport()
    in_file: Counter[str] = Counter()
    rdf = RdfIntake(lambda p: (report.rejected if isinstance(p, Rejection) else report.warnings).append(p))
    authority_files = AuthorityIntake()
    with ExitStack() as held:

        @cache
        def pending() -> IngestCommit:
            return IngestCommit(held.enter_context(store.change(create=not store.exists())), user, overwrite, as_drafts)

        if store.exists():  # a store that is locked says so before the files are read
            pending()
        pieces = pieces_of(_relabel(items_in(paths, encoding), labels or {}), options)
        reading = in_parallel(read_batch, batches_of(pieces, profile), executor, read_by_halves)
        for results in held.enter_context(closing(reading)):
            for result in results:
                if isinstance(result, Progress):
                    progress("Reading", result.done, result.total)
                elif isinstance(result, Problem):
                    (report.rejected if isinstance(result, Rejection) else report.warnings).append(result)
                elif isinstance(result, FileEnd):
                    if store.exists():
                        _end_file(pending(), result, in_file.pop(result.origin.source, 0), report)
                elif isinstance(result, ParsedAuthority):
                    authority_files.take(result)
                elif isinstance(result, ParsedRdf):
                    if parsed := rdf.take(pending().change, result):
                        _add(pending(), parsed, report)
                else:
                    _add(pending(), result, report)
                    if isinstance(result, ParsedRecord) and format_of(result.source).has_fields:
                        in_file[result.source.shown] += 1
        for listed in authority_files.lists(report.warnings.append):
            _add(pending(), listed, report)
        report.records += len(rdf.kept)
        report.warnings[:] = with_strays_in_one_line(report.warnings)
        if not (report.records or report.lists):
            return report, []
        change = pending().change
        ingested = pending().finish(_rank_by_path(paths), partial(_without_edits, change.ledger))
        rdf.finish(change, ingested)
        if with_index:
            change.index(partial(progress, "Indexing"))
        change.commit()
    report.added, report.replaced, report.unchanged = ingested.added, ingested.replaced, ingested.unchanged
    report.change = ingested.change
    report.warnings += ingested.warnings
    report.rejected += ingested.refused
    return report, ingested.paths


def _add(pending: IngestCommit, parsed: ParsedRecord | ParsedList, report: IngestReport) -> None:
    if isinstance(parsed, ParsedRecord):
        pending.add(parsed)
        report.records += 1
    else:
        pending.add_list(parsed)
        report.lists += 1


def _end_file(pending: IngestCommit, end: FileEnd, records: int, report: IngestReport) -> None:
    """Note the end of a file. One with a rejected record cannot be exported whole."""
    is_whole = not report.rejected or report.rejected[-1].source != end.origin.source
    pending.end_file(end.origin.location.encode(errors="replace").decode(), end.after if is_whole else None, records)


def _without_edits(ledger: Ledger, record: StoredRecord) -> StoredRecord:
    """An edited record as its original gives it. Those triples are added to the ledger."""
    from pecia.edit.reread import reread  # slow to import, and seldom needed

    (reading,) = reread(ledger, [(record._replace(edited=""), None)])
    if reading.statements and isinstance(reading.owner, StoredRecord):
        ledger.add_blob(reading.statements)
        return reading.owner
    return record


def _rank_by_path(paths: Sequence[Path]) -> Callable[[str], int]:
    """Return a function that ranks a file by the position of the last of `paths` that contains it."""

    @cache
    def ranks() -> dict[str, int]:
        return {location_of(path): rank for rank, path in enumerate(paths)}

    def rank(location: str) -> int:
        return max(ranks().get(str(path), 0) for path in (location, *PurePosixPath(location).parents))

    return rank


def _relabel(items: Iterable[Any], labels: Labels) -> Iterator[Any]:
    """Replace the names of temporary folders with their labels, in origins and in messages."""

    def with_labels(text: str) -> str:
        for folder, label in labels.items():
            text = text.replace(f"{printable(folder.as_posix())}/", f"{label}/")
        return text

    def relabel_item(item: Any) -> Any:
        if isinstance(item, Problem):
            return replace(item, source=with_labels(item.source), message=with_labels(item.message))
        if origin := getattr(item, "origin", None):
            return replace(
                item, origin=replace(origin, source=with_labels(origin.source), location=with_labels(origin.location))
            )
        return item

    return map(relabel_item, items) if labels else iter(items)
