"""Loci, read with the words of `words/loci.toml`."""

from functools import cache, lru_cache

from pecia.mappings.tables import load_table
from pecia.notation.loci import Leaf, Locus, LocusGrammar
from pecia.notation.loci.words import WordLists


@cache
def _grammar() -> LocusGrammar:
    return LocusGrammar(WordLists(load_table("notation/words/loci.toml").values()))


@lru_cache(maxsize=8192)
def read_locus(text: str) -> Locus:
    """The content of a TEI `locus`, or any text that is meant to be a locus."""
    return _grammar().read(text)


@lru_cache(maxsize=8192)
def read_leaf(value: str) -> Leaf | None:
    """The leaf that one `@from` or `@to` names; None for a cover, a spine or anything else."""
    return _grammar().read_leaf(value)


def find_locus(prose: str) -> Locus:
    """The first clearly marked locus within a sentence."""
    return _grammar().find(prose)
