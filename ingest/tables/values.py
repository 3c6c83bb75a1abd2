"""From the cells of a row to the values of fields. A cell that cannot be what its column says becomes a note."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

from pecia.errors import InputError
from pecia.ingest.tables.columns import Column, MappedRow, quoted
from pecia.ingest.tables.grid import TOO_LARGE, DateCell, FaultyCell, is_too_large, plain_year
from pecia.mappings.legacy import Rule, TableMapping
from pecia.mappings.legacy.fields import fields, kind_named
from pecia.mappings.marc.record import FORBIDDEN_CHARACTER
from pecia.mappings.notation.dates import read_date
from pecia.mappings.notation.extent import millimetres

WarnOfCell = Callable[[Column, str], None]

_THOUSANDS = re.compile(r"([1-9]\d?)[.,'’\s](\d{3})(?:[.,]0+)?")  # 1,204 or 1.204 or 1 204
_WHOLE_NUMBER = re.compile(r"(-?\d+)[.,]0{1,2}")
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+")
_ERROR_VALUE = re.compile(r"#(?:REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|N/A|#{3,})")
_BOUND = re.compile(r"(-?[0-9]{1,4})(?:-[0-9]{2}-[0-9]{2})?")
_ADDRESS = re.compile(r"(?:https?|ftp)://[^\s<>\"]+")
_LONGEST_BARE_VALUE = 60
_YEARS = range(500, 2100)


@dataclass(frozen=True, slots=True)
class Value:
    name: str  # of its field
    text: str
    heading: str = field(compare=False)  # empty for a constant
    rule: Rule | None = field(compare=False)  # None for a value that is kept as a note of its column
    note_of: str = ""  # the heading again, where it tells one note from another


@dataclass(frozen=True, slots=True)
class RowValues:
    """The values of one row."""

    where: str
    identifier: str
    values: list[Value]

    def first(self, *names: str) -> str:
        return next((value.text for name in names for value in self.values if value.name == name), "")


def read_values(mapped_row: MappedRow, mapping: TableMapping, warn: WarnOfCell) -> RowValues:
    if is_too_large([cell for _, cell in mapped_row.cells]):
        raise InputError(TOO_LARGE)
    identifier, values = "", []
    for column, cell in mapped_row.cells:
        found = list(_values(column, cell, mapping, warn))
        if column.identifies and not identifier and found and found[0].rule:
            identifier = found[0].text
            found = [value for value in found if value.name != "identifier"]
        values += [as_note(value) if value.name == "identifier" else value for value in found]
    names = {value.name for value in values}
    values = [as_note(value) if fields()[value.name].yields_to in names else value for value in values]
    return RowValues(mapped_row.where, identifier, values)


def as_note(value: Value) -> Value:
    return Value("note", value.text, value.heading, None, value.heading)


def _values(column: Column, cell: str, mapping: TableMapping, warn: WarnOfCell) -> Iterator[Value]:
    rule, text = column.rule, unicodedata.normalize("NFC", cell).strip()
    if text in mapping.blank or (rule and rule.field.name == "ignore"):
        return
    if "\ufffd" in text:
        warn(column, "some characters could not be decoded; is the encoding right?")
    # Access and FileMaker write a line break as a vertical tab, and part repeated values by a group separator.
    text = text.replace("\v", "\n").replace("\x1d", "\n")
    if FORBIDDEN_CHARACTER.search(text):
        warn(column, "a control character is replaced by a space")
        text = FORBIDDEN_CHARACTER.sub(" ", text)
    if isinstance(cell, FaultyCell) or _ERROR_VALUE.fullmatch(text):
        what = "a formula whose result was not saved" if text[:1] == "=" else "an error of the spreadsheet"
        warn(column, f"{quoted([text])} is {what}; it is kept as a note")
        rule = None
    elif rule and (doubt := _retyping_warning(cell, rule)):
        warn(column, doubt)
    for part in _parts(text, rule, mapping):
        value = Value(rule.field.name if rule else "note", part, column.heading, rule)
        yield _checked(value, rule, lambda message: warn(column, message)) if rule else as_note(value)


def _retyping_warning(cell: str, rule: Rule) -> str | None:
    if isinstance(cell, DateCell) and not rule.field.dated:
        return f"Excel holds this cell as the date {cell}; if something else was typed, format it as text and retype it"
    if isinstance(cell, DateCell) and cell.serial in _YEARS:
        return f"Excel shows the number {cell.serial} as the date {cell}; if the year was meant, format it as a number"
    return f"{cell} looks like a long number that a spreadsheet has rounded" if _ROUNDED.fullmatch(cell) else None


def _parts(text: str, rule: Rule | None, mapping: TableMapping) -> Iterator[str]:
    separators: tuple[str, ...] = ()
    if rule and rule.separators is not None:
        separators = rule.separators
    elif rule and rule.field.separators:
        separators = mapping.separator or rule.field.separators
    own = rule.field.parted_at if rule and rule.separators is None else None
    splitter = _splitter(separators) if separators else own
    for part in splitter.split(text) if splitter else [text]:
        part = rule.codes.get(part.strip(), part) if rule and rule.codes else part
        lines = filter(None, (" ".join(line.split()) for line in part.split("\n")))
        if words := ("\n" if not rule or rule.field.prose else " ").join(lines):
            yield words


@lru_cache(maxsize=64)
def _splitter(separators: tuple[str, ...]) -> re.Pattern[str]:
    """A separator within brackets parts nothing: "Odo (abbot; d. 942)"."""
    marks = "|".join(map(re.escape, sorted(separators, key=len, reverse=True)))
    return re.compile(rf"(?:{marks})(?![^()\[\]]{{0,80}}[)\]])")


def _checked(value: Value, rule: Rule, warn: Callable[[str], None]) -> Value:
    name, text = value.name, value.text
    if rule.field.numeric and (whole := _WHOLE_NUMBER.fullmatch(text)):
        text = whole[1]
    if name in ("leaves", "pages", "extent") and (grouped := _THOUSANDS.fullmatch(text)):
        text = "".join(grouped.groups())
    if name in ("date", "not_before", "not_after"):
        text = plain_year(text)
    is_short = len(text) <= _LONGEST_BARE_VALUE
    if is_short and rule.field.instead and rule.field.instead[0].fullmatch(text):
        other = fields()[rule.field.instead[1]]
        return Value(other.name, text, value.heading, Rule(other))
    if is_short and rule.field.bare and rule.field.bare[0].fullmatch(text):
        text = rule.field.bare[1].format(text)
    value = replace(value, text=text)
    fault = None
    if name in ("not_before", "not_after") and year_of(text) is None:
        fault = "is not a year"
    elif name in ("height", "width") and not millimetres(text, rule.unit or None):
        fault = "is not a length"
    elif name in ("link", "digital_copy") and not _ADDRESS.fullmatch(text):
        return as_note(value)
    elif name == "kind" and not kind_named(text):
        if not rule.named:
            return as_note(value)  # a column "type" may as well hold genres
        fault = "is no kind of book that pecia knows"
    elif name in ("date", "century") and re.search(r"\d", text) and not _is_date(text):
        warn(f"no year can be read from {quoted([text])}; the wording is kept")
    if fault:
        warn(f"{quoted([text])} {fault}; it is kept as a note")
    return as_note(value) if fault else value


def year_of(bound: str) -> int | None:
    found = _BOUND.fullmatch(bound)
    return (int(found[1]) or None) if found else None


@lru_cache(maxsize=4096)
def _is_date(text: str) -> bool:
    date = read_date(text)
    return (date.earliest, date.latest) != (None, None)
