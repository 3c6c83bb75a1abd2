"""When the public form of each record last changed, for OAI-PMH and VoID."""

from collections.abc import Generator
from contextlib import closing
from datetime import UTC, datetime
from typing import NamedTuple

from pecia.store import history
from pecia.store.ledger import Ledger

_ROWS = "SELECT path, time, content = '' FROM datestamps"
_SELECTED = "WHERE time BETWEEN ?1 AND ?2 AND (?3 = '' OR instr(path, ?3 || '/') = 1) AND path > ?4"
STAMP = "%Y-%m-%dT%H:%M:%SZ"
_NOW_PUBLISHED = """
SELECT path, statements || original || edited AS content FROM records WHERE path IN touched_paths AND path NOT IN drafts
"""
_NEWLY_LINKED = """
WITH RECURSIVE touched (number) AS (
    SELECT number FROM changes WHERE number > ?
    UNION SELECT undoes FROM changes JOIN touched USING (number) WHERE undoes IS NOT NULL
), decided AS (SELECT one, other FROM decisions WHERE state != 'review' AND change IN touched)
SELECT one FROM decided UNION SELECT other FROM decided
"""
_CITING = "SELECT owner FROM handles JOIN citations USING (claim) WHERE handle = ?"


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


def update(ledger: Ledger) -> None:
    """Update the datestamps of the published records that a change touched. Records never published get none."""
    now = datetime.now(UTC).strftime(STAMP)
    is_gone = "path NOT IN (SELECT path FROM records)"
    ledger.execute(f"DELETE FROM drafts WHERE path IN touched_paths AND {is_gone}")
    ledger.execute(
        f"INSERT OR REPLACE INTO datestamps SELECT path, ?, now.content FROM ({_NOW_PUBLISHED}) AS now "
        "LEFT JOIN datestamps AS old USING (path) WHERE old.content IS NOT now.content",
        now,
    )
    ledger.execute(
        "UPDATE datestamps SET time = ?, content = '' "
        f"WHERE path IN touched_paths AND content != '' AND (path IN drafts OR {is_gone})",
        now,
    )
    _stamp_linked(ledger, now)


def _stamp_linked(ledger: Ledger, now: str) -> None:
    """Making or undoing a link changes the identifiers in every record that names the entity."""
    stamped = int(ledger.state("stamped change") or 0)
    for key in ledger.column(_NEWLY_LINKED, stamped):
        for handle in entity.keys if (entity := ledger.entity(key)) else ():
            ledger.execute(f"UPDATE datestamps SET time = ? WHERE content != '' AND path IN ({_CITING})", now, handle)
    ledger.set_state("stamped change", str(history.last_number(ledger)))
