"""Edits of a store, each as one transaction, and the history that they leave."""

from collections.abc import Sequence

from pecia import iris
from pecia.catalogue import validation
from pecia.edit.history import differences, differences_in, entries
from pecia.edit.reports import Difference, HistoryEntry, UpdateReport
from pecia.edit.undo import undo as undo_change
from pecia.edit.update.run import update as apply_update
from pecia.progress import OnProgress
from pecia.store import Snapshot, Store
from pecia.store.record_names import owners_in_history


def update(store: Store, text: str, user: str, validate: bool, dry_run: bool, progress: OnProgress) -> UpdateReport:
    """A dry run makes the change, reports its differences, and does not commit it."""
    with store.change() as change:
        report = apply_update(change, text, user, validation.validate if validate else None, progress)
        if not dry_run:
            change.commit()
        elif report.change:
            with change.view() as snapshot:
                report.differences = list(differences_in(snapshot, report.change))
            report.change = None
    return report


def undo(store: Store, number: int | None, user: str, progress: OnProgress) -> UpdateReport:
    with store.change() as change:
        report = undo_change(change, number, user, progress)
        change.commit()
    return report


def diff(store: Store, names: Sequence[str], number: int | None) -> list[Difference]:
    """The differences from the originals, or those that the change with this number made."""
    with store.read(with_index=False) as snapshot:
        owners = _owners(snapshot, names)
        if number is None:
            return list(differences(snapshot, owners))
        found = differences_in(snapshot, number)
        return [each for each in found if owners is None or iris.path_of(snapshot.base, each.record) in owners]


def history(store: Store, names: Sequence[str]) -> list[HistoryEntry]:
    with store.read(with_index=False) as snapshot:
        return entries(snapshot, _owners(snapshot, names))


def _owners(snapshot: Snapshot, names: Sequence[str]) -> set[str] | None:
    """None means all."""
    return set(owners_in_history(snapshot.ledger, snapshot.base, names)) if names else None
