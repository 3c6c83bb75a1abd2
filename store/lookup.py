"""Looks up entities and books by what a user types: an IRI, a key, an outside identifier or a name."""

import difflib
import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate

from pecia import iris
from pecia.graph import entities
from pecia.model import Entity, keys
from pecia.notation.inflection import uninflected
from pecia.notation.pseudo_authors import without_pseudo_authors
from pecia.store import Snapshot
from pecia.store.claims import counted_claims
from pecia.store.former_iris import current_iri
from pecia.store.places import PlaceNames

_NAMING = frozenset({"altLabel", "prefLabel", "bearerName", "blazon"})
_OUTSIDE = frozenset({"sameAs", "exactMatch"})
_QUALIFIER = re.compile(r"[,(\[]")
_NO_PART_OF_AN_IDENTIFIER = frozenset({"http", "https", "www", "org", "id"})
# A form of a name counts as an error if it is rarer than this both for its entity and among the uses of that form.
_MISKEYED_SHARE = 0.2
_KEPT_LETTERS = 3  # by every inflected form of a word


class _Lines:
    """Many strings joined into one, for a quick substring search."""

    def __init__(self, lines: list[str]) -> None:
        self._lines, self._text = lines, "\n".join(lines)
        self._starts = list(accumulate((len(line) + 1 for line in lines), initial=0))

    def containing(self, *parts: str) -> Iterator[int]:
        """The numbers of the lines that contain all the parts."""
        longest, start = max(parts, key=len), 0
        while self._lines and (at := self._text.find(longest, start)) >= 0:
            number = bisect_right(self._starts, at) - 1
            if all(part in self._lines[number] for part in parts):
                yield number
            start = self._starts[number + 1]


class _EntityList:
    """The encoded entities of a group, with their names and identifiers for a quick first filter."""

    def __init__(self, snapshot: Snapshot, group: str) -> None:
        query = "SELECT entity FROM entities WHERE key > ?1 || '/' AND key < ?1 || '0' ORDER BY key"
        self.texts: list[str] = list(snapshot.ledger.column(query, group))
        self.labels: list[str] = []
        names, identifiers = [], []
        for entity in map(entities.decode, self.texts):
            outside = (value for name, value in entity.values if name == "notation" or name in _OUTSIDE)
            self.labels.append(entity.label)
            names.append(" ".join(map(keys.fold, _names(entity))))
            identifiers.append(" ".join([*entity.keys, *outside]).lower())
        self.names, self.identifiers = _Lines(names), _Lines(identifiers)

    def entities(self, numbers: Iterable[int]) -> Iterator[Entity]:
        return (entities.decode(self.texts[number]) for number in sorted(set(numbers)))


