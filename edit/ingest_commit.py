"""Store the records and lists of one ingest, replacing earlier versions and keeping those in the history."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePosixPath

from pecia.edit.identity import PathAssigner, PathAssignment, WithoutEdits
from pecia.errors import Problem, Rejection
from pecia.formats.registry import format_of
from pecia.graph import entities
from pecia.graph.stored import Blob, Claims, Owner, ParsedList, ParsedRecord, StoredList, StoredRecord
from pecia.model import EntityKind, keys
from pecia.store import former_records, history
from pecia.store.change import Change
from pecia.store.replacement import Replacement


@dataclass(slots=True)
class IngestResult:
    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    change: int | None = None  # its number, if the history has had to keep anything
    paths: list[str] = field(default_factory=list)  # of the records that were read
    warnings: list[Problem] = field(default_factory=list)
    refused: list[Problem] = field(default_factory=list)


class IngestCommit:
    """Collects parsed records and lists. `finish` assigns their paths and stores them."""

    def __init__(self, change: Change, author: str, overwrite: bool, as_drafts: bool) -> None:
        """With `overwrite`, files may replace records that have been edited."""
        self.change, self._ledger = change, change.ledger
        self._overwrite, self._as_drafts = overwrite, as_drafts
        action, request = ("overwrite", "ingest --overwrite") if overwrite else ("ingest", "ingest")
        self._entry = Replacement(change, author, action, request)
        self._records: list[StoredRecord] = []
        self._cited: list[array[int]] = []
        self._lists: list[ParsedList] = []
        self._result = IngestResult(warnings=self._entry.warnings)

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

    def finish(self, rank: Callable[[str], int], without_edits: WithoutEdits) -> IngestResult:
        """Where several files hold one record, that of the highest `rank` is taken."""
        self._place_records(rank, without_edits)
        for parsed in sorted(self._lists, key=lambda parsed: (rank(parsed.source.location), parsed.source)):
            self._place_list(parsed)
        self._records, self._cited, self._lists = [], [], []
        self._result.warnings += self.change.resolve()
        self._result.change = self._entry.logged_number
        return self._result

    def _place_records(self, rank: Callable[[str], int], without_edits: WithoutEdits) -> None:
        records, result = self._records, self._result
        assigner = PathAssigner(self._ledger, records, without_edits)
        result.warnings += assigner.warnings
        is_former = partial(former_records.is_former, self._ledger)
        chosen = sorted(
            ((assigner.latest(target, rank, is_former), target) for target in assigner.assignments),
            key=lambda p: p[0],
        )
        result.unchanged += len(records) - sum(len(target.versions) for _, target in chosen)
        # If one record of a TEI document is refused, all are.
        refused = {records[index].original for index, target in chosen if self._is_refused(records[index], target)}
        for index, target in chosen:
            record = records[index]._replace(path=target.path)
            if record.original not in refused:
                result.paths.append(target.path)
                record = self._store(record, self._cited[index], target)
                for other in target.versions:
                    if other != index:
                        self._keep_other_version(records[other]._replace(path=target.path), self._cited[other], record)
        self._hide_duplicates_of_drafts(
            [target for _, target in chosen if target.possible_duplicate_of and target.stored is None]
        )

    def _is_refused(self, new: StoredRecord, target: PathAssignment) -> bool:
        old = target.stored
        if old is None or not old.edited or self._overwrite or _is_same_original(new, old):
            return False
        if not new.has_original and old.has_original:
            return False  # it replaces nothing
        if any(self._records[index].statements == old.statements for index in target.versions):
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
        self._result.refused.append(Rejection(new.source.shown, message))

    def _warn(self, record: StoredRecord, message: str) -> None:
        self._result.warnings.append(Problem(record.source.shown, f"record {record.name} {message}"))

    def _store(self, record: StoredRecord, cited: "array[int]", target: PathAssignment) -> StoredRecord:
        """Store a record at its path, and return what is stored there now."""
        old, result = target.stored, self._result
        if old and old.has_original and not record.has_original and not self._overwrite:
            self._warn(record, f"differs from its original in {old.source.shown}, which stays; --overwrite replaces it")
            result.unchanged += 1
            return old
        keeps_edits = bool(old and old.edited and _is_same_original(record, old))
        if old and keeps_edits:
            record = old._replace(source=record.source, original=record.original, before=record.before)
        if old and (old.original, old.edited) != (record.original, record.edited):
            self._keep_replaced(old, record)
        if old:
            self._entry.follow_statements(old, record)
        is_changed = self.change.put(record, self._ledger.claims(record.path) if keeps_edits else cited, old)
        result.added += old is None
        result.replaced += old is not None and is_changed
        result.unchanged += not is_changed
        is_new_text = old is None or old.statements != record.statements
        if self._as_drafts and is_new_text and self._ledger.mark_drafts([record.path], as_draft=True) and old:
            self._warn(record, "has changed, so it is a draft now, and hidden from the public until it is published")
        return record

    def _keep_replaced(self, old: StoredRecord, new: StoredRecord) -> None:
        goes_back = old.statements != new.statements and former_records.is_former(self._ledger, new)
        self._entry.keep(old, new.original)
        if goes_back:
            undo = f"`pecia undo {self._entry.number}` brings that back"
            self._warn(new, f"is an earlier state, and has replaced the later one from {old.source.shown}; {undo}")

    def _keep_other_version(self, other: StoredRecord, cited: "array[int]", taken: StoredRecord) -> None:
        """Keep in the history a version from another file of this ingest, as if that had been ingested first."""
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
        self._result.replaced += differs and not is_kept
        self._result.unchanged += is_kept or not differs

    def _hide_duplicates_of_drafts(self, assignments: list[PathAssignment]) -> None:
        """Make each possible duplicate of a draft a draft too, or it would publish the description."""
        drafts = self._ledger.drafts() if assignments else ()
        for record in filter(
            None,
            (self._ledger.record(target.path) for target in assignments if target.possible_duplicate_of in drafts),
        ):
            if self._ledger.mark_drafts([record.path], as_draft=True):
                self._warn(record, "is kept as a draft, as the other record is one")

    def _place_list(self, parsed: ParsedList) -> None:
        """Store a list. It replaces one at its location, or one with its catalogue, name and most of its entries."""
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
    """Keys and labels, as two lists may both number from 1. Concepts are left out, as all lists share them."""
    entries = map(entities.decode, claims.values())
    return {(entry.keys[0], keys.fold(entry.label)) for entry in entries if entry.kind is not EntityKind.CONCEPT}


def _is_same_original(new: StoredRecord, old: StoredRecord) -> bool:
    """Whether an ingested record equals the original of an edited one. For TEI the whole file must be equal."""
    is_only_the_record = format_of(old.source).has_fields or not old.has_original
    return new.original == old.original or (new.as_read == old.as_read and is_only_the_record)
