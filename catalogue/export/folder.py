"""Export to a folder: original files with their edits, and a new file for each record from another format."""

from collections.abc import Iterable
from functools import partial
from itertools import filterfalse, groupby
from pathlib import Path

from pecia.batches import in_batches
from pecia.catalogue.export.run import RECORDS_IN_BATCH, ExportRun
from pecia.formats.base import Format
from pecia.formats.identifiers import Identifiers
from pecia.graph.stored import StoredRecord
from pecia.workers import in_parallel


def export_folder(run: ExportRun, format: Format, with_edited_lists: bool) -> None:
    target, ledger = run.target, run.ledger
    writer = format.writer(target.to, target.profile, run.snapshot.folder)

    def uses_original(record: StoredRecord) -> bool:
        return not target.fresh and format.keeps(record, target.to, target.profile)

    _write_originals(run, format, filter(uses_original, run.records()))
    for listed in () if target.fresh else ledger.lists(container=format.name):
        if run.chosen is None or (with_edited_lists and listed.edited):
            run.destination.write_document([listed], None, ledger.blob(listed.edited or listed.original))
    run.write_each(filterfalse(uses_original, run.records()), writer, format.file_types[target.to].suffix)


def _write_originals(run: ExportRun, format: Format, kept: Iterable[StoredRecord]) -> None:
    """Copy the original files, then add linked identifiers to them in parallel."""

    def file(record: StoredRecord) -> tuple[str, str]:
        return record.source.location, (record.edited or record.original) if format.shares_documents else ""

    linking: list[tuple[Path, StoredRecord, Identifiers]] = []
    for _, group in groupby(kept, file):
        records = list(group)
        content, suffix = format.file_of(records, run.ledger.blob), format.suffix_for(records[0].source)
        if linked := {key: found for record in records for key, found in run.linked.get(record.path, {}).items()}:
            staged = run.destination.stage_document(records, suffix)
            staged.write_bytes(content)
            linking.append((staged, records[0], linked))
        else:
            run.destination.write_document(records, suffix, content)
        run.advance(len(records))
    batches = in_batches(linking, RECORDS_IN_BATCH)
    for done, _ in enumerate(in_parallel(partial(_add_identifiers, format), batches), 1):
        run.progress("Adding identifiers", min(done * RECORDS_IN_BATCH, len(linking)), len(linking))


def _add_identifiers(format: Format, files: list[tuple[Path, StoredRecord, Identifiers]]) -> None:
    for staged, record, identifiers in files:
        staged.write_bytes(format.with_identifiers(staged.read_bytes(), record, identifiers))
