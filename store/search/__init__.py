"""Searching a catalogue by words, with facets. docs/how-to/search.md describes it."""

from pecia.store.search.engine import Count, Finder, Hit
from pecia.store.search.index import DamagedIndexError, TextIndex
from pecia.store.search.relations import FACETS, RELATIONS
from pecia.store.search.request import Search

__all__ = ["FACETS", "RELATIONS", "Count", "DamagedIndexError", "Finder", "Hit", "Search", "TextIndex"]
