"""The triples of a file that are in a user's own vocabulary, made fit for the store."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat, parse

from pecia import iris
from pecia.graph.rdf_import.values import shorten
from pecia.model import keys

_Triple = tuple[NamedNode, NamedNode, NamedNode | Literal]

_ROUNDS = 6  # how far from a blank node a triple may be and still distinguish it from another


class UserQuad(NamedTuple):
    base: str  # of the store that it came from
    nquad: str  # without its final dot


def without_blank_nodes(
    user_quads: Iterable[UserQuad], warn: Callable[[str], None]
) -> Iterator[tuple[str, _Triple, NamedNode | None]]:
    """Each with its base and its graph. The store has no blank nodes: they get IRIs made from what is said of them."""
    quads = [(base, quad) for base, line in set(user_quads) for quad in parse(f"{line} .", RdfFormat.N_QUADS)]
    names = _blank_node_names([quad for _, quad in quads])
    for base, quad in quads:
        subject, value = (
            NamedNode(iris.blank_node(base, names[term])) if isinstance(term, BlankNode) else term
            for term in (quad.subject, quad.object)
        )
        if isinstance(subject, NamedNode) and isinstance(value, NamedNode | Literal):
            graph = quad.graph_name if isinstance(quad.graph_name, NamedNode) else None
            yield base, (subject, quad.predicate, value), graph
        else:
            warn(f"a triple about a triple (RDF 1.2) is not read: {shorten(quad)}")


def _blank_node_names(quads: list[Quad]) -> dict[object, str]:
    ends = [
        (node, f"{direction}{quad.predicate}", other)
        for quad in quads
        for node, direction, other in ((quad.subject, ">", quad.object), (quad.object, "<", quad.subject))
        if isinstance(node, BlankNode)
    ]
    names: dict[object, str] = {node: "" for node, _, _ in ends}
    for _ in range(_ROUNDS):
        said = defaultdict(list)
        for node, link, other in ends:
            said[node].append(f"{link} {names.get(other, other)}")
        names = {node: keys.digest("\n".join(sorted(lines)), 20) for node, lines in said.items()}
    return names
