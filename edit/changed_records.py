"""The records that an export changes for no other reason than that their names have been linked."""

from pecia.edit.documents import PCC, RDF, TEI, marc_document, marc_in
from pecia.formats.identifiers import Identifiers, in_marc, in_tei, lacks_any, linked_identifiers
from pecia.graph.stored import StoredRecord
from pecia.store import Snapshot


def gains(snapshot: Snapshot, paths: list[str] | None = None) -> dict[str, Identifiers]:
    """By the path of each record, among these or all, that does not yet give an identifier which it has by a link."""
    return {
        path: identifiers
        for path, identifiers in linked_identifiers(snapshot.ledger).items()
        if (paths is None or path in paths)
        and (stored := snapshot.ledger.record(path))
        and lacks_any(snapshot.record_graph(stored).record(), identifiers)
    }


def with_identifiers(document: bytes, record: StoredRecord, identifiers: Identifiers) -> bytes:
    source = record.source
    if source.container == TEI:
        return in_tei(document, source.name, identifiers)
    if source.container in (PCC, RDF):  # which have no place for them
        return document
    return marc_document(in_marc(marc_in(document), source.profile or record.description.format, identifiers))
