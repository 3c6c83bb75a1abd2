"""The zip file of a backup. Each member has a checksum, and all are verified before any is read."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from pecia.errors import InputError
from pecia.output.file_names import is_users
from pecia.store import migrations
from pecia.store.backup.layout import FILES, FORMAT, LEDGER, MANIFEST, VERSION, is_safe

Manifest = dict[str, Any]

_CHUNK = 1 << 20


class Member:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._waiting = bytearray()  # deflating row by row is slow
        self.hash = hashlib.sha256()
        self.size = 0

    def write(self, data: bytes) -> int:
        self._waiting += data
        self.size += len(data)
        if len(self._waiting) >= _CHUNK:
            self.flush()
        return len(data)

    def flush(self) -> None:
        self.hash.update(self._waiting)
        self._stream.write(self._waiting)
        self._waiting.clear()


class Writer:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._checksums: dict[str, str] = {}

    @contextmanager
    def member(self, name: str) -> Iterator[Member]:
        with self._archive.open(name, "w", force_zip64=True) as stream:
            member = Member(stream)
            yield member
            member.flush()
        self._checksums[name] = member.hash.hexdigest()

    def finish(self, about: Manifest) -> None:
        manifest = {"format": FORMAT, "version": VERSION, **about, "sha256": self._checksums}
        self._archive.writestr(MANIFEST, json.dumps(manifest, ensure_ascii=False, indent=1))


@contextmanager
def open_verified(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    try:
        archive = zipfile.ZipFile(path)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}") from None
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(f"{path} is no backup of pecia's, or has been cut short: it is not a whole zip file") from None
    with archive:
        with reporting_damage(path):
            manifest = _manifest(archive, path)
            _verify(archive, manifest["sha256"], path)
        yield archive, manifest


@contextmanager
def reporting_damage(path: Path, *others: type[Exception]) -> Iterator[None]:
    errors = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, LookupError, TypeError, AttributeError)
    caught: tuple[type[Exception], ...] = (*errors, RuntimeError, *others)
    try:
        yield
    except caught as error:
        reason = f"{error.args[0]} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"the backup {path} is damaged ({reason}). Nothing was restored.") from error


def _manifest(archive: zipfile.ZipFile, path: Path) -> Manifest:
    manifest: Manifest = json.loads(archive.read(MANIFEST)) if MANIFEST in archive.namelist() else {}
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise InputError(f"{path} is no backup of pecia's. If it holds records, `pecia ingest` reads them.")
    if manifest["version"] > VERSION or manifest["databases"][LEDGER]["version"] > migrations.FORMAT_VERSION:
        raise InputError(f"the backup {path} was written by a newer version of pecia. Upgrade pecia to restore it.")
    return manifest


def _verify(archive: zipfile.ZipFile, checksums: dict[str, str], path: Path) -> None:
    present = {name for name in archive.namelist() if not name.endswith("/")}
    for name in sorted(present | checksums.keys()):
        if not is_safe(name) or (name.startswith(FILES) and not is_users(name.removeprefix(FILES))):
            raise InputError(f"the backup {path} holds the unsafe name {name!r}. Nothing was restored.")
        if name not in present:
            raise KeyError(name)
        if name not in checksums and name != MANIFEST:
            raise ValueError(f"{name} is not in its manifest")
    for name, expected in checksums.items():
        found = hashlib.sha256()
        try:
            with archive.open(name) as stream:
                while chunk := stream.read(_CHUNK):
                    found.update(chunk)
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError):
            raise ValueError(f"{name} cannot be unpacked") from None
        if found.hexdigest() != expected:
            raise ValueError(f"{name} does not have its checksum")
