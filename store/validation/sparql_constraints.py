"""Runs SPARQL constraints with Oxigraph or on a server, for many focus nodes at once."""

import codecs
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from pyoxigraph import QuerySolutions, Store, Variable

from pecia.batches import in_batches
from pecia.errors import QueryError
from pecia.graph.sparql.index import Index
from pecia.graph.sparql.ordering import Ordered
from pecia.graph.sparql.query import check_size, tokens
from pecia.processes import CrashError, isolated
from pecia.store.generations import is_damage
from pecia.store.validation.findings import Result

Found = TypeVar("Found")

NO_NETWORK = "a query in a shape may not use SERVICE or FROM"

_IRIS_IN_QUERY = 500
_PLACEHOLDER = re.compile(r"\{[?$](\w+)\}")
_PROLOGUE = re.compile(r"(?:\s+|#[^\n]*|(?:PREFIX\s*[^\s:]*:|BASE)\s*<[^>]*>)*", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Scope:
    """Some records, by the IRIs of their graphs, and the shared entities that they reach."""

    graphs: Collection[str]
    entities: Collection[str]

    def split(self) -> Iterator["Scope"]:
        """Parts that are small enough to be listed in a query."""
        yield from (Scope(graphs, ()) for graphs in in_batches(self.graphs, _IRIS_IN_QUERY))
        yield from (Scope((), entities) for entities in in_batches(self.entities, _IRIS_IN_QUERY))


@dataclass(frozen=True, slots=True)
class SparqlConstraint:
    shape: str
    severity: str
    message: str
    targets: tuple[str, ...]  # patterns that bind ?this
    prefixes: dict[str, str] = field(hash=False)
    select: str
    compares_records: bool  # it may look beyond the record of its focus and the entities that this reaches

    def check(self) -> None:
        """Raises `QueryError` for a query that cannot be run."""
        # A keyword needs no space around it, so `check_query` can miss SERVICE. Misspelt, it no longer parses.
        trial, prefixes = _misspell_service(self.select), {_misspell_service(p): i for p, i in self.prefixes.items()}
        try:
            solutions = Ordered(Store()).query(trial, prefixes=prefixes)
        except SyntaxError as error:
            fault = "is not SPARQL" if trial == self.select else "uses SERVICE, or is not SPARQL"
            raise QueryError(f"the query of <{self.shape}> {fault}: {str(error)[:100]}") from error
        if not isinstance(solutions, QuerySolutions) or Variable("this") not in solutions.variables:
            raise QueryError(f"the query of <{self.shape}> must SELECT $this")

    def results(self, index: Index, scope: Scope | None, is_own: bool = False) -> Iterator[Result]:
        """`is_own` skips the guard for sorting mixed values, which the queries of pecia's own shapes never do."""
        if self.targets:
            for part in [None] if scope is None else scope.split():
                yield from self._results_in(index, part, is_own)

    def _results_in(self, index: Index, scope: Scope | None, is_own: bool) -> Iterator[Result]:
        query = self._for_each_focus(scope) if isinstance(index, Store) else self._joined_to_foci(scope)
        solutions = (index if is_own else Ordered(index)).query(
            query, prefixes=self.prefixes, use_default_graph_as_union=True
        )
        assert isinstance(solutions, QuerySolutions)
        names = [variable.value for variable in solutions.variables]
        for solution in solutions:
            yield self._result({name: term.value for name in names if (term := solution[name]) is not None})

    def _result(self, bound: dict[str, str]) -> Result:
        focus = bound["this"]
        value = bound.setdefault("value", focus)
        message = _PLACEHOLDER.sub(lambda found: bound.get(found[1], found[0]), self.message)
        return Result(focus, self.shape, self.severity, message, "" if value == focus else value)

    def _foci(self, scope: Scope | None, join: str) -> str:
        targets = " UNION ".join(f"{{ {pattern} }}" for pattern in self.targets)
        if scope is not None:
            targets = (
                f"VALUES ?graph {{ {_iris(scope.graphs)} }} {join} {{ GRAPH ?graph {{ {targets} }} }}"
                if scope.graphs
                else f"VALUES ?this {{ {_iris(scope.entities)} }} {join} {{ {targets} }}"
            )
        return f"{{ SELECT DISTINCT ?this {{ {targets} }} }}"

    def _for_each_focus(self, scope: Scope | None) -> str:
        """Oxigraph's LATERAL runs the query once for each focus node with $this bound, which is what SHACL asks for."""
        prologue = _PROLOGUE.match(self.select)
        start = prologue.end() if prologue else 0
        foci = self._foci(scope, "LATERAL")
        return f"{self.select[:start]} SELECT * {{ {foci} LATERAL {{ {self.select[start:]}\n}} }}"

    def _joined_to_foci(self, scope: Scope | None) -> str:
        """In SPARQL 1.1, for any server: $this is bound at the start of the outermost group."""
        depth = 0  # of brackets, since an EXISTS in the SELECT clause has braces too
        for token in tokens(self.select):
            depth += (token[0] == "(") - (token[0] == ")")
            if token[0] == "{" and not depth:
                return f"{self.select[: token.end()]} {self._foci(scope, '')} {self.select[token.end() :]}"
        return self.select


class ShapesError(QueryError):
    """Shapes other than pecia's have failed on the records."""


def run_added_shapes(function: Callable[[], Found]) -> Found:
    """Run shapes other than pecia's in a child process, since a compiled library can abort on them."""
    try:
        return isolated(function)
    except (CrashError, QueryError, SyntaxError, RuntimeError, ValueError) as error:
        if is_damage(error):
            raise
        raise ShapesError(str(error)) from None


def check_query(text: str) -> None:
    """SHACL forbids SERVICE, which would reach the network."""
    check_size(text)
    if any(token[0].upper() in ("SERVICE", "FROM") for token in tokens(text)):
        raise QueryError(NO_NETWORK)


def _misspell_service(text: str) -> str:
    return re.sub("(?i)service", lambda word: codecs.encode(word[0], "rot13"), text)


def _iris(iris: Collection[str]) -> str:
    return " ".join(f"<{iri}>" for iri in iris)
