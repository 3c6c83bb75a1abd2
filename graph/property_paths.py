"""Following a path of properties, such as "hasUnit/originPlace", through the index."""

from pyoxigraph import Literal, NamedNode

from pecia.graph.sparql.index import Index
from pecia.graph.terms import terms


def follow(index: Index, start: NamedNode, path: str) -> list[NamedNode | Literal]:
    """What the path leads to, once each. Units and texts are taken in the order of their numbers."""
    reached: list[NamedNode | Literal] = [start]
    for name in path.split("/"):
        step = NamedNode(terms()[name].iri)
        found = (
            sorted((quad.object for quad in index.quads_for_pattern(node, step, None)), key=_natural)
            for node in reached
            if isinstance(node, NamedNode)
        )
        reached = list({node: None for some in found for node in some if isinstance(node, NamedNode | Literal)})
    return reached


def words(index: Index, node: NamedNode | Literal) -> str:
    """A value, the label of a thing, or else its IRI."""
    return next(iter(follow(index, node, "label")), node).value if isinstance(node, NamedNode) else node.value


def _natural(node: object) -> tuple[int, str]:
    return len(str(node)) if isinstance(node, NamedNode) else 0, str(node)
