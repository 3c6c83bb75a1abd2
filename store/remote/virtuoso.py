"""Rewrites queries and results where Virtuoso departs from the standard."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from pecia.graph.sparql.query import tokens
from pecia.graph.sparql.query_text import QueryText, variables_in

_XSD = "http://www.w3.org/2001/XMLSchema#"
_AS_STRING = re.compile(rf"\s*\^\^\s*(?:xsd:string\b|<{re.escape(_XSD)}string>)")
_TAG = re.compile(r"\s*(?:@|\^\^)")
_WIDE = re.compile(r"[^\0-~]|\\[uU]")


def for_virtuoso(text: str, left_out: Sequence[str] = ()) -> str:
    """A query as Virtuoso must get it, over all its graphs but those that are left out."""
    text = _with_plain_strings(text)
    if not left_out:
        return text
    pragmas = "".join(f"DEFINE input:default-graph-exclude <{graph}> " for graph in left_out)
    return pragmas + _without_named(text, ", ".join(f"<{graph}>" for graph in left_out))


def _without_named(text: str, graphs: str) -> str:
    """Once any graph is left out by a pragma, GRAPH <iri> gives wrong answers. GRAPH ?variable does not."""
    parts, done, previous, condition = [], 0, "", ""
    conditions: list[str] = []  # for each open brace, what must hold of the graph that it is about, if any
    for token in tokens(text):
        if previous == "GRAPH":
            name = token[0] if token[0][0] in "?$" else f"?pecia_graph_{token.start()}"
            condition = f" FILTER ({name} NOT IN ({graphs}))"
            if name != token[0]:
                condition += f" FILTER ({name} = {token[0]})"
            parts += [text[done : token.start()], name]
            done = token.end()
        elif token[0] == "{":
            conditions.append(condition)
            condition = ""
        elif token[0] == "}":
            parts += [text[done : token.end()], conditions.pop()]
            done = token.end()
        previous = token[0].upper()
    return "".join([*parts, text[done:]])


def _with_plain_strings(text: str) -> str:
    parts, done, previous = [], 0, ""
    brackets: list[str] = []  # the word before each one that is open
    for token in tokens(text):
        if token[0] in ("(", "{"):
            brackets.append(previous.upper())
        elif token[0] in (")", "}"):
            del brackets[-1:]
        elif token[0][0] in "\"'":
            # To Virtuoso, "a" and "a"^^xsd:string are two terms. The graph has only the first.
            typed, string = _AS_STRING.match(text, token.end()), token[0]
            # CONCAT garbles the letters of stored texts if it meets such a letter in a constant, but not in a result.
            if "CONCAT" in brackets and _WIDE.search(string) and (typed or not _TAG.match(text, token.end())):
                string = string if "GROUP_CONCAT" in brackets[-1:] else f"SUBSTR({string}, 1)"
            parts += [text[done : token.start()], string]
            done = (typed or token).end()
        previous = token[0]
    return "".join([*parts, text[done:]])


def distinct_as_group_by(query: QueryText) -> QueryText:
    """Virtuoso 7.2 may never finish SELECT DISTINCT ?graph, but does with GROUP BY."""
    distinct, *names = query.head or [""]
    words = [token[0] for token in tokens(query.pattern)]
    is_of_graph = len(names) == 1 and any(a.upper() == "GRAPH" and b == names[0] for a, b in pairwise(words))
    is_plain = not {"GROUP", "HAVING"} & {word.upper() for word in query.modifiers}
    is_plain &= set(variables_in(" ".join(query.modifiers))) <= set(variables_in(" ".join(names)))
    if distinct.upper() in ("DISTINCT", "REDUCED") and is_of_graph and is_plain:
        return replace(query, head=names, modifiers=["GROUP", "BY", *names, *query.modifiers])
    return query


def standard_term(term: dict[str, Any]) -> dict[str, Any]:
    """A term of SPARQL Results JSON as Oxigraph would give it."""
    kind, value = term["type"], term["value"]
    if kind == "bnode":
        term["value"] = "b" + value.encode().hex()  # Virtuoso's labels are addresses
    elif kind != "uri" and kind != "triple":
        term["type"] = "literal"
        if term.get("datatype") == f"{_XSD}boolean":
            term["value"] = {"1": "true", "0": "false"}.get(value, value)
    return term
