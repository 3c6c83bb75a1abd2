"""Files into a store."""

from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from functools import cache, partial
from pathlib import Path, PurePosixPath

from pecia.catalogue.ingest.authority_import import AuthorityIntake
from pecia.catalogue.ingest.crashes import read_by_halves
from pecia.catalogue.ingest.labels import Labels, relabelled
from pecia.catalogue.ingest.rdf_intake import RdfIntake
from pecia.catalogue.reports import IngestReport
from pecia.edit.intake import Intake
from pecia.errors import Problem, Rejection
from pecia.formats.base import ReadOptions
from pecia.formats.parsed import ParsedAuthority
from pecia.formats.rdf import ParsedRdf
from pecia.formats.reader import batches_of, items_in, pieces_of, read_batch
from pecia.formats.registry import format_of
from pecia.graph.stored import ParsedList, ParsedRecord, StoredRecord
from pecia.ingest.items import FileEnd, Progress
from pecia.ingest.unpack.strays import with_strays_in_one_line
from pecia.mappings.legacy import mapping_named
from pecia.mappings.profiles.files import reference_for
from pecia.output.file_names import location_of
from pecia.progress import OnProgress
from pecia.store import Store
from pecia.store.ledger import Ledger
from pecia.workers import in_parallel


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
    """The report, and the paths of the records that were read. No store is made if nothing can be read."""
    options = ReadOptions(profile, encoding, store.folder)
    profile = reference_for(profile) if profile and not mapping_named(profile) else None
    report = IngestReport()
    in_file: Counter[str] = Counter()
    rdf = RdfIntake(lambda p: (report.rejected if isinstance(p, Rejection) else report.warnings).append(p))
    authority_files = AuthorityIntake()
    with ExitStack() as held:

        @cache
        def intake() -> Intake:
            return Intake(held.enter_context(store.change(create=not store.exists())), user, overwrite, as_drafts)

        if store.exists():  # a store that is locked says so before the files are read
            intake()
        pieces = pieces_of(relabelled(items_in(paths, encoding), labels or {}), options)
        reading = in_parallel(read_batch, batches_of(pieces, profile), executor, read_by_halves)
        for results in held.enter_context(closing(reading)):
            for result in results:
                if isinstance(result, Progress):
                    progress("Reading", result.done, result.total)
                elif isinstance(result, Problem):
                    (report.rejected if isinstance(result, Rejection) else report.warnings).append(result)
                elif isinstance(result, FileEnd):
                    if store.exists():
                        _end_file(intake(), result, in_file.pop(result.origin.source, 0), report)
                elif isinstance(result, ParsedAuthority):
                    authority_files.take(result)
                elif isinstance(result, ParsedRdf):
                    if parsed := rdf.take(intake().change, result):
                        _add(intake(), parsed, report)
                else:
                    _add(intake(), result, report)
                    if isinstance(result, ParsedRecord) and format_of(result.source).has_fields:
                        in_file[result.source.shown] += 1
        for listed in authority_files.lists(report.warnings.append):
            _add(intake(), listed, report)
        report.records += len(rdf.kept)
        report.warnings[:] = with_strays_in_one_line(report.warnings)
        if not (report.records or report.lists):
            return report, []
        change = intake().change
        outcome = intake().finish(_ranking(paths), partial(_unedited, change.ledger))
        rdf.finish(change, outcome)
        if with_index:
            change.index(partial(progress, "Indexing"))
        change.commit()
    report.added, report.replaced, report.unchanged = outcome.added, outcome.replaced, outcome.unchanged
    report.change = outcome.change
    report.warnings += outcome.warnings
    report.rejected += outcome.refused
    return report, outcome.paths


def _add(intake: Intake, parsed: ParsedRecord | ParsedList, report: IngestReport) -> None:
    if isinstance(parsed, ParsedRecord):
        intake.add(parsed)
        report.records += 1
    else:
        intake.add_list(parsed)
        report.lists += 1


def _end_file(intake: Intake, end: FileEnd, records: int, report: IngestReport) -> None:
    """What could not be read of a file is not given back with the rest."""
    is_whole = not report.rejected or report.rejected[-1].source != end.origin.source
    intake.end_file(end.origin.location.encode(errors="replace").decode(), end.after if is_whole else None, records)


def _unedited(ledger: Ledger, record: StoredRecord) -> StoredRecord:
    from pecia.edit.reread import reread  # slow to import, and seldom needed

    (reading,) = reread(ledger, [(record._replace(edited=""), None)])
    if reading.statements and isinstance(reading.owner, StoredRecord):
        ledger.add_blob(reading.statements)
        return reading.owner
    return record


def _ranking(paths: Sequence[Path]) -> Callable[[str], int]:
    """Gives the place among the paths of the last one that leads to a file."""

    @cache
    def ranks() -> dict[str, int]:
        return {location_of(path): rank for rank, path in enumerate(paths)}

    def rank(location: str) -> int:
        return max(ranks().get(str(path), 0) for path in (location, *PurePosixPath(location).parents))

    return rank
