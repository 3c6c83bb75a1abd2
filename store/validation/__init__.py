"""Checking a catalogue against the shapes."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from pecia.store import Snapshot
from pecia.store.validation.findings import SEVERITIES, Finding, ValidationReport, fault_in

if TYPE_CHECKING:
    from pecia.store.validation.engine import Map
    from pecia.store.validation.shapes import ShapesSource

__all__ = ["SEVERITIES", "Finding", "ValidationReport", "validate"]


def validate(
    snapshot: Snapshot,
    paths: list[str] | None,
    advance: Callable[[int, int], None],
    shapes_of: Callable[[str], tuple["ShapesSource", ...]] = lambda _: (),
    run: "Map" = map,
) -> ValidationReport:
    """Check the records with these paths, or all, against pecia's shapes and the store's own.

    `shapes_of` gives the shapes of a profile, which hold for the records that were read by it. `run` maps a function
    over batches of work, perhaps in other processes. Only what has changed since it was last checked is checked again.
    """
    # Every command imports this package, and few need the engines.
    from pecia.store.validation.constraints import ShapesError
    from pecia.store.validation.engine import results
    from pecia.store.validation.messages import findings
    from pecia.store.validation.shapes import Shapes, load_shapes, own_shapes

    own = sorted((snapshot.folder / "shapes").glob("[!.]*.[tT][tT][lL]"))  # not the "._" files of macOS
    faults: dict[Finding, None] = {}

    added: dict[str, None] = {}

    @cache
    def shapes_for(profile: str) -> Shapes:
        files = [*shapes_of(profile), *own]
        added.update(dict.fromkeys(map(str, files)))
        shapes, left_out = load_shapes(files)
        faults.update(dict.fromkeys(left_out))
        return shapes

    shapes_for("")  # for its faults, even in a store without records
    try:
        found = results(snapshot, shapes_for, paths, advance, run)
    except ShapesError as error:
        faults[fault_in(", ".join(added), f"these shapes were left out, as one stops the engine: {error}")] = None
        found = results(snapshot, lambda _: own_shapes(), paths, advance, run)
    return ValidationReport((*faults, *findings(snapshot, found)))
