"""Builds and splits the IRIs of a catalogue. No other module knows their shape.

A record's *path* is CATALOGUE/RECORD. A *local* name is an IRI less the base: `item/` and a path for a book, `record/`
and a path for its record, or the key of an entity (see `pecia.model.keys`). The ledger stores *terms*: IRIs in Turtle,
relative to a book's IRI, so that they hold for any base.
"""

from typing import NamedTuple

_BOOKS, _RECORDS = "item/", "record/"
TO_BASE = "../../../"  # from item/CATALOGUE/RECORD/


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


def void(base: str, part: str = "dataset") -> str:
    """The catalogue in its VoID description, or the partition of one class."""
    return f"{base}void#{part}"


def sparql_service(base: str) -> str:
    return f"{base}sparql#service"


def term(name: str) -> str:
    """A local name as the ledger stores it."""
    return f"<{TO_BASE}{name}>"


def term_of(base: str, iri: str) -> str:
    return term(local(base, iri)) if iri.startswith(base) else f"<{iri}>"


def name_in(stored: str) -> str | None:
    """The local name in a term. None for a literal, and for an IRI from elsewhere."""
    return stored[len(TO_BASE) + 1 : -1] if stored.startswith(f"<{TO_BASE}") else None


def iri_in(base: str, stored: str) -> str:
    """The IRI in a term that is no literal."""
    name = name_in(stored)
    return stored[1:-1] if name is None else base + name
