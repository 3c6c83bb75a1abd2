"""A list as rows under headings, as a spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Callable
from itertools import zip_longest

from pecia.ingest.lists.entries import Entry, Listing, field_named, list_words
from pecia.ingest.tables.text import decoded
from pecia.model.keys import fold


def read_table(data: bytes, warn: Callable[[str], None]) -> Listing:
    """No entries if the headings are those of a catalogue of books, or are none that a list has."""
    text = re.sub(r"\Asep=.\r?\n", "", decoded(data, warn)).lstrip("\r\n")
    first_line = text.partition("\n")[0]
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t|", key=first_line.count))
    headings: list[str] = []
    entries = []
    line = 1
    try:
        headings = [heading.strip() for heading in next(reader, [])]
        if (
            not any(map(field_named, headings))
            or len({*map(fold, headings)} & {*list_words()["records"]["headings"]}) > 1
        ):
            return Listing()
        line = reader.line_num + 1
        for row in reader:
            entry = Entry(f"line {line}")
            if any(map(str.strip, row[len(headings) :])):
                warn(f"line {line} has more cells than there are headings; the rest are kept as remarks")
            if any(cell.count("\n") > 1 and cell.count(reader.dialect.delimiter) > len(headings) for cell in row):
                warn(f"line {line}: one cell seems to hold the rows after it; is a quotation mark left open?")
            for column, (heading, cell) in enumerate(zip_longest(headings, row, fillvalue=""), 1):
                entry.add(heading or f"column {column}", cell)
            entries += [entry] if entry.fields else []
            line = reader.line_num + 1
    except csv.Error as error:
        warn(f"line {line}: {error}; the rows from there on are not read")
    return Listing(tuple(entries), headings=tuple(headings))
