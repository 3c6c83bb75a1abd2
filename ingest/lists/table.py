"""A list as rows under headings, as a spreadsheet saves it."""

from collections.abc import Callable
from itertools import zip_longest

from pecia.ingest.lists.entries import Entry, Listing, field_named, is_of_books
from pecia.ingest.tables.simple import parse_simple_table


def read_table(data: bytes, warn: Callable[[str], None]) -> Listing:
    """No entries if the headings are those of a catalogue of books, or are none that a list has."""
    table = parse_simple_table(data, _fitness, warn)
    if not _fitness(table.headings) or is_of_books(table.headings):
        return Listing()
    entries = []
    for row in table.rows:
        entry = Entry(f"row {row.number}")
        if any(map(str.strip, row.cells[len(table.headings) :])):
            warn(f"{entry.where} has more cells than there are headings; the rest are kept as remarks")
        for _, fault in row.faults:
            warn(f"{entry.where}: {fault}")
        for column, (heading, cell) in enumerate(zip_longest(table.headings, row.cells, fillvalue=""), 1):
            entry.add(heading or f"column {column}", cell)
        entries.append(entry)
    return Listing(tuple(entries), headings=tuple(table.headings), caption=table.title)


def _fitness(cells: list[str]) -> int:
    return len(set(filter(None, map(field_named, cells))))
