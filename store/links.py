"""Accepted links as RDF: how each was made, and the `owl:sameAs` triples that follow from them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import permutations

from pyoxigraph import RdfFormat, parse

from pecia import iris
from pecia.graph.entities import Partition
from pecia.graph.terms import MS
from pecia.graph.turtle import literal, shared_graph
from pecia.iris import LINKS_GRAPH
from pecia.store.cache import StateCache
from pecia.store.decisions import Decision, Relation, State, standing
from pecia.store.graphs import cached_canonical_key
from pecia.store.ledger import Ledger


class Links:
    """The current decisions, and what follows from them for the records and entities in the store."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self.decisions = standing(ledger)
        self._books = {relation: self._group_books(relation) for relation in (Relation.BOOK, Relation.EDITION)}
        self.canonical_key = cached_canonical_key(ledger, StateCache())

    def exists(self, name: str) -> bool:
        if shown := iris.book_and_arms(name):
            return shown[0] in self._ledger.owners_citing(shown[1])
        if path := iris.book_path(name):
            return bool(self._ledger.value("SELECT 1 FROM records WHERE path = ?", path))
        return bool(self._ledger.value("SELECT 1 FROM entities WHERE key = ?", self.canonical_key(name)))

    def are_one(self, decision: Decision) -> bool:
        if decision.relation in (Relation.WITHIN, Relation.BEARER):
            return decision.state == State.ACCEPTED
        if decision.relation == Relation.ENTITY:
            return self.canonical_key(decision.one) == self.canonical_key(decision.other)
        books = self._books[Relation(decision.relation)]
        return books.find(decision.one) == books.find(decision.other)

    def in_force(self) -> list[Decision]:
        accepted = (d for _, d in sorted(self.decisions.items()) if d.state == State.ACCEPTED and self.are_one(d))
        return [d for d in accepted if self.exists(d.one) and self.exists(d.other)]

    def waiting(self) -> list[Decision]:
        """The links to review: uncertain ones, and automatic ones that a conflict now blocks."""
        return [
            d
            for d in self.decisions.values()
            if (d.state == State.REVIEW or (d.state == State.ACCEPTED and not d.by_hand))
            and not self.are_one(d)
            and self.exists(d.one)
            and (d.entries or self.exists(d.other))
        ]

    def _group_books(self, relation: Relation) -> Partition:
        partition = Partition()
        decided = [d for d in self.decisions.values() if d.relation == relation]
        rejected = [d for d in decided if d.state == State.REJECTED]
        for link in sorted(decided, key=lambda d: (not d.by_hand, -d.score, d.id)):
            ends = {partition.find(link.one), partition.find(link.other)}
            against = (d for d in rejected if not link.by_hand or d.change >= link.change)
            if link.state == State.ACCEPTED and all(ends != set(map(partition.find, d[1:3])) for d in against):
                partition.join(link.one, link.other)
        return partition

    def turtle(self) -> str:
        in_force = self.in_force()
        lines = list(map(_link_turtle, in_force))
        lines += (self._bearer_turtle(d) for d in in_force if d.relation == Relation.BEARER)
        old_keys = {key for d in in_force if d.relation == Relation.ENTITY for key in (d.one, d.other)}
        lines += (
            _triple(key, "owl:sameAs", self.canonical_key(key))
            for key in sorted(old_keys)
            if self.canonical_key(key) != key
        )
        for books in self._book_groups(Relation.BOOK, in_force):
            lines += (_triple(one, "owl:sameAs", other) for one, other in permutations(books, 2))
            fullest = max(books, key=self._size)
            lines += (_triple(book, "ms:countedAs", fullest) for book in books if book != fullest)
        for books in self._book_groups(Relation.EDITION, in_force):
            lines += (_triple(one, "ms:sameEditionAs", other) for one, other in permutations(books, 2))
        return "".join(lines)

    def _bearer_turtle(self, link: Decision) -> str:
        """It holds for that book alone, so nothing is said of the coat, which other books may show."""
        path, coat = iris.book_and_arms(link.one) or ("", "")
        ends = ("linkBook", iris.book("", path)), ("linkArms", coat), ("linkBearer", link.other)
        return "".join(_triple(iris.link("", link.id), f"ms:{name}", self.canonical_key(end)) for name, end in ends)

    def graphs(self, base: str) -> list[str]:
        return [shared_graph(base, LINKS_GRAPH, turtle)] if (turtle := self.turtle()) else []

    def _book_groups(self, relation: Relation, in_force: Iterable[Decision]) -> Iterator[list[str]]:
        found: defaultdict[str, set[str]] = defaultdict(set)
        for decision in in_force:
            if decision.relation == relation:
                found[self._books[relation].find(decision.one)].update((decision.one, decision.other))
        return map(sorted, found.values())

    def _size(self, book: str) -> int:
        statements = self._ledger.value("SELECT statements FROM records WHERE path = ?", iris.book_path(book))
        return len(self._ledger.blob(statements))


def _triple(subject: str, predicate: str, value: str) -> str:
    return f"{iris.term(subject)} {predicate} {iris.term(value)} .\n"


def _link_turtle(link: Decision) -> str:
    facts = [
        "a ms:Link",
        f"ms:linkRelation {literal(link.relation)}",
        f"ms:linkFrom {iris.term(link.one)}",
        f"ms:linkTo {iris.term(link.other)}",
        f"ms:linkMethod {literal(link.method)}",
        f'ms:linkScore "{link.score:g}"^^xsd:decimal',
        f"ms:linkReasons {literal(link.reasons)}",
        f"ms:acceptedBy {literal(link.author)}",
        f"ms:acceptedOn {literal(link.time)}^^xsd:dateTime",
        f"ms:reviewed {str(link.by_hand).lower()}",
    ]
    return f"{iris.term(iris.link('', link.id))} {' ; '.join(facts)} .\n"


def link_in(nquads: str, base: str) -> Decision | None:
    """Parse a link from an RDF export. None if the triples do not describe one."""
    quads = parse(nquads, RdfFormat.N_QUADS, lenient=True)
    values = {quad.predicate.value.removeprefix(MS): getattr(quad.object, "value", "") for quad in quads}
    try:
        one, other = values["linkFrom"], values["linkTo"]
        if not (one.startswith(base) and other.startswith(base) and 0 <= float(values["linkScore"]) <= 1):
            return None
        return Decision(
            Relation(values["linkRelation"]).value,
            iris.local(base, one),
            iris.local(base, other),
            State.ACCEPTED.value,
            values["linkMethod"],
            float(values["linkScore"]),
            values.get("linkReasons", ""),
            by_hand=values.get("reviewed") == "true",
            author=values["acceptedBy"],
            time=values["acceptedOn"].replace("Z", "+00:00"),
        )
    except (KeyError, ValueError):
        return None
