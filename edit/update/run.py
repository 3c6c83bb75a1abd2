"""Run one SPARQL update: compute its delta, edit the records, validate them, and report."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

from pecia.edit.commit import EditCommit
from pecia.edit.documents import current_document, owners_in_document
from pecia.edit.patch import PatchJob
from pecia.edit.reports import UpdateReport
from pecia.edit.update.delta import compute_delta
from pecia.edit.update.plan import Plan, plan
from pecia.formats.registry import format_of
from pecia.graph.stored import StoredList, StoredRecord
from pecia.ingest.pointers import keys_for
from pecia.model.edits import EntityChange
from pecia.progress import OnProgress
from pecia.store import Change, Snapshot, history
from pecia.store.ledger import Ledger
from pecia.store.user_triples import user_triple
from pecia.store.validation import Finding, ValidationReport

Validate = Callable[[Snapshot, list[str], Callable[[int, int], None]], ValidationReport]


def update(change: Change, text: str, author: str, validate: Validate | None, progress: OnProgress) -> UpdateReport:
    """Make an update in `change`, which the caller commits or drops."""
    with change.view() as before:
        delta = compute_delta(text, before)
        planned = plan(delta, before, lambda iri, kind: keys_for([iri], kind, "")[0] if "://" in iri else [])
        report = UpdateReport(deleted=len(delta.deleted), inserted=len(delta.inserted))
        if not report.deleted and not report.inserted:
            return report
        to_edit = _owners_to_edit(change.ledger, planned)
        known = _findings(validate, before, list(to_edit), progress) if validate else ()
        entry = EditCommit(change, history.log(change.ledger, author, "update", text), report, progress)
        entry.revise(_jobs(before, planned, to_edit), len(to_edit))
    to_user_triple = partial(user_triple, change.ledger, change.base)
    entry.change_user_triples(
        map(to_user_triple, planned.user_deleted), (to_user_triple(*pair) for pair in planned.user_inserted.items())
    )
    change.resolve()
    for entity_change in planned.entity_changes:
        entry.check_entity(entity_change)
    entry.follow_moved_iris()
    report.graph_only = len(planned.user_inserted)
    change.index(partial(progress, "Indexing"))
    if validate:
        with change.view() as after:
            seen = {(report.moved.get(finding.focus, finding.focus), finding.shape) for finding in known}
            found = _findings(validate, after, list(to_edit), progress)
            report.findings = [finding for finding in found if (finding.focus, finding.shape) not in seen]
    return report


def _findings(validate: Validate, snapshot: Snapshot, owners: list[str], progress: OnProgress) -> tuple[Finding, ...]:
    paths = [owner for owner in owners if not owner.startswith("list:")]
    return validate(snapshot, paths, partial(progress, "Validating")).results if paths else ()


def _owners_to_edit(ledger: Ledger, planned: Plan) -> dict[str, list[EntityChange]]:
    """The records and lists to edit, each with the changes of the entities that it cites."""
    to_edit: defaultdict[str, list[EntityChange]] = defaultdict(list, {path: [] for path in planned.edits})
    for change in planned.entity_changes:
        for owner in {owner for key in change.entity.keys for owner in ledger.owners_citing(key)}:
            to_edit[owner].append(change)
    return dict(sorted(to_edit.items()))


def _jobs(snapshot: Snapshot, planned: Plan, to_edit: dict[str, list[EntityChange]]) -> Iterator[PatchJob]:
    ledger, done = snapshot.ledger, set[str]()
    for name in to_edit:
        owners = [] if name in done else owners_in_document(ledger, name)
        if not owners or (isinstance(owners[0], StoredList) and not format_of(owners[0].source).shares_documents):
            continue
        done.update(owner.owner for owner in owners)
        job = PatchJob(owners, current_document(ledger, owners[0]), snapshot.base)
        job.edits = {owner.owner: planned.edits[owner.owner] for owner in owners if owner.owner in planned.edits}
        values = (edit.value for edits in job.edits.values() for edit in edits)
        job.entities = {value: planned.entities[value] for value in values if value in planned.entities}
        job.entity_changes = list(dict.fromkeys(change for owner in owners for change in to_edit.get(owner.owner, ())))
        if isinstance(owners[0], StoredRecord) and not owners[0].has_original:
            job.record_graph = snapshot.record_graph(owners[0])
        yield job
