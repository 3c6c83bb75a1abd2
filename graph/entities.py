"""Shared entities: their stored form, their Turtle, and how claims merge into one, whatever their order."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

from pecia import iris
from pecia.graph.entity_names import names_of
from pecia.graph.terms import terms
from pecia.graph.turtle import predicate_and_object
from pecia.model import FROM_GAZETTEER, ONLY_WORDING, Entity, EntityKind, keys, values_of

# Claims that disagree on one of these are put to a vote; all other values are kept side by side.
_SINGLE_VALUED = frozenset({"birthYear", "deathYear", "latitude", "longitude", "repertoryNumber", "edtf"})
_CHOSEN = _SINGLE_VALUED | {"altLabel", "readAs", "citedAs", "workAuthor", "genericTitle"}
_LEAST_ATTRIBUTED = 0.2  # a work stays anonymous if a smaller share of its records name an author
# The key of any other web address has more hyphens, and tells nothing of the file that it is in.
_IDENTIFIER = re.compile(rf"(?:{keys.AGENT}|{keys.PLACE}|{keys.WORK})/([a-z]+)-(?:\w+(?:-\w)?|[\dX-]+)")


def encode(entity: Entity) -> str:
    fields = [entity.kind.value, entity.keys, entity.label, entity.values, entity.authority]
    return json.dumps(fields, ensure_ascii=False, separators=(",", ":"))


def decode(text: str) -> Entity:
    kind, own_keys, label, pairs, authority = json.loads(text)
    return Entity(EntityKind(kind), tuple(own_keys), label, tuple((name, value) for name, value in pairs), authority)


def handles(claim: Entity) -> set[str]:
    """Two claims can only be about the same entity if they have one of these in common."""
    numbers = (f"#{local[1]}" for key in claim.keys if (local := keys.scope_and_number(key)))
    return {*claim.keys, *numbers, *claim.get_all("readAs"), *claim.get_all("citedAs")}


def links(entity: Entity) -> Iterator[str]:
    """The keys of the other entities that an entity points to."""
    return (value for name, value in entity.values if is_entity_link(name))


def is_entity_link(name: str) -> bool:
    term = terms().get(name)
    return term is not None and term.is_link and term.value_space is None


def to_turtle(entity: Entity) -> str:
    """An entity in Turtle, for `pecia.graph.turtle.shared_graph`."""
    facts = ["a skos:Concept" if entity.kind is EntityKind.CONCEPT else f"a ms:{entity.kind}"]
    pairs = [("label", entity.label), *(("otherKey", key) for key in entity.keys[1:]), *entity.values]
    facts += [predicate_and_object(name, value) for name, value in pairs]
    if entity.authority:
        facts.append("ms:fromAuthorityList true")
    return f"{iris.entity_term(entity.keys[0])} {' ; '.join(facts)} .\n"


class Partition:
    """A union-find structure over keys."""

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


def authority_of(key: str) -> str | None:
    """The authority file that a key is an identifier in: "viaf" for "agent/viaf-7524651"."""
    found = _IDENTIFIER.fullmatch(key)
    return found[1] if found else None


def are_rivals(ours: Iterable[str], theirs: Iterable[str]) -> bool:
    """Whether joining two sets of keys would bring together different identifiers from one authority file."""
    files: defaultdict[str, tuple[set[str], set[str]]] = defaultdict(lambda: (set(), set()))
    for side, some in enumerate((ours, theirs)):
        for key in some:
            if file := authority_of(key):
                files[file][side].add(key)
    return any(one - other and other - one for one, other in files.values())


def merged(group: Mapping[Entity, int], catalogues: Collection[str], held: Iterable[str]) -> Entity:
    """Merge claims into an entity with the keys `held`, canonical key first. `group` counts each claim's records."""
    claimed = {key for claim in group for key in claim.keys}
    own_keys = sorted(held, key=lambda key: (key not in claimed, _precedence(key, catalogues)))
    kind = EntityKind(_vote(group, {claim: claim.kind.value for claim in group}))
    if kind is EntityKind.PLACE:
        group = _described_by_gazetteer(group)
    elif kind is EntityKind.COAT_OF_ARMS:
        group = _with_agreed_bearers(group)
    label, others = names_of(group, kind)
    pairs = {pair for claim in group for pair in claim.values if pair[0] not in _CHOSEN} - {ONLY_WORDING}
    pairs |= {("altLabel", other) for other in others}
    if kind is EntityKind.WORK:
        authors = set(_authors(group))
        pairs |= {("workAuthor", author) for author in authors}
        # A claim has judged its title by whether its own record names an author.
        titled = [claim for claim in group if claim.label == label]
        judges = [claim for claim in titled if bool(claim.get_all("workAuthor")) == bool(authors)]
        if any(claim.get_all("genericTitle") for claim in judges or ([] if authors else titled)):
            pairs.add(("genericTitle", "true"))
    pairs -= {(name, value) for name, value in pairs if value in own_keys}
    label = label or own_keys[0].rpartition("/")[2]
    for name in _SINGLE_VALUED.intersection(name for claim in group for name, _ in claim.values):
        pairs.add((name, _vote(group, {claim: dict(claim.values).get(name, "") for claim in group})))
    return Entity(kind, tuple(own_keys), label, values_of(pairs), any(claim.authority for claim in group))


