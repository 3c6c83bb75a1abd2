"""Collations, read with the words of `words/collation.toml` and `words/extent.toml`."""

from functools import cache

from pecia.mappings.tables import load_table
from pecia.notation.collation import Collation, CollationGrammar
from pecia.notation.loci.words import WordLists


@cache
def _grammar() -> CollationGrammar:
    tables = load_table("notation/words/extent.toml"), load_table("notation/words/collation.toml")
    return CollationGrammar(WordLists(language for table in tables for language in table.values()))


def read_collation(text: str) -> Collation:
    """The quires of a TEI `collation` or `formula`, or of a MARC note that begins `Collation:`."""
    return _grammar().read(text)
