"""Finds what the cataloguer doubts, and marks it on statements and on shortcuts."""

from collections.abc import Iterable

from pecia.ingest.interpret.facts import Pairs
from pecia.mappings.doubt import has_doubting_attribute
from pecia.model import Node
from pecia.model.kinds import doubtful_twin

DOUBTFUL = ("doubtful", "true")


def is_doubtful(node: Node) -> bool:
    """Whether a statement has been marked as doubtful, or its attributes say that it is."""
    return DOUBTFUL in node.values or has_doubting_attribute(node)


def shortcut_values(found: Iterable[tuple[str, str, bool]]) -> Pairs:
    """The values for (shortcut, entity, is doubted). An entity is doubtful only if nothing gives it without doubt."""
    doubted: dict[tuple[str, str], bool] = {}
    for name, key, is_doubted in found:
        doubted[name, key] = is_doubted and doubted.get((name, key), True)
    return [*doubted, *((doubtful_twin(name), key) for (name, key), is_doubted in doubted.items() if is_doubted)]
