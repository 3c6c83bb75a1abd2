"""An index in memory of which books are related to which entities, from which facets are counted quickly."""

import json
import re
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from copy import copy
from functools import cached_property
from itertools import chain
from typing import NamedTuple, TypeVar

from pecia import iris
from pecia.model import keys
from pecia.store.ledger import Ledger
from pecia.store.places import PlaceNames
from pecia.store.search.folding import words
from pecia.store.search.history import Histories, unpacked
from pecia.store.search.namesakes import Namesakes, qualifiers
from pecia.store.search.relations import FACETS, RELATIONS, Relation

Span = tuple[int, int]
_Value = TypeVar("_Value")
EITHER = "|"  # between the keys of a filter, of which a book must have one
_ADDRESS = re.compile(r"(?:https?:/|[a-z]+)/\S+")


class EntitySummary(NamedTuple):
    """An entity or a concept, as far as lists and maps need it."""

    key: str
    kind: str
    label: str
    facts: tuple[tuple[str, str], ...] = ()

    def all(self, name: str) -> list[str]:
        return [value for term, value in self.facts if term == name]


class FacetEntry(NamedTuple):
    value: str  # for a filter
    label: str
    books: list[int]


def _without(
    values: dict[int, tuple[_Value, ...]], unwanted: Mapping[int, set[_Value]]
) -> dict[int, tuple[_Value, ...]]:
    return values | {book: tuple(each for each in values[book] if each not in some) for book, some in unwanted.items()}


