"""The hub between formats and RDF: a record is a tree of statements."""

from pecia.model.kinds import DESCRIPTIONS, EntityKind, Kind
from pecia.model.node import Node, Placement, Values, values_of
from pecia.model.record import FROM_GAZETTEER, ONLY_WORDING, Entity, Record

__all__ = [
    "DESCRIPTIONS",
    "FROM_GAZETTEER",
    "ONLY_WORDING",
    "Entity",
    "EntityKind",
    "Kind",
    "Node",
    "Placement",
    "Record",
    "Values",
    "values_of",
]
