"""The same invented records in the embedded store and in Virtuoso."""

import re

import pytest
from query_cases import cases, linked_catalogue
from virtuoso import virtuoso

from pecia import Catalogue
from pecia.graph.sparql.query import SHELF_ORDER, run_query
from pecia.store import Store
from pecia.store.queries import standard_text

BASE = "http://named-queries.example/"
each_query = pytest.mark.parametrize("query", Catalogue.named_queries(), ids=lambda query: query.name)


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    return linked_catalogue(tmp_path_factory.mktemp("embedded"))


@pytest.fixture(scope="module")
def on_server(tmp_path_factory, program):
    """A server of its own, since Virtuoso's plans depend on whatever else it holds."""
    program("virtuoso-t")
    folder = tmp_path_factory.mktemp("on-server")
    with virtuoso(row_cap=150) as server, pytest.MonkeyPatch.context() as patch:
        (folder / "pecia.toml").write_text(f'base = "{BASE}"\n{server.settings()}', encoding="utf-8")
        patch.setenv("no_proxy", "127.0.0.1")
        yield linked_catalogue(folder)


def rows(answer):
    """A list in a cell has no order of its own."""

    def cell(value):
        if isinstance(value, str):
            return sorted(value.replace(BASE, "http://localhost:8000/").split("; "))
        return value if value is None else float(value)

    return [list(map(cell, row.values())) for row in answer]


def without_medians(answer):
    """A server leaves them empty."""
    return [{name: None if name.startswith("median") else value for name, value in row.items()} for row in answer]


@each_query
def test_virtuoso_gives_the_same_rows(embedded, on_server, query):
    found = [sorted(rows(without_medians(embedded.query(query.name, params))), key=str) for params in cases(query)]
    assert any(found)
    assert [sorted(rows(on_server.query(query.name, params)), key=str) for params in cases(query)] == found


@each_query
def test_virtuoso_gives_the_same_certain_rows(embedded, on_server, query):
    here, there = (each.query(query.name, certain=True) for each in (embedded, on_server))
    assert sorted(rows(without_medians(here)), key=str) == sorted(rows(there), key=str)


@each_query
def test_the_wording_for_the_embedded_store_changes_neither_rows_nor_order(embedded, query):
    for params in cases(query):
        with Store(embedded.path).read() as snapshot:
            text = standard_text(query.text, params, snapshot)
            assert "LATERAL" not in text
            # Only the order of the shelves is beyond standard SPARQL.
            body, by, order = text.rpartition("\nORDER BY")
            order = re.sub(r"\?shelfmark\b", f"{SHELF_ORDER}(STR(?shelfmark))", order) if by else order
            plain = run_query(snapshot.index, body + by + order, snapshot.base)
        assert rows(embedded.query(query.name, params)) == rows(plain)


@pytest.mark.parametrize(("place", "count"), [("Hyperborea", 2), ("Überwald", 2), ("Egypt", 1)])
def test_a_place_takes_in_those_at_any_depth_inside_it(embedded, place, count):
    assert [row["manuscripts"] for row in embedded.query("count-by-origin", {"place": place})] == [count]


@each_query
def test_virtuoso_counts_the_same_books_as_unjudged(embedded, on_server, query):
    params = list(cases(query))[-1]
    assert on_server.query(query.name, params).explanation.gaps == embedded.query(query.name, params).explanation.gaps
