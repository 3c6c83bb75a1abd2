"""Decides whether an existing file may be overwritten without losing anything."""

import hashlib
import mmap
import re
import zipfile
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from pecia.output.log import LogEntry

CHANGED = "it has been changed since pecia wrote it"
_UNKNOWN = "pecia did not write it, or has no note of having done so"

_LINE_END = rb"\n"


def digest_of_file(path: Path) -> str:
    """As the ledger has it."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:32]


@dataclass(frozen=True, slots=True)
class Existing:
    path: Path  # with links resolved
    digest: str
    history: list[LogEntry]  # every version that pecia has written to this path
    new: Path  # holds what is to replace it

    @property
    def written(self) -> list[LogEntry]:
        """The entries for the file as it is now."""
        return [entry for entry in self.history if entry.digest == self.digest]


Check = Callable[[Existing], str | None]
"""Gives the reason why a file must not be replaced, or None if it may be."""


def is_earlier_output(old: Existing, separator: bytes = _LINE_END) -> str | None:
    """The usual check. A file that the log lacks may go if all its lines, or other pieces, are in the new one."""
    if old.written:
        return None if any(not entry.records for entry in old.written) else "it is the file of a record"
    if old.history:
        return CHANGED
    if zipfile.is_zipfile(old.path) and zipfile.is_zipfile(old.new):
        return None if _members(old.path) == _members(old.new) else _UNKNOWN
    with closing(_pieces(old.path, separator)) as pieces, closing(_pieces(old.new, separator)) as new:
        return None if all(piece in new for piece in pieces) else _UNKNOWN


def _members(path: Path) -> dict[str, int] | None:
    """The checksums of a workbook's parts, but for the one that has the time of writing."""
    try:
        with zipfile.ZipFile(path) as archive:
            return {info.filename: info.CRC for info in archive.infolist() if info.filename != "docProps/core.xml"}
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None


def _pieces(path: Path, separator: bytes) -> Generator[bytes, None, None]:
    if path.stat().st_size:
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            pattern, start = re.compile(separator), 0
            while start < len(data):
                end = found.end() if (found := pattern.search(data, start)) else len(data)
                yield data[start:end]
                start = end
