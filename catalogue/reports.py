"""What the operations of a catalogue tell their caller."""

from dataclasses import dataclass, field
from pathlib import Path

from pecia.errors import Problem
from pecia.output.report import Report
from pecia.output.tables import TabularReport
from pecia.store.validation import ValidationReport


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
    left_behind: dict[str, int] = field(default_factory=dict)  # by field or element, how often it found no place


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


@dataclass(slots=True)
class PushReport(Report):
    """The counts are the server's, and have been found to agree with the catalogue's."""

    endpoint: str
    records: int
    graphs: int
    statements: int
    nonpublic: int = 0  # the records that are drafts or have private parts, which the server does not hide
