"""The queries that come with pecia, and their parameters. docs/how-to/queries.md describes a header."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from pecia.errors import QueryError
from pecia.graph.sparql.optimiser import optimise
from pecia.graph.sparql.parameters import Outline, Term
from pecia.graph.sparql.query import check_size

_TITLE = re.compile(r"# (\d+)\. (.+)")
_PARAMETER = re.compile(r"^#[ \t]*@param[ \t]+(\w+)[ \t]+([\w|]+)(?:=(\S+))?[ \t]*(.*?)\r?$", re.MULTILINE)
_EXAMPLE = re.compile(r"^# @example (.*?)\r?$", re.MULTILINE)
_EXPANSION = re.compile(r"^#[ \t]*@expand[ \t]+(\w+)((?:[ \t]+\w+:\w+)+)[ \t]*\r?$", re.MULTILINE)
_IF = re.compile(r"^([ \t]*)#[ \t]*@if[ \t]+([\w|&]+):", re.MULTILINE)
_UNLESS = re.compile(r"^.*#[ \t]*@unless[ \t]+([\w|&]+)[ \t]*\r?$", re.MULTILINE)
_named_outline = lru_cache(maxsize=128)(Outline)
_BROAD = re.compile(r"^# @broad(?: unless ([\w|&]+))?\r?$", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Parameter:
    """A value that a named query may be given."""

    name: str
    description: str
    default: str | None = None  # it stands in the text of the query too, which so runs anywhere as it is
    kind: str = "text"


@dataclass(frozen=True, slots=True)
class NamedQuery:
    """A query that comes with pecia."""

    name: str
    question: str
    parameters: tuple[Parameter, ...]
    text: str
    number: int = 0
    example: str = ""  # options for the command line


@cache
def named_queries() -> dict[str, NamedQuery]:
    """By name, in the order of their numbers."""
    sources = (source for source in files("pecia.queries").iterdir() if source.name.endswith(".rq"))
    found = [_parse_header(source.name.removesuffix(".rq"), source.read_text(encoding="utf-8")) for source in sources]
    return {query.name: query for query in sorted(found, key=lambda query: (query.number, query.name))}


def _parse_header(name: str, text: str) -> NamedQuery:
    title, example = _TITLE.match(text), _EXAMPLE.search(text)
    number, question = (int(title[1]), title[2].strip()) if title else (0, name)
    return NamedQuery(name, question, _declared_parameters(text), text, number, example[1] if example else "")


def _declared_parameters(text: str) -> tuple[Parameter, ...]:
    return tuple(Parameter(found[1], found[4], found[3], found[2]) for found in _PARAMETER.finditer(text))


@dataclass(frozen=True, slots=True)
class Argument:
    """A value that was given for a parameter, and what the query says about that parameter."""

    name: str
    value: object
    kind: str  # empty if the query does not declare it
    predicates: list[str]  # of which its variable is the object
    expansion: str  # the properties on its @expand line


def optimise_named(text: str, bound: str, params: Mapping[str, object]) -> str:
    """Optimise `bound`, the named query `text` with its parameters filled in, for the embedded store."""
    broad = _BROAD.search(text)
    return optimise(bound, is_broad=bool(broad and not (broad[1] and _holds(broad[1], _given(params)))))


def fill_parameters(text: str, params: Mapping[str, object], to_terms: Callable[[Argument], list[Term]]) -> str:
    """Put values into a query. In a query that declares no parameters, every variable is one."""
    declared = {parameter.name: parameter.kind for parameter in _declared_parameters(text)}
    if not params and not declared:
        return text
    check_size(text)
    given = _given(params)
    chosen = _apply_conditions(text, given) if declared else text
    outline = _named_outline(chosen) if is_named(text) else Outline(chosen)
    used = {*outline.variables, *(name for _, names in _IF.findall(text) for name in re.split("[|&]", names))}
    known = [name for name in declared if name in used] if declared else list(outline.variables)
    for name in (name.lstrip("?$") for name in params):
        if name not in known:
            choice = f"Its parameters are: {', '.join(known)}." if known else "It has no parameters."
            raise QueryError(f'the query has no parameter "{name}". {choice}')
    expansions = dict(_EXPANSION.findall(text))
    values = {}
    for name, value in given.items():
        kind, expansion = declared.get(name, ""), expansions.get(name, "")
        values[name] = to_terms(Argument(name, value, kind, outline.predicates_of(name), expansion))
    return outline.filled({name: terms for name, terms in values.items() if name in outline.variables})


def is_named(text: str) -> bool:
    return any(text == named.text for named in named_queries().values())


def _given(params: Mapping[str, object]) -> dict[str, object]:
    return {name.lstrip("?$"): value for name, value in params.items() if value is not None}


def _apply_conditions(text: str, given: Collection[str]) -> str:
    text = _IF.sub(lambda line: line[1] if _holds(line[2], given) else line[0], text)
    return _UNLESS.sub(lambda line: "" if _holds(line[1], given) else line[0], text)


def _holds(condition: str, given: Collection[str]) -> bool:
    return any(all(name in given for name in names.split("&")) for names in condition.split("|"))
