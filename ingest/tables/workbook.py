"""The sheets of an Excel workbook, with each cell as its author saw it."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import Any

from pecia.errors import InputError
from pecia.ingest.tables.grid import DateCell, FaultyCell, Row, Sheet, column_letter
from pecia.limits import ARCHIVE_EXPANSION, MEGABYTE, WORKBOOK_BYTES, WORKBOOK_CELLS

OLD_OFFICE = (
    "an old Excel (.xls) or other Office file, or one protected by a password; save a spreadsheet as .xlsx or CSV"
)
_LAST_ROW = 1_048_576  # Excel's own limit
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_PADDED = re.compile(r'(?:"([^"]*)"|((?:\\.)*))(\\? ?)(0+)(?:\.(0+))?')  # the number formats 0000, 0.00 and "MS "000
_ESCAPED = re.compile(r"_x(00[01][0-9A-Fa-f])_")


def is_old_office(head: bytes) -> bool:
    """Whether it is a file of Microsoft Office before 2007, such as .xls."""
    return head.startswith(b"\xd0\xcf\x11\xe0")


def is_workbook(head: bytes) -> bool:
    """Whether a file that should be a table is a zip file, as .xlsx is."""
    return head.startswith(b"PK\x03\x04")


def read_workbook(data: bytes, warn: Callable[[str], None], with_hidden: bool = False) -> list[Sheet]:
    """A hidden sheet is given without rows, and a hidden column with empty cells, so the others keep their places."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that openpyxl could not write back
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("not an Excel workbook; save a spreadsheet as .xlsx or CSV")
            _check_size(archive, len(data))
            if any(re.match(r"xl/(?:threadedC|c)omments", name) for name in archive.namelist()):
                warn("the comments attached to cells are not read; copy them into a column to keep them")
            return list(_Workbook(data, archive, warn).sheets(with_hidden))
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever a damaged part happens to cause
        reason = str(error).partition("\n")[0][:200] or type(error).__name__
        raise InputError(f"the workbook is damaged ({reason}); save it again as .xlsx or CSV") from None


def _check_size(archive: zipfile.ZipFile, packed: int) -> None:
    size = sum(member.file_size for member in archive.infolist() if not member.filename.startswith("xl/media/"))
    if size > max(ARCHIVE_EXPANSION * packed, MEGABYTE):
        raise InputError(f"the workbook expands beyond the limit of {ARCHIVE_EXPANSION} times its size")
    if size > WORKBOOK_BYTES:
        raise InputError(f"the workbook expands beyond the limit of {WORKBOOK_BYTES // MEGABYTE} MB; save it as CSV")


class _Workbook:
    def __init__(self, data: bytes, archive: zipfile.ZipFile, warn: Callable[[str], None]) -> None:
        self._data, self._archive, self._warn = data, archive, warn
        self._cells = 0
        self._skipped: list[str] = []

    def _load(self, with_results: bool) -> Any:
        from openpyxl import load_workbook  # slow to import, and most runs have no workbook

        return load_workbook(io.BytesIO(self._data), read_only=True, data_only=with_results, keep_links=False)

    def sheets(self, with_hidden: bool) -> Iterator[Sheet]:
        formulas = None
        for sheet in self._load(with_results=True).worksheets:
            if sheet.sheet_state != "visible" and not with_hidden:
                self._skipped.append(f'sheet "{sheet.title}"')
                yield Sheet(sheet.title, [])
                continue
            # A sheet that is read as a stream does not give its merged or hidden cells.
            source = self._archive.read(sheet._worksheet_path)
            if re.search(rb"<(?:\w+:)?hyperlink\s", source):
                self._warn(f'sheet "{sheet.title}": of a cell with a hyperlink, only the text is read')
            rows: dict[int, list[str]] = {}
            has_formulas, unsaved = bool(_FORMULA.search(source)), set()
            for number, cells in self._rows(sheet):
                rows[number] = [_cell_text(cell) for cell in cells]
                if has_formulas:  # one that gives the empty string has the type of a string
                    unsaved |= {(number, at) for at, c in enumerate(cells) if c.value is None and c.data_type == "n"}
            if has_formulas:
                formulas = formulas or self._load(with_results=False)
                for number, cells in self._rows(formulas[sheet.title]):
                    for at, cell in enumerate(cells):
                        if cell.data_type == "f" and (number, at) in unsaved:
                            rows[number][at] = FaultyCell(getattr(cell.value, "text", cell.value))
            rows = {number: cells for number, cells in rows.items() if any(map(str.strip, cells))}
            self._fill_merged(rows, source)
            if not with_hidden:
                self._drop_hidden(sheet.title, rows, source)
            yield Sheet(sheet.title, [Row(number, cells) for number, cells in rows.items()])
        if self._skipped:
            self._warn(hidden_warning(self._skipped))

    def _drop_hidden(self, title: str, rows: dict[int, list[str]], source: bytes) -> None:
        numbers, columns, emptied = hidden_rows(source) & rows.keys(), hidden_columns(source), set()
        for number in numbers:
            del rows[number]
        for number, cells in list(rows.items()) if columns else ():
            for at in columns.intersection(range(len(cells))):
                if cells[at].strip():
                    emptied.add(at)
                    cells[at] = ""
            if not any(map(str.strip, cells)):
                del rows[number]
        if numbers or emptied:
            self._skipped.append(describe_hidden(title, emptied, numbers))

    def _rows(self, sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
        sheet.reset_dimensions()  # many programs state them wrongly
        for number, cells in enumerate(sheet.iter_rows(), 1):
            if number > _LAST_ROW:
                raise InputError(f'sheet "{sheet.title}" goes beyond the limit of {_LAST_ROW:,} rows')
            if cells:
                self._count(len(cells))
                yield number, cells

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > WORKBOOK_CELLS:
            raise InputError(f"the workbook goes beyond the limit of {WORKBOOK_CELLS:,} cells; save it as CSV")

    def _fill_merged(self, rows: dict[int, list[str]], source: bytes) -> None:
        """Copies a cell that spans rows into each. One that spans columns stays in its first."""
        from openpyxl.utils import column_index_from_string

        numbers = list(rows)
        for letters, top, bottom in _MERGED.findall(source):
            at = column_index_from_string(letters.decode()) - 1
            for value in rows.get(int(top), [])[at : at + 1]:
                for number in numbers[bisect_left(numbers, int(top) + 1) : bisect_right(numbers, int(bottom))]:
                    cells = rows[number]
                    self._count(max(1, at + 1 - len(cells)))
                    cells += [""] * (at + 1 - len(cells))
                    cells[at] = cells[at] or value


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return FaultyCell(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, cell.number_format or "")
    if isinstance(value, datetime.date):
        return _date(value, (cell.number_format or "").lower())
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), str(value)).replace("\r\n", "\n")


