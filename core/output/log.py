"""The digests of the files that pecia has written, by which it tells its own output from other people's work.

The user has one log, since `convert` has no store and a store may be read-only. A store has another, since several
users or machines may share it. Either may be lost or unwritable: pecia then refuses more, and never overwrites more.
"""

import os
import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pecia.model.keys import digest_of

_NAME = "outputs.sqlite"
_SCHEMA = """
CREATE TABLE IF NOT EXISTS outputs (
    path TEXT, digest TEXT, store TEXT, records TEXT, PRIMARY KEY (path, digest, store, records)
) WITHOUT ROWID"""


class LogEntry(NamedTuple):
    """One version of a file."""

    digest: str
    records: frozenset[str]  # keys of the records whose own file it is; empty for any other output
    store: str  # stands for the store that they came from; empty if none


def key_of(name: str | Path) -> str:
    """The log holds no names, as they may be private."""
    return digest_of(str(name).encode(errors="surrogatepass"))[:16]


class OutputLog:
    def __init__(self, store: Path | None) -> None:
        self.store = key_of(store.resolve()) if store else ""
        self._connections: list[sqlite3.Connection] = []
        with suppress(OSError, RuntimeError, sqlite3.Error):
            folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state") / "pecia"
            folder.mkdir(parents=True, exist_ok=True)
            self._connections.append(sqlite3.connect(folder / _NAME, timeout=30))
        if store and (store / "ledger.sqlite").is_file():
            with suppress(sqlite3.Error):
                self._connections.append(sqlite3.connect(store / _NAME, timeout=30))

    def entries(self, path: Path) -> list[LogEntry]:
        rows: list[tuple[str, str, str]] = []
        for connection in self._connections:
            with suppress(sqlite3.Error):
                rows += connection.execute("SELECT digest, records, store FROM outputs WHERE path = ?", [key_of(path)])
        return [LogEntry(digest, frozenset(records.split()), store) for digest, records, store in rows]

    def add(self, files: Iterable[tuple[Path, str, Iterable[str]]]) -> None:
        """Each file's real path, its digest, and the keys of its records."""
        rows = [(key_of(path), digest, self.store, " ".join(sorted(records))) for path, digest, records in files]
        for connection in self._connections:
            with suppress(sqlite3.Error), connection:
                connection.execute(_SCHEMA)
                connection.executemany("INSERT OR IGNORE INTO outputs VALUES (?, ?, ?, ?)", rows)

    def close(self) -> None:
        for connection in self._connections:
            connection.close()
