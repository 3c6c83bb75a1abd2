"""Layouts, read with the words of `words/layout.toml` and `words/extent.toml`."""

from functools import cache, lru_cache

from pecia.mappings.tables import load_table
from pecia.notation.layout import Layout, LayoutGrammar
from pecia.notation.loci.words import WordLists


@cache
def _grammar() -> LayoutGrammar:
    tables = load_table("notation/words/extent.toml"), load_table("notation/words/layout.toml")
    return LayoutGrammar(WordLists(language for table in tables for language in table.values()))


@lru_cache(maxsize=4096)
def read_layout(text: str) -> Layout:
    """Columns, lines and formulas in a TEI `layout`, or in a MARC note that begins `Layout:`."""
    return _grammar().read(text)
