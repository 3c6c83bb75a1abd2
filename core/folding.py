"""Accent folding: the step that keys, notations, name matching and search share before each adds its own."""

import unicodedata
from typing import Literal


class CategoryFilter(dict[int, int | None]):
    """A table for `str.translate` that deletes the characters of some Unicode categories. It fills as it is used."""

    def __init__(self, *categories: str) -> None:
        self._categories = categories

    def __missing__(self, code: int) -> int | None:
        self[code] = kept = None if unicodedata.category(chr(code)) in self._categories else code
        return kept


_MARKS = CategoryFilter("Mn", "Cf")


def without_accents(text: str, form: Literal["NFKD", "NFD"] = "NFKD") -> str:
    """Decompose the text, and drop its combining marks and invisible characters. Case is kept.

    NFKD also takes ligatures apart and lowers raised letters; NFD leaves them. Keys, and so IRIs, depend on this.
    """
    return text if text.isascii() else unicodedata.normalize(form, text).translate(_MARKS)
