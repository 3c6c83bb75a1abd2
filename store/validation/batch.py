"""Units against shapes. This is the part of a validation that runs on all cores, and it needs no store."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from pyoxigraph import RdfFormat, Store

from pecia.graph.terms import PREFIXES, TYPE
from pecia.graph.turtle import PROLOGUE
from pecia.store.validation.constraints import run_added_shapes
from pecia.store.validation.findings import Result, severity_named
from pecia.store.validation.shapes import Shapes, compiled, core_engine, own_shapes
from pecia.store.validation.units import RECORD, Unit, name_of


class Batch(NamedTuple):
    shapes: tuple[bytes, ...]
    base: str
    units: list[Unit]


def check(batch: Batch) -> dict[str, set[Result]]:
    """The results of each unit, by its name. They do not depend on which others are in its batch."""
    if batch.shapes == own_shapes().texts:
        return _check(batch, is_own=True)
    return run_added_shapes(partial(_check, batch, is_own=False))


def _check(batch: Batch, is_own: bool) -> dict[str, set[Result]]:
    shapes, base = compiled(batch.shapes), batch.base
    found = {unit.name: set(_core_results(shapes, base, unit)) for unit in batch.units}
    # Queries take longer to plan than to run on one record, and these look no further than their focus reaches.
    parts = {name: turtle for unit in batch.units for name, turtle in unit.reached.items()}
    parts |= {unit.name: unit.turtle for unit in batch.units if unit.turtle}
    store = Store()
    store.bulk_load(_document(base, parts), RdfFormat.TURTLE, lenient=True)
    by_focus: defaultdict[str | None, list[Result]] = defaultdict(list)
    for constraint in shapes.constraints:
        for result in () if constraint.compares_records else constraint.results(store, None, is_own):
            by_focus[name_of(result.focus, base)].append(result)
    for unit in batch.units:
        found[unit.name].update(result for name in _answered_for(unit) for result in by_focus.get(name, ()))
    return found


def _answered_for(unit: Unit) -> set[str]:
    """Another record that a unit points to is there only to be looked at."""
    return {unit.name, *(name for name in unit.reached if not name.startswith(RECORD))}


def _document(base: str, parts: dict[str, str]) -> str:
    """Each record sets a base of its own, so entities come first."""
    ordered = sorted(parts, key=lambda name: name.startswith(RECORD))
    return "".join([PROLOGUE, f"BASE <{base}item/-/-/>\n", *map(parts.__getitem__, ordered)])


def _core_results(shapes: Shapes, base: str, unit: Unit) -> Iterator[Result]:
    turtle = unit.turtle
    if turtle and shapes.names is not None and TYPE not in shapes.names:
        directives, *subjects = turtle.split("\n")
        turtle = "\n".join([directives, *filter(_any_of(shapes.names).search, subjects), ""])
    parts = unit.reached | {unit.name: turtle} if turtle else unit.reached
    ours = {None, *_answered_for(unit)}
    for result in core_engine(shapes.core).validate_text(_document(base, parts), "turtle").results:
        focus, value = result.focus_node.strip("<>"), result.value_plain or ""
        if name_of(focus, base) in ours:
            shape = (result.root_shape or "").strip("<>")
            message = result.message or f"This breaks the rule sh:{result.component}."
            severity = severity_named(result.severity_iri)
            yield Result(focus, shape, severity, message, "" if value == focus else value, result.path or "")


@lru_cache(maxsize=20)
def _any_of(iris: Collection[str]) -> re.Pattern[str]:
    """Finds these IRIs as prefixed names, and in full, as a user's own statements have them."""
    names = {iri.removeprefix(space) for iri in iris for space in PREFIXES.values() if iri.startswith(space)}
    short, full = ("|".join(map(re.escape, sorted(forms))) for forms in (names, iris))
    return re.compile(rf":(?:{short})\b|<(?:{full})>")
