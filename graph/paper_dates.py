"""Dates that paper suggests for units that lack a close one: from quoted dates, lists and dated books."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from statistics import median_low
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode, Quad

from pecia import iris
from pecia.graph.inference import select
from pecia.graph.sparql.index import Index
from pecia.graph.terms import MS, TYPE
from pecia.iris import INFERRED_GRAPH
from pecia.model import keys

Span = tuple[int, int]
QUOTED, LISTED, DATED_BOOK = "quoted date", "list", "dated book"

PREMISES = ("ms:hasWatermark ", "ms:identicalMark ", "ms:similarMark ", "ms:attestedMark ", "ms:hasUnit ", "estYear ")
"""The subjects of a record that are needed here have one of these."""

# A looser date is no evidence: a pair of moulds lasted a few years.
_WIDEST_EVIDENCE = 50
# Evidence that lies further than this from the middle of the rest is of another paper, or is a wrong reference.
_FURTHEST_FROM_REST = 25
# The commonest marks are in very many books, and a few dozen of them say as much as all.
_MOST_WITNESSES = 50

_WATERMARKS = """
SELECT DISTINCT ?unit ?watermark ?mark ?link {
    { ?watermark ms:identicalMark ?mark BIND("identical" AS ?link) }
    UNION { ?watermark ms:similarMark ?mark BIND("similar" AS ?link) }
    ?unit ms:hasWatermark ?watermark .
    FILTER NOT EXISTS { ?watermark ms:standsOn ?leaf }
    FILTER NOT EXISTS { ?mark a ms:Design }
}"""
_MOTIFS = "SELECT ?watermark ?motif { ?unit ms:hasWatermark ?watermark . ?watermark ms:motif ?motif }"
_QUOTED = """
SELECT ?watermark ?quoted ?mark ?from ?to {
    ?watermark ms:hasAttestation ?quoted . ?quoted ms:attestedMark ?mark ; ms:attestedFrom ?from ; ms:attestedTo ?to
}"""
_LISTED = "SELECT ?mark ?from ?to { ?mark a ms:Mark . ?mark ms:startYear ?from ; ms:endYear ?to }"
_UNITS = """
SELECT DISTINCT ?unit ?book ?earliest ?latest {
    ?unit ms:hasWatermark ?watermark .
    OPTIONAL { ?book ms:hasUnitOrWhole ?unit }
    OPTIONAL { ?unit ms:earliestYear ?earliest }
    OPTIONAL { ?unit ms:latestYear ?latest }
}"""
_PARTS = """
SELECT DISTINCT ?unit ?earliest ?latest {
    ?unit ms:hasWatermark ?watermark . ?unit ms:hasUnit ?child . ?child ms:hasUnit* ?part .
    FILTER NOT EXISTS { ?part ms:hasUnit ?inner }
    OPTIONAL { ?part ms:earliestYear ?earliest }
    OPTIONAL { ?part ms:latestYear ?latest }
}"""


class Witness(NamedTuple):
    """One date that is known for a mark."""

    source: str
    node: NamedNode  # the attestation, the dated unit or the listed mark
    span: Span
    is_identical: bool = True  # false where a dated book has only a similar mark
    watermark: NamedNode | None = None


@dataclass(slots=True)
class Evidence:
    """What the witnesses of one source and strength say of one watermark."""

    source: str
    is_identical: bool
    marks: set[NamedNode] = field(default_factory=set)
    witnesses: dict[NamedNode, Span] = field(default_factory=dict)

    @property
    def span(self) -> Span:
        return _around(self.witnesses.values())


class Paper:
    """All that a graph says of watermarks and their dates."""

    def __init__(self, store: Index) -> None:
        self.cited: defaultdict[NamedNode, defaultdict[NamedNode, dict[NamedNode, bool]]] = defaultdict(
            lambda: defaultdict(dict)
        )
        """By unit and watermark: the marks that are cited, and whether as identical."""
        self.dates: dict[NamedNode, Span] = {}
        self.books: dict[NamedNode, NamedNode] = {}
        self.wanting: set[NamedNode] = set()
        """The units with no date, an open one, or one that is too loose to be evidence."""
        self._motifs: defaultdict[NamedNode | None, set[NamedNode]] = defaultdict(set)
        self._witnesses: defaultdict[NamedNode, list[Witness]] = defaultdict(list)
        self._own: defaultdict[NamedNode, list[tuple[NamedNode, Witness]]] = defaultdict(list)
        for unit, watermark, mark, link in select(store, _WATERMARKS):
            self.cited[unit][watermark][mark] = self.cited[unit][watermark].get(mark) or link.value == "identical"
        if self.cited:
            self._read_dates(store)
            self._read_witnesses(store)

    def _read_dates(self, store: Index) -> None:
        """A whole with no date of its own has that of its parts, and wants a date while one of them does."""
        parts = defaultdict(list)
        for unit, *years in select(store, _PARTS):
            parts[unit].append(years)
        for unit, book, *own in select(store, _UNITS):
            self.books[unit] = book or unit
            stated = [own] if own != [None, None] else parts.get(unit, [own])
            if not any(None in years for years in stated):
                self.dates[unit] = _around((int(first.value), int(last.value)) for first, last in stated)
            if any(None in years or int(years[1].value) - int(years[0].value) > _WIDEST_EVIDENCE for years in stated):
                self.wanting.add(unit)

    def _read_witnesses(self, store: Index) -> None:
        for watermark, motif in select(store, _MOTIFS):
            self._motifs[watermark].add(motif)
        found = [(mark, Witness(LISTED, mark, (int(a.value), int(b.value)))) for mark, a, b in select(store, _LISTED)]
        for watermark, quoted, mark, first, last in select(store, _QUOTED):
            found.append((mark, Witness(QUOTED, quoted, (int(first.value), int(last.value)), True, watermark)))
        for unit in self.cited.keys() & self.dates.keys():
            for watermark, marks in self.cited[unit].items():
                found += [(mark, Witness(DATED_BOOK, unit, self.dates[unit], marks[mark], watermark)) for mark in marks]
        for mark, witness in sorted(found, key=lambda pair: (_width(pair[1].span), pair[1].node.value)):
            if 0 <= _width(witness.span) <= _WIDEST_EVIDENCE:
                self._witnesses[mark].append(witness)
                if witness.source == QUOTED and witness.watermark:
                    self._own[witness.watermark].append((mark, witness))

    def evidence(self, unit: NamedNode, without: Iterable[NamedNode] = ()) -> list[list[Evidence]]:
        """For each watermark that has any, the best first. The dates of the units `without` are not used."""
        hidden = {unit, *without}
        found = (self._evidence(watermark, marks, hidden) for watermark, marks in self.cited[unit].items())
        return [each for each in found if each]

    def _evidence(self, watermark: NamedNode, marks: dict[NamedNode, bool], hidden: set[NamedNode]) -> list[Evidence]:
        # What its own record quotes was chosen for this watermark, so other records' quotations are not needed.
        own = [(mark, witness) for mark, witness in self._own.get(watermark, ()) if mark in marks]
        others = [
            (mark, witness)
            for mark in marks
            for witness in self._witnesses.get(mark, [])[:_MOST_WITNESSES]
            if not (own and witness.source == QUOTED) and witness.node not in hidden
            if not self._differ(watermark, witness.watermark)
        ]
        found: dict[tuple[str, bool], Evidence] = {}
        for mark, witness in (*own, *others):
            kind = witness.source, marks[mark] and witness.is_identical
            evidence = found.setdefault(kind, Evidence(*kind))
            evidence.marks.add(mark)
            evidence.witnesses[witness.node] = witness.span
        return sorted(found.values(), key=lambda each: (not each.is_identical, each.source == DATED_BOOK, each.source))

    def _differ(self, one: NamedNode, other: NamedNode | None) -> bool:
        """Piccard's "VII 120" is in several of his books, and a number may be miscopied: other motifs, other marks."""
        motifs, others = self._motifs.get(one), self._motifs.get(other)
        return bool(motifs and others and motifs.isdisjoint(others))


