"""The entities and books that a user means by an IRI, a key, an outside identifier or a name."""

import difflib
import re
from collections.abc import Callable, Iterable, Iterator

from pecia.graph import entities
from pecia.graph.store import Snapshot
from pecia.graph.turtle import entity_iri
from pecia.model import Entity, keys

_NAMING = frozenset({"altLabel", "prefLabel", "bearerName", "blazon"})
_OUTSIDE = frozenset({"sameAs", "exactMatch"})
_QUALIFIER = re.compile(r"[,(\[]")
_NO_PART_OF_AN_IDENTIFIER = frozenset({"http", "https", "www", "org", "id"})


class Entities:
    """Those whose keys begin alike, such as all agents or all languages."""

    def __init__(self, snapshot: Snapshot, groups: Iterable[str]) -> None:
        self._base = snapshot.base
        query = "SELECT entity FROM entities WHERE key > ?1 || '/' AND key < ?1 || '0' ORDER BY key"
        self._all = [entities.decode(text) for group in groups for text in snapshot.ledger.column(query, group)]

    def fitting(self, given: str) -> Iterator[list[str]]:
        """The IRIs of those that fit: first by identifier, then by whole name, by its words, and by any part of it."""
        yield self._those(self._identified_by(given))
        folded = keys.fold(given)
        if not folded or "://" in given:
            return
        words = set(folded.split())
        near = {
            entity: found
            for entity in self._all
            if (found := [name for name in _names(entity) if all(map(keys.fold(name).__contains__, words))])
        }
        tests: list[Callable[[str], bool]] = [
            lambda name: any(words == set(keys.fold(head).split()) for head in _heads(name)),
            lambda name: words <= set(keys.fold(name).split()),
            lambda name: True,
        ]
        for test in tests:
            yield [entity_iri(self._base, entity.keys[0]) for entity, names in near.items() if any(map(test, names))]

    def closest(self, given: str) -> str | None:
        labels = {keys.fold(next(_heads(entity.label))): entity.label for entity in self._all}
        return next((labels[name] for name in difflib.get_close_matches(keys.fold(given), labels, 1, 0.75)), None)

    def _those(self, fits: Callable[[Entity], bool]) -> list[str]:
        return [entity_iri(self._base, entity.keys[0]) for entity in self._all if fits(entity)]

    def _identified_by(self, given: str) -> Callable[[Entity], bool]:
        number = keys.segment(given.removeprefix("#"))
        parts = _parts(given)

        def is_key(key: str) -> bool:
            if given in (key, entity_iri(self._base, key)):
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


def _parts(identifier: str) -> list[str]:
    parts = re.split(r"[/:#.()\s_]+", identifier.lower().replace("(de-588)", "gnd:"))
    return [part for part in parts if part and part not in _NO_PART_OF_AN_IDENTIFIER]


def _names(entity: Entity) -> Iterator[str]:
    yield entity.label
    for name, value in entity.values:
        if name in _NAMING:
            yield value.rpartition("@")[0] if name == "prefLabel" else value


def _heads(name: str) -> Iterator[str]:
    """ "Thrale, Edmund, 1748-1812" is also called "Thrale" and "Thrale, Edmund"."""
    yield from (name[: found.start()] for found in _QUALIFIER.finditer(name, 1))
    yield name


def books(snapshot: Snapshot, given: str) -> list[str]:
    """The IRIs of the books with this IRI, identifier or shelfmark, or else with a shelfmark that ends so."""
    if record := snapshot.record_of(given):
        return [f"{snapshot.base}item/{record.path}"]
    rows = snapshot.ledger.execute("SELECT path, identifier, shelfmark FROM records ORDER BY path").fetchall()
    folded = keys.fold(given)
    paths = [path for path, *names in rows if given in (path, *names)]
    if folded and not paths:
        shelfmarks = {path: keys.fold(shelfmark) for path, _, shelfmark in rows}
        paths = [path for path, shelfmark in shelfmarks.items() if shelfmark == folded]
        paths = paths or [path for path, shelfmark in shelfmarks.items() if shelfmark.endswith(f" {folded}")]
    return [f"{snapshot.base}item/{path}" for path in paths]
