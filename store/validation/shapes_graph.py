"""The triples of some files of shapes: which shapes they hold, and what each needs of an engine."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, parse, serialize

from pecia.errors import QueryError
from pecia.graph.terms import PREFIXES, RDFS, TYPE
from pecia.reachable import reachable
from pecia.store.validation.findings import severity_named
from pecia.store.validation.sparql_constraints import SparqlConstraint, check_query
from pecia.text import to_utf8

Term = Any  # of pyoxigraph

SH = "http://www.w3.org/ns/shacl#"
OURS = "https://w3id.org/pecia/shapes#"
_BASE = "urn:pecia:shapes"
_TARGET_PATTERNS = {"targetClass": "?this a {}", "targetSubjectsOf": "?this {} []", "targetObjectsOf": "[] {} ?this"}
_TARGETS = {SH + name for name in (*_TARGET_PATTERNS, "targetNode", "target", "targetWhere")}
_QUERIES = {SH + name for name in ("select", "ask", "construct")}
# The compiled engine ignores these, or gets them wrong in part: it leaves the variables in messages unfilled, and can
# abort on an ORDER BY of mixed values.
_ADVANCED = {SH + name for name in ("sparql", "target", "rule", "expression")}
_DESCRIPTIVE = {SH + name for name in ("severity", "message", "name", "description", "deactivated", "order", "group")}
_CLASSES = {NamedNode(RDFS + "Class"), NamedNode("http://www.w3.org/2002/07/owl#Class")}
_SHAPE_TYPES = {NamedNode(SH + "NodeShape"), NamedNode(SH + "PropertyShape")}


class ShapesGraph:
    def __init__(self, texts: Iterable[bytes]) -> None:
        self._about: defaultdict[Term, defaultdict[str, list[Term]]] = defaultdict(lambda: defaultdict(list))
        for text in texts:
            for quad in parse(to_utf8(text), RdfFormat.TURTLE, base_iri=_BASE, rename_blank_nodes=True):
                self._add(quad.subject, quad.predicate.value, quad.object)
        for subject in self._about:
            self._normalise(subject)
        self.has_rules = any(self._all(subject, "rule") for subject in self._about)
        self._has_functions = any(NamedNode(SH + "SPARQLFunction") in self._types(each) for each in self._about)
        parameters = (parameter for subject in self._about for parameter in self._all(subject, "parameter"))
        self._advanced = _ADVANCED | {path.value for each in parameters for path in self._all(each, "path")}

    def _add(self, subject: Term, predicate: str, value: Term) -> None:
        if predicate in _QUERIES and isinstance(value, Literal):
            check_query(value.value)
        if predicate in (SH + "js", SH + "jsFunctionName"):
            raise QueryError("constraints in JavaScript are not supported")
        self._about[subject][predicate].append(value)

    def _normalise(self, subject: Term) -> None:
        """Settle what the engines would each settle in their own way: implicit targets, and the message's language."""
        said, types = self._about[subject], set(self._types(subject))
        is_shape = types & _SHAPE_TYPES or self._all(subject, "property") or self._all(subject, "sparql")
        if is_shape and types & _CLASSES:
            said[TYPE] = list(types - _CLASSES)
            said[SH + "targetClass"].append(subject)
        if messages := self._all(subject, "message"):
            said[SH + "message"] = [min(messages, key=lambda term: (not _is_english(term), str(term)))]

    def _said(self, subject: Term) -> dict[str, list[Term]]:
        return self._about.get(subject, {})

    def _all(self, subject: Term, name: str) -> list[Term]:
        return self._said(subject).get(SH + name, [])

    def _types(self, subject: Term) -> list[Term]:
        return self._said(subject).get(TYPE, [])

    def _text(self, subject: Term, name: str) -> str:
        return min((str(getattr(term, "value", "")) for term in self._all(subject, name)), default="")

    def _parts(self, shapes: Iterable[Term]) -> set[Term]:
        """The shapes, and the nested shapes, paths and lists that they lead to."""
        edges = {
            subject: [value for predicate, values in said.items() if predicate not in _TARGETS for value in values]
            for subject, said in self._about.items()
        }
        return reachable(shapes, edges)

    def targeted_shapes(self) -> list[Term]:
        """Those that have a target, and something left to check."""
        return [
            subject
            for subject, said in self._about.items()
            if said.keys() & _TARGETS
            and any(name.startswith(SH) or name in self._advanced for name in said.keys() - _TARGETS - _DESCRIPTIVE)
        ]

    def is_advanced(self, shape: Term) -> bool:
        """Whether a shape needs more than core SHACL. Where there are rules, each of a library's shapes may."""
        if self.has_rules and not _is_ours(shape):
            return True
        return any(self._said(part).keys() & self._advanced for part in self._parts([shape]))

    def compares_records(self, shape: Term) -> bool:
        """Unless a shape says otherwise, pecia's do not, and anyone else's may."""
        if self._all(shape, "targetObjectsOf"):  # whether an entity is a focus then depends on every record
            return True
        if said := self._said(shape).get(OURS + "comparesRecords"):
            return any(getattr(term, "value", "") != "false" for term in said)
        return not _is_ours(shape)

    def names_in(self, shapes: Collection[Term]) -> frozenset[str] | None:
        """The IRIs that these core shapes name. None if one is closed, and so sees properties that it does not name."""
        parts = self._parts(shapes)
        if any(self._all(part, "closed") for part in parts):
            return None
        targets = (value for shape in shapes for name in _TARGETS for value in self._said(shape).get(name, ()))
        return frozenset(term.value for term in parts.union(targets) if isinstance(term, NamedNode))

    def only(self, shapes: Collection[Term]) -> str:
        """N-Triples of these shapes and their parts."""
        return self._written(self._parts(shapes), shapes)

    def with_targets_of(self, shapes: Collection[Term]) -> str:
        """N-Triples of the whole graph, with its components and functions, in which only these shapes have targets."""
        return self._written(self._about, shapes)

    def _written(self, subjects: Collection[Term], targeted: Collection[Term]) -> str:
        triples = (
            Triple(subject, NamedNode(predicate), value)
            for subject, said in self._about.items()
            if subject in subjects
            for predicate, values in said.items()
            if predicate not in _TARGETS or subject in targeted
            for value in values
        )
        return (serialize(triples, format=RdfFormat.N_TRIPLES) or b"").decode()

    def take_sparql_constraints(self) -> Iterator[SparqlConstraint]:
        """Remove and yield the queries that Oxigraph can run: those of node shapes that are part of no other shape."""
        nested = {
            value
            for said in self._about.values()
            for predicate, values in said.items()
            if predicate not in _TARGETS
            for value in values
        }
        for shape, said in self._about.items():
            has_other_focus = any(self._all(shape, name) for name in ("path", "target", "targetNode"))
            if shape in nested or has_other_focus or ((self.has_rules or self._has_functions) and not _is_ours(shape)):
                continue
            for query in said.pop(SH + "sparql", ()):
                select = self._text(query, "select")
                if not select or re.search(r"[$?](currentShape|shapesGraph)\b", select):
                    said[SH + "sparql"].append(query)
                elif "true" not in (self._text(shape, "deactivated"), self._text(query, "deactivated")):
                    yield SparqlConstraint(
                        shape=shape.value if isinstance(shape, NamedNode) else "",
                        severity=severity_named(self._text(shape, "severity") or "Violation"),
                        message=self._text(query, "message") or self._text(shape, "message"),
                        targets=tuple(self._target_patterns(shape)),
                        prefixes=self._prefixes(query),
                        select=select,
                        compares_records=self.compares_records(shape),
                    )

    def _target_patterns(self, shape: Term) -> Iterator[str]:
        for name, pattern in _TARGET_PATTERNS.items():
            yield from (pattern.format(target) for target in self._all(shape, name))

    def _prefixes(self, query: Term) -> dict[str, str]:
        declared = (node for holder in self._all(query, "prefixes") for node in self._all(holder, "declare"))
        return PREFIXES | {self._text(node, "prefix"): self._text(node, "namespace") for node in declared}


def _is_ours(shape: Term) -> bool:
    return isinstance(shape, NamedNode) and shape.value.startswith(OURS)


def _is_english(term: Term) -> bool:
    return isinstance(term, Literal) and (term.language or "en").startswith("en")