class Entities:
    """The entities of one group, such as all agents or all languages."""

    def __init__(self, snapshot: Snapshot, group: str) -> None:
        self._base = snapshot.base
        self._ledger = snapshot.ledger
        self._is_of_agents = group == keys.AGENT
        self._all = snapshot.cache.get(f"entities of {group}", lambda: _EntityList(snapshot, group))
        self._places = (
            snapshot.cache.get("place names", lambda: PlaceNames(self._ledger)) if group == keys.PLACE else None
        )

    def fitting(self, given: str) -> Iterator[list[str]]:
        """Lists of matching IRIs, best first: by identifier, by whole name, by its words, by any part, and by stems."""
        given = current_iri(self._ledger, self._base, given)
        marks = {keys.segment(given.removeprefix("#")).lower(), given.lower().rpartition("/")[2], *_parts(given)[-1:]}
        marked = (number for mark in marks for number in self._all.identifiers.containing(mark))
        found = list(filter(self._identified_by(given), self._all.entities(marked)))
        yield [iris.entity(self._base, entity.keys[0]) for entity in found]
        folded = keys.fold(given)
        if not folded or "://" in given:
            return
        if self._places:
            yield [iris.entity(self._base, key) for key in self._places.meant(given)]
            return
        words = set(folded.split())

        def has_parts(name: str) -> bool:
            return all(map(keys.fold(name).__contains__, words))

        likely = self._all.entities(self._all.names.containing(*words))
        near = {entity: names for entity in likely if (names := list(filter(has_parts, _names(entity))))}
        if self._is_of_agents:
            near = {each: near[each] for each in without_pseudo_authors({each: each.label for each in near}, given)}
        tests: list[Callable[[str], bool]] = [
            lambda name: any(words == set(keys.fold(head).split()) for head in _short_forms(name)),
            lambda name: words <= set(keys.fold(name).split()),
            has_parts,
        ]
        for test in tests:
            found = [entity for entity, names in near.items() if any(map(test, names))]
            yield [iris.entity(self._base, entity.keys[0]) for entity in self._without_miskeyed(found, test)]
        if not given.isascii() and (stems := _stems(given)):
            likely = self._all.entities(self._all.names.containing(*(stem[:_KEPT_LETTERS] for stem in stems)))
            found = [entity for entity in likely if any(stems <= _stems(name) for name in _names(entity))]
            yield [iris.entity(self._base, entity.keys[0]) for entity in found]

    def closest(self, given: str) -> str | None:
        labels = {keys.fold(next(_short_forms(label))): label for label in self._all.labels}
        return next((labels[name] for name in difflib.get_close_matches(keys.fold(given), labels, 1, 0.75)), None)

    def _without_miskeyed(self, found: list[Entity], test: Callable[[str], bool]) -> list[Entity]:
        """One record that keys "Italy" as England gives England that name too, which must not make it Italy."""
        if len(found) < 2 or all(test(entity.label) for entity in found):
            return found
        claims = {entity: counted_claims(self._ledger, entity) for entity in found}
        fitting = {entity: [each for each in claims[entity] if any(map(test, _names(each[0])))] for entity in found}
        uses = {entity: sum(count for _, count in fitting[entity]) for entity in found}
        most = max(uses.values())

        def is_miskeyed(entity: Entity) -> bool:
            if test(entity.label) or any(claim.authority for claim, _ in fitting[entity]):
                return False
            total = sum(count for _, count in claims[entity])
            return uses[entity] < _MISKEYED_SHARE * most and uses[entity] < _MISKEYED_SHARE * total

        return [entity for entity in found if not is_miskeyed(entity)]

    def _identified_by(self, given: str) -> Callable[[Entity], bool]:
        number = keys.segment(given.removeprefix("#"))
        parts = _parts(given)

        def is_key(key: str) -> bool:
            if given in (key, iris.entity(self._base, key)):
                return True
            # A key that was made from a name is no identifier: other catalogues have that name too.
            is_numbered = key.startswith(f"{keys.CONCEPT}/") or ("/name/" not in key and not given.isalpha())
            return is_numbered and key.rpartition("/")[2] == number

        def is_value(name: str, value: str) -> bool:
            if name in _OUTSIDE and parts and not parts[-1].isalpha():
                # "viaf:100218964" and "https://viaf.org/viaf/100218964/" are one; "gnd:100218964" is another.
                own = _parts(value)
                return own[-1:] == parts[-1:] and (len(parts) == 1 or not set(own[:-1]).isdisjoint(parts[:-1]))
            return value == given and (name == "notation" or name in _OUTSIDE)

        return lambda entity: any(map(is_key, entity.keys)) or any(is_value(*pair) for pair in entity.values)


def _stems(name: str) -> set[str]:
    return set(keys.fold(uninflected(name, is_polish=True)).split())


def _parts(identifier: str) -> list[str]:
    parts = re.split(r"[/:#.()\s_]+", identifier.lower().replace("(de-588)", "gnd:"))
    return [part for part in parts if part and part not in _NO_PART_OF_AN_IDENTIFIER]


def _names(entity: Entity) -> Iterator[str]:
    yield entity.label
    for name, value in entity.values:
        if name in _NAMING:
            yield value.rpartition("@")[0] if name == "prefLabel" else value


def _short_forms(name: str) -> Iterator[str]:
    """The name "Thrale, Edmund, 1748-1812" is also found as "Thrale" and as "Thrale, Edmund"."""
    yield from (name[: found.start()] for found in _QUALIFIER.finditer(name, 1))
    yield name


def books(snapshot: Snapshot, given: str) -> list[str]:
    """The IRIs of the books with this IRI or identifier, or with this shelfmark, however it is typed."""
    from pecia.store.search.shelfmarks import Shelfmarks  # few commands need the search package

    if record := snapshot.record_of(given):
        return [iris.book(snapshot.base, record.path)]
    rows = snapshot.cache.get("books", lambda: [(row[0], *row[2:4]) for row in snapshot.ledger.record_summaries()])
    paths = [row[0] for row in rows if given in row]
    paths = paths or snapshot.cache.get("shelfmarks", lambda: Shelfmarks(snapshot.ledger)).matching(given)
    return [iris.book(snapshot.base, path) for path in paths]
