"""Writing the files of one command: each whole or not at all, and none before all have been allowed."""

import os
import re
import shutil
import sys
from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import TracebackType
from typing import BinaryIO, NamedTuple, Self

from pecia.errors import ExportError
from pecia.output.atomic import Staging, sync_file, sync_names
from pecia.output.existing import Check, Existing, digest_of_file, is_earlier_output
from pecia.output.file_names import SETTINGS_FILE, is_users
from pecia.output.log import OutputLog

_DESCRIPTOR = re.compile(r"/dev/(stdout|stderr|fd/\d+)|/proc/\w+/fd/\d+")
_MOST_NAMED = 10
_SYNCS_AT_ONCE = 16


class _File(NamedTuple):
    path: Path  # as the user would name it
    staged: Path
    check: Check
    records: Collection[str] | None
    mode: int | None


class Output:
    """A file, or a folder of files. They are put in place when the `with` block ends without an error.

    `inputs` are what the command reads; any that is no file's name is ignored. `store` is the folder of its store.
    """

    def __init__(
        self,
        path: Path,
        *,
        force: bool = False,
        inputs: Iterable[str | os.PathLike[str] | None] = (),
        store: Path | None = None,
    ) -> None:
        self.path, self._force = path, force
        self.log = OutputLog(store)
        self._inputs = {identity for given in inputs if given and (identity := _identity(given))}
        self._files: dict[Path, _File] = {}  # by real path
        self._unchanged: dict[Path, tuple[str, Collection[str]]] = {}  # each with its digest and records
        self.real = cache(_real)
        self._staging = Staging(self.real(path))
        self._is_store = cache(lambda folder: os.path.isfile(folder / "ledger.sqlite"))  # noqa: PTH113

    def __enter__(self) -> Self:
        if not self._is_stream() and (reason := self._protection(_real(self.path), is_folder=self.path.is_dir())):
            raise _refusal([(self.path, reason)])
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        try:
            if error is None:
                self._commit()
        except OSError as failure:
            error = failure
        finally:
            self._staging.close()
        if isinstance(error, OSError) and not isinstance(error, BrokenPipeError):  # a closed pipe has had enough
            raise ExportError(f"{self.path} cannot be written: {error.strerror or error}") from error

    @contextmanager
    def open(
        self, check: Check = is_earlier_output, records: Collection[str] | None = (), mode: int | None = None
    ) -> Iterator[BinaryIO]:
        """The output as one file. Stdout, a pipe or a device is written as it goes."""
        if str(self.path) == "-":
            yield sys.stdout.buffer
        elif self._is_stream():  # /dev/stdout may be a file that already has something
            with open(self.path, "wb", opener=lambda name, flags: os.open(name, flags & ~os.O_TRUNC)) as out:
                if out.seekable():
                    out.seek(0, os.SEEK_END)
                yield out
        else:
            with self.stage(self.path, check, records, mode).open("wb") as out:
                yield out

    def stage(self, path: Path, check: Check, records: Collection[str] | None = (), mode: int | None = None) -> Path:
        """The temporary file in which to write what goes to `path`.

        `records` are keys of those whose own file it is. With None it is typed work, which is not logged as pecia's.
        """
        if (real := self.real(path)) in self._files:
            raise ExportError(f"{path} and {self._files[real].path} are one file, and each would get other content")
        staged = self._staging.file_for(real)
        staged.touch(0o600 if mode else 0o666)
        self._files[real] = _File(path, staged, check, records, mode)
        return staged

    def has(self, path: Path) -> bool:
        return self.real(path) in self._files or self.real(path) in self._unchanged

    def keep(self, path: Path, digest: str, records: Collection[str]) -> None:
        """Count a file as written that is already as it should be."""
        self._unchanged[self.real(path)] = digest, records

    def adopt(self) -> None:
        """Count the file as pecia's own from now on, since the store has taken all that was added to it."""
        if self.path.is_file():
            self.log.add([(_real(self.path), digest_of_file(self.path), ())])

    def _is_stream(self) -> bool:
        path = self.path
        if str(path) == "-" or _DESCRIPTOR.fullmatch(path.absolute().as_posix()):
            return True
        return os.path.exists(path) and not (path.is_file() or path.is_dir())  # noqa: PTH110

    def _protection(self, real: Path, is_folder: bool = False) -> str | None:
        """Why nothing may be written to a path, whatever it holds."""
        if self._force:
            return None
        if not is_folder and _identity(real) in self._inputs:
            return "it is an input of this command"
        if is_folder and self._is_store(real):
            return "it is the folder of a store"
        for folder in filter(self._is_store, real.parents):
            name = real.relative_to(folder).as_posix()
            if not is_users(name) or name.lower().partition("/")[0] in (SETTINGS_FILE, "shapes"):
                return f"it is part of the store in {folder}"
        return None

    def _commit(self) -> None:
        digests = {real: digest_of_file(file.staged) for real, file in self._files.items()}
        old = {real: digest_of_file(real) for real in self._files if real.is_file()}
        self.log.reload()  # another command may have written some of these meanwhile
        reasons = (
            (file.path, self._objection(real, old.get(real), digests[real])) for real, file in self._files.items()
        )
        if refused := [(path, reason) for path, reason in reasons if reason]:
            raise _refusal(refused)
        is_folder = list(self._files) != [_real(self.path)]
        changed = {real: file for real, file in self._files.items() if not is_folder or old.get(real) != digests[real]}
        for real, file in changed.items():
            _set_permissions(file, real if real in old else None)
        # After a power cut, a new file of a folder may be empty. That loses nothing, and waiting for each is slow.
        synced = [real for real in changed if real in old or not is_folder]
        with ThreadPoolExecutor(_SYNCS_AT_ONCE) as pool:
            list(pool.map(sync_file, (changed[real].staged for real in synced)))
        for folder in {real.parent for real in changed}:
            folder.mkdir(parents=True, exist_ok=True)
        # Logged first, so that neither a kill nor a second command finds a file of ours that the log lacks.
        logged = [(real, digests[real], f.records) for real, f in self._files.items() if f.records is not None]
        if logged := logged + [(real, *about) for real, about in self._unchanged.items()]:
            self.log.add(logged)
        for real, file in changed.items():
            try:
                file.staged.replace(real)
            except PermissionError as error:  # on Windows, as a rule, because Excel or a viewer holds it
                raise ExportError(
                    f"{file.path} cannot be written: {error.strerror}; is it open in another program?"
                ) from error
        for folder in {real.parent for real in synced}:
            sync_names(folder)

    def _objection(self, real: Path, old: str | None, new: str) -> str | None:
        file = self._files[real]
        if real.is_dir():
            raise ExportError(f"{file.path} is a folder, and a file was to be written there. Nothing was written.")
        if reason := self._protection(real):
            return reason
        if self._force or old in (None, new) or not real.stat().st_size:
            return None
        if not os.access(real, os.W_OK):
            return "it is write-protected"
        history = [] if file.records is None else self.log.entries(real)
        return file.check(Existing(real, str(old), history, file.staged))


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _identity(path: str | os.PathLike[str]) -> tuple[int, int] | Path | None:
    """The same for every name of one file: links, and other spellings where the disk ignores case."""
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else _real(Path(path))


def _set_permissions(file: _File, old: Path | None) -> None:
    with suppress(OSError):  # some disks have none, and only root may give a file away
        if file.mode:
            file.staged.chmod(file.mode)
        elif old:
            shutil.copymode(old, file.staged)
        if old and sys.platform != "win32":
            os.chown(file.staged, -1, old.stat().st_gid)
            os.chown(file.staged, old.stat().st_uid, -1)


def _refusal(refused: list[tuple[Path, str]]) -> ExportError:
    lines = [f"{path} is not overwritten: {reason}." for path, reason in refused[:_MOST_NAMED]]
    if len(refused) > _MOST_NAMED:
        lines.append(f"So it is with {len(refused) - _MOST_NAMED:,} more files.")
    return ExportError("\n".join([*lines, "Nothing was written. Name another output, or give --force to overwrite."]))
