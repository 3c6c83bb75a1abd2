"""Triples that follow from several records together: the members of collections."""

from collections import defaultdict
from collections.abc import Iterator

from pyoxigraph import NamedNode, Quad, QuerySolution, QuerySolutions

from pecia import iris
from pecia.graph.sparql.index import Index
from pecia.graph.terms import MS, PREFIXES
from pecia.iris import INFERRED_GRAPH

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
    for collection, catalogue, number in select(store, _COLLECTIONS):
        catalogues[collection] = catalogue
        numbered[catalogue, number].append(collection)
    if not catalogues:
        return []
    pairs = {
        (collection, member)
        for member, catalogue, number in select(store, _MEMBERS_NAMING_A_HOST)
        for collection in numbered.get((catalogue, number), ())
    }
    described: defaultdict[tuple[NamedNode, NamedNode], set[NamedNode]] = defaultdict(set)
    named = defaultdict(set)
    for member, catalogue, number in select(store, _MEMBERS_NAMED_BY_A_HOST):
        named[catalogue, number].add(member)
    for way in _WAYS_TO_ENTRIES:
        for collection, entry, number in select(store, _ENTRY % way):
            described[collection, entry] |= named[catalogues.get(collection), number]
    pairs |= {(collection, member) for (collection, entry), found in described.items() for member in found or {entry}}
    graph, has_member = NamedNode(iris.absolute(base, INFERRED_GRAPH)), NamedNode(f"{MS}hasMember")
    return [Quad(collection, has_member, member, graph) for collection, member in pairs if collection != member]


def select(store: Index, query: str) -> Iterator[QuerySolution]:
    solutions = store.query(query, prefixes=PREFIXES, use_default_graph_as_union=True)
    assert isinstance(solutions, QuerySolutions)
    yield from solutions
