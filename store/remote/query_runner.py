"""Fetches all the rows of a SELECT, in pages if the server silently limits the size of an answer."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pecia.graph.sparql.query_text import QueryText, parse_query
from pecia.store.remote.connection import Connection, RefusedError, ServerError
from pecia.store.remote.virtuoso import distinct_as_group_by, for_virtuoso, standard_term

Row = dict[str, dict[str, Any]]  # as in SPARQL Results JSON
_NOT_SELECTED = ("_star_fake", "pecia_graph_")  # Virtuoso's and our own, which SELECT * gives too
_ROUND = 100  # caps are round numbers, so an answer of such a length is checked against a count


@dataclass(frozen=True, slots=True)
class QueryRunner:
    connection: Connection
    dataset: Mapping[str, Sequence[str]] = field(default_factory=dict)  # parameters of the protocol
    left_out: Sequence[str] = ()  # graphs, for Virtuoso

    def ask(self, text: str) -> bool:
        return bool(self._answer(text)[0].get("boolean"))

    def column(self, text: str) -> list[str]:
        return [term["value"] for row in self.rows(parse_query(text)) for term in row.values()]

    def rows(self, query: QueryText) -> list[Row]:
        query = distinct_as_group_by(query) if self.connection.is_virtuoso else query
        answer, is_capped = self._answer(query.text())
        rows = _rows(answer)
        if not rows or len(rows) == query.limit or not (is_capped or len(rows) % _ROUND == 0):
            return rows
        total = int(_rows(self._answer(query.counting())[0])[0]["pecia_rows"]["value"]) - query.offset
        total, size = total if query.limit is None else min(total, query.limit), len(rows)
        if total <= size:
            return rows
        # The standard leaves the order of unlike values open, and Oxigraph can fail on them; texts always have one.
        key = "?{0}" if self.connection.is_virtuoso else "STR(?{0}) ?{0}"
        keys = [key.format(name) for name in answer["head"]["vars"] if not name.startswith(_NOT_SELECTED)]
        rows = []
        for start in range(0, total, size):
            rows += _rows(self._answer(query.page(keys, start, min(size, total - start)))[0])
        if len(rows) != total:
            raise RefusedError(
                f"{self.connection.name} gives only {size:,} rows at a time, and its pages do not add up to the "
                f"{total:,} rows of this answer. Ask again, or raise its limit (ResultSetMaxRows in virtuoso.ini)."
            )
        return rows

    def _answer(self, text: str) -> tuple[dict[str, Any], bool]:
        connection = self.connection
        reply = connection.query(for_virtuoso(text, self.left_out) if connection.is_virtuoso else text, self.dataset)
        try:
            answer = json.loads(reply.body.decode(errors="replace"), strict=False)
            if "boolean" in answer or isinstance(answer["results"]["bindings"], list):
                return answer, "X-SPARQL-MaxRows" in reply.headers
        except (ValueError, KeyError, TypeError):
            pass
        raise ServerError(f"{connection.name} gave an answer that breaks off, or is not SPARQL Results JSON")


def _rows(answer: dict[str, Any]) -> list[Row]:
    return [{name: standard_term(term) for name, term in row.items()} for row in answer["results"]["bindings"]]
