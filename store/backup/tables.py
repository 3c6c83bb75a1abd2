"""A SQLite database as rows of JSON, and back. Nothing here knows any table."""

import base64
import json
import math
import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any

Execute = Callable[[str], sqlite3.Cursor]
Row = dict[str, Any]

_OURS = r"sql IS NOT NULL AND name NOT LIKE 'sqlite\_%' ESCAPE '\'"
_TABLE = re.compile(r"CREATE TABLE ")
_ON_TABLES = re.compile(r"CREATE (UNIQUE INDEX|INDEX|TRIGGER|VIEW) ")


def schema(execute: Execute) -> list[str]:
    return [sql for (sql,) in execute(f"SELECT sql FROM sqlite_master WHERE {_OURS} ORDER BY type != 'table', rowid")]


def names(execute: Execute) -> list[str]:
    return sorted(name for (name,) in execute(f"SELECT name FROM sqlite_master WHERE type = 'table' AND {_OURS}"))


def rows(execute: Execute, table: str) -> Iterator[Row]:
    """In the table's own order, on which the meaning of some tables depends."""
    cursor = execute(f"SELECT * FROM {_quoted(table)} NOT INDEXED")
    columns = [column[0] for column in cursor.description]
    return (dict(zip(columns, map(_to_json, row), strict=True)) for row in cursor)


def line(row: Row) -> bytes:
    return json.dumps(row, ensure_ascii=False).encode() + b"\n"


def fill(connection: sqlite3.Connection, statements: list[str], rows_of: Callable[[str], Iterable[Row]]) -> None:
    """Make the tables of a schema, give them their rows, and only then their indexes and triggers."""
    for statement in statements:
        if _TABLE.match(statement):
            connection.execute(statement)
        elif not _ON_TABLES.match(statement):
            raise ValueError(f"its schema holds {statement[:40]!r}")
    for table in names(connection.execute):
        remaining = iter(rows_of(table))
        if first := next(remaining, None):
            columns, marks = ", ".join(map(_quoted, first)), ", ".join("?" * len(first))
            values = ([_from_json(row[column]) for column in first] for row in chain([first], remaining))
            connection.executemany(f"INSERT INTO {_quoted(table)} ({columns}) VALUES ({marks})", values)
    for statement in filter(_ON_TABLES.match, statements):
        connection.execute(statement)


def flaws(execute: Execute) -> list[str]:
    """What SQLite finds wrong with the file."""
    try:
        return [" ".join(text.split()) for (text,) in execute("PRAGMA integrity_check(3)") if text != "ok"]
    except sqlite3.DatabaseError as error:
        return [str(error)]


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _to_json(value: object) -> object:
    if isinstance(value, bytes):
        return {"base64": base64.b64encode(value).decode()}
    return {"real": str(value)} if isinstance(value, float) and not math.isfinite(value) else value


def _from_json(value: Any) -> object:
    if isinstance(value, dict):
        return float(value["real"]) if "real" in value else base64.b64decode(value["base64"])
    return value
