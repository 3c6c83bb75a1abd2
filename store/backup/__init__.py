"""Backups: a whole catalogue written to one zip file, and restored from it."""

from dataclasses import dataclass, field
from pathlib import Path

from pecia.errors import Problem
from pecia.output.report import Report


@dataclass(slots=True)
class BackupReport(Report):
    """Of a backup that was written or restored."""

    path: Path
    date: str  # UTC, in ISO 8601
    records: int
    files: list[str] = field(default_factory=list)  # the folder's own: settings, shapes, profiles...
    warnings: list[Problem] = field(default_factory=list)
