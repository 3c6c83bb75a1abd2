"""Which of the statements in users' own vocabularies are hidden with a draft or a private part."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from pecia.graph.terms import TYPE
from pecia.reachable import reachable
from pecia.store.user_triples import UserTriple


def hidden_statements(statements: Sequence[UserTriple], is_public: Callable[[str], bool | None]) -> list[UserTriple]:
    """Those about a hidden thing, or about a node that hangs from one and from nothing public.

    `is_public` says so of a term of the catalogue, and gives None for a user's own node.
    """
    terms = {term for own in statements for term in (own.subject, own.object, own.graph) if term.startswith("<")}
    shown = {term: is_public(term) for term in terms}
    secret = {term for term in terms if shown[term] is False}
    below: defaultdict[str, set[str]] = defaultdict(set)
    beside: defaultdict[str, set[str]] = defaultdict(set)
    for own in statements:
        # A class is shared by things that have nothing else to do with each other.
        if own.object in shown and own.predicate != f"<{TYPE}>":
            if shown[own.object] is None:
                below[own.subject].add(own.object)
                beside[own.subject].add(own.object)
            if shown[own.subject] is None:
                beside[own.object].add(own.subject)
    of_secret = reachable([*secret, *(node for term in secret for node in beside[term])], below)
    public = [term for term in terms if shown[term]]
    of_public = reachable([*public, *(node for term in public for node in beside[term] - of_secret)], below)
    hidden = reachable(secret, {term: nodes - of_public for term, nodes in beside.items()})
    return [own for own in statements if not hidden.isdisjoint((own.subject, own.object, own.graph))]
