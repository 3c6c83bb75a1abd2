"""SPARQL that a user has written. It runs in a child process, since Oxigraph can abort on it."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar

from pyoxigraph import QueryBoolean, QuerySolutions, Triple

from pecia.errors import QueryError
from pecia.graph.sparql.index import Address, Answer
from pecia.graph.sparql.ordering import Ordered
from pecia.graph.sparql.query import run_query
from pecia.graph.sparql.results import Results
from pecia.processes import CrashError, isolated

Result = TypeVar("Result")


class Solutions(NamedTuple):
    variables: list[str]
    rows: list[dict[str, Any]]  # with None for what is unbound


def guarded(function: Callable[[], Result]) -> Result:
    """Call, in a child, a function that hands a user's SPARQL to Oxigraph."""
    try:
        return isolated(function)
    except CrashError as error:
        raise QueryError(stopped_engine(error)) from error


def stopped_engine(cause: object) -> str:
    return f"the SPARQL engine stopped on this request: {cause}"


def user_query_results(address: Address, text: str, base: str) -> Results:
    return guarded(partial(_results, address, text, base))


def _results(address: Address, text: str, base: str) -> Results:
    return run_query(Ordered(address.open()), text, base)


def user_query_terms(address: Address, text: str, **options: Any) -> bool | Solutions | list[Triple]:
    """The answer as RDF terms. Options and errors are those of `Index.query`."""
    return guarded(partial(_terms, address, text, options))


def _terms(address: Address, text: str, options: dict[str, Any]) -> bool | Solutions | list[Triple]:
    return terms_of(Ordered(address.open()).query(text, **options))


def terms_of(answer: Answer) -> bool | Solutions | list[Triple]:
    if isinstance(answer, QuerySolutions):
        names = [variable.value for variable in answer.variables]
        return Solutions(names, [dict(zip(names, row, strict=True)) for row in answer])
    return bool(answer) if isinstance(answer, QueryBoolean) else list(answer)
