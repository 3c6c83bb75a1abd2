"""Opens the SQLite files of a store. Every connection to one is made here."""

import os
import re
import sqlite3
import sys
import tempfile
from contextlib import closing
from functools import cache
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote

from pecia.errors import StoreError
from pecia.model import keys
from pecia.processes import program_output

_NETWORK_FILE_SYSTEM = re.compile(
    r"nfs4?|cifs|smb3|smbfs|afpfs|webdav|davfs|afs|ceph|lustre|gpfs|beegfs|fuse\.(sshfs|glusterfs|rclone|gvfsd-fuse)"
)
_UNC = re.compile(r"\\\\(?![?.]\\(?!UNC\\))", re.IGNORECASE)  # \\server\share, but not \\?\C:


def connect(path: Path, only_reading: bool = False, timeout: float = 30, **options: Any) -> sqlite3.Connection:
    """`options` are those of `sqlite3.connect`. With `only_reading`, a WAL database needs no right to write."""
    place = path.resolve()
    refuse_network_drive(place.parent)
    if only_reading and not (os.access(place, os.W_OK) and os.access(place.parent, os.W_OK)):
        # SQLite can follow a writer's log, but may not create one. Without a log, the file itself is current.
        state = _file_state(place)
        if not Path(f"{place}-wal").exists():
            return _UnlockedReader(place, state, **options)
    connection: sqlite3.Connection = sqlite3.connect(place, timeout=timeout, **options)
    return connection


class Database:
    """A connection, with short forms of the usual queries."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def execute(self, statement: str, *parameters: object) -> sqlite3.Cursor:
        return self._connection.execute(statement, parameters)

    def execute_many(self, statement: str, rows: Any) -> None:
        self._connection.executemany(statement, rows)

    def value(self, statement: str, *parameters: object) -> Any:
        row = self.execute(statement, *parameters).fetchone()
        return row[0] if row else None

    def column(self, statement: str, *parameters: object) -> list[Any]:
        return [row[0] for row in self.execute(statement, *parameters)]

    def commit(self) -> None:
        self.execute("COMMIT")

    def copy_to(self, path: Path) -> None:
        """Write the database, as this connection sees it, to a file that need not survive a crash."""
        with closing(sqlite3.connect(path)) as copy:
            copy.execute("PRAGMA synchronous = OFF")
            self._connection.backup(copy)

    def close(self) -> None:
        """Rolls back whatever has not been committed."""
        self._connection.close()


def refuse_network_drive(folder: Path) -> None:
    if is_on_network(folder.resolve()):
        raise StoreError(
            f"{folder} is on a network drive, where a store can be damaged. Copy the folder to a disk of this "
            "computer, and name it with --store. `pecia serve` shares a store, and backups may be kept on any drive."
        )


class _UnlockedReader(sqlite3.Connection):
    """Reads without a lock, so a writer may change the file. Any read after such a change raises an error."""

    def __init__(self, path: Path, state: tuple[int, ...], **options: Any) -> None:
        super().__init__(f"file:{quote(os.fsencode(path))}?immutable=1", uri=True, **options)

        def checked(cursor: object = None, row: object = None) -> object:
            if _file_state(path) != state:
                raise StoreError(f"the store in {path.parent} was changed while it was being read. Try again.")
            return row

        self.row_factory = self._check = checked

    def execute(self, *arguments: Any) -> sqlite3.Cursor:
        try:
            return super().execute(*arguments)
        finally:
            self._check()

    def backup(self, *arguments: Any, **options: Any) -> None:
        super().backup(*arguments, **options)
        self._check()


def _file_state(path: Path) -> tuple[int, ...]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


@cache
def is_on_network(folder: PurePath) -> bool:
    """SQLite's WAL needs shared memory, which network drives lack. In a resolved `folder`, mapped drives are UNC."""
    if folder.drive:
        return bool(_UNC.match(folder.drive))
    mounts = _mounts()
    kind = next((mounts[str(place)] for place in (folder, *folder.parents) if str(place) in mounts), "")
    return bool(_NETWORK_FILE_SYSTEM.fullmatch(kind))


def _mounts() -> dict[str, str]:
    """The type of file system at each mount point."""
    if sys.platform == "darwin":
        listing = program_output("/sbin/mount")
        return dict(re.findall(r" on (/.*) \((\w+)", os.fsdecode(listing)))
    table = Path("/proc/self/mounts")
    rows = [line.split(" ") for line in os.fsdecode(table.read_bytes()).split("\n") if line] if table.exists() else []
    return {row[1].replace(r"\040", " "): row[2] for row in rows}


def scratch_folder(store: Path) -> Path:
    """A temporary folder for the derived databases of a read-only store. It lasts as long as this process."""
    folder = Path(_scratch().name, keys.digest(str(store)))
    folder.mkdir(exist_ok=True)
    return folder


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="pecia-derived-", ignore_cleanup_errors=True)