def conclusion(evidence: list[list[Evidence]]) -> Span:
    """The years that the best evidence of each watermark agrees on. Identical marks outweigh similar ones."""
    best = [each[0] for each in evidence]
    spans = [span for each in [each for each in best if each.is_identical] or best for span in each.witnesses.values()]
    middle = median_low(sum(span) // 2 for span in spans)
    return _around(span for span in spans if abs(sum(span) // 2 - middle) <= _FURTHEST_FROM_REST)


def inferred_dates(store: Index, base: str) -> list[Quad]:
    paper, graph = Paper(store), NamedNode(iris.absolute(base, INFERRED_GRAPH))
    quads = []
    for unit in paper.wanting & paper.cited.keys():
        if evidence := paper.evidence(unit):
            years = zip(("paperEarliestYear", "paperLatestYear"), conclusion(evidence), strict=True)
            quads += [Quad(unit, NamedNode(MS + name), Literal(year), graph) for name, year in years]
            quads += [quad for each in _merged(evidence) for quad in _inferred_date(base, unit, each, graph)]
    return quads


def _merged(evidence: list[list[Evidence]]) -> Iterable[Evidence]:
    """Watermarks on different leaves may cite the same marks."""
    found: dict[object, Evidence] = {}
    for each in (each for of_watermark in evidence for each in of_watermark):
        kind = each.source, each.is_identical
        found.setdefault((kind, frozenset(each.marks)), Evidence(*kind, each.marks)).witnesses.update(each.witnesses)
    return found.values()


def _inferred_date(base: str, unit: NamedNode, evidence: Evidence, graph: NamedNode) -> Iterator[Quad]:
    strength = "identical" if evidence.is_identical else "similar"
    name = sorted(iris.local(base, mark.value) for mark in evidence.marks)
    name += [] if (evidence.source, strength) == (DATED_BOOK, "identical") else [evidence.source, strength]
    date = NamedNode(f"{unit.value}/inferred-date-{keys.digest(' '.join(name))}")
    yield Quad(unit, NamedNode(f"{MS}hasInferredDate"), date, graph)
    yield Quad(date, NamedNode(TYPE), NamedNode(f"{MS}InferredDate"), graph)
    link = {QUOTED: "evidenceAttestation", DATED_BOOK: "evidenceUnit", LISTED: "evidenceMark"}[evidence.source]
    facts: set[tuple[str, NamedNode | Literal]] = {
        ("inferredEarliestYear", Literal(evidence.span[0])),
        ("inferredLatestYear", Literal(evidence.span[1])),
        ("evidenceSource", Literal(evidence.source)),
        ("evidenceStrength", Literal(strength)),
        *(("evidenceMark", mark) for mark in evidence.marks),
        *((link, witness) for witness in evidence.witnesses),
    }
    yield from (Quad(date, NamedNode(MS + name), value, graph) for name, value in facts)


def _around(spans: Iterable[Span]) -> Span:
    firsts, lasts = zip(*spans, strict=True)
    return min(firsts), max(lasts)


def _width(span: Span) -> int:
    return span[1] - span[0]
