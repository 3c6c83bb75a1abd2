"""Validates a catalogue against the shapes."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from pecia.graph.stored import Source
from pecia.store import Snapshot
from pecia.store.validation.findings import SEVERITIES, Finding, ValidationReport, unusable_shapes

if TYPE_CHECKING:
    from pecia.store.validation.run import Map
    from pecia.store.validation.shapes import ShapesSource

__all__ = ["SEVERITIES", "Finding", "ValidationReport", "validate"]


def validate(
    snapshot: Snapshot,
    paths: list[str] | None,
    advance: Callable[[int, int], None],
    shapes_of: Callable[[Source], tuple["ShapesSource", ...]],
    has_elements: Callable[[str], bool],
    run: "Map" = map,
) -> ValidationReport:
    """Check the records with these paths, or all. Only what has changed since it was last checked is checked again.

    Besides pecia's shapes and the store's own, a record must meet those that `shapes_of` gives for its source.
    `has_elements` tells by a format's name whether messages name XML elements, or else fields.
    `run` maps a function over batches of work, perhaps in other processes.
    """
    # Every command imports this package, and few need the engines.
    from pecia.store.validation.messages import findings
    from pecia.store.validation.run import results
    from pecia.store.validation.shapes import Shapes, load_shapes, own_shapes
    from pecia.store.validation.sparql_constraints import ShapesError

    of_store = sorted((snapshot.folder / "shapes").glob("[!.]*.[tT][tT][lL]"))  # not the "._" files of macOS
    faults: dict[Finding, None] = {}
    added: dict[str, None] = {}

    @cache
    def load(*of_profile: "ShapesSource") -> Shapes:
        files = [*of_profile, *of_store]
        added.update(dict.fromkeys(map(str, files)))
        shapes, left_out = load_shapes(files)
        faults.update(dict.fromkeys(left_out))
        return shapes

    def shapes_for(source: Source | None) -> Shapes:
        return load(*shapes_of(source)) if source else load()

    load()  # for its faults, even in a store without records
    try:
        found = results(snapshot, shapes_for, paths, advance, run)
    except ShapesError as error:
        complaint = f"these shapes were left out, as one stops the engine: {error}"
        faults[unusable_shapes(", ".join(added), complaint)] = None
        found = results(snapshot, lambda _: own_shapes(), paths, advance, run)
    return ValidationReport((*faults, *findings(snapshot, found, has_elements)))
