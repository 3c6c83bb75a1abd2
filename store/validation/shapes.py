"""Loads files of shapes, and divides the shapes among the engines that run them.

- Oxigraph runs the SPARQL constraints of node shapes.
- The compiled `shacl` package runs core SHACL, where it is installed.
- pySHACL runs all the rest.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Protocol

from pecia.errors import QueryError
from pecia.graph.sparql.index import Index
from pecia.processes import CrashError, isolated
from pecia.store.validation import compiled_engine
from pecia.store.validation.findings import Finding, Result, unusable_shapes
from pecia.store.validation.shapes_graph import ShapesGraph, Term
from pecia.store.validation.sparql_constraints import Scope, SparqlConstraint


@dataclass(frozen=True, slots=True)
class PyshaclShapes:
    """Shapes for pySHACL, which is slow to import and so is loaded only for them."""

    triples: str  # in N-Triples
    compares_records: bool

    def check(self) -> None:
        from pecia.store.validation import pyshacl_engine

        pyshacl_engine.check(self.triples)

    def results(self, index: Index, scope: Scope | None, is_own: bool = False) -> Iterator[Result]:
        from pecia.store.validation import pyshacl_engine

        return pyshacl_engine.results(self.triples, index, scope)


Constraint = SparqlConstraint | PyshaclShapes
"""What is run on an index."""


class ShapesSource(Hashable, Protocol):
    def read_bytes(self) -> bytes: ...


@dataclass(frozen=True, slots=True)
class Shapes:
    texts: tuple[bytes, ...]  # of the files
    compiled_core: str = field(compare=False)  # the core shapes that the compiled engine runs, in N-Triples
    other_core: PyshaclShapes | None = field(compare=False)
    names: frozenset[str] | None = field(compare=False)  # the IRIs that core shapes name; None if they see any triple
    constraints: tuple[Constraint, ...] = field(compare=False)  # the shapes that use SPARQL or rules


def own_files() -> list[Traversable]:
    return sorted((file for file in files("pecia.shapes").iterdir() if file.name.endswith(".ttl")), key=str)


@cache
def own_shapes() -> Shapes:
    return divide_shapes(tuple(file.read_bytes() for file in own_files()))


def load_shapes(added: Sequence[ShapesSource] = ()) -> tuple[Shapes, list[Finding]]:
    """pecia's shapes and those in other files, and a finding for each file that had to be left out."""
    faults = []
    shapes = own_shapes()
    for file in added:
        try:
            shapes = _divide_in_child((*shapes.texts, file.read_bytes()))
        except CrashError as error:
            faults.append(unusable_shapes(file, f"these shapes were left out, as they stop the engine: {error}"))
        except (SyntaxError, OSError, RuntimeError, ValueError, QueryError) as error:
            faults.append(unusable_shapes(file, f"these shapes cannot be used, and were left out: {error}"))
    return shapes, faults


@lru_cache(maxsize=32)
def _divide_in_child(texts: tuple[bytes, ...]) -> Shapes:
    try:
        return isolated(_divide_and_try, texts, use_compiled=True)
    except CrashError:
        return isolated(_divide_and_try, texts, use_compiled=False)


def _divide_and_try(texts: tuple[bytes, ...], use_compiled: bool) -> Shapes:
    shapes = divide_shapes(texts, use_compiled)
    for part in filter(None, (shapes.other_core, *shapes.constraints)):
        part.check()
    return shapes


@lru_cache(maxsize=32)
def divide_shapes(texts: tuple[bytes, ...], use_compiled: bool = True) -> Shapes:
    """The files make one graph, so that one can switch off a shape of another."""
    graph = ShapesGraph(texts)
    constraints: list[Constraint] = list(graph.take_sparql_constraints())
    roots = graph.targeted_shapes()
    advanced = [shape for shape in roots if graph.is_advanced(shape)]
    core = [shape for shape in roots if shape not in advanced]
    # Shapes must run together with the rules whose triples they are to see.
    are_joined = graph.has_rules and any(map(graph.compares_records, advanced))
    for compares_records in (False, True):
        if some := [shape for shape in advanced if (are_joined or graph.compares_records(shape)) == compares_records]:
            constraints.append(PyshaclShapes(graph.with_targets_of(some), compares_records))
    compiled = _accepted_by_compiled_engine(graph, core) if use_compiled else []
    others = [shape for shape in core if shape not in compiled]
    return Shapes(
        texts,
        graph.only(compiled),
        PyshaclShapes(graph.only(others), compares_records=False) if others else None,
        graph.names_in(core),
        tuple(constraints),
    )


def _accepted_by_compiled_engine(graph: ShapesGraph, shapes: list[Term]) -> list[Term]:
    if compiled_engine.accepts(graph.only(shapes)):
        return shapes
    return [shape for shape in shapes if compiled_engine.accepts(graph.only([shape]))]
