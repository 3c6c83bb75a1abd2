"""Sort the triples of a delta into edits of records, changes of shared entities, and users' own triples."""

import difflib
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from pyoxigraph import Literal, NamedNode

from pecia import iris
from pecia.edit.derived import statement_to_edit
from pecia.edit.update.delta import Delta, Triple
from pecia.errors import EditError
from pecia.graph import entities
from pecia.graph.from_rdf import model_value
from pecia.graph.terms import MS, TYPE, Term, terms, terms_by_iri
from pecia.graph.to_rdf import PART_OF
from pecia.graph.wholes import OF_BOOK, WHOLE_LINKS
from pecia.iris import CONCEPTS
from pecia.model import Entity, EntityKind, values_of
from pecia.model.edits import Edit, EntityChange
from pecia.store import Snapshot
from pecia.store.user_triples import stored_like, user_triple

_NAMED_KINDS = (EntityKind.PERSON, EntityKind.ORGANIZATION, EntityKind.PLACE, EntityKind.WORK)
_KINDS_BY_RANGE = {"Place": EntityKind.PLACE, "Work": EntityKind.WORK, "Organization": EntityKind.ORGANIZATION}
_NUMBERS: dict[str, Callable[[str], object]] = {"integer": int, "decimal": float}


@dataclass(slots=True)
class Plan:
    edits: defaultdict[str, list[Edit]] = field(default_factory=lambda: defaultdict(list))  # by the path of a record
    entities: dict[str, Entity] = field(default_factory=dict)  # the values of edits; new ones have no key
    entity_changes: list[EntityChange] = field(default_factory=list)
    user_deleted: list[Triple] = field(default_factory=list)
    user_inserted: dict[Triple, NamedNode | None] = field(default_factory=dict)


def plan(delta: Delta, snapshot: Snapshot, keys_of: Callable[[str, EntityKind], list[str]]) -> Plan:
    """`keys_of` gives the keys that an IRI in an authority file stands for."""
    return _Planner(delta, snapshot, keys_of).plan()


