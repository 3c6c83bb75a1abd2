"""`pecia check`: verifies a store, and rebuilds what is derived."""

from dataclasses import dataclass, field
from typing import Any

from pecia.errors import Problem
from pecia.output.report import Report, fields_of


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
