"""Paths of IRIs. They depend on what a record says, never on where its file lies or when it was read."""

import hashlib
import re
from functools import lru_cache

from pecia.folding import CategoryFilter, without_accents

_PLAIN = re.compile(r"[A-Za-z0-9](?:[A-Za-z0-9_.-]{0,98}[A-Za-z0-9_-])?")
_NOT_PLAIN = re.compile(r"[^A-Za-z0-9_]+")
_MODIFIER_LETTERS = CategoryFilter("Lm")  # such as the ʿayn and the soft sign of romanization
_WORD = re.compile(r"[^\W_]+")
_READABLE_LENGTH = 60


def digest(text: str, length: int = 8) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:length]


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _without_marks(text: str) -> str:
    return text if text.isascii() else without_accents(text).translate(_MODIFIER_LETTERS)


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


# The path of a shared entity starts with its group. People and organizations are one group, as records confuse them.
AGENT, PLACE, WORK, MARK, ARMS, CONCEPT = "agent", "place", "work", "mark", "arms", "concept"
DESIGN, SALE = "design", "sale"
UNNAMED_CATALOGUE = "local"
_DOCUMENT_MARK = "~"


def outside_key(group: str, identifier: str) -> str:
    """The key of an entity that is the same in every catalogue, such as one with a VIAF number."""
    return f"{group}/{identifier}"


def local_key(group: str, scope: str, key: str) -> str:
    """The key of an entity that a catalogue, or one document of it, has numbered."""
    return f"{group}/{scope}/{segment(key)}"


def name_key(group: str, catalogue: str, name: str) -> str:
    """The key of an entity of which a catalogue gives only the name."""
    return f"{group}/{catalogue}/name/{name_segment(name)}"


def pseudo_key(catalogue: str, key: str, writer: str) -> str:
    """The key of the author who passes under the name that `key` may stand for. `writer` is his own, if known."""
    return name_key(AGENT, catalogue, f"pseudo {key.rpartition('/')[2]} {writer}")


def is_pseudo_key(key: str) -> bool:
    return "/name/pseudo-" in key


def is_name_key(key: str) -> bool:
    return key.count("/") == 3


def in_group(group: str, key: str) -> str:
    """The key of the same thing in another group: of an abbey as a place, from that of the abbey as a body."""
    return f"{group}/{key.partition('/')[2]}"


def concept_key(scheme: str, key: str) -> str:
    return f"{CONCEPT}/{scheme}/{key}"


def document_scope(catalogue: str, document: str) -> str:
    """The scope of the keys that a document defines for itself."""
    return f"{catalogue}{_DOCUMENT_MARK}{segment(document)}"


def scope_and_number(key: str) -> tuple[str, str] | None:
    """Of a local key: its scope, and what is left of it without. None for any other key."""
    group, *rest = key.split("/")
    return (rest[0], f"{group}/{rest[1]}") if len(rest) == 2 and group != CONCEPT else None


def catalogue_of(scope: str) -> str:
    return scope.partition(_DOCUMENT_MARK)[0]


def is_numbered_by(key: str, catalogue: str) -> bool:
    """Whether a key is a number that holds throughout this catalogue."""
    local = scope_and_number(key)
    return local is not None and local[0] == catalogue
