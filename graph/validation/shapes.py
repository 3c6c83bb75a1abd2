"""Files of shapes, divided between the two engines that run them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib.resources import files
from importlib.resources.abc import Traversable

import shacl
from pyoxigraph import Literal, NamedNode, RdfFormat, Triple, parse, serialize

from pecia.errors import PeciaError
from pecia.graph.terms import PREFIXES, RDFS, TYPE
from pecia.graph.validation.constraints import Constraint
from pecia.graph.validation.findings import severity_named

SH = "http://www.w3.org/ns/shacl#"
_BASE = "urn:pecia:shapes"
_TARGETS = {"targetClass": "?this a {}", "targetSubjectsOf": "?this {} []", "targetObjectsOf": "[] {} ?this"}
# With one of these, a shape may look at statements whose property it does not name.
_OPEN_ENDED = frozenset(SH + name for name in ("closed", "sparql", "target", "validator", "propertyValidator"))
_OPEN_ENDED |= {SH + "nodeValidator"}


@dataclass(frozen=True, slots=True)
class Shapes:
    core: shacl.Shapes  # all but `constraints`
    names: frozenset[str] | None  # the IRIs that `core` names; None if it may look at any statement
    constraints: tuple[Constraint, ...]


def own_files() -> list[Traversable]:
    return sorted((file for file in files("pecia.shapes").iterdir() if file.name.endswith(".ttl")), key=str)


def load_shapes(added: Iterable[Traversable] = ()) -> Shapes:
    """pecia's shapes and those in other files, as one graph: so a file can switch off a shape of another."""
    graph = _ShapesGraph()
    added = list(added)
    for file in (*own_files(), *added):
        graph.read(file)
    constraints = tuple(graph.take_constraints())
    core = [triple for triple in graph.triples if triple not in graph.taken]
    try:
        compiled = shacl.Shapes.from_text((serialize(core, format=RdfFormat.N_TRIPLES) or b"").decode(), "ntriples")
    except ValueError as error:
        raise PeciaError(f"the shapes in {', '.join(map(str, added))} are not valid SHACL: {error}") from error
    is_open = any(triple.predicate.value in _OPEN_ENDED for triple in core)
    used = (triple.object for triple in core if graph.is_core(triple))
    classes = (shape for shape in graph.files if graph.is_class(shape))
    names = frozenset(term.value for term in (*used, *classes) if isinstance(term, NamedNode))
    return Shapes(compiled, None if is_open else names, constraints)


class _ShapesGraph:
    def __init__(self) -> None:
        self.triples: list[Triple] = []
        self.taken: set[Triple] = set()
        self.files: dict[object, str] = {}
        self._objects: defaultdict[tuple[object, str], list[object]] = defaultdict(list)
        self._constrained: set[object] = set()

    def read(self, file: Traversable) -> None:
        try:
            quads = list(parse(file.read_bytes(), RdfFormat.TURTLE, base_iri=_BASE, rename_blank_nodes=True))
        except (SyntaxError, OSError) as error:
            raise PeciaError(f"{file}: cannot read these shapes as Turtle: {error}") from error
        for quad in quads:
            self.triples.append(quad.triple)
            self.files.setdefault(quad.subject, str(file))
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
            self._constrained.add(shape)
            if "true" not in (self._text(shape, "deactivated"), self._text(query, "deactivated")):
                yield Constraint(
                    file=self.files[query],
                    shape=shape.value if isinstance(shape, NamedNode) else "",
                    severity=severity_named(self._text(shape, "severity") or "Violation"),
                    message=self._text(query, "message") or self._text(shape, "message"),
                    targets=tuple(self._targets(shape)),
                    prefixes=self._prefixes(query),
                    select=select,
                )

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
