"""Which records the public may see, and when what it sees of each last changed."""

from collections.abc import Iterable
from datetime import UTC, datetime

from pecia.graph.store.ledger import Ledger

STAMP = "%Y-%m-%dT%H:%M:%SZ"


def drafts(ledger: Ledger) -> frozenset[str]:
    return frozenset(ledger.column("SELECT path FROM drafts"))


def mark(ledger: Ledger, paths: Iterable[str], as_draft: bool) -> list[str]:
    """Gives the paths of the records that were not so before."""
    statement = "INSERT OR IGNORE INTO drafts VALUES (?)" if as_draft else "DELETE FROM drafts WHERE path = ?"
    return [path for path in paths if ledger.execute(statement, path).rowcount]


def stamp(ledger: Ledger) -> None:
    """Date what a change has done to published records. One that was never published leaves no trace."""
    now = datetime.now(UTC).strftime(STAMP)
    ledger.execute("DELETE FROM drafts WHERE path NOT IN (SELECT path FROM records)")
    published = "SELECT path, statements || original || edited AS content FROM records WHERE path NOT IN drafts"
    ledger.execute(
        f"INSERT OR REPLACE INTO datestamps SELECT path, ?, now.content FROM ({published}) AS now "
        "LEFT JOIN datestamps AS old USING (path) WHERE old.content IS NOT now.content",
        now,
    )
    gone = "path IN drafts OR path NOT IN (SELECT path FROM records)"
    ledger.execute(f"UPDATE datestamps SET time = ?, content = '' WHERE content != '' AND ({gone})", now)