def _number(value: float, number_format: str) -> str:
    plain = str(value) if isinstance(value, int) else f"{value:.15g}"
    padded = _PADDED.fullmatch(number_format)
    if not padded or "e" in plain:
        return f"{value * 100:.15g}%" if number_format.endswith("%") else plain
    quoted, escaped, space, digits, decimals = padded.groups("")
    whole, point, fraction = plain.partition(".")
    prefix = quoted + (escaped + space).replace("\\", "")
    return prefix + whole.zfill(len(digits)) + point + (fraction and fraction.ljust(len(decimals), "0"))


def _date(value: datetime.date, number_format: str) -> DateCell:
    text = value.isoformat().removesuffix("T00:00:00").replace("T", " ")
    if len(text) == len("1900-01-01") and "d" not in number_format:
        text = text[:7] if "m" in number_format else text[:4]
    cell = DateCell(text)
    cell.serial = value.toordinal() - datetime.date(1899, 12, 30).toordinal()
    return cell


_LAST_COLUMN = 16_384  # Excel's own limit
_MOST_RANGES = 8
_ATTRIBUTE = re.compile(rb"""(\w+)\s*=\s*["']([^"']*)""")
_HIDDEN = re.compile(rb"""\shidden\s*=\s*["'](?:1|true)|\s(?:ht|width)\s*=\s*["']0*\.?0+["']""")


def hidden_rows(source: bytes) -> set[int]:
    """By their numbers. A filter and a collapsed group hide rows in the same way as a user does."""
    found, number = set(), 0
    for tag in _tags(rb"row", source) if _HIDDEN.search(source) else ():
        number = int(dict(_ATTRIBUTE.findall(tag)).get(b"r", number + 1))
        if _HIDDEN.search(tag):
            found.add(number)
    return found


def hidden_columns(source: bytes) -> set[int]:
    """By their indexes, from 0."""
    spans = (dict(_ATTRIBUTE.findall(tag)) for tag in _tags(rb"col", source) if _HIDDEN.search(tag))
    return {at for span in spans for at in range(max(int(span[b"min"]) - 1, 0), min(int(span[b"max"]), _LAST_COLUMN))}


def _tags(name: bytes, source: bytes) -> Iterator[bytes]:
    return (found[0] for found in re.finditer(rb"<(?:\w+:)?%b[\s/>][^<>]*" % name, source))


def describe_hidden(sheet: str, columns: set[int], rows: set[int]) -> str:
    parts = [_ranges("column", columns, column_letter), _ranges("row", rows, str)]
    return f'{" and ".join(filter(None, parts))} of sheet "{sheet}"'


def hidden_warning(parts: Iterable[str]) -> str:
    return (
        f"skipped what is hidden or filtered out: {'; '.join(parts)}. "
        "To include it, unhide it or clear the filter, and save the workbook"
    )


def _ranges(noun: str, numbers: set[int], name: Callable[[int], str]) -> str:
    if len(numbers) < 2:
        return "".join(f"{noun} {name(number)}" for number in numbers)
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])]
    shown = [name(run[0]) if len(run) == 1 else f"{name(run[0])}–{name(run[-1])}" for run in runs[:_MOST_RANGES]]
    return f"{len(numbers):,} {noun}s ({', '.join(shown)}{'…' if len(runs) > _MOST_RANGES else ''})"
