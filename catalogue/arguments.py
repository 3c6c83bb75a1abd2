"""Defaults and normal forms for the arguments of `Catalogue`: the store, the user, paths and lists."""

import getpass
import os
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path

from pecia.progress import OnProgress, no_progress
from pecia.store import Change, Store

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]


def open_store(folder: Path, progress: OnProgress = no_progress) -> Store:
    """A store that an earlier version made is upgraded when it is first used."""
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


def listed_texts(texts: str | Iterable[str]) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def listed_pairs(pairs: Mapping[str, str] | Iterable[tuple[str, str]]) -> tuple[tuple[str, str], ...]:
    return tuple(pairs.items() if isinstance(pairs, Mapping) else pairs)
