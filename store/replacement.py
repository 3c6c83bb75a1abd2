"""Replacing and removing whole records and lists, as one change of the history."""

from functools import cached_property

from pecia import iris
from pecia.errors import Problem
from pecia.graph.alignment import Alignment
from pecia.graph.stored import Claims, Owner, StoredRecord
from pecia.store import former_records, history
from pecia.store.change import Change
from pecia.store.former_records import FileEnd, FormerRecord
from pecia.store.user_triples import user_triples


class Replacement:
    """It enters the history once there is something to keep."""

    def __init__(self, change: Change, author: str, action: str, request: str, undoes: int | None = None) -> None:
        self._change, self._ledger = change, change.ledger
        self._entry = (author, action, request, undoes)
        self.file_ends: dict[str, FileEnd | None] = {}  # as they were, of the files whose ends have changed
        self.warnings: list[Problem] = []

    @cached_property
    def number(self) -> int:
        return history.log(self._ledger, *self._entry)

    @property
    def logged_number(self) -> int | None:
        return self.number if "number" in vars(self) else None

    def keep(self, old: Owner, successor: str, claims: Claims | None = None) -> None:
        """Put a state of a record in the history. `claims` are those of one that is not the stored state."""
        ledger, location = self._ledger, old.source.location
        is_readable = isinstance(old, StoredRecord) and old.has_original
        kept = "" if is_readable else former_records.keep_claims(ledger, claims or ledger.claims(old.owner))
        is_draft = bool(ledger.value("SELECT 1 FROM drafts WHERE path = ?", old.owner))
        end = self.file_ends[location] if location in self.file_ends else former_records.file_end(ledger, location)
        former_records.log(ledger, self.number, FormerRecord(old.owner, old.name, old, successor, is_draft, kept, end))

    def note_absent(self, new: Owner) -> None:
        """So that undoing this change takes it out again."""
        former_records.log(self._ledger, self.number, FormerRecord(new.owner, new.name, None, new.original))

    def remove(self, old: Owner) -> None:
        self.keep(old, "")
        if isinstance(old, StoredRecord):
            whole = map(iris.term, (iris.book("", old.path), iris.record("", old.path)))
            self._change.drop_attached(self.number, {*whole, *self._parts_spoken_of(old.path)})
            self._change.remove(old.path)
        else:
            self._change.remove_list(old.owner)

    def follow_statements(self, old: StoredRecord, new: StoredRecord) -> None:
        """What users have said of the parts of a record goes where those parts now are."""
        ledger, start = self._ledger, iris.parts_prefix(old.path)
        if old.statements == new.statements or not (terms := self._parts_spoken_of(old.path)):
            return
        alignment = Alignment(*((ledger.intact_blob(record.statements) or b"").decode() for record in (old, new)))
        paths = {term: alignment.new_path(term[len(start) : -1]) for term in terms}
        moved = {term: path and f"{start}{path}>" for term, path in paths.items() if term != f"{start}{path}>"}
        for lost in self._change.move_user_triples(self.number, moved) if moved else ():
            message = (
                f"record {new.name} no longer has what your statement {lost.shown(self._change.base)} is about. "
                f"The statement is taken out; `pecia diff --change {self.number}` shows it."
            )
            self.warnings.append(Problem(new.source.shown, message))

    def _parts_spoken_of(self, path: str) -> set[str]:
        """The terms of a record's statements that users' own statements have."""
        start = iris.parts_prefix(path)
        within = "(subject > ?1 AND subject < ?2) OR (object > ?1 AND object < ?2)"
        said = user_triples(self._ledger, within, start, f"{start[:-1]}0")
        return {term for own in said for term in (own.subject, own.object) if term.startswith(start)}
