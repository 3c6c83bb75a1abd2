"""Rows and columns: for a terminal, a spreadsheet, pandas or a notebook."""

import csv
import io
import json
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from html import escape
from itertools import islice
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

from pecia.errors import ExportError, PeciaError
from pecia.output.report import Report, plain

Value = str | int | float | bool | None
Row = TypeVar("Row")

ALIGNED = "table"  # the --format that prints rows as aligned text
_BY_SUFFIX = {"txt": ALIGNED, "ttl": "turtle", "nq": "nquads", "nt": "ntriples", "rdf": "rdfxml", "rq": "sparql"}
_FORMULA = re.compile(r"[=+@\t\r]|-(?![\d.]*$)")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
_WIDEST_PADDING, _ROWS_PREVIEWED = 100, 20


class Table:
    """The base class of results that have rows. A subclass gives `columns` and `_cells`."""

    __slots__ = ()
    _formats: ClassVar[tuple[str, ...]] = (ALIGNED, "csv", "json")
    _previewed: ClassVar[tuple[str, ...]] = ()  # if not all columns
    inputs: tuple[str | os.PathLike[str], ...] = ()  # the files that the rows were made from, which `save` spares

    @property
    def columns(self) -> tuple[str, ...]:
        raise NotImplementedError

    def _cells(self) -> Iterator[Sequence[Value]]:
        raise NotImplementedError

    def _texts(self) -> Iterator[Sequence[str]]:
        return ([text_of(cell) for cell in row] for row in self._cells())

    def _json(self) -> object:
        return [dict(zip(self.columns, row, strict=True)) for row in self._cells()]

    def serialize(self, format: str | None = None) -> str:
        """As text: a table, csv or json."""
        format = format_named(format or ALIGNED)
        if format == ALIGNED:
            return _aligned(self.columns, self._texts())
        if format == "csv":
            return as_csv(self.columns, self._texts())
        if format == "json":
            return json.dumps(self._json(), ensure_ascii=False, indent=2) + "\n"
        if format == "xlsx":
            raise ExportError("xlsx is not text: save it to a file, such as rows.xlsx")
        raise self._no_format(format, self._formats)

    @staticmethod
    def _no_format(format: str, formats: Iterable[str]) -> ExportError:
        return ExportError(f'there is no format "{format}" for these rows; choose one of {", ".join(formats)}, xlsx')

    def save(self, output: str | os.PathLike[str], *, format: str | None = None, force: bool = False) -> None:
        """Write a file in the format that its name ends in, such as .xlsx, .csv or .json.

        A file that pecia could not write again is overwritten only with `force`.
        """
        save_table(self, Path(output).expanduser(), format, force)

    def _file_content(self, path: Path, format: str | None) -> bytes:
        suffix = path.suffix.lower().lstrip(".")
        format = format_named(format or _BY_SUFFIX.get(suffix, suffix) or "csv")
        if format == "xlsx":
            from pecia.output.workbook import workbook

            return workbook(self.columns, self._cells())
        # Without the byte order mark, Excel misreads every accent.
        return self.serialize(format).encode("utf-8-sig" if format == "csv" else "utf-8", "replace")

    def to_pandas(self) -> Any:
        """A pandas DataFrame. Years and counts stay whole numbers, even where some are missing."""
        try:
            import pandas
        except ImportError:
            raise PeciaError("a DataFrame needs pandas: pip install pandas") from None
        return pandas.DataFrame(list(self._cells()), columns=list(self.columns)).convert_dtypes()

    def _preview(self) -> tuple[Sequence[str], list[Sequence[str]], str]:
        """The columns and the rows that fit a screen, and how many rows there are."""
        rows, columns = self._texts(), self._previewed or self.columns
        first: list[Sequence[str]] = [
            [row[self.columns.index(name)] for name in columns] for row in islice(rows, _ROWS_PREVIEWED)
        ]
        total = len(first) + sum(1 for _ in rows)
        more = f"; these are the first {len(first)}" if total > len(first) else ""
        return columns, first, f"{total:,} row{'' if total == 1 else 's'}{more}"

    def __repr__(self) -> str:
        columns, rows, count = self._preview()
        return f"{type(self).__name__}: {count}\n{_aligned(columns, rows)}".rstrip()

    def _repr_html_(self) -> str:
        columns, rows, count = self._preview()

        def line(tag: str, cells: Iterable[str]) -> str:
            opening = f'<{tag} dir="auto" style="text-align:start">'
            return f"<tr>{''.join(f'{opening}{escape(cell)}</{tag}>' for cell in cells)}</tr>"

        body = "".join(line("td", row) for row in rows)
        return f"<table><thead>{line('th', columns)}</thead><tbody>{body}</tbody></table><p>{count}</p>"


class TabularReport(Table, Report, Generic[Row]):
    """A report whose `results` are its rows, with a column for each of their fields."""

    __slots__ = ()
    _row: ClassVar[type]
    results: Sequence[Row]

    def __iter__(self) -> Iterator[Row]:
        return iter(self.results)

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(field.name for field in fields(self._row))

    def _cells(self) -> Iterator[Sequence[Value]]:
        return _cells_of(self.results, self.columns)

    def _json(self) -> object:
        return self.as_dict()


class ObjectTable(Table):
    """Some fields of any objects. A column that is no field is left empty, for the user to fill in."""

    def __init__(self, rows: Sequence[object], columns: Iterable[str]) -> None:
        self._rows, self._columns = rows, tuple(columns)

    @property
    def columns(self) -> tuple[str, ...]:
        return self._columns

    def _cells(self) -> Iterator[Sequence[Value]]:
        return _cells_of(self._rows, self._columns)

    def _json(self) -> object:
        return plain(self._rows)


def save_table(table: Table, path: Path, format: str | None, force: bool, store: Path | None = None) -> None:
    from pecia.output import Output

    with Output(path, force=force, inputs=table.inputs, store=store) as output, output.open() as out:
        out.write(table._file_content(path, format))


def _cells_of(rows: Iterable[object], columns: Sequence[str]) -> Iterator[list[Value]]:
    for row in rows:
        cells: Iterator[Any] = (getattr(row, name, None) for name in columns)
        yield ["; ".join(cell) if isinstance(cell, tuple) else cell for cell in cells]


def format_named(name: str) -> str:
    """So that JSON-LD is jsonld."""
    return name.lower().replace("-", "")


def text_of(cell: Value) -> str:
    return "" if cell is None else str(cell).lower() if isinstance(cell, bool) else str(cell)


def as_csv(columns: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """A spreadsheet would run text that begins like a formula, so such text gets an apostrophe."""
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(columns)
    writer.writerows([f"'{text}" if _FORMULA.match(text) else text for text in row] for row in rows)
    return out.getvalue()


def _aligned(columns: Sequence[str], texts: Iterable[Sequence[str]]) -> str:
    rows = [columns, *([_CONTROLS.sub(" ", text) for text in row] for row in texts)]
    widths = [min(max(map(_width, column)), _WIDEST_PADDING) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = ("  ".join(c + " " * (w - _width(c)) for c, w in zip(row, widths, strict=True)) for row in rows)
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
