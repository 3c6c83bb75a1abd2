"""The rows of CSV and TSV, whatever the delimiter."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from pecia.ingest.tables.grid import HeadingScore, OversizedCell, Row, short_cells
from pecia.limits import MEGABYTE, RECORD_BYTES

DELIMITERS = ",;\t|"
_EXCEL_HINT = re.compile(r'\A"?sep=([^"\n])"?[,;\t]*\n')
_AS_FORMULA = re.compile(r'="([^"]*)"')  # how exporters keep Excel from retyping 007
_LINE = re.compile(r".*\n|.+")
_SAMPLE_ROWS = 50

csv.field_size_limit(2**31 - 1)  # a row over our own limit is reported, and the others are read


def delimited_rows(text: str, score_headings: HeadingScore, delimiter: str = "") -> tuple[str, Iterator[Row]]:
    """The delimiter is the one that gives the best row of headings, unless the caller or the file names it."""
    if hint := _EXCEL_HINT.match(text):
        text, delimiter = text[hint.end() :], delimiter or hint[1]

    def score(candidate: str) -> tuple[int, int]:
        rows = list(islice(_read_rows(text[:MEGABYTE], candidate), _SAMPLE_ROWS))
        headings = max((score_headings(short_cells(row.cells)) for row in rows), default=0)
        return headings, sum(len(row.cells) > 1 for row in rows)

    delimiter = delimiter or max(DELIMITERS, key=score)
    return delimiter, _read_rows(text, delimiter)


def _read_rows(text: str, delimiter: str) -> Iterator[Row]:
    lines = (line[0] for line in _LINE.finditer(_escape_stray_quotes(text, delimiter)))
    for number, cells in enumerate(csv.reader(lines, delimiter=delimiter), 1):
        joined = delimiter.join(cells)
        if len(joined) > RECORD_BYTES:
            yield Row(number, [OversizedCell(joined[:80])])
        elif not any(map(str.strip, cells)):
            continue
        elif '"' in joined or "\n" in joined:
            plain = [formula[1] if (formula := _AS_FORMULA.fullmatch(cell)) else cell for cell in cells]
            yield Row(number, plain, tuple(_quoting_faults(cells, delimiter)))
        else:
            yield Row(number, cells)


def _escape_stray_quotes(text: str, delimiter: str) -> str:
    """Quotes each cell that only begins with a quotation mark: `csv` would let it swallow the rest of the file."""
    if '"' not in text:
        return text
    ends, pad = f"{re.escape(delimiter)}\n", "" if delimiter == " " else " *+"
    cell = rf'(?<![^{ends}]){pad}(?:("(?:[^"]++|"")*+"){pad}(?![^{ends}])|("[^{ends}]*+))'
    return re.sub(cell, lambda found: found[1] or '"' + found[2].replace('"', '""') + '"', text)


def _quoting_faults(cells: list[str], delimiter: str) -> Iterator[tuple[int, str]]:
    for at, cell in enumerate(cells):
        if cell.startswith('"') and cell.count('"') % 2:
            yield at, "a quotation mark is left open; it is read as part of the text"
        elif at and "\n" in cell and _holds_rows(cell, delimiter):
            yield at, "the cell seems to hold the rows after it; is a quotation mark left open?"


def _holds_rows(cell: str, delimiter: str) -> bool:
    """Whether each later line has a delimiter with no space after it, which prose has not."""
    lines = cell.split("\n")[1:]
    return all(line.count(delimiter) > line.count(f"{delimiter} ") for line in lines)
