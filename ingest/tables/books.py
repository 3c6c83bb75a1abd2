"""Gathering the rows of each book, and making its record."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from pecia.ingest.tables.statements import statements, texts
from pecia.ingest.tables.values import RowValues, Value
from pecia.mappings.legacy import FORMAT, Rule, TableMapping
from pecia.mappings.legacy.fields import fields, kind_named
from pecia.mappings.names import name_words
from pecia.model import Kind, Node, Record, keys, values_of

_HOLDERS = ("institution", "repository")
Rows = Sequence[Sequence[Value]]


@dataclass(frozen=True, slots=True)
class Book:
    where: str  # its first row
    record: Record
    shelfmark: str  # stands for the identifier, where the table has none


def _shelfmark(row: RowValues) -> str:
    """Empty for a placeholder such as "s.n.", which must not join two books."""
    shelfmark = row.first("shelfmark")
    return "" if keys.fold(shelfmark) in ("", *name_words("nameless")) else shelfmark


def group_rows(rows: Iterable[RowValues], mapping: TableMapping) -> list[list[RowValues]]:
    """The rows of each book or edition, which need not stand together."""
    books: dict[object, list[RowValues]] = {}
    by_place: dict[tuple[str, ...], object] = {}
    key: object = None
    for number, row in enumerate(rows):
        place = tuple(map(row.first, ("shelfmark", "settlement", "collection", *_HOLDERS)))
        if mapping.rows == "books":
            key = number
        elif mapping.rows and row.identifier:
            key = by_place[place] = row.identifier
        elif mapping.rows and not row.first("title" if mapping.rows == "copies" else "shelfmark"):
            # A list that is laid out for reading names a book only in its first row.
            key = number if key is None else key
        elif mapping.rows != "copies" and (row.identifier or _shelfmark(row)):
            key = by_place.get(place, (row.identifier, place))
        else:
            key = number
        books.setdefault(key, []).append(row)
    return list(books.values())


def books_of(rows: Sequence[RowValues], mapping: TableMapping) -> Iterator[Book]:
    """One book; or, of an edition, one for each copy, as each has its own shelfmark, binding and owners."""
    if mapping.rows != "copies":
        yield _book(rows, mapping)
        return
    edition = [value for row in rows for value in row.values if _level_of(value) != "copy" and value.name != "note"]
    if number := rows[0].identifier:
        edition.append(Value("edition_number", number, "", Rule(fields()["edition_number"])))
    for row in rows:
        yield _book([replace(row, identifier="", values=[*row.values, *edition])], mapping)


def _book(rows: Sequence[RowValues], mapping: TableMapping) -> Book:
    stated = {value.name for row in rows for value in row.values if value.rule}
    constants = [Value(f.name, text, "", Rule(f)) for f, text in mapping.constants if f.name not in stated - {"note"}]
    values = [[*row.values, *constants] for row in rows]
    whole = replace(rows[0], values=[value for row in values for value in row])
    kind = kind_named(whole.first("kind")) or mapping.kind
    kind = kind or (Kind.PRINTED_BOOK if whole.first("publisher") else Kind.MANUSCRIPT)
    is_printed = kind is Kind.PRINTED_BOOK
    if len(rows) == 1:
        content = _with_texts(values[0], is_printed)
    else:
        content = (_as_units if mapping.rows == "units" else _as_texts)(values, is_printed)
    keeper = mapping.catalogue or whole.first(*_HOLDERS)
    catalogue = keys.name_segment(keeper) if keys.fold(keeper) else keys.UNNAMED_CATALOGUE
    return Book(whole.where, Record(catalogue, whole.identifier, FORMAT, Node(kind, tuple(content))), _shelfmark(whole))


def _level_of(value: Value) -> str:
    return fields()[value.name].of


def _names_a_text(values: Iterable[Value]) -> bool:
    return any(_level_of(value) == "text" and value.name != "language" for value in values)


def _split_by_level(rows: Rows, *levels: str) -> tuple[list[Value], list[list[Value]]]:
    """The values of the whole book, and those of each row. A note is of the book if every row has it."""
    shared = set(rows[0]).intersection(*rows[1:])

    def is_own(value: Value) -> bool:
        return _level_of(value) in levels or (value.name == "note" and value not in shared)

    return [value for row in rows for value in row if not is_own(value)], [list(filter(is_own, row)) for row in rows]


def _with_texts(values: Sequence[Value], is_printed: bool) -> list[Node]:
    if not _names_a_text(values):
        return statements(values, is_printed)
    of_texts = [value for value in dict.fromkeys(values) if _level_of(value) == "text"]
    return [*statements((value for value in values if _level_of(value) != "text"), is_printed), *texts(of_texts)]


def _as_texts(rows: Rows, is_printed: bool) -> list[Node]:
    whole, own = _split_by_level(rows, "text")
    whole += (value for row in own if not _names_a_text(row) for value in row)
    distinct = dict.fromkeys(tuple(row) for row in own if _names_a_text(row))
    return [*statements(whole, is_printed), *(text for row in distinct for text in texts(row))]


def _as_units(rows: Rows, is_printed: bool) -> list[Node]:
    whole, own = _split_by_level(rows, "text", "unit")
    units = (
        Node(Kind.UNIT, tuple(_with_texts(row, is_printed)), values_of(number=number))
        for number, row in enumerate(filter(None, own), 1)
    )
    return [*statements(whole, is_printed), *units]
