"""Export to MARC: one file for all records, or one for each source file."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain, groupby
from typing import BinaryIO

from pecia.catalogue.export.destination import MarcContents
from pecia.catalogue.export.run import ExportRun
from pecia.edit.documents import file_opening
from pecia.formats import marc
from pecia.formats.marc_originals import StoredMarc, can_keep_bytes, is_plain_file
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import StoredRecord
from pecia.store.former_records import file_end
from pecia.store.ledger import Ledger
from pecia.store.settings import read_settings


def stored_marc(
    ledger: Ledger, record: StoredRecord, in_own_file: bool = False, keeps_encoding: bool = False
) -> StoredMarc:
    original, edited = ledger.blob(record.original), ledger.blob(record.edited) if record.edited else b""
    opening = file_opening(ledger, record.source)
    return StoredMarc(record.path, record.source, original, edited, opening, in_own_file, keeps_encoding)


def export_marc(run: ExportRun) -> None:
    target, ledger = run.target, run.ledger
    writer = replace(marc.FORMAT.writer(target.to, target.profile), agency=read_settings(run.snapshot.folder).marc_code)
    container = writer.container

    def uses_original(record: StoredRecord) -> bool:
        return not target.fresh and marc.FORMAT.keeps(record, target.to, target.profile)

    ends = _whole_file_ends(run, container, uses_original)

    def to_write(record: StoredRecord) -> Iterable[RecordGraph | StoredMarc]:
        if not uses_original(record):
            return run.record_graphs(record, writer)
        return [stored_marc(ledger, record, record.source.location in ends, target.keeps_encoding)]

    def is_unconverted(record: StoredRecord) -> bool:
        return record.source.container == container and uses_original(record)

    def write(out: BinaryIO, location: str, records: Iterable[tuple[StoredRecord, bytes]], new: MarcContents) -> None:
        is_whole = new.is_whole = location in ends
        out.write(b"" if is_whole else writer.wrapping[0])
        for stored, content in records:
            out.write(ledger.blob(stored.before) + content if is_whole else content)
            new.sources[stored.source.location] += 1
            new.unconverted[stored.source.location] += is_unconverted(stored)
        out.write(ledger.blob(ends[location]) if is_whole else writer.wrapping[1])

    written = run.write_records(chain.from_iterable(map(to_write, run.records())), writer)
    if not target.keeps_files:
        new = MarcContents()
        with run.destination.open_marc(new) as out:
            write(out, next(iter(ends), ""), written, new)
        return
    for (location, _), group in groupby(written, lambda pair: (pair[0].source.location, pair[0].source.name)):
        first, new = next(group), MarcContents()
        suffix = None if location in ends else marc.FORMAT.file_types[target.to].suffix
        with run.destination.stage_marc(first[0], suffix, is_unconverted(first[0]), new).open("wb") as out:
            write(out, location, chain([first], group), new)  # noqa: B031


def _whole_file_ends(run: ExportRun, container: str, uses_original: Callable[[StoredRecord], bool]) -> dict[str, str]:
    """For each source file that can be rebuilt whole, map its location to the digest of its closing bytes."""
    ledger, target, found = run.ledger, run.target, {}
    for location, group in groupby(run.records(), lambda record: record.source.location):
        first, count, fits = None, 0, True
        for record in group:
            first, count = first or record, count + 1
            is_same = record.source.container == container and can_keep_bytes(record.source, target.keeps_encoding)
            fits = fits and is_same and uses_original(record)
        if count < run.total and not target.keeps_files:
            return {}
        end = file_end(ledger, location)
        if first and fits and end and end[1] == count and is_plain_file(ledger.blob(first.before), first.source):
            found[location] = end[0]
    return found
