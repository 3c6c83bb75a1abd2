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
    """It adds a change to the history only once it has something to log."""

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
        """Put a version of a record or a list in the history. Pass `claims` if it is not the stored version."""
        ledger, location = self._ledger, old.source.location
        is_readable = isinstance(old, StoredRecord) and old.has_original
        kept = "" if is_readable else former_records.keep_claims(ledger, claims or ledger.claims(old.owner))
        is_draft = bool(ledger.value("SELECT 1 FROM drafts WHERE path = ?", old.owner))
        end = self.file_ends[location] if location in self.file_ends else former_records.file_end(ledger, location)
        former_records.log(ledger, self.number, FormerRecord(old.owner, old.name, old, successor, is_draft, kept, end))

    def note_absent(self, new: Owner) -> None:
        """Log that a record or a list is new, so that undoing this change removes it."""
        former_records.log(self._ledger, self.number, FormerRecord(new.owner, new.name, None, new.original))

    def remove(self, old: Owner) -> None:
        self.keep(old, "")
        if isinstance(old, StoredRecord):
            whole = map(iris.term, (iris.book("", old.path), iris.record("", old.path)))
            self._change.drop_attached(self.number, {*whole, *self._parts_in_user_triples(old.path)})
            self._change.remove(old.path)
        else:
            self._change.remove_list(old.owner)

    def follow_statements(self, old: StoredRecord, new: StoredRecord) -> None:
        """Move users' triples about the statements of a record to the IRIs that those statements now have."""
        ledger, start = self._ledger, iris.parts_prefix(old.path)
        if old.statements == new.statements or not (terms := self._parts_in_user_triples(old.path)):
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

    def _parts_in_user_triples(self, path: str) -> set[str]:
        """The terms of the record's statements that occur in users' triples."""
        start = iris.parts_prefix(path)
        within = "(subject > ?1 AND subject < ?2) OR (object > ?1 AND object < ?2)"
        triples = user_triples(self._ledger, within, start, f"{start[:-1]}0")
        return {term for triple in triples for term in (triple.subject, triple.object) if term.startswith(start)}
