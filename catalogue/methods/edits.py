"""Editing records, and looking back on edits."""

from collections.abc import Iterable

from pecia.catalogue.methods.base import Base, PathLike, user_named
from pecia.catalogue.reports import Difference, HistoryEntry, UpdateReport
from pecia.catalogue.selection import path_named, records_named, request_text
from pecia.errors import InputError
from pecia.store import Snapshot, former_records


class Edits(Base):
    def update(
        self, request: PathLike, *, dry_run: bool = False, validate: bool = True, user: str | None = None
    ) -> UpdateReport:
        """Run SPARQL Update, from a file or a text. It applies whole, or raises `EditError` and changes nothing."""
        from pecia.edit.history import differences_in
        from pecia.edit.update.run import update

        text = request_text(request)
        with self._store.change() as change:
            report = update(change, text, user_named(user), validate, self._progress)
            if not dry_run:
                change.commit()
            elif report.change:
                with change.view() as snapshot:
                    report.differences = list(differences_in(snapshot, report.change))
                report.change = None
        return report

    def add_copy(
        self,
        record: str,
        *,
        library: str,
        shelfmark: str,
        notes: Iterable[str] = (),
        provenance: Iterable[str] = (),
        acquisition: Iterable[str] = (),
        owners: Iterable[str] = (),
        fields: Iterable[str] = (),
        alone: bool = False,
        user: str | None = None,
    ) -> UpdateReport:
        """Add a copy to the MARC record of its edition, each field with its $5. `alone` takes out the other copies."""
        from pecia.edit.add_copy import NewCopy, add_copy

        def listed(texts: Iterable[str]) -> list[str]:
            return [texts] if isinstance(texts, str) else list(texts)

        said = {"note": notes, "provenance": provenance, "acquisition": acquisition, "owner": owners}
        copy = NewCopy(library, shelfmark, {form: listed(texts) for form, texts in said.items()}, listed(fields), alone)
        with self._store.change() as change:
            report = add_copy(change, record, copy, user_named(user), self._progress)
            change.commit()
        return report

    def diff(self, *records: str, change: int | None = None) -> list[Difference]:
        """How edited records differ from their originals; with `change`, what that one of the history did."""
        from pecia.edit.history import differences, differences_in

        with self._store.read(with_index=False) as snapshot:
            owners = _owners(snapshot, records)
            if change is None:
                return list(differences(snapshot, owners))
            return [
                d
                for d in differences_in(snapshot, change)
                if owners is None or d.record.partition("record/")[2] in owners
            ]

    def history(self, *records: str) -> list[HistoryEntry]:
        """The edits, replacements and removals of these records, or of all, oldest first."""
        from pecia.edit.history import entries

        with self._store.read(with_index=False) as snapshot:
            return entries(snapshot, _owners(snapshot, records))

    def undo(self, change: int | None = None, *, user: str | None = None) -> UpdateReport:
        """Take back one change of the history, or else the last that stands."""
        from pecia.edit.undo import undo

        with self._store.change() as made:
            report = undo(made, change, user_named(user), self._progress)
            made.commit()
        return report


def _owners(snapshot: Snapshot, names: tuple[str, ...]) -> list[str] | None:
    """Those that the history has count too, though they are gone or have another name now."""
    if not names:
        return None
    ledger, owners = snapshot.ledger, []
    for name in names:
        owners += (former := former_records.named(ledger, path_named(name, snapshot.base), name))
        try:
            owners += (owner for found in records_named(ledger, snapshot.base, [name]) for owner in found)
        except InputError:
            if not former:
                raise
    return owners
