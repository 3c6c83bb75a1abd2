"""One query of a batch, and its candidates."""

import re
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from pecia.api.web.reconcile.properties import PROPERTIES, cells
from pecia.api.web.reconcile.register import LIFE, NAMED, TYPES, Entry, Hit, Register, plain_iri
from pecia.api.web.snapshots import View
from pecia.graph.terms import MS
from pecia.link.matching import Name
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


def register_of(view: View) -> Register:
    return view.cache.get("register", lambda: Register(view.ledger))


def entry_for(view: View, id: str) -> Entry | None:
    """An id that has been merged into another still leads to it."""
    key = id.removeprefix(view.base)
    own = view.ledger.canonical(key) if key.isascii() else None
    return register_of(view).entries.get(own or key)


def described(entry: Entry, types_as: str) -> dict[str, object]:
    kinds = [{"id": entry.kind, "name": TYPES.get(entry.kind, entry.kind)}]
    return {"id": entry.id, "name": entry.name, "description": entry.description, types_as: kinds}


def candidates(view: View, query: Query) -> list[dict[str, object]]:
    limit = _USUAL_LIMIT if query.limit is None else min(int(query.limit), _HIGHEST_LIMIT)
    hits = _identified(view, query) or _named(view, query, limit)
    is_tied = sum(hit.is_sure for hit in hits) > 1
    return [
        {**described(hit.entry, "type"), "score": round(100 * hit.score, 1), "match": hit.is_sure and not is_tied}
        for hit in hits[:limit]
    ]


def _identified(view: View, query: Query) -> list[Hit]:
    outside = register_of(view).by_outside_iri
    given = filter(None, [query.query, *query.values("sameAs")])
    found = dict.fromkeys(entry_for(view, text) or outside.get(plain_iri(text)) for text in given)
    return [Hit(entry, 1.0, True) for entry in found if entry and entry.kind in query.kinds()]


def _named(view: View, query: Query, limit: int) -> list[Hit]:
    kinds = query.kinds()
    birth, death = (next((int(v) for v in query.values(n) if re.fullmatch(r"-?[0-9]{1,4}", v)), None) for n in LIFE)
    larger = ", ".join(entry.name if (entry := entry_for(view, v)) else v for v in query.values("within"))
    kind = NAMED.get(next(iter(kinds))) if len(kinds) == 1 else None
    text = query.query or next(iter(query.values("shelfmark") + query.values("title")), "")
    name = Name(text, tuple(query.values("altLabel")), kind, (), larger or None, birth, death)
    hits = register_of(view).matching(name, kinds, limit)[:_HIGHEST_LIMIT]
    return sorted((_weighed(view, query, hit) for hit in hits), key=lambda hit: -hit.score)


def _weighed(view: View, query: Query, hit: Hit) -> Hit:
    """A property tells against a candidate that has only other values for it."""
    for name, known in PROPERTIES.items():
        if name in _WEIGHED_BY_THE_MATCHER or hit.entry.kind not in known.of or not (given := query.values(name)):
            continue
        own = [set(keys.fold(str(v)).split()) for cell in cells(view, hit.entry.id, name) for v in cell.values()]
        # An identifier in one file says nothing of those in another.
        if own and name != "sameAs" and not any(set(keys.fold(v).split()) <= words for v in given for words in own):
            hit = Hit(hit.entry, hit.score * _PENALTY)
    return hit
