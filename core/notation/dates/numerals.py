"""Roman numerals as scribes and printers wrote them, and numerals made of letters."""

import re
from collections.abc import Mapping
from functools import lru_cache

_VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}
_ROMAN = re.compile(r"m{0,2}(?:cm|cd|d?c{0,9})(?:xc|xl|l?x{0,4})(?:ix|iv|il|ic|iix|v?i{0,4})")
# Cyrillic keyboards supply look-alikes; a final i was often written j.
_LOOK_ALIKES = str.maketrans("хіјj", "xiii")


@lru_cache(maxsize=4096)
def roman_value(word: str) -> int | None:
    """The value of a lower-case Roman numeral, which may be additive (mcccclxiiii)."""
    letters = word.translate(_LOOK_ALIKES)
    if not letters or word[0] in "jј" or not _ROMAN.fullmatch(letters):
        return None
    values = [_VALUES[letter] for letter in letters.replace("iix", "viii")]
    return sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))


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
