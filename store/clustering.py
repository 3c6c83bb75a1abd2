"""Clusters claims into entities: those that share a key or are linked are one, unless that makes a conflict."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, product, starmap
from typing import NamedTuple

from pecia.graph import entities
from pecia.graph.entities import Partition, are_rivals, authority_of
from pecia.model import Entity, keys
from pecia.notation.pseudo_authors import is_borrowed, is_pseudo_name
from pecia.store.decisions import Decision, State

_RARE_SLIP = 8  # one "Basil" among so many records of "Ps.-Basil" with one key has only lost its prefix


@dataclass(slots=True)
class Clusters:
    entities: list[Entity] = field(default_factory=list)  # each with its canonical key first
    # Claims whose first key belongs to another entity, each with the canonical key of its own entity.
    held_apart: dict[Entity, str] = field(default_factory=dict)
    conflicts: list["Conflict"] = field(default_factory=list)


class Conflict(NamedTuple):
    """Two claims that a catalogue has given different keys, and that point to one thing."""

    claim: Entity
    holder: Entity  # whose entity the `shared` key stands for
    shared: str


class _Edge(NamedTuple):
    one: str
    other: str
    by_hand: int = 0  # the number of the change in which somebody made it


def cluster(claims: Mapping[Entity, int], catalogues: Collection[str], decisions: Sequence[Decision] = ()) -> Clusters:
    """`claims` gives the number of records that cite each claim; `catalogues` are those that have records."""
    claims = _without_borrowed_keys(claims)
    accepted = sorted((d for d in decisions if d.state == State.ACCEPTED), key=lambda d: (-d.score, d.one, d.other))
    edges = [_Edge(d.one, d.other, d.change) for d in sorted(accepted, key=lambda d: d.change) if d.by_hand]
    edges += sorted(_Edge(*pair) for pair in _pairs_by_number(claims, catalogues))
    edges += (_Edge(d.one, d.other) for d in accepted if not d.by_hand)
    partition = Partition()
    for claim in claims:
        for key in claim.keys[1:]:
            partition.join(key, claim.keys[0])
    edges += _readings(claims, partition) + _vaguer_sales(claims, partition)
    for edge in edges:
        partition.join(edge.one, edge.other)
    groups: defaultdict[str, _Group] = defaultdict(_Group)
    for claim, count in claims.items():
        groups[partition.find(claim.keys[0])].claims[claim] = count
    for edge in edges:
        groups[partition.find(edge.one)].edges.append(edge)
    for decision in decisions:
        if decision.state == State.REJECTED and (root := partition.find(decision.one)) == partition.find(
            decision.other
        ):
            groups[root].rejected.append(decision)
    clusters = Clusters()
    for group in groups.values():
        if group.claims:
            group.add_entities(catalogues, clusters)
    return clusters


def _without_borrowed_keys(claims: Mapping[Entity, int]) -> Mapping[Entity, int]:
    """A catalogue may have a key for Ps.-Bede, or use Bede's. It is Bede's if it is given to his plain name too."""
    borrowing = {claim for claim in claims if claim.keys[1:] and keys.is_pseudo_key(claim.keys[0])}
    if not borrowing:
        return claims
    as_pseudo: Counter[str] = Counter()
    for claim in borrowing:
        as_pseudo.update(dict.fromkeys(claim.keys[1:], claims[claim]))
    plain: defaultdict[str, list[Entity]] = defaultdict(list)
    for claim in claims:
        for key in as_pseudo.keys() & claim.keys:
            if claim.label and claim not in borrowing and not is_pseudo_name(claim.label):
                plain[key].append(claim)

    def is_of_real_author(key: str, name: str) -> bool:
        real = [claim for claim in plain[key] if is_borrowed(claim.label, name)]
        return (
            any(claim.authority for claim in real) or _RARE_SLIP * sum(map(claims.__getitem__, real)) > as_pseudo[key]
        )

    counted: Counter[Entity] = Counter()
    for claim, count in claims.items():
        if claim in borrowing and any(is_of_real_author(key, claim.label) for key in claim.keys[1:]):
            values = tuple(pair for pair in claim.values if pair[0] != "sameAs")
            claim = replace(claim, keys=claim.keys[:1], values=values)
        counted[claim] += count
    return counted


def _readings(claims: Mapping[Entity, int], partition: Partition) -> list[_Edge]:
    """From each place to the one in the gazetteer that most of its records were read as, the best attested first."""
    votes: defaultdict[str, Counter[str]] = defaultdict(Counter)
    voters: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for claim, count in claims.items():
        for place in claim.get_all("readAs"):
            votes[root := partition.find(claim.keys[0])][place] += count
            voters[root, place].add(claim.keys[0])
    won = []
    for root, counts in votes.items():
        place = min(counts, key=lambda place: (-counts[place], place))
        if 2 * counts[place] > counts.total():
            won += [(-counts[place], key, place) for key in voters[root, place]]
    return [_Edge(key, place) for _, key, place in sorted(won)]


def _vaguer_sales(claims: Collection[Entity], partition: Partition) -> list[_Edge]:
    """A collector's sale of 1910 is that of 6 June 1910, unless another of theirs is known in that year."""
    fuller: defaultdict[str, set[str]] = defaultdict(set)
    for claim in claims:
        for key in claim.get_all("citedAs"):
            fuller[key].add(claim.keys[0])
    cited = {claim.keys[0]: len(claim.get_all("citedAs")) for claim in claims if claim.keys[0] in fuller}
    edges = []
    for key in sorted(cited, key=lambda key: (-cited[key], key)):  # the least vague first
        if len(set(map(partition.find, fuller[key]))) == 1:
            edges.append(_Edge(key, min(fuller[key])))
            partition.join(key, edges[-1].other)
    return edges


