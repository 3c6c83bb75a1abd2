"""Splits a well-formed query into its clauses, so that it can be paged, counted or rewritten."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pecia.graph.sparql.query import tokens

_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")


@dataclass(slots=True)
class QueryText:
    prologue: str = ""
    form: str = ""
    head: list[str] = field(default_factory=list)  # what is selected or described, or the template
    default_graphs: list[str] = field(default_factory=list)  # as they are written
    named_graphs: list[str] = field(default_factory=list)
    pattern: str = "{}"
    modifiers: list[str] = field(default_factory=list)  # GROUP BY, HAVING and ORDER BY
    offset: int = 0
    limit: int | None = None
    values: str = ""

    def text(self) -> str:
        limit = "" if self.limit is None else f" LIMIT {self.limit}"
        return self.prologue + self._body(limit + (f" OFFSET {self.offset}" if self.offset else ""))

    def counting(self) -> str:
        """How many rows there are before OFFSET and LIMIT."""
        return f"{self.prologue}SELECT (COUNT(*) AS ?pecia_rows) WHERE {{ {{ {self._body('')} }} }}"

    def page(self, keys: Sequence[str], start: int, size: int) -> str:
        """Only a total order keeps pages from overlapping. Virtuoso sorts more than 10,000 rows only in a subquery."""
        is_ordered = any(word.upper() == "ORDER" for word in self.modifiers)
        order = ("" if is_ordered else " ORDER BY") + "".join(f" {key}" for key in keys)
        body = self._body(order if keys else "")
        return f"{self.prologue}SELECT * WHERE {{ {{ {body} }} }} LIMIT {size} OFFSET {self.offset + start}"

    def _body(self, last: str) -> str:
        return f"{self.form} {' '.join(self.head)} WHERE {self.pattern} {' '.join(self.modifiers)}{last} {self.values}"


def parse_query(text: str) -> QueryText:
    pieces, query = _pieces(text), QueryText()
    for piece in pieces:
        if piece.upper() in _FORMS:
            query.form = piece.upper()
            break
        query.prologue += f"{piece} "
    has_pattern = is_short = False
    for piece in pieces:
        word = piece.upper()
        if word == "FROM":
            if (graph := next(pieces)).upper() == "NAMED":
                query.named_graphs.append(next(pieces))
            else:
                query.default_graphs.append(graph)
        elif word == "WHERE":
            is_short = query.form == "CONSTRUCT" and not query.head
        elif word == "LIMIT":
            query.limit = int(next(pieces))
        elif word == "OFFSET":
            query.offset = int(next(pieces))
        elif word == "VALUES":
            query.values = " ".join([piece, *pieces])
        elif has_pattern or word in ("GROUP", "HAVING", "ORDER"):
            has_pattern = True
            query.modifiers.append(piece)
        elif piece[0] == "{" and (query.form != "CONSTRUCT" or query.head or is_short):
            has_pattern, query.pattern = True, piece
            if is_short:
                query.head.append(piece)
        else:
            query.head.append(piece)
    return query


def _pieces(text: str) -> Iterator[str]:
    """The words of the outermost level, and whatever stands in brackets there as one piece."""
    depth = start = 0
    for token in tokens(text):
        start = start if depth else token.start()
        depth += (token[0] in ("{", "(")) - (token[0] in ("}", ")"))
        if not depth:
            yield text[start : token.end()]


def variables_in(text: str) -> list[str]:
    return list(dict.fromkeys(found[1] for token in tokens(text) if (found := re.match(r"[?$](\w+)", token[0]))))
