"""Each record against the shapes of the profile that it was read by, besides those that hold for all."""

from collections.abc import Callable

from pecia.mappings.pcc import FORMAT as PCC
from pecia.mappings.pcc.shapes import shapes_for
from pecia.mappings.profiles import ShapesFile, definition
from pecia.store import Snapshot, validation
from pecia.store.validation import ValidationReport
from pecia.workers import in_parallel


def validate(snapshot: Snapshot, paths: list[str] | None, advance: Callable[[int, int], None]) -> ValidationReport:
    return validation.validate(snapshot, paths, advance, _shapes_of, in_parallel)


def _shapes_of(profile: str) -> tuple[ShapesFile, ...]:
    if profile and definition(profile).name == PCC:
        return (shapes_for(profile),)
    return definition(profile).shapes if profile else ()
