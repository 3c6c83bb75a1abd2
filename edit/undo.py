"""Undo a change of the history."""

from collections.abc import Iterator
from functools import partial

from pecia import iris
from pecia.edit.commit import EditCommit
from pecia.edit.documents import current_document, original_document, owners_in_document
from pecia.edit.patch import PatchJob
from pecia.edit.reports import UpdateReport
from pecia.edit.reread import reread
from pecia.errors import EditError
from pecia.formats.registry import format_of
from pecia.graph.stored import Owner, StoredRecord
from pecia.progress import OnProgress
from pecia.store import Change, former_records, history
from pecia.store.former_records import FormerRecord
from pecia.store.ledger import Ledger
from pecia.store.replacement import Replacement
from pecia.store.user_triples import UserTriple, stored_like


def undo(change: Change, number: int | None, author: str, progress: OnProgress) -> UpdateReport:
    """Undo the change with this number, or with None the last one that has not been undone."""
    ledger = change.ledger
    number = _change_to_undo(ledger, number)
    report = UpdateReport()
    entry = Replacement(change, author, "undo", f"undo {number}", number)
    added, dropped = (set(history.user_triple_revisions(ledger, number, adds)) for adds in (True, False))
    formers = former_records.in_change(ledger, number)
    if not formers:
        added, dropped = added - dropped, dropped - added
        _check_user_triples(ledger, number, added, dropped)
    revisions = history.revisions(ledger, number)
    EditCommit(change, entry.number, report, progress).revise(_jobs(ledger, number, revisions), len(revisions))
    change.change_user_triples(entry.number, added, ())
    report.records += _restore(change, entry, number, formers, progress)
    change.change_user_triples(entry.number, (), dropped)
    report.warnings += entry.warnings
    change.resolve()
    change.index(partial(progress, "Indexing"))
    return report


def _change_to_undo(ledger: Ledger, number: int | None) -> int:
    changes = history.changes(ledger)
    undone = history.undone(changes)
    if number is None:
        standing = (c.number for c in changes if c.number not in undone and c.action not in ("undo", "upgrade"))
        if (number := max(standing, default=None)) is None:
            raise EditError("there is no change to undo")
    if history.logged(ledger, number).action == "upgrade":
        raise EditError(f"change {number} is an upgrade of the store, which cannot be undone")
    if number in undone:
        raise EditError(f"change {number} has already been undone")
    return number


def _changed_again(ledger: Ledger, number: int, owner: str, what: str) -> EditError:
    later = history.last_change_of(ledger, owner)
    cause = f"in change {later.number}. Undo that first" if later and later.number > number else "by a new file"
    return EditError(f"change {number} cannot be undone: {what} was changed again {cause}.")


def _jobs(ledger: Ledger, number: int, revisions: list[history.Revision]) -> Iterator[PatchJob]:
    done: set[str] = set()
    for revision in revisions:
        if revision.owner in done:
            continue
        owners = owners_in_document(ledger, revision.owner)
        if not owners or owners[0].source.container != revision.container:
            raise EditError(f"change {number} cannot be undone: {revision.name} has been removed or replaced since")
        done.update(owner.owner for owner in owners)
        now, before = current_document(ledger, owners[0]), ledger.blob(revision.before)
        after = ledger.blob(revision.after) if revision.after else original_document(ledger, owners[0])
        restored = before if now == after else format_of(owners[0].source).revert(now, before, after)
        if restored is None:
            raise _changed_again(ledger, number, revision.owner, f"the same part of {revision.name}")
        yield PatchJob(owners, restored)


def _check_user_triples(ledger: Ledger, number: int, added: set[UserTriple], dropped: set[UserTriple]) -> None:
    """Raise if a user's triple names a part of a record that a file has replaced since: its IRI may be reused."""
    for triple in dropped | {each for each in added if not stored_like(ledger, each)}:
        for term in (triple.subject, triple.object):
            place = iris.place_in(term)
            record = ledger.record(place.path) if place and place.part and not place.is_record else None
            later = former_records.since(ledger, record.path, number) if record else []
            if record and later and (not later[0].stored or later[0].stored.original != record.original):
                raise _changed_again(ledger, number, record.path, record.name)


def _restore(
    change: Change, entry: Replacement, number: int, formers: list[FormerRecord], progress: OnProgress
) -> list[str]:
    """Put back what a change replaced or removed. Return the IRIs of the records."""
    ledger = change.ledger
    first = list({former.owner: former for former in reversed(formers)}.values())[::-1]
    kept = [(former, former.stored) for former in first if former.stored]
    is_old_reading = number <= int(ledger.state("last change before reading") or 0)
    readings = reread(ledger, [(o, former_records.kept_claims(ledger, former)) for former, o in kept], is_old_reading)
    for former in first:
        if former.stored is None:
            _replace_current(ledger, entry, number, former, None)
    for done, ((former, stored), reading) in enumerate(zip(kept, readings, strict=True), 1):
        if reading.failure:
            raise EditError(f"change {number} cannot be undone: {former.name} cannot be read ({reading.failure})")
        _replace_current(ledger, entry, number, former, reading.owner)
        now = ledger.owner(former.owner)
        reading.store(change, now)
        if isinstance(now, StoredRecord) and isinstance(reading.owner, StoredRecord):
            entry.follow_statements(now, reading.owner)
        if isinstance(stored, StoredRecord) and former.is_draft:
            ledger.mark_drafts([stored.path], as_draft=True)
        progress("Restoring", done, len(kept))
    for location, end in {stored.source.location: former.file_end for former, stored in kept}.items():
        # A file is given back whole only if its records are again those that it had.
        ordinals = [record.source.ordinal for record in ledger.records(location=location)]
        is_whole = end and len(ordinals) == len(set(ordinals)) == end[1] and max(ordinals) == end[1]
        former_records.set_file_end(ledger, location, end if is_whole else None)
    return [iris.record(change.base, former.owner) for former in first if not former.owner.startswith("list:")]


def _replace_current(
    ledger: Ledger, entry: Replacement, number: int, former: FormerRecord, restored: Owner | None
) -> None:
    """Move what is now at a path into the history. Raise if it has changed since the change to be undone."""
    now = ledger.owner(former.owner)
    if now and not former.successor:
        raise EditError(
            f"change {number} cannot be undone: {now.name} from {now.source.shown} has the IRI of {former.name} now. "
            "Remove that first."
        )
    if (now.original if now else "") != former.successor or (
        now and history.is_edited_since(ledger, now.owner, number)
    ):
        raise _changed_again(ledger, number, former.owner, former.name)
    if now and restored:
        entry.keep(now, restored.original)
    elif now:
        entry.remove(now)
    elif restored:
        entry.note_absent(restored)
