"""Validates a store, checking only what has changed. The results are those that pySHACL gives on its export."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import cache, partial
from hashlib import sha256
from importlib.metadata import PackageNotFoundError, version

from pecia import iris
from pecia.graph.sparql.index import Address
from pecia.graph.sparql.overlay import Overlay
from pecia.graph.stored import Source, StoredRecord
from pecia.store import Snapshot
from pecia.store.validation.batch import Batch, check
from pecia.store.validation.findings import Result
from pecia.store.validation.result_cache import Checked, ResultCache
from pecia.store.validation.shapes import Constraint, Shapes, own_shapes
from pecia.store.validation.sparql_constraints import Scope, run_added_shapes
from pecia.store.validation.subgraphs import RECORD, Subgraphs

Answers = dict[str, set[Result]]
Map = Callable[[Callable[[Batch], Answers], Iterable[Batch]], Iterable[Answers]]

_BATCH_CHARACTERS = 1_500_000


def results(
    snapshot: Snapshot,
    shapes_of: Callable[[Source | None], Shapes],
    paths: list[str] | None,
    advance: Callable[[int, int], None],
    run: Map = map,
) -> set[Result]:
    """`shapes_of` gives the shapes for the records of a source, and for None those for entities that none names."""
    ledger = snapshot.ledger
    wanted = None if paths is None else dict.fromkeys(paths)
    records = ledger.records() if wanted is None else filter(None, map(ledger.record, wanted))
    with closing(ResultCache(snapshot.folder)) as result_cache:
        validation = _Validation(snapshot, result_cache)
        for record in records:
            validation.add(RECORD + record.path, record, shapes_of(record.source))
        is_whole = len(validation.names) == ledger.record_count()
        validation.check_changed(advance, run)
        if is_whole:
            reached = set().union(*validation.covered.values())
            for (key,) in ledger.execute("SELECT key FROM entities"):
                if key not in reached:
                    validation.add(key, None, shapes_of(None))
            validation.check_changed(advance, run)
            result_cache.keep_only(validation.names)
    validation.compare_records(is_whole)
    return validation.found


class _Validation:
    def __init__(self, snapshot: Snapshot, result_cache: ResultCache) -> None:
        self._snapshot, self._cache = snapshot, result_cache
        self._subgraphs = Subgraphs(snapshot)
        self._rules = cache(self._rules_digest)
        self._changed: defaultdict[Shapes, list[str]] = defaultdict(list)
        self.names: set[str] = set()  # of the subgraphs
        self.covered: defaultdict[Shapes, set[str]] = defaultdict(set)  # subgraphs, and the entities in them
        self.found: set[Result] = set()

    def add(self, name: str, record: StoredRecord | None, shapes: Shapes) -> None:
        """Take a subgraph's results from the cache, or note that it has to be checked."""
        self.names.add(name)
        known = self._cache.get(name)
        if known and known.stamp == self._subgraphs.stamp(self._rules(shapes), record, known.keys):
            self._add_results(shapes, known)
        else:
            self._changed[shapes].append(name)

    def check_changed(self, advance: Callable[[int, int], None], run: Map) -> None:
        done, total = 0, sum(map(len, self._changed.values()))
        for shapes, names in self._changed.items():
            waiting: dict[str, Checked] = {}
            for answers in run(check, self._batches(shapes, names, waiting)):
                checked = [waiting.pop(name)._replace(results=found) for name, found in answers.items()]
                self._cache.put(checked)
                for subgraph in checked:
                    self._add_results(shapes, subgraph)
                advance(done := done + len(checked), total)
        self._changed.clear()

    def compare_records(self, is_whole: bool) -> None:
        """A query that may look at any record is run on the index, every time."""
        holders: defaultdict[Constraint, list[Shapes]] = defaultdict(list)
        for shapes in self.covered:
            for constraint in shapes.constraints:
                if constraint.compares_records:
                    holders[constraint].append(shapes)
        index = self._snapshot.index
        for constraint, groups in holders.items():
            scope = None if is_whole and len(groups) == len(self.covered) else self._scope(groups)
            is_own = constraint in own_shapes().constraints
            if not is_own:
                found = run_added_shapes(partial(_results_at, self._snapshot.address, constraint, scope))
                if not isinstance(index, Overlay):  # whose changes a child cannot see: then that was only a trial
                    self.found.update(found)
                    continue
            self.found.update(constraint.results(index, scope, is_own))

    def _scope(self, groups: list[Shapes]) -> Scope:
        base, names = self._snapshot.base, sorted(set().union(*(self.covered[shapes] for shapes in groups)))
        return Scope(
            [iris.absolute(base, name) for name in names if name.startswith(RECORD)],
            [iris.entity(base, name) for name in names if not name.startswith(RECORD)],
        )

    def _batches(self, shapes: Shapes, names: list[str], waiting: dict[str, Checked]) -> Iterator[Batch]:
        """`waiting` gets all but the results of each subgraph that is handed out."""
        subgraphs, size = [], 0
        for name in names:
            record = self._snapshot.ledger.record(name.removeprefix(RECORD)) if name.startswith(RECORD) else None
            subgraph, keys = self._subgraphs.subgraph(name, record)
            waiting[name] = Checked(name, self._subgraphs.stamp(self._rules(shapes), record, keys), keys)
            subgraphs.append(subgraph)
            size += len(subgraph.turtle) + sum(map(len, subgraph.reached.values()))
            if size >= _BATCH_CHARACTERS or name == names[-1]:
                yield Batch(shapes, self._snapshot.base, subgraphs)
                subgraphs, size = [], 0

    def _add_results(self, shapes: Shapes, subgraph: Checked) -> None:
        self.found.update(subgraph.results)
        reached = (key for key in map(self._subgraphs.canonical_key, subgraph.keys) if not key.startswith(RECORD))
        self.covered[shapes].update(reached, [subgraph.name])

    def _rules_digest(self, shapes: Shapes) -> str:
        """Of all that decides a subgraph's results, other than the subgraph."""
        rules = *map(_version, ("pecia", "shacl", "pyshacl")), self._snapshot.base, shapes.texts
        return sha256(repr(rules).encode()).hexdigest()


def _results_at(address: Address, constraint: Constraint, scope: Scope | None) -> list[Result]:
    return list(constraint.results(address.open(), scope))


@cache
def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # pecia run from its source, or a platform without the compiled engine
        return ""
