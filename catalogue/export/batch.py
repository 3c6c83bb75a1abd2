"""Write a batch of records. Runs in worker processes."""

from dataclasses import dataclass, field

from pecia.errors import our_fault
from pecia.formats.base import Writer
from pecia.formats.identifiers import Identifiers
from pecia.formats.marc_originals import StoredMarc
from pecia.graph.from_rdf import RecordGraph


@dataclass(frozen=True, slots=True)
class ExportBatch:
    """Records to write: as their triples, or for MARC as their stored originals."""

    records: list[RecordGraph | StoredMarc]
    writer: Writer
    identifiers: dict[str, Identifiers] = field(default_factory=dict)  # that links have given, by record
    private: dict[str, list[str]] = field(default_factory=dict)  # notes to add as private ones, by record


@dataclass(slots=True)
class WrittenRecord:
    path: str
    result: bytes | None = None
    warnings: list[str] = field(default_factory=list)
    failure: str = ""


def write_batch(batch: ExportBatch) -> list[WrittenRecord]:
    results = []
    for record in batch.records:
        results.append(written := WrittenRecord(record.path))
        try:
            linked, private = batch.identifiers.get(record.path), batch.private.get(record.path, [])
            written.result = batch.writer.write(record, linked, private, written.warnings.append)
        except Exception as error:
            written.failure = our_fault(error)
    return results
