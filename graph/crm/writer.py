"""Writes CRM triples by the crosswalk, and notes the shared entities and types that they refer to."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

from pecia import iris
from pecia.graph.crm.crosswalk import Crosswalk, Path
from pecia.graph.terms import Term, terms
from pecia.graph.to_rdf import concepts_among
from pecia.graph.turtle import literal, predicate_and_object
from pecia.model import Entity, EntityKind, keys

TYPE, UNIT, CURRENCY = "type", "unit", "currency"  # the groups of the terms that are made from words
_TERM_CLASSES = {TYPE: "crm:E55_Type", UNIT: "crm:E58_Measurement_Unit", CURRENCY: "crm:E98_Currency"}

_HAS_TYPE, _HAS_UNIT, _HAS_CONTENT = "crm:P2_has_type", "crm:P91_has_unit", "crm:P190_has_symbolic_content"
_YEAR = re.compile(r"-?[0-9]{1,9}")
_AGENTS = (EntityKind.PERSON, EntityKind.ORGANIZATION)
_STAND_INS = {"mentions": "refersTo", "acquirer": "heldBy"}  # terms that take the same values


class CrmWriter:
    def __init__(self, crosswalk: Crosswalk, base: str, entity: Callable[[str], Entity | None]) -> None:
        self.crosswalk = crosswalk
        self.base = base
        self.keys: set[str] = set()  # of entities and concepts
        self.terms: set[tuple[str, str]] = set()  # group and label
        self._entity = entity
        self._triples: defaultdict[str, dict[str, None]] = defaultdict(dict)

    def turtle(self) -> str:
        return "".join(f"\n<{iri}> " + " ;\n\t".join(facts) + " .\n" for iri, facts in self._triples.items())

    def add(self, iri: str, predicate: str, value: str) -> None:
        self._triples[iri][f"{predicate} {value}"] = None

    def describe(self, iri: str, of: str, values: Iterable[tuple[str, str]], classes: str = "") -> None:
        """Write a thing of the class `of` in the ontology, with those of its values that have a path."""
        self.add(iri, "a", classes or self.crosswalk.classes[of])
        paths = self.crosswalk.paths[of]
        for name, value in values:
            for path in paths.get(name, ()):
                if written := self._object(path, name, value):
                    self.follow(iri, path, written)

    def follow(self, iri: str, path: Path, value: str) -> None:
        """`value` is in Turtle."""
        for link, node in path.steps:
            inner = f"{iri}{'/' if '#' in iri else '#'}{node.name}"
            inner += f"-{keys.digest(value)}" if node.is_for_each else ""
            self.add(iri, link, f"<{inner}>")
            self.add(inner, "a", node.classes)
            if node.type:
                self.add(inner, _HAS_TYPE, self._term(TYPE, node.type))
            if node.unit:
                self.add(inner, _HAS_UNIT, self._term(UNIT, node.unit))
            if node.assigns:
                self.add(inner, "crm:P177_assigned_property_of_type", self._term(TYPE, node.assigns))
            iri = inner
        self.add(iri, path.last, value)

    def _object(self, path: Path, name: str, value: str) -> str | None:
        term = terms().get(_STAND_INS.get(name, name)) or Term(name)
        if term.is_link and term.value_space is None:
            return self._link(term, value)
        if path.moment:
            return _moment(int(value), path.moment) if _YEAR.fullmatch(value) else None
        if not term.is_link and path.last == _HAS_TYPE:
            return self._term(TYPE, "doubtful" if name.startswith("doubtful") else value)
        if path.last == "crm:P180_has_currency":
            return self._term(CURRENCY, value)
        if path.last == _HAS_CONTENT:
            return literal(value)
        written = predicate_and_object(term.name, value).partition(" ")[2]
        if not term.is_link:
            return written
        if not written.startswith("<"):
            return None
        self.keys.update(concepts_among([(name, written[1:-1].removeprefix(term.value_space or ""))]))
        return written

    def _link(self, term: Term, key: str) -> str | None:
        """None for an entity that the store lacks, or that is not what the property needs."""
        if not key.startswith(f"{keys.CONCEPT}/"):
            entity = self._entity(key)
            if entity is None or not _is_in_range(entity.kind, term.range):
                return None
            key = entity.keys[0]
        elif not _is_in_range(EntityKind.CONCEPT, term.range):
            return None
        self.keys.add(key)
        return f"<{iris.entity(self.base, key)}>"

    def _term(self, group: str, label: str) -> str:
        self.terms.add((group, label))
        return f"<{term_iri(self.base, group, label)}>"


def term_iri(base: str, group: str, label: str) -> str:
    return iris.absolute(base, f"{group}/{keys.segment(label.replace(' ', '-'))}")


def _is_in_range(kind: EntityKind, range: str) -> bool:
    return kind in _AGENTS if range == "Agent" else range == kind or range not in tuple(EntityKind)


def _moment(year: int, within: str) -> str:
    """In XML Schema 1.1 the year 0 is 1 BCE, which is -1 in the graph."""
    year += year < 0
    return f'"{"-" if year < 0 else ""}{abs(year):04d}-{within}"^^xsd:dateTime'


def write_entity(writer: CrmWriter, entity: Entity) -> None:
    key, values = entity.keys[0], [("label", entity.label), *entity.values]
    stated = dict(entity.values)
    if "latitude" in stated and "longitude" in stated:
        values.append(("point", f"POINT({stated['longitude']} {stated['latitude']})"))
    classes = writer.crosswalk.schemes.get(key.split("/")[1], "") if entity.kind is EntityKind.CONCEPT else ""
    writer.describe(iris.entity(writer.base, key), entity.kind.value, values, classes)


def write_term(writer: CrmWriter, group: str, label: str) -> None:
    iri = term_iri(writer.base, group, label)
    writer.add(iri, "a", _TERM_CLASSES[group])
    writer.add(iri, "rdfs:label", literal(label))
