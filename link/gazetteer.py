"""What the gazetteer says for or against linking two places. Those that it has were joined when they were read."""

import re
from collections.abc import Iterable

from pecia.link.dossiers import Dossier
from pecia.mappings.gazetteer import gazetteer
from pecia.mappings.notation.places import read_place
from pecia.model import FROM_GAZETTEER, keys
from pecia.notation.places import Level, Place, name_key, smallest

_PARTS = re.compile(r"[,;:()\[\]]|--")


def is_in_gazetteer(dossier: Dossier) -> bool:
    return FROM_GAZETTEER in dossier.entity.values


def _place_named(name: str) -> Place | None:
    """The one place that a wording comes to: Lucca, for "Lucca (Italy)"."""
    named = smallest(read_place(name).places)
    return named[0].place if len(named) == 1 else None


def _countries(place: Dossier) -> set[Place]:
    named = (each.place for name in (place.label, *place.larger) for each in read_place(name).places)
    return {each.country for each in named if each and each.country and each.country.level is Level.COUNTRY}


def are_other_places(one: Dossier, other: Dossier) -> bool:
    """Whether namesakes are in different countries, or one is only a part of the other."""
    if is_in_gazetteer(one) and is_in_gazetteer(other):
        return True
    ours, theirs = _countries(one), _countries(other)
    if ours and theirs and not any(a in b.chain or b in a.chain for a in ours for b in theirs):
        return True
    for part, whole in ((one, other), (other, one)):
        larger = _place_named(whole.label)
        if larger and any(larger in named.larger for named in smallest(read_place(part.label).places)):
            return True
    return False


def doubt_of_place(one: Dossier, listed: Dossier) -> str | None:
    """Why the only entry of a name may yet be another place: no list has every Sutton."""
    if any(named.is_doubtful for named in read_place(one.label).places):
        return "the record is in doubt of the place"
    (head, *ours), (their_head, *theirs) = ([*filter(keys.fold, _PARTS.split(p.label))] or [""] for p in (one, listed))
    shared = same_places((*ours, *one.larger)) & same_places((*theirs, *listed.larger))
    if ours and not shared and keys.fold(head) != keys.fold(their_head):
        return "nothing confirms where the record says it lies"
    is_local = any(not (place := _place_named(part)) or place.level is not Level.COUNTRY for part in theirs)
    return "the record does not say where it lies" if is_local and not shared else None


def same_places(names: Iterable[str]) -> set[str]:
    """The names of places, folded and in English: "Wien" is "vienna". To share a continent is to share nothing."""
    places = ((name, _place_named(name)) for name in names)
    return {keys.fold(p.name if p else name) for name, p in places if not p or p.level is not Level.ZONE}


def is_town(name: str) -> bool:
    usual = gazetteer().usual(name_key(name))
    return usual is not None and usual.place.level is Level.TOWN
