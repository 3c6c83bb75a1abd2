"""Authority files of people, bodies, places and works: MARC authority records, SKOS and tables.

TEI lists are read with the rest of their document, by `pecia.ingest.tei`.
"""

from collections.abc import Callable

from pecia.errors import InputError
from pecia.ingest.authorities.entries import Entry, Listing, entities_of
from pecia.ingest.authorities.marc import agency_of, read_authority_record
from pecia.ingest.authorities.skos import read_skos
from pecia.ingest.authorities.table import read_table
from pecia.ingest.items import RDF_SYNTAXES
from pecia.model import Entity
from pecia.text import to_utf8

__all__ = ["Entry", "agency_of", "entities_of", "is_authority_file", "read_authority_file", "read_authority_record"]

_HEAD = 1 << 16


def is_authority_file(data: bytes, name: str, syntax: str) -> bool:
    """Whether a table or an RDF file says that it lists names. Never raises."""
    head = data
    if syntax in ("csv", "tsv") and len(data) > _HEAD:
        head = to_utf8(data[:_HEAD]).replace(b"\r", b"\n").rpartition(b"\n")[0]
    try:
        listing = _listing(head, name, syntax, lambda _: None)
    except InputError:
        return False
    return listing.is_of_names and bool(listing.entries)


def read_authority_file(data: bytes, name: str, syntax: str, warn: Callable[[str], None]) -> tuple[Entity, ...]:
    listing = _listing(data, name, syntax, warn)
    if not listing.entries:
        raise InputError(
            "no authority file: it needs SKOS concepts with labels, or a table with the columns id and label"
        )
    return tuple(dict.fromkeys(entities_of(listing.entries, listing.scope, warn)))


def _listing(data: bytes, name: str, syntax: str, warn: Callable[[str], None]) -> Listing:
    if syntax in RDF_SYNTAXES:
        return read_skos(data, name, syntax, warn)
    return read_table(data, name, warn) if syntax in ("csv", "tsv", "xlsx") else Listing("")
