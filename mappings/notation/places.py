"""The grammar of places, with its words and the gazetteer, and those places as entities."""

from functools import cache, lru_cache

from pecia.mappings.gazetteer import gazetteer
from pecia.mappings.names import authorities
from pecia.mappings.tables import load_table
from pecia.model import FROM_GAZETTEER, Entity, EntityKind, keys, values_of
from pecia.notation.places import Place, PlaceGrammar, PlaceReading


@cache
def _grammar() -> PlaceGrammar:
    return PlaceGrammar(load_table("notation/words/places.toml"), gazetteer())


@lru_cache(maxsize=8192)
def read_place(
    text: str, cuts: frozenset[int] = frozenset(), around: tuple[Place, ...] = (), hints: tuple[Place, ...] = ()
) -> PlaceReading:
    return _grammar().read(text, cuts, around, hints)


@cache
def place_words(name: str) -> frozenset[str]:
    return frozenset(map(keys.fold, load_table("notation/words/places.toml")[name]))


def place_key(place: Place) -> str:
    return keys.outside_key(keys.PLACE, place.identifier)


@lru_cache(maxsize=8192)
def place_entity(place: Place, *more_names: str) -> Entity:
    file, _, number = place.identifier.partition("-")
    known = [each for each in map(authorities().known, (f"{file}:{number}", f"wikidata:{place.wikidata}")) if each]
    pairs: list[tuple[str, object]] = [
        FROM_GAZETTEER,
        ("type", place.level.value),
        *(("partlyIn", name) for name in place.partly_in),
        *zip(("latitude", "longitude"), place.point, strict=False),
    ]
    pairs += [("sameAs", each.iri) for each in known] + [("within", place_key(larger)) for larger in place.within]
    pairs += [("altLabel", name) for name in (*place.other_names, *more_names)]
    own_keys = dict.fromkeys((place_key(place), *(keys.outside_key(keys.PLACE, each.segment) for each in known)))
    return Entity(EntityKind.PLACE, tuple(own_keys), place.name, values_of(pairs))
