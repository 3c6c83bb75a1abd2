"""The history: who changed what, and the differences that each change made."""

import difflib
from collections.abc import Iterator, Set
from itertools import groupby

from pecia import iris
from pecia.edit.changed_records import missing_identifiers
from pecia.edit.documents import current_document, original_document, owners_in_document
from pecia.edit.reports import Difference, HistoryEntry
from pecia.formats.registry import format_of, format_with_container
from pecia.graph.stored import Owner, StoredList, StoredRecord
from pecia.store import Snapshot, former_records, history
from pecia.store.ledger import Ledger


def entries(snapshot: Snapshot, paths: Set[str] | None) -> list[HistoryEntry]:
    ledger, found = snapshot.ledger, []
    changes = history.changes(ledger)
    undone = history.undone(changes)
    for change in changes:
        names = history.names_in(ledger, change.number)
        owners = {*names, *history.owners_of_user_triples(ledger, change.number)}
        if paths is None or not paths.isdisjoint(owners):
            found.append(HistoryEntry(*change, change.number in undone, tuple(names.values())))
    return found


def differences(snapshot: Snapshot, paths: Set[str] | None) -> Iterator[Difference]:
    """Diff each original against what an export would write: its edits and its linked identifiers."""
    ledger, missing = snapshot.ledger, missing_identifiers(snapshot, paths)
    linked = filter(None, map(ledger.record, sorted(missing)))
    owners: list[Owner] = [*ledger.edited(), *linked]
    documents: dict[tuple[str, str], list[Owner]] = {}
    for owner in sorted(
        owners, key=lambda owner: isinstance(owner, StoredRecord) and owner.statements == owner.as_read
    ):
        if paths is None or owner.owner in paths:
            documents.setdefault((owner.source.location, owner.edited or owner.original), []).append(owner)
    for sharing in documents.values():
        owner, source = sharing[0], sharing[0].source
        before, after = original_document(ledger, owner), current_document(ledger, owner)
        identifiers = {key: found for each in sharing for key, found in missing.get(each.owner, {}).items()}
        if identifiers and isinstance(owner, StoredRecord):
            after = format_of(source).with_identifiers(after, owner, identifiers)
        if before != after:
            lines = map(format_of(source).lines, (before, after))
            yield _difference(snapshot.base, owner.owner, owner.name, source.name, *lines)


def differences_in(snapshot: Snapshot, number: int) -> Iterator[Difference]:
    """The diffs that one change of the history made."""
    ledger, shown = snapshot.ledger, set()
    history.logged(ledger, number)
    for revision in history.revisions(ledger, number):
        owner = next(iter(owners_in_document(ledger, revision.owner)), None)
        if (revision.before, revision.after) not in shown and (revision.after or owner):
            shown.add((revision.before, revision.after))
            after = original_document(ledger, owner) if owner and not revision.after else ledger.blob(revision.after)
            file = owner.source.name if owner else revision.name
            lines = map(format_with_container(revision.container).lines, (ledger.blob(revision.before), after))
            yield _difference(snapshot.base, revision.owner, revision.name, file, *lines)
    yield from _replacements(snapshot, number)
    yield from _user_triple_differences(snapshot, number)


def _replacements(snapshot: Snapshot, number: int) -> Iterator[Difference]:
    """The diffs of the records and lists that a change replaced or removed."""
    ledger, shown = snapshot.ledger, set()
    for former in former_records.in_change(ledger, number):
        later = former_records.since(ledger, former.owner, number)
        states = (*(each.stored for each in later), ledger.owner(former.owner))
        old, new = former.stored, next((s for s in states if s and s.original == former.successor), None)
        # The records of one TEI document have one difference.
        if (known := old or new) and (key := (old and (old.edited or old.original), former.successor)) not in shown:
            shown.add(key)
            before = _lines(ledger, old, with_edits=True)
            after = _lines(ledger, new, with_edits=bool(old and new and old.edited == new.edited))
            yield _difference(snapshot.base, former.owner, former.name, known.source.name, before, after)


def _lines(ledger: Ledger, owner: Owner | None, with_edits: bool) -> list[str]:
    if owner is None:
        return []
    document = (current_document if with_edits else original_document)(ledger, owner)
    format = format_of(owner.source)
    return format.list_lines(document, owner.source) if isinstance(owner, StoredList) else format.lines(document)


def _user_triple_differences(snapshot: Snapshot, number: int) -> Iterator[Difference]:
    dropped, added = (set(history.user_triple_revisions(snapshot.ledger, number, adds)) for adds in (False, True))
    for owner, group in groupby(sorted(dropped ^ added, key=lambda s: (s.owner, s)), lambda s: s.owner):
        triples = list(group)
        before, after = ([s.shown(snapshot.base) for s in triples if s in side] for side in (dropped, added))
        yield _difference(snapshot.base, owner, "your own statements", "graph", before, after)


def _difference(base: str, owner: str, name: str, file: str, before: list[str], after: list[str]) -> Difference:
    lines = difflib.unified_diff(before, after, f"a/{file}", f"b/{file}", name, name, n=1, lineterm="")
    return Difference(
        iris.record(base, owner) if owner and not owner.startswith("list:") else "",
        name,
        "".join(f"{s}\n" for s in lines),
    )
