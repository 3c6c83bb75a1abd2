"""The accounts of a catalogue's cataloguers, for `pecia user` and for signing in to the server."""

from pathlib import Path

from pecia.catalogue.arguments import open_store
from pecia.progress import OnProgress, no_progress
from pecia.store.accounts import SESSION_SECONDS, Accounts, SignInError, ThrottledError

__all__ = ["SESSION_SECONDS", "Accounts", "SignInError", "ThrottledError", "open_accounts"]


def open_accounts(folder: Path, progress: OnProgress = no_progress, create: bool = False) -> Accounts:
    """With `create`, an empty store is made if there is none, so that a catalogue can begin with an upload."""
    store = open_store(folder, progress)
    if create and not store.exists():
        with store.change(create=True) as change:
            change.commit()
    with store.read(with_index=False):  # fails if there is no store, and upgrades an old one
        return Accounts(store.folder)
