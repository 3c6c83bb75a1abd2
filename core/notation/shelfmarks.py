"""The order of shelfmarks."""

import re
from functools import lru_cache

from pecia.model import keys
from pecia.notation.roman import roman_value

_WORD = re.compile(r"[^\W\d_]+")
_NUMERAL = re.compile(r"m?(?:cm|cd|d?c{0,4})(?:xc|xl|l?x{0,4})(?:ix|iv|v?i{0,4})")
# Far more often a press, a size or an abbreviation than a number: "MS. C. 12", "CC 4", "MS. Ital. div. 2".
_LETTERS = re.compile(r"[lL]|[CDM]{1,2}|cc?|.*[dm].*")
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴-⁹]+")
_PART = re.compile(r"\d+|[^\d\s]+")


def with_sortable_numerals(shelfmark: str) -> str:
    """Rewrites Roman numerals so that they sort by value, while I, V and X also keep their places as letters.

    II to IV file after I, VI to IX after V, and all higher numerals after X. Cambridge's "Ii" is no numeral.
    """
    return _WORD.sub(lambda word: _sortable(word[0]), shelfmark)


def _sortable(word: str) -> str:
    if not (word.isupper() or word.islower()) or not _NUMERAL.fullmatch(word.lower()) or _LETTERS.fullmatch(word):
        return word
    value = roman_value(word.lower())
    letter = "i" if value < 5 else "v" if value < 10 else "x"
    return f"{letter} {0 if len(word) == 1 else value} "


@lru_cache(maxsize=4096)
def shelf_order(shelfmark: str) -> str:
    """A sort key that puts MS 9 before MS 10, and MS V before MS IX."""
    parts = _PART.findall(keys.fold(_SUPERSCRIPTS.sub(r" \g<0>", with_sortable_numerals(shelfmark))))
    return " ".join(part.zfill(12) if part.isdecimal() else part for part in parts)
