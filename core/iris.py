"""Builds and splits the IRIs of a catalogue. No other module knows their shape.

A record's *path* is CATALOGUE/RECORD. A *local* name is an IRI less the base: `item/` and a path for a book, `record/`
and a path for its record, or the key of an entity (see `pecia.model.keys`). The ledger stores *terms*: IRIs in Turtle,
relative to a book's IRI, so that they hold for any base.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from pecia.model import keys

CONCEPTS = "https://w3id.org/pecia/"  # followed by a concept's key; all catalogues share these IRIs
# The local names of the graphs that belong to no record.
SHARED_GRAPH, INFERRED_GRAPH, LINKS_GRAPH, USER_GRAPH = "graph/shared", "graph/inferred", "graph/links", "graph/own"

_BOOKS, _RECORDS, _LINKS, _CONCEPT = "item/", "record/", "link/", f"{keys.CONCEPT}/"
_SHOWS = "shows/"
_TO_BASE = "../../../"  # from item/CATALOGUE/RECORD/
_TERM = re.compile(rf"<{re.escape(_TO_BASE)}([^>]+)>")


class InRecord(NamedTuple):
    """Where an IRI lies in a record."""

    path: str
    part: str  # of a unit, a text or another statement below the book; empty for the book and for the record
    is_record: bool  # it names the record, and not the book


def book(base: str, path: str, part: str = "") -> str:
    """With an empty base, the local name."""
    return f"{base}{_BOOKS}{path}/{part}" if part else f"{base}{_BOOKS}{path}"


def record(base: str, path: str) -> str:
    """It also names the record's graph. With an empty path, it is what all such IRIs begin with."""
    return f"{base}{_RECORDS}{path}"


def entity(base: str, key: str) -> str:
    """The IRI of a shared entity or a concept."""
    return (CONCEPTS if key.startswith(_CONCEPT) else base) + key


def entity_key(base: str, iri: str) -> str:
    """The reverse of `entity`. A key stays as it is."""
    return iri.removeprefix(base if iri.startswith(base) else CONCEPTS)


def link(base: str, link_id: str) -> str:
    return f"{base}{_LINKS}{link_id}"


def link_id(name: str) -> str | None:
    """None if the local name is not that of a link."""
    return name[len(_LINKS) :] if name.startswith(_LINKS) else None


def book_path(name: str) -> str | None:
    """The path in the local name of a book. None for any other name, such as the key of an entity."""
    return name[len(_BOOKS) :] if name.startswith(_BOOKS) else None


def arms_in_book(path: str, coat: str) -> str:
    """The local name of one coat as one book shows it. Unlike that of an occurrence, it outlasts edits."""
    return book("", path, f"{_SHOWS}{coat}")


def book_and_arms(name: str) -> tuple[str, str] | None:
    """The reverse of `arms_in_book`. None for any other name."""
    found = in_record("", name)
    return (found.path, found.part.removeprefix(_SHOWS)) if found and found.part.startswith(_SHOWS) else None


def absolute(base: str, name: str) -> str:
    return base + name


def local(base: str, iri: str) -> str:
    """An IRI from elsewhere, or a name that is local already, stays as it is."""
    return iri.removeprefix(base)


def in_record(base: str, iri: str) -> InRecord | None:
    """`iri` may be a local name. None for an entity, and for any IRI from elsewhere."""
    name = local(base, iri)
    if not name.startswith((_BOOKS, _RECORDS)):
        return None
    _, *steps = name.split("/", 3)
    return InRecord("/".join(steps[:2]), "".join(steps[2:]), name.startswith(_RECORDS))


def record_path(base: str, iri: str) -> str | None:
    """The path of the record that an IRI, or a local name, lies in."""
    found = in_record(base, iri)
    return found.path if found else None


def path_of(base: str, iri: str) -> str:
    """All that follows `item/` or `record/`. Any other name stays as it is, less the base."""
    name = local(base, iri)
    return name.partition("/")[2] if name.startswith((_BOOKS, _RECORDS)) else name


def graph_prefixes(base: str) -> tuple[str, str]:
    """What the names of a catalogue's graphs begin with, unless a user has named them."""
    return f"{base}{_RECORDS}", f"{base}graph/"


def receipt_graph(base: str) -> str:
    """On a SPARQL server, it says which catalogue the graphs under this base are from, and from which state."""
    return f"{base}pecia/receipt"


def staging_graph(base: str, number: int) -> str:
    return f"{base}pecia/stage/{number}"


def void(base: str, part: str = "dataset") -> str:
    """The catalogue in its VoID description, or the partition of one class."""
    return f"{base}void#{part}"


def sparql_service(base: str) -> str:
    return f"{base}sparql#service"


def base_and_path(iri: str) -> tuple[str, str] | None:
    """Split the IRI of a record or a book whose base is not known."""
    found = re.fullmatch(rf"(.*/)(?:{_RECORDS}|{_BOOKS})([^/#?]+/[^/#?]+)", iri)
    return (found[1], found[2]) if found else None


def blank_node(base: str, name: str) -> str:
    """The IRI that stands for a blank node of an imported file."""
    return f"{base}node/{name}"


def term(name: str) -> str:
    """A local name as the ledger stores it."""
    return f"<{_TO_BASE}{name}>"


def term_of(base: str, iri: str) -> str:
    return term(local(base, iri)) if iri.startswith(base) else f"<{iri}>"


def name_in(stored: str) -> str | None:
    """The local name in a term. None for a literal, and for an IRI from elsewhere."""
    return stored[len(_TO_BASE) + 1 : -1] if stored.startswith(f"<{_TO_BASE}") else None


def iri_in(base: str, stored: str) -> str:
    """The IRI in a term that is no literal."""
    name = name_in(stored)
    return stored[1:-1] if name is None else base + name


def entity_term(key: str) -> str:
    return f"<{CONCEPTS if key.startswith(_CONCEPT) else _TO_BASE}{key}>"


def place_in(stored: str) -> InRecord | None:
    """Where a term lies in a record, if it does."""
    name = name_in(stored)
    return in_record("", name) if name else None


def parts_prefix(path: str) -> str:
    """What the terms of all parts of a book begin with."""
    return f"<{_TO_BASE}{_BOOKS}{path}/"


def turtle_base(base: str, path: str = "-/-") -> str:
    """The BASE against which the stored Turtle of a record resolves. Without a path, for Turtle of no record."""
    return f"{base}{_BOOKS}{path}/"


def names_in(turtle: str) -> set[str]:
    """The local names in all terms of stored Turtle."""
    return set(_TERM.findall(turtle))


def replace_names(turtle: str, replacement: Callable[[str], str]) -> str:
    return _TERM.sub(lambda found: f"<{_TO_BASE}{replacement(found[1])}>", turtle)


def with_base(base: str, turtle: str) -> str:
    """Stored Turtle with its terms as whole IRIs."""
    return turtle.replace(f"<{_TO_BASE}", f"<{base}")
