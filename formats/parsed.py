"""Convert a record to what the store keeps: its triples, and its claims about people, places and concepts."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from pecia.graph import entities
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.numbering import numbered_like
from pecia.graph.stored import Blob, Claims, Description, ParsedList, ParsedRecord, Redaction, Source, claims_of
from pecia.graph.to_rdf import concepts_among, to_rdf
from pecia.graph.turtle import record_trig
from pecia.ingest.items import Origin
from pecia.ingest.pointers import faults_in, faults_of
from pecia.mappings.notation.concepts import Concept, ancestors, concept
from pecia.mappings.wordings import is_generic_title
from pecia.model import Entity, EntityKind, Record, keys, values_of

NOTHING = Blob.of(b"")
_POINTER = re.compile(r'ms:(?:key|authorityId) "([^"]+)"')
_ANY_BASE, _ANY_PATH = "http://localhost/", "any/record"  # triples are stored without either


@dataclass(frozen=True, slots=True)
class Reading:
    """A record or a list as its document gives it. A record also comes as a tree, before and after `interpret`."""

    parsed: ParsedRecord | ParsedList
    stated: Record | None = None
    interpreted: Record | None = None

    def trees(self) -> tuple[Record, Record]:
        assert self.stated
        assert self.interpreted
        return self.stated, self.interpreted


@dataclass(frozen=True, slots=True)
class ParsedAuthority:
    """One MARC authority record. It has no claims if it is of nothing that pecia links."""

    catalogue: str
    source: Source
    claims: Claims
    original: Blob


def source_of(
    origin: Origin, ordinal: int, container: str, encoding: str = "", profile: str = "", among: int = 1
) -> Source:
    location, name, shown = (t.encode(errors="replace").decode() for t in (origin.location, origin.name, origin.source))
    return Source(location, name, shown, ordinal, container, encoding, profile, among)


def origin_of(source: Source) -> Origin:
    return Origin(source.shown, source.name, source.location)


def parsed_record(
    record: Record,
    source: Source,
    original: Blob,
    warn: Callable[[str], None],
    *,
    before: Blob = NOTHING,
    fallback: str = "",
    listed: Iterable[Entity] = (),
) -> ParsedRecord:
    """`record` has been interpreted. `listed` are the entries of authority lists that are stored with it."""
    triples = to_rdf(record)
    # Searching the text is much quicker than walking the tree, and hardly any record has such a fault.
    for fault in faults_of(record.root) if any(map(faults_in, _POINTER.findall(triples.turtle))) else ():
        warn(fault)
    statements = Blob.of(triples.turtle.encode(errors="replace"))
    claims = claims_for((*record.entities, *listed), triples.concepts)
    return ParsedRecord(
        Description.of(record), source, statements, claims, original, before, fallback or statements.digest[:12]
    )


def record_from_turtle(turtle: str) -> Record:
    """The record that has these stored triples, without its entities."""
    return RecordGraph(record_trig(_ANY_BASE, _ANY_PATH, turtle), _ANY_BASE, _ANY_PATH, ()).record()


def redaction_of(reading: Reading, whole: Record, removed: list[tuple[str, str]], document: Blob) -> Redaction:
    """Build a `Redaction` from a redacted document. Statements keep the IRIs that they have in `whole`."""
    _, public = reading.trees()
    statements = Blob.of(to_rdf(public, numbered_like(public.root, whole.root)).turtle.encode(errors="replace"))
    return Redaction(removed, reading.parsed.claims, Description.of(public), document, statements)


def _marked_if_generic(entity: Entity) -> Entity:
    if entity.kind is not EntityKind.WORK:
        return entity
    has_author = any(name in ("workAuthor", "creatorName") for name, _ in entity.values)
    if not is_generic_title(entity.label, has_author):
        return entity
    return replace(entity, values=values_of(entity.values, genericTitle="true"))


def claims_for(described: tuple[Entity, ...], concepts: Iterable[str] = ()) -> dict[int, str]:
    from pecia.ingest.interpret.places import with_listed_areas

    used = {*concepts, *concepts_among(pair for entity in described for pair in entity.values)}
    claims = claims_of(map(_marked_if_generic, with_listed_areas(described)))
    for key in used:
        claims |= _concept_claims(key)
    return claims


@lru_cache(maxsize=4096)
def _concept_claims(key: str) -> dict[int, str]:
    return claims_of(concept_entities([key]))


def cited_entries(entries: tuple[Entity, ...], citing: Iterable[Entity]) -> list[Entity]:
    """The list entries that these entities cite, directly or through other entries."""
    wanted = {key for entity in citing for key in entity.keys}
    found: dict[Entity, None] = {}
    while more := [entry for entry in entries if not wanted.isdisjoint(entry.keys) and entry not in found]:
        found |= dict.fromkeys(more)
        wanted = {key for entry in more for key in entities.links(entry)}
    return list(found)


def concept_entities(concept_keys: Iterable[str]) -> list[Entity]:
    """These concepts and all that are broader."""
    return [entity for key in concept_keys for entity in _with_ancestors(key)]


@cache
def _with_ancestors(key: str) -> tuple[Entity, ...]:
    _, scheme, name = key.split("/", 2)
    found = concept(scheme, name)
    return tuple(map(_entity, (found, *ancestors(found)))) if found else ()


def _entity(listed: Concept) -> Entity:
    pairs = [("prefLabel", f"{label}@{language}") for language, label in listed.labels.items()]
    pairs += [("altLabel", label) for label in listed.other_labels]
    pairs += [("exactMatch", iri) for iri in listed.exact_matches]
    broader = listed.broader and keys.concept_key(listed.scheme, listed.broader)
    values = values_of(pairs, broader=broader, notation=listed.notation, inScheme=listed.scheme)
    return Entity(EntityKind.CONCEPT, (keys.concept_key(listed.scheme, listed.key),), listed.label, values)
