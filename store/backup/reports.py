"""What a backup, a restore and a check have to tell."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pecia.errors import Problem
from pecia.output.report import Report, fields_of


@dataclass(slots=True)
class BackupReport(Report):
    """Of a backup that was written or restored."""

    path: Path
    date: str  # UTC, in ISO 8601
    records: int
    files: list[str] = field(default_factory=list)  # the folder's own: settings, shapes, profiles...
    warnings: list[Problem] = field(default_factory=list)


@dataclass(slots=True)
class CheckReport(Report):
    """The source of a problem is the IRI of a record, or else a part of the store."""

    records: int = 0
    mended: list[Problem] = field(default_factory=list)
    damaged: list[Problem] = field(default_factory=list)  # what could not be mended

    @property
    def sound(self) -> bool:
        """Whether the store is whole now."""
        return not self.damaged

    def as_dict(self) -> dict[str, Any]:
        return {"sound": self.sound, **fields_of(self)}
