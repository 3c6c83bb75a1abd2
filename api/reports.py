"""What the operations of a catalogue tell their caller."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from pecia.errors import Problem
from pecia.graph.validation import ValidationReport

OnProgress = Callable[[str, int, int], None]
"""Told the name of a stage of work, how much of it is done and how much there is."""


def no_progress(stage: str, done: int, total: int) -> None:
    """For callers who do not watch."""


@dataclass(slots=True)
class IngestReport:
    records: int = 0  # read, whether or not they changed the store
    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    lists: int = 0  # files of authorities, arms or watermarks
    rejected: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    validation: ValidationReport | None = None  # of the records that were read


@dataclass(slots=True)
class ExportReport:
    path: Path
    records: int = 0
    rejected: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
