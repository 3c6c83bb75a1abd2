"""Normalises the white space of mixed content, so that the layout of the file never changes the wording."""

import re
import unicodedata

from pecia.model import Node, Placement

_WHITE_SPACE = re.compile(r"[ \t\r\n]+")  # not the no-break space, which a cataloguer types on purpose
SPACE = " "
LINE = "\n"


class MixedContent:
    """Collects words and statements. A gap is written only between words, and never inside the edge of a child."""

    __slots__ = ("has_words", "leading", "parts", "pending")

    def __init__(self) -> None:
        self.parts: list[str | Node] = []
        self.leading = ""  # the gap before the first word, which belongs to the parent
        self.pending = ""  # the gap after the last word so far
        self.has_words = False

    def gap(self, gap: str) -> None:
        """Ask for a gap here. A line break outranks a joiner, and a joiner a space."""
        if gap and self.pending != LINE and (gap != SPACE or not self.pending):
            self.pending = gap

    def text(self, text: str) -> None:
        words = text.strip(" \t\r\n")
        if not self.pending and (not words or text[0] != words[0]):
            self.pending = SPACE
        if not words:
            return
        self._close_gap()
        if "\n" in words or "  " in words or "\t" in words or "\r" in words:
            words = _WHITE_SPACE.sub(SPACE, words)
        self._append(words if words.isascii() else unicodedata.normalize("NFC", words))
        if text[-1] in " \t\r\n":
            self.pending = SPACE

    def node(self, node: Node, has_words: bool) -> None:
        if has_words and node.placement is Placement.INLINE:
            self._close_gap()
        self.parts.append(node)

    def _close_gap(self) -> None:
        if not self.has_words:
            self.leading, self.has_words = self.pending, True
        elif self.pending:
            self._append(self.pending)
        self.pending = ""

    def _append(self, text: str) -> None:
        if self.parts and isinstance(last := self.parts[-1], str):
            self.parts[-1] = last + text
        else:
            self.parts.append(text)