def _pairs_by_number(claims: Iterable[Entity], catalogues: Collection[str]) -> Iterator[tuple[str, str]]:
    numbered: defaultdict[str, defaultdict[str, list[Entity]]] = defaultdict(lambda: defaultdict(list))
    for claim in claims:
        for key in claim.keys:
            if local := keys.scope_and_number(key):
                numbered[local[1]][key].append(claim)
    for number, by_key in numbered.items():
        if len(by_key) > 1:
            yield from _pairs_by_name(by_key)
            yield from _pairs_from_list(number, by_key, catalogues)


def _names(claims: Iterable[Entity]) -> set[str]:
    names = (name for claim in claims for name in (claim.label, *claim.get_all("altLabel")))
    return set(filter(None, map(keys.fold, names)))


def _pairs_by_name(by_key: Mapping[str, list[Entity]]) -> Iterator[tuple[str, str]]:
    """The libraries of a union catalogue share its numbers. Two keys with one number match if a name does too."""
    first: dict[str, str] = {}
    for key in sorted(by_key):
        for name in _names(by_key[key]):
            if first.setdefault(name, key) != key:
                yield first[name], key


def _pairs_from_list(
    number: str, by_key: Mapping[str, list[Entity]], catalogues: Collection[str]
) -> Iterable[tuple[str, str]]:
    """A list seldom names its catalogue as the records do. Match it with the one that cites the number unlisted."""
    unlisted = [key for key, claims in by_key.items() if not any(claim.authority for claim in claims)]
    unassigned = [key for key in by_key if key not in unlisted and _is_unknown_catalogue(key.split("/")[1], catalogues)]
    if not len(unlisted) == len(unassigned) == 1:
        return ()
    if number.partition("/")[2].isdecimal():
        # Every spreadsheet counts its rows from 1, so a bare number needs a word of the name as well.
        cited, listed = (
            {word for name in _names(by_key[k]) for word in name.split()} for k in (*unlisted, *unassigned)
        )
        if cited and cited.isdisjoint(listed):
            return ()
    return combinations([*unlisted, *unassigned], 2)


def _is_unknown_catalogue(scope: str, catalogues: Collection[str]) -> bool:
    return scope == keys.UNNAMED_CATALOGUE or keys.catalogue_of(scope) not in catalogues


def _own_key(claim: Entity) -> str | None:
    """The number that the catalogue gives it: that of @key, or else of @ref."""
    return next(filter(keys.scope_and_number, claim.keys), None)


def _own_keys(claims: Iterable[Entity]) -> dict[str, set[str]]:
    """By scope."""
    found: dict[str, set[str]] = {}
    for key in filter(None, map(_own_key, claims)):
        found.setdefault(key.split("/")[1], set()).add(key)
    return found


def _are_numbered_apart(one: list[Entity], other: list[Entity]) -> bool:
    """Whether a catalogue gives these claims different keys of its own, and nowhere says that they are one."""
    ours, theirs = _own_keys(one), _own_keys(other)

    def are_equated(first: str, second: str) -> bool:
        # key="smith" ref="#p12" names one person in two ways; key="p11" ref="#p12" is a slip.
        are_of_one_series = re.sub(r"\d+", "0", first) == re.sub(r"\d+", "0", second)
        both = (claim for claim in (*one, *other) if first in claim.keys and second in claim.keys)
        return any(claim.authority or not are_of_one_series for claim in both)

    return any(
        ours[scope].isdisjoint(theirs[scope]) and not any(starmap(are_equated, product(ours[scope], theirs[scope])))
        for scope in ours.keys() & theirs.keys()
    )