def _described_by_gazetteer(group: Mapping[Entity, int]) -> Mapping[Entity, int]:
    """Where the gazetteer has a place, what records call it and where they put it are only their wording."""
    if not any(FROM_GAZETTEER in claim.values for claim in group):
        return group
    kept: Counter[Entity] = Counter()
    for claim, count in group.items():
        if not claim.authority and FROM_GAZETTEER not in claim.values:
            claim = Entity(claim.kind, claim.keys, "", tuple(pair for pair in claim.values if pair[0] == "sameAs"))
        kept[claim] += count
    return kept


def _with_agreed_bearers(group: Mapping[Entity, int]) -> Mapping[Entity, int]:
    """Unrelated people bore the same arms. A record's bearer holds for a coat only if all that show it agree.

    Otherwise, and where an armorial gives the bearers, it stays on that record's occurrence.
    """
    names = [set(keys.fold(" ".join(claim.get_all("bearerName"))).split()) for claim in group]
    shortest = min(names, key=len)
    are_agreed = shortest and all(shortest <= words for words in names)
    is_listed = any(claim.authority and claim.get_all("bearerName") for claim in group)
    if not is_listed and (are_agreed or not any(claim.get_all("blazon") for claim in group)):
        return group
    kept: Counter[Entity] = Counter()
    for claim, count in group.items():
        values = tuple(pair for pair in claim.values if claim.authority or pair[0] not in ("bearer", "bearerName"))
        kept[Entity(claim.kind, claim.keys, claim.label, values, claim.authority)] += count
    return kept


def _authors(group: Mapping[Entity, int]) -> Iterator[str]:
    """Of a work: those whom at least half of its attributed copies name. Each catalogue has its own keys for them."""
    by_key: defaultdict[str, list[Entity]] = defaultdict(list)
    for claim in group:
        by_key[claim.keys[0]].append(claim)
    for claims in by_key.values():
        votes: Counter[str] = Counter()
        for claim in claims:
            votes.update(dict.fromkeys(claim.get_all("workAuthor"), group[claim]))
        attributed = sum(group[claim] for claim in claims if claim.get_all("workAuthor"))
        least = max(attributed / 2, _LEAST_ATTRIBUTED * sum(group[claim] for claim in claims))
        yield from (author for author, count in votes.items() if count >= least)


def _vote(group: Mapping[Entity, int], given: Mapping[Entity, str]) -> str:
    """The value that an authority list gives, or else the one that most records give."""
    votes: Counter[str] = Counter()
    listed = any(claim.authority and value for claim, value in given.items())
    for claim, value in given.items():
        if value and claim.authority == listed:
            votes[value] += group[claim]
    return min(votes, key=lambda value: (-votes[value], -len(value), value), default="")


def _precedence(key: str, catalogues: Collection[str]) -> tuple[int, str]:
    """A catalogue's own number comes first, so that an IRI stays when an outside identifier is added."""
    if local := keys.scope_and_number(key):
        return (0 if local[0] in catalogues else 2), key
    return (1 if key.count("/") == 1 else 3), key
