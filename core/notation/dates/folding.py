"""Normalises the spelling of a date, so that one word list serves for all its variants."""

import re

from pecia.folding import without_accents

_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹¼½¾⅓⅔]+")
_PLAIN = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("ʻʼʾʿ`´ʹ′ـ") | {"’": "'", "‘": "'", "⁄": "/", "ı": "i", "؟": "?"}
)
_OTHER_DIGIT = re.compile(r"[^\D0-9]")


def fold_date(text: str) -> str:
    """The text without accents or direction marks, with plain digits and dashes. Case is kept."""
    if text.isascii():
        return text
    spaced = _RAISED.sub(r" \g<0>", text.translate(_PLAIN)).replace("º", "º ")
    return _OTHER_DIGIT.sub(lambda digit: str(int(digit[0])), without_accents(spaced).translate(_PLAIN))
