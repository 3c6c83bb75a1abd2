"""Store edited documents, and log them in the history so that they can be undone."""

from collections.abc import Iterable

from pecia import iris
from pecia.batches import in_batches
from pecia.edit.documents import current_document, original_document
from pecia.edit.patch import PatchJob, PatchResult, patch_all
from pecia.edit.reports import UpdateReport
from pecia.edit.update.delta import NEW
from pecia.errors import EditError
from pecia.graph import entities
from pecia.graph.stored import Blob, Owner, ParsedRecord, StoredList, StoredRecord
from pecia.ingest.pointers import keys_for
from pecia.model import Entity, keys
from pecia.model.edits import EntityChange
from pecia.progress import OnProgress
from pecia.store import Change, history
from pecia.store.ledger import Ledger
from pecia.store.user_triples import UserTriple, has_user_triples
from pecia.workers import in_parallel

_JOBS_IN_BATCH = 15


class EditCommit:
    """Stores the edits of one numbered change, and fills in its report."""

    def __init__(self, change: Change, number: int, report: UpdateReport, progress: OnProgress) -> None:
        self._change, self._ledger, self._report, self._progress = change, change.ledger, report, progress
        self._number = report.change = number
        self._moved: dict[str, str | None] = {}
        self._claims: dict[int, str] = {}

    def revise(self, jobs: Iterable[PatchJob], total: int) -> None:
        """Patch the documents in parallel, and store those that changed."""
        done = 0
        for results in in_parallel(patch_all, in_batches(jobs, _JOBS_IN_BATCH)):
            for result in results:
                self._store(result)
                done += len(result.owners)
                self._progress("Editing", min(done, total), total)

    def _store(self, result: PatchResult) -> None:
        ledger, first = self._ledger, result.owners[0]
        before = Blob.of(current_document(ledger, first))
        if before.digest == result.after.digest:
            return
        ledger.add_blob(before)
        edited = ledger.add_blob(result.after)
        self._moved |= result.moved
        kept = "" if first.edited and _is_original(ledger, first, result) else edited
        for owner in result.owners:
            parsed = result.parsed[owner.source.ordinal]
            self._claims |= parsed.claims
            if isinstance(owner, StoredList):
                self._change.revise_list(owner, parsed.claims, kept)
            else:
                assert isinstance(parsed, ParsedRecord)
                self._change.revise(owner, parsed, kept)
                if len(result.owners) == 1 or parsed.statements.digest != owner.statements:
                    self._report.records.append(iris.record(self._change.base, owner.path))
            revision = history.Revision(owner.owner, owner.name, owner.source.container, before.digest, edited)
            history.log_revision(ledger, self._number, revision)

    def change_user_triples(self, dropped: Iterable[UserTriple], added: Iterable[UserTriple]) -> None:
        self._change.change_user_triples(self._number, dropped, added)

    def check_entity(self, change: EntityChange) -> None:
        """Raise unless the entity now has its new name and identifiers. Note its new IRI, if it has one."""
        entity, ledger = change.entity, self._ledger
        added = keys_for(change.added, entity.kind, "")[1]

        def is_changed(now: Entity) -> bool:
            outside = now.get_all("sameAs")
            has_iris = (
                len(added) == len(change.added)
                and set(added) <= set(outside)
                and set(change.removed).isdisjoint(outside)
            )
            return has_iris and keys.fold(now.label) == keys.fold(change.label or now.label)

        others = (claim.keys[0] for claim in map(entities.decode, self._claims.values()) if claim.kind is entity.kind)
        found = (now for key in entity.keys if (now := ledger.entity(key)))
        now = next(filter(is_changed, found), None)
        if now is None and not any(ledger.entity(key) for key in entity.keys if "/name/" not in key):
            label = keys.fold(change.label or entity.label)
            found = (now for key in others if (now := ledger.entity(key)) and keys.fold(now.label) == label)
            now = next(filter(is_changed, found), None)
        if now is None or (change.label and now.label == entity.label):
            raise EditError(
                f'the records that cite "{entity.label}" cannot carry this change of its name or identifiers. It may '
                "come from a list that is not TEI, from a transcription, or from how a name is put together: "
                "edit the list, or the ms:wording and ms:authorityId of the names that ms:refersTo it."
            )
        if now.keys[0] != entity.keys[0]:
            old, new = (iris.absolute(self._change.base, each.keys[0]) for each in (entity, now))
            self._moved[old] = new

    def follow_moved_iris(self) -> None:
        """Move users' triples to the new IRIs of their statements, and drop those about deleted statements."""
        base, ledger = self._change.base, self._ledger
        self._report.moved = {
            old: new for old, new in self._moved.items() if new and not old.startswith(iris.absolute(base, NEW))
        }
        if not has_user_triples(ledger):
            return
        moved = {iris.term_of(base, old): new and iris.term_of(base, new) for old, new in self._moved.items()}
        self._change.move_user_triples(self._number, moved)


def _is_original(ledger: Ledger, owner: Owner, result: PatchResult) -> bool:
    """Whether the edit has brought the document back to its original."""
    parsed = result.parsed[owner.source.ordinal]
    if isinstance(owner, StoredRecord) and not owner.has_original and isinstance(parsed, ParsedRecord):
        return parsed.statements.digest == owner.original
    return result.after.digest == Blob.of(original_document(ledger, owner)).digest
