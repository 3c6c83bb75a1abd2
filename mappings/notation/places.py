"""The grammar of places, with its words and the gazetteer."""

from functools import cache, lru_cache

from pecia.mappings.gazetteer import gazetteer
from pecia.mappings.tables import load_table
from pecia.notation.places import Place, PlaceGrammar, PlaceReading


@cache
def _grammar() -> PlaceGrammar:
    return PlaceGrammar(load_table("notation/words/places.toml"), gazetteer())


@lru_cache(maxsize=8192)
def read_place(
    text: str, cuts: frozenset[int] = frozenset(), around: tuple[Place, ...] = (), hints: tuple[Place, ...] = ()
) -> PlaceReading:
    return _grammar().read(text, cuts, around, hints)
