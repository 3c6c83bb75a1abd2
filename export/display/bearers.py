"""Whose arms a book may be said to show."""

from pecia.mappings.notation.blazon import read_blazon
from pecia.model import Entity, Node


def naming_bearers(arms: Node, coat: Entity | None) -> Node | Entity:
    """The occurrence, or its coat where the record only points to that. A like blazon elsewhere proves no bearer."""
    blazon = read_blazon(arms.get("label") or "")
    is_pointer = not (arms.get("bearerName") or blazon.tinctures or blazon.charges)
    return coat if coat and is_pointer else arms
