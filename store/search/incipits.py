"""Looks up incipits by their first words, in any spelling, which SPARQL cannot do."""

from bisect import bisect_left
from collections.abc import Iterable
from functools import cache
from itertools import takewhile
from operator import itemgetter

from pyoxigraph import Literal

from pecia.errors import QueryError
from pecia.store.search.folding import words
from pecia.store.search.variants import spelling_key


class Incipits:
    def __init__(self, incipits: Iterable[Literal]) -> None:
        key = cache(spelling_key)
        folded = ((words(incipit.value), incipit) for incipit in incipits)
        self._rows = sorted(((tuple(map(key, written)), written, each) for written, each in folded), key=itemgetter(0))

    def beginning_with(self, text: str) -> list[Literal]:
        """The last word may be cut short."""
        if not (typed := words(text)):
            raise QueryError("give at least one word")
        first, last, at = tuple(map(spelling_key, typed[:-1])), spelling_key(typed[-1]), len(typed) - 1
        near = takewhile(lambda row: row[0][:at] == first, self._rows[bisect_left(self._rows, (first,)) :])
        return [
            incipit
            for keys, written, incipit in near
            if len(keys) > at and (keys[at].startswith(last) or written[at].startswith(typed[-1]))
        ]
