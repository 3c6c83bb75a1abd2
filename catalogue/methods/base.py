"""What all methods of a catalogue share."""

import getpass
import os
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial
from pathlib import Path

from pecia.catalogue.reports import OnProgress, no_progress
from pecia.store import Change, Store

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]


class Base:
    def __init__(
        self, store: PathLike | None = None, *, progress: OnProgress | None = None, executor: Executor | None = None
    ) -> None:
        self.path = Path(store or os.environ.get("PECIA_STORE") or "pecia-store").expanduser()
        self._progress = progress or no_progress
        self._store = open_store(self.path, self._progress)
        self._executor = executor


def open_store(folder: Path, progress: OnProgress = no_progress) -> Store:
    """One that an earlier pecia made is upgraded when it is first used."""
    return Store(folder.absolute(), partial(_upgrade, progress))


def _upgrade(progress: OnProgress, change: Change, with_index: bool) -> None:
    from pecia.catalogue.upgrade import read_originals_again

    read_originals_again(change, progress, with_index)


def user_named(named: str | None) -> str:
    try:
        return named or os.environ.get("PECIA_USER") or getpass.getuser()
    except (KeyError, OSError):  # an account without a name
        return "unknown"


def listed_paths(paths: Iterable[Paths]) -> list[Path]:
    return list(map(Path, given_paths(paths)))


def given_paths(paths: Iterable[Paths]) -> list[PathLike]:
    return [path for given in paths for path in ([given] if isinstance(given, str | os.PathLike) else given)]
