"""Checking a catalogue against the shapes."""

from collections.abc import Callable, Iterable
from pathlib import Path

from pecia.graph.store import Snapshot
from pecia.graph.validation.findings import SEVERITIES, Finding, ValidationReport

__all__ = ["SEVERITIES", "Finding", "ValidationReport", "validate"]


def validate(
    snapshot: Snapshot,
    paths: list[str] | None,
    advance: Callable[[int, int], None],
    more_shapes: Iterable[Path] = (),
) -> ValidationReport:
    """Check the records with these paths, or all, against pecia's shapes, the store's own and `more_shapes`."""
    # Every command imports this package, and few need the engines.
    from pecia.graph.validation.engine import results
    from pecia.graph.validation.messages import findings
    from pecia.graph.validation.shapes import load_shapes

    own = sorted((snapshot.generation.parent.parent / "shapes").glob("*.ttl"))
    shapes = load_shapes([*own, *more_shapes])
    return ValidationReport(shapes.faults + findings(snapshot, results(snapshot, shapes, paths, advance)))
