"""Runs shapes with pySHACL, on an rdflib view of an index. It follows no `owl:imports` and reaches no network."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import pyoxigraph
import pyshacl
from oxrdflib._converter import from_ox, to_ox
from rdflib import BNode, Graph, Literal, URIRef
from rdflib.namespace import RDF, RDFS, SH
from rdflib.plugins.sparql.algebra import translateQuery, traverse
from rdflib.plugins.sparql.parser import parseQuery
from rdflib.plugins.sparql.sparql import Query
from rdflib.plugins.stores.memory import Memory
from rdflib.term import Node

from pecia.errors import PeciaError, QueryError
from pecia.graph.sparql.index import Index
from pecia.graph.terms import PREFIXES
from pecia.store.validation.findings import Result, default_message, severity_named
from pecia.store.validation.sparql_constraints import NO_NETWORK, Scope

_from_ox: Any = from_ox
_to_ox: Any = to_ox
_TARGETS = (SH.targetClass, SH.targetSubjectsOf, SH.targetObjectsOf, SH.targetNode, SH.target)
_MOST_NESTED = 100  # shapes within shapes; pySHACL's own limit is 15


def check(triples: str) -> None:
    """Raises `ValueError` or `QueryError` for shapes that cannot be run. pySHACL loads only those with a focus."""
    shapes = _parse(triples)
    for shape in {shape for target in _TARGETS for shape in shapes.subjects(target)}:
        shapes.add((shape, SH.targetNode, URIRef("urn:pecia:trial")))
    _validate(_view_of(pyoxigraph.Store()), shapes)


def results(triples: str, index: Index, scope: Scope | None) -> Iterator[Result]:
    data = _view_of(index)
    foci = None if scope is None else _nodes_in(index, scope)
    shapes = _parse_once(triples)
    if foci is not None and (None, SH.rule, None) not in shapes:  # rules are applied to all records
        shapes = _narrow_targets(_parse(triples), data, foci)
    report = _validate(data, shapes)
    for result in report.objects(None, SH.result):
        focus, value, shape = (report.value(result, part) for part in (SH.focusNode, SH.value, SH.sourceShape))
        if foci is None or focus in foci:
            yield Result(
                str(focus),
                _named_shape(shapes, shape),
                severity_named(str(report.value(result, SH.resultSeverity))),
                _message(report, result, shapes),
                "" if value in (None, focus) else str(value),
            )


class _IndexStore(Memory):
    """The triples of all graphs of an index. What rules add to them is kept in memory."""

    def __init__(self, index: Index) -> None:
        super().__init__()
        self._index = index

    def triples(self, triple_pattern: Any, context: Any = None) -> Any:
        subject, predicate, _ = triple_pattern
        found: set[Any] = set()
        if not isinstance(subject, Literal) and not isinstance(predicate, Literal | BNode):
            quads = self._index.quads_for_pattern(*(None if term is None else _to_ox(term) for term in triple_pattern))
            found = {_from_ox(quad.triple) for quad in quads}
        found.update(triple for triple, _ in super().triples(triple_pattern, context))
        return ((triple, iter(())) for triple in found)

    def query(self, query: Any, initNs: Any, initBindings: Any, queryGraph: Any, **options: Any) -> Any:
        """rdflib would parse a query again for every focus node, which takes longer than running it."""
        graph = Graph(self, queryGraph, bind_namespaces="none")
        return graph.query(_prepare(query), initBindings=initBindings, use_store_provided=False)


def _view_of(index: Index) -> Graph:
    return Graph(_IndexStore(index), bind_namespaces="core")


@lru_cache(maxsize=256)
def _prepare(text: str) -> Query:
    def refuse_network(part: object) -> None:
        if getattr(part, "name", "") in ("ServiceGraphPattern", "DatasetClause"):
            raise QueryError(NO_NETWORK)

    parsed = parseQuery(text)
    traverse(parsed, visitPre=refuse_network)
    return translateQuery(parsed, initNs=PREFIXES)


def _parse(triples: str) -> Graph:
    shapes = Graph(bind_namespaces="core")
    shapes += (_from_ox(quad.triple) for quad in pyoxigraph.parse(triples, pyoxigraph.RdfFormat.N_TRIPLES))
    for shape, flags in list(shapes.subject_objects(SH.flags)):  # pySHACL knows only i and m
        if inline := "".join(re.findall("[sx]", str(flags))):
            shapes.set((shape, SH.pattern, Literal(f"(?{inline}){shapes.value(shape, SH.pattern)}")))
    return shapes


_parse_once = lru_cache(maxsize=32)(_parse)


def _validate(data: Graph, shapes: Graph) -> Graph:
    try:
        _, report, text = pyshacl.validate(
            data, shacl_graph=shapes, advanced=True, inplace=True, max_validation_depth=_MOST_NESTED
        )
    except (PeciaError, OSError, MemoryError):
        raise
    except Exception as error:  # pySHACL and rdflib have no common class of error, and some of theirs do not pickle
        raise ValueError(" ".join(str(error).split())) from None
    if not isinstance(report, Graph):
        raise ValueError(text)
    return report


def _nodes_in(index: Index, scope: Scope) -> set[Node]:
    graphs = map(pyoxigraph.NamedNode, scope.graphs)
    quads = [quad for graph in graphs for quad in index.quads_for_pattern(None, None, None, graph)]
    literals = {quad.object for quad in quads if isinstance(quad.object, pyoxigraph.Literal)}
    return {*map(_from_ox, {*literals, *(quad.subject for quad in quads)}), *map(URIRef, scope.entities)}


def _narrow_targets(shapes: Graph, data: Graph, foci: set[Node]) -> Graph:
    """Replace the targets by those of their nodes that are wanted. pySHACL's `focus_nodes` would skip nested shapes."""

    def instances(target: Node) -> Iterator[Node]:
        kinds = data.transitive_subjects(RDFS.subClassOf, target)
        return (node for kind in kinds for node in data.subjects(RDF.type, kind))

    finders: dict[URIRef, Any] = {
        SH.targetClass: instances,
        SH.targetSubjectsOf: data.subjects,
        SH.targetObjectsOf: lambda target: data.objects(None, target),
    }
    for predicate, find in finders.items():
        for shape, target in list(shapes.subject_objects(predicate)):
            shapes.remove((shape, predicate, target))
            shapes += ((shape, SH.targetNode, node) for node in foci.intersection(find(target)))
    return shapes


def _named_shape(shapes: Graph, shape: Any) -> str:
    """The IRI of a shape, or else of the nearest that has it as an `sh:property`."""
    holders = shapes.transitive_subjects(SH.property, shape)
    return next((str(holder) for holder in holders if isinstance(holder, URIRef)), "")


def _message(report: Graph, result: Node, shapes: Graph) -> str:
    """That of the query or the component, or else that of the shape. pySHACL's own wording is not used."""
    of_shape = shapes.value(report.value(result, SH.sourceShape), SH.message)
    component = str(report.value(result, SH.sourceConstraintComponent))
    is_core = component.startswith(str(SH)) and component != str(SH.SPARQLConstraintComponent)
    messages = sorted(report.objects(result, SH.resultMessage), key=lambda text: (text == of_shape, str(text)))
    if not messages or (is_core and of_shape is None):
        return default_message(component.removeprefix(str(SH)))
    return str(messages[0])
