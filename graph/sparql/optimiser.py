"""Rewrites a named query, without changing its rows, for the embedded store, whose planner has no statistics.

That store looks a pattern up once for each row so far, at 20 µs a time, but reads a whole property at under 1 µs a
triple, and does so for a subquery. It also fetches both strings from disk for each comparison of a sort.
Shelfmarks are put in the order of the shelves, which standard SPARQL cannot do.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import count

from pecia.graph.sparql.patterns import COMMENT, TRIPLES, single_triples
from pecia.graph.sparql.query import SHELF_ORDER
from pecia.graph.sparql.query_text import parse_query, variables_in

_RARE = re.compile(r"ms:(?:countedAs|within|partOfUnit|saidOfWhole)\b")  # always quicker to read whole
_COMMON = re.compile(r"ms:(?:wording|type|refersTo|hasMention|hasNote|hasCollectionName)\b| a \?|\*")  # never
_LONG_OPTIONAL = re.compile(r"^( *)(OPTIONAL \{\n(?! *SELECT).*?\n\1\})", re.MULTILINE | re.DOTALL)
_NARROW = re.compile(r"^ *# @narrow$", re.MULTILINE)
_NUL = r'"\u0000"'
_TEXT = '"~"'  # puts every string after every number, without which Oxigraph's order is not total
_AS_NAMED = re.compile(r"\?(\w+)\)?$")


@lru_cache(maxsize=64)
def optimise(text: str, is_broad: bool) -> str:
    """A query is broad if it goes through much of the catalogue, and stays so up to a line `# @narrow`."""
    fresh = (f"?_{number}" for number in count())
    broad, *narrow = (COMMENT.sub("", part) for part in (_NARROW.split(text) if is_broad else ("", text)))
    # Without LATERAL, an OPTIONAL that holds another would be worked out for the whole catalogue.
    rest = _LONG_OPTIONAL.sub(r"\1LATERAL { \2 }", "".join(narrow))
    return _with_sort_keys(_rewrite(broad, True, fresh) + _rewrite(rest, False, fresh), fresh)


def _rewrite(text: str, is_broad: bool, fresh: Iterator[str]) -> str:
    def replacement(found: re.Match[str]) -> str:
        if found["graph"]:  # a subquery would lose the name of the graph
            return found[0]
        if found["tested"]:
            return "EXISTS " + _rewrite(found["tested"], False, fresh)
        return " ".join(_choose_join(" ".join(triple), is_broad) for triple in single_triples(found, fresh))

    return TRIPLES.sub(replacement, text)


def _choose_join(pattern: str, is_broad: bool) -> str:
    """A subquery, which scans the whole property, or a LATERAL look-up for each row so far."""
    is_read_whole = _RARE.search(pattern) or (is_broad and not _COMMON.search(pattern))
    return f"{{ SELECT * {{ {pattern} }} }}" if is_read_whole else f"LATERAL {{ {pattern} }}"


def _with_sort_keys(text: str, fresh: Iterator[str]) -> str:
    """A string that is not in the store stays in memory, and a NUL at the end of each changes no order."""
    query = parse_query(text)
    if "ORDER" not in query.modifiers:
        return text
    at = query.modifiers.index("ORDER")
    order = query.modifiers[at + 2 :]
    columns = [f"?{found[1]}" for piece in query.head if (found := _AS_NAMED.search(piece))]
    hidden = [f"?{name}" for name in variables_in(" ".join(order)) if f"?{name}" not in columns]
    keys, conditions = [], []
    *leading, last = _conditions(order)
    for direction, value in leading:
        key = next(fresh)
        as_text, as_other = (f"CONCAT({_TEXT}, {each}, {_NUL})" for each in (value, f"STR({value})"))
        keys.append(f"BIND(COALESCE({as_text}, {value} + 0, {as_other}) AS {key})")
        conditions.append(f"{direction}({key})")
    conditions.append(f"{last[0]}({last[1]})")  # it only breaks ties, so is seldom fetched
    inner = " ".join(["SELECT", *query.head, *hidden, "WHERE", query.pattern, *query.modifiers[:at]])
    return " ".join([query.prologue, "SELECT", *columns, "{ {", inner, "}", *keys, "} ORDER BY", *conditions])


def _conditions(order: list[str]) -> Iterator[tuple[str, str]]:
    pieces = iter(order)
    for piece in pieces:
        if piece in ("ASC", "DESC"):
            yield piece, next(pieces)
        elif piece == "?shelfmark":
            yield "ASC", f"{SHELF_ORDER}(STR({piece}))"
        else:
            yield "ASC", piece + next(pieces) if piece.isalpha() else piece
