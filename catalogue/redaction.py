"""Reads documents again without their private parts. This runs on all cores."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from pecia.batches import in_batches
from pecia.edit.documents import current_document, file_opening
from pecia.errors import our_fault
from pecia.formats.parsed import record_from_turtle
from pecia.formats.registry import all_formats, format_of
from pecia.graph.stored import Blob, Owner, Redaction, StoredRecord
from pecia.mappings.private import rules_digest
from pecia.model import Record
from pecia.store import Snapshot
from pecia.store.backend import Advance
from pecia.store.ledger import Ledger
from pecia.store.public_view.cache import Document, Redactions, Redactor, cached_redactions
from pecia.workers import in_parallel

_JOBS_IN_BATCH = 50


@dataclass(frozen=True, slots=True)
class RedactionJob:
    """One document, and the records or the list in it."""

    owners: list[Owner]
    content: bytes
    opening: bytes | None  # of its file, if `content` is still an original, of which the worker makes the document
    statements: list[Blob]  # of each record
    drafts: list[int]  # ordinals


def redactions_of(snapshot: Snapshot, hides_drafts: bool, advance: Advance = lambda *_: None) -> Redactions:
    """The public forms of all records and lists that are not wholly public."""
    shared = [name for each in all_formats() if each.shares_documents for name in (each.name, *each.containers)]
    return cached_redactions(snapshot, Redactor(rules_digest(), shared, _redact_documents), hides_drafts, advance)


def left_out_message(redactions: Redactions, paths: Iterable[str] | None) -> str:
    """For an output of these records, or with None of all. Empty if they have nothing private."""
    found = redactions.values() if paths is None else filter(None, map(redactions.get, paths))
    places = [[place for place, _ in each.removed] for each in found if each.removed]
    listed = ", ".join(sorted({place for some in places for place in some}))
    records = "1 record" if len(places) == 1 else f"{len(places):,} records"
    return f"what is private in {records} is left out ({listed}); --with-private includes it" if places else ""


def _redact_documents(ledger: Ledger, documents: Iterable[Document]) -> Iterator[tuple[str, Redaction | None]]:
    jobs = (_job_for(ledger, *document) for document in documents)
    for results in in_parallel(redact_all, in_batches(jobs, _JOBS_IN_BATCH)):
        yield from results


def _job_for(ledger: Ledger, owners: list[Owner], drafts: list[int]) -> RedactionJob:
    first = owners[0]
    statements = [ledger.packed_blob(owner.statements) for owner in owners if isinstance(owner, StoredRecord)]
    if isinstance(first, StoredRecord) and first.has_original and not first.edited:
        return RedactionJob(owners, ledger.blob(first.original), file_opening(ledger, first.source), statements, drafts)
    return RedactionJob(owners, current_document(ledger, first), None, statements, drafts)


def redact_all(jobs: list[RedactionJob]) -> list[tuple[str, Redaction | None]]:
    """For each owner; None if it is all public."""
    results: list[tuple[str, Redaction | None]] = []
    for job in jobs:
        try:
            found = _redact(job)
        except Exception as error:  # what cannot be redacted is not shown
            found = {owner.owner: Redaction([(f"all of it ({our_fault(error)})", "")], {}) for owner in job.owners}
        results += ((owner.owner, found.get(owner.owner)) for owner in job.owners)
    return results


def _redact(job: RedactionJob) -> dict[str, Redaction]:
    def whole(at: int) -> Record:
        return record_from_turtle(zlib.decompress(job.statements[at].packed).decode())

    source = job.owners[0].source
    format = format_of(source)
    document = job.content if job.opening is None else format.document(job.content, source, job.opening)
    return dict(format.redact(document, job.owners, whole, job.drafts))
