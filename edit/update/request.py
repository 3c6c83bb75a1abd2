"""Parse a SPARQL Update request into operations, each with its templates and its WHERE clause."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import pyoxigraph
from pyoxigraph import Quad

from pecia.errors import EditError, QueryError
from pecia.graph.sparql.ordering import in_total_order
from pecia.graph.sparql.query import check_size, syntax_error, tokens
from pecia.graph.terms import PREFIXES

VARIABLE = "urn:x-pecia-variable:"  # in a template, a variable is an IRI that begins so

Token = re.Match[str]


@dataclass(frozen=True, slots=True)
class Operation:
    deletes: list[Quad]
    inserts: list[Quad]
    query: str | None  # a SELECT that gives the values of the variables; None for plain data
    names_graphs: bool = False


def operations(text: str, base: str) -> list[Operation]:
    check_size(text)
    all_tokens = list(tokens(text))
    if any(token[0].upper() == "LOAD" for token in all_tokens):
        raise EditError("LOAD is not supported: read files with `pecia ingest`")
    try:
        in_total_order(pyoxigraph.Store().update, text, base_iri=base, prefixes=PREFIXES)
    except SyntaxError as error:
        raise syntax_error(text, error) from None
    except (OSError, RuntimeError):
        pass  # the request is well formed; an empty store only lacks the graph that it names
    found, prologue = [], ""
    for pieces in _split(text, all_tokens):
        while pieces and pieces[0].upper() in ("PREFIX", "BASE", "VERSION"):
            length = 3 if pieces[0].upper() == "PREFIX" else 2
            prologue, pieces = f"{prologue}{' '.join(pieces[:length])}\n", pieces[length:]
        if pieces:
            found.append(_operation(pieces, prologue, base))
    if not found:
        raise QueryError("the request holds no INSERT and no DELETE")
    return found


def _split(text: str, all_tokens: list[Token]) -> Iterator[list[str]]:
    """The words and the blocks in braces of each operation."""
    pieces: list[str] = []
    depth = opening = 0
    for token in all_tokens:
        if token[0] == "{":
            opening, depth = token.start() if depth == 0 else opening, depth + 1
        elif token[0] == "}":
            depth -= 1
            pieces += [text[opening : token.end()]] if depth == 0 else []
        elif depth == 0 and token[0] == ";":
            yield pieces
            pieces = []
        elif depth == 0:
            pieces.append(token[0])
    yield pieces


def _operation(pieces: list[str], prologue: str, base: str) -> Operation:
    words = [piece.upper() for piece in pieces]
    if words[0] in ("CLEAR", "DROP") and "GRAPH" in words:
        return _operation(["DELETE", "WHERE", f"{{ GRAPH {pieces[-1]} {{ ?s ?p ?o }} }}"], prologue, base)
    if words[0] not in ("WITH", "INSERT", "DELETE"):
        raise EditError(f"{words[0]} would act on whole graphs, which records cannot follow. Use `pecia remove`.")
    graph = pieces[1] if words[0] == "WITH" else None

    def template(keyword: str) -> list[Quad]:
        following = pieces[words.index(keyword) :] if keyword in words else []
        return _quads(next((piece for piece in following if piece[0] == "{"), "{}"), graph, prologue, base)

    if "DATA" in words:
        return Operation(template("DELETE"), template("INSERT"), None)
    used = [at for at, word in enumerate(words) if word == "USING"]
    dataset = [f"FROM {' '.join(pieces[at + 1 : at + 2 + (words[at + 1] == 'NAMED')])}" for at in used]
    pattern = f"{{ GRAPH {graph} {pieces[-1]} }}" if graph and not dataset else pieces[-1]
    query = f"{prologue}SELECT * {' '.join(dataset)} WHERE {pattern}"
    return Operation(template("DELETE"), template("INSERT"), query, bool(dataset))


def _quads(block: str, graph: str | None, prologue: str, base: str) -> list[Quad]:
    """Parse a template with Oxigraph, as INSERT DATA with an IRI in place of each variable."""
    for token in reversed([token for token in tokens(block) if token[0][0] in "?$" and len(token[0]) > 1]):
        name = re.match(r"\w*", token[0][1:])
        assert name
        block = f"{block[: token.start()]}<{VARIABLE}{name[0]}>{block[token.start() + 1 + name.end() :]}"
    store = pyoxigraph.Store()
    try:
        store.update(f"{prologue}INSERT DATA {block}", base_iri=base, prefixes=PREFIXES)
        if graph:
            store.update(f"{prologue}ADD DEFAULT TO {graph}; CLEAR DEFAULT", base_iri=base, prefixes=PREFIXES)
    except SyntaxError as error:
        raise QueryError(f"this template cannot be used: {block[:200]}") from error
    return sorted(store, key=str)
