"""Takes the records and lists of one ingest into a change, in place of those that they replace."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePosixPath

from pecia.edit.identity import PathAssigner, Slot, Unedited
from pecia.errors import Problem, Rejection
from pecia.formats.registry import format_of
from pecia.graph import entities
from pecia.graph.stored import Blob, Claims, Owner, ParsedList, ParsedRecord, StoredList, StoredRecord
from pecia.model import EntityKind, keys
from pecia.store import former_records, history, publication
from pecia.store.change import Change
from pecia.store.replacement import Replacement


@dataclass(slots=True)
class Outcome:
    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    change: int | None = None  # its number, if the history has had to keep anything
    paths: list[str] = field(default_factory=list)  # of the records that arrived
    warnings: list[Problem] = field(default_factory=list)
    refused: list[Problem] = field(default_factory=list)


class Intake:
    def __init__(self, change: Change, author: str, overwrite: bool, as_drafts: bool) -> None:
        """With `overwrite`, files may replace records that have been edited."""
        self.change, self._ledger = change, change.ledger
        self._overwrite, self._as_drafts = overwrite, as_drafts
        action, request = ("overwrite", "ingest --overwrite") if overwrite else ("ingest", "ingest")
        self._entry = Replacement(change, author, action, request)
        self._records: list[StoredRecord] = []
        self._cited: list[array[int]] = []
        self._lists: list[ParsedList] = []
        self._outcome = Outcome(warnings=self._entry.warnings)

    def add(self, parsed: ParsedRecord) -> None:
        about, path = parsed.description, parsed.natural_path
        statements, original, before = map(self._ledger.add_blob, (parsed.statements, parsed.original, parsed.before))
        self._records.append(StoredRecord(path, path, about, parsed.source, statements, original, before, statements))
        self.change.add_claims(parsed.claims)
        self._cited.append(array("q", parsed.claims))

    def add_list(self, parsed: ParsedList) -> None:
        self._lists.append(parsed)

    def end_file(self, location: str, after: bytes | None, records: int) -> None:
        """Note what follows the last record of a file; None for a file that cannot be put together again."""
        self._entry.file_ends.setdefault(location, former_records.file_end(self._ledger, location))
        end = None if after is None else (self._ledger.add_blob(Blob.of(after)), records)
        former_records.set_file_end(self._ledger, location, end)

    def finish(self, rank: Callable[[str], int], unedited: Unedited) -> Outcome:
        """Where several files hold one record, that of the highest `rank` is taken."""
        self._place_records(rank, unedited)
        for parsed in sorted(self._lists, key=lambda parsed: (rank(parsed.source.location), parsed.source)):
            self._place_list(parsed)
        self._records, self._cited, self._lists = [], [], []
        self.change.resolve()
        self._outcome.change = self._entry.logged_number
        return self._outcome

    def _place_records(self, rank: Callable[[str], int], unedited: Unedited) -> None:
        records, outcome = self._records, self._outcome
        placing = PathAssigner(self._ledger, records, unedited)
        outcome.warnings += placing.warnings
        is_former = partial(former_records.is_former, self._ledger)
        chosen = sorted(((placing.latest(slot, rank, is_former), slot) for slot in placing.slots), key=lambda p: p[0])
        outcome.unchanged += len(records) - sum(len(slot.versions) for _, slot in chosen)
        # The records of one TEI document stand or fall together.
        refused = {records[index].original for index, slot in chosen if self._is_refused(records[index], slot)}
        for index, slot in chosen:
            record = records[index]._replace(path=slot.path)
            if record.original not in refused:
                outcome.paths.append(slot.path)
                record = self._store(record, self._cited[index], slot)
                for other in slot.versions:
                    if other != index:
                        self._keep_version(records[other]._replace(path=slot.path), self._cited[other], record)
        self._hide_twins([slot for _, slot in chosen if slot.twin_of and slot.stored is None])

    def _is_refused(self, new: StoredRecord, slot: Slot) -> bool:
        old = slot.stored
        if old is None or not old.edited or self._overwrite or _is_as_before(new, old):
            return False
        if not new.has_original and old.has_original:
            return False  # it replaces nothing
        if any(self._records[index].statements == old.statements for index in slot.versions):
            return False  # the edits have come back in a file
        self._refuse(new, old)
        return True

    def _refuse(self, new: Owner, old: Owner) -> None:
        change = history.last_change_of(self._ledger, old.owner)
        edit = f" in change {change.number} ({change.author}, {change.time})" if change else ""
        message = (
            f"{'record ' if isinstance(old, StoredRecord) else ''}{old.name} has changed in this file, but the one "
            f"read from {old.source.shown} was edited in the store{edit}. `pecia diff` shows those edits; "
            "--overwrite takes the file, and leaves them in the history."
        )
        self._outcome.refused.append(Rejection(new.source.shown, message))

    def _warn(self, record: StoredRecord, message: str) -> None:
        self._outcome.warnings.append(Problem(record.source.shown, f"record {record.name} {message}"))

    def _store(self, record: StoredRecord, cited: "array[int]", slot: Slot) -> StoredRecord:
        """Gives the record as it is stored now."""
        old, outcome = slot.stored, self._outcome
        if old and old.has_original and not record.has_original and not self._overwrite:
            self._warn(record, f"differs from its original in {old.source.shown}, which stays; --overwrite replaces it")
            outcome.unchanged += 1
            return old
        keeps_edits = bool(old and old.edited and _is_as_before(record, old))
        if old and keeps_edits:
            record = old._replace(source=record.source, original=record.original, before=record.before)
        if old and (old.original, old.edited) != (record.original, record.edited):
            self._keep_replaced(old, record)
        if old:
            self._entry.follow_statements(old, record)
        is_changed = self.change.put(record, self._ledger.claims(record.path) if keeps_edits else cited, old)
        outcome.added += old is None
        outcome.replaced += old is not None and is_changed
        outcome.unchanged += not is_changed
        is_new_text = old is None or old.statements != record.statements
        if self._as_drafts and is_new_text and publication.mark(self._ledger, [record.path], as_draft=True) and old:
            self._warn(record, "has changed, so it is a draft now, and hidden from the public until it is published")
        return record

    def _keep_replaced(self, old: StoredRecord, new: StoredRecord) -> None:
        goes_back = old.statements != new.statements and former_records.is_former(self._ledger, new)
        self._entry.keep(old, new.original)
        if goes_back:
            undo = f"`pecia undo {self._entry.number}` brings that back"
            self._warn(new, f"is an earlier state, and has replaced the later one from {old.source.shown}; {undo}")

    def _keep_version(self, other: StoredRecord, cited: "array[int]", taken: StoredRecord) -> None:
        """Another file of this ingest has the record too. It is kept as if the two had come one after the other."""
        ledger = self._ledger
        is_kept = other.original == taken.original or former_records.is_former(ledger, other)
        differs = other.statements not in (taken.statements, taken.as_read)
        if not is_kept:
            claims = {number: ledger.claim(number) for number in cited}
            self._entry.keep(other, taken.original, claims)
        if differs:
            self._warn(
                other, f"is in {taken.source.shown} too, in another state. That is taken; this is in the history"
            )
        self._outcome.replaced += differs and not is_kept
        self._outcome.unchanged += is_kept or not differs

    def _hide_twins(self, slots: list[Slot]) -> None:
        """What may be a second record of a draft would publish it."""
        drafts = publication.drafts(self._ledger) if slots else ()
        for record in filter(None, (self._ledger.record(slot.path) for slot in slots if slot.twin_of in drafts)):
            if publication.mark(self._ledger, [record.path], as_draft=True):
                self._warn(record, "is kept as a draft, as the other record is one")

    def _place_list(self, parsed: ParsedList) -> None:
        """A list replaces the one at its place, and one of its catalogue and file name with most of its entries."""
        new = StoredList(self._list_owner(parsed), parsed.source, self._ledger.add_blob(parsed.original))
        at_place = self._ledger.lists(location=new.source.location, ordinal=new.source.ordinal)
        replaced = sorted({*self._ledger.lists(owner=new.owner), *at_place})
        for old in replaced:
            if old.edited and old.original == new.original:
                return
            if old.edited and old.edited != new.original and not self._overwrite:
                self._refuse(new, old)
                return
        for old in replaced:
            if old.owner != new.owner:
                self._entry.remove(old)
            elif old.original != new.original:
                self._entry.keep(old, new.original)
        if replaced and all(old.owner != new.owner for old in replaced):
            self._entry.note_absent(new)
        self.change.revise_list(new, parsed.claims, "")

    def _list_owner(self, parsed: ParsedList) -> str:
        name = f"list:{parsed.catalogue}/{PurePosixPath(parsed.source.name).name}"
        for old in self._ledger.lists_named(name):
            entries, others = _entry_keys(parsed.claims), _entry_keys(self._ledger.claims(old.owner))
            if old.original == parsed.original.digest or 2 * len(entries & others) > min(len(entries), len(others)):
                return old.owner
        return f"{name}~{parsed.original.digest[:12]}"


def _entry_keys(claims: Claims) -> set[tuple[str, str]]:
    """Two lists may both count from 1, and all share the concepts of the vocabularies."""
    entries = map(entities.decode, claims.values())
    return {(entry.keys[0], keys.fold(entry.label)) for entry in entries if entry.kind is not EntityKind.CONCEPT}


def _is_as_before(new: StoredRecord, old: StoredRecord) -> bool:
    """Whether a record arrives as it did before it was edited. An edited TEI document holds the whole old file."""
    is_only_the_record = format_of(old.source).has_fields or not old.has_original
    return new.original == old.original or (new.as_read == old.as_read and is_only_the_record)
