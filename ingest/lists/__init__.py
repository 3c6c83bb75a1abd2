"""A library's own armorial, or its list of watermarks, ex libris or ornaments, as shared entities."""

from collections.abc import Callable
from pathlib import PurePosixPath

from pecia.errors import InputError
from pecia.ingest.lists.entities import entities_of
from pecia.ingest.lists.entries import Listing, kind_of
from pecia.ingest.lists.skos import read_skos
from pecia.ingest.lists.table import read_table
from pecia.ingest.lists.taxonomy import read_taxonomy
from pecia.ingest.tables.workbook import is_workbook
from pecia.ingest.unpack.detection import Table, Tei, detect
from pecia.model import Entity, keys
from pecia.text import to_utf8

__all__ = ["looks_like_list", "read_list"]

_HEAD = 1 << 16


def looks_like_list(data: bytes, name: str) -> bool:
    """Whether a table, an RDF file or a TEI taxonomy lists designs, and not books or names. Never raises."""
    try:
        return _is_list(_listing(data, name, lambda _: None), name)
    except InputError:
        return False


def read_list(data: bytes, name: str, warn: Callable[[str], None], catalogue: str | None = None) -> tuple[Entity, ...]:
    """The entries of a list, with their bearers and places. `catalogue` is the one whose records cite its numbers."""
    listing = _listing(data, name, warn)
    if not _is_list(listing, name):
        raise InputError(
            "not a list of arms, watermarks, ex libris or ornaments: say which it is in the file name, the title "
            'or a column "type"'
        )
    return entities_of(listing, name, catalogue or keys.UNNAMED_CATALOGUE, warn)


def _is_list(listing: Listing, name: str) -> bool:
    return bool(listing.entries) and bool(kind_of(listing, name) or any(entry.kind for entry in listing.entries))


def _listing(data: bytes, name: str, warn: Callable[[str], None]) -> Listing:
    if is_workbook(data):
        return read_table(data, warn)
    narrow = to_utf8(data)
    found = detect(narrow[:_HEAD], name)
    if isinstance(found, Tei):
        return read_taxonomy(data)
    if isinstance(found, Table) and found.syntax not in ("csv", "tsv", "tagged"):
        return read_skos(data, found.syntax, warn)
    if isinstance(found, Table) or PurePosixPath(name).suffix.lower() in (".csv", ".tsv"):
        return read_table(narrow, warn)
    return Listing()
