"""Finds what the cataloguer doubts, and marks it on statements and on shortcuts."""

from collections.abc import Iterable

from pecia.ingest.interpret.facts import Pairs
from pecia.mappings.tables import load_table
from pecia.model import Node

DOUBTFUL = ("doubtful", "true")


def is_doubtful(node: Node) -> bool:
    """Whether a statement has been marked as doubtful, or its attributes say that it is."""
    rules = load_table("doubt.toml")["attributes"]
    for name, value in node.values:
        if (name, value) == DOUBTFUL or (name in rules and not set(value.lower().split()).isdisjoint(rules[name])):
            return True
        if name == "certainty" and value.replace(".", "", 1).isdecimal() and float(value) < rules["sure_from"]:
            return True
    return False


def shortcut_values(found: Iterable[tuple[str, str, bool]]) -> Pairs:
    """The values for (shortcut, entity, is doubted). An entity is doubtful only if nothing gives it without doubt."""
    doubted: dict[tuple[str, str], bool] = {}
    for name, key, is_doubted in found:
        doubted[name, key] = is_doubted and doubted.get((name, key), True)
    return [*doubted, *((doubtful_twin(name), key) for (name, key), is_doubted in doubted.items() if is_doubted)]


def doubtful_twin(shortcut: str) -> str:
    """The property that repeats the doubted values of a shortcut."""
    return "doubtfulOrigin" if shortcut.startswith("origin") else f"doubtful{shortcut.capitalize()}"
