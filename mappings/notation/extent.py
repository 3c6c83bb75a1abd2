"""Extents and measurements, read with the words of `words/extent.toml`."""

from functools import cache, lru_cache

from pecia.mappings.tables import load_table
from pecia.notation.extent import Extent, ExtentGrammar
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
