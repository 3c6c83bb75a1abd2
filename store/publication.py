"""Drafts, and the OAI-PMH datestamps that say when the public form of each record last changed."""

from collections.abc import Iterable
from datetime import UTC, datetime

from pecia.store.ledger import Ledger

STAMP = "%Y-%m-%dT%H:%M:%SZ"
_CITING = "SELECT owner FROM handles JOIN citations USING (claim) WHERE handle = ?"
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


def drafts(ledger: Ledger) -> frozenset[str]:
    return frozenset(ledger.column("SELECT path FROM drafts"))


def mark(ledger: Ledger, paths: Iterable[str], as_draft: bool) -> list[str]:
    """Mark records as drafts or as published. Returns the paths of those whose state changed."""
    statement = "INSERT OR IGNORE INTO drafts VALUES (?)" if as_draft else "DELETE FROM drafts WHERE path = ?"
    return [path for path in paths if ledger.execute(statement, path).rowcount]


def stamp(ledger: Ledger) -> None:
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
    ledger.set_state("stamped change", str(ledger.value("SELECT max(number) FROM changes") or 0))
