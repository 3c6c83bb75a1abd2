"""The lists of `mappings/linking.toml`, folded."""

from functools import cache

from pecia.mappings.tables import load_table
from pecia.model.keys import fold


@cache
def words(section: str, name: str) -> frozenset[str]:
    return frozenset(map(fold, load_table("linking.toml")[section][name]))


def telling_words(body: str) -> frozenset[str]:
    """Those that tell a library, a house or a firm from others."""
    return frozenset(fold(body).split()) - words("bodies", "common")
