"""The results of shapes on a store: the same as pySHACL gives on its export, in a fraction of the time."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

from pecia.graph.store import Snapshot
from pecia.graph.turtle import entity_iri
from pecia.graph.validation.batches import Batches
from pecia.graph.validation.constraints import Scope
from pecia.graph.validation.findings import Result, severity_named
from pecia.graph.validation.shapes import Shapes

_RECORDS_IN_BATCH = 500
_QUERIES_AT_ONCE = 2


def results(
    snapshot: Snapshot, shapes: Shapes, paths: list[str] | None, advance: Callable[[int, int], None]
) -> set[Result]:
    ledger, base = snapshot.ledger, snapshot.base
    records = list(ledger.records() if paths is None else filter(None, map(ledger.record, dict.fromkeys(paths))))
    is_whole = len(records) == ledger.record_count()
    starts = range(0, len(records), _RECORDS_IN_BATCH)
    steps = len(starts) + len(shapes.constraints)
    batches = Batches(snapshot, shapes.names)
    found: set[Result] = set()
    for done, start in enumerate(starts):
        advance(done, steps)
        found.update(_core_results(shapes, batches.of_records(records[start : start + _RECORDS_IN_BATCH])))
    scope = None
    if is_whole:
        for batch in batches.of_other_entities():
            found.update(_core_results(shapes, batch))
    else:
        graphs = [f"{base}record/{record.path}" for record in records]
        scope = Scope(graphs, [entity_iri(base, key) for key in batches.reached])
    with ThreadPoolExecutor(_QUERIES_AT_ONCE) as pool:
        answers = pool.map(lambda constraint: set(constraint.results(snapshot.index, scope)), shapes.constraints)
        for done, answer in enumerate(answers, len(starts) + 1):
            found |= answer
            advance(done, steps)
    return found


def _core_results(shapes: Shapes, turtle: str) -> Iterator[Result]:
    for result in shapes.core.validate_text(turtle, "turtle").results:
        focus, value = result.focus_node.strip("<>"), result.value_plain or ""
        shape = (result.root_shape or "").strip("<>")
        message = result.message or f"This breaks the rule sh:{result.component}."
        severity = severity_named(result.severity_iri)
        yield Result(focus, shape, severity, message, "" if value == focus else value, result.path or "")
