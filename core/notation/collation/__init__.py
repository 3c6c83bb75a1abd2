"""Collation: the quires of a book, with their losses and additions."""

import re

from pecia.notation.collation.lettered import LetteredGrammar
from pecia.notation.collation.numbered import NumberedGrammar
from pecia.notation.collation.quire import Collation, CollationStyle, Quire, UnreadableError
from pecia.notation.collation.remarks import RemarkGrammar
from pecia.notation.collation.running import RunningGrammar
from pecia.notation.loci.words import WordLists, normalise_dashes

__all__ = ["Collation", "CollationGrammar", "CollationStyle", "Quire"]


class CollationGrammar:
    def __init__(self, words: WordLists) -> None:
        running, remarks = RunningGrammar(words), RemarkGrammar(words)
        self._leaves_outside = re.compile(
            rf"^[^\d]{{0,20}}{words.pattern('folio')}\.? ?(?:[2-9]|1\d)|{words.pattern('flyleaves')}"
        )
        # Those that check their own sum go first: "IV (8)" is Chroust's, though it looks like quire 4 of 8 leaves.
        self._styles = {
            CollationStyle.CHROUST: running.chroust,
            CollationStyle.MULTIPLIED: running.multiplied,
            CollationStyle.LISTED: running.listed,
            CollationStyle.NUMBERED: NumberedGrammar(words, remarks).read,
            CollationStyle.LETTERED: LetteredGrammar(words, remarks).read,
        }

    def read(self, text: str) -> Collation:
        lower = normalise_dashes(text).lower().replace("│", "|")
        for style, read in self._styles.items():
            try:
                if quires := read(lower):
                    return Collation(text, tuple(quires), style, self._is_whole(lower, quires))
            except UnreadableError:
                continue
        return Collation(text)

    def _is_whole(self, text: str, quires: list[Quire]) -> bool:
        first = next((quire.number for quire in quires if quire.number), None)
        return first == 1 and not self._leaves_outside.search(text)
