"""Checks a batch of subgraphs. This part of a validation runs on all cores, and needs no store."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from pyoxigraph import RdfFormat, Store

from pecia import iris
from pecia.graph.terms import PREFIXES, TYPE
from pecia.graph.turtle import PROLOGUE
from pecia.store.validation import compiled_engine
from pecia.store.validation.findings import Result
from pecia.store.validation.shapes import Shapes, divide_shapes, own_shapes
from pecia.store.validation.sparql_constraints import ShapesError, run_added_shapes
from pecia.store.validation.subgraphs import RECORD, Subgraph, name_of


class Batch(NamedTuple):
    shapes: Shapes
    base: str
    subgraphs: list[Subgraph]


def check(batch: Batch) -> dict[str, set[Result]]:
    """The results of each subgraph, by its name. They do not depend on which others are in its batch."""
    if batch.shapes == own_shapes():
        return _check(batch, is_own=True)
    try:
        return run_added_shapes(partial(_check, batch, is_own=False))
    except ShapesError:
        return run_added_shapes(partial(_check_without_compiled_engine, batch))


def _check_without_compiled_engine(batch: Batch) -> dict[str, set[Result]]:
    return _check(batch._replace(shapes=divide_shapes(batch.shapes.texts, use_compiled=False)), is_own=False)


def _check(batch: Batch, is_own: bool) -> dict[str, set[Result]]:
    shapes, base = batch.shapes, batch.base
    found = {subgraph.name: set(_core_results(shapes, base, subgraph)) for subgraph in batch.subgraphs}
    # Queries take longer to plan than to run on one record, and these look no further than their focus reaches.
    parts = {name: turtle for subgraph in batch.subgraphs for name, turtle in subgraph.reached.items()}
    parts |= {subgraph.name: subgraph.turtle for subgraph in batch.subgraphs if subgraph.turtle}
    store = _load(_document(base, parts))
    by_focus: defaultdict[str | None, list[Result]] = defaultdict(list)
    for constraint in shapes.constraints:
        for result in () if constraint.compares_records else constraint.results(store, None, is_own):
            by_focus[name_of(result.focus, base)].append(result)
    for subgraph in batch.subgraphs:
        found[subgraph.name].update(result for name in _checked_names(subgraph) for result in by_focus.get(name, ()))
    return found


def _checked_names(subgraph: Subgraph) -> set[str]:
    """A subgraph answers for itself and its entities, but not for another record that it points to."""
    return {subgraph.name, *(name for name in subgraph.reached if not name.startswith(RECORD))}


def _document(base: str, parts: dict[str, str]) -> str:
    """Each record sets a base of its own, so entities come first."""
    ordered = sorted(parts, key=lambda name: name.startswith(RECORD))
    return "".join([PROLOGUE, f"BASE <{iris.book(base, '-/-')}/>\n", *map(parts.__getitem__, ordered)])


def _core_results(shapes: Shapes, base: str, subgraph: Subgraph) -> Iterator[Result]:
    turtle = subgraph.turtle
    if turtle and shapes.names is not None and TYPE not in shapes.names:
        directives, *subjects = turtle.split("\n")
        turtle = "\n".join([directives, *filter(_any_of(shapes.names).search, subjects), ""])
    parts = subgraph.reached | {subgraph.name: turtle} if turtle else subgraph.reached
    document, ours = _document(base, parts), {None, *_checked_names(subgraph)}
    found = list(compiled_engine.results(shapes.compiled_core, document)) if shapes.compiled_core else []
    if shapes.other_core:
        found += shapes.other_core.results(_load(document), None)
    return (result for result in found if name_of(result.focus, base) in ours)


def _load(document: str) -> Store:
    store = Store()
    store.bulk_load(document, RdfFormat.TURTLE, lenient=True)
    return store


@lru_cache(maxsize=20)
def _any_of(wanted: Collection[str]) -> re.Pattern[str]:
    """Finds these IRIs as prefixed names, and in full, as a user's own triples have them."""
    names = {iri.removeprefix(space) for iri in wanted for space in PREFIXES.values() if iri.startswith(space)}
    short, full = ("|".join(map(re.escape, sorted(forms))) for forms in (names, wanted))
    return re.compile(rf":(?:{short})\b|<(?:{full})>")
