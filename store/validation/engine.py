"""The results of shapes on a store: the same as pySHACL gives on its export, in a fraction of the time."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import cache, partial
from hashlib import sha256
from importlib.metadata import PackageNotFoundError, version

from pecia import iris
from pecia.graph.sparql.index import Address
from pecia.graph.sparql.overlay import Overlay
from pecia.graph.stored import StoredRecord
from pecia.store import Snapshot
from pecia.store.validation.batch import Batch, check
from pecia.store.validation.constraints import Constraint, Scope, run_added_shapes
from pecia.store.validation.findings import Result
from pecia.store.validation.result_cache import Cache, Checked
from pecia.store.validation.shapes import Shapes, own_shapes
from pecia.store.validation.units import RECORD, Units

Answers = dict[str, set[Result]]
Map = Callable[[Callable[[Batch], Answers], Iterable[Batch]], Iterable[Answers]]

_BATCH_CHARACTERS = 1_500_000
_NAMES_IN_QUERY = 500


def results(
    snapshot: Snapshot,
    shapes_of: Callable[[str], Shapes],
    paths: list[str] | None,
    advance: Callable[[int, int], None],
    run: Map = map,
) -> set[Result]:
    """`shapes_of` gives the shapes for the records of a profile, and for "" those for entities that none names."""
    ledger = snapshot.ledger
    wanted = None if paths is None else dict.fromkeys(paths)
    records = ledger.records() if wanted is None else filter(None, map(ledger.record, wanted))
    with closing(Cache(snapshot.folder)) as kept:
        validation = _Validation(snapshot, kept)
        for record in records:
            validation.consider(RECORD + record.path, record, shapes_of(record.source.profile))
        is_whole = len(validation.names) == ledger.record_count()
        validation.check_changed(advance, run)
        if is_whole:
            reached = set().union(*validation.covered.values())
            for (key,) in ledger.execute("SELECT key FROM entities"):
                if key not in reached:
                    validation.consider(key, None, shapes_of(""))
            validation.check_changed(advance, run)
            kept.keep_only(validation.names)
    validation.compare_records(is_whole)
    return validation.found


class _Validation:
    def __init__(self, snapshot: Snapshot, kept: Cache) -> None:
        self._snapshot, self._kept = snapshot, kept
        self._units = Units(snapshot)
        self._rules = cache(self._digest_of)
        self._changed: defaultdict[Shapes, list[str]] = defaultdict(list)
        self.names: set[str] = set()  # of the units
        self.covered: defaultdict[Shapes, set[str]] = defaultdict(set)  # the units, and the entities that they reach
        self.found: set[Result] = set()

    def consider(self, name: str, record: StoredRecord | None, shapes: Shapes) -> None:
        """Take a unit's results from the cache, or note that it has to be checked."""
        self.names.add(name)
        known = self._kept.get(name)
        if known and known.stamp == self._units.stamp(self._rules(shapes), record, known.keys):
            self._take(shapes, known)
        else:
            self._changed[shapes].append(name)

    def check_changed(self, advance: Callable[[int, int], None], run: Map) -> None:
        done, total = 0, sum(map(len, self._changed.values()))
        for shapes, names in self._changed.items():
            waiting: dict[str, Checked] = {}
            for answers in run(check, self._batches(shapes, names, waiting)):
                checked = [waiting.pop(name)._replace(results=found) for name, found in answers.items()]
                self._kept.put(checked)
                for unit in checked:
                    self._take(shapes, unit)
                advance(done := done + len(checked), total)
        self._changed.clear()

    def compare_records(self, is_whole: bool) -> None:
        """A query that may look at any record is run on the index, every time."""
        holders: defaultdict[Constraint, list[Shapes]] = defaultdict(list)
        for shapes in self.covered:
            for constraint in shapes.constraints:
                if constraint.compares_records:
                    holders[constraint].append(shapes)
        own, index = {constraint.select for constraint in own_shapes().constraints}, self._snapshot.index
        for constraint, groups in holders.items():
            scopes = [None] if is_whole and len(groups) == len(self.covered) else list(self._scopes(groups))
            if constraint.select not in own:
                found = run_added_shapes(partial(_results_at, self._snapshot.address, constraint, scopes))
                if not isinstance(index, Overlay):  # whose changes a child cannot see: then that was only a trial
                    self.found.update(found)
                    continue
            for scope in scopes:
                self.found.update(constraint.results(index, scope, constraint.select in own))

    def _scopes(self, groups: list[Shapes]) -> Iterator[Scope]:
        base, names = self._snapshot.base, sorted(set().union(*(self.covered[shapes] for shapes in groups)))
        for start in range(0, len(names), _NAMES_IN_QUERY):
            some = names[start : start + _NAMES_IN_QUERY]
            yield Scope(
                [base + name for name in some if name.startswith(RECORD)],
                [iris.entity(base, name) for name in some if not name.startswith(RECORD)],
            )

    def _batches(self, shapes: Shapes, names: list[str], waiting: dict[str, Checked]) -> Iterator[Batch]:
        """`waiting` gets all but the results of each unit that is handed out."""
        units, size = [], 0
        for name in names:
            record = self._snapshot.ledger.record(name.removeprefix(RECORD)) if name.startswith(RECORD) else None
            unit, keys = self._units.unit(name, record)
            waiting[name] = Checked(name, self._units.stamp(self._rules(shapes), record, keys), keys)
            units.append(unit)
            size += len(unit.turtle) + sum(map(len, unit.reached.values()))
            if size >= _BATCH_CHARACTERS or name == names[-1]:
                yield Batch(shapes.texts, self._snapshot.base, units)
                units, size = [], 0

    def _take(self, shapes: Shapes, unit: Checked) -> None:
        self.found.update(unit.results)
        reached = (key for key in map(self._units.own_key, unit.keys) if not key.startswith(RECORD))
        self.covered[shapes].update(reached, [unit.name])

    def _digest_of(self, shapes: Shapes) -> str:
        """Of all that decides a unit's results, other than the unit."""
        rules = _version("pecia"), _version("shacl"), self._snapshot.base, shapes.texts
        return sha256(repr(rules).encode()).hexdigest()


def _results_at(address: Address, constraint: Constraint, scopes: Iterable[Scope | None]) -> list[Result]:
    index = address.open()
    return [result for scope in scopes for result in constraint.results(index, scope)]


@cache
def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # run from its source
        return ""
