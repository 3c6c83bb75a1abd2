"""Reads a document again without its private parts. This runs on all cores."""

import json
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from pecia.catalogue.export.originals import MARCXML, StoredMarc
from pecia.edit.documents import RDF, TEI, Reading, current_document, file_opening, marc_document, read_document
from pecia.errors import ignore, our_fault
from pecia.export.marc.builder import build_marc
from pecia.export.marc.verbatim import record_xml
from pecia.export.tei import write_tei
from pecia.formats.private_marc import redact_marc
from pecia.formats.private_tei import redact_tei
from pecia.formats.reader import cited_entries, claims_for
from pecia.graph import entities
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.numbering import numbered_like
from pecia.graph.stored import Blob, Description, Owner, StoredRecord
from pecia.graph.to_rdf import to_rdf
from pecia.graph.turtle import record_trig
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.private import MARC_FORMATS, marc_rules, tei_words
from pecia.model import Record
from pecia.store.ledger import Ledger
from pecia.store.public_view.cache import Redaction

_BASE = "http://localhost/"  # statements are stored without one


@dataclass(frozen=True, slots=True)
class Job:
    """One document, and the records or the list in it."""

    owners: list[Owner]
    document: bytes | StoredMarc
    statements: list[bytes]  # of each record, compressed
    drafts: list[int]  # ordinals


def job_for(ledger: Ledger, owners: list[Owner], drafts: list[int]) -> Job:
    first, source = owners[0], owners[0].source
    document: bytes | StoredMarc
    if isinstance(first, StoredRecord) and source.container not in (TEI, RDF):
        document = StoredMarc.of(ledger, first, file_opening(ledger, source.location, source.container))
    else:
        document = current_document(ledger, first)
    digests = (owner.statements for owner in owners if isinstance(owner, StoredRecord))
    return Job(
        owners, document, [ledger.value("SELECT packed FROM blobs WHERE digest = ?", d) for d in digests], drafts
    )


def redact_all(jobs: list[Job]) -> list[tuple[str, Redaction | None]]:
    """For each owner; None if it is all public."""
    results: list[tuple[str, Redaction | None]] = []
    for job in jobs:
        redact = {TEI: _of_tei, RDF: _of_statements}.get(job.owners[0].source.container, _of_marc)
        try:
            found = dict(redact(job))
        except Exception as error:  # what cannot be redacted is not shown
            found = {owner.owner: Redaction([(f"all of it ({our_fault(error)})", "")], {}) for owner in job.owners}
        results += ((owner.owner, found.get(owner.owner)) for owner in job.owners)
    return results


def _of_marc(job: Job) -> Iterator[tuple[str, Redaction]]:
    [owner] = job.owners
    assert isinstance(owner, StoredRecord)
    assert isinstance(job.document, StoredMarc)
    marc, removed = redact_marc(
        job.document.records()[1], load_profile(owner.source.profile or owner.description.format)
    )
    if removed:
        reading = read_document(marc_document(marc), owner.source)[owner.source.ordinal]
        yield owner.path, _redaction(reading, _whole(job, 0), removed, Blob.of(record_xml(marc, with_namespace=True)))


def _of_tei(job: Job) -> Iterator[tuple[str, Redaction]]:
    assert isinstance(job.document, bytes)
    if (redacted := redact_tei(job.document, job.drafts)) is None:
        return
    readings, document = read_document(redacted.document, job.owners[0].source), Blob.of(redacted.document)
    for at, owner in enumerate(job.owners):
        ordinal = owner.source.ordinal
        removed = [(place, text) for number, place, text in redacted.removed if number in (0, ordinal)]
        if ordinal in redacted.withheld or ordinal not in readings:
            yield owner.owner, Redaction(removed, {})
        elif isinstance(owner, StoredRecord):
            yield owner.owner, _redaction(readings[ordinal], _whole(job, at), removed, document)
        else:
            yield owner.owner, Redaction(removed, readings[ordinal].arrival.claims, document=document)


def _of_statements(job: Job) -> Iterator[tuple[str, Redaction]]:
    """A record that has no original is written in the format that it once had, and redacted in that."""
    [owner] = job.owners
    assert isinstance(owner, StoredRecord)
    assert isinstance(job.document, bytes)
    _, turtle, claims = json.loads(job.document)
    format = owner.description.format
    if not (_marc_tags(format).search(turtle) if format in MARC_FORMATS else tei_words().search(turtle.lower())):
        return
    listed = tuple(entities.decode(text) for _, text in claims)
    whole = replace(_whole(job, 0), entities=listed)
    if format in MARC_FORMATS:
        template = whole.root.get("template") or ""
        profile = load_profile(template or format)
        marc, removed = redact_marc(build_marc(whole, ignore, profile), profile)
        document, source = marc_document(marc), owner.source._replace(container=MARCXML, profile=template, ordinal=1)
    else:
        redacted = redact_tei(write_tei(replace(whole, format=TEI), ignore))
        removed = [(place, text) for _, place, text in redacted.removed] if redacted else []
        if redacted and redacted.withheld:
            yield owner.path, Redaction(removed, {})
            return
        document, source = redacted.document if redacted else b"", owner.source._replace(container=TEI, profile="")
    if removed:
        record = read_document(document, source)[1].interpreted
        assert record
        record = replace(record, catalogue=whole.catalogue, identifier=whole.identifier, format=format)
        lifted = to_rdf(record, numbered_like(record.root, whole.root))
        # The file's other entities were put together from all its names, private ones too.
        authorities = cited_entries(tuple(entity for entity in listed if entity.authority), record.entities)
        claims = claims_for((*record.entities, *authorities), lifted.concepts)
        statements = Blob.of(lifted.turtle.encode(errors="replace"))
        yield owner.path, Redaction(removed, claims, Description.of(record), statements, statements)


@cache
def _marc_tags(format: str) -> re.Pattern[str]:
    """Statements that have no match name no field that can be private."""
    rules = [marc_rules(each) for each in MARC_FORMATS]
    tags = {place[:3] for each in rules for place in (*each.places, *each.indicators)}
    return re.compile(f'"(?:{format}:)?(?:{"|".join(map(re.escape, sorted(tags)))})')


def _whole(job: Job, at: int) -> Record:
    path = job.owners[at].owner
    return RecordGraph(record_trig(_BASE, path, zlib.decompress(job.statements[at]).decode()), _BASE, path, ()).record()


def _redaction(reading: Reading, whole: Record, removed: list[tuple[str, str]], document: Blob) -> Redaction:
    assert reading.interpreted
    lifted = to_rdf(reading.interpreted, numbered_like(reading.interpreted.root, whole.root))
    statements = Blob.of(lifted.turtle.encode(errors="replace"))
    return Redaction(removed, reading.arrival.claims, Description.of(reading.interpreted), document, statements)
