"""Records that are stored as their triples, having no original: those from RDF and from tables.

The document of one is JSON: its description, its Turtle and its claims.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from pecia.errors import ignore
from pecia.export.marc.builder import build_marc
from pecia.export.marc.merge import renumber_fields
from pecia.formats import marc
from pecia.formats.base import Editor, Patched
from pecia.formats.marc_originals import MARCXML, marc_document
from pecia.formats.marc_private import redact_marc
from pecia.formats.parsed import Reading, cited_entries, claims_for, record_from_turtle
from pecia.formats.tei_private import without_private
from pecia.graph import entities
from pecia.graph.numbering import numbered_like
from pecia.graph.stored import Blob, Claims, Description, ParsedRecord, Redaction, Source, StoredRecord
from pecia.graph.terms import terms
from pecia.graph.to_rdf import to_rdf
from pecia.ingest.interpret import interpret
from pecia.ingest.pointers import keys_for
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.private import MARC_FORMATS, marc_rules, tei_words
from pecia.model import Entity, EntityKind, Node, Placement, Record, values_of
from pecia.model.edits import EntityChange


def document_of(description: Description, turtle: str, claims: Claims) -> bytes:
    return json.dumps([description, turtle, sorted(claims.items())], ensure_ascii=False).encode()


def parse_document(document: bytes, source: Source) -> ParsedRecord:
    description, turtle, claims = json.loads(document)
    statements = Blob.of(turtle.encode())
    return ParsedRecord(Description(*description), source, statements, dict(claims), statements, statements, "")


def lines(document: bytes) -> list[str]:
    """One triple to a line."""
    found = []
    for line in json.loads(document)[1].splitlines():
        subject, _, facts = line.removesuffix(" .").partition(" ")
        first, *others = facts.split(" ; ms:")
        found += [f"{subject} {first}", *(f"{subject} ms:{fact}" for fact in others)]
    return found


def patch(record: StoredRecord, editor: Editor) -> Patched:
    assert editor.record_graph
    current = editor.record_graph.record()
    listed = [_changed(entity, editor.entity_changes) for entity in current.entities]
    stated = replace(current, root=without_derived(current.root))
    root = editor.edited(record, stated, current)
    if current.format in MARC_FORMATS:
        renumber_fields(root)
    document, reading = _interpreted(replace(stated, root=root.frozen()), listed, record.source)
    return Patched(document, {record.source.ordinal: reading})


def reinterpret(document: bytes, source: Source) -> ParsedRecord:
    """Parse the document, and compute its derived values again."""
    _, turtle, claims = json.loads(document)
    record, old = record_from_turtle(turtle), parse_document(document, source)
    listed = listed_among(entities.decode(text) for _, text in claims)
    new = parse_document(_interpreted(replace(record, root=without_derived(record.root)), listed, source)[0], source)
    return replace(new, claims=old.claims) if new.statements == old.statements else new


def listed_among(described: Iterable[Entity]) -> list[Entity]:
    """The entities that `interpret` must be given. One with only a name is derived from the record again."""
    return [e for e in described if e.kind is not EntityKind.CONCEPT and (e.authority or e.values or e.keys[1:])]


def _interpreted(stated: Record, listed: list[Entity], source: Source) -> tuple[bytes, Reading]:
    record = interpret(stated, ignore, listed)
    triples = to_rdf(record)
    claims = claims_for((*record.entities, *cited_entries(tuple(listed), record.entities)), triples.concepts)
    document = document_of(Description.of(record), triples.turtle, claims)
    return document, Reading(parse_document(document, source), stated, record)


def _changed(entity: Entity, changes: Iterable[EntityChange]) -> Entity:
    for change in changes:
        if change.entity.keys == entity.keys:
            kept = (pair for pair in entity.values if pair[0] != "sameAs" or pair[1] not in change.removed)
            gone = keys_for(change.removed, entity.kind, "")[0]
            own_keys = tuple(key for key in entity.keys if key not in gone) or entity.keys
            return replace(entity, keys=own_keys, label=change.label or entity.label, values=values_of(kept))
    return entity


def without_derived(node: Node) -> Node:
    """A statement without its derived values and derived parts."""
    values = tuple(pair for pair in node.values if not (pair[0] in terms() and terms()[pair[0]].is_derived))
    parts = (p for p in node.content if isinstance(p, str) or p.placement is not Placement.DERIVED)
    return Node(node.kind, (), values, node.placement).with_content(
        p if isinstance(p, str) else without_derived(p) for p in parts
    )


def redact(document: bytes, stored: StoredRecord) -> Redaction | None:
    """Redact the record by the rules of its former format. Return None if it is all public."""
    _, turtle, claims = json.loads(document)
    format = stored.description.format
    if not (_marc_tags(format).search(turtle) if format in MARC_FORMATS else tei_words().search(turtle.lower())):
        return None
    whole = replace(record_from_turtle(turtle), entities=tuple(entities.decode(text) for _, text in claims))
    if format in MARC_FORMATS:
        template = whole.root.get("template") or ""
        profile = load_profile(template or format)
        fields, removed = redact_marc(build_marc(whole, ignore, profile), profile)
        source = stored.source._replace(container=MARCXML, profile=template, ordinal=1)
        readings = marc.FORMAT.read_document(marc_document(fields), source) if removed else {}
        if not removed:
            return None
        public = readings[1].trees()[1]
    else:
        root, removed = without_private(without_derived(whole.root))
        if root is None or not removed:
            return Redaction(removed, {}) if removed else None
        public = interpret(replace(whole, root=root, entities=()), ignore, [e for e in whole.entities if e.authority])
    record = replace(public, catalogue=whole.catalogue, identifier=whole.identifier, format=format)
    triples = to_rdf(record, numbered_like(record.root, whole.root))
    # The file's other entities were put together from all its names, private ones too.
    authorities = cited_entries(tuple(entity for entity in whole.entities if entity.authority), record.entities)
    statements = Blob.of(triples.turtle.encode(errors="replace"))
    claims = claims_for((*record.entities, *authorities), triples.concepts)
    return Redaction(removed, claims, Description.of(record), statements, statements)


@cache
def _marc_tags(format: str) -> re.Pattern[str]:
    """A pattern for the tags that can be private, to skip quickly the records that have none."""
    rules = [marc_rules(each) for each in MARC_FORMATS]
    tags = {place[:3] for each in rules for place in (*each.places, *each.indicators)}
    return re.compile(f'"(?:{format}:)?(?:{"|".join(map(re.escape, sorted(tags)))})')
