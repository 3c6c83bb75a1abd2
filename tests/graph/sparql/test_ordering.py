"""ORDER BY, MIN and MAX over values of mixed types, against section 15.1 of SPARQL 1.1. The values are invented."""

import random
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import Literal, NamedNode, Store

from pecia.graph.sparql.ordering import Ordered, sort_key
from pecia.graph.terms import PREFIXES, XSD

IN_ORDER = [
    "UNDEF",
    *("<urn:a>", "<urn:a/b>", "<urn:b>"),
    *('"-INF"^^xsd:double', "-120", "-12.5", "-12", "-0.001", "0", "1e-7", "0.5", "9", '"10"^^xsd:int', "10.5", "1e3"),
    *("9007199254740992", "9007199254740993"),
    *('"-0400"^^xsd:gYear', '"-0040"^^xsd:gYear', '"0999-12-31"^^xsd:date', '"1400-03"^^xsd:gYearMonth'),
    *('"1400-03-05T01:00:00+05:00"^^xsd:dateTime', '"1400-03-04T22:00:00Z"^^xsd:dateTime', '"12000"^^xsd:gYear'),
    *('"PT9H"^^xsd:duration', '"P2D"^^xsd:duration', '"P10M"^^xsd:duration'),
    *('""', '"10"', '"5"', '"Z"@en', '"a"', '"a b"@la', '"abc"^^xsd:integer', '"é"', '"\uff21"', '"\U00010400"'),
]
ROWS = [f"({at} {at % 2} {term})" for at, term in enumerate(IN_ORDER)]
random.Random(1).shuffle(ROWS)
DATA = f"VALUES (?at ?odd ?o) {{ {' '.join(ROWS)} }}"
ALL = list(range(len(IN_ORDER)))


def first_column(query):
    return [row[0] and row[0].value for row in Ordered(Store()).query(query.replace("DATA", DATA), prefixes=PREFIXES)]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?at { DATA } ORDER BY ?o", ALL),
        ("select distinct ?at{DATA}order # why\n by desc(?o)limit 3 offset 1", ALL[::-1][1:4]),
        ("SELECT ?at { DATA } ORDER BY DESC(?odd) ASC(?o)", ALL[1::2] + ALL[::2]),
        ("SELECT ?at { DATA } ORDER BY NOT EXISTS { FILTER (?odd = 1) } COALESCE(?o)", ALL[1::2] + ALL[::2]),
        ("SELECT ?at { { SELECT ?at { DATA } ORDER BY (?o) LIMIT 9 } } ORDER BY DESC(?at)", ALL[:9][::-1]),
        ("SELECT ?at { DATA } GROUP BY ?at ORDER BY COUNT(*) SAMPLE(?o)", ALL),
        ("SELECT ?at { DATA } GROUP BY ?at ORDER BY MAX(DISTINCT ?o)", ALL),
        ("SELECT ?at { DATA } ORDER BY ?o VALUES (?odd) { (1) }", ALL[1::2]),
        ("SELECT (MAX(?v)-MIN(?v) AS ?d) { VALUES ?v { 9 10 100 } }", [91]),
        ('SELECT (MIN(?v) AS ?m) { VALUES ?v { 9 10 "5" } }', [9]),
        ('SELECT (MAX(?v) AS ?m) { VALUES ?v { "5" 9 10 } }', [5]),
        ("SELECT ?v { VALUES (?v ?n) { (2 1.0) (1 1) (3 1e0) } } ORDER BY ?n ?v", [1, 2, 3]),
    ],
)
def test_values_come_in_the_order_of_the_standard(query, expected):
    assert list(map(int, first_column(query))) == expected


def test_blank_nodes_come_before_iris():
    query = "SELECT (isBlank(?o) AS ?b) { { BIND (<urn:a> AS ?o) } UNION { BIND (BNODE() AS ?o) } } ORDER BY ?o"
    assert first_column(query) == ["true", "false"]


def test_what_only_looks_like_a_sort_is_left_alone():
    assert first_column('SELECT ?min { BIND ("ORDER BY ?o MIN(" AS ?min) }') == ["ORDER BY ?o MIN("]
    assert first_column("SELECT (MIN(?o) AS ?m) { FILTER (false) }") == [None]
    assert sorted(map(int, first_column("SELECT ?at { DATA } ORDER BY RAND()"))) == ALL


@given(st.lists(st.decimals(allow_nan=False, allow_infinity=False) | st.floats(allow_nan=False).map(Decimal)))
def test_numbers_are_sorted_by_value(numbers):
    assert sorted(numbers, key=lambda n: sort_key(Literal(str(n), datatype=NamedNode(XSD + "double")))) == sorted(
        numbers
    )
