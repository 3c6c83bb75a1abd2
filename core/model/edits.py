"""Edits, apart from the language in which they were asked for."""

from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import product
from typing import NamedTuple

from pecia.model.editable import Editable
from pecia.model.record import Entity


class Edit(NamedTuple):
    """One triple of the graph, added or deleted."""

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

    def pairs(self) -> list[tuple[str | None, str | None]]:
        """Each old value with the new one that is most like it."""
        old, new = list(self.removed), list(self.added)
        found: list[tuple[str | None, str | None]] = []
        for one, other in sorted(
            product(old, new), key=lambda pair: -SequenceMatcher(None, *pair).ratio() if old[1:] + new[1:] else 0
        ):
            if one in old and other in new:
                found.append((old.pop(old.index(one)), new.pop(new.index(other))))
        return [*found, *((one, None) for one in old), *((None, other) for other in new)]


@dataclass(frozen=True, slots=True)
class EntityChange:
    """A shared entity's new name or identifiers."""

    entity: Entity
    label: str | None = None
    added: tuple[str, ...] = ()  # IRIs in authority files
    removed: tuple[str, ...] = ()
