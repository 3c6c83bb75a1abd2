"""The concepts of the vocabularies, as the shared entities that records bring into a store."""

from collections.abc import Iterable
from functools import cache

from pecia.mappings.notation.concepts import Concept, ancestors, concept
from pecia.model import Entity, EntityKind, keys, values_of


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
