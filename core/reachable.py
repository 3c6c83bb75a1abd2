"""Follows the edges of a small graph."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeVar

Vertex = TypeVar("Vertex", bound=Hashable)


def reachable(starts: Iterable[Vertex], edges: Mapping[Any, Iterable[Vertex]]) -> set[Vertex]:
    """The starts, and all that edges lead to from them."""
    found = set(starts)
    waiting = list(found)
    while waiting:
        new = set(edges.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found
