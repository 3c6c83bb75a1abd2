"""A table that needs no mapping, such as a list of names: its headings and rows, from CSV or a workbook."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from pecia.errors import InputError
from pecia.ingest.encodings import decode_text
from pecia.ingest.tables.columns import ROWS_SEARCHED, quoted
from pecia.ingest.tables.csv_rows import delimited_rows
from pecia.ingest.tables.grid import TOO_LARGE, HeadingScore, Row, Sheet, is_too_large, short_cells
from pecia.ingest.tables.workbook import OLD_OFFICE, is_old_office, is_workbook, read_workbook

Warn = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class SimpleTable:
    headings: list[str]
    rows: Iterator[Row]  # without the blank ones
    title: str = ""  # what stands above the headings


def read_simple_table(
    path: Path, score_headings: HeadingScore, warn: Warn, encoding: str | None = None, with_hidden: bool = False
) -> SimpleTable:
    try:
        return parse_simple_table(path.read_bytes(), score_headings, warn, encoding, with_hidden)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_simple_table(
    data: bytes, score_headings: HeadingScore, warn: Warn, encoding: str | None = None, with_hidden: bool = False
) -> SimpleTable:
    """`score_headings` counts the known headings in a row. Of a workbook, the best sheet is read."""
    if is_old_office(data):
        raise InputError(OLD_OFFICE)
    if is_workbook(data):
        delimiter, rows = "", iter(_best_sheet(read_workbook(data, warn, with_hidden), score_headings, warn))
    else:
        delimiter, rows = delimited_rows(decode_text(data, warn, encoding), score_headings)
    first = list(islice(rows, ROWS_SEARCHED))
    if not first:
        return SimpleTable([], rows)
    at = _header_among(first, score_headings)
    above = [cell.strip() for row in first[:at] for cell in row.cells if cell.strip()]
    if above:
        warn(f"the headings are in row {first[at].number}; not read above them: {quoted(above)}")
    headings = [cell.strip() for cell in first[at].cells]
    below = _within_limit(chain(first[at + 1 :], rows), warn)
    if len(headings) > 1:  # a printed list repeats its headings
        below = (row for row in below if row.cells != first[at].cells)
    elif delimiter:  # in a single column, nobody quotes "Example, Odo"
        below = (row._replace(cells=[delimiter.join(row.cells)]) for row in below)
    return SimpleTable(headings, below, " ".join(above))


def _within_limit(rows: Iterator[Row], warn: Warn) -> Iterator[Row]:
    for row in rows:
        if is_too_large(row.cells):
            warn(f"row {row.number} is not read: {TOO_LARGE}")
        else:
            yield row


def _header_among(rows: list[Row], score_headings: HeadingScore) -> int:
    """The index of the row of headings. Below a row of several cells, it must have two known headings or more."""
    best, most, is_title = 0, (0, False), True
    for at, row in enumerate(rows):
        is_wide = sum(bool(cell.strip()) for cell in row.cells) > 1
        known = score_headings(short_cells(row.cells))
        if (known > 1 or (known and is_title)) and (known, is_wide) > most:
            best, most = at, (known, is_wide)
        is_title = is_title and not is_wide
    return best


def _best_sheet(sheets: list[Sheet], score_headings: HeadingScore, warn: Warn) -> list[Row]:
    filled = [sheet for sheet in sheets if sheet.rows]
    if not filled:
        return []
    best = max(
        filled, key=lambda sheet: max(score_headings(short_cells(row.cells)) for row in sheet.rows[:ROWS_SEARCHED])
    )
    if others := [sheet.name for sheet in filled if sheet is not best]:
        warn(f'only the sheet "{best.name}" is read, and not {quoted(others)}')
    return best.rows
