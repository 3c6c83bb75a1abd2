"""The queries that come with pecia, and their parameters."""

from collections.abc import Mapping
from dataclasses import dataclass

from pecia.graph.store import Snapshot


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    description: str
    default: str | None = None


@dataclass(frozen=True, slots=True)
class NamedQuery:
    name: str
    question: str
    parameters: tuple[Parameter, ...]
    text: str


def named_queries() -> dict[str, NamedQuery]:
    return {}


def bind(text: str, params: Mapping[str, object], snapshot: Snapshot) -> str:
    """A query with values for its parameters."""
    return text
