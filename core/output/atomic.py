"""Atomic writes: files are staged in a hidden folder, synced to the disk, and then renamed into place."""

import os
import secrets
import shutil
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock


def sync_file(path: Path) -> None:
    # Windows flushes only a file that is open for writing.
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def sync_names(folder: Path) -> None:
    with suppress(OSError):  # Windows, and some network file systems, cannot be asked
        sync_file(folder)


def sync_folder(folder: Path) -> None:
    """Its files, their names, and its own name."""
    for file in folder.iterdir():
        with suppress(FileNotFoundError):
            sync_file(file)
    sync_names(folder)
    sync_names(folder.parent)


def put_in_place(finished: Path, path: Path) -> None:
    sync_file(finished)
    finished.replace(path)
    sync_names(path.parent)


_PREFIX, _SUFFIX, _LOCK = ".pecia-", ".part", "lock"
_IGNORE = ".gitignore"  # hides the folder from git; written once the lock is held


class Staging:
    """The hidden folders in which a command's files wait: one on each disk that it writes to."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._folders: dict[int, Path] = {}
        self._numbers = count()
        self._held = ExitStack()

    def file_for(self, path: Path) -> Path:
        """A free name on the same disk, as a rename is atomic only there."""
        near = _nearest_folder(path.parent)
        if (device := near.stat().st_dev) not in self._folders:
            top = _nearest_folder(self._root)
            self._folders[device] = self._make(top if top.stat().st_dev == device else near)
        return self._folders[device] / f".{next(self._numbers)}{_SUFFIX}"

    def _make(self, parent: Path) -> Path:
        _sweep(parent)
        folder = parent / f"{_PREFIX}{secrets.token_hex(6)}{_SUFFIX}"
        folder.mkdir()  # not by tempfile: on Windows the files would keep its private permissions
        self._held.callback(shutil.rmtree, folder, ignore_errors=True)
        with suppress(OSError, NotImplementedError):  # a disk that has no locks is not swept
            self._held.enter_context(FileLock(folder / _LOCK))
            (folder / _IGNORE).write_bytes(b"*\n")
        return folder

    def close(self) -> None:
        self._held.close()


def _nearest_folder(path: Path) -> Path:
    return next((folder for folder in (path, *path.parents) if folder.is_dir()), path)


def _sweep(parent: Path) -> None:
    """Delete what killed commands have left."""
    with suppress(OSError):
        for mark in list(parent.glob(f"{_PREFIX}*{_SUFFIX}/{_IGNORE}")):
            with suppress(OSError, NotImplementedError):  # also the timeout, while its command runs
                lock = FileLock(mark.with_name(_LOCK), timeout=0)
                lock.acquire()
                lock.release()
                shutil.rmtree(mark.parent)
