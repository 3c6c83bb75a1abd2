"""Cells as a file has them, before any has a meaning."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from pecia.limits import MEGABYTE, RECORD_BYTES

HeadingScore = Callable[[list[str]], int]  # how much the cells of a row look like headings

TOO_LARGE = f"it is beyond the limit of {RECORD_BYTES // MEGABYTE} MB for one record"
LONGEST_HEADING = 200

_FORMATTED_YEAR = re.compile(r"([12])[.,'\s](\d{3})(?:[.,]0+)?|(-?\d{3,4})[.,]0{1,2}")


class DateCell(str):
    """A cell that Excel holds as a date, perhaps against the will of whoever typed it."""

    serial: int = 0  # the number behind it


class FaultyCell(str):
    """An error value, or a formula whose result was not saved."""


class OversizedCell(str):
    """The beginning of a row that is over the limit for a record. It stands for the whole row."""


class Row(NamedTuple):
    number: int  # as a spreadsheet program shows it
    cells: list[str]
    faults: tuple[tuple[int, str], ...] = ()  # by the index of a cell


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str  # empty in a text file
    rows: list[Row]  # without the blank ones


def is_too_large(cells: list[str]) -> bool:
    return bool(cells) and (isinstance(cells[0], OversizedCell) or sum(map(len, cells)) > RECORD_BYTES)


def short_cells(cells: list[str]) -> list[str]:
    """Those that could be headings."""
    return [cell for cell in cells if len(cell) <= LONGEST_HEADING]


def on_one_line(cell: str) -> str:
    return unicodedata.normalize("NFC", " ".join(cell.split()))


def plain_year(cell: str) -> str:
    """A spreadsheet that takes a year for an amount writes 1,450, 1 450 or 1450.0."""
    found = _FORMATTED_YEAR.fullmatch(cell)
    return "".join(found.groups("")) if found else cell


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
