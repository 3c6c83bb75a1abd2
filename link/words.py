"""The lists of `mappings/linking.toml`, folded."""

from functools import cache

from pecia.mappings.tables import load_table
from pecia.model.keys import fold

_SPELLINGS = (("æ", "e"), ("œ", "e"), ("ae", "e"), ("oe", "e"), ("j", "i"), ("y", "i"), ("v", "u"), ("ci", "ti"))


@cache
def words(section: str, name: str) -> frozenset[str]:
    return frozenset(map(fold, load_table("linking.toml")[section][name]))


def distinctive_words(body: str) -> frozenset[str]:
    """The words that distinguish a library, a house or a firm from others."""
    return frozenset(fold(body).split()) - words("bodies", "common")


def title_key(title: str) -> str:
    """A title without its article and the spellings in which Latin varies."""
    first, _, rest = (text := fold(title)).partition(" ")
    text = rest if rest and first in words("titles", "articles") else text
    for one, other in _SPELLINGS:
        text = text.replace(one, other)
    return text


@cache
def generic_titles() -> frozenset[str]:
    return frozenset(map(title_key, words("titles", "generic")))
