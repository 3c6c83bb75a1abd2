"""Whether an index holds what the ledger says, graph by graph, in memory that grows only with the records."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import count, groupby

import pyoxigraph
from pyoxigraph import Literal, NamedNode, Quad

from pecia import iris
from pecia.errors import Problem
from pecia.graph.sparql.index import Index
from pecia.store import Snapshot
from pecia.store.rdf_export import all_quads

_TEXTS = (Literal("").datatype, Literal("", language="en").datatype)
_ANYTHING = NamedNode("urn:x")


def differences(index: Index, snapshot: Snapshot, advance: Callable[[int, int], None]) -> list[Problem]:
    """The faults of an index that is about to be made anew. The snapshot must have no index of its own."""
    total, done = snapshot.ledger.record_count(), count(1)
    found: Counter[str] = Counter()
    try:
        for graph, hashes in _hashes(index.quads_for_pattern(None, None, None, None)):
            found[graph] += sum(hashes)
    except (OSError, RuntimeError) as error:
        return [Problem("the index", f"it was damaged ({error}), and was made anew")]
    expected: Counter[str] = Counter()
    shared: defaultdict[str, set[int]] = defaultdict(set)
    for graph, hashes in _hashes(all_quads(snapshot, None, lambda: advance(next(done), total))):
        if graph.startswith(iris.record(snapshot.base, "")):
            expected[graph] += sum(set(hashes))
        else:
            shared[graph].update(hashes)  # these come in pieces, which may repeat each other
    expected.update({graph: sum(hashes) for graph, hashes in shared.items()})
    differing = sorted(graph for graph in found.keys() | expected.keys() if found[graph] != expected[graph])
    return [Problem(graph, "the index did not agree with the ledger, and now does") for graph in differing]


def _hashes(quads: Iterable[Quad]) -> Iterator[tuple[str, Iterator[int]]]:
    for graph, some in groupby(quads, lambda quad: quad.graph_name):
        yield getattr(graph, "value", "the default graph"), map(_hash, some)


def _hash(quad: Quad) -> int:
    value = quad.object
    if isinstance(value, Literal) and value.datatype not in _TEXTS:
        return hash((quad.subject, quad.predicate, _as_stored(value)))
    return hash(quad.triple)


@lru_cache(maxsize=50_000)
def _as_stored(value: Literal) -> str:
    """A store keeps the value of a number or a date, and not its spelling."""
    store = pyoxigraph.Store()
    store.add(Quad(_ANYTHING, _ANYTHING, value))
    return str(next(iter(store)).object)
