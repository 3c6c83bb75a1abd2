"""One record as TEI or MARC21: as it came, with its edits, or else made from its statements."""

from pecia.api.editing.documents import RDF, TEI, file_opening
from pecia.api.returning import ISO_2709, MARCXML, Kept, with_only
from pecia.api.writing import Order, write_order
from pecia.errors import ExportError
from pecia.export.marc.verbatim import CLOSING, OPENING
from pecia.graph.store import Packet, Snapshot, StoredRecord

RECORD_TYPES = {"application/tei+xml": "tei", "application/marcxml+xml": "marcxml", "application/marc": "marc21"}
SUFFIXES = {"tei": ".xml", "marcxml": ".marc.xml", "marc21": ".mrc"}
_CONTAINERS = {"tei": TEI, "marcxml": MARCXML, "marc21": ISO_2709}
_MOST_IN_A_DOCUMENT = 50  # to cut one record out, the whole document has to be parsed


def document(snapshot: Snapshot, record: StoredRecord, to: str, fresh: bool = False) -> bytes:
    ledger, source = snapshot.ledger, record.source
    if to == TEI and source.container == TEI and not fresh:
        if source.among == 1:
            return ledger.blob(record.edited or record.original)
        # What a document has outside its descriptions may be about one that is a draft.
        present = ledger.value("SELECT count(*) FROM records WHERE location = ?", source.location)
        if present == source.among <= _MOST_IN_A_DOCUMENT:
            return with_only(ledger.blob(record.edited or record.original), source.name, {source.ordinal})
    wanted: Packet | Kept
    if to != TEI and record.description.format == "marc21" and source.container not in (TEI, RDF) and not fresh:
        edited = ledger.blob(record.edited) if record.edited else b""
        opening = file_opening(ledger, source.location, source.container)
        wanted = Kept(record.path, source, ledger.blob(record.original), edited, opening)
    else:
        wanted = snapshot.packet(record)
    [written] = write_order(Order([wanted], _CONTAINERS[to], TEI if to == TEI else "marc21"))
    if written.result is None:
        raise ExportError(f"record {record.name}: {written.failure}")
    return OPENING + written.result + CLOSING if to == "marcxml" else written.result
