"""Loci, read with the words of `words/loci.toml`."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from pecia.mappings.tables import load_table
from pecia.notation.loci import Leaf, Locus, LocusGrammar
from pecia.notation.loci.words import WordLists

_LETTERED = re.compile(r"\d[abаб]\b")
_SIDED = re.compile(r"\d[a-z]? ?(?:[rv][a-d]?|recto|verso|об)\b")
_BARE = re.compile(r"(?<![\w.:/])\d+\b|(?<=[^\W\d]\.)\d+\b")


@cache
def _grammar(lettered_leaves: bool) -> LocusGrammar:
    return LocusGrammar(WordLists(load_table("notation/words/loci.toml").values()), lettered_leaves)


def has_letter(text: str) -> bool:
    """Whether a locus has a number such as 36a, which may be a side or an inserted leaf."""
    return bool(_LETTERED.search(text))


def letters_name_leaves(loci: Iterable[str]) -> bool:
    """Whether 36a is an inserted leaf: it is where sides are called r and v, or are mostly left out."""
    text = "\n".join(loci)
    if not (lettered := len(_LETTERED.findall(text))):
        return False
    sided = len(_SIDED.findall(text))
    return sided >= lettered or sided + len(_BARE.findall(text)) > 2 * lettered


@lru_cache(maxsize=8192)
def read_locus(text: str, lettered_leaves: bool = False) -> Locus:
    """The content of a TEI `locus`, or any text that is meant to be a locus."""
    return _grammar(lettered_leaves or letters_name_leaves([text])).read(text)


@lru_cache(maxsize=8192)
def read_leaf(value: str, lettered_leaves: bool = False) -> Leaf | None:
    """The leaf that one `@from` or `@to` names; None for a cover, a spine or anything else."""
    return _grammar(lettered_leaves).read_leaf(value)


def find_locus(prose: str) -> Locus:
    """The first clearly marked locus within a sentence."""
    return _grammar(False).find(prose)
