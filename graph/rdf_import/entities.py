"""The people, places, works and concepts of a file, and whatever else it says outside its records."""

import re
from collections.abc import Iterable, Mapping, Sequence

from pyoxigraph import NamedNode, Quad, RdfFormat, parse

from pecia import iris
from pecia.errors import InputError
from pecia.graph import entities
from pecia.graph.rdf_import import values
from pecia.graph.rdf_import.user_triples import UserQuad
from pecia.graph.terms import MS, SKOS, TYPE, terms_by_iri
from pecia.graph.to_rdf import concepts_among
from pecia.iris import CONCEPTS
from pecia.model import Entity, EntityKind, keys, values_of

_KINDS: dict[object, EntityKind] = {
    NamedNode(f"{SKOS if kind is EntityKind.CONCEPT else MS}{kind}"): kind for kind in EntityKind
}


class SharedEntities:
    def __init__(self, subjects: Mapping[str, str], bases: Sequence[str], broken: Mapping[str, str]) -> None:
        """`subjects` has the N-Quads of each IRI, and `broken` the error of each IRI that has a broken line."""
        self.user_quads: list[UserQuad] = []
        self.errors: dict[str, str] = {}  # by the key of an entity, the path of a record, or an IRI
        self._described: dict[str, list[Entity]] = {}  # exports of several stores may each describe one entity
        self._bases = bases
        self._reached: set[str] = set()
        spaces = "|".join(map(re.escape, (*bases, CONCEPTS)))
        self._link = re.compile(rf"> <(?:{spaces})((?:{'|'.join(values.GROUPS)}|{keys.CONCEPT})/[^>]+)>")
        for subject in sorted({*subjects, *broken}):
            base = self.base_of(subject)
            key, path = values.key_of(subject, base), iris.record_path(base, subject)
            try:
                if subject in broken:
                    raise InputError(broken[subject])
                quads = sorted(set(parse(subjects[subject], RdfFormat.N_QUADS)), key=str)
                typed = next((q for q in quads if q.predicate.value == TYPE and q.object in _KINDS), None)
                if key and typed:
                    quads = self._add_entity(key, typed, quads, base)
                elif any(map(_uses_ontology, quads)):
                    lacking = "its ms:Record" if path else "its class" if key else "a record that it is in"
                    raise InputError(f"it has ms: terms, but the file lacks {lacking}")
                self.user_quads += [UserQuad(base, str(quad)) for quad in quads]
            except InputError as error:
                self.errors.setdefault(key or (f"record {path}" if path else subject), str(error))

    def base_of(self, iri: str) -> str:
        return next((base for base in self._bases if iri.startswith(base)), self._bases[0])

    def _add_entity(self, key: str, typed: Quad, quads: list[Quad], base: str) -> list[Quad]:
        """Gives the triples that are not part of the entity."""
        pairs, others, label = [], [], ""
        for quad in quads:
            term, predicate = terms_by_iri().get(quad.predicate.value), quad.predicate.value
            value = values.value_if_valid(term, quad.object, base) if term else None
            is_beside_class = quad.graph_name == typed.graph_name
            if term and term.prefix == "ms":
                pairs.append((term.name, values.checked_value(term, quad.object, base)))
            elif predicate.startswith(MS):
                raise InputError(f"ms:{predicate.removeprefix(MS)} is not in the ontology")
            elif term and value and is_beside_class and term.name != "label":
                pairs.append((term.name, value))
            elif term and value and is_beside_class and not label:
                label = value
            elif quad.triple != typed.triple:
                if _uses_ontology(quad):
                    raise InputError(f"it has more than one class: {typed.object} and {quad.object}")
                others.append(quad)
        if not label:
            raise InputError("it has no rdfs:label without a language")
        other_keys = [value for name, value in pairs if name == "otherKey" and value != key]
        if wrong := [other for other in other_keys if not values.is_key(other)]:
            raise InputError(f'ms:otherKey "{values.shorten(wrong[0])}" is not the path of an entity')
        own = values_of(pair for pair in pairs if pair[0] not in ("otherKey", "fromAuthorityList"))
        is_listed = ("fromAuthorityList", "true") in pairs
        entity = Entity(_KINDS[typed.object], (key, *dict.fromkeys(other_keys)), label, own, is_listed)
        self._described.setdefault(key, []).append(entity)
        return others

    def reached_by(self, nquads: str) -> tuple[Entity, ...]:
        """The entities that triples point to, and those that these point to. Raises if one of them is damaged."""
        found = self._closure(self._link.findall(nquads))
        if damaged := found & self.errors.keys():
            raise InputError(f"it leads to {min(damaged)}, which is damaged")
        self._reached |= found
        return self._entities(found)

    def unreached(self) -> tuple[Entity, ...]:
        """Those that no record has reached so far, with all that they point to."""
        found = self._closure(self._described.keys() - self._reached)
        return self._entities(found - self.errors.keys())

    def _entities(self, found: set[str]) -> tuple[Entity, ...]:
        return tuple(entity for key in sorted(found) for entity in self._described.get(key, ()))

    def _closure(self, first: Iterable[str]) -> set[str]:
        found, waiting = set(), list(first)
        while waiting:
            if (key := waiting.pop()) not in found:
                found.add(key)
                for entity in self._described.get(key, ()):
                    waiting += (*entities.links(entity), *concepts_among(entity.values))
        return found


def _uses_ontology(quad: Quad) -> bool:
    predicate = quad.predicate.value
    return predicate.startswith(MS) or (predicate == TYPE and values.text_of(quad.object).startswith(MS))
