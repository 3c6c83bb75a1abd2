"""The results of each subgraph from earlier runs. Validation is only slower if the file is lost or cannot be used."""

import json
import sqlite3
from collections.abc import Container, Iterable
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path
from typing import NamedTuple

from pecia.store.database import connect
from pecia.store.validation.findings import Result

FILE = "findings.sqlite"
_TABLE = "CREATE TABLE IF NOT EXISTS units (name TEXT PRIMARY KEY, stamp TEXT, keys TEXT, results TEXT)"


class Checked(NamedTuple):
    name: str
    stamp: str
    keys: list[str]  # those that were looked up for the subgraph
    results: Iterable[Result] = ()


class ResultCache:
    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE
        self._connection: sqlite3.Connection | None = None
        for _ in range(2):  # the first try removes a damaged file
            try:
                self._connection = connect(self._path, timeout=1)
                self._connection.execute(_TABLE)
                return
            except sqlite3.Error as error:
                self._disable(error)

    def get(self, name: str) -> Checked | None:
        for stamp, keys, results in self._run("SELECT stamp, keys, results FROM units WHERE name = ?", name):
            with suppress(ValueError, TypeError):
                return Checked(name, stamp, json.loads(keys), [Result(*fields) for fields in json.loads(results)])
        return None

    def put(self, subgraphs: Iterable[Checked]) -> None:
        rows = [(u.name, u.stamp, json.dumps(u.keys), json.dumps(sorted(map(astuple, u.results)))) for u in subgraphs]
        self._write("INSERT OR REPLACE INTO units VALUES (?, ?, ?, ?)", rows)

    def keep_only(self, names: Container[str]) -> None:
        if gone := [row for row in self._run("SELECT name FROM units") if row[0] not in names]:
            self._write("DELETE FROM units WHERE name = ?", gone)

    def close(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = None

    def _run(self, statement: str, *parameters: str) -> list[tuple[str, ...]]:
        try:
            return self._connection.execute(statement, parameters).fetchall() if self._connection else []
        except sqlite3.Error as error:
            self._disable(error)
            return []

    def _write(self, statement: str, rows: Iterable[tuple[str, ...]]) -> None:
        if self._connection is None:
            return
        try:
            with self._connection:
                self._connection.executemany(statement, rows)
        except sqlite3.Error as error:
            # What is locked, read-only or on a full disk can still be read.
            if not isinstance(error, sqlite3.OperationalError):
                self._disable(error)

    def _disable(self, error: sqlite3.Error) -> None:
        self.close()
        if not isinstance(error, sqlite3.OperationalError):
            with suppress(OSError):
                self._path.unlink()
