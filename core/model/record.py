"""A record, and the shared things that it speaks of."""

from dataclasses import dataclass

from pecia.model.kinds import EntityKind
from pecia.model.node import Node, Values
from pecia.model.value import value_class

# Among the values of a claim: its label is how one record words the entity, such as "his wife", and no name of it.
ONLY_WORDING = ("aspect", "wording")
FROM_GAZETTEER = ("fromGazetteer", "true")


@value_class
class Entity:
    """What one record or authority list says of a person, place, work or other shared thing.

    Each key is the path of an IRI (see `pecia.model.keys`); entities that share a key are one.
    """

    kind: EntityKind
    keys: tuple[str, ...]
    label: str
    values: Values = ()
    authority: bool = False  # from an authority list, whose label wins over the forms in records

    def get_all(self, name: str) -> list[str]:
        return [value for key, value in self.values if key == name]


@dataclass(frozen=True, slots=True)
class Record:
    """One description: a top-level `msDesc` or a MARC record."""

    catalogue: str  # whose record it is; its identifier and its local keys mean something only there
    identifier: str  # as the record gives it; empty if it gives none
    format: str  # what it was read from: "tei", "marc21" and so on
    root: Node
    entities: tuple[Entity, ...] = ()
