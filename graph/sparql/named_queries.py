"""The queries that come with pecia, and their parameters. docs/how-to/queries.md describes a header."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from pecia.errors import QueryError
from pecia.graph.sparql.certain import CERTAIN, only_certain
from pecia.graph.sparql.optimiser import optimise
from pecia.graph.sparql.parameters import Outline, Term, read_boolean
from pecia.graph.sparql.query import check_size
from pecia.graph.terms import terms

_TITLE = re.compile(r"# (\d+)\. (.+)")
_PARAMETER = re.compile(r"^#[ \t]*@param[ \t]+(\w+)[ \t]+([\w|]+)(?:=(\S+))?[ \t]*(.*?)\r?$", re.MULTILINE)
_EXAMPLE = re.compile(r"^# @example (.*?)\r?$", re.MULTILINE)
_EXPANSION = re.compile(r"^#[ \t]*@expand[ \t]+(\w+)((?:[ \t]+\w+:\w+)+)[ \t]*\r?$", re.MULTILINE)
_MEANS = re.compile(r"^#[ \t]*@means[ \t]+(\w+)[ \t]+(.+?)\s*?$", re.MULTILINE)
_NEEDS = re.compile(r"^#[ \t]*@needs\b(.*)", re.MULTILINE)
_NEED = re.compile(r"([^:]+):((?: ms:\w+(?:/ms:\w+)*)+)(?: (if|unless) ([\w|&]+))?")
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
    return NamedQuery(name, question, declared_parameters(text), text, number, example[1] if example else "")


def declared_parameters(text: str) -> tuple[Parameter, ...]:
    return tuple(Parameter(found[1], found[4], found[3], found[2]) for found in _PARAMETER.finditer(text))


@dataclass(frozen=True, slots=True)
class Argument:
    """A value that was given for a parameter, and what the query says about that parameter."""

    name: str
    value: object
    kind: str  # empty if the query does not declare it
    predicates: list[str]  # of which its variable is the object
    expansion: str  # the properties on its @expand line


@dataclass(frozen=True, slots=True)
class Need:
    """A field without which a query cannot judge a book."""

    field: str
    paths: tuple[tuple[str, ...], ...]  # of properties; a book that has any one of them has the field
    parameter: str


def phrases_in(text: str) -> dict[str, str]:
    """By parameter: how to word its value, which stands for `{}`."""
    return dict(_MEANS.findall(text))


def needs_in(text: str, given: Collection[str]) -> list[Need]:
    """The fields that the query needs when it has these parameters."""
    needs = []
    for line in _NEEDS.findall(text):
        if not (found := _NEED.fullmatch(" ".join(line.split()))):
            raise QueryError(f'"@needs{line.rstrip()}" is not like "@needs origin: ms:originPlace if place"')
        field, listed, word, condition = found.groups("")
        paths = tuple(tuple(path.replace("ms:", "").split("/")) for path in listed.split())
        if unknown := [name for path in paths for name in path if name not in terms()]:
            raise QueryError(f"@needs: the ontology has no property ms:{unknown[0]}")
        if not word or _holds(condition, given) == (word == "if"):
            causes = [name for name in re.split("[|&]", condition) if word == "if" and name in given]
            needs.append(Need(field, paths, causes[-1] if causes else ""))
    return needs


def optimise_named(text: str, bound: str, params: Mapping[str, object]) -> str:
    """Optimise `bound`, the named query `text` with its parameters filled in, for the embedded store."""
    broad = _BROAD.search(text)
    return optimise(bound, is_broad=bool(broad and not (broad[1] and _holds(broad[1], _given(params)))))


def fill_parameters(text: str, params: Mapping[str, object], to_terms: Callable[[Argument], list[Term]]) -> str:
    """Put values into a query. In a query that declares no parameters, every variable is one."""
    if not params and not declared_parameters(text):
        return text
    values = {argument.name: to_terms(argument) for argument in arguments_of(text, params)}
    outline = _outline(text, params)
    return outline.filled({name: found for name, found in values.items() if name in outline.variables})


def arguments_of(text: str, params: Mapping[str, object]) -> list[Argument]:
    if not params:
        return []
    declared = {parameter.name: parameter.kind for parameter in declared_parameters(text)}
    outline = _outline(text, params)
    if is_named(text):
        params = {name: value for name, value in params.items() if name != CERTAIN}
    used = {*outline.variables, *(name for _, names in _IF.findall(text) for name in re.split("[|&]", names))}
    known = [name for name in declared if name in used] if declared else list(outline.variables)
    for name in (name.lstrip("?$") for name in params):
        if name not in known:
            choice = f"Its parameters are: {', '.join(known)}." if known else "It has no parameters."
            raise QueryError(f'the query has no parameter "{name}". {choice}')
    expansions = dict(_EXPANSION.findall(text))
    return [
        Argument(name, value, declared.get(name, ""), outline.predicates_of(name), expansions.get(name, ""))
        for name, value in _given(params).items()
    ]


def _outline(text: str, params: Mapping[str, object]) -> Outline:
    check_size(text)
    if not is_named(text):
        return Outline(_apply_conditions(text, _given(params)) if declared_parameters(text) else text)
    is_certain = wants_certain(text, params)
    chosen = _apply_conditions(text, [name for name in _given(params) if name != CERTAIN or is_certain])
    return _named_outline(only_certain(chosen) if is_certain else chosen)


def with_certain(text: str, params: Mapping[str, object]) -> dict[str, object]:
    if not is_named(text):
        raise QueryError(
            "only a named query can be asked for what is certain. In your own, leave doubt out with a pattern "
            "such as MINUS { ?text ms:doubtfulAuthor ?author }"
        )
    return {**params, CERTAIN: True}


def wants_certain(text: str, params: Mapping[str, object]) -> bool:
    """Whether a named query is to leave out what the cataloguer doubts."""
    value = _given(params).get(CERTAIN, False) if is_named(text) else False
    return read_boolean(str(value), f'parameter "{CERTAIN}": ')


def is_named(text: str) -> bool:
    return any(text == named.text for named in named_queries().values())


def _given(params: Mapping[str, object]) -> dict[str, object]:
    return {name.lstrip("?$"): value for name, value in params.items() if value is not None}


def _apply_conditions(text: str, given: Collection[str]) -> str:
    text = _IF.sub(lambda line: line[1] if _holds(line[2], given) else line[0], text)
    return _UNLESS.sub(lambda line: "" if _holds(line[1], given) else line[0], text)


def _holds(condition: str, given: Collection[str]) -> bool:
    return any(all(name in given for name in names.split("&")) for names in condition.split("|"))
