"""Triples that a user has added in a vocabulary of their own. No record can hold them, so the ledger does."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from pecia import iris
from pecia.graph.terms import TYPE
from pecia.graph.turtle import literal
from pecia.iris import SHARED_GRAPH, USER_GRAPH
from pecia.reachable import reachable
from pecia.store.ledger import Ledger


class UserTriple(NamedTuple):
    """Its terms are in Turtle, relative to the base (see `pecia.iris`)."""

    subject: str
    predicate: str
    object: str
    graph: str  # empty for the graph of the owner
    owner: str  # the path of the record that its subject is in, or empty

    @property
    def turtle(self) -> str:
        return f"{self.subject} {self.predicate} {self.object} .\n"

    def shown(self, base: str) -> str:
        return iris.with_base(base, " ".join(self[:3]))


def stored_term(term: NamedNode | Literal, base: str) -> str:
    if isinstance(term, Literal):
        written = str(term)
        return literal(term.value) + written[written.rindex('"') + 1 :]
    return iris.term_of(base, term.value)


def user_triple(
    ledger: Ledger, base: str, triple: tuple[NamedNode, NamedNode, NamedNode | Literal], graph: NamedNode | None = None
) -> UserTriple:
    """Unless a graph is named, a triple goes to the graph of the record or the entity that is its subject."""
    subject, predicate, value = (stored_term(term, base) for term in triple)
    local = iris.local(base, triple[0].value)
    path = iris.record_path(base, local)
    owner = path if path and ledger.record(path) else ""
    if graph is not None and not graph.value.startswith((iris.record(base, ""), iris.absolute(base, SHARED_GRAPH))):
        name = stored_term(graph, base)
    else:
        name = "" if owner else iris.term(SHARED_GRAPH if ledger.entity(local) else USER_GRAPH)
    return UserTriple(subject, predicate, value, name, owner)


def user_triples(ledger: Ledger, condition: str = "TRUE", *parameters: object) -> Iterable[UserTriple]:
    rows = ledger.execute(
        f"SELECT * FROM own WHERE {condition} ORDER BY graph, subject, predicate, object", *parameters
    )
    return [UserTriple(*row) for row in rows]


def hidden_triples(triples: Sequence[UserTriple], is_public: Callable[[str], bool | None]) -> list[UserTriple]:
    """The triples about a hidden thing, or about a user's node that only hidden things lead to.

    `is_public` gives True or False for a term of the catalogue, and None for a user's own node.
    """
    terms = {
        term for triple in triples for term in (triple.subject, triple.object, triple.graph) if term.startswith("<")
    }
    shown = {term: is_public(term) for term in terms}
    secret = {term for term in terms if shown[term] is False}
    below: defaultdict[str, set[str]] = defaultdict(set)
    beside: defaultdict[str, set[str]] = defaultdict(set)
    for triple in triples:
        # A class is shared by things that have nothing else to do with each other.
        if triple.object in shown and triple.predicate != f"<{TYPE}>":
            if shown[triple.object] is None:
                below[triple.subject].add(triple.object)
                beside[triple.subject].add(triple.object)
            if shown[triple.subject] is None:
                beside[triple.object].add(triple.subject)
    of_secret = reachable([*secret, *(node for term in secret for node in beside[term])], below)
    public = [term for term in terms if shown[term]]
    of_public = reachable([*public, *(node for term in public for node in beside[term] - of_secret)], below)
    hidden = reachable(secret, {term: nodes - of_public for term, nodes in beside.items()})
    return [triple for triple in triples if not hidden.isdisjoint((triple.subject, triple.object, triple.graph))]


def triples_with(ledger: Ledger, term: str) -> Iterable[UserTriple]:
    """As subject or object."""
    return user_triples(ledger, "subject = ?1 OR object = ?1", term)


def stored_like(ledger: Ledger, triple: Sequence[str]) -> Iterable[UserTriple]:
    """The triple as it is stored, in whichever graph, if it is."""
    return user_triples(ledger, "subject = ? AND predicate = ? AND object = ?", *triple[:3])


def has_user_triples(ledger: Ledger) -> bool:
    return bool(ledger.value("SELECT 1 FROM own LIMIT 1"))


def counts_by_owner(ledger: Ledger) -> list[tuple[str, int, str]]:
    """Each owner, with the number of its triples and their predicates."""
    return ledger.execute("SELECT owner, count(*), group_concat(DISTINCT predicate) FROM own GROUP BY owner").fetchall()
