"""Running a SPARQL query over the union of a catalogue's graphs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pyoxigraph import Literal, NamedNode, Store

from pecia.errors import QueryError
from pecia.graph.sparql.index import Index
from pecia.graph.sparql.results import Results
from pecia.graph.terms import PREFIXES
from pecia.limits import MEGABYTE, QUERY_BYTES
from pecia.notation.shelfmarks import shelf_order

SHELF_ORDER = NamedNode("urn:x-pecia:shelf-order")
_DEEPEST = 200  # the parser recurses, and would take the process down with it
_TOKEN = re.compile(
    r"""
    \#[^\r\n]*
    | (?P<token>
        \"\"\"(?:[^"\\]|\\.|"(?!""))*+\"\"\" | '''(?:[^'\\]|\\.|'(?!''))*+'''
        | "(?:[^"\\\n]|\\.)*+" | '(?:[^'\\\n]|\\.)*+'
        | <[^<>"{}|^`\\\x00-\x20]*+>
        | [?$][\w\u00b7\u0300-\u036f\u203f\u2040]++
        | @?(?:[\w:%-]|\\.|\.(?=[\w:%-]))++
        | \S
    )""",
    re.VERBOSE | re.DOTALL,
)
_SIGN = re.compile(r"(?P<token>\S)")
_FILTER = re.compile(r"(?:[^:]*[.\d])?(?:FILTER(?!NOT|EXISTS)|BIND)")  # no space is needed: "1.FILTERregex"
_PLACE = re.compile(r"(?:error )?at (\d+):(\d+):? ?(.*)", re.DOTALL)


@dataclass(slots=True)
class _Bracket:
    is_expression: bool = False
    is_select: bool = False  # its round brackets hold expressions, and not lists, paths or rows of VALUES
    awaits_expression: bool = False  # after FILTER or BIND


def tokens(text: str) -> Iterator[re.Match[str]]:
    """The words, IRIs, strings and signs of a request, without its comments.

    After an operand in an expression, "<" is the operator, even if it looks like the start of an IRI: `?y<9&&?y>1`.
    """
    brackets, previous, position = [_Bracket()], "", 0
    while found := _TOKEN.search(text, position):
        if found[0][0] == "<" and brackets[-1].is_expression and _ends_operand(previous):
            found = _SIGN.match(text, found.start()) or found
        position = found.end()
        if found["token"]:
            _track_brackets(brackets, found)
            previous = found[0]
            yield found


def _ends_operand(token: str) -> bool:
    return token[-1] not in "(,=<!&|+-*/^" and token != ">" and token.upper() != "DISTINCT"


def _track_brackets(brackets: list[_Bracket], token: re.Match[str]) -> None:
    inner, word = brackets[-1], token[0].upper()
    if word in ("(", "{"):
        is_triple = token.string.endswith("<<", 0, token.start())
        is_expression = word == "(" and (inner.is_expression or inner.is_select or inner.awaits_expression)
        inner.awaits_expression = False
        brackets.append(_Bracket(is_expression and not is_triple))
    elif word in (")", "}") and len(brackets) > 1:
        brackets.pop()
    elif word in ("SELECT", "BY", "HAVING", "VALUES"):
        inner.is_select = word != "VALUES"
    elif word[0] not in "<\"'?$" and _FILTER.match(word) and not re.match(r"[\w.-]*:", word):
        inner.awaits_expression = True


def check_size(text: str) -> None:
    if len(text.encode(errors="replace")) > QUERY_BYTES:
        raise QueryError(f"the request is longer than the limit of {QUERY_BYTES // MEGABYTE} MB")
    if sum(map(text.count, "{([")) <= _DEEPEST:
        return
    depth = 0
    for token in tokens(text):
        depth += (token[0] in ("{", "(", "[")) - (token[0] in ("}", ")", "]"))
        if depth > _DEEPEST:
            raise QueryError(f"the request is nested deeper than the limit of {_DEEPEST}")


def names_graphs(text: str) -> bool:
    return "FROM" in text.upper() and any(token[0].upper() == "FROM" for token in tokens(text))


def functions_for(index: Index) -> dict[str, Any]:
    """The options that give the embedded store the function by which named queries sort shelfmarks."""
    functions = {SHELF_ORDER: lambda shelfmark: Literal(shelf_order(shelfmark.value))}
    return {"custom_functions": functions} if isinstance(index, Store) else {}


def run_query(store: Index, text: str, base: str) -> Results:
    check_size(text)
    options = {"use_default_graph_as_union": not names_graphs(text), **functions_for(store)}
    try:
        return Results(store.query(text, base_iri=base, prefixes=PREFIXES, **options))
    except SyntaxError as error:
        raise syntax_error(text, error) from None
    except (OSError, RuntimeError, ValueError) as error:
        raise QueryError(f"the query failed: {error}") from error


def syntax_error(text: str, error: SyntaxError) -> QueryError:
    """The parser's complaint, with the line that it is about."""
    if undeclared := _undeclared_prefix(text):
        before = text[: undeclared.start()]
        line, column = before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1
        reason = f'the prefix "{undeclared[0].partition(":")[0]}:" is not declared'
    elif found := _PLACE.search(str(error)):
        line, column = int(found[1]), int(found[2])
        # A list of everything that could have come next helps nobody.
        reason = found[3] if len(found[3]) < 120 and "[" not in found[3] else "SPARQL cannot go on like this"
    else:
        return QueryError(f"syntax error: {error}")
    shown = "".join(text.split("\n")[line - 1 : line]).rstrip().replace("\t", " ")
    start = max(0, column - 60)
    excerpt = f"  {shown[start : start + 100]}\n  {' ' * (column - 1 - start)}^"
    return QueryError(f"syntax error at line {line}, column {column}: {reason}\n{excerpt}")


def _undeclared_prefix(text: str) -> re.Match[str] | None:
    declared, previous = {*PREFIXES, "_"}, ""
    for token in tokens(text):
        if named := re.match(r"((?:[^\W\d][\w.-]*)?):", token[0]):
            if previous.upper() == "PREFIX":
                declared.add(named[1])
            elif named[1] not in declared:
                return token
        previous = token[0]
    return None
