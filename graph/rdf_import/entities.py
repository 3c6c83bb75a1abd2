"""The people, places, works and concepts of a file, and whatever else it says outside its records."""

import re
from collections.abc import Callable, Iterable, Sequence

from pyoxigraph import NamedNode, Quad, RdfFormat, parse

from pecia.graph import entities
from pecia.graph.rdf_import import facts
from pecia.graph.rdf_import.user_triples import Leftover
from pecia.graph.terms import MS, SKOS, TYPE, terms_by_iri
from pecia.graph.to_rdf import concepts_among
from pecia.iris import CONCEPTS
from pecia.model import Entity, EntityKind, keys, values_of

_KINDS = {NamedNode(f"{SKOS if kind is EntityKind.CONCEPT else MS}{kind}"): kind for kind in EntityKind}
_MOST_NAMED = 3


class SharedEntities:
    def __init__(self, subjects: Iterable[tuple[str, str]], bases: Sequence[str], warn: Callable[[str], None]) -> None:
        """`subjects` are IRIs, each with its statements in N-Quads."""
        self.leftovers: list[Leftover] = []
        self._warn = warn
        self._described: dict[str, list[Entity]] = {}  # exports of several stores may each describe one entity
        self._reached: set[str] = set()
        spaces = "|".join(map(re.escape, (*bases, CONCEPTS)))
        self._link = re.compile(rf"> <(?:{spaces})((?:{'|'.join(facts.GROUPS)}|{keys.CONCEPT})/[^>]+)>")
        misplaced = []
        for subject, nquads in subjects:
            base = next((base for base in bases if subject.startswith(base)), bases[0])
            quads = list(parse(nquads, RdfFormat.N_QUADS, lenient=True))
            if key := facts.key_of(subject, base):
                quads = self._take(key, quads, base)
            if any(quad.predicate.value.startswith(MS) for quad in quads):
                misplaced.append(subject)
            self.leftovers += [Leftover(base, str(quad)) for quad in quads]
        if misplaced:
            more = f" and {len(misplaced) - _MOST_NAMED} more" if len(misplaced) > _MOST_NAMED else ""
            warn(
                f"ms: terms are used of {', '.join(misplaced[:_MOST_NAMED])}{more}, in no record and of no entity. "
                "The graph keeps those statements, but no record will carry them."
            )

    def _take(self, key: str, quads: list[Quad], base: str) -> list[Quad]:
        """Gives the statements that are not part of the entity."""
        quads = sorted(set(quads), key=str)
        typed = next((quad for quad in quads if quad.predicate.value == TYPE and quad.object in _KINDS), None)
        if typed is None:
            return quads
        pairs, others = [], []
        for quad in quads:
            term, predicate = terms_by_iri().get(quad.predicate.value), quad.predicate.value
            value = facts.fitting_value(term, quad.object, base) if term else None
            if predicate.startswith(MS):
                pairs.append(self._mended(key, predicate, quad.object, value))
            elif term and value and quad.graph_name == typed.graph_name:
                pairs.append((term.name, value))
            elif quad.triple != typed.triple:
                others.append(quad)
        labels = [value for name, value in pairs if name == "label"] or [""]
        if len(set(labels)) > 1 or not labels[0]:
            self._warn(f"{key} should have one rdfs:label without a language, and has {len(set(labels) - {''})}")
        other_keys = [value for name, value in pairs if name == "otherKey" and value != key]
        values = [pair for pair in pairs if pair[0] not in ("label", "otherKey", "fromAuthorityList")]
        values += [("altLabel", label) for label in labels if label != labels[0]]
        kind, is_listed = _KINDS[NamedNode(facts.words_of(typed.object))], ("fromAuthorityList", "true") in pairs
        entity = Entity(kind, (key, *dict.fromkeys(other_keys)), labels[0], values_of(values), is_listed)
        self._described.setdefault(key, []).append(entity)
        return others

    def _mended(self, key: str, predicate: str, stated: object, value: str | None) -> tuple[str, str]:
        term, name = terms_by_iri().get(predicate), predicate.removeprefix(MS)
        if term is None:
            fault = "is no term of the ontology"
        elif name == "otherKey" and not facts.is_key(value or ""):
            fault = "is not the path of an entity"
        elif value is not None:
            return name, value
        else:
            fault = f"is not {facts.expected(term)}"
            if (value := facts.mended_value(term, stated)) is not None:
                self._warn(f"{key}: ms:{name} {facts.shown(stated)} {fault}, and is read as one")
                return name, value
        self._warn(f"{key}: ms:{name} {facts.shown(stated)} {fault}; it is kept as a remark")
        return "remark", f"{name}: {facts.words_of(stated)}"

    def reached_by(self, nquads: str) -> tuple[Entity, ...]:
        """The entities that statements point to, and those that these point to."""
        found = self._closure(self._link.findall(nquads))
        self._reached.update(found)
        return tuple(entity for key in sorted(found) for entity in self._described[key])

    def unreached(self) -> tuple[Entity, ...]:
        """Those that no record has reached so far, with all that they point to."""
        found = self._closure(self._described.keys() - self._reached)
        return tuple(entity for key in sorted(found) for entity in self._described[key])

    def _closure(self, first: Iterable[str]) -> set[str]:
        found, waiting = set(), list(first)
        while waiting:
            if (key := waiting.pop()) not in found and key in self._described:
                found.add(key)
                for entity in self._described[key]:
                    waiting += (*entities.links(entity), *concepts_among(entity.values))
        return found
