"""The mark of an unknown writer who passes under another's name."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

from pecia.model.keys import fold

PSEUDO_MARK = r"(?<!\w)(?:pseudo|psevdo|ps|псевдо)(?!\w)\.?"
_PSEUDO_NAME = re.compile(rf"^[\W\d]*{PSEUDO_MARK}|[,( ]{PSEUDO_MARK}\W*(?:$|\d|[,)])", re.IGNORECASE)
_IDENTIFIED = re.compile(rf"\w\s*\(\W*(?!(?i:{PSEUDO_MARK}))([A-Z].*)")
_Found = TypeVar("_Found")
_PARTICLES = frozenset({"of", "de", "von", "the"})


@lru_cache(maxsize=8192)
def is_pseudo_name(name: str) -> bool:
    """True of "Ps.-Bede" and "Bede, pseudo", but not of "Pelagius (Ps.-Jerome)", who is Pelagius."""
    return bool(_PSEUDO_NAME.search(name))


def real_author_in(name: str) -> str:
    """The "Pelagius" of "Ps.-Jerome (Pelagius)"; empty if the name is no pseudo-author's, or does not say."""
    found = _IDENTIFIED.search(name)
    return found[1] if found and is_pseudo_name(name) else ""


def is_borrowed(real_name: str, pseudo_name: str) -> bool:
    """Whether the first is the author whose name the second has taken, and not the writer behind it."""
    if not (writer := real_author_in(pseudo_name)):
        return True
    real, behind, taken = (set(fold(name).split()) for name in (real_name, writer, pseudo_name.partition(writer)[0]))
    return bool(real & (taken - behind) - _PARTICLES) and not real & (behind - taken) - _PARTICLES


def without_pseudo_authors(labels: Mapping[_Found, str], sought: str) -> list[_Found]:
    """Whoever asks for Bede does not mean Ps.-Bede, unless nobody else has the name."""
    real = (
        [] if is_pseudo_name(sought) else [each for each, label in labels.items() if not _is_only_pseudo(label, sought)]
    )
    return real or list(labels)


def _is_only_pseudo(label: str, sought: str) -> bool:
    return is_pseudo_name(label) and fold(sought) not in fold(real_author_in(label))
