"""Paths of IRIs. They depend on what a record says, never on where its file lies or when it was read."""

import hashlib
import re
import unicodedata
from functools import lru_cache

_PLAIN = re.compile(r"[A-Za-z0-9](?:[A-Za-z0-9_.-]{0,98}[A-Za-z0-9_-])?")
_NOT_PLAIN = re.compile(r"[^A-Za-z0-9_]+")
_WORD = re.compile(r"[^\W_]+")
_READABLE_LENGTH = 60


def digest(text: str, length: int = 8) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:length]


def _without_marks(text: str) -> str:
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if unicodedata.category(c) not in ("Mn", "Lm", "Cf"))


@lru_cache(maxsize=20_000)
def segment(text: str) -> str:
    """`text` as one segment of a path or a file name. Different texts give different segments."""
    if _PLAIN.fullmatch(text):
        return text
    readable = _NOT_PLAIN.sub("-", _without_marks(text))[:_READABLE_LENGTH].strip("-_")
    return f"{readable}-{digest(text)}" if readable else digest(text, 12)


@lru_cache(maxsize=20_000)
def fold(name: str) -> str:
    """The words of a name without case, accents or punctuation: what two forms must share to be the same."""
    return " ".join(_WORD.findall(_without_marks(name).casefold()))


def name_segment(name: str) -> str:
    """A segment that is the same for all forms of a name that fold alike."""
    return segment(fold(name).replace(" ", "-"))
