"""One shared entity from all that records and lists claim about it. The order of the claims does not matter."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import combinations

from pecia.graph.terms import terms
from pecia.graph.turtle import entity_reference, predicate_and_object
from pecia.model import Entity, EntityKind, keys, values_of

# Claims that disagree on one of these are settled; all other values are kept side by side.
_SINGLE_VALUED = frozenset({"birthYear", "deathYear", "latitude", "longitude", "repertoryNumber"})


def encode(entity: Entity) -> str:
    fields = [entity.kind.value, entity.keys, entity.label, entity.values, entity.authority]
    return json.dumps(fields, ensure_ascii=False, separators=(",", ":"))


def decode(text: str) -> Entity:
    kind, own_keys, label, values, authority = json.loads(text)
    return Entity(EntityKind(kind), tuple(own_keys), label, tuple((name, value) for name, value in values), authority)


def handles(claim: Entity) -> set[str]:
    """Two claims can only be about the same entity if they have one of these in common."""
    return {*claim.keys, *(f"#{local[1]}" for key in claim.keys if (local := keys.scope_and_number(key)))}


def links(entity: Entity) -> Iterator[str]:
    """The keys of the other entities that an entity points to."""
    return (value for name, value in entity.values if is_entity_link(name))


def is_entity_link(name: str) -> bool:
    term = terms().get(name)
    return term is not None and term.is_link and term.value_space is None


def statements(entity: Entity) -> str:
    """An entity in Turtle, for `pecia.graph.turtle.shared_graph`."""
    facts = ["a skos:Concept" if entity.kind is EntityKind.CONCEPT else f"a ms:{entity.kind}"]
    pairs = [("label", entity.label), *(("otherKey", key) for key in entity.keys[1:]), *entity.values]
    facts += [predicate_and_object(name, value) for name, value in pairs]
    if entity.authority:
        facts.append("ms:fromAuthorityList true")
    return f"{entity_reference(entity.keys[0])} {' ; '.join(facts)} .\n"


class _Partition:
    """Keys in groups that only ever grow together."""

    def __init__(self) -> None:
        self._parent: dict[str, str] = {}

    def find(self, key: str) -> str:
        root = key
        while (parent := self._parent.get(root, root)) != root:
            root = parent
        while key != root:
            self._parent[key], key = root, self._parent[key]
        return root

    def join(self, one: str, other: str) -> None:
        self._parent[self.find(one)] = self.find(other)


def resolve(claims: Mapping[Entity, int], catalogues: Collection[str]) -> list[Entity]:
    """The entities behind claims, each with its own key first.

    `claims` says how many records make each; `catalogues` are those that have records.
    """
    partition = _Partition()
    numbered: defaultdict[str, defaultdict[str, list[Entity]]] = defaultdict(lambda: defaultdict(list))
    for claim in claims:
        for key in claim.keys:
            partition.join(key, claim.keys[0])
            if local := keys.scope_and_number(key):
                numbered[local[1]][key].append(claim)
    for by_key in numbered.values():
        if len(by_key) > 1:
            for one, other in (*_named_alike(by_key), *_listed_for(by_key, catalogues)):
                partition.join(one, other)
    groups: defaultdict[str, dict[Entity, int]] = defaultdict(dict)
    for claim, count in claims.items():
        groups[partition.find(claim.keys[0])][claim] = count
    return [_merged(group, catalogues) for group in groups.values()]


def _named_alike(by_key: Mapping[str, list[Entity]]) -> Iterator[tuple[str, str]]:
    """The members of a union catalogue share their numbers. A number proves nothing alone, only with the name."""
    first: dict[str, str] = {}
    for key, claims in by_key.items():
        for claim in claims:
            for name in (claim.label, *(value for term, value in claim.values if term == "altLabel")):
                if folded := keys.fold(name):
                    yield first.setdefault(folded, key), key


def _listed_for(by_key: Mapping[str, list[Entity]], catalogues: Collection[str]) -> Iterable[tuple[str, str]]:
    """A list seldom names its catalogue as the records do. It serves the one that cites its number and lists none."""
    unlisted = [key for key, claims in by_key.items() if not any(claim.authority for claim in claims)]
    homeless = [key for key in by_key if key not in unlisted and keys.catalogue_of(key.split("/")[1]) not in catalogues]
    return combinations([*unlisted, *homeless], 2) if len(unlisted) == len(homeless) == 1 else ()


def _merged(group: Mapping[Entity, int], catalogues: Collection[str]) -> Entity:
    own_keys = sorted({key for claim in group for key in claim.keys}, key=lambda key: _precedence(key, catalogues))
    label = _settled(group, {claim: claim.label for claim in group}) or own_keys[0].rpartition("/")[2]
    pairs = {pair for claim in group for pair in claim.values if pair[0] not in _SINGLE_VALUED}
    pairs |= {("altLabel", claim.label) for claim in group}
    pairs -= {("altLabel", label), *((name, value) for name, value in pairs if value in own_keys)}
    for name in _SINGLE_VALUED.intersection(name for claim in group for name, _ in claim.values):
        pairs.add((name, _settled(group, {claim: dict(claim.values).get(name, "") for claim in group})))
    kind = EntityKind(_settled(group, {claim: claim.kind.value for claim in group}))
    return Entity(kind, tuple(own_keys), label, values_of(pairs), any(claim.authority for claim in group))


def _settled(group: Mapping[Entity, int], values: Mapping[Entity, str]) -> str:
    """The value that an authority list gives, or else most records."""
    votes: Counter[str] = Counter()
    listed = any(claim.authority and value for claim, value in values.items())
    for claim, value in values.items():
        if value and claim.authority == listed:
            votes[value] += group[claim]
    return min(votes, key=lambda value: (-votes[value], -len(value), value), default="")


def _precedence(key: str, catalogues: Collection[str]) -> tuple[int, str]:
    """A catalogue's own number comes first, so that an IRI stays when an outside identifier is added."""
    if local := keys.scope_and_number(key):
        return (0 if local[0] in catalogues else 2), key
    return (1 if key.count("/") == 1 else 3), key
