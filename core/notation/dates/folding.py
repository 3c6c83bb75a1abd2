"""Evening out the spelling of a date, so that one word list serves for all its variants."""

import re
import unicodedata

_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹¼½¾⅓⅔]+")
_PLAIN = str.maketrans(
    dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("ʻʼʾʿ`´ʹ′ـ") | {"’": "'", "‘": "'", "⁄": "/", "ı": "i", "؟": "?"}
)
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")


def fold(text: str) -> str:
    """The text without accents or direction marks, with plain digits and dashes. Case is kept."""
    if text.isascii():
        return text
    spaced = _RAISED.sub(r" \g<0>", text.translate(_PLAIN)).replace("º", "º ")
    return _NOT_ASCII.sub(_plain, unicodedata.normalize("NFKD", spaced).translate(_PLAIN))


def _plain(match: re.Match[str]) -> str:
    character = match[0]
    if character.isdecimal():
        return str(int(character))
    return "" if unicodedata.category(character) in ("Mn", "Cf") else character
