"""Files that lie among records and hold none."""

from collections.abc import Iterator
from fnmatch import fnmatchcase

from pecia.errors import Problem
from pecia.mappings.tables import load_table

_NAMED = 5


def is_clutter(name: str) -> bool:
    """Whether a file or folder of this name is a by-product of an operating system, an editor or version control."""
    return any(fnmatchcase(name, pattern) for pattern in load_table("files.toml")["clutter"])


class Strays:
    """Counts what is passed over, for one line at the end of a run."""

    def __init__(self) -> None:
        self._count = 0
        self._source = ""
        self._names: list[str] = []

    def add(self, source: str, name: str) -> None:
        self._count += 1
        self._source = self._source or source.removesuffix(name).rstrip("/\\") or source
        if len(self._names) < _NAMED:
            self._names.append(name)

    def summary(self) -> Iterator[Problem]:
        if self._count:
            what = "1 file or folder that holds" if self._count == 1 else f"{self._count:,} files or folders that hold"
            more = f" and {self._count - _NAMED:,} more" if self._count > _NAMED else ""
            yield Problem(self._source, f"passed over {what} no records: {', '.join(self._names)}{more}")
