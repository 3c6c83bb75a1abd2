"""Reads documents again without their private parts. This runs on all cores."""

import zlib
from dataclasses import dataclass

from pecia.edit.documents import current_document, file_opening
from pecia.errors import our_fault
from pecia.formats.parsed import record_in
from pecia.formats.registry import format_of
from pecia.graph.stored import Blob, Owner, Redaction, StoredRecord
from pecia.model import Record
from pecia.store.ledger import Ledger


@dataclass(frozen=True, slots=True)
class Job:
    """One document, and the records or the list in it."""

    owners: list[Owner]
    content: bytes
    opening: bytes | None  # of its file, if `content` is still an original, of which the worker makes the document
    statements: list[Blob]  # of each record
    drafts: list[int]  # ordinals


def job_for(ledger: Ledger, owners: list[Owner], drafts: list[int]) -> Job:
    first = owners[0]
    statements = [ledger.packed_blob(owner.statements) for owner in owners if isinstance(owner, StoredRecord)]
    if isinstance(first, StoredRecord) and first.has_original and not first.edited:
        return Job(owners, ledger.blob(first.original), file_opening(ledger, first.source), statements, drafts)
    return Job(owners, current_document(ledger, first), None, statements, drafts)


def redact_all(jobs: list[Job]) -> list[tuple[str, Redaction | None]]:
    """For each owner; None if it is all public."""
    results: list[tuple[str, Redaction | None]] = []
    for job in jobs:
        try:
            found = _redact(job)
        except Exception as error:  # what cannot be redacted is not shown
            found = {owner.owner: Redaction([(f"all of it ({our_fault(error)})", "")], {}) for owner in job.owners}
        results += ((owner.owner, found.get(owner.owner)) for owner in job.owners)
    return results


def _redact(job: Job) -> dict[str, Redaction]:
    def whole(at: int) -> Record:
        return record_in(zlib.decompress(job.statements[at].packed).decode())

    source = job.owners[0].source
    format = format_of(source)
    document = job.content if job.opening is None else format.document(job.content, source, job.opening)
    return dict(format.redact(document, job.owners, whole, job.drafts))
