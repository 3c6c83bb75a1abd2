"""The files of an export to MARC: one for all records, or one for each file that they came in."""

from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from itertools import chain, groupby
from typing import BinaryIO

from pecia.catalogue.export.destination import MarcContents
from pecia.catalogue.export.originals import ISO_2709, MARCXML, StoredMarc, codec_of, is_plain_collection
from pecia.catalogue.export.records import AsMarc
from pecia.catalogue.export.run import Run
from pecia.catalogue.export.target import MARC_FORMATS, Target
from pecia.edit.documents import RDF, TEI, file_opening
from pecia.export.marc.builder.levels import has_level
from pecia.export.marc.verbatim import CLOSING, OPENING
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import StoredRecord
from pecia.mappings.marc.profile import load_profile

_SUFFIXES = {ISO_2709: ".mrc", MARCXML: ".xml"}


def export_marc(run: Run) -> None:
    target, ledger = run.target, run.ledger
    container, usual = MARC_FORMATS[target.to]
    form = AsMarc(container, target.profile or usual)
    is_kept = partial(_is_kept, target, load_profile(form.profile).format)
    ends = _ends_of_whole_files(run, container, is_kept)
    opening_of = lru_cache(maxsize=4)(partial(file_opening, ledger))

    def to_write(record: StoredRecord) -> Iterable[RecordGraph | StoredMarc]:
        if not is_kept(record):
            return run.record_graphs(record, form)
        location = record.source.location
        opening = opening_of(location, record.source.container)
        return [StoredMarc.of(ledger, record, opening, location in ends, target.keeps_encoding)]

    def is_as_it_came(record: StoredRecord) -> bool:
        return record.source.container == container and is_kept(record)

    def write(out: BinaryIO, location: str, records: Iterable[tuple[StoredRecord, bytes]], new: MarcContents) -> None:
        is_whole = new.is_whole = location in ends
        out.write(OPENING if container == MARCXML and not is_whole else b"")
        for stored, content in records:
            out.write(ledger.blob(stored.before) + content if is_whole else content)
            new.sources[stored.source.location] += 1
            new.as_they_came[stored.source.location] += is_as_it_came(stored)
        out.write(ledger.blob(ends[location]) if is_whole else CLOSING if container == MARCXML else b"")

    written = run.written(chain.from_iterable(map(to_write, run.records())), form)
    if not target.keeps_files:
        new = MarcContents()
        with run.destination.open_marc(new) as out:
            write(out, next(iter(ends), ""), written, new)
        return
    for (location, _), group in groupby(written, lambda pair: (pair[0].source.location, pair[0].source.name)):
        first, new = next(group), MarcContents()
        suffix = None if location in ends else _SUFFIXES[container]
        with run.destination.marc(first[0], suffix, is_as_it_came(first[0]), new).open("wb") as out:
            write(out, location, chain([first], group), new)  # noqa: B031


def _is_kept(target: Target, format: str, record: StoredRecord) -> bool:
    """Whether a record goes out as it came. One that is asked for in another profile has to be written anew."""
    is_same = record.description.format == format and target.profile in (None, format, record.source.profile)
    is_same = is_same and not (target.profile and has_level(load_profile(target.profile)))
    return is_same and not target.fresh and record.source.container not in (TEI, RDF)


def _ends_of_whole_files(run: Run, container: str, is_kept: Callable[[StoredRecord], bool]) -> dict[str, str]:
    """The files that can be given back with all that stood around their records, and the digests of their ends."""
    ledger, target, found = run.ledger, run.target, {}
    for location, group in groupby(run.records(), lambda record: record.source.location):
        first, count, fits = None, 0, True
        for record in group:
            first, count = first or record, count + 1
            is_readable = container == MARCXML or target.keeps_encoding or codec_of(record.source) == "utf-8"
            fits = fits and is_readable and record.source.container == container and is_kept(record)
        if count < run.total and not target.keeps_files:
            return {}
        end = ledger.value("SELECT after FROM file_ends WHERE location = ? AND records = ?", location, count)
        if not (first and fits and end):
            continue
        if container != MARCXML or is_plain_collection(ledger.blob(first.before), first.source):
            found[location] = end
    return found
