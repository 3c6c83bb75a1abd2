"""Writes a batch of records. This is the part of an export that runs on all cores."""

from dataclasses import dataclass, field

from pecia.errors import our_fault
from pecia.formats.base import Writer
from pecia.formats.identifiers import Identifiers
from pecia.formats.marc_originals import StoredMarc
from pecia.graph.from_rdf import RecordGraph


@dataclass(frozen=True, slots=True)
class ExportBatch:
    """Some records, and what is to be made of them: from statements alone, or for MARC also from what was kept."""

    records: list[RecordGraph | StoredMarc]
    writer: Writer
    identifiers: dict[str, Identifiers] = field(default_factory=dict)  # that links have given, by record
    private: dict[str, list[str]] = field(default_factory=dict)  # notes to add as private ones, by record


@dataclass(slots=True)
class Written:
    path: str
    result: bytes | None = None
    warnings: list[str] = field(default_factory=list)
    failure: str = ""


def write_batch(batch: ExportBatch) -> list[Written]:
    results = []
    for record in batch.records:
        results.append(written := Written(record.path))
        try:
            linked, private = batch.identifiers.get(record.path), batch.private.get(record.path, [])
            written.result = batch.writer.write(record, linked, private, written.warnings.append)
        except Exception as error:
            written.failure = our_fault(error)
    return results
