"""Files of shapes, divided between the two engines that run them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Protocol

import shacl
from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, parse, serialize

from pecia.errors import QueryError
from pecia.graph.terms import PREFIXES, RDFS, TYPE
from pecia.processes import CrashError, isolated
from pecia.store.validation.constraints import Constraint, check_query
from pecia.store.validation.findings import Finding, fault_in, severity_named
from pecia.text import to_utf8

SH = "http://www.w3.org/ns/shacl#"
OURS = "https://w3id.org/pecia/shapes#"
_BASE = "urn:pecia:shapes"
_TARGETS = {"targetClass": "?this a {}", "targetSubjectsOf": "?this {} []", "targetObjectsOf": "[] {} ?this"}
# With one of these, a shape may look at statements whose property it does not name.
_OPEN_ENDED = frozenset(SH + name for name in ("closed", "select", "ask"))


class ShapesSource(Protocol):
    def read_bytes(self) -> bytes: ...


@dataclass(frozen=True, slots=True)
class Shapes:
    texts: tuple[bytes, ...]  # of the files
    core: str = field(compare=False)  # all but `constraints`, in N-Triples
    names: frozenset[str] | None = field(compare=False)  # the IRIs in `core`; None if it may look at any statement
    constraints: tuple[Constraint, ...] = field(compare=False)


def own_files() -> list[Traversable]:
    return sorted((file for file in files("pecia.shapes").iterdir() if file.name.endswith(".ttl")), key=str)


@cache
def own_shapes() -> Shapes:
    return compiled(tuple(file.read_bytes() for file in own_files()))


def load_shapes(added: Sequence[ShapesSource] = ()) -> tuple[Shapes, list[Finding]]:
    """pecia's shapes and those in other files, and the faults of the files that had to be left out."""
    faults = []
    shapes = own_shapes()
    for file in added:
        try:
            shapes = _compiled_in_child((*shapes.texts, file.read_bytes()))
        except CrashError as error:
            faults.append(fault_in(file, f"these shapes were left out, as they stop the engine: {error}"))
        except (SyntaxError, OSError, RuntimeError, ValueError, QueryError) as error:
            faults.append(fault_in(file, f"these shapes cannot be used, and were left out: {error}"))
    return shapes, faults


@lru_cache(maxsize=32)
def _compiled_in_child(texts: tuple[bytes, ...]) -> Shapes:
    return isolated(compiled, texts)


@lru_cache(maxsize=32)
def core_engine(core: str) -> shacl.Shapes:
    return shacl.Shapes.from_text(core, "ntriples")


@lru_cache(maxsize=32)
def compiled(texts: tuple[bytes, ...]) -> Shapes:
    """The files make one graph, so that one can switch off a shape of another."""
    graph = _ShapesGraph()
    for text in texts:
        graph.read(text)
    constraints = tuple(graph.take_constraints())
    core = [triple for triple in graph.triples if triple not in graph.taken]
    for constraint in constraints:
        constraint.check()
    written = (serialize(core, format=RdfFormat.N_TRIPLES) or b"").decode()
    core_engine(written)  # for its errors
    is_open = any(triple.predicate.value in _OPEN_ENDED and triple.subject not in graph.queries for triple in core)
    used = (triple.object for triple in core if graph.is_core(triple))
    classes = (triple.subject for triple in core if graph.is_class(triple.subject))
    names = frozenset(term.value for term in (*used, *classes) if isinstance(term, NamedNode))
    return Shapes(texts, written, None if is_open else names, constraints)


class _ShapesGraph:
    def __init__(self) -> None:
        self.triples: list[Triple] = []
        self.taken: set[Triple] = set()
        self.queries: set[object] = set()  # those that have been taken
        self._objects: defaultdict[tuple[object, str], list[object]] = defaultdict(list)
        self._constrained: set[object] = set()

    def read(self, text: bytes) -> None:
        for quad in parse(to_utf8(text), RdfFormat.TURTLE, base_iri=_BASE, rename_blank_nodes=True):
            self.triples.append(quad.triple)
            if quad.predicate.value in _OPEN_ENDED and isinstance(quad.object, Literal):
                check_query(quad.object.value)
            self._objects[quad.subject, quad.predicate.value].append(quad.object)

    def _all(self, subject: object, name: str) -> list[object]:
        return self._objects.get((subject, SH + name), [])

    def _text(self, subject: object, name: str) -> str:
        """One value, in English if there is a choice."""
        terms = sorted(self._all(subject, name), key=lambda term: (not _is_english(term), str(term)))
        return str(getattr(terms[0], "value", "")) if terms else ""

    def is_class(self, shape: object) -> bool:
        return NamedNode(RDFS + "Class") in self._objects.get((shape, TYPE), [])

    def is_core(self, triple: Triple) -> bool:
        """The targets of a shape that is only a query are of no interest to the other engine."""
        if triple.subject not in self._constrained:
            return True
        said = {predicate for subject, predicate in self._objects if subject == triple.subject}
        inert = {SH + name for name in (*_TARGETS, "sparql", "severity", "name", "description", "deactivated")}
        return any(predicate.startswith(SH) for predicate in said - inert)

    def take_constraints(self) -> Iterator[Constraint]:
        """The queries of node shapes that stand alone. Any that is part of a larger shape stays in it."""
        nested = {triple.object for triple in self.triples}
        for triple in self.triples:
            shape, query = triple.subject, triple.object
            if triple.predicate.value != SH + "sparql" or shape in nested:
                continue
            if self._all(shape, "path") or self._all(shape, "target") or self._all(shape, "targetNode"):
                continue
            select = self._text(query, "select")
            if not select or re.search(r"[$?](currentShape|shapesGraph)\b", select):
                continue
            self.taken.add(triple)
            self.queries.add(query)
            self._constrained.add(shape)
            if "true" not in (self._text(shape, "deactivated"), self._text(query, "deactivated")):
                yield Constraint(
                    shape=shape.value if isinstance(shape, NamedNode) else "",
                    severity=severity_named(self._text(shape, "severity") or "Violation"),
                    message=self._text(query, "message") or self._text(shape, "message"),
                    targets=tuple(self._targets(shape)),
                    prefixes=self._prefixes(query),
                    select=select,
                    compares_records=self._compares_records(shape),
                )

    def _compares_records(self, shape: object) -> bool:
        """Unless a shape says otherwise, pecia's do not, and anyone else's may."""
        if self._all(shape, "targetObjectsOf"):  # whether an entity is a focus then depends on every record
            return True
        if said := self._objects.get((shape, OURS + "comparesRecords")):
            return any(getattr(term, "value", "") != "false" for term in said)
        return not (isinstance(shape, NamedNode) and shape.value.startswith(OURS))

    def _targets(self, shape: object) -> Iterator[str]:
        for name, pattern in _TARGETS.items():
            yield from (pattern.format(target) for target in self._all(shape, name))
        if self.is_class(shape):
            yield _TARGETS["targetClass"].format(shape)

    def _prefixes(self, query: object) -> dict[str, str]:
        declared = (node for holder in self._all(query, "prefixes") for node in self._all(holder, "declare"))
        return PREFIXES | {self._text(node, "prefix"): self._text(node, "namespace") for node in declared}


def _is_english(term: object) -> bool:
    return isinstance(term, Literal) and (term.language or "en").startswith("en")
