"""Each record against the shapes of the profile that it was read by, besides those that hold for all."""

from collections.abc import Callable

from pecia.graph import validation
from pecia.graph.store import Snapshot
from pecia.graph.validation import ValidationReport
from pecia.mappings.profiles import definition


def validate(snapshot: Snapshot, paths: list[str] | None, advance: Callable[[int, int], None]) -> ValidationReport:
    return validation.validate(snapshot, paths, advance, shapes_of=lambda name: definition(name).shapes if name else ())
