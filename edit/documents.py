"""What is kept of an edited record: a TEI file, a MARC record, or the statements of a record that came as RDF."""

import json
from dataclasses import dataclass

from pecia.errors import ignore
from pecia.formats.reader import Reader
from pecia.graph.stored import Blob, Claims, Description, Owner, ParsedList, ParsedRecord, Source, StoredList
from pecia.ingest.items import MarcItem, Origin, PccItem, TeiDocument
from pecia.ingest.marc.containers import reread
from pecia.mappings.marc.flavour import flavour_of
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.model import Record
from pecia.store.ledger import Ledger

TEI, RDF, PCC = "tei", "rdf", "pcc"  # any other container is one of MARC


@dataclass(frozen=True, slots=True)
class Reading:
    """A record or a list, as its document gives it."""

    arrival: ParsedRecord | ParsedList
    stated: Record | None = None
    interpreted: Record | None = None


def current_document(ledger: Ledger, owner: Owner) -> bytes:
    return ledger.blob(owner.edited) if owner.edited else original_document(ledger, owner)


def original_document(ledger: Ledger, owner: Owner) -> bytes:
    original, source = ledger.blob(owner.original), owner.source
    if isinstance(owner, StoredList):
        return original
    if source.container == RDF:
        return rdf_document(owner.description, original.decode(), ledger.claims(owner.path))
    return document_of(original, source, file_opening(ledger, source.location, source.container))


def document_of(original: bytes, source: Source, opening: bytes) -> bytes:
    if source.container in (TEI, PCC):
        return original
    return marc_document(reread(original, source.container, source.encoding, opening))


def file_opening(ledger: Ledger, location: str, container: str) -> bytes:
    """What a file of XML has before its first record, if the record may need the entities declared there."""
    if container != "marcxml":
        return b""
    first = ledger.value("SELECT before FROM records WHERE location = ? AND ordinal = 1", location)
    return ledger.blob(first) if first else b""


def marc_document(record: MarcRecord) -> bytes:
    fields = [[field.tag, field.indicators, field.subfields, field.value] for field in record.fields]
    return json.dumps([record.leader, fields], ensure_ascii=False).encode()


def marc_in(document: bytes) -> MarcRecord:
    leader, fields = json.loads(document)
    return MarcRecord(
        leader,
        tuple(Field(tag, marks, tuple((c, text) for c, text in parts), value) for tag, marks, parts, value in fields),
    )


def rdf_document(description: Description, turtle: str, claims: Claims) -> bytes:
    return json.dumps([description, turtle, sorted(claims.items())], ensure_ascii=False).encode()


def read_document(document: bytes, source: Source) -> dict[int, Reading]:
    """All that is in a document, by its ordinal."""
    if source.container == RDF:
        description, turtle, claims = json.loads(document)
        statements = Blob.of(turtle.encode())
        arrival = ParsedRecord(Description(*description), source, statements, dict(claims), statements, statements, "")
        return {source.ordinal: Reading(arrival)}
    origin = Origin(source.shown, source.name, source.location)
    reader = Reader(origin, source.profile or None, ignore)
    item: TeiDocument | PccItem | MarcItem = TeiDocument(origin, document)
    if source.container == PCC:
        item = PccItem(origin, source.ordinal, source.among, 1, document, questionnaire=source.profile)
    elif source.container != TEI:
        marc = marc_in(document)
        item = MarcItem(origin, source.ordinal, marc, b"", source.container, source.encoding, flavour_of(marc))
    arrivals = (read for read in reader.read(item) if isinstance(read, ParsedRecord | ParsedList))
    return {read.source.ordinal: Reading(read, *reader.last_record) for read in arrivals}
