"""Legacy tables: the rows of CSV, Excel or tagged text as records, by way of a mapping."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from pecia.errors import InputError, Problem, Rejection
from pecia.ingest.encodings import decode_text
from pecia.ingest.items import Skipped, TableFile
from pecia.ingest.tables.books import Book, books_of, group_rows
from pecia.ingest.tables.columns import Column, MappedSheet, map_sheet, map_tagged_records, quoted, score_headings
from pecia.ingest.tables.csv_rows import delimited_rows
from pecia.ingest.tables.grid import Sheet
from pecia.ingest.tables.tagged import split_records
from pecia.ingest.tables.values import RowValues, read_values
from pecia.ingest.tables.workbook import read_workbook
from pecia.mappings.legacy import TableMapping
from pecia.mappings.legacy.fields import heading_key

__all__ = ["Book", "Table", "open_table"]

_MOST_WARNINGS = 20  # of one column
_ADVICE = "a mapping file, given with --profile, says what its columns mean"


def open_table(file: TableFile, mapping: TableMapping, encoding: str | None = None) -> "Table":
    """Raises `InputError` for a file that cannot be read at all."""
    warnings: list[str] = []
    if file.syntax == "xlsx":
        sheets = _chosen_sheets(read_workbook(file.original, warnings.append), mapping, file.named)
        return Table(file, mapping, [map_sheet(sheet, mapping) for sheet in sheets if sheet.rows], warnings)
    text = decode_text(file.original, warnings.append, encoding or mapping.encoding)

    def as_rows() -> MappedSheet:
        _, rows = delimited_rows(text, partial(score_headings, mapping=mapping), mapping.delimiter)
        return map_sheet(Sheet("", list(rows)), mapping)

    def as_tagged() -> MappedSheet:
        return map_tagged_records(split_records(text, mapping.record_start), mapping)

    # Rows whose cells hold colons look like tagged text, and tags before a tab look like rows.
    readings = (as_tagged(), as_rows()) if file.syntax != "csv" else (as_rows(),)
    ordered = readings if file.syntax == "tagged" else readings[::-1]
    return Table(file, mapping, [max(ordered, key=lambda mapped: len(mapped.fields))], warnings)


def _chosen_sheets(sheets: list[Sheet], mapping: TableMapping, is_named: bool) -> list[Sheet]:
    if not mapping.sheet:
        return sheets
    by_name = {str(number): sheet for number, sheet in enumerate(sheets, 1)} | {s.name.casefold(): s for s in sheets}
    if is_named and (missing := [name for name in mapping.sheet if name.casefold() not in by_name]):
        raise InputError(f"it has no sheet {quoted(missing)}, only {quoted(sheet.name for sheet in sheets)}")
    return [by_name[name.casefold()] for name in mapping.sheet if name.casefold() in by_name]


@dataclass(frozen=True, slots=True)
class Table:
    file: TableFile
    mapping: TableMapping
    sheets: list[MappedSheet]
    warnings: list[str]

    @property
    def columns(self) -> list[Column]:
        return [column for mapped in self.sheets for column in mapped.columns]

    def _catalogues(self) -> list[MappedSheet]:
        """Beside a sheet that is plainly a catalogue, a doubtful one is more likely a list of codes or of sources."""
        plain = [mapped for mapped in self.sheets if mapped.is_catalogue(bool(self.mapping.sheet))]
        return plain or [mapped for mapped in self.sheets if mapped.is_catalogue(self.file.named)]

    def read(self) -> Iterator[Book | Problem]:
        source, sheets = self.file.origin.source, self._catalogues()
        if not any(mapped.rows for mapped in sheets):
            reason = "it has headings, but no rows" if sheets else self._why_no_catalogue(self.columns)
            if self.file.syntax == "xlsx":  # what is hidden may be the cause
                reason = "; ".join([reason, *self.warnings])
            yield Rejection(source, reason) if self.file.named else Skipped.of(self.file.origin, reason)
            return
        problems = [Problem(source, warning) for warning in self._warnings(sheets)]
        if self.mapping.identifier and not any(column.identifies for column in self.columns):
            yield from (Problem(source, warning) for warning in self.warnings)
            yield Rejection(source, f'it has no column "{self.mapping.identifier}", which is to identify its records')
            return
        books = group_rows(self._read_rows(sheets, problems.append), self.mapping)
        yield from problems
        if not self.mapping.rows and (shared := [rows for rows in books if len(rows) > 1]):
            yield Problem(source, _shared_rows(shared))
        for rows in books:
            if any(row.identifier or any(value.rule and value.name != "note" for value in row.values) for row in rows):
                yield from books_of(rows, self.mapping)
            else:
                said = quoted(f"{value.heading}: {value.text}" for row in rows for value in row.values)
                yield Rejection(source, f"{rows[0].where} describes no book, as it has only {said}")

    @staticmethod
    def _why_no_catalogue(columns: list[Column]) -> str:
        headings = quoted(column.heading for column in columns)
        found = f"its headings ({headings}) are not those of" if headings else "it has no headings of"
        return f"{found} a catalogue of books, or of a list of names, arms, watermarks or ornaments; {_ADVICE}"

    def _warnings(self, sheets: list[MappedSheet]) -> Iterator[str]:
        yield from self.warnings
        for mapped in self.sheets:
            if not any(mapped is other for other in sheets):
                yield f'sheet "{mapped.name}" is skipped: {self._why_no_catalogue(mapped.columns)}'
                continue
            yield from mapped.warnings[:_MOST_WARNINGS]
            if (more := len(mapped.warnings) - _MOST_WARNINGS) > 0:
                yield f"{more:,} more rows have faults like these"
        cells = (pair for mapped in sheets for mapped_row in mapped.rows for pair in mapped_row.cells)
        for heading, count in Counter(column.heading for column, _ in cells if not column.rule).items():
            kept = "its value is kept as a note" if count == 1 else f"its {count:,} values are kept as notes"
            yield f'column "{heading}" has no mapping; {kept}'
        present = {heading_key(column.heading) for column in self.columns}
        absent = [rule.named for key, rule in self.mapping.rules.items() if rule.named and key not in present]
        if absent and not sheets[0].is_tagged:  # tagged text leaves out what is empty
            yield f"the mapping names columns that the table does not have: {quoted(absent)}"

    def _read_rows(self, sheets: list[MappedSheet], report: Callable[[Problem], None]) -> Iterator[RowValues]:
        source = self.file.origin.source
        counts: Counter[str] = Counter()

        def warn(where: str, column: Column, message: str) -> None:
            counts[column.heading] += 1
            if counts[column.heading] <= _MOST_WARNINGS:
                report(Problem(source, f'{where}, column "{column.heading}": {message}'))

        for mapped_row in (mapped_row for mapped in sheets for mapped_row in mapped.rows):
            try:
                row = read_values(mapped_row, self.mapping, partial(warn, mapped_row.where))
            except InputError as error:
                report(Rejection(source, f"{mapped_row.where}: {error}"))
                continue
            if row.identifier or row.values:
                yield row
        for heading, count in counts.items():
            if count > _MOST_WARNINGS:
                report(Problem(source, f'column "{heading}": {count - _MOST_WARNINGS:,} more cells have faults'))


def _shared_rows(books: list[list[RowValues]]) -> str:
    first, second, *_ = books[0]
    others = f" The same goes for {len(books) - 1:,} more." if len(books) > 1 else ""
    return (
        f"{first.where} and {second.where} are both of {quoted([first.first('shelfmark') or first.identifier])}, "
        f'and are read as the texts of one book.{others} In a mapping file, rows = "books" keeps such rows apart.'
    )
