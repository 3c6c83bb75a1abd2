"""The results of validation, and its report."""

from dataclasses import dataclass
from typing import Any

from pecia.output.report import plain
from pecia.output.tables import TabularReport

SEVERITIES = ("Violation", "Warning", "Info")


@dataclass(frozen=True, slots=True, order=True)
class Result:
    """A result as SHACL defines it."""

    focus: str
    shape: str
    severity: str
    message: str
    value: str = ""  # an IRI or the text of a literal; empty where it is the focus, or there is none


@dataclass(frozen=True, slots=True)
class Finding:
    """A violation, a warning or a hint, as the user sees it."""

    record: str  # the IRI of the record; empty for a shared entity
    focus: str  # the IRI of the node at fault
    severity: str  # one of SEVERITIES
    message: str  # names the file, the record and the field, and says what to fix
    shape: str


@dataclass(frozen=True, slots=True, repr=False)
class ValidationReport(TabularReport[Finding]):
    """What the shapes have found."""

    _row, _previewed = Finding, ("severity", "message")

    results: tuple[Finding, ...]

    @property
    def conforms(self) -> bool:
        """Whether there is no violation. Warnings and hints do not count."""
        return not self.counts()["Violation"]

    def counts(self) -> dict[str, int]:
        return {severity: sum(finding.severity == severity for finding in self.results) for severity in SEVERITIES}

    def __repr__(self) -> str:
        """One line, as it also stands within the report of an ingest."""
        return f"ValidationReport(conforms={self.conforms}, counts={self.counts()})"

    def as_dict(self) -> dict[str, Any]:
        return {"conforms": self.conforms, "counts": self.counts(), "results": plain(self.results)}


def unusable_shapes(file: object, complaint: str) -> Finding:
    """Shapes that cannot be run do not stop the others, but no store conforms until they are repaired."""
    return Finding("", "", "Violation", f"{file}: {complaint}", "")


def default_message(component: str) -> str:
    """For a shape without `sh:message`."""
    return f"This breaks the rule sh:{component}."


def severity_named(iri: str) -> str:
    """SHACL lets shapes bring severities of their own. They count as warnings."""
    name = iri.rpartition("#")[2]
    return name if name in SEVERITIES else "Warning"