@dataclass(slots=True, eq=False)
class _Part:
    claims: list[Entity]
    keys: set[str]  # all that its claims have
    held: set[str] = field(default_factory=set)  # those that stand for it and for no other part


@dataclass(slots=True)
class _Group:
    """Claims that keys and links would make one entity."""

    claims: dict[Entity, int] = field(default_factory=dict)
    edges: list[_Edge] = field(default_factory=list)  # the surest first
    rejected: list[Decision] = field(default_factory=list)
    _holders: dict[str, _Part] = field(default_factory=dict)

    def add_entities(self, catalogues: Collection[str], clusters: Clusters) -> None:
        # A key that only a link still has is an old IRI, which must keep resolving.
        linked = {key for edge in self.edges for key in edge[:2]}
        known = linked.union(*(claim.keys for claim in self.claims))
        files = list(filter(None, map(authority_of, known))) if len(self.claims) > 1 else []
        is_numbered_once = len(known) == 1 or all(len(own) == 1 for own in _own_keys(self.claims).values())
        if not self.rejected and len(files) == len(set(files)) and is_numbered_once:
            clusters.entities.append(entities.merged(self.claims, catalogues, known))
            return
        parts = self._parts(linked)
        conflicts = [conflict for part in parts for conflict in self._conflicts(part)]
        clusters.conflicts += conflicts
        for part in parts:
            entity = entities.merged({claim: self.claims[claim] for claim in part.claims}, catalogues, part.held)
            # Two entities that are both owl:sameAs one address would be one to any reasoner.
            taken = {("sameAs", iri) for c in conflicts if c.claim in part.claims for iri in c.holder.get_all("sameAs")}
            entity = replace(entity, values=tuple(pair for pair in entity.values if pair not in taken))
            clusters.entities.append(entity)
            clusters.held_apart |= {claim: entity.keys[0] for claim in part.claims if claim.keys[0] not in part.held}

    def _conflicts(self, part: _Part) -> Iterator[Conflict]:
        for key in sorted(part.keys - part.held):
            holding = self._holders[key].claims
            if _are_numbered_apart(part.claims, holding):
                claim, holder = (
                    min((c for c in some if key in c.keys), key=lambda c: (not _own_key(c), entities.encode(c)))
                    for some in (part.claims, holding)
                )
                yield Conflict(claim, holder, key)

    def _parts(self, linked: set[str]) -> list[_Part]:
        """Split the group. A claim's own key or name always joins; any other key or a link, unless it conflicts."""
        holders = self._holders
        sharing: list[tuple[Entity, str]] = []
        parts = []
        for claim in sorted(self.claims, key=lambda c: (not c.authority, -self.claims[c], entities.encode(c))):
            parts.append(part := _Part([claim], set(claim.keys)))
            own = _own_key(claim)
            for key in claim.keys:
                if key != own and key.count("/") < 3:
                    sharing.append((claim, key))
                elif holders.setdefault(key, part) is part:
                    part.held.add(key)
                else:
                    part = self._merge(part, holders[key])

        def part_of(claim: Entity) -> _Part:
            return next(part for part in parts if claim in part.claims)

        for claim, key in sharing:
            if key not in holders:
                holders[key] = part_of(claim)
                holders[key].held.add(key)
        for key in linked - holders.keys():
            holders[key] = _Part([], {key}, {key})
        parts = [part for part in {*parts, *holders.values()} if part.keys]
        for claim, key in sharing:
            self._merge_unless_conflicting(part_of(claim), holders[key])
        for edge in self.edges:
            self._merge_unless_conflicting(holders[edge.one], holders[edge.other], edge.by_hand)
        for part in sorted(parts, key=lambda part: sorted(part.keys)):
            if part.claims and not part.held:  # no key distinguishes it from the others
                self._merge(part, holders[min(part.keys)])
        return [part for part in parts if part.claims]

    def _merge_unless_conflicting(self, one: _Part, other: _Part, by_hand: int = 0) -> None:
        if one is other:
            return
        if not by_hand and (are_rivals(one.keys, other.keys) or _are_numbered_apart(one.claims, other.claims)):
            return
        for decision in self.rejected:
            ends = {self._holders.get(decision.one), self._holders.get(decision.other)}
            if ends == {one, other} and decision.change >= by_hand:
                return
        self._merge(one, other)

    def _merge(self, one: _Part, into: _Part) -> _Part:
        if one is not into:
            into.claims += one.claims
            into.keys |= one.keys
            into.held |= one.held
            self._holders.update(dict.fromkeys(one.held, into))
            one.claims, one.keys, one.held = [], set(), set()
        return into
