"""Answers one query of a batch, and gives the properties of a reconciled entity."""

import re
from typing import Annotated, Literal, NamedTuple

from pydantic import BaseModel, Field
from pyoxigraph import Literal as LiteralNode
from pyoxigraph import NamedNode

from pecia import iris
from pecia.api.web.snapshots import View
from pecia.catalogue.reconcile import BOOKS, LIFE, NAMED, TYPES, Hit, Target, TargetIndex, plain_iri
from pecia.graph.property_paths import follow, words
from pecia.graph.terms import MS, XSD
from pecia.model import keys

_USUAL_LIMIT, _HIGHEST_LIMIT = 10, 100
_WEIGHED_BY_THE_MATCHER = ("birthYear", "deathYear", "within", "altLabel")
_PENALTY = 0.5  # of a property on which query and candidate disagree

Text = Annotated[str, Field(max_length=1000)]


class Reference(BaseModel):
    id: Text


Value = Text | int | float | bool | Reference


class Constraint(BaseModel):
    pid: Text
    v: Value | list[Value]


class Query(BaseModel):
    query: Text | None = None
    type: Text | list[Text] | None = None
    type_strict: Literal["any", "should", "all"] = "any"
    limit: Annotated[float, Field(ge=0, allow_inf_nan=False)] | None = None
    properties: Annotated[list[Constraint], Field(max_length=20)] = []

    def kinds(self) -> set[str]:
        named = {name.removeprefix(MS) for name in ([self.type] if isinstance(self.type, str) else self.type or ())}
        named -= {""}
        return set() if self.type_strict == "all" and len(named) > 1 else named or set(TYPES)

    def values(self, name: str) -> list[str]:
        given = (c.v if isinstance(c.v, list) else [c.v] for c in self.properties if c.pid.removeprefix(MS) == name)
        texts = (v.id if isinstance(v, Reference) else str(v).removesuffix(".0") for some in given for v in some)
        return list(filter(None, texts))


def target_index(view: View) -> TargetIndex:
    return view.cache.get("register", lambda: TargetIndex(view.ledger))


def find_target(view: View, id: str) -> Target | None:
    """An id that has been merged into another still leads to it."""
    key = iris.local(view.base, id)
    own = view.ledger.canonical(key) if key.isascii() else None
    return target_index(view).entries.get(own or key)


def describe_target(entry: Target, types_as: str) -> dict[str, object]:
    kinds = [{"id": entry.kind, "name": TYPES.get(entry.kind, entry.kind)}]
    return {"id": entry.id, "name": entry.name, "description": entry.description, types_as: kinds}


def candidates(view: View, query: Query) -> list[dict[str, object]]:
    limit = _USUAL_LIMIT if query.limit is None else min(int(query.limit), _HIGHEST_LIMIT)
    hits = _find_by_identifier(view, query) or _find_by_name(view, query, limit)
    is_tied = sum(hit.is_sure for hit in hits) > 1
    return [
        {**describe_target(hit.entry, "type"), "score": round(100 * hit.score, 1), "match": hit.is_sure and not is_tied}
        for hit in hits[:limit]
    ]


def _find_by_identifier(view: View, query: Query) -> list[Hit]:
    outside = target_index(view).by_outside_iri
    given = filter(None, [query.query, *query.values("sameAs")])
    found = dict.fromkeys(find_target(view, text) or outside.get(plain_iri(text)) for text in given)
    return [Hit(entry, 1.0, True) for entry in found if entry and entry.kind in query.kinds()]


def _find_by_name(view: View, query: Query, limit: int) -> list[Hit]:
    kinds = query.kinds()
    birth, death = (next((int(v) for v in query.values(n) if re.fullmatch(r"-?[0-9]{1,4}", v)), None) for n in LIFE)
    larger = ", ".join(entry.name if (entry := find_target(view, v)) else v for v in query.values("within"))
    text = query.query or next(iter(query.values("shelfmark") + query.values("title")), "")
    hits = target_index(view).matching(text, kinds, limit, query.values("altLabel"), larger, (birth, death))[
        :_HIGHEST_LIMIT
    ]
    return sorted((_weigh_properties(view, query, hit) for hit in hits), key=lambda hit: -hit.score)


def _weigh_properties(view: View, query: Query, hit: Hit) -> Hit:
    """Lowers the score of a candidate that has only other values for a given property."""
    for name, known in PROPERTIES.items():
        if name in _WEIGHED_BY_THE_MATCHER or hit.entry.kind not in known.of or not (given := query.values(name)):
            continue
        own = [set(keys.fold(str(v)).split()) for cell in cells(view, hit.entry.id, name) for v in cell.values()]
        # An identifier in one file says nothing of those in another.
        if own and name != "sameAs" and not any(set(keys.fold(v).split()) <= words for v in given for words in own):
            hit = Hit(hit.entry, hit.score * _PENALTY)
    return hit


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
    for node in follow(view.index, NamedNode(iris.absolute(view.base, id)), PROPERTIES[name].path):
        datatype = node.datatype.value.removeprefix(XSD) if isinstance(node, LiteralNode) else ""
        if datatype in ("integer", "decimal"):
            found.append({"int": int(node.value)} if datatype == "integer" else {"float": float(node.value)})
        elif isinstance(node, NamedNode) and node.value.startswith(view.base) and name != "sameAs":
            found.append({"id": iris.local(view.base, node.value), "name": words(view.index, node)})
        else:
            found.append({"str": words(view.index, node)})
    return found
