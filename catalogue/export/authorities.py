"""The shared entities of a store as an authority file."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import BinaryIO

from pyoxigraph import RdfFormat, parse, serialize

from pecia import iris
from pecia.export.authorities import authority_record, write_lists
from pecia.export.marc.iso2709 import write_iso2709
from pecia.export.marc.marcxml import write_marcxml
from pecia.graph import entities
from pecia.graph.stored import StoredRecord
from pecia.graph.terms import PREFIXES
from pecia.graph.turtle import PROLOGUE, literal, predicate_and_object, shared_graph
from pecia.ingest.pointers import GROUPS
from pecia.iris import SHARED_GRAPH
from pecia.model import Entity, EntityKind, values_of
from pecia.store import Snapshot

AUTHORITY_FORMATS = ("marc21-authorities", "marcxml-authorities", "tei-authorities", "skos")

_IN_SKOS = {"sameAs": "exactMatch", "within": "broader", "associatedCountry": "associatedCountry"}


def write_authorities(
    snapshot: Snapshot, records: list[StoredRecord] | None, to: str, out: BinaryIO, warn: Callable[[str], None]
) -> int:
    """Write the entities that these records name, or with None all. Return their number."""
    reached = (
        snapshot.ledger.entities()
        if records is None
        else (e for r in records for e in snapshot.record_graph(r).entities)
    )
    found = {entity.keys[0]: entity for entity in reached if entity.kind in GROUPS}
    aliases = snapshot.ledger.aliases()
    listed = [_with_canonical_keys(found[key], aliases) for key in sorted(found)]
    if to == "skos":
        quads = parse(PROLOGUE + shared_graph(snapshot.base, SHARED_GRAPH, "".join(_skos(listed))), RdfFormat.TRIG)
        serialize((quad.triple for quad in quads), out, RdfFormat.TURTLE, prefixes=PREFIXES)
    elif to == "tei-authorities":
        out.write(write_lists(listed, warn))
    else:
        labels = {entity.keys[0]: entity.label for entity in listed}
        write = write_iso2709 if to == "marc21-authorities" else write_marcxml
        write((authority_record(entity, labels) for entity in listed), out, warn)
    return len(listed)


def _with_canonical_keys(entity: Entity, aliases: dict[str, str]) -> Entity:
    pairs = (
        (name, aliases.get(value, value) if entities.is_entity_link(name) else value) for name, value in entity.values
    )
    return replace(entity, values=values_of(pairs))


def _skos(listed: Iterable[Entity]) -> Iterator[str]:
    """Yield Turtle. A concept is not the person it stands for, so it has its own IRI, and a foaf:focus."""
    scheme = iris.entity_term("authorities")
    yield f'{scheme} a skos:ConceptScheme ; skos:prefLabel "Authorities"@en .\n'
    for entity in listed:
        key = entity.keys[0]
        facts = ["a skos:Concept", f"skos:inScheme {scheme}", f"skos:prefLabel {literal(entity.label)}"]
        facts.append(f"<http://xmlns.com/foaf/0.1/focus> {iris.entity_term(key)}")
        of_focus = [f"a <http://schema.org/{'CreativeWork' if entity.kind is EntityKind.WORK else entity.kind}>"]
        for name, value in (*(("otherKey", own) for own in entity.keys), *entity.values):
            if name == "altLabel" or name in _IN_SKOS:
                target = f"authorities/{value}" if entities.is_entity_link(name) else value
                facts.append(predicate_and_object(_IN_SKOS.get(name, name), target))
            else:
                of_focus.append(predicate_and_object(name, value))
        yield f"{iris.entity_term(f'authorities/{key}')} {' ; '.join(facts)} .\n"
        yield f"{iris.entity_term(key)} {' ; '.join(of_focus)} .\n"
