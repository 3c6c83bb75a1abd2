"""Finding the headings of a sheet, and the rule of the mapping for each column."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from pecia.ingest.tables.grid import LONGEST_HEADING, Row, Sheet, column_letter, short_cells
from pecia.ingest.tables.tagged import TaggedField, value_of
from pecia.mappings.legacy import Rule, TableMapping
from pecia.mappings.legacy.fields import coded_columns, fields, heading_key, is_word_for_total
from pecia.mappings.marc.record import FORBIDDEN_CHARACTER

_WORD = re.compile(r"[^\W\d_]+")
ROWS_SEARCHED = 50  # for the headings
# Any table may have these, so they do not show it to be a catalogue.
_GENERIC = {"identifier", "kind", "note", "link", "summary", "subject", "ignore", "settlement", "dimensions", "lines"}
_NAMING = {"title", "uniform_title", "text", "heading", "incipit"}


@dataclass(frozen=True, slots=True)
class Column:
    heading: str
    rule: Rule | None
    identifies: bool = False


class MappedRow(NamedTuple):
    """One row, or one record of tagged text."""

    where: str  # for messages: 'sheet "Books", row 4'
    cells: list[tuple[Column, str]]


@dataclass(slots=True)
class MappedSheet:
    """One sheet or file."""

    name: str
    columns: list[Column]
    rows: list[MappedRow] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # to be reported if it is read
    is_tagged: bool = False

    @property
    def fields(self) -> set[str]:
        return {column.rule.field.name for column in self.columns if column.rule}

    def is_catalogue(self, is_named: bool) -> bool:
        """A table that was merely found in a folder has to show it more clearly than one that the user named."""
        specific = self.fields - _GENERIC
        expected = sum(bool(column.rule and column.rule.named) for column in self.columns)
        if is_named:
            return bool(expected or specific & {"shelfmark", *_NAMING} or len(specific) > 2)
        if expected > 1 or ("shelfmark" in specific and len(specific) > 1):
            return True
        # The head of a read-me file has a title, an author and a date too.
        return bool(specific & _NAMING) and len(specific) > 2 and not (self.is_tagged and len(self.rows) == 1)


def score_headings(cells: Iterable[str], mapping: TableMapping) -> int:
    """How many fields of the mapping these cells name."""
    rules = filter(None, map(mapping.rule_for, filter(None, cells)))
    return len({rule.named or rule.field.name for rule in rules})


def _column(heading: str, mapping: TableMapping, letter: str = "") -> Column:
    rule = mapping.rule_for(heading)
    heading = " ".join(FORBIDDEN_CHARACTER.sub(" ", heading).split())
    if not heading:
        rule, heading = mapping.rule_for(f"column {letter}"), f"column {letter}" if letter else "untagged"
    if not mapping.identifier:
        return Column(heading, rule, bool(rule and rule.field.name == "identifier"))
    if heading_key(heading) == heading_key(mapping.identifier):
        return Column(heading, rule or Rule(fields()["identifier"], named=heading), True)
    return Column(heading, None if rule and rule.field.name == "identifier" else rule)


def _header(rows: list[Row], mapping: TableMapping) -> Row:
    if mapping.header is not None:
        return next((row for row in rows if row.number == mapping.header), Row(mapping.header, []))
    return max(
        rows[:ROWS_SEARCHED], key=lambda row: score_headings(short_cells(row.cells), mapping), default=Row(0, [])
    )


def _is_total_or_rule(row: Row) -> bool:
    """Whether a row has no letter or digit, or is only "Total" and some figures."""
    words = [word for cell in row.cells if cell for word in _WORD.findall(cell, 0, LONGEST_HEADING)[:2]]
    if not words:
        return not any(character.isalnum() for cell in row.cells for character in cell)
    return len(words) == 1 and is_word_for_total(words[0])


def map_sheet(sheet: Sheet, mapping: TableMapping) -> MappedSheet:
    header = _header(sheet.rows, mapping)
    width = max((len(row.cells) for row in sheet.rows), default=0)
    headings = header.cells + [""] * (width - len(header.cells))
    columns = [_column(heading, mapping, column_letter(at)) for at, heading in enumerate(headings)]
    mapped = MappedSheet(sheet.name, columns)
    prefix = f'sheet "{sheet.name}", ' if sheet.name else ""
    if above := [cell for row in sheet.rows if row.number < header.number for cell in row.cells if cell.strip()]:
        mapped.warnings.append(f"{prefix}the headings are in row {header.number}; not read above them: {quoted(above)}")
    coded = [at for at in coded_columns(headings) if not ((rule := columns[at].rule) and rule.named)]
    for at in coded:
        columns[at] = Column(columns[at].heading, Rule(fields()["ignore"]))
    if coded:
        said = quoted(headings[at] for at in coded)
        mapped.warnings.append(f"{prefix}columns of codes are not read beside those with the same as recorded: {said}")
    for row in sheet.rows:
        if row.number <= header.number or row.cells == header.cells:  # a printed list repeats its headings
            continue
        where = f"{prefix}row {row.number}"
        if _is_total_or_rule(row):
            said = quoted(filter(str.strip, row.cells))
            mapped.warnings.append(f"{where} is taken for a total or a rule, and is not read: {said}")
            continue
        mapped.warnings += (f'{where}, column "{columns[at].heading}": {fault}' for at, fault in row.faults)
        if header.cells and not sheet.name and any(map(str.strip, row.cells[len(header.cells) :])):
            mapped.warnings.append(
                f"{where}, {columns[len(header.cells)].heading}: the row has more cells than there are headings, so "
                "its values may be shifted; put a cell that holds the delimiter in quotation marks"
            )
        mapped.rows.append(
            MappedRow(where, [pair for pair in zip(columns, row.cells, strict=False) if pair[1].strip()])
        )
    return mapped


def map_tagged_records(records: list[list[TaggedField]], mapping: TableMapping) -> MappedSheet:
    tags = dict.fromkeys(each.tag for record in records for each in record)
    columns = {tag: _column(tag, mapping) for tag in tags}
    mapped = MappedSheet("", list(columns.values()), is_tagged=True)
    for record in records:
        cells = [(columns[each.tag], value) for each in record if (value := value_of(each))]
        if any(each.tag for each in record):
            mapped.rows.append(MappedRow(f"record at line {record[0].line}", cells))
        else:
            mapped.warnings.append(f"line {record[0].line} has no tag, and is not read: {quoted(v for _, v in cells)}")
    return mapped


def quoted(texts: Iterable[str], most: int = 8) -> str:
    """Some cells or headings, for a message."""
    shown = [re.sub(r"[\s\x00-\x1f]+", " ", text).strip() for text in texts]
    listed = ", ".join(f'"{text[:80]}{"…" if len(text) > 80 else ""}"' for text in shown[:most])
    return f"{listed} and {len(shown) - most} more" if len(shown) > most else listed
