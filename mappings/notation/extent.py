"""Extents and measurements, read with the words of `words/extent.toml`."""

from collections.abc import Hashable, Sequence
from functools import cache, lru_cache

from pecia.mappings.tables import load_table
from pecia.notation.extent import Extent, ExtentGrammar, Figure, Tally
from pecia.notation.loci.words import WordLists


@cache
def _grammar() -> ExtentGrammar:
    return ExtentGrammar(WordLists(load_table("notation/words/extent.toml").values()))


@lru_cache(maxsize=4096)
def read_extent(text: str) -> Extent:
    """The count of leaves and the sizes in a TEI `extent` or a MARC 300."""
    return _grammar().read(text)


@lru_cache(maxsize=4096)
def millimetres(value: str, unit: str | None) -> int | None:
    """One TEI `height` or `width` in millimetres; of a range, the larger end."""
    return _grammar().dimensions.millimetres(value, unit)


@lru_cache(maxsize=4096)
def add_up(figures: tuple[Figure, ...]) -> Tally:
    """The leaves and flyleaves that the marked figures of an extent come to."""
    return _grammar().tallies.read(figures)


def usual_size(sizes: Sequence[Hashable], gaps: Sequence[str], scopes: Sequence[str]) -> int:
    """Which of several marked sizes most leaves have, by their `@scope` and the words around them."""
    return _grammar().scopes.usual(sizes, gaps, scopes)
