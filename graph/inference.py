"""Triples that follow from several records together: dates from shared watermarks, and members of collections."""

from collections import defaultdict
from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode, Quad, QuerySolution, QuerySolutions

from pecia import iris
from pecia.graph.sparql.index import Index
from pecia.graph.terms import MS, PREFIXES, TYPE
from pecia.iris import INFERRED_GRAPH
from pecia.model import keys

# A unit that is dated more loosely than this is no evidence: a pair of moulds lasted a few years.
_WIDEST_EVIDENCE = 50

_UNITS_BY_MARK = """
SELECT DISTINCT ?mark ?unit ?earliest ?latest {
    ?watermark ms:identicalMark ?mark .
    ?unit ms:hasWatermark ?watermark .
    FILTER NOT EXISTS { ?watermark ms:standsOn "endleaf" }
    FILTER NOT EXISTS { ?unit ms:hasUnit ?part . ?part ms:latestYear ?ofPart }
    OPTIONAL { ?unit ms:earliestYear ?earliest }
    OPTIONAL { ?unit ms:latestYear ?latest }
}"""


def inferred_dates(store: Index, base: str) -> list[Quad]:
    """A date for each undated unit, from dated units that have an identical watermark."""
    dated: defaultdict[NamedNode, dict[NamedNode, tuple[int, int]]] = defaultdict(dict)
    undated = []
    for mark, unit, earliest, latest in _select(store, _UNITS_BY_MARK):
        if earliest is None and latest is None:
            undated.append((unit, mark))
        elif None not in (earliest, latest) and 0 <= int(latest.value) - int(earliest.value) <= _WIDEST_EVIDENCE:
            dated[mark][unit] = int(earliest.value), int(latest.value)
    return [quad for unit, mark in undated if dated[mark] for quad in _inferred_date(base, unit, mark, dated[mark])]


def _inferred_date(
    base: str, unit: NamedNode, mark: NamedNode, dated: dict[NamedNode, tuple[int, int]]
) -> Iterator[Quad]:
    graph = NamedNode(iris.absolute(base, INFERRED_GRAPH))
    date = NamedNode(f"{unit.value}/inferred-date-{keys.digest(iris.local(base, mark.value))}")
    yield Quad(unit, NamedNode(f"{MS}hasInferredDate"), date, graph)
    yield Quad(date, NamedNode(TYPE), NamedNode(f"{MS}InferredDate"), graph)
    facts: list[tuple[str, NamedNode | Literal]] = [
        ("inferredEarliestYear", Literal(min(earliest for earliest, _ in dated.values()))),
        ("inferredLatestYear", Literal(max(latest for _, latest in dated.values()))),
        ("evidenceMark", mark),
        *(("evidenceUnit", other) for other in dated),
    ]
    yield from (Quad(date, NamedNode(MS + name), value, graph) for name, value in facts)


_COLLECTIONS = """
SELECT ?collection ?catalogue ?number {
    ?collection a ms:Collection . ?record ms:describes ?collection . ?record ms:catalogue ?catalogue .
    OPTIONAL { ?record ms:recordIdentifier ?number }
}"""
_MEMBERS_NAMING_A_HOST = """
SELECT ?member ?catalogue ?number {
    ?member ms:hostIdentifier ?number . ?record ms:describes ?member . ?record ms:catalogue ?catalogue
}"""
_ENTRY = """
SELECT ?collection ?entry ?number {
    ?collection a ms:Collection . %s
    FILTER NOT EXISTS { ?entry ms:parallelForm ?parallel }
    OPTIONAL { ?entry ms:memberIdentifier ?number }
}"""
_WAYS_TO_ENTRIES = (
    '?collection ms:hasRelatedItem ?entry FILTER EXISTS { ?entry ms:aspect "constituent" }',
    '?collection ms:hasUnit ?entry FILTER NOT EXISTS { ?entry ms:aspect "main" }',
    """?collection ms:hasUnit ?main . ?main ms:hasText ?entry
    FILTER EXISTS { ?main ms:aspect "main" } FILTER NOT EXISTS { ?entry ms:partOfText ?whole }""",
)
_MEMBERS_NAMED_BY_A_HOST = """
SELECT DISTINCT ?member ?catalogue ?number {
    ?entry ms:memberIdentifier ?number . ?record ms:recordIdentifier ?number .
    ?record ms:catalogue ?catalogue . ?record ms:describes ?member
}"""


def inferred_members(store: Index, base: str) -> list[Quad]:
    """The record of either side may state the link, by a record number, which holds only within its catalogue."""
    catalogues, numbered = {}, defaultdict(list)
    for collection, catalogue, number in _select(store, _COLLECTIONS):
        catalogues[collection] = catalogue
        numbered[catalogue, number].append(collection)
    if not catalogues:
        return []
    pairs = {
        (collection, member)
        for member, catalogue, number in _select(store, _MEMBERS_NAMING_A_HOST)
        for collection in numbered.get((catalogue, number), ())
    }
    described: defaultdict[tuple[NamedNode, NamedNode], set[NamedNode]] = defaultdict(set)
    named = defaultdict(set)
    for member, catalogue, number in _select(store, _MEMBERS_NAMED_BY_A_HOST):
        named[catalogue, number].add(member)
    for way in _WAYS_TO_ENTRIES:
        for collection, entry, number in _select(store, _ENTRY % way):
            described[collection, entry] |= named[catalogues.get(collection), number]
    pairs |= {(collection, member) for (collection, entry), found in described.items() for member in found or {entry}}
    graph, has_member = NamedNode(iris.absolute(base, INFERRED_GRAPH)), NamedNode(f"{MS}hasMember")
    return [Quad(collection, has_member, member, graph) for collection, member in pairs if collection != member]


def _select(store: Index, query: str) -> Iterator[QuerySolution]:
    solutions = store.query(query, prefixes=PREFIXES, use_default_graph_as_union=True)
    assert isinstance(solutions, QuerySolutions)
    yield from solutions
