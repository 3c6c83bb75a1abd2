"""Parse stored records and lists again from their stored documents, in parallel."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

from pecia.batches import in_batches
from pecia.edit.documents import file_opening
from pecia.errors import InputError, our_fault
from pecia.formats import triples
from pecia.formats.registry import format_of
from pecia.graph.stored import Blob, Claims, Owner, ParsedRecord, StoredList, StoredRecord
from pecia.store import Change
from pecia.store.ledger import Ledger
from pecia.workers import in_parallel

_DOCUMENTS_IN_BATCH = 15


@dataclass(frozen=True, slots=True)
class RereadResult:
    """A stored record or list as the current readers parse it, or why they cannot."""

    owner: Owner
    claims: Claims
    statements: Blob | None = None  # of a record
    failure: str = ""

    def store(self, change: Change, old: Owner | None) -> None:
        """Store this result in place of `old`."""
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


def reread(
    ledger: Ledger, owners: Iterable[tuple[Owner, Claims | None]], interprets: bool = True
) -> Iterator[RereadResult]:
    """Parse each owner again. Its claims are given with it, or are None for those in the ledger.

    A record from RDF or a table has no original. If `interprets`, its derived values are computed again.
    """

    def document(pair: tuple[Owner, Claims | None]) -> object:
        owner = pair[0]
        return (
            (owner.source.location, owner.original, owner.edited)
            if format_of(owner.source).shares_documents
            else id(owner)
        )

    def jobs() -> Iterator[_Job]:
        for _, group in groupby(list(owners), document):
            sharing, kept = zip(*group, strict=True)
            first, source = sharing[0], sharing[0].source
            claims = (kept[0] or ledger.claims(first.owner)) if not format_of(source).keeps_original else {}
            edited = ledger.intact_blob(first.edited) if first.edited else b""
            opening = file_opening(ledger, source)
            yield _Job(list(sharing), ledger.intact_blob(first.original), edited, opening, claims, interprets)

    for results in in_parallel(_read_all, in_batches(jobs(), _DOCUMENTS_IN_BATCH)):
        yield from results


def _read_all(jobs: list[_Job]) -> list[RereadResult]:
    results = []
    for job in jobs:
        try:
            results += _read(job)
        except Exception as error:
            failure = str(error) if isinstance(error, InputError) else our_fault(error)
            results += (RereadResult(owner, {}, failure=failure) for owner in job.owners)
    return results


def _read(job: _Job) -> list[RereadResult]:
    first = job.owners[0]
    format = format_of(first.source)
    if job.original is None or job.edited is None:
        raise InputError("its document is damaged")
    if isinstance(first, StoredList):
        return [RereadResult(first, format.read_list(job.edited or job.original, first.source, job.claims))]
    if not first.has_original:
        return [_read_triples(first, job)]
    as_read = format.read_document(format.document(job.original, first.source, job.opening), first.source)
    now = format.read_document(job.edited, first.source) if job.edited else as_read
    results = []
    for owner in job.owners:
        original_record, parsed = (getattr(found.get(owner.source.ordinal), "parsed", None) for found in (as_read, now))
        if not (
            isinstance(owner, StoredRecord)
            and isinstance(original_record, ParsedRecord)
            and isinstance(parsed, ParsedRecord)
        ):
            raise InputError("its document no longer gives it")
        record = owner._replace(
            natural_path=original_record.natural_path,
            description=parsed.description,
            statements=parsed.statements.digest,
            as_read=original_record.statements.digest,
        )
        results.append(RereadResult(record, parsed.claims, parsed.statements))
    return results


def _read_triples(stored: StoredRecord, job: _Job) -> RereadResult:
    document = job.edited or triples.document_of(stored.description, (job.original or b"").decode(), job.claims)
    parsed = (triples.reinterpret if job.interprets else triples.parse_document)(document, stored.source)
    digest = parsed.statements.digest
    stored = stored._replace(description=parsed.description, statements=digest)
    return RereadResult(
        stored if stored.edited else stored._replace(original=digest, as_read=digest),
        parsed.claims,
        parsed.statements,
    )
