"""Stray files: those in a folder or an archive that hold no records, and are skipped."""

import re
from collections.abc import Iterator
from fnmatch import translate
from functools import cache

from pecia.errors import Problem
from pecia.ingest.items import Skipped
from pecia.mappings.tables import load_table

_NAMED = 5


@cache
def _ignored_names() -> re.Pattern[str]:
    return re.compile("|".join(map(translate, load_table("files.toml")["clutter"])), re.IGNORECASE)


def is_ignored(name: str) -> bool:
    """Whether a file or folder of this name is skipped unopened."""
    return bool(_ignored_names().match(name))


class Strays:
    """Counts what is skipped, for one line at the end of a run."""

    def __init__(self) -> None:
        self._count = 0
        self._folder = ""
        self._names: list[str] = []

    def add(self, source: str, *names: str, count: int = 1) -> None:
        self._count += count
        self._folder = self._folder or source.removesuffix(names[0]).rstrip("/") or "."
        self._names += names[: _NAMED - len(self._names)]

    def line(self) -> Problem:
        what = "1 file or folder that holds" if self._count == 1 else f"{self._count:,} files or folders that hold"
        more = f" and {self._count - _NAMED:,} more" if self._count > _NAMED else ""
        return Problem(self._folder, f"skipped {what} no records: {', '.join(self._names)}{more}")

    def summary(self) -> Iterator[Skipped]:
        if self._count:
            yield Skipped(self._folder, self.line().message, tuple(self._names), self._count)


def with_strays_in_one_line(warnings: list[Problem]) -> list[Problem]:
    """Joins the warnings about skipped files, which several readers give, into one. A single one keeps its reason."""
    skipped = [warning for warning in warnings if isinstance(warning, Skipped)]
    others = [warning for warning in warnings if not isinstance(warning, Skipped)]
    if len(skipped) < 2:
        return [*others, *(Problem(each.source, each.message) for each in skipped)]
    strays = Strays()
    for each in skipped:
        strays.add(each.source, *each.names, count=each.count)
    line = strays.line()
    return [*others, Problem(line.source, f"{line.message}; name a file by itself to see why")]
