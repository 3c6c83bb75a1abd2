"""Titles as transcribed from early prints: "//" ends a line, and brackets hold letters that are abbreviated."""

import re

_LETTER = r"[^\W\d_]"
_BROKEN_WORD = re.compile(rf"(?<={_LETTER})(?:[-=¬] ?// ?|//)(?=\[?({_LETTER}))")
_LINE_END = re.compile(r"(?<![a-z]:)//|(?<=:)//(?= |$)")
_EXPANSION = re.compile(rf"{_LETTER}\[{_LETTER}|{_LETTER}\]{_LETTER}")
_BRACKETS = str.maketrans("", "", "[]")


def is_diplomatic(text: str) -> bool:
    """Whether a text marks the ends of lines, or letters within a word."""
    return bool(("//" in text and _LINE_END.search(text)) or ("[" in text and _EXPANSION.search(text)))


def plain_words(text: str) -> str:
    """The words as one would type them: "с[вя]тая кни//ги// аввы" is "святая книги аввы"."""

    def joint(found: re.Match[str]) -> str:
        starts_word = found[0] == "//" and found[1].isupper() and text[found.start() - 1].islower()
        return " " if starts_word else ""

    return " ".join(_LINE_END.sub(" ", _BROKEN_WORD.sub(joint, text)).translate(_BRACKETS).split())
