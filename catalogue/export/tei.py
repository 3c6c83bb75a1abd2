"""The files of an export to TEI: those that came as TEI with their edits, and one for each other record."""

from collections.abc import Iterable
from itertools import filterfalse, groupby
from pathlib import Path, PurePosixPath

from pecia.batches import in_batches
from pecia.catalogue.export.originals import with_only
from pecia.catalogue.export.records import AsTei
from pecia.catalogue.export.run import RECORDS_IN_ORDER, Run
from pecia.edit.documents import TEI
from pecia.formats.identifiers import Identifiers, in_files
from pecia.graph.stored import StoredRecord
from pecia.workers import in_parallel

_SUFFIX = ".xml"


def export_tei(run: Run, with_edited_lists: bool) -> None:
    target, ledger = run.target, run.ledger

    def is_kept(record: StoredRecord) -> bool:
        is_same = target.profile in (None, TEI, record.source.profile)
        return record.source.container == TEI and is_same and not target.fresh

    _write_kept(run, filter(is_kept, run.records()))
    for listed in () if target.fresh else ledger.lists(container=TEI):
        if run.chosen is None or (with_edited_lists and listed.edited):
            run.destination.write_document([listed], None, ledger.blob(listed.edited or listed.original))
    run.write_each(filterfalse(is_kept, run.records()), AsTei(target.profile or TEI), _SUFFIX)


def _write_kept(run: Run, kept: Iterable[StoredRecord]) -> None:
    """Copying is quick, so the identifiers of links are added afterwards, on all cores."""
    linking: list[tuple[Path, str, Identifiers]] = []
    for (_, digest), group in groupby(kept, lambda record: (record.source.location, record.edited or record.original)):
        records, document = list(group), run.ledger.blob(digest)
        source = records[0].source
        if len(records) < source.among:
            document = with_only(document, source.name, {record.source.ordinal for record in records})
        suffix = None if PurePosixPath(source.name).suffix else _SUFFIX
        if linked := {key: found for record in records for key, found in run.linked.get(record.path, {}).items()}:
            staged = run.destination.document(records, suffix)
            staged.write_bytes(document)
            linking.append((staged, source.name, linked))
        else:
            run.destination.write_document(records, suffix, document)
        run.advance(len(records))
    for done, _ in enumerate(in_parallel(in_files, in_batches(linking, RECORDS_IN_ORDER)), 1):
        run.progress("Adding identifiers", min(done * RECORDS_IN_ORDER, len(linking)), len(linking))
