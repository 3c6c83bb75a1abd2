"""An authority file as rows under headings: id and label, and whichever other columns it has."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator

from pecia.ingest.authorities.entries import (
    Entry,
    Listing,
    column_named,
    kind_named,
    kind_of_file,
    scope_of_file,
    squeezed,
)
from pecia.ingest.lists.entries import is_of_books
from pecia.ingest.tables.grid import on_one_line, plain_year
from pecia.ingest.tables.simple import SimpleTable, parse_simple_table
from pecia.mappings.notation.dates import read_life_dates
from pecia.mappings.tables import load_table
from pecia.model import EntityKind

_Row = dict[str, list[str]]


def read_table(data: bytes, name: str, warn: Callable[[str], None]) -> Listing:
    table = parse_simple_table(data, _fitness, warn)
    columns = set(map(column_named, table.headings))
    if is_of_books(table.headings) or not {"id", "label"} <= columns:
        return Listing("")
    usual = kind_of_file(name) or kind_of_file("", table.title)
    rows = list(_rows(table, warn))
    # A larger place is given by the id or the label of another row, or else by its name alone.
    ids = {cell: row["id"][0] for _, row in rows if "within" in columns and row["id"] for cell in row["label"]}
    ids |= {row["id"][0]: row["id"][0] for _, row in rows if "within" in columns and row["id"]}
    entries, is_of_names = [], usual is not None
    for where, row in rows:
        stated = "".join(row["type"][:1])
        kind = kind_named(stated) if stated else _kind_shown(row) or usual
        is_of_names = is_of_names or kind is not None
        if not row["label"] or (stated and kind is None):
            fault = f'"{stated[:40]}" is no person, organization, place or work' if row["label"] else "it has no label"
            warn(f"{where} is not read: {fault}")
        else:
            entries.append(_entry(where, row, kind or EntityKind.PERSON, ids))
    return Listing(scope_of_file(name), entries, is_of_names)


def _fitness(cells: list[str]) -> int:
    return len(set(filter(None, map(column_named, cells))))


def _rows(table: SimpleTable, warn: Callable[[str], None]) -> Iterator[tuple[str, _Row]]:
    files = {squeezed(file + ending): file for file in load_table("authorities.toml") for ending in ("", "id")}
    columns = [(column_named(heading), files.get(squeezed(heading))) for heading in table.headings]
    for number, cells, faults in table.rows:
        row: _Row = defaultdict(list)
        for (column, file), cell in zip(columns, cells, strict=False):
            if cell := on_one_line(cell):
                row[column or ("same_as" if file else "")].append(
                    f"({file}){cell}" if file and "/" not in cell else cell
                )
        if any(map(str.strip, cells[len(columns) :])):
            warn(f"row {number} has more cells than there are headings; is a comma not quoted?")
        for _, fault in faults:
            warn(f"row {number}: {fault}")
        if row:
            yield f"row {number}", row


def _kind_shown(row: _Row) -> EntityKind | None:
    if row["birth"] or row["death"] or row["dates"]:
        return EntityKind.PERSON
    return EntityKind.PLACE if row["latitude"] else None


def _entry(where: str, row: _Row, kind: EntityKind, ids: dict[str, str]) -> Entry:
    def each(column: str) -> list[str]:
        return [part.strip() for cell in row[column] for part in re.split(r"[|;]", cell) if part.strip()]

    entry = Entry(where, kind, row["label"][0], row["id"] + each("same_as"), row["label"][1:] + each("variants"))
    for column in ("birth", "death", "latitude", "longitude", "creator"):
        setattr(entry, column, "".join(row[column][:1]))
    entry.birth, entry.death = plain_year(entry.birth), plain_year(entry.death)
    for dates in row["dates"][:1]:
        life = read_life_dates(dates)
        entry.birth, entry.death = (
            entry.birth or str(life.born_earliest or ""),
            entry.death or str(life.died_latest or ""),
        )
    for cell in row["within"][:1]:
        entry.within.append((ids.get(cell, cell), "") if cell in ids or "://" in cell else ("", cell))
    return entry
