"""Roman numerals as scribes and printers wrote them, and numerals made of letters."""

import re
from collections.abc import Mapping
from functools import lru_cache

from pecia.notation.roman import roman_value

_ROMAN = re.compile(r"m{0,2}(?:cm|cd|d?c{0,9})(?:xc|xl|l?x{0,4})(?:ix|iv|il|ic|iix|v?i{0,4})")
# Cyrillic keyboards supply look-alikes; a final i was often written j.
_LOOK_ALIKES = str.maketrans("хіјj", "xiii")


@lru_cache(maxsize=4096)
def read_roman_date(word: str) -> int | None:
    """The value of a lower-case Roman numeral, which may be additive (mcccclxiiii)."""
    letters = word.translate(_LOOK_ALIKES)
    if not letters or word[0] in "jј" or not _ROMAN.fullmatch(letters):
        return None
    return roman_value(letters.replace("iix", "viii"))


def letter_value(letters: str, alphabet: Mapping[str, int]) -> int | None:
    """The value of the letters that follow a thousands sign, as in ҂ѕфпа. Letters after the numeral are passed over."""
    if alphabet.get(letters[:1], 10) > 9:
        return None
    total, places = alphabet[letters[0]] * 1000, set()
    for letter in letters[1:]:
        value = alphabet.get(letter)
        if value is None:
            return None
        if len(str(value)) in places:
            break
        places.add(len(str(value)))
        total += value
    return total
