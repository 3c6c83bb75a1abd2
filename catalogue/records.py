"""What is done to whole records: removing, publishing and withdrawing them, and pushing them to a SPARQL server."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from pecia import iris
from pecia.catalogue.reports import PushReport
from pecia.errors import InputError
from pecia.progress import OnProgress
from pecia.store import Store
from pecia.store.record_names import records_named
from pecia.store.replacement import Replacement


class UnknownRecordError(InputError):
    """No record has the path that was given."""


def remove(store: Store, names: Sequence[str], user: str, progress: OnProgress) -> list[str]:
    """Remove the records and lists with these names. Gives the IRIs of the records."""
    with store.change() as change:
        paths, lists = records_named(change.ledger, change.base, names, exactly=True)
        removal = Replacement(change, user, "remove", " ".join(["remove", *names]))
        for owner in filter(None, map(change.ledger.owner, (*paths, *lists))):
            removal.remove(owner)
        change.resolve()
        change.index(partial(progress, "Indexing"))
        change.commit()
    return [iris.record(change.base, path) for path in paths]


def set_draft(store: Store, names: Iterable[str], is_draft: bool) -> list[str]:
    """Withdraw or publish the records with these names. Gives the IRIs of those that this changes."""
    with store.change() as change:
        paths, _ = records_named(change.ledger, change.base, names, exactly=not is_draft)
        changed = change.ledger.mark_drafts(paths, is_draft)
        change.commit()
    return [iris.record(change.base, path) for path in changed]


def set_draft_by_path(store: Store, paths: Sequence[str], is_draft: bool) -> list[str]:
    """Like `set_draft`, for the server: what a visitor sends is never taken for the name of a file."""
    with store.change() as change:
        if unknown := [path for path in paths if not change.ledger.record(path)]:
            raise UnknownRecordError(f'There is no record "{unknown[0]}".')
        changed = change.ledger.mark_drafts(paths, is_draft)
        change.commit()
    return [iris.record(change.base, path) for path in changed]


def list_drafts(store: Store) -> list[str]:
    with store.read(with_index=False) as snapshot:
        return [iris.record(snapshot.base, path) for path in sorted(snapshot.ledger.drafts())]


def push(store: Store, settings: Mapping[str, str | None], overwrite: bool, progress: OnProgress) -> PushReport:
    """Send the graph to a SPARQL server. A setting without a value is taken from pecia.toml."""
    from pecia.catalogue.redaction import redactions_of
    from pecia.store.remote.push import push as send_graph  # slow to import

    given = {name: value for name, value in settings.items() if value}
    counts = send_graph(store, given, overwrite, partial(progress, "Sending"))
    with store.read(with_index=False) as snapshot:
        private = (path for path, each in redactions_of(snapshot, False).items() if each.removed)
        return PushReport(*counts, len(snapshot.ledger.drafts().union(private)))
