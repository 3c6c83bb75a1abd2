"""Matches places against the table of countries, regions and towns in `mappings/places.toml`."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from pecia.graph import entities
from pecia.link.dossiers import Dossier
from pecia.link.proposals import Proposals
from pecia.link.words import words
from pecia.mappings.names import authorities
from pecia.mappings.tables import load_table
from pecia.model import Entity, EntityKind, keys, values_of
from pecia.store.decisions import Decision, Relation, State

METHOD = "table of places"
_SCOPE = "places"
_PARTS = re.compile(r"[,;:()\[\]]|--")


@dataclass(frozen=True, slots=True)
class _KnownPlace:
    entity: Entity
    larger: "_KnownPlace | None"
    is_town: bool = False

    def chain(self) -> Iterator["_KnownPlace"]:
        yield self
        yield from self.larger.chain() if self.larger else ()

    def entries(self) -> tuple[Entity, ...]:
        return tuple(row.entity for row in self.chain())


@cache
def _known_places() -> dict[str, _KnownPlace]:
    """By each name, folded."""
    table, rows = load_table("places.toml"), dict[str, _KnownPlace]()

    def add(names: Sequence[str], larger: _KnownPlace | None, item: str = "", is_town: bool = False) -> None:
        known = authorities().known(f"wikidata:{item}")
        key = keys.outside_key(keys.PLACE, known.segment) if known else keys.name_key(keys.PLACE, _SCOPE, names[0])
        pairs = (("altLabel", name) for name in names[1:])
        values = values_of(pairs, sameAs=known and known.iri, within=larger and larger.entity.keys[0])
        row = _KnownPlace(Entity(EntityKind.PLACE, (key,), names[0], values), larger, is_town)
        rows.update(dict.fromkeys(map(keys.fold, names), row))

    for name, (item, *others) in table["countries"].items():
        add([name, *others], None, item)
    for section in ("regions", "towns"):
        for larger, places in table[section].items():
            for names in places:
                add(names, rows[keys.fold(larger)] if larger else None, is_town=section == "towns")
    return rows


def _is_vague(name: str) -> bool:
    """Whether a name is of several places, of one in doubt, or only of a point of the compass."""
    said = set(keys.fold(name).split())
    return "?" in name or bool(said & words("places", "doubts")) or said <= words("places", "parts")


def _look_up(name: str) -> tuple[_KnownPlace, bool] | None:
    """The smallest place of the table that a name gives, and whether it is that place or only lies in it."""
    if whole := _known_places().get(keys.fold(name)):
        return whole, True
    if _is_vague(name.replace("?", "")) or words("places", "states") & set(keys.fold(name).split()):
        return None
    known: list[tuple[_KnownPlace, bool]] = []
    is_more = False  # than the table knows
    for part in filter(keys.fold, _PARTS.split(name)):
        proper = "" if part.islower() else keys.fold(part)  # "Euboea, island" is not in Ísland
        row = _known_places().get(proper)
        wider = _known_places().get(" ".join(word for word in proper.split() if word not in words("places", "parts")))
        if "?" in part and not known:
            return None
        if (found := row or wider) and "?" not in part:
            known.append((found, row is not None))
        else:
            is_more = True
    # "Paris, Texas" is not in Paris.
    known = [(row, is_whole) for row, is_whole in known if not row.is_town or (is_whole and not is_more)]
    smallest = max(known, key=lambda pair: (len(pair[0].entries()), not pair[1]), default=None)
    if smallest is None or any(row not in smallest[0].chain() for row, _ in known):
        return None
    return smallest[0], smallest[1] and not is_more


def link_places(proposals: Proposals, places: Sequence[Dossier], dossiers: Mapping[str, Dossier]) -> set[Dossier]:
    """Gives the places that are in the table, or that are only a part of one that is."""
    in_gazetteer: dict[_KnownPlace, Dossier] = {}
    settled = set()
    for place in sorted(places, key=lambda place: (not place.listed_in, -place.uses, place.key)):
        read = _look_up(place.label)
        country = _country_beside(place, dossiers)
        if read is None:
            if country and not place.larger and not _is_vague(place.label):
                _put_within(proposals, place, country, "its records give this country beside it", 0.85)
            continue
        row, is_same = read
        stated = [found[0] for name in place.larger if (found := _look_up(name))] + ([country] if country else [])
        is_sure = len({_country(other) for other in (row, *stated) if other} - {None}) <= 1
        if not is_same:
            if is_sure and not place.larger:
                _put_within(proposals, place, row, "its name says so", 0.95)
            continue
        settled.add(place)
        entry = dossiers.get(row.entity.keys[0]) or Dossier(row.entity)
        entry = in_gazetteer.setdefault(row, entry)
        entry.entries = row.entries()
        reasons = ["the same name"] if is_sure else ["the same name", "but it is said to lie in another country"]
        proposals.join(place, entry, METHOD, 0.95 if is_sure else 0.7, reasons, is_sure, _country(row) is row)
        place.larger = place.larger or [entity.label for entity in row.entries()[1:] if is_sure]
    return settled


def _country(row: _KnownPlace) -> _KnownPlace | None:
    return next((larger for larger in row.chain() if larger.entity.get_all("sameAs")), None)


def _countries(place: Dossier) -> set[_KnownPlace]:
    rows = (_country(found[0]) for name in (place.label, *place.larger) if (found := _look_up(name)))
    return set(filter(None, rows))


def are_other_places(one: Dossier, other: Dossier) -> bool:
    """Whether namesakes are in different countries, or one is only a part of the other."""
    ours, theirs = _countries(one), _countries(other)
    if ours and theirs and ours.isdisjoint(theirs):
        return True
    reads = [_look_up(place.label) for place in (one, other)]
    for read, whole in (reads, reads[::-1]):
        if read and whole and whole[1] and whole[0] in list(read[0].chain())[read[1] :]:
            return True
    return False


def doubt_of_place(one: Dossier, listed: Dossier) -> str | None:
    """Why the only entry of a name may yet be another place: no list has every Sutton."""
    if _is_vague(one.label):
        return "the record is in doubt of the place"
    (head, *ours), (their_head, *theirs) = ([*filter(keys.fold, _PARTS.split(p.label))] or [""] for p in (one, listed))
    shared = same_places((*ours, *one.larger)) & same_places((*theirs, *listed.larger))
    if ours and not shared and keys.fold(head) != keys.fold(their_head):
        return "nothing confirms where the record says it lies"
    is_local = any(not (found := _look_up(part)) or _country(found[0]) is not found[0] for part in theirs)
    return "the record does not say where it lies" if is_local and not shared else None


def _country_beside(place: Dossier, dossiers: Mapping[str, Dossier]) -> _KnownPlace | None:
    """The one country that records give with a place of origin."""
    rows = {found[0] if (found := _look_up(dossiers[key].label)) and found[1] else None for key in place.countries}
    return rows.pop() if len(rows) == 1 else None


def _put_within(proposals: Proposals, place: Dossier, row: _KnownPlace, reason: str, score: float) -> None:
    larger = row.entity.keys[0]
    placed = Entity(EntityKind.PLACE, (place.key,), "", values_of(within=larger))
    entries = tuple(map(entities.encode, (*row.entries(), placed)))
    proposals.add(Decision(Relation.WITHIN, place.key, larger, State.ACCEPTED, METHOD, score, reason, entries))
    place.larger = [entity.label for entity in row.entries()]


def same_places(names: Iterable[str]) -> set[str]:
    """The names of places, folded, and in English where the table has them: "Wien" is "vienna"."""
    return {keys.fold(found[0].entity.label if (found := _look_up(name)) and found[1] else name) for name in names}


def is_town(name: str) -> bool:
    row = _known_places().get(keys.fold(name))
    return row is not None and row.is_town