class FacetIndex:
    """Books are identified by their numbers in the text index, and entities by their canonical keys."""

    def __init__(self, connection: sqlite3.Connection, ledger: Ledger) -> None:
        self.aliases = ledger.aliases()
        self._successors = ledger.entity_redirects()
        self.places = PlaceNames(ledger)
        self.entities: dict[str, EntitySummary] = {}
        self.key_of_number: dict[int, str] = {}
        for number, key, kind, label, facts in connection.execute("SELECT id, key, kind, label, facts FROM entities"):
            self.entities[key] = EntitySummary(key, kind, label, tuple(map(tuple, json.loads(facts))) if facts else ())
            self.key_of_number[number] = key
        self.paths: dict[int, str] = {}  # in the order of their shelfmarks
        self.spans: dict[int, tuple[Span, ...]] = {}
        self.stated: dict[str, dict[int, tuple[str, ...]]] = {name: {} for name in RELATIONS}
        self.doubted: defaultdict[str, dict[int, set[str]]] = defaultdict(dict)  # of those, the ones only in doubt
        self.doubted_spans: dict[int, set[Span]] = {}
        self._held_apart = ledger.held_apart()
        for number, path, facts in connection.execute('SELECT id, path, facts FROM records ORDER BY "order", path'):
            spans, links, doubted_spans, doubted = json.loads(facts)
            own = self._aliases_in(path).get
            self.paths[number], self.spans[number] = path, tuple(map(tuple, spans))
            for name, linked in links.items():
                self.stated[name][number] = tuple(dict.fromkeys(map(own, linked, linked)))
            for name, linked in doubted.items():
                sure = [key for key in links[name] if key not in linked]
                self.doubted[name][number] = {own(key, key) for key in linked} - {own(key, key) for key in sure}
            if doubted_spans:
                self.doubted_spans[number] = set(map(tuple, doubted_spans))
        self._implied: dict[str, dict[int, tuple[str, ...]]] = {}
        self._books: dict[str, dict[str, list[int]]] = {}
        self._values: dict[str, list[FacetEntry]] = {}
        self._histories: Histories | None = None

    def _aliases_in(self, path: str) -> Mapping[str, str]:
        return {**self.aliases, **self._held_apart[path]} if path in self._held_apart else self.aliases

    def histories(self, connection: sqlite3.Connection) -> Histories:
        """Read on first use, since a search needs none of them."""
        if self._histories is None:
            rows = connection.execute("SELECT id, stages FROM histories")
            self._histories = Histories({n: unpacked(text, self._aliases_in(self.paths[n])) for n, text in rows})
        return self._histories

    @cached_property
    def certain(self) -> "FacetIndex":
        """The same without what cataloguers doubt."""
        sure = copy(self)
        sure.stated = {name: _without(linked, self.doubted.get(name, {})) for name, linked in self.stated.items()}
        sure.spans = _without(self.spans, self.doubted_spans)
        sure.doubted, sure.doubted_spans = defaultdict(dict), {}
        sure._implied, sure._books, sure._values = {}, {}, {}
        return sure

    def precompute(self) -> None:
        """Compute now what is otherwise computed on first use, so that no later request to a server waits for it."""
        for name in FACETS:
            self.values(name)
        _ = self.related, self.ranks

    def entity(self, key: str) -> EntitySummary:
        return self.entities.get(key) or EntitySummary(key, "", key.rpartition("/")[2])

    def label(self, name: str, key: str) -> str:
        """A holder's label gets its town, unless the name already has it."""
        label = self.entity(key).label
        books = self.books(name).get(key, ()) if name == "holder" else ()
        town = next((self.entity(town).label for book in books[:1] for town in self.stated["kept"].get(book, ())), "")
        return label if not town or set(words(town)) & set(words(label)) else f"{label}, {town}"

    def implied(self, name: str) -> Mapping[int, tuple[str, ...]]:
        """By book: the stated values and all broader ones. A book from Florence is from Italy."""
        if name not in self._implied:
            relation = RELATIONS[name]
            stated = self._with_indirect_values(relation) if relation.through else self.stated[name]
            if relation.upward:
                wider = {own: self.with_wider(own, relation.upward) for own in set(stated.values())}
                stated = {book: wider[own] for book, own in stated.items()}
            self._implied[name] = stated
        return self._implied[name]

    def _with_indirect_values(self, relation: Relation) -> dict[int, tuple[str, ...]]:
        found = dict(self.stated[relation.name])
        for book, linked in chain.from_iterable(self.implied(other).items() for other in relation.through):
            values = [value for key in linked for term in relation.terms for value in self.entity(key).all(term)]
            concepts = [keys.concept_key(relation.scheme, value) for value in values]
            found[book] = tuple(dict.fromkeys([*found.get(book, ()), *concepts]))
        return found

    def with_wider(self, own: Collection[str], upward: str) -> tuple[str, ...]:
        found, waiting = dict.fromkeys(own), list(own)
        for key in waiting:
            for wider in self.entity(key).all(upward):
                if (wider := self.aliases.get(wider, wider)) not in found:
                    found[wider] = None
                    waiting.append(wider)
        return tuple(found)

    def books(self, name: str) -> Mapping[str, list[int]]:
        """By entity: the books that have this relation to it."""
        if name not in self._books:
            found: defaultdict[str, list[int]] = defaultdict(list)
            for book, linked in self.implied(name).items():
                for key in linked:
                    found[key].append(book)
            self._books[name] = dict(found)
        return self._books[name]

    @cached_property
    def related(self) -> Mapping[str, list[int]]:
        """By entity: the books that are related to it in any way."""
        found: defaultdict[str, list[int]] = defaultdict(list)
        for name in RELATIONS:
            for key, books in self.books(name).items():
                found[key] += books
        return {key: list(set(books)) for key, books in found.items()}

    def keyed(self, name: str, given: str, base: str) -> list[str] | None:
        """The keys for a filter's value that is keys, IRIs or a concept's code. None if the value is a name."""
        found = []
        for part in given.split(EITHER):
            key = iris.entity_key(base, part)
            key = key if key in self.entities or key in self.aliases else self._successors.get(key, key)
            candidates = (self.aliases.get(key, key), keys.concept_key(RELATIONS[name].scheme, key))
            found += [each for each in candidates if each in self.entities or each in self.books(name)]
        # A bookmarked search may name an entity that is gone.
        return found if found or _ADDRESS.fullmatch(given) else None

    def _by_label(self, name: str) -> dict[tuple[str, ...], list[str]]:
        found: dict[tuple[str, ...], list[str]] = {}
        for key in sorted(self.books(name)):
            found.setdefault(words(self.label(name, key)), []).append(key)
        return found

    def values(self, name: str) -> list[FacetEntry]:
        """The values of a facet, the commonest first. Places of one name in different catalogues count as one."""
        if name not in self._values:
            books, found = self.books(name), []
            for label, group in self._by_label(name).items():
                if label and name == "origin" and self.places.are_alike(group):
                    shared = self.entity(group[0]).label
                    found.append(
                        FacetEntry(EITHER.join(group), shared, list({book for key in group for book in books[key]}))
                    )
                else:
                    labels = self.told_apart(group, name) if group[1:] else {group[0]: self.label(name, group[0])}
                    found += (FacetEntry(key, labels[key], books[key]) for key in group)
            self._values[name] = sorted(found, key=lambda value: (-len(value.books), value.label))
        return self._values[name]

    @cached_property
    def chief_origins(self) -> frozenset[str]:
        """For a short list: what records give, and countries. The regions and zones around them would fill it."""
        return self.places.countries.union(*self.stated["origin"].values())

    def told_apart(self, group: Collection[str], name: str = "") -> dict[str, str]:
        """By key, labels that differ even where the names do not."""
        said = qualifiers(list(map(self.entity, group)), lambda key: self.entity(self.aliases.get(key, key)).label)
        return {key: self.label(name, key) + (f" ({said[key]})" if said[key] else "") for key in group}

    @cached_property
    def namesakes(self) -> Namesakes:
        return Namesakes(self.entities.values())

    def pointing_to(self, name: str, key: str) -> Iterator[EntitySummary]:
        """The entities that have this one as a value."""
        return (t for t in self.entities.values() if t.facts and key in (self.aliases.get(v, v) for v in t.all(name)))

    def located(self, key: str) -> EntitySummary | None:
        """The entity itself if it has coordinates, or else the nearest place around it that has."""
        entities = map(self.entity, self.with_wider([key], "within"))
        return next((entity for entity in entities if entity.all("latitude") and entity.all("longitude")), None)

    @cached_property
    def ranks(self) -> dict[int, int]:
        return {book: rank for rank, book in enumerate(self.paths)}
