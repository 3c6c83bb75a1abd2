"""`pecia check`: from the ledger's file up to the indexes, since each part is made from the one before."""

import sqlite3
from contextlib import closing
from functools import partial

from pecia.errors import Problem, StoreError
from pecia.progress import OnProgress
from pecia.store import Store
from pecia.store.backup import tables
from pecia.store.backup.layout import ACCOUNTS, LEDGER
from pecia.store.check import CheckReport
from pecia.store.check.index import differences
from pecia.store.check.ledger import LedgerCheck, ReadDocuments
from pecia.store.database import connect
from pecia.store.embedded import EmbeddedBackend
from pecia.store.lock import write_lock
from pecia.store.migrations import invalidate_index
from pecia.store.public_view.cache import FILE as REDACTIONS
from pecia.store.search import TextIndex
from pecia.store.settings import read_settings
from pecia.store.validation.result_cache import FILE as FINDINGS
from pecia.workers import in_parallel

_RESTORE = "`pecia restore BACKUP --overwrite` replaces it."


def check(store: Store, read_documents: ReadDocuments, progress: OnProgress) -> CheckReport:
    report = CheckReport()
    if store.exists():
        with write_lock(store.folder):
            _check_file(store, ACCOUNTS, report)
            if not _check_file(store, LEDGER, report):
                return report
    # A SPARQL server must not be sent anything before the ledger is repaired.
    with store.change(backend=EmbeddedBackend(store.folder), upgrades=False) as change:
        report.records = change.ledger.record_count()
        checked = LedgerCheck(change, store.folder, report, progress)
        checked.run(read_documents)
        if checked.has_changed and checked.is_indexable:
            invalidate_index(change.ledger.execute)
        change.ledger.commit()
    for derived in (FINDINGS, REDACTIONS):  # they are worked out again when they are next needed
        (store.folder / derived).unlink(missing_ok=True)
    if checked.is_indexable:
        try:
            _check_index(store, checked.has_changed, report, progress)
        except StoreError as error:
            report.damaged.append(Problem("the index", str(error)))
        _check_search(store, report, progress)
    return report


def _check_file(store: Store, database: str, report: CheckReport) -> bool:
    """Gives whether SQLite can use the file."""
    if not (path := store.folder / f"{database}.sqlite").exists():
        return True
    with closing(connect(path, isolation_level=None)) as connection:
        if not (flaws := tables.flaws(connection.execute)):
            return True
        try:
            connection.execute("BEGIN IMMEDIATE")
            connection.execute("REINDEX")
            if not tables.flaws(connection.execute):
                connection.execute("COMMIT")
                report.mended.append(Problem(path.name, f"its indexes were made anew ({flaws[0]})"))
                return True
        except sqlite3.DatabaseError:
            pass
    report.damaged.append(Problem(path.name, f"the file is damaged ({flaws[0]}). {_RESTORE}"))
    return False


def _check_index(store: Store, is_outdated: bool, report: CheckReport, progress: OnProgress) -> None:
    faults = []
    with store.change() as change, store.read(with_index=False) as plain:
        is_local = read_settings(store.folder).remote is None
        if is_outdated or not report.records:
            change.index(partial(progress, "Indexing"))
        elif is_local and not _has_index(store):
            faults = [Problem("the index", "it was missing, damaged or out of date, and was made anew")]
        else:
            with change.view() as indexed:
                faults = differences(indexed.index, plain, partial(progress, "Comparing the graph"))
        # Oxigraph keeps each triple in several orders, and a comparison reads only one. A new index is sure in all.
        if faults or (is_local and not is_outdated):
            change.index(partial(progress, "Indexing"), rebuild=True)
        change.commit()
    report.mended += faults


def _has_index(store: Store) -> bool:
    with store.read(with_index=False) as snapshot:
        return snapshot.open_index()


def _check_search(store: Store, report: CheckReport, progress: OnProgress) -> None:
    advance = partial(progress, "Indexing words")
    # The public's index is made from the other one when it is next needed.
    TextIndex(store.folder, True, in_parallel, advance).discard()
    index = TextIndex(store.folder, False, in_parallel, advance)
    if index.path.exists():
        with store.read(with_index=False) as snapshot:
            if not index.renew_whole(snapshot.ledger):
                report.mended.append(Problem(index.path.name, "it did not agree with the ledger, and was made anew"))
