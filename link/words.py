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
    return frozenset(fold(body).split()) - words("bodies", "common") - words("bodies", "kinds")


def is_body(name: str) -> bool:
    return not words("bodies", "kinds").isdisjoint(fold(name).split())


def title_key(title: str) -> str:
    """A title without its article and the spellings in which Latin varies."""
    first, _, rest = (text := fold(title)).partition(" ")
    text = rest if rest and first in words("titles", "articles") else text
    for one, other in _SPELLINGS:
        text = text.replace(one, other)
    return text
