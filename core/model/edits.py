"""Edits, apart from the language in which they were asked for."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pecia.model.editable import Editable
from pecia.model.record import Entity


class Edit(NamedTuple):
    """One statement of the graph, added or deleted."""

    adds: bool
    subject: str  # an IRI
    name: str  # of a property, as the model has it
    value: str


@dataclass(slots=True)
class ValueChange:
    """The values of one derived property that a statement is to lose and to gain."""

    node: Editable
    name: str
    removed: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class EntityChange:
    """A shared entity's new name or identifiers."""

    entity: Entity
    label: str | None = None
    added: tuple[str, ...] = ()  # IRIs in authority files
    removed: tuple[str, ...] = ()
