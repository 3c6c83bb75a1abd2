"""CSV and its kin. Python's own reader lets one stray quotation mark swallow the rest of a file."""

import re
from collections.abc import Iterator
from itertools import islice

from pecia.ingest.tables.grid import HeadingScore, OversizedCell, Row, short_cells
from pecia.limits import RECORD_BYTES

DELIMITERS = ",;\t|"
_EXCEL_HINT = re.compile(r'\A"?sep=([^"\n])"?[,;\t]*\n')
_AS_FORMULA = re.compile(r'="([^"]*)"')  # how exporters keep Excel from retyping 007
_SAMPLE = 50


def delimited_rows(text: str, score_headings: HeadingScore, delimiter: str = "") -> tuple[str, Iterator[Row]]:
    """The delimiter is the one that gives the fittest row of headings, unless the caller or the file names it."""
    if hint := _EXCEL_HINT.match(text):
        text, delimiter = text[hint.end() :], delimiter or hint[1]

    def merit(candidate: str) -> tuple[int, int]:
        rows = list(islice(_rows(text, candidate), _SAMPLE))
        return max((score_headings(short_cells(row.cells)) for row in rows), default=0), sum(
            len(row.cells) > 1 for row in rows
        )

    delimiter = delimiter or max(DELIMITERS, key=merit)
    return delimiter, _rows(text, delimiter)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    mark, pad = re.escape(delimiter), "" if delimiter == " " else " *+"
    pattern = re.compile(rf'(?:{pad}"((?:[^"]++|"")*+)"{pad}|([^{mark}\n]*+))({mark}|\n|\Z)')
    number = start = 0
    while start < len(text):
        number += 1
        end = text.find("\n", start) + 1 or len(text)
        row = None
        if end - start <= RECORD_BYTES:
            if '"' in (line := text[start:end]):
                row, end = _quoted_row(number, pattern.finditer(text, start), delimiter)
            else:
                row = Row(number, line.removesuffix("\n").split(delimiter))
        if row is None or end - start > RECORD_BYTES:
            row = Row(number, [OversizedCell(text[start : start + 80])])
        start = end
        if any(map(str.strip, row.cells)):
            yield row


def _quoted_row(number: int, matches: Iterator[re.Match[str]], delimiter: str) -> tuple[Row, int]:
    """A row, and where the next begins."""
    cells: list[str] = []
    faults: list[tuple[int, str]] = []
    while True:
        found = next(matches)
        quoted, plain, end = found.groups()
        if quoted is None and plain.lstrip().startswith('"') and plain.count('"') % 2:
            faults.append((len(cells), "a quotation mark is left open; it is read as part of the text"))
        elif quoted and cells and "\n" in quoted and _holds_rows(quoted, delimiter):
            faults.append((len(cells), "the cell seems to hold the rows after it; is a quotation mark left open?"))
        cell = plain if quoted is None else quoted.replace('""', '"')
        cells.append(formula[1] if cell[:1] == "=" and (formula := _AS_FORMULA.fullmatch(cell)) else cell)
        if end != delimiter:
            return Row(number, cells, tuple(faults)), found.end()


def _holds_rows(cell: str, delimiter: str) -> bool:
    """Prose has a space after its commas."""
    lines = cell.split("\n")[1:]
    return all(line.count(delimiter) > line.count(f"{delimiter} ") for line in lines)
