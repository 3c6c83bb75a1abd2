"""What the operations of a catalogue tell their caller."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from pecia.errors import Problem
from pecia.output.report import Report
from pecia.output.tables import TabularReport
from pecia.store.validation import Finding, ValidationReport

OnProgress = Callable[[str, int, int], None]
"""Told the name of a stage of work, how much of it is done and how much there is."""


def no_progress(stage: str, done: int, total: int) -> None:
    """For callers who do not watch."""


@dataclass(slots=True)
class IngestReport(Report):
    """What an ingest has read, and what it could not."""

    records: int = 0  # read, whether or not they changed the store
    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    removed: int = 0  # since the repository that they were harvested from has deleted them
    harvests: int = 0  # that reached their end, even if nothing was new
    change: int | None = None  # the number under which the history keeps what was replaced, if anything was
    lists: int = 0  # files of authorities, arms or watermarks
    rejected: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    validation: ValidationReport | None = None  # of the records that were read


@dataclass(slots=True)
class ExportReport(Report):
    """What an export or a conversion has written."""

    output: Path
    records: int = 0
    rejected: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Difference:
    """How one record has changed."""

    record: str  # an IRI; empty for an authority list
    name: str
    text: str  # a unified diff of the TEI, or of the MARC fields


@dataclass(slots=True)
class UpdateReport(Report):
    """What an edit has done, or would do."""

    change: int | None = None  # its number in the history; None if nothing was changed
    deleted: int = 0  # statements, as the request names them
    inserted: int = 0
    graph_only: int = 0  # of those inserted, the ones that no record can carry
    records: list[str] = field(default_factory=list)  # the IRIs of those that changed
    moved: dict[str, str] = field(default_factory=dict)  # IRIs that others have taken the place of
    findings: list[Finding] = field(default_factory=list)  # that the shapes did not have before
    differences: list[Difference] = field(default_factory=list)  # of a dry run
    warnings: list[Problem] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class HistoryEntry:
    """One change of the history."""

    change: int  # its number
    date: str  # UTC, in ISO 8601
    user: str
    action: str  # "update", "link", "ingest", "overwrite", "remove", "upgrade" or "undo"
    request: str
    undoes: int | None
    undone: bool
    records: tuple[str, ...]  # by identifier and shelfmark


@dataclass(frozen=True, slots=True)
class MatchedName:
    """A row of a file of names, with its best candidate."""

    name: str
    id: str = ""  # empty unless the match is safe
    score: float = 0.0  # from 0 to 1; it ranks, and is no probability
    verdict: str = "none"  # or "accept" or "review"
    candidate: str = ""  # its id, whatever the verdict
    candidate_name: str = ""
    reasons: str = ""


@dataclass(repr=False)
class MatchReport(TabularReport[MatchedName]):
    """Each name of a file, in its order."""

    _row = MatchedName

    results: list[MatchedName] = field(default_factory=list)
    rejected: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
