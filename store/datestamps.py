"""Reads when each published record last changed, for OAI-PMH and VoID. `publication.stamp` writes these times."""

from collections.abc import Generator
from contextlib import closing
from typing import NamedTuple

from pecia.store.ledger import Ledger

_ROWS = "SELECT path, time, content = '' FROM datestamps"
_SELECTED = "WHERE time BETWEEN ?1 AND ?2 AND (?3 = '' OR instr(path, ?3 || '/') = 1) AND path > ?4"


class Datestamp(NamedTuple):
    path: str
    time: str
    is_deleted: bool  # or withdrawn

    @property
    def catalogue(self) -> str:
        return self.path.partition("/")[0]


class DatestampFilter(NamedTuple):
    since: str
    until: str
    catalogue: str  # empty for all
    after: str  # only paths that sort after this one


def earliest(ledger: Ledger) -> str | None:
    time: str | None = ledger.value("SELECT min(time) FROM datestamps")
    return time


def latest(ledger: Ledger) -> str | None:
    time: str | None = ledger.value("SELECT max(time) FROM datestamps")
    return time


def catalogues(ledger: Ledger) -> list[str]:
    """The catalogues of which a record has ever been published."""
    return ledger.column("SELECT DISTINCT substr(path, 1, instr(path, '/') - 1) FROM datestamps ORDER BY 1")


def of_record(ledger: Ledger, path: str) -> Datestamp | None:
    row = ledger.execute(f"{_ROWS} WHERE path = ?", path).fetchone()
    return Datestamp(*row) if row else None


def count(ledger: Ledger, wanted: DatestampFilter) -> int:
    return int(ledger.value(f"SELECT count(*) FROM datestamps {_SELECTED}", *wanted))


def select(ledger: Ledger, wanted: DatestampFilter) -> Generator[Datestamp, None, None]:
    """In the order of their paths. A caller that stops early closes the generator."""
    with closing(ledger.execute(f"{_ROWS} {_SELECTED} ORDER BY path", *wanted)) as rows:
        yield from map(Datestamp._make, rows)
