"""What can be asked about a reconciled entity, or given to tell namesakes apart."""

from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from pecia.api.web.reconcile.register import BOOKS, NAMED
from pecia.api.web.snapshots import View
from pecia.graph.property_paths import follow, words
from pecia.graph.terms import XSD


class Property(NamedTuple):
    name: str
    of: tuple[str, ...]
    path: str


_NAMED, _BOOKS = tuple(NAMED), tuple(BOOKS)
PROPERTIES = {
    "altLabel": Property("other name", _NAMED, "altLabel"),
    "sameAs": Property("same as", _NAMED, "sameAs"),
    "birthYear": Property("year of birth", ("Person",), "birthYear"),
    "deathYear": Property("year of death", ("Person",), "deathYear"),
    "within": Property("lies within", ("Place",), "within"),
    "latitude": Property("latitude", ("Place",), "latitude"),
    "longitude": Property("longitude", ("Place",), "longitude"),
    "shelfmark": Property("shelfmark", _BOOKS, "shelfmark"),
    "title": Property("title", _BOOKS, "title"),
    "heldBy": Property("holder", _BOOKS, "heldBy"),
    "owner": Property("former owner", _BOOKS, "owner"),
    "author": Property("author", _BOOKS, "hasUnit/hasText/author"),
    "earliestYear": Property("earliest year", _BOOKS, "hasUnit/earliestYear"),
    "latestYear": Property("latest year", _BOOKS, "hasUnit/latestYear"),
    "originPlace": Property("place of origin", _BOOKS, "hasUnit/originPlace"),
    "language": Property("language", _BOOKS, "hasUnit/language"),
    "material": Property("material", _BOOKS, "hasUnit/material"),
}

Cell = dict[str, str | int | float]


def cells(view: View, id: str, name: str) -> list[Cell]:
    """The values of a property, as the data extension protocol has them."""
    found: list[Cell] = []
    for node in follow(view.index, NamedNode(view.base + id), PROPERTIES[name].path):
        datatype = node.datatype.value.removeprefix(XSD) if isinstance(node, Literal) else ""
        if datatype in ("integer", "decimal"):
            found.append({"int": int(node.value)} if datatype == "integer" else {"float": float(node.value)})
        elif isinstance(node, NamedNode) and node.value.startswith(view.base) and name != "sameAs":
            found.append({"id": node.value.removeprefix(view.base), "name": words(view.index, node)})
        else:
            found.append({"str": words(view.index, node)})
    return found
