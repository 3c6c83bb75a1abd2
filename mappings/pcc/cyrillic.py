"""Cyrillic to the ASCII of the PCC system, and back. What stands between backquotes is left as it is."""

import re
from functools import cache

from pecia.mappings.tables import load_table

_APART = "``"  # parts two codes that would be read as one
_QUOTE = "`"


@cache
def _letters() -> dict[str, str]:
    """By code. Of the spellings of a capital, the one that is written comes last."""
    table = load_table("pcc/cyrillic.toml")
    found: dict[str, str] = dict(table["signs"])
    for code, letter in table["letters"].items():
        capitals = [f"{code}-"] if code.isdigit() else [code.capitalize(), code.upper()]
        found |= dict.fromkeys(capitals, letter.upper()) | {code: letter}
    raised = zip(table["raised"]["letters"], table["raised"]["forms"], strict=True)
    codes = {letter: code for code, letter in table["letters"].items()}
    return found | {f"/{codes[letter]}/": form for letter, form in raised}


@cache
def _codes() -> dict[str, str]:
    return {letter: code for code, letter in _letters().items()}


@cache
def _code() -> re.Pattern[str]:
    longest_first = sorted(_letters(), key=len, reverse=True)
    return re.compile("|".join([r"`'`", r"`([^`]*)`", *map(re.escape, longest_first)]))


def to_cyrillic(text: str) -> str:
    return _code().sub(lambda m: _QUOTE if m[0] == "`'`" else _letters().get(m[0]) or m[1], text)


def to_ascii(text: str) -> str:
    """`to_cyrillic` gives the text back. A letter that the table lacks, such as я, stays as it is."""
    pieces: list[str] = []
    for piece in re.findall(r"[A-Za-z0-9#/]+|.", text, re.DOTALL):
        is_literal = piece[0].isascii() and (piece[0].isalnum() or piece[0] in "#/")
        code = "`'`" if piece == _QUOTE else f"`{piece}`" if is_literal else _codes().get(piece, piece)
        before = "".join(pieces[-3:])
        if to_cyrillic(before + code) != to_cyrillic(before) + piece:
            code = _APART + code
        pieces.append(code)
    return "".join(pieces)