class _Planner:
    def __init__(self, delta: Delta, snapshot: Snapshot, keys_of: Callable[[str, EntityKind], list[str]]) -> None:
        self._delta, self._snapshot, self._keys_of = delta, snapshot, keys_of
        self._plan = Plan()
        self._owners: dict[str, str | None] = {}
        self._about: defaultdict[str, list[Triple]] = defaultdict(list)  # the insertions, by subject
        self._of_entities: defaultdict[Entity, list[Edit]] = defaultdict(list)
        self._new_entities: set[str] = set()
        self._replaced: set[tuple[NamedNode, NamedNode]] = set()
        for triple in delta.inserted:
            self._about[triple[0].value].append(triple)

    def plan(self) -> Plan:
        self._adopt_new_subjects()
        for triple in self._delta.deleted:
            if stored_like(self._snapshot.ledger, self._as_user_triple(triple)):
                self._plan.user_deleted.append(triple)
            else:
                self._replaced.add(triple[:2])
                self._route(triple, adds=False)
        owned_first = sorted(self._delta.inserted, key=lambda triple: self._owner(triple[0].value) is None)
        for triple in owned_first:
            if triple[0].value in self._new_entities and triple[1].value in (
                TYPE,
                terms()["label"].iri,
                terms()["sameAs"].iri,
            ):
                continue
            if self._is_user_triple(triple):
                self._plan.user_inserted[triple] = self._delta.inserted[triple]
            else:
                self._route(triple, adds=True)
        self._plan.entity_changes = [_entity_change(entity, edits) for entity, edits in self._of_entities.items()]
        return self._plan

    def _as_user_triple(self, triple: Triple) -> tuple[str, str, str]:
        return user_triple(self._snapshot.ledger, self._snapshot.base, triple)[:3]

    def _owner(self, iri: str) -> str | None:
        if iri not in self._owners:
            record = self._snapshot.record_of(iri)
            self._owners[iri] = record.path if record else None
        return self._owners[iri]

    def _entity(self, iri: str) -> Entity | None:
        return self._snapshot.ledger.entity(iris.local(self._snapshot.base, iri).removeprefix(CONCEPTS))

    def _adopt_new_subjects(self) -> None:
        """A new text or note belongs to the record that it is put into, whatever IRI it has been given."""
        links = []
        for subject, predicate, value in self._delta.inserted:
            term = terms_by_iri().get(predicate.value)
            if term and isinstance(value, NamedNode) and (term.is_statement or term.name in PART_OF.values()):
                links.append((subject.value, value.value) if term.is_statement else (value.value, subject.value))
        while orphans := [(whole, part) for whole, part in links if self._owner(whole) and not self._owner(part)]:
            self._owners.update((part, self._owners[whole]) for whole, part in orphans)

    def _is_user_triple(self, triple: Triple) -> bool:
        subject, predicate, value = triple
        if predicate.value.startswith(MS) or (predicate.value == TYPE and value.value.startswith(MS)):
            return False
        term = terms_by_iri().get(predicate.value)
        is_shared = not self._owner(subject.value) and self._entity(subject.value) is not None
        if term is None or term.name != "label":
            return not (term and term.name == "sameAs" and is_shared)
        replaces = (subject, predicate) in self._replaced
        return not (replaces or (is_shared and isinstance(value, Literal) and not value.language))

    def _route(self, triple: Triple, adds: bool) -> None:
        subject, predicate, value = triple
        owner, term = self._owner(subject.value), terms_by_iri().get(predicate.value)
        if term and term.name in OF_BOOK.values():
            raise EditError(f"ms:{term.name} is derived. Edit {statement_to_edit(term.name)}.")
        if term and term.name in WHOLE_LINKS:
            if adds:
                raise EditError(f"ms:{term.name} is set by pecia. Edit ms:hasUnit, or what is said of the book.")
            return
        if predicate.value == TYPE:
            edit = Edit(adds, subject.value, "class", value.value.removeprefix(MS))
        elif term is None:
            name = predicate.value.removeprefix(MS)
            close = "".join(f" Did you mean ms:{other}?" for other in difflib.get_close_matches(name, terms(), 1))
            raise EditError(f"ms:{name} is not in the ontology.{close} For terms of your own, use another namespace.")
        else:
            edit = Edit(adds, subject.value, term.name, self._value(term, value, adds) if owner else value.value)
        if owner:
            self._plan.edits[owner].append(edit)
        elif entity := self._entity(subject.value):
            self._of_entities[entity].append(edit)
        else:
            raise EditError(
                f"{subject} is in no record, so no record could carry what is said of it. Link it to a manuscript, a "
                "unit or a text (by ms:hasText, ms:hasNote, ms:author…); a new manuscript comes in by `pecia ingest`."
            )

    def _value(self, term: Term, value: NamedNode | Literal, adds: bool) -> str:
        if term.is_statement or term.name in PART_OF.values():
            if isinstance(value, Literal):
                raise EditError(
                    f"ms:{term.name} leads to a statement, not to text. Write ms:{term.name} [ ms:wording {value} ]."
                )
            return value.value
        text = model_value(term, value, self._snapshot.base)
        if entities.is_entity_link(term.name):
            self._plan.entities[text] = self._entity(value.value) or self._new_entity(term, value)
        elif adds and term.range in _NUMBERS:
            try:
                _NUMBERS[term.range](text)
            except ValueError:
                raise EditError(f"ms:{term.name} takes a number ({term.range}), not {value}") from None
        elif adds and not text.strip():
            raise EditError(f"ms:{term.name} cannot be empty. To take a value away, delete it and insert none.")
        return text

    def _new_entity(self, term: Term, value: NamedNode | Literal) -> Entity:
        kind = _KINDS_BY_RANGE.get(term.range, EntityKind.PERSON)
        if isinstance(value, Literal):
            return Entity(kind, (), value.value)
        self._new_entities.add(value.value)
        described = [(predicate.value, other.value) for _, predicate, other in self._about[value.value]]
        kind = next((kind for kind in _NAMED_KINDS if (TYPE, MS + kind) in described), kind)
        iris = [other for predicate, other in described if predicate == terms()["sameAs"].iri]
        iris += (
            [value.value]
            if self._keys_of(value.value, kind) and not value.value.startswith(self._snapshot.base)
            else []
        )
        label = next((other for predicate, other in described if predicate == terms()["label"].iri), None)
        known = (self._snapshot.ledger.entity(key) for iri in iris for key in self._keys_of(iri, kind))
        if entity := next(filter(None, known), None):
            return entity
        if not label:
            raise EditError(f"{value} is no entity of this catalogue. To make it one, also insert its rdfs:label.")
        return Entity(kind, (), label, values_of(("sameAs", iri) for iri in iris))


def _entity_change(entity: Entity, edits: list[Edit]) -> EntityChange:
    def values(name: str, adds: bool) -> tuple[str, ...]:
        return tuple(edit.value for edit in edits if edit.name == name and edit.adds == adds)

    if entity.kind not in _NAMED_KINDS:
        raise EditError(
            f'"{entity.label}" is worked out from the wording of records, from a list or from a vocabulary. '
            "Edit the ms:wording that describes it, or the list."
        )
    if other := next((edit for edit in edits if edit.name not in ("label", "sameAs")), None):
        term = terms().get(other.name)
        raise EditError(
            f'{f"{term.prefix}:{term.name}" if term else "rdf:type"} of "{entity.label}" follows from names '
            "in records and from authority lists. Edit its rdfs:label or owl:sameAs, the ms:wording of a name, "
            "or the list. An entity goes away with the last name that refers to it."
        )
    labels = values("label", True)
    if len(labels) != len(values("label", False)) or not all(map(str.strip, labels)):
        raise EditError(f'"{entity.label}" has one rdfs:label: delete the old one and insert one new one together')
    return EntityChange(entity, labels[0] if labels else None, values("sameAs", True), values("sameAs", False))
