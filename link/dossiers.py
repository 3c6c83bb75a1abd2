"""Gathers a dossier for each person, body, place and work: all that the catalogue says that helps to identify it."""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from pyoxigraph import NamedNode

from pecia import iris
from pecia.graph.terms import MS
from pecia.link.matching import Candidate, EntityType, Name, Occurrence
from pecia.link.words import title_key
from pecia.mappings.wordings import is_generic_title
from pecia.model import Entity, EntityKind, Kind
from pecia.store import Snapshot
from pecia.store.claims import cited_claims
from pecia.store.decisions import OWNER

TYPES: dict[EntityKind, EntityType] = {
    EntityKind.PERSON: "person",
    EntityKind.ORGANIZATION: "organization",
    EntityKind.PLACE: "place",
    EntityKind.WORK: "work",
}
_ROLES = {"author": "aut", "translator": "trl", "scribe": "scr", "artist": "ill", "owner": "fmo", "donor": "dnr"}
# A form that fewer of an entity's records give may be an error, or only "the author" or a forename.
_USUAL_SHARE = 0.25
_MOST_OCCURRENCES = 20


@dataclass(slots=True, eq=False)
class Dossier:
    entity: Entity
    variants: tuple[str, ...] = ()
    records: set[str] = field(default_factory=set)  # the paths of those that name it
    sources: set[str] = field(default_factory=set)  # catalogues and lists
    listed_in: str = ""  # the authority file that describes it
    entries: tuple[Entity, ...] = ()  # of a file or service that is not in the store: its own, and larger places
    occurrences: set[Occurrence] = field(default_factory=set)
    manuscript_roles: set[str] = field(default_factory=set)
    larger: list[str] = field(default_factory=list)  # the names of the places around it, nearest first
    authors: set[str] = field(default_factory=set)  # of a work: keys
    incipits: set[str] = field(default_factory=set)  # of a work's copies
    titles: set[str] = field(default_factory=set)  # of an author's works, as `title_key` gives them; none is generic

    @property
    def key(self) -> str:
        return self.entity.keys[0]

    @property
    def uses(self) -> int:
        return len(self.records)

    @property
    def label(self) -> str:
        return self.entity.label

    @property
    def type(self) -> EntityType:
        return TYPES[self.entity.kind]

    def values(self, name: str) -> list[str]:
        return self.entity.get_all(name)

    def year(self, name: str) -> int | None:
        return next((int(year) for year in self.values(name) if year.lstrip("-").isdecimal()), None)

    def name(self) -> Name:
        occurrences = sorted(self.occurrences, key=lambda o: (o.latest is None, o.latest or 0, str(o)))
        return Name(
            self.label,
            self.variants,
            self.type,
            tuple(occurrences[:_MOST_OCCURRENCES]),
            ", ".join(self.larger) or None,
            self.year("birthYear"),
            self.year("deathYear"),
        )

    def candidate(self) -> Candidate:
        return Candidate(
            self.key,
            self.label,
            self.variants,
            self.type,
            self.year("birthYear"),
            self.year("deathYear"),
            ", ".join(self.larger) or None,
            tuple(self.values("sameAs")),
        )


def listed_dossiers(described: Iterable[Entity], source: str) -> Iterator[Dossier]:
    """The dossiers of an authority file that is not in the store."""
    known = {key: entity for entity in described for key in entity.keys}
    for key, entity in known.items():
        if key == entity.keys[0] and entity.kind in TYPES and entity.authority:
            around = _larger_places(entity, known)
            variants = tuple(entity.get_all("altLabel"))
            dossier = Dossier(entity, variants, sources={source}, listed_in=source, entries=(entity, *around))
            dossier.larger = [place.label for place in around]
            yield dossier


def _larger_places(entity: Entity, known: Mapping[str, Entity]) -> list[Entity]:
    found = [entity]
    for place in found:
        found += (known[key] for key in place.get_all("within") if key in known and known[key] not in found)
    return found[1:]


