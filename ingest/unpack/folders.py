"""Finding the files under the paths that a user names."""

import glob
import hashlib
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pecia.errors import Rejection
from pecia.ingest.items import Origin
from pecia.ingest.unpack import backups
from pecia.ingest.unpack.strays import Strays, is_ignored
from pecia.output.file_names import location_of, printable

_STORE_MARK = "pecia.toml"


@dataclass(frozen=True, slots=True)
class InputFile:
    path: Path
    origin: Origin
    size: int
    named: bool  # by the user, as against found in a folder


def find_files(paths: Sequence[Path], strays: Strays) -> tuple[list[InputFile], list[Rejection]]:
    """Each file once, in an order that depends only on the files' names and contents."""
    files: dict[str, InputFile] = {}
    rejections = []
    visited: set[Path] = set()
    # Outer folders go first, so that a file named twice has the same name whichever way it is given.
    for path in sorted(
        {found for path in paths for found in _expanded(path)}, key=lambda path: (len(path.absolute().parts), str(path))
    ):
        for found in _visit(path, "", visited, strays):
            if isinstance(found, Rejection):
                rejections.append(found)
            elif (first := files.setdefault(found.origin.location, found)).named != found.named:
                files[found.origin.location] = replace(found if first.named else first, named=False)
    namesakes = Counter(file.origin.name for file in files.values())

    def place(file: InputFile) -> tuple[str, bytes, str]:
        return file.origin.name, _digest(file.path) if namesakes[file.origin.name] > 1 else b"", file.origin.location

    return sorted(files.values(), key=place), sorted(rejections, key=str)


def _expanded(path: Path) -> list[Path]:
    """The shells of Windows leave `~` and wildcards to the program."""
    if os.path.lexists(path):
        return [path]
    given = os.path.expanduser(path)  # noqa: PTH111  # Path.expanduser raises for "~draft.xml"
    if "*" in given or "?" in given:
        matches = glob.glob(given.replace("[", "[[]"), recursive=True)  # noqa: PTH207
        return list(map(Path, matches)) or [path]
    return [Path(given)]


def _visit(path: Path, name: str, visited: set[Path], strays: Strays) -> Iterator[InputFile | Rejection]:
    """`name` is the path below the folder that the user named, and empty for what they named themselves."""
    source = printable(path.as_posix())
    try:
        if name and (is_ignored(path.name) or not (path.is_file() or path.is_dir())):
            strays.add(source, name)
        elif not path.is_dir():
            origin = Origin(source, name or printable(path.name), location_of(path))
            yield InputFile(path, origin, path.stat().st_size, named=not name)
        elif (path / _STORE_MARK).is_file() and name:
            strays.add(source, name)
        elif (folder := path.resolve()) not in visited:
            visited.add(folder)
            # Links go last, so that what a link and a real folder both reach takes its real name.
            entries = sorted(path.iterdir(), key=lambda entry: (entry.is_symlink(), entry.name))
            if not entries and not name:
                yield Rejection(source, "the folder is empty")
            if os.path.isfile(path / backups.MARK):  # noqa: PTH113  # Path.is_file raises for a closed folder
                entries = [entry for entry in entries if entry.name not in backups.CONTENTS]
                if name or entries:
                    strays.add(source, name or "an unpacked backup")
                else:
                    yield Rejection(source, backups.ADVICE)
            for entry in entries:
                yield from _visit(entry, printable(f"{name}/{entry.name}".lstrip("/")), visited, strays)
    except FileNotFoundError:
        yield Rejection(source, "no such file or folder")
    except (OSError, RuntimeError) as error:  # before Python 3.13 a loop of links is a RuntimeError
        yield Rejection(source, f"cannot be read: {getattr(error, 'strerror', None) or error}")


def _digest(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return hashlib.sha256(stream.read(1 << 20)).digest()
    except OSError:
        return b""  # reported when the file's turn comes
