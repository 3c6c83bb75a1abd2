"""Rows as an Excel workbook."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from pecia.errors import ExportError

_MOST_ROWS, _LONGEST_TEXT = 1_048_575, 32_767  # Excel's limits
_ROWS_MEASURED, _WIDEST = 200, 60
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def workbook(columns: Sequence[str], cells: Iterable[Sequence[Any]]) -> bytes:
    rows = list(cells)
    if len(rows) > _MOST_ROWS:
        raise ExportError(f"a workbook holds {_MOST_ROWS:,} rows, and these are {len(rows):,}; save them as .csv")
    if any(isinstance(value, str) and len(value) > _LONGEST_TEXT for row in rows for value in row):
        raise ExportError(f"a cell of a workbook holds {_LONGEST_TEXT:,} characters; save these rows as .csv")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("pecia")
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(columns, *rows[:_ROWS_MEASURED], strict=True), 1):
        sheet.column_dimensions[get_column_letter(number)].width = min(max(len(str(v)) for v in column) + 2, _WIDEST)

    def text(value: str, is_heading: bool = False) -> object:
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
        cell.data_type = "s"  # even if it begins like a formula
        if is_heading:
            cell.font = Font(bold=True)
        return cell

    sheet.append([text(name, is_heading=True) for name in columns])
    for row in rows:
        sheet.append([text(value) if isinstance(value, str) else value for value in row])
    book.save(out := io.BytesIO())
    return out.getvalue()
