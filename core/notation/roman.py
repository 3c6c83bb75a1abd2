"""Roman numerals."""

import re

ROMAN = r"(?=[ivxlc])c{0,4}(?:xc|xl|l?x{0,4})(?:ix|iv|v?i{0,4})(?<=[ivxlc])"
"""A pattern for a lower-case numeral below 500, as leaves and quires are counted; `iiii` is allowed."""

_ROMAN = re.compile(ROMAN)
_VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}
_WRITTEN = ((100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"))


def roman_value(letters: str) -> int:
    """Add up lower-case Roman letters, subtracting each that stands before a larger one. Their order is not checked."""
    values = [_VALUES[letter] for letter in letters]
    return sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))


def from_roman(word: str) -> int | None:
    """The value of a word that matches `ROMAN` in either case, or None."""
    return roman_value(lower) if _ROMAN.fullmatch(lower := word.lower()) else None


def to_roman(number: int) -> str:
    """A number of leaves in lower case; hundreds are written as a run of `c`. Empty for 0."""
    numeral = ""
    for value, letters in _WRITTEN:
        times, number = divmod(number, value)
        numeral += letters * times
    return numeral
