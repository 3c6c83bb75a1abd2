"""An index of the people, bodies, places, works and books to reconcile against. An id is an IRI less the base."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pecia import iris
from pecia.link.matching import Candidate, EntityType, Index, Name, Verdict
from pecia.model import Entity, keys
from pecia.store.ledger import Ledger

NAMED: dict[str, EntityType] = {"Person": "person", "Organization": "organization", "Place": "place", "Work": "work"}
BOOKS = {"Manuscript": "Manuscript", "PrintedBook": "Printed book", "Collection": "Collection", "ComponentPart": "Part"}
TYPES = {**{name: name for name in NAMED}, **BOOKS}
LIFE = ("birthYear", "deathYear")
_END_OF_A_SHELFMARK, _SAME_TITLE, _SOME_WORDS = 0.8, 0.6, 0.3


@dataclass(frozen=True, slots=True)
class Target:
    id: str
    kind: str
    name: str
    description: str
    words: str  # of all its names, folded, each after a space


class Hit(NamedTuple):
    entry: Target
    score: float
    is_sure: bool = False


def shelfmark_key(text: str) -> str:
    """The same however a shelfmark is spaced, but "1. 23" is not "12. 3"."""
    words = keys.fold(text).split()
    return "".join(
        f".{word}" if word[0].isdigit() and before[-1:].isdigit() else word
        for before, word in zip(["", *words], words, strict=False)
    )


class TargetIndex:
    def __init__(self, ledger: Ledger) -> None:
        self.entries: dict[str, Target] = {}
        self.by_outside_iri: dict[str, Target] = {}
        self._books: defaultdict[str, dict[Target, float]] = defaultdict(dict)
        shared = {entity.keys[0]: entity for entity in ledger.entities() if entity.kind.value in NAMED}
        by_any_key = {key: entity for entity in shared.values() for key in entity.keys}
        self._candidates = [self._add_entity(entity, by_any_key) for entity in shared.values()]
        self._index: Index | None = None
        for row in ledger.record_summaries():
            self._add_book(*row)

    def _add_entity(self, entity: Entity, others: Mapping[str, Entity]) -> Candidate:
        variants = tuple(entity.get_all("altLabel"))
        birth, death = (next(map(int, filter(_is_year, entity.get_all(n))), None) for n in LIFE)
        larger = ", ".join(others[key].label for key in entity.get_all("within") if key in others)
        life = f"{birth or ''}–{death or ''}" if birth or death else ""
        words = "".join(f" {keys.fold(name)}" for name in (entity.label, *variants))
        entry = self.entries[entity.keys[0]] = Target(
            entity.keys[0], entity.kind.value, entity.label, life or larger, words
        )
        self.by_outside_iri |= dict.fromkeys(map(plain_iri, entity.get_all("sameAs")), entry)
        return Candidate(entry.id, entity.label, variants, NAMED[entry.kind], birth, death, larger or None)

    def _add_book(self, path: str, kind: str, identifier: str, shelfmark: str, title: str) -> None:
        words = f" {keys.fold(shelfmark)} {keys.fold(title)}"
        name = shelfmark or title or identifier or path
        entry = Target(iris.book("", path), kind, name, title if shelfmark else "", words)
        self.entries[entry.id] = entry
        parts = keys.fold(shelfmark).split()
        forms = [(" ".join(parts[start:]), _END_OF_A_SHELFMARK) for start in range(1, len(parts) - 1)]
        for form, score in [(title, _SAME_TITLE), *forms, (identifier, _END_OF_A_SHELFMARK), (shelfmark, 1.0)]:
            if key := shelfmark_key(form):
                self._books[key][entry] = score

    def matching(
        self,
        text: str,
        kinds: Collection[str],
        limit: int,
        variants: Sequence[str],
        within: str,
        life: Sequence[int | None],
    ) -> list[Hit]:
        """The best first. A book is sure only by its whole shelfmark; the rest is for the matcher to judge."""
        type = NAMED.get(next(iter(kinds))) if len(kinds) == 1 else None
        name = Name(text, tuple(variants), type, (), within or None, *life)
        books = self._books.get(shelfmark_key(name.text), {})
        hits = [Hit(entry, score, score == 1) for entry, score in books.items() if entry.kind in kinds]
        if not NAMED.keys().isdisjoint(kinds):
            self._index = self._index or Index(self._candidates)
            matches = self._index.match(name, limit=limit + 20)
            found = (Hit(self.entries[m.candidate.id], m.score, m.verdict == Verdict.ACCEPT) for m in matches)
            hits += (hit for hit in found if hit.entry.kind in kinds)
        hits = hits or [
            Hit(entry, _SOME_WORDS) for entry in self.beginning(name.text, whole=True) if entry.kind in kinds
        ]
        return sorted(hits, key=lambda hit: (-hit.score, not hit.is_sure))

    def beginning(self, text: str, whole: bool = False) -> Iterator[Target]:
        """The entries that have a word that begins with each word of `text`; the shortest names first."""
        wanted = [f" {word} " if whole else f" {word}" for word in keys.fold(text).split()]
        first = max(wanted, key=len, default="\0").rstrip()
        found = (e for e in self.entries.values() if first in e.words and all(w in f"{e.words} " for w in wanted))
        return iter(sorted(found, key=lambda e: (not e.words.startswith(wanted[0].rstrip()), len(e.name), e.id)))


def _is_year(text: str) -> bool:
    return text.removeprefix("-").isdecimal() and len(text) < 6


def plain_iri(iri: str) -> str:
    return iri.strip().partition("://")[2].removeprefix("www.").rstrip("/") or iri
