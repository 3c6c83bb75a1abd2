"""Collects the links that one run proposes. Keeps what people have decided, and accepts nothing that conflicts."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from pecia.graph import entities
from pecia.graph.entities import Partition, are_rivals
from pecia.link.dossiers import Dossier
from pecia.model import keys
from pecia.store.decisions import Decision, Relation, State

_YEARS = ("birthYear", "deathYear")
YEARS_APART = 12  # headings differ by this much where a date is a guess
_SHARED_NUMBERS = 3  # catalogues that give this many entities the same numbers have one series of them


@dataclass(slots=True)
class _Cluster:
    """Dossiers that have been found to be one."""

    keys: set[str]
    years: dict[str, int]
    numbers: dict[str, set[str]] = field(default_factory=dict)  # by series


class Proposals:
    def __init__(self, decided: Mapping[str, Decision], dossiers: Iterable[Dossier]) -> None:
        self.new: dict[str, Decision] = {}
        self.decided = decided
        self._rejected: defaultdict[str, set[str]] = defaultdict(set)
        for decision in decided.values():
            if decision.state == State.REJECTED and decision.relation == Relation.ENTITY:
                self._rejected[decision.one].add(decision.other)
                self._rejected[decision.other].add(decision.one)
        self._imported = {text for d in decided.values() if d.state == State.ACCEPTED for text in d.entries[:1]}
        self._series = _series_of(dossiers)
        self._clusters: dict[Dossier, _Cluster] = {}
        self._members: dict[int, list[Dossier]] = {}

    def cluster(self, dossier: Dossier) -> _Cluster:
        if dossier not in self._clusters:
            years = {name: year for name in _YEARS if (year := dossier.year(name)) is not None}
            cluster = self._clusters[dossier] = _Cluster(set(dossier.entity.keys), years)
            self._members[id(cluster)] = [dossier]
            for scope, number in filter(None, map(keys.scope_and_number, dossier.entity.keys)):
                cluster.numbers.setdefault(self._series.find(scope), set()).add(number)
            if dossier.listed_in:
                cluster.numbers[dossier.listed_in] = {dossier.key}
        return self._clusters[dossier]

    def has_imported(self, entry: Dossier) -> bool:
        """Whether a link has already brought an entry into the store, as it is now."""
        return entities.encode(entry.entity) in self._imported

    def members(self, dossier: Dossier) -> list[Dossier]:
        return self._members[id(self.cluster(dossier))]

    def are_one(self, one: Dossier, other: Dossier) -> bool:
        return self.cluster(one) is self.cluster(other)

    def are_numbered_apart(self, one: Dossier, other: Dossier) -> bool:
        """Whether a catalogue or a list has them as two."""
        ours, theirs = self.cluster(one).numbers, self.cluster(other).numbers
        return any(ours[series].isdisjoint(theirs[series]) for series in ours.keys() & theirs.keys())

    def conflict(self, one: Dossier, other: Dossier, by_number: bool = True) -> str | None:
        """Why the two, with all that each has been joined to, cannot be one."""
        ours, theirs = self.cluster(one), self.cluster(other)
        if ours is theirs:
            return None
        if are_rivals(ours.keys, theirs.keys):
            return "they have different identifiers in one authority file"
        if by_number and self.are_numbered_apart(one, other):
            return "one catalogue or list has them as two"
        if any(abs(ours.years[name] - theirs.years[name]) > YEARS_APART for name in ours.years.keys() & theirs.years):
            return "their life dates differ"
        return None

    def join(
        self,
        one: Dossier,
        other: Dossier,
        method: str,
        score: float,
        reasons: Iterable[str],
        sure: bool,
        is_unique: bool = False,
    ) -> None:
        """Note that two dossiers are, or may be, one entity. What `is_unique`, as a country is, has no namesake."""
        ours, theirs = self.cluster(one), self.cluster(other)
        if ours is theirs or any(not self._rejected.get(key, set()).isdisjoint(theirs.keys) for key in ours.keys):
            return
        conflict = self.conflict(one, other, not is_unique) if sure else None
        state = State.ACCEPTED if sure and not conflict else State.REVIEW
        entries = tuple(map(entities.encode, other.entries))
        said = "; ".join(dict.fromkeys(filter(None, (*reasons, conflict))))
        self.add(Decision(Relation.ENTITY, one.key, other.key, state, method, round(score, 3), said, entries))
        if state is State.ACCEPTED:
            self._merge(ours, theirs)

    def add(self, found: Decision) -> None:
        old = self.decided.get(found.id)
        is_open = old is None or (old.state == State.REVIEW and found.state == State.ACCEPTED)
        is_renewed = old and not old.by_hand and old.state == found.state and found.entries not in ((), old.entries)
        if (is_open or is_renewed) and (found.id not in self.new or found.state == State.ACCEPTED):
            self.new[found.id] = found

    def _merge(self, ours: _Cluster, theirs: _Cluster) -> None:
        theirs.keys |= ours.keys
        theirs.years = ours.years | theirs.years
        for series, numbers in ours.numbers.items():
            theirs.numbers.setdefault(series, set()).update(numbers)
        moved = self._members.pop(id(ours))
        self._members[id(theirs)] += moved
        self._clusters.update(dict.fromkeys(moved, theirs))


def _series_of(dossiers: Iterable[Dossier]) -> Partition:
    """The scopes that share one series of numbers, as the members of a union catalogue do."""
    shared: defaultdict[tuple[str, str], int] = defaultdict(int)
    for dossier in dossiers:
        first: dict[str, str] = {}
        for scope, number in sorted(filter(None, map(keys.scope_and_number, dossier.entity.keys))):
            shared[first.setdefault(number, scope), scope] += 1
    series = Partition()
    for pair, count in shared.items():
        if count >= _SHARED_NUMBERS:
            series.join(*pair)
    return series
