"""Slavic names without their endings, so that "Радзивиллов" is "Радзивиллы" and "Potockich" is "Potoccy"."""

import re
import unicodedata
from functools import lru_cache

_WORD = re.compile(r"[^\W\d_]+")
_CYRILLIC = re.compile("[а-яёіў]")
_SHORTEST = 3
# Snowball has no Belarusian, and does not know how Polish families form their plural.
_ENDINGS = {"owie": "ów", "dzcy": "dzki", "ccy": "cki", "scy": "ski", "аў": "ы", "яў": "и", "оў": "ы", "еў": "и"}


def uninflected(name: str, is_polish: bool = False) -> str:
    """Words in the Latin alphabet stay as they are, unless they are known to be Polish."""
    return _WORD.sub(lambda word: _stem(word[0], is_polish), unicodedata.normalize("NFC", name).lower())


@lru_cache(maxsize=4096)
def _stem(word: str, is_polish: bool) -> str:
    is_cyrillic = bool(_CYRILLIC.search(word))
    if not is_cyrillic and not is_polish:
        return word
    import snowballstemmer  # it loads every language

    ending = next(filter(word.endswith, _ENDINGS), "")
    word = (word.removesuffix(ending) + _ENDINGS.get(ending, "")).replace("і", "и")
    stemmer = snowballstemmer.stemmer("russian" if is_cyrillic else "polish")
    # A surname may end like a case, so "Шереметевых" only meets "Шереметев" at the second step.
    while (stem := stemmer.stemWord(word)) != word and _SHORTEST <= len(stem) <= len(word):
        word = stem
    return word
