"""Validates each record against the shapes that hold for all, and those of the profile that it was read by."""

from collections.abc import Callable

from pecia.formats.registry import format_named, format_of
from pecia.store import Snapshot, validation
from pecia.store.validation import ValidationReport
from pecia.workers import in_parallel


def validate(snapshot: Snapshot, paths: list[str] | None, advance: Callable[[int, int], None]) -> ValidationReport:
    return validation.validate(
        snapshot,
        paths,
        advance,
        shapes_of=lambda source: format_of(source).shapes(source.profile) if source.profile else (),
        has_elements=lambda name: format_named(name).has_elements,
        run=in_parallel,
    )
