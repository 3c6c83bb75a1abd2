"""Tells names from descriptions, and titles from genres, by the lists of `wordings.toml`."""

import re
from functools import cache, lru_cache

from pecia.mappings.tables import load_table
from pecia.model import EntityKind
from pecia.model.keys import fold

_POSSESSIVE = re.compile(r"\w['’]s$|s['’]$")
_ASIDE = re.compile(r"(?<=\w) \([^)]*\)")
_NUMBER = re.compile(r"\d+|[ivx]+")


@cache
def _words(section: str, name: str) -> frozenset[str]:
    return frozenset(map(fold, load_table("wordings.toml")[section][name].split()))


def is_description(wording: str, kind: EntityKind) -> bool:
    """Whether the words of a mention only point to an entity, as "his wife", "the same" and "the abbey" do."""
    if not (words := fold(wording).split()):
        return False
    if _words("descriptions", "pointing").issuperset(words):
        return True
    if kind is EntityKind.WORK:
        return False
    if words[0] in _words("descriptions", "openings") and not wording.istitle():
        return True
    # Sotheby's is a name. A script without capitals is never in lower case.
    return (wording.islower() and wording.isascii()) or (
        kind is EntityKind.PERSON and bool(_POSSESSIVE.search(wording))
    )


@lru_cache(maxsize=20_000)
def is_generic_title(title: str, has_author: bool) -> bool:
    """Whether a title only names a genre. An author's "Sermo 10" is a work; anyone's "Fragment 10" is not."""
    words = fold(title).split()
    if not has_author:
        words = [word for word in fold(_ASIDE.sub("", title)).split() if not _NUMBER.fullmatch(word)]
        if words and words[-1] in _words("titles", "endings"):
            return True
        qualifiers = _words("titles", "qualifiers")
        if next((word for word in words if word not in qualifiers), "") in _words("titles", "openings"):
            return True
    genres = _words("titles", "genres") if has_author else _anonymous_genres()
    subject = next((at for at, word in enumerate(words) if word in _words("titles", "about")), None)
    if subject and has_author:
        return False
    head = set(words[:subject] if subject else words)
    return not head.isdisjoint(genres) and head - genres <= _words("titles", "qualifiers")


@cache
def _anonymous_genres() -> frozenset[str]:
    return _words("titles", "genres") | _words("titles", "anonymous")


def telling_words(title: str) -> list[str]:
    """Those by which two wordings of a title or a name are compared."""
    return [word for word in fold(title).split() if word not in _words("titles", "slight")]


def names_division(title: str) -> bool:
    words = fold(re.split(r"[,:(\[]", title.lstrip("[( "))[0]).split()
    if len(words) != 2 or words[0] not in _words("titles", "divisions"):
        return False
    return words[1] in _words("titles", "ordinals") or bool(re.fullmatch(r"\d+|[ivxlc]+", words[1]))


def names_commentary(words: set[str]) -> bool:
    return not words.isdisjoint(_words("titles", "commentaries"))
