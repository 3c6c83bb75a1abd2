"""Reading stored records and lists again from their originals and their edited versions, on all cores."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import groupby

from pecia.batches import in_batches
from pecia.edit.documents import RDF, TEI, document_of, file_opening, rdf_document, read_document
from pecia.edit.patch import interpreted_again
from pecia.errors import InputError, ignore, our_fault
from pecia.formats.reader import Reader
from pecia.graph import entities
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import Blob, Claims, Owner, ParsedRecord, StoredList, StoredRecord
from pecia.graph.turtle import record_trig
from pecia.ingest.items import AuthorityItem, Origin, TableFile
from pecia.ingest.marc.containers import BY_NAME, reread_all
from pecia.mappings.marc.flavour import flavour_of
from pecia.model import EntityKind
from pecia.store import Change
from pecia.store.ledger import Ledger
from pecia.workers import in_parallel

_DOCUMENTS_IN_BATCH = 15
_ANY_BASE = "http://any/"


@dataclass(frozen=True, slots=True)
class Reread:
    """A record or a list as today's readers give it."""

    owner: Owner
    claims: Claims
    statements: Blob | None = None  # of a record
    failure: str = ""

    def store(self, change: Change, old: Owner | None) -> None:
        """In place of `old`."""
        if isinstance(self.owner, StoredList):
            change.revise_list(self.owner, self.claims, self.owner.edited)
            return
        assert self.statements
        change.ledger.add_blob(self.statements)
        change.add_claims(self.claims)
        change.put(self.owner, self.claims, old if isinstance(old, StoredRecord) else None)


@dataclass(frozen=True, slots=True)
class _Job:
    owners: list[Owner]  # of one document
    original: bytes | None  # None if it is damaged
    edited: bytes | None
    opening: bytes
    claims: Claims
    interprets: bool


def reread(ledger: Ledger, owners: Iterable[tuple[Owner, Claims | None]], interprets: bool = True) -> Iterator[Reread]:
    """Each owner comes with its claims, unless they are those in the ledger.

    A record from RDF or a table has no original. If `interprets`, what pecia had worked out in it is worked out again.
    """
    opening_of = lru_cache(maxsize=4)(partial(file_opening, ledger))

    def document(pair: tuple[Owner, Claims | None]) -> object:
        owner = pair[0]
        return (owner.source.location, owner.original, owner.edited) if owner.source.container == TEI else id(owner)

    def jobs() -> Iterator[_Job]:
        for _, group in groupby(list(owners), document):
            sharing, kept = zip(*group, strict=True)
            first, source = sharing[0], sharing[0].source
            claims = (kept[0] or ledger.claims(first.owner)) if source.container == RDF else {}
            edited = ledger.intact_blob(first.edited) if first.edited else b""
            opening = opening_of(source.location, source.container)
            yield _Job(list(sharing), ledger.intact_blob(first.original), edited, opening, claims, interprets)

    for results in in_parallel(_read_all, in_batches(jobs(), _DOCUMENTS_IN_BATCH)):
        yield from results


def _read_all(jobs: list[_Job]) -> list[Reread]:
    results = []
    for job in jobs:
        try:
            results += _read(job)
        except Exception as error:
            failure = str(error) if isinstance(error, InputError) else our_fault(error)
            results += (Reread(owner, {}, failure=failure) for owner in job.owners)
    return results


def _read(job: _Job) -> list[Reread]:
    first = job.owners[0]
    if job.original is None or job.edited is None:
        raise InputError("its document is damaged")
    if isinstance(first, StoredList):
        return [Reread(first, _list_claims(first, job.edited or job.original, job.claims))]
    if not first.has_original:
        return [_from_statements(first, job)]
    as_read = read_document(document_of(job.original, first.source, job.opening), first.source)
    now = read_document(job.edited, first.source) if job.edited else as_read
    results = []
    for owner in job.owners:
        came, arrival = (getattr(found.get(owner.source.ordinal), "arrival", None) for found in (as_read, now))
        if not (
            isinstance(owner, StoredRecord) and isinstance(came, ParsedRecord) and isinstance(arrival, ParsedRecord)
        ):
            raise InputError("its document no longer gives it")
        record = owner._replace(
            natural_path=came.natural_path,
            description=arrival.description,
            statements=arrival.statements.digest,
            as_read=came.statements.digest,
        )
        results.append(Reread(record, arrival.claims, arrival.statements))
    return results


def _from_statements(stored: StoredRecord, job: _Job) -> Reread:
    document = job.edited or rdf_document(stored.description, (job.original or b"").decode(), job.claims)
    arrival = read_document(document, stored.source)[stored.source.ordinal].arrival
    assert isinstance(arrival, ParsedRecord)
    if job.interprets:
        turtle = zlib.decompress(arrival.statements.packed).decode()
        record = RecordGraph(record_trig(_ANY_BASE, stored.path, turtle), _ANY_BASE, stored.path, ()).record()
        described = map(entities.decode, arrival.claims.values())
        # One that has no more than a name follows from the record.
        listed = [e for e in described if e.kind is not EntityKind.CONCEPT and (e.authority or e.values or e.keys[1:])]
        again = interpreted_again(record, listed, stored.source).arrival
        assert isinstance(again, ParsedRecord)
        arrival = replace(again, claims=arrival.claims) if again.statements == arrival.statements else again
    digest = arrival.statements.digest
    stored = stored._replace(description=arrival.description, statements=digest)
    return Reread(
        stored if stored.edited else stored._replace(original=digest, as_read=digest),
        arrival.claims,
        arrival.statements,
    )


def _list_claims(listed: StoredList, document: bytes, known: Claims) -> Claims:
    source = listed.source
    if source.container == RDF:  # the entities of an RDF export, which are read as they stand
        return known
    if source.container == TEI:
        return read_document(document, source)[source.ordinal].arrival.claims
    origin = Origin(source.shown, source.name, source.location)
    items: list[AuthorityItem | TableFile] = [TableFile(origin, document, source.container, named=True)]
    if source.container in BY_NAME:
        records = reread_all(document, source.container, source.encoding)
        items = [AuthorityItem(origin, 0, r, b"", source.container, source.encoding, flavour_of(r)) for r in records]
    reader = Reader(origin, None, ignore)
    found = (getattr(read, "claims", {}) for item in items for read in reader.read(item))
    return {number: claim for claims in found for number, claim in claims.items()}
