"""Tables into a store: a file is split by book here, and each record is interpreted in a worker."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import TypeVar

from pecia.errors import InputError, Problem, Rejection
from pecia.ingest.authorities import is_authority_file
from pecia.ingest.encodings.text import decode_text
from pecia.ingest.items import RDF_SYNTAXES, Origin, Skipped, TableFile
from pecia.ingest.lists import looks_like_list
from pecia.ingest.lists.entries import field_named, kind_named
from pecia.ingest.tables import Book, Table, open_table
from pecia.ingest.tables.columns import MappedSheet
from pecia.mappings.legacy import TableMapping, default_mapping

Other = TypeVar("Other")


@dataclass(frozen=True, slots=True)
class TableRecord:
    origin: Origin
    ordinal: int
    book: Book


def split_tables(
    items: Iterable[Other], mapping: TableMapping | None, encoding: str | None
) -> Iterator[Other | TableFile | TableRecord | Problem]:
    """The same items, with each catalogue of books in pieces. Lists of names, arms or watermarks stay whole."""
    for item in items:
        if not isinstance(item, TableFile) or item.syntax in RDF_SYNTAXES:
            yield item
            continue
        try:
            yield from _pieces(item, mapping or default_mapping(), encoding)
        except InputError as error:
            if item.named or _may_be_of_books(item, mapping or default_mapping()):
                yield Rejection(item.origin.source, str(error))
            else:
                yield Skipped.of(item.origin, str(error))


def _may_be_of_books(file: TableFile, mapping: TableMapping) -> bool:
    """Of a table that cannot be read. In an unknown encoding, headings in ASCII still tell."""
    if file.syntax == "xlsx":
        return True
    (sheet,) = open_table(file, mapping, "latin-1").sheets
    return sheet.is_catalogue(is_named=False) or not all(column.heading.isascii() for column in sheet.columns)


def _pieces(
    file: TableFile, mapping: TableMapping, encoding: str | None
) -> Iterator[TableFile | TableRecord | Problem]:
    table = open_table(file, mapping, encoding)
    if not any(_is_plainly_of_books(table, sheet) for sheet in table.sheets):
        is_recoded = encoding and file.syntax != "xlsx"
        data = decode_text(file.original, lambda _: None, encoding).encode() if is_recoded else file.original
        name, has_shelfmarks = file.origin.name, any("shelfmark" in sheet.fields for sheet in table.sheets)
        if looks_like_list(data, name) or (not has_shelfmarks and is_authority_file(data, name, file.syntax)):
            yield replace(file, original=data)
            return
    ordinal = 0
    for found in table.read():
        ordinal += isinstance(found, Book)
        yield TableRecord(file.origin, ordinal, found) if isinstance(found, Book) else found


def _is_plainly_of_books(table: Table, sheet: MappedSheet) -> bool:
    """A catalogue may have a column for watermarks, as a list of watermarks may have one for shelfmarks."""
    if table.mapping.is_chosen and sheet.is_catalogue(table.file.named) and "shelfmark" in sheet.fields:
        return True
    if sum(bool(column.rule and column.rule.named) for column in sheet.columns) > 1:
        return True
    of_designs = any(field_named(column.heading) in ("motif", "blazon") for column in sheet.columns if not column.rule)
    is_named_as_list = kind_named(PurePosixPath(table.file.origin.name).stem)
    return sheet.fields >= {"shelfmark", "title"} and not of_designs and not is_named_as_list
