"""Rebuilds a record from the triples of its graph."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, parse

from pecia import iris
from pecia.graph import arrangement
from pecia.graph.terms import MS, TYPE, Term, terms_by_iri
from pecia.graph.to_rdf import MAIN_UNIT, PART_OF, POSITIONED
from pecia.graph.turtle import PROLOGUE
from pecia.graph.wholes import WHOLE_LINKS
from pecia.model import DESCRIPTIONS, Entity, Kind, Node, Placement, Record
from pecia.model.kinds import RANK

_KINDS = {kind.value: kind for kind in Kind}
_PART_KINDS = {name: kind for kind, name in PART_OF.items()}
_OF_STRUCTURE = frozenset({"wording", "arrangement", "position", "describes"})


def model_value(term: Term, value: object, base: str) -> str:
    """An object of a property as the model has it: the key of an entity or a concept, or else its text."""
    text: str = getattr(value, "value", "")
    if not term.is_link:
        return f"{text}@{value.language}" if term.range == "langString" and isinstance(value, Literal) else text
    if term.value_space is not None:
        return text.removeprefix(term.value_space)
    return iris.entity_key(base, text)


class Described:
    """What a graph says of one subject."""

    __slots__ = ("children", "kind", "structure", "values")

    def __init__(self) -> None:
        self.kind: Kind | None = None  # of a root
        self.values: list[tuple[str, str]] = []
        self.structure: dict[str, str] = {}
        self.children: dict[str, Kind] = {}


class GraphReader:
    """One record's graph, indexed. Triples in other vocabularies are skipped."""

    def __init__(self, quads: Iterable[Quad], base: str, path: str) -> None:
        self.item = iris.book(base, path)
        self.subjects: defaultdict[str, Described] = defaultdict(Described)
        self.entity_keys: set[str] = set()
        self._record = iris.record(base, path)
        wholes = self._index(quads, base)
        self._drop_shortcuts(wholes)

    def _index(self, quads: Iterable[Quad], base: str) -> dict[str, tuple[str, Kind]]:
        known, wholes = terms_by_iri(), {}
        for subject, predicate, value, _ in quads:
            iri, term = subject.value, known.get(predicate.value)
            described = self.subjects[iri]
            if term is None:
                if predicate.value == TYPE and (kind := _KINDS.get(value.value.removeprefix(MS))) in DESCRIPTIONS:
                    described.kind = kind
            elif term.is_statement:
                described.children[value.value] = _KINDS[term.name]
            elif term.name in _OF_STRUCTURE:
                described.structure[term.name] = value.value
            elif term.name in _PART_KINDS:
                wholes[iri] = (value.value, _PART_KINDS[term.name])
            elif term.name not in WHOLE_LINKS:
                described.values.append((term.name, model_value(term, value, base)))
                if term.is_link and term.value_space is None and isinstance(value, NamedNode):
                    self.entity_keys.add(described.values[-1][1])
        return wholes

    def _drop_shortcuts(self, wholes: dict[str, tuple[str, Kind]]) -> None:
        """Leave each statement under the one subject that it is directly in."""
        root = self.subjects[self.item]
        if main := self.subjects.pop(f"{self.item}/{MAIN_UNIT}", None):
            root.children.pop(f"{self.item}/{MAIN_UNIT}", None)
            root.children |= main.children
            root.values += [pair for pair in main.values if pair != ("aspect", "main")]
        for described in self.subjects.values():
            if wholes:
                described.children = {iri: kind for iri, kind in described.children.items() if iri not in wholes}
            if described is not root:
                for iri in [iri for iri, kind in described.children.items() if kind is Kind.PROVENANCE]:
                    root.children.pop(iri, None)
        for part, (whole, kind) in wholes.items():
            self.subjects[whole].children[part] = kind

    def record(self) -> Record:
        about = dict(self.subjects[self._record].values)
        root = self.node(self.item, self.subjects[self.item].kind or Kind.MANUSCRIPT)
        return Record(
            about.get("catalogue", ""), about.get("recordIdentifier", ""), about.get("sourceFormat", ""), root
        )

    def node(self, iri: str, kind: Kind, is_inline: bool = False) -> Node:
        described = self.subjects[iri]
        wording = described.structure.get("wording", "")
        content: tuple[str | Node, ...] = (wording,) if wording else ()
        if "arrangement" in described.structure:
            content = self._arranged(described, self.spans(iri, described), wording)
        elif described.children:
            content += tuple(self.node(child, described.children[child]) for child in self.in_order(described))
        is_derived = kind not in DESCRIPTIONS and terms_by_iri()[MS + kind].is_derived
        placement = Placement.DERIVED if is_derived else Placement.INLINE if is_inline else Placement.APART
        return Node(kind, content, tuple(sorted(set(described.values))), placement)

    def spans(self, iri: str, described: Described) -> arrangement.Span:
        return arrangement.decode(described.structure["arrangement"])

    def in_order(self, described: Described) -> list[str]:
        """The statements in a subject, by kind and then by position or by the number in their IRIs."""

        def place(iri: str) -> tuple[int, float, str]:
            kind = described.children[iri]
            number = self.subjects[iri].structure.get("position") if kind in POSITIONED else iri.rpartition("-")[2]
            return RANK[kind], int(number) if number and number.isdecimal() else float("inf"), iri

        return sorted(described.children, key=place)

    def _arranged(self, described: Described, whole: arrangement.Span, wording: str) -> tuple[str | Node, ...]:
        named = {iri.rpartition("/")[2]: iri for iri in described.children}

        def parts(spans: list[arrangement.Span]) -> Iterator[str | Node]:
            for span in spans:
                if span.values is not None:
                    yield Node(Kind.MARKUP, tuple(parts(span.inner)), span.values, Placement.INLINE)
                elif span.name is None:
                    yield wording[span.start : span.end]
                elif iri := named.get(span.name):
                    yield self.node(iri, described.children[iri], span.is_inline)

        return tuple(parts(whole.inner))


@dataclass(frozen=True, slots=True)
class RecordGraph:
    """A record's triples and the entities that they reach: all that a writer in another process needs."""

    graph: str
    base: str
    path: str
    entities: tuple[Entity, ...]

    def record(self) -> Record:
        quads = parse(PROLOGUE + self.graph, RdfFormat.TRIG, lenient=True)
        return replace(GraphReader(quads, self.base, self.path).record(), entities=self.entities)
