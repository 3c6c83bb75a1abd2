"""One record in CRM. Things keep the IRIs that they have in the graph, and a book is its own main unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from pyoxigraph import RdfFormat, parse

from pecia import iris
from pecia.graph import arrangement
from pecia.graph.crm.crosswalk import Crosswalk
from pecia.graph.crm.writer import CrmWriter
from pecia.graph.from_rdf import Described, GraphReader, RecordGraph
from pecia.graph.terms import terms
from pecia.graph.turtle import PROLOGUE
from pecia.model import Kind

_NOTE = "Statement"


@dataclass(frozen=True, slots=True)
class _Resource:
    iri: str
    of: str  # its class, as the crosswalk names it
    written_values: frozenset[str]  # those of its values that are written, which no note need repeat
    whole: "_Resource | None"


def write_record(record_graph: RecordGraph, crosswalk: Crosswalk) -> CrmWriter:
    known = {key: entity for entity in record_graph.entities for key in entity.keys}
    writer = CrmWriter(crosswalk, record_graph.base, known.get)
    graph = GraphReader(
        parse(PROLOGUE + record_graph.graph, RdfFormat.TRIG, lenient=True), record_graph.base, record_graph.path
    )
    record = iris.record(record_graph.base, record_graph.path)
    writer.describe(record, "Record", graph.subjects[record].values)
    for path in crosswalk.paths["Record"].get("describes", ()):
        writer.follow(record, path, f"<{graph.item}>")
    _RecordWriter(graph, writer).thing(graph.item, graph.subjects[graph.item].kind or Kind.MANUSCRIPT, "", None)
    return writer


class _RecordWriter:
    def __init__(self, graph: GraphReader, writer: CrmWriter) -> None:
        self._graph = graph
        self._writer = writer
        self._crosswalk = writer.crosswalk

    def thing(self, iri: str, of: str, kind: str, whole: _Resource | None) -> None:
        described = self._graph.subjects[iri]
        values = self._values(described, kind or _in_words(of))
        if ("aspect", "acquisition") in values:
            of_book = self._graph.subjects[self._graph.item].values
            values += [("acquirer", key) for name, key in of_book if name == "heldBy"]
        self._writer.describe(iri, of, values)
        paths = self._crosswalk.paths[of]
        written_values = frozenset(value for name, value in described.values if name in paths)
        self._inside(described, _Resource(iri, of, written_values, whole), is_direct=True)

    def _values(self, described: Described, kind: str) -> list[tuple[str, str]]:
        values = [("kind", kind), *described.values]
        values += [("kind", _in_words(value)) for name, value in described.values if name == "aspect"]
        if wording := described.structure.get("wording"):
            values += [("wording", wording), *(("mentions", key) for key in self._mentioned(described))]
        return values

    def _mentioned(self, described: Described) -> Iterator[str]:
        for iri in _inline(described):
            inner = self._graph.subjects[iri]
            yield from (value for name, value in inner.values if name == "refersTo")
            yield from self._mentioned(inner)

    def _inside(self, described: Described, thing: _Resource, is_direct: bool) -> None:
        """`is_direct` tells what is said of the thing from what is said within a citation or a note."""
        inline = _inline(described)
        for iri in self._graph.in_order(described):
            kind, inner = described.children[iri], self._graph.subjects[iri]
            if kind in self._crosswalk.left_out or self._as_thing(iri, kind, thing):
                continue
            wording = inner.structure.get("wording")
            has_content = wording or any(name == "target" for name, _ in inner.values)
            if has_content and iri not in inline and wording not in thing.written_values:
                paths = self._crosswalk.paths[thing.of].get(kind) if is_direct else None
                of = kind.value if paths and kind in self._crosswalk.classes else _NOTE
                self._writer.describe(iri, of, self._values(inner, _in_words(kind)))
                for path in paths or (self._crosswalk.note,):
                    self._writer.follow(thing.iri, path, f"<{iri}>")
            if inner.children:
                self._inside(inner, thing, is_direct and kind in self._crosswalk.transparent)

    def _as_thing(self, iri: str, kind: Kind, thing: _Resource) -> bool:
        """Write a statement that has a class, under the nearest thing that can have it: a text bears no decoration."""
        of = terms()[kind].range
        if of == _NOTE or of not in self._crosswalk.classes:
            return False
        described = self._graph.subjects[iri]
        signs = [*described.values, *((inner.value, "") for inner in described.children.values())]
        narrowed = self._crosswalk.narrowed(of, signs)
        holder: _Resource | None = thing
        while holder:
            known = self._crosswalk.paths[holder.of]
            if paths := known.get(narrowed) or known.get(kind):
                for path in paths:
                    self._writer.follow(holder.iri, path, f"<{iri}>")
                self.thing(iri, narrowed, _in_words(kind), thing)
                return True
            holder = holder.whole
        return False


def _inline(described: Described) -> list[str]:
    """The statements whose words are part of a wording."""
    if "wording" not in described.structure or "arrangement" not in described.structure:
        return []
    names, spans = set(), [arrangement.decode(described.structure["arrangement"])]
    for span in spans:
        spans += span.inner
        if span.is_inline:
            names.add(span.name)
    return [iri for iri in described.children if iri.rpartition("/")[2] in names]


@lru_cache(maxsize=1000)
def _in_words(name: str) -> str:
    """The words of a name such as hasFinalRubric."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"^(has|states)(?=[A-Z])", "", name)).lower()
