"""The pointers in @ana by which a valid export keeps what TEI has no place for. The reader undoes them.

pecia:origin          this element stands in for an `origin`
pecia:hasText.main    the kind and aspect of the statement, where no element tells them
pecia:when=1450-60    an attribute as it was recorded, which TEI does not allow here
pecia:grouping        this element only gives its children a place, and is no statement
pecia:apart           its words are no part of the sentence around it
pecia:parsed:to=12v   this attribute was read from the wording; once someone has changed it, it counts as stated
pecia:derived         this element only repeats as data what the description says, and is not read
"""

from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import quote, unquote

from pecia.model import Kind

PREFIX = "pecia:"
PREFIX_EXPANSION = "https://w3id.org/pecia/tei#"
GROUPING = f"{PREFIX}grouping"
APART = f"{PREFIX}apart"
DERIVED = f"{PREFIX}derived"
_PARSED = "parsed:"
_KINDS = {kind.value: kind for kind in Kind}


def _escaped(text: str) -> str:
    return quote(text, safe="/:(),", errors="replace")


def element_mark(name: str) -> str:
    return PREFIX + _escaped(name)


def kind_mark(kind: Kind, aspect: str | None = None) -> str:
    return f"{PREFIX}{kind}.{_escaped(aspect)}" if aspect else f"{PREFIX}{kind}"


def attribute_mark(name: str, value: str) -> str:
    return f"{PREFIX}{_escaped(name)}={_escaped(value)}"


def parsed_mark(name: str, value: str) -> str:
    return attribute_mark(_PARSED + name, value)


@dataclass(frozen=True, slots=True)
class Marks:
    element: str | None = None
    kind: Kind | None = None
    aspect: str | None = None
    is_grouping: bool = False
    is_apart: bool = False
    is_derived: bool = False
    attributes: tuple[tuple[str, str], ...] = ()
    parsed: tuple[tuple[str, str], ...] = ()
    others: str = ""  # the pointers that are not ours


@lru_cache(maxsize=2000)
def read_marks(ana: str) -> Marks:
    pointers = ana.split()
    element = kind = aspect = None
    attributes, parsed = [], []
    for pointer in pointers:
        if not pointer.startswith(PREFIX) or pointer in (GROUPING, APART, DERIVED):
            continue
        name, is_attribute, value = pointer.removeprefix(PREFIX).partition("=")
        if is_attribute and name.startswith(_PARSED):
            parsed.append((unquote(name.removeprefix(_PARSED)), unquote(value)))
        elif is_attribute:
            attributes.append((unquote(name), unquote(value)))
        elif name.partition(".")[0] in _KINDS:
            kind, aspect = _KINDS[name.partition(".")[0]], unquote(name.partition(".")[2]) or None
        else:
            element = unquote(name)
    others = " ".join(pointer for pointer in pointers if not pointer.startswith(PREFIX))
    flags = GROUPING in pointers, APART in pointers, DERIVED in pointers
    return Marks(element, kind, aspect, *flags, tuple(attributes), tuple(parsed), others)
