"""One record as TEI or MARC21: as it came, with its edits, or else made from its statements."""

from collections.abc import Iterable

from pecia.api.web.snapshots import View
from pecia.catalogue.export.originals import ISO_2709, MARCXML, StoredMarc, with_only
from pecia.catalogue.export.records import AsMarc, AsTei, ExportBatch, write_batch
from pecia.edit.documents import RDF, TEI, file_opening
from pecia.errors import ExportError
from pecia.export.marc.verbatim import CLOSING, OPENING
from pecia.formats.identifiers import in_tei, linked_identifiers
from pecia.formats.private_tei import without_comments
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import StoredRecord
from pecia.limits import MEGABYTE
from pecia.store.ledger import Ledger

RECORD_TYPES = {"application/tei+xml": "tei", "application/marcxml+xml": "marcxml", "application/marc": "marc21"}
SUFFIXES = {"tei": ".xml", "marcxml": ".marc.xml", "marc21": ".mrc"}
_FORMS: dict[str, AsTei | AsMarc] = {"tei": AsTei(), "marcxml": AsMarc(MARCXML), "marc21": AsMarc(ISO_2709)}
_MOST_TO_PARSE = 8 * MEGABYTE  # to cut each record out of a document, all of it is parsed each time


def document(view: View, record: StoredRecord, to: str, fresh: bool = False) -> bytes:
    if to != TEI:
        return marc_file(view, [record], to, fresh)
    return _shown(view, _written(view, record, to, fresh))


def marc_file(view: View, records: Iterable[StoredRecord], to: str, fresh: bool = False) -> bytes:
    content = b"".join(_written(view, record, to, fresh) for record in records)
    return _shown(view, OPENING + content + CLOSING) if to == "marcxml" else content


def _shown(view: View, xml: bytes) -> bytes:
    return without_comments(xml) if view.is_public else xml


def _written(view: View, record: StoredRecord, to: str, fresh: bool) -> bytes:
    snapshot, ledger, source = view.snapshot, view.ledger, record.source
    linked = snapshot.cache.get("linked identifiers", lambda: linked_identifiers(ledger))
    if to == TEI and source.container == TEI and not fresh and (kept := _own_tei(ledger, record)):
        return in_tei(kept, source.name, linked[record.path]) if record.path in linked else kept
    wanted: RecordGraph | StoredMarc
    if to != TEI and record.description.format == "marc21" and source.container not in (TEI, RDF) and not fresh:
        wanted = StoredMarc.of(ledger, record, file_opening(ledger, source.location, source.container))
    elif _FORMS[to].is_own(record):
        wanted = snapshot.record_graph(record)
    else:
        with view.for_converting(record) as redacted:
            if not (public := redacted.ledger.record(record.path)):
                raise ExportError(f"record {record.name} is private, and {to} cannot say so")
            wanted = redacted.record_graph(public)
    [written] = write_batch(ExportBatch([wanted], _FORMS[to], linked))
    if written.result is None:
        raise ExportError(f"record {record.name}: {written.failure}")
    return written.result


def _own_tei(ledger: Ledger, record: StoredRecord) -> bytes | None:
    whole, source = ledger.blob(record.edited or record.original), record.source
    if source.among == 1:
        return whole
    # What a document has outside its descriptions may be about one that is a draft.
    query = "SELECT count(*) FROM records WHERE location = ? AND original = ?"
    if (
        ledger.value(query, source.location, record.original) < source.among
        or len(whole) * source.among > _MOST_TO_PARSE
    ):
        return None
    return with_only(whole, source.name, {source.ordinal})
