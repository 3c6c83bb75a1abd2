"""Collation: the quires of a book, with their losses and additions."""

from pecia.notation.collation.numbered import NumberedGrammar
from pecia.notation.collation.quire import Collation, CollationStyle, Quire, UnreadableError
from pecia.notation.collation.running import RunningGrammar
from pecia.notation.loci.words import Words, plain

__all__ = ["Collation", "CollationGrammar", "CollationStyle", "Quire"]


class CollationGrammar:
    def __init__(self, words: Words) -> None:
        running = RunningGrammar(words)
        # Those that check their own sum go first: "IV (8)" is Chroust's, though it looks like quire 4 of 8 leaves.
        self._styles = {
            CollationStyle.CHROUST: running.chroust,
            CollationStyle.MULTIPLIED: running.multiplied,
            CollationStyle.LISTED: running.listed,
            CollationStyle.NUMBERED: NumberedGrammar(words).read,
        }

    def read(self, text: str) -> Collation:
        lower = plain(text).lower()
        for style, read in self._styles.items():
            try:
                if quires := read(lower):
                    return Collation(text, tuple(quires), style)
            except UnreadableError:
                continue
        return Collation(text)
