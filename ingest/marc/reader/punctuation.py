"""Separates the words of a subfield from the ISBD punctuation around them."""

import re
from collections.abc import Container

from pecia.model import Kind, Node, Placement, values_of

_MARKS = " \t\r\n\u00a0,;:/=،؛"
_SPACED_MARKS = ("--", " +", " —", " –")


def split_punctuation(text: str, abbreviations: Container[str], unbracket: bool = False) -> tuple[str, str, str]:
    """What stands before the words, the words, and what follows them. Joined, they are `text` again."""
    start = len(text) - len(text.lstrip())
    words = _without_closing_marks(text[start:], abbreviations)
    opened, closed = words.count("["), words.count("]")
    if opened or closed:
        enclosed = unbracket and opened == closed == 1 and words[0] == "[" and words[-1] == "]"
        if words[-1] == "]" and (enclosed or closed > opened):
            words = words[:-1].rstrip()
        if words[:1] == "[" and (enclosed or opened > closed):
            words, start = words[1:], start + 1
    if not words:
        return split_space(text)
    return text[:start], words, text[start + len(words) :]


def split_space(text: str) -> tuple[str, str, str]:
    """The same for prose, which keeps its punctuation."""
    words = text.strip()
    start = len(text) - len(text.lstrip())
    return text[:start], words, text[start + len(words) :]


def with_nonfiling(node: Node, codes: Container[str], opening: str, closing: str) -> Node:
    """The statement with the words between these marks as markup, and the marks out of its wording.

    `codes` are the aspects of the parts that are values and not words.
    """
    marked = re.compile(f"{re.escape(opening)}([^{re.escape(opening[0] + closing[0])}]{{1,40}}){re.escape(closing)}")
    values = values_of(aspect="nonfiling", leadingPunctuation=opening, punctuation=closing)
    content: list[str | Node] = []
    for part in node.content:
        if isinstance(part, Node):
            is_code = part.kind is Kind.FIELD_PART and not part.is_inline and part.aspect in codes
            content.append(part if is_code else with_nonfiling(part, codes, opening, closing))
        else:
            pieces = enumerate(marked.split(part))
            content += (Node(Kind.MARKUP, (text,), values, Placement.INLINE) if at % 2 else text for at, text in pieces)
    return node.with_content(content)


def _without_closing_marks(text: str, abbreviations: Container[str]) -> str:
    words = text.rstrip(_MARKS)
    if words.endswith(_SPACED_MARKS):
        words = words[:-2].rstrip(_MARKS)
    if words.endswith(".") and not _needs_full_stop(words[:-1], abbreviations):
        words = words[:-1].rstrip(_MARKS)
    return words


def _needs_full_stop(words: str, abbreviations: Container[str]) -> bool:
    """Whether the last word is an initial, an abbreviation or an ellipsis."""
    if words.endswith(".."):
        return True
    start = len(words)
    while start and words[start - 1].isalpha():
        start -= 1
    word, before = words[start:], words[start - 1 : start]
    if not word or (before.isdigit() and word.isascii()):
        return False
    return len(word) == 1 or (before == "." and len(word) == 2) or word.lower() in abbreviations
