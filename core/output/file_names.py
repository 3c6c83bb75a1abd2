"""File names: portable and unique ones for an export, and those that pecia reserves in a store's folder."""

import os
import re
import sys
import unicodedata
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import BinaryIO

_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"\\|?*]|[. ]\Z')
_DEVICE = re.compile(r"\A(?:CON|PRN|AUX|NUL|COM[\d¹²³]|LPT[\d¹²³])(?= *(?:\.|\Z))", re.IGNORECASE)
_LONGEST_NAME = 240  # bytes, which leaves room for a number


class Folder:
    """Gives each file a name of its own below one folder, and one that every system allows."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._files: set[str] = set()
        self._folders: set[str] = set()

    def place(self, name: str, suffix: str | None = None, is_taken: Callable[[Path], bool] = lambda _: False) -> Path:
        """Nothing is made on the disk. A name that `is_taken` gets a number, as one does that was given before."""
        *folders, file = [part for part in PurePosixPath(name).parts if part.strip("./")] or ["record"]
        if suffix and PurePosixPath(file).suffix.lower() != suffix:
            file += suffix
        free = PurePosixPath()
        for folder in folders:
            free = _first_free(free / _allowed(folder), lambda wanted: _key(wanted) in self._files)
            self._folders.add(_key(free))

        def is_used(wanted: PurePosixPath) -> bool:
            return _key(wanted) in self._files or _key(wanted) in self._folders or is_taken(self._below(wanted))

        free = _first_free(free / _allowed(file), is_used)
        self._files.add(_key(free))
        return self._below(free)

    def _below(self, name: PurePosixPath) -> Path:
        return self._path / _in_locale(str(name))


def _allowed(name: str) -> str:
    """Windows is the strictest, and an export may be copied there."""
    name = _DEVICE.sub(r"\g<0>_", _FORBIDDEN.sub("_", name))
    if len(encoded := name.encode(errors="replace")) <= _LONGEST_NAME:
        return name
    ending = PurePosixPath(name).suffix[:8]
    return encoded[: _LONGEST_NAME - 32].decode(errors="ignore").rstrip(". ") + ending


def _key(path: PurePosixPath) -> str:
    """Some file systems cannot tell capitals from small letters, or composed letters from others."""
    return unicodedata.normalize("NFC", str(path)).casefold()


def _first_free(wanted: PurePosixPath, is_used: Callable[[PurePosixPath], bool]) -> PurePosixPath:
    free, number = wanted, 1
    while is_used(free):
        number += 1
        free = wanted.with_name(f"{wanted.stem}~{number}{wanted.suffix}")
    return free


def _in_locale(name: str) -> str:
    """A name that the locale cannot spell is written in UTF-8."""
    try:
        os.fsencode(name)
    except UnicodeError:
        return os.fsdecode(name.encode(errors="replace"))
    return name


def read_once(path: Path) -> BinaryIO:
    """A file that is gone once it is closed."""
    if sys.platform == "win32":  # where an open file cannot be deleted
        return os.fdopen(os.open(path, os.O_RDONLY | os.O_BINARY | os.O_TEMPORARY), "rb")
    file = path.open("rb")
    path.unlink()
    return file


def printable(name: str) -> str:
    """Composed, and free of undecodable bytes."""
    if name.isascii():
        return name
    return unicodedata.normalize("NFC", name.encode(errors="surrogateescape").decode(errors="backslashreplace"))


def location_of(path: Path) -> str:
    """What the store knows a file by."""
    return printable(path.resolve().as_posix())


SETTINGS_FILE = "pecia.toml"
RESTORING = ".restoring"
OUTPUT_LOG = "output-log"

_DATABASE = r"(ledger|accounts|search|search-public|findings|redacted)\.sqlite(-wal|-shm|-journal)?"
_KEPT_BY_PECIA = re.compile(
    rf"{_DATABASE}|index|served|{OUTPUT_LOG}|(write|search|served)\.lock|write\.holder|\..*\.part|\{RESTORING}",
    re.IGNORECASE,
)


def is_users(name: str) -> bool:
    """Whether a path below a store's folder is none of its databases, indexes and locks."""
    return not _KEPT_BY_PECIA.fullmatch(name.partition("/")[0])
