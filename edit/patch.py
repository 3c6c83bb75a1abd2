"""Making the edits of one document, and checking that they took. This part of an update runs on all cores."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial

from pecia import iris
from pecia.edit.derived import Namer, apply_to_source, recode, statement_to_edit
from pecia.edit.documents import PCC, RDF, TEI, Reading, marc_document, marc_in, rdf_document, read_document
from pecia.edit.private_wording import check_still_private
from pecia.edit.update.apply import Application
from pecia.edit.update.outcome import Outcome, order_like
from pecia.errors import EditError, ignore
from pecia.export.marc.builder import build_marc
from pecia.export.marc.merge import merged, renumber_fields
from pecia.export.pcc import patched
from pecia.export.tei_patch import Patcher
from pecia.export.tei_patch.entries import forget_identifiers
from pecia.export.xml_source import XmlSource
from pecia.formats.reader import cited_entries, claims_for
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import Blob, Description, Owner, ParsedList, ParsedRecord, Source, StoredRecord
from pecia.graph.terms import terms
from pecia.graph.to_rdf import to_rdf
from pecia.ingest.interpret import interpret
from pecia.ingest.pointers import keys_for
from pecia.ingest.tei.located import Located
from pecia.ingest.xml import xml_text
from pecia.mappings.legacy import FORMAT as TABLE
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import FORBIDDEN_CHARACTER
from pecia.mappings.pcc import questionnaire
from pecia.mappings.pcc.sheet import Sheet
from pecia.model import Entity, Node, Placement, Record, values_of
from pecia.model.editable import Editable
from pecia.model.edits import Edit, EntityChange, ValueChange


@dataclass(slots=True)
class Job:
    """A document, and what is to be done to the records in it. With nothing to do, it is only read."""

    owners: list[Owner]
    document: bytes
    base: str = ""
    edits: dict[str, list[Edit]] = field(default_factory=dict)
    entities: dict[str, Entity] = field(default_factory=dict)
    entity_changes: list[EntityChange] = field(default_factory=list)
    record_graph: RecordGraph | None = None  # of a record that came as RDF


@dataclass(slots=True)
class Revised:
    owners: list[Owner]
    after: Blob
    arrivals: dict[int, ParsedRecord | ParsedList]  # by ordinal
    moved: dict[str, str | None] = field(default_factory=dict)  # see `Outcome.moved`


def revise_all(jobs: list[Job]) -> list[Revised]:
    return [_Reviser(job).revise() for job in jobs]


class _Reviser:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._owner = job.owners[0]  # that is being worked on
        self._applied: dict[StoredRecord, Application] = {}
        self._readings: dict[int, Reading] = {}

    def revise(self) -> Revised:
        job, source = self._job, self._job.owners[0].source
        try:
            ways = {TEI: self._edit_tei, RDF: self._edit_statements, PCC: self._edit_pcc}
            edit = ways.get(source.container, self._edit_marc)
            document = edit() if job.edits or job.entity_changes else job.document
            readings = self._readings or read_document(document, source)
            moved: dict[str, str | None] = {}
            for owner, applied in self._applied.items():
                self._owner = owner
                moved |= self._check(owner, applied, readings[owner.source.ordinal])
        except EditError as error:
            record = "record " if isinstance(self._owner, StoredRecord) else ""
            raise EditError(f"{source.shown}, {record}{self._owner.name}: {error}") from None
        arrivals = {ordinal: reading.arrival for ordinal, reading in readings.items()}
        return Revised(job.owners, Blob.of(document), arrivals, moved)

    def _edited(self, owner: StoredRecord, stated: Record, interpreted: Record) -> Editable:
        job, root = self._job, Editable.of(stated.root, interpreted.root)
        edits = job.edits.get(owner.path, [])
        texts = [edit.value for edit in edits if edit.adds] + [change.label or "" for change in job.entity_changes]
        if any(map(FORBIDDEN_CHARACTER.search, texts)):
            raise EditError("neither TEI nor MARC can hold a control character")
        if stated.format in (TABLE, PCC):  # its statements have the shapes of TEI's
            interpreted = replace(interpreted, format=TEI)
        for change in job.entity_changes:
            Namer(interpreted).rename(root, change)
        applied = self._applied[owner] = Application(root, iris.book(job.base, owner.path), edits)
        apply_to_source([*applied.derived, *applied.of_copies.values()], interpreted, job.entities)
        if interpreted.format != TEI:
            recode(root, load_profile(owner.source.profile or stated.format))
            renumber_fields(root)
        elif all(edit.adds or edit.name == "wording" for edit in edits):  # and so no mark is deleted on purpose
            check_still_private(stated.root, root.frozen())
        return root

    def _edit_tei(self) -> bytes:
        job = self._job
        located = Located(job.document, job.owners[0].source.name, job.owners[0].source.profile)
        text, encoding = xml_text(job.document)
        source = XmlSource(text, located.root)
        for change in job.entity_changes:
            _edit_entries(located, change)
        for self._owner in job.owners:
            if isinstance(self._owner, StoredRecord) and (job.entity_changes or self._owner.path in job.edits):
                stated = located.contents.records[self._owner.source.ordinal - 1]
                root = self._edited(self._owner, stated, interpret(stated, ignore, located.contents.entries))
                Patcher(root, located.element_of).patch()
        return source.written().encode(encoding, "xmlcharrefreplace")

    def _edit_marc(self) -> bytes:
        owner = self._owner
        assert isinstance(owner, StoredRecord)
        document = _merged(self._job.document, owner, partial(self._edited, owner))
        applied = self._applied[owner]
        # New fields follow the old ones, and can only take their places once they are there.
        if any(not part.origin for parent, kind in applied.reordered for part in parent.children(kind)):
            document = _merged(document, owner, lambda stated, interpreted: _in_order(applied, stated, interpreted))
        return document

    def _edit_pcc(self) -> bytes:
        owner, document = self._owner, self._job.document
        assert isinstance(owner, StoredRecord)
        reading = read_document(document, owner.source)[owner.source.ordinal]
        assert reading.stated
        assert reading.interpreted
        root = self._edited(owner, reading.stated, reading.interpreted).frozen()
        edited = interpret(replace(reading.stated, root=root), ignore)
        sheet = Sheet(document.decode(), questionnaire(owner.source.profile))
        return patched(sheet, reading.interpreted, edited).encode()

    def _edit_statements(self) -> bytes:
        job, owner = self._job, self._owner
        assert isinstance(owner, StoredRecord)
        assert job.record_graph
        current = job.record_graph.record()
        listed = [_changed(entity, job.entity_changes) for entity in current.entities]
        stated = replace(current, root=_stated(current.root))
        stated = replace(stated, root=self._edited(owner, stated, current).frozen())
        document, reading = _interpreted(stated, listed, owner.source)
        self._readings = {owner.source.ordinal: reading}
        return document

    def _check(self, owner: StoredRecord, applied: Application, reading: Reading) -> dict[str, str | None]:
        assert reading.stated
        assert reading.interpreted
        outcome = Outcome(applied, reading.interpreted, reading.stated.root, self._job.entities)
        if unmet := outcome.unmet():
            raise EditError(_refusal(unmet, reading.stated.format, self._job.entities))
        return outcome.moved(iris.book(self._job.base, owner.path))


def interpreted_again(record: Record, listed: list[Entity], source: Source) -> Reading:
    """A record that has no original, with all that pecia had worked out in it worked out anew."""
    return _interpreted(replace(record, root=_stated(record.root)), listed, source)[1]


def _interpreted(stated: Record, listed: list[Entity], source: Source) -> tuple[bytes, Reading]:
    record = interpret(stated, ignore, listed)
    lifted = to_rdf(record)
    claims = claims_for((*record.entities, *cited_entries(tuple(listed), record.entities)), lifted.concepts)
    document = rdf_document(Description.of(record), lifted.turtle, claims)
    return document, Reading(read_document(document, source)[source.ordinal].arrival, stated, record)


def _merged(document: bytes, owner: StoredRecord, edit: Callable[[Record, Record], Editable]) -> bytes:
    reading = read_document(document, owner.source)[owner.source.ordinal]
    assert reading.stated
    assert reading.interpreted
    edited = interpret(replace(reading.stated, root=edit(reading.stated, reading.interpreted).frozen()), ignore)
    profile = load_profile(owner.source.profile or reading.stated.format)
    before, after = (build_marc(record, ignore, profile) for record in (reading.interpreted, edited))
    return marc_document(merged(marc_in(document), before, after))


def _in_order(applied: Application, stated: Record, interpreted: Record) -> Editable:
    root = Editable.of(stated.root, interpreted.root)
    order_like(applied, root)
    renumber_fields(root)
    return root


def _edit_entries(located: Located, change: EntityChange) -> None:
    def is_unwanted(pointer: str) -> bool:
        return not set(keys_for([pointer], change.entity.kind, "")[1]).isdisjoint(change.removed)

    for entry, name in list(located.entries_of(change.entity)):
        if change.label:
            editable = Editable.of(name, name)
            editable.reword(change.label)
            Patcher(editable, located.element_of).patch()
        if change.removed:
            forget_identifiers(entry, is_unwanted)


def _changed(entity: Entity, changes: Iterable[EntityChange]) -> Entity:
    for change in changes:
        if change.entity.keys == entity.keys:
            kept = (pair for pair in entity.values if pair[0] != "sameAs" or pair[1] not in change.removed)
            gone = keys_for(change.removed, entity.kind, "")[0]
            own_keys = tuple(key for key in entity.keys if key not in gone) or entity.keys
            return replace(entity, keys=own_keys, label=change.label or entity.label, values=values_of(kept))
    return entity


def _stated(node: Node) -> Node:
    """A statement without all that pecia has worked out from it."""
    values = tuple(pair for pair in node.values if not (pair[0] in terms() and terms()[pair[0]].is_derived))
    parts = (p for p in node.content if isinstance(p, str) or p.placement is not Placement.DERIVED)
    return Node(node.kind, (), values, node.placement).with_content(
        p if isinstance(p, str) else _stated(p) for p in parts
    )


def _refusal(change: ValueChange, format: str, entities: dict[str, Entity]) -> str:
    term, values = terms()[change.name], change.added or change.removed
    shown = ", ".join(f'"{entities[value].label if value in entities else value[:80]}"' for value in values)
    what = f"{term.prefix}:{term.name} {shown}".strip()
    if not term.is_derived:
        return f"written as {format.upper()} and read again, the record would not have this change of {what}"
    whole = " It is inherited from the whole that this is part of." * (change.name in change.node.derived("inherited"))
    advice = statement_to_edit(term.name)
    return f"{what} is derived, and the change cannot be carried to its source.{whole} Edit {advice}."
