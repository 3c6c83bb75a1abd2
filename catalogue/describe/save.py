"""Saves a PCC description in the store, as a new record or in place of an old one."""

import tempfile
from functools import partial
from pathlib import Path

from pecia.catalogue.ingest.run import ingest
from pecia.edit.commit import EditCommit
from pecia.edit.patch import PatchJob
from pecia.edit.reports import UpdateReport
from pecia.errors import EditError, ignore
from pecia.graph.stored import StoredRecord
from pecia.ingest.interpret import interpret
from pecia.ingest.pcc import read_pcc
from pecia.mappings.pcc import SUFFIX
from pecia.mappings.pcc.sheet import Sheet
from pecia.model import keys
from pecia.progress import no_progress
from pecia.store import Store, history
from pecia.store.record_names import clashing_record

STALE = "somebody has changed this record since the form was opened; open it again"


def add_description(store: Store, sheet: Sheet, as_draft: bool) -> str:
    """Store a new description, and give its path."""
    record = interpret(read_pcc(sheet, ignore), ignore)
    name = record.identifier or record.root.get("shelfmark")
    if not name:
        raise EditError("a new description needs 1.1, with the shelfmark")
    path = f"{record.catalogue}/{keys.segment(name)}"
    with store.read(with_index=False) as snapshot:
        if other := clashing_record(snapshot.ledger, path, record.catalogue, record.root.get("shelfmark")):
            raise EditError(
                f"there is a record {other.name} already; correct that, or give another shelfmark and filename"
            )
    with tempfile.TemporaryDirectory(prefix="pecia-") as temporary:
        folder = Path(temporary).resolve()
        file = folder / f"{keys.segment(name)[:200]}{SUFFIX}"
        file.write_bytes(str(sheet).encode())
        labels = {folder: f"described/{record.catalogue}"}
        report, paths = ingest(store, [file], None, None, no_progress, as_drafts=as_draft, labels=labels)
    if not paths:
        raise EditError("; ".join(problem.message for problem in report.rejected))
    return paths[0]


def revise_description(store: Store, old: StoredRecord, sheet: Sheet, author: str) -> UpdateReport:
    """Make this the text of a record that came as PCC. The history holds the change as it does an update."""
    report = UpdateReport()
    with store.change() as change:
        stored = change.ledger.record(old.path)
        if stored is None or stored.statements != old.statements:
            raise EditError(STALE)
        stored = stored._replace(source=stored.source._replace(profile=sheet.questionnaire.reference))
        entry = EditCommit(
            change, history.log(change.ledger, author, "update", "Correct in the form"), report, no_progress
        )
        entry.revise([PatchJob([stored], str(sheet).encode())], 1)
        change.resolve()
        change.index(partial(no_progress, "Indexing"))
        change.commit()
    return report
