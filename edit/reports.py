"""What an edit, a diff and the history report."""

from dataclasses import dataclass, field

from pecia.errors import Problem
from pecia.output.report import Report
from pecia.store.validation import Finding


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
    deleted: int = 0  # triples, as the request names them
    inserted: int = 0
    graph_only: int = 0  # of those inserted, the ones that no record can carry
    records: list[str] = field(default_factory=list)  # the IRIs of those that changed
    moved: dict[str, str] = field(default_factory=dict)  # from old IRI to new
    findings: list[Finding] = field(default_factory=list)  # violations of the shapes that are new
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
