"""Apply edits to one document, parse it again, and check that they took effect. Runs in worker processes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from pecia import iris
from pecia.edit.derived import NameEditor, apply_to_source, statement_to_edit, update_marc_codes
from pecia.edit.private_wording import check_still_private
from pecia.edit.update.apply import AppliedEdits
from pecia.edit.update.verify import EditCheck, restore_order
from pecia.errors import EditError
from pecia.formats.base import Patched
from pecia.formats.parsed import Reading
from pecia.formats.registry import format_named, format_of
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import Blob, Owner, ParsedList, ParsedRecord, StoredRecord
from pecia.graph.terms import terms
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import FORBIDDEN_CHARACTER
from pecia.model import Entity, Record
from pecia.model.editable import Editable
from pecia.model.edits import Edit, EntityChange, ValueChange


@dataclass(slots=True)
class PatchJob:
    """A document and the edits to its records. With no edits, the document is only parsed."""

    owners: list[Owner]
    document: bytes
    base: str = ""
    edits: dict[str, list[Edit]] = field(default_factory=dict)
    entities: dict[str, Entity] = field(default_factory=dict)
    entity_changes: list[EntityChange] = field(default_factory=list)
    record_graph: RecordGraph | None = None  # of a record that has no original


@dataclass(slots=True)
class PatchResult:
    owners: list[Owner]
    after: Blob
    parsed: dict[int, ParsedRecord | ParsedList]  # by ordinal
    moved: dict[str, str | None] = field(default_factory=dict)  # see `EditCheck.moved_iris`


def patch_all(jobs: list[PatchJob]) -> list[PatchResult]:
    return [_Editor(job).run() for job in jobs]


class _Editor:
    """The `pecia.formats.base.Editor` of one job."""

    def __init__(self, job: PatchJob) -> None:
        self._job = job
        self._owner = job.owners[0]  # the one being edited, for error messages
        self._applied: dict[StoredRecord, AppliedEdits] = {}
        self.entity_changes: Sequence[EntityChange] = job.entity_changes
        self.record_graph = job.record_graph

    def run(self) -> PatchResult:
        job, source = self._job, self._job.owners[0].source
        format = format_of(source)
        try:
            has_edits = job.edits or job.entity_changes
            document, readings = format.patch(job.document, job.owners, self) if has_edits else Patched(job.document)
            readings = readings or format.read_document(document, source)
            moved: dict[str, str | None] = {}
            for owner, applied in self._applied.items():
                self._owner = owner
                moved |= self._check(owner, applied, readings[owner.source.ordinal])
        except EditError as error:
            record = "record " if isinstance(self._owner, StoredRecord) else ""
            raise EditError(f"{source.shown}, {record}{self._owner.name}: {error}") from None
        parsed = {ordinal: reading.parsed for ordinal, reading in readings.items()}
        return PatchResult(job.owners, Blob.of(document), parsed, moved)

    def has_edits(self, record: StoredRecord) -> bool:
        return bool(self.entity_changes) or record.path in self._job.edits

    def edited(self, record: StoredRecord, stated: Record, interpreted: Record) -> Editable:
        self._owner = record
        job, root = self._job, Editable.of(stated.root, interpreted.root)
        edits = job.edits.get(record.path, [])
        texts = [edit.value for edit in edits if edit.adds] + [change.label or "" for change in job.entity_changes]
        if any(map(FORBIDDEN_CHARACTER.search, texts)):
            raise EditError("neither TEI nor MARC can hold a control character")
        for change in job.entity_changes:
            NameEditor(interpreted).rename(root, change)
        applied = self._applied[record] = AppliedEdits(root, iris.book(job.base, record.path), edits)
        apply_to_source([*applied.derived, *applied.of_copies.values()], interpreted, job.entities)
        if format_named(stated.format).has_fields:
            update_marc_codes(root, load_profile(record.source.profile or stated.format))
        elif all(edit.adds or edit.name == "wording" for edit in edits):  # and so no mark is deleted on purpose
            check_still_private(stated.root, root.frozen())
        return root

    def reordered(self, record: StoredRecord) -> Callable[[Record, Record], Editable] | None:
        applied = self._applied[record]

        def in_order(stated: Record, interpreted: Record) -> Editable:
            restore_order(applied, root := Editable.of(stated.root, interpreted.root))
            return root

        has_new = any(not part.origin for parent, kind in applied.reordered for part in parent.children(kind))
        return in_order if has_new else None

    def _check(self, owner: StoredRecord, applied: AppliedEdits, reading: Reading) -> dict[str, str | None]:
        stated, interpreted = reading.trees()
        check = EditCheck(applied, interpreted, stated.root, self._job.entities)
        if failed := check.first_failed_edit():
            raise EditError(_failure_message(failed, stated.format, self._job.entities))
        if owner.description.identifier and not stated.identifier:
            raise EditError("a record must keep its identifier, or its export would be read back as another record")
        return check.moved_iris(iris.book(self._job.base, owner.path))


def _failure_message(change: ValueChange, format: str, entities: dict[str, Entity]) -> str:
    term, values = terms()[change.name], change.added or change.removed
    shown = ", ".join(f'"{entities[value].label if value in entities else value[:80]}"' for value in values)
    what = f"{term.prefix}:{term.name} {shown}".strip()
    if not term.is_derived:
        return f"written as {format.upper()} and read again, the record would not have this change of {what}"
    whole = (
        " It is inherited from the whole that this is part of."
        if change.name in change.node.derived("inherited")
        else ""
    )
    advice = statement_to_edit(term.name)
    return f"{what} is derived, and the change cannot be carried to its source.{whole} Edit {advice}."
