"""Compute the triples that an update request would delete and insert, without changing the store."""

import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import pyoxigraph
from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Quad

from pecia import iris
from pecia.edit.update.request import VARIABLE, Operation, operations
from pecia.errors import QueryError
from pecia.graph.sparql.index import Index
from pecia.graph.sparql.overlay import Overlay
from pecia.graph.sparql.user_queries import Solutions, guarded, terms_of, user_query_terms
from pecia.graph.terms import PREFIXES
from pecia.store import Snapshot
from pecia.store.former_iris import with_current_iris

Triple = tuple[NamedNode, NamedNode, NamedNode | Literal]
NEW = "new/"  # blank nodes get IRIs below this path, as the graph has no blank nodes


@dataclass(slots=True)
class Delta:
    deleted: dict[Triple, None] = field(default_factory=dict)  # only triples that were in the graph
    inserted: dict[Triple, NamedNode | None] = field(default_factory=dict)  # only new ones, each with its GRAPH


def compute_delta(text: str, snapshot: Snapshot) -> Delta:
    steps, delta = guarded(partial(operations, text, snapshot.base)), Delta()
    # Each operation has to see what those before it did. Only a WHERE needs a whole copy of the index for that.
    removed: set[Quad] = set()
    added = pyoxigraph.Store()
    with ExitStack() as stack:
        copy = cache(lambda: snapshot.working_copy(stack))

        def merged() -> Index:
            for quad in removed:
                copy().remove(quad)
            copy().extend(added)
            return copy()

        index = Overlay(snapshot.index, removed.__contains__, added, merged)
        for step in steps:
            solutions = _solutions(step, snapshot, index if removed or len(added) else None)
            deleted, inserted = _apply_operation(step, solutions, index, snapshot.base, delta)
            if step is not steps[-1]:
                removed |= deleted
                for quad in deleted:
                    added.remove(quad)
                added.extend(inserted)
        copy.cache_clear()  # which closes it, before its folder goes
    return delta


def _apply_operation(
    step: Operation, solutions: list[Any], store: Index, base: str, delta: Delta
) -> tuple[set[Quad], list[Quad]]:
    """Add one operation to `delta`. Return the quads that it deletes, and those that it inserts."""
    deleted = {found for quad in _fill_template(step.deletes, solutions, base) for found in _stored(store, quad)}
    gone = {_triple(quad) for quad in deleted}
    inserted = []
    for triple in sorted(gone, key=str):
        if delta.inserted.pop(triple, False) is False:
            delta.deleted[triple] = None
    for quad in dict.fromkeys(_fill_template(step.inserts, solutions, base)):
        triple = _triple(quad)
        graph = quad.graph_name if isinstance(quad.graph_name, NamedNode) else None
        if triple in gone or next(store.quads_for_pattern(*triple, None), None) is None:
            gone.discard(triple)
            inserted.append(Quad(*triple, graph or NamedNode(iris.absolute(base, NEW))))
            if delta.deleted.pop(triple, False) is False:
                delta.inserted[triple] = graph
    return deleted, inserted


def _triple(quad: Any) -> Triple:
    return quad.subject, quad.predicate, quad.object


def _solutions(step: Operation, snapshot: Snapshot, changed: Index | None) -> list[Any]:
    """Evaluate the WHERE clause. `changed` is the index after earlier operations, if they changed anything."""
    if step.query is None:
        return [{}]
    query = with_current_iris(step.query, snapshot.ledger, snapshot.base)
    options: dict[str, Any] = {
        "base_iri": snapshot.base,
        "prefixes": PREFIXES,
        "use_default_graph_as_union": not step.names_graphs,
    }
    try:
        found = user_query_terms(snapshot.address, query, **options)
        if changed is not None:  # no child can open that copy, but one has just shown that Oxigraph survives the query
            found = terms_of(changed.query(query, **options))
        assert isinstance(found, Solutions)
        return found.rows
    except (SyntaxError, OSError, RuntimeError) as error:
        raise QueryError(f"the WHERE of the update failed: {error}") from error


def _stored(store: Index, quad: Quad) -> Iterator[Quad]:
    """The stored quads that match. With no GRAPH, a triple is deleted from every graph."""
    return store.quads_for_pattern(
        *_triple(quad), None if isinstance(quad.graph_name, DefaultGraph) else quad.graph_name
    )


def _fill_template(template: list[Quad], solutions: Iterable[Any], base: str) -> Iterator[Quad]:
    salt = uuid.uuid4().hex[:8]

    def term(written: Any, solution: Any, number: int) -> Any:
        if isinstance(written, NamedNode) and written.value.startswith(VARIABLE):
            bound = solution.get(written.value.removeprefix(VARIABLE))
            return NamedNode(iris.absolute(base, NEW + bound.value)) if isinstance(bound, BlankNode) else bound
        return (
            NamedNode(iris.absolute(base, f"{NEW}{salt}-{number}-{written.value[:12]}"))
            if isinstance(written, BlankNode)
            else written
        )

    for number, solution in enumerate(solutions):
        for quad in template:
            subject, predicate, value, graph = (term(written, solution, number) for written in quad)
            # The standard leaves out a triple with an unbound variable, or with a literal where none may be.
            is_legal = isinstance(subject, NamedNode) and isinstance(predicate, NamedNode)
            if is_legal and isinstance(value, NamedNode | Literal) and isinstance(graph, NamedNode | DefaultGraph):
                yield Quad(subject, predicate, value, graph)
