"""Where "<" is an operator, and where it begins an IRI. The data is invented."""

import pytest
from pyoxigraph import Store

from pecia.graph.sparql.query import run_query, tokens

BASE = "https://example.org/"


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?y { ?s ?p ?y FILTER(?y<1500)#years>1500 come from elsewhere\n}",
        "SELECT ?y { ?s ?p ?y.FILTER((?y+1)<1500)#years>1500 come from elsewhere\n}",
        "SELECT ?y { ?s ?p ?y BIND(IF(1<?y,1,0)#a>b from here\nAS ?b) }",
        "SELECT ?y { ?s ?p ?y FILTER BOUND(?y) FILTER COALESCE(?y<=1500)#it's>1500, from 'there\n}",
        "SELECT ?y { ?s ?p ?y } GROUP BY ?y HAVING(COUNT(*)<2)#rows>1 come from twins",
        "SELECT ?y { ?s ?p ?y FILTER EXISTS { ?s ?p ?z FILTER(?z<1500)#z>1 from\n} }",
    ],
)
def test_a_comment_is_no_from_clause(query):
    store = Store()
    store.update("INSERT DATA { GRAPH <urn:g> { <urn:a> <urn:year> 1400 } }")
    assert len(list(run_query(store, query, BASE))) == 1


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * FROM <urn:a#b> {}",
        "SELECT * { ?s ?p (1 <urn:a#b>) }",
        "SELECT * { FILTER(?a) ?s ?p (?a <urn:a#b>) }",
        "SELECT * { FILTER NOT EXISTS { ?s ?p (?a <urn:a#b>) } }",
        "SELECT * { VALUES (?a ?b) { (1 <urn:a#b>) } }",
        "SELECT * { FILTER(?a<<urn:a#b>) }",
        "SELECT * { FILTER(?a IN (1, <urn:a#b>)) }",
        "SELECT * { FILTER(?a = '1'^^<urn:a#b>) }",
        "SELECT * { FILTER(?a = <<( ?s <urn:a#b> 1 )>>) }",
        "SELECT (COUNT(DISTINCT <urn:a#b>(?a)) AS ?n) {}",
    ],
)
def test_an_iri_stays_whole(query):
    assert "<urn:a#b>" in [token[0] for token in tokens(query)]


def test_two_comparisons_are_no_iri():
    assert [token[0] for token in tokens("{FILTER(?a<9&&?b>1)}")][3:-2] == ["?a", "<", "9", "&", "&", "?b", ">", "1"]
