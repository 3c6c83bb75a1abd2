"""The files of an export to MARC: one for all records, or one for each file that they came in."""

from collections.abc import Callable, Iterable
from itertools import chain, groupby
from typing import BinaryIO

from pecia.catalogue.export.destination import MarcContents
from pecia.catalogue.export.run import Run
from pecia.edit.documents import file_opening
from pecia.formats import marc
from pecia.formats.marc_originals import StoredMarc, can_keep_bytes, is_plain_file
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import StoredRecord
from pecia.store.former_records import file_end
from pecia.store.ledger import Ledger


def stored_marc(
    ledger: Ledger, record: StoredRecord, in_own_file: bool = False, keeps_encoding: bool = False
) -> StoredMarc:
    original, edited = ledger.blob(record.original), ledger.blob(record.edited) if record.edited else b""
    opening = file_opening(ledger, record.source)
    return StoredMarc(record.path, record.source, original, edited, opening, in_own_file, keeps_encoding)


def export_marc(run: Run) -> None:
    target, ledger = run.target, run.ledger
    writer = marc.FORMAT.writer(target.to, target.profile)
    container = writer.container

    def is_kept(record: StoredRecord) -> bool:
        return not target.fresh and marc.FORMAT.keeps(record, target.to, target.profile)

    ends = _ends_of_whole_files(run, container, is_kept)

    def to_write(record: StoredRecord) -> Iterable[RecordGraph | StoredMarc]:
        if not is_kept(record):
            return run.record_graphs(record, writer)
        return [stored_marc(ledger, record, record.source.location in ends, target.keeps_encoding)]

    def is_as_it_came(record: StoredRecord) -> bool:
        return record.source.container == container and is_kept(record)

    def write(out: BinaryIO, location: str, records: Iterable[tuple[StoredRecord, bytes]], new: MarcContents) -> None:
        is_whole = new.is_whole = location in ends
        out.write(b"" if is_whole else writer.wrapping[0])
        for stored, content in records:
            out.write(ledger.blob(stored.before) + content if is_whole else content)
            new.sources[stored.source.location] += 1
            new.as_they_came[stored.source.location] += is_as_it_came(stored)
        out.write(ledger.blob(ends[location]) if is_whole else writer.wrapping[1])

    written = run.written(chain.from_iterable(map(to_write, run.records())), writer)
    if not target.keeps_files:
        new = MarcContents()
        with run.destination.open_marc(new) as out:
            write(out, next(iter(ends), ""), written, new)
        return
    for (location, _), group in groupby(written, lambda pair: (pair[0].source.location, pair[0].source.name)):
        first, new = next(group), MarcContents()
        suffix = None if location in ends else marc.FORMAT.file_types[target.to].suffix
        with run.destination.marc(first[0], suffix, is_as_it_came(first[0]), new).open("wb") as out:
            write(out, location, chain([first], group), new)  # noqa: B031


def _ends_of_whole_files(run: Run, container: str, is_kept: Callable[[StoredRecord], bool]) -> dict[str, str]:
    """The files that can be given back with all that stood around their records, and the digests of their ends."""
    ledger, target, found = run.ledger, run.target, {}
    for location, group in groupby(run.records(), lambda record: record.source.location):
        first, count, fits = None, 0, True
        for record in group:
            first, count = first or record, count + 1
            is_same = record.source.container == container and can_keep_bytes(record.source, target.keeps_encoding)
            fits = fits and is_same and is_kept(record)
        if count < run.total and not target.keeps_files:
            return {}
        end = file_end(ledger, location)
        if first and fits and end and end[1] == count and is_plain_file(ledger.blob(first.before), first.source):
            found[location] = end[0]
    return found