class DossierReader:
    """Reads the dossiers of a store. `dossiers` has each under every one of its keys."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot, self._base = snapshot, snapshot.base
        self.all = [Dossier(entity) for entity in snapshot.ledger.entities() if entity.kind in TYPES]
        self.dossiers = {key: dossier for dossier in self.all for key in dossier.entity.keys}
        self.years = self._years()
        self._read_claims()
        self._read_roles()
        self._read_works()
        self._read_places()

    def triples_with(self, name: str) -> Iterator[tuple[str, str, str]]:
        """Each triple with a property: the path of its record, its subject and its value, without the base."""
        for quad in self._snapshot.index.quads_for_pattern(None, NamedNode(MS + name), None, None):
            graph, subject, value = (
                getattr(term, "value", "") for term in (quad.graph_name, quad.subject, quad.object)
            )
            if (found := iris.in_record(self._base, graph)) and found.is_record and not found.part:
                yield sys.intern(found.path), subject, iris.local(self._base, value)

    def _by_subject(self, name: str) -> dict[str, list[Dossier]]:
        found = defaultdict(list)
        for _, subject, key in self.triples_with(name):
            if key in self.dossiers:
                found[subject].append(self.dossiers[key])
        return found

    def _years(self) -> dict[str, tuple[int | None, int | None]]:
        """Of each record: the first and the last year in which any of its book may have been made."""
        bounds: list[dict[str, int]] = [{}, {}]
        for found, name, choose in zip(bounds, ("earliestYear", "latestYear"), (min, max), strict=True):
            for path, _, year in self.triples_with(name):
                if year.lstrip("-").isdecimal():
                    found[path] = choose(found.get(path, int(year)), int(year))
        return {path: (bounds[0].get(path), bounds[1].get(path)) for path in {*bounds[0], *bounds[1]}}

    def _read_claims(self) -> None:
        votes: defaultdict[Dossier, Counter[str]] = defaultdict(Counter)
        listed: defaultdict[Dossier, set[str]] = defaultdict(set)
        for claim, key, owners in cited_claims(self._snapshot.ledger):
            if (dossier := self.dossiers.get(key)) is None:
                continue
            forms = {claim.label, *claim.get_all("altLabel")}
            records = [owner for owner in owners if not owner.startswith("list:")]
            dossier.records.update(records)
            dossier.sources.update(sys.intern(path.partition("/")[0]) for path in records)
            votes[dossier].update(dict.fromkeys(forms, len(records)))
            if claim.authority:
                listed[dossier] |= forms
                lists = [owner for owner in owners if owner.startswith("list:") and owner != OWNER]
                dossier.sources.update(lists)
                dossier.listed_in = min(filter(None, (dossier.listed_in, *lists)), default="")
        for dossier in self.all:
            usual = {form for form, count in votes[dossier].items() if count and count >= _USUAL_SHARE * dossier.uses}
            dossier.variants = tuple(sorted((usual | listed[dossier]) - {"", dossier.label}))

    def _read_roles(self) -> None:
        kinds = {path: kind for path, kind, *_ in self._snapshot.ledger.record_summaries()}
        starts, ends = (
            {event: int(year) for _, event, year in self.triples_with(name) if year.lstrip("-").isdecimal()}
            for name in ("startYear", "endYear")
        )
        for name, role in _ROLES.items():
            # A book repeats the owners of its events, without their years.
            held: defaultdict[tuple[str, Dossier], set[tuple[int | None, int | None]]] = defaultdict(set)
            for path, subject, key in self.triples_with(name):
                if dossier := self.dossiers.get(key):
                    held[path, dossier].add((starts.get(subject), ends.get(subject)))
            for (path, dossier), periods in held.items():
                for period in periods - {(None, None)} or periods:
                    dossier.occurrences.add(Occurrence(*self.years.get(path, (None, None)), role, *period))
                if kinds.get(path) == Kind.MANUSCRIPT:
                    dossier.manuscript_roles.add(role)

    def _read_works(self) -> None:
        authors = self._by_subject("author")
        incipits = defaultdict(list)
        for _, text, incipit in self.triples_with("incipit"):
            incipits[text].append(incipit)
        for text, works in self._by_subject("work").items():
            for work in works:
                work.incipits.update(incipits.get(text, ()))
                for author in authors.get(text, ()):
                    work.authors.add(author.key)
                    if not is_generic_title(work.label, True):
                        author.titles.add(title_key(work.label))

    def _read_places(self) -> None:
        known = {key: dossier.entity for key, dossier in self.dossiers.items()}
        for dossier in self.all:
            dossier.larger = [place.label for place in _larger_places(dossier.entity, known)]
        towns = self._by_subject("heldIn")
        for book, holders in self._by_subject("heldBy").items():
            for holder in holders:
                holder.larger = sorted({*holder.larger, *(town.label for town in towns.get(book, ()))})
