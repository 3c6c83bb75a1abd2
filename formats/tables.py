"""Catalogues in spreadsheets and tagged text, and lists of names, arms and watermarks."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Any, TypeVar

from pecia.errors import InputError, Problem, Rejection
from pecia.formats.base import Format, ReadOptions, warn_about
from pecia.formats.lists import ListItem
from pecia.formats.parsed import NOTHING, Reading, origin_of, parsed_record, source_of
from pecia.formats.rdf import CONTAINER
from pecia.graph.stored import Claims, Source
from pecia.ingest.encodings import decode_text, is_utf8
from pecia.ingest.interpret import interpret
from pecia.ingest.items import RDF_SYNTAXES, Origin, Skipped, TableFile
from pecia.ingest.lists import parse_list
from pecia.ingest.lists.designs import design_field, design_kind
from pecia.ingest.tables import Book, Table, open_table
from pecia.ingest.tables.columns import MappedSheet
from pecia.mappings.legacy import FORMAT as TABLE
from pecia.mappings.legacy import TableMapping, default_mapping, mapping_named
from pecia.text import wide_encoding

Other = TypeVar("Other")
_COST_OF_A_ROW = 2000


@dataclass(frozen=True, slots=True)
class TableRecord:
    origin: Origin
    ordinal: int
    book: Book


class Tables(Format):
    """A table cannot be written back, so its books are stored as triples, as those from RDF are. Lists stay whole."""

    name = TABLE
    containers = ("csv", "tsv", "xlsx", "tagged", *RDF_SYNTAXES)  # of lists
    items = (TableRecord, ListItem)
    keeps_original = False

    def prepare(self, items: Iterable[Any], options: ReadOptions) -> Iterator[Any]:
        return _split_tables(items, mapping_named(options.profile), options.encoding)

    def cost(self, item: TableRecord | ListItem) -> int:
        return _COST_OF_A_ROW if isinstance(item, TableRecord) else len(item.original)

    def place_of(self, item: TableRecord | ListItem) -> str:
        return item.book.where if isinstance(item, TableRecord) else ""

    def read(
        self, item: TableRecord | ListItem, profile: str | None, report: Callable[[Problem], None]
    ) -> Iterator[Any]:
        if isinstance(item, ListItem):
            yield item.read(warn_about(item.origin, report))
            return
        warn, source = (
            warn_about(item.origin, report, f"{item.book.where}, "),
            source_of(item.origin, item.ordinal, CONTAINER),
        )
        parsed = parsed_record(interpret(item.book.record, warn), source, NOTHING, warn, fallback=item.book.shelfmark)
        yield Reading(replace(parsed, original=parsed.statements))

    def list_lines(self, document: bytes, source: Source) -> list[str]:
        return [f"(a workbook of {len(document):,} bytes)"] if source.container == "xlsx" else self.lines(document)

    def read_list(self, document: bytes, source: Source, known: Claims) -> Claims:
        """The code page of a list is not stored, and detecting it again might give another."""
        is_text_in_code_page = source.container in ("csv", "tsv") and not (is_utf8(document) or wide_encoding(document))
        return known if is_text_in_code_page else super().read_list(document, source, known)

    def item_of(self, document: bytes, source: Source) -> ListItem:
        if not (parsed := parse_list(document, source.name, source.container)):
            raise InputError("it is no list of names, arms, watermarks or ornaments")
        return ListItem(origin_of(source), document, source.container, parsed)


FORMAT = Tables()


def _split_tables(
    items: Iterable[Other], mapping: TableMapping | None, encoding: str | None
) -> Iterator[Other | ListItem | TableRecord | Problem]:
    """The same items, with each catalogue of books in pieces. Lists of names, arms or watermarks stay whole."""
    for item in items:
        if not isinstance(item, TableFile):
            yield item
            continue
        try:
            yield from _pieces(item, mapping or default_mapping(), encoding)
        except InputError as error:
            if item.named or _may_hold_records(item, mapping or default_mapping()):
                yield Rejection(item.origin.source, str(error))
            else:
                yield Skipped.of(item.origin, str(error))


def _may_hold_records(file: TableFile, mapping: TableMapping) -> bool:
    """Of a table that cannot be read. In an unknown encoding, headings in ASCII can still be recognised."""
    if file.syntax == "xlsx":
        return True
    (sheet,) = open_table(file, mapping, "latin-1").sheets
    if sheet.is_catalogue(is_named=False) or not all(column.heading.isascii() for column in sheet.columns):
        return True
    return isinstance(next(_pieces(file, mapping, "latin-1"), None), ListItem)


def _pieces(file: TableFile, mapping: TableMapping, encoding: str | None) -> Iterator[ListItem | TableRecord | Problem]:
    table = open_table(file, mapping, encoding)
    if not any(_is_plainly_of_books(table, sheet) for sheet in table.sheets):
        is_recoded = encoding and file.syntax != "xlsx"
        data = decode_text(file.original, lambda _: None, encoding).encode() if is_recoded else file.original
        name, has_shelfmarks = file.origin.name, any("shelfmark" in sheet.fields for sheet in table.sheets)
        if (parsed := parse_list(data, name, file.syntax)) and not (parsed.is_of_names and has_shelfmarks):
            yield ListItem(file.origin, data, file.syntax, parsed)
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
    of_designs = any(design_field(column.heading) in ("motif", "blazon") for column in sheet.columns if not column.rule)
    is_named_as_list = design_kind(PurePosixPath(table.file.origin.name).stem)
    return sheet.fields >= {"shelfmark", "title"} and not of_designs and not is_named_as_list
