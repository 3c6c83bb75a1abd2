"""Checking a catalogue against the shapes."""

from collections.abc import Callable
from dataclasses import dataclass

from pecia.graph.store import Snapshot

SEVERITIES = ("Violation", "Warning", "Info")


@dataclass(frozen=True, slots=True)
class Finding:
    record: str  # the IRI of the record; empty for a shared entity
    focus: str  # the IRI of what is amiss
    severity: str  # one of SEVERITIES
    message: str  # names the file, the record and the field, and says what to fix
    shape: str


@dataclass(frozen=True, slots=True)
class ValidationReport:
    results: tuple[Finding, ...]

    @property
    def conforms(self) -> bool:
        """Whether there is no violation. Warnings and hints do not count."""
        return not self.counts()["Violation"]

    def counts(self) -> dict[str, int]:
        return {severity: sum(finding.severity == severity for finding in self.results) for severity in SEVERITIES}


def validate(snapshot: Snapshot, paths: list[str] | None, advance: Callable[[int, int], None]) -> ValidationReport:
    """Check the records with these paths, or all."""
    raise NotImplementedError
