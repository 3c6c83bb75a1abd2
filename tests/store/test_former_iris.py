"""A saved query keeps its rows when its entity gets another IRI. The records are invented."""

import pytest
import rdflib
from served_store import BASE, add, served, tei

from pecia import Catalogue

OLD, NEW = (f"{BASE}agent/{catalogue}/p1" for catalogue in ("lyme-library", "abbey-library"))
BY = "?book ms:shelfmark ?v ; ms:hasUnit/ms:hasText/ms:author"
BOTH = ["MS a", "MS b"]


def by_boethius(identifier):
    author = '<author key="p1" ref="http://viaf.org/viaf/100218964">Boethius</author>'
    return tei(identifier, f"<msContents><msItem>{author}</msItem></msContents>")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    catalogue = add(Catalogue(tmp_path_factory.mktemp("former") / "store"), a=by_boethius("a"))
    assert [row["v"] for row in catalogue.query("SELECT ?v { ?text ms:author ?v }")] == [OLD]
    add(catalogue, b=by_boethius("b").replace("Lyme", "Abbey"))
    assert {row["v"] for row in catalogue.query("SELECT ?v { ?text ms:author ?v }")} == {NEW}
    with served(catalogue.path) as running:
        yield running


@pytest.mark.parametrize(
    "query",
    [
        f"SELECT ?v {{ {BY} <{OLD}> }}",
        f"PREFIX lyme: <{BASE}agent/lyme-library/> SELECT ?v {{ {BY} lyme:p1 }}",
        f"BASE <{BASE}agent/> SELECT ?v {{ {BY} <lyme-library/p1> }}",
        f"SELECT ?v {{ VALUES ?a {{ <{OLD}> }} {BY} ?a }}",
        f'SELECT ?v {{ {BY} ?a FILTER(STR(?a) = "{OLD}") }}',
        f"SELECT ?v {{ <{OLD}> owl:sameAs?a . {BY} ?a }}",
        f"SELECT ?v {{ <{OLD}> owl:sameAs? ?a . {BY} ?a }}",
    ],
)
def test_in_typed_sparql(site, query):
    assert sorted(row["v"] for row in site.catalogue.query(query)) == BOTH
    assert sorted(row["v"]["value"] for row in site.ask(query).json()["results"]["bindings"]) == BOTH
    assert sorted(str(row.v) for row in site.catalogue.graph.query(query)) == BOTH


def test_as_a_parameter_or_a_filter(site):
    assert sorted(row["shelfmark"] for row in site.catalogue.query("copies-by-author", {"author": OLD})) == BOTH
    assert site.catalogue.search(where={"author": OLD}).total == 2
    assert site.get("search", params={"author": OLD.removeprefix(BASE), "format": "json"}).json()["total"] == 2
    assert site.get(OLD.removeprefix(BASE)).headers["location"] == f"/{NEW.removeprefix(BASE)}"


def test_in_the_triples_of_the_rdflib_graph(site):
    assert (
        len(
            list(
                site.catalogue.graph.subjects(
                    rdflib.URIRef("https://w3id.org/pecia/ontology#author"), rdflib.URIRef(OLD)
                )
            )
        )
        == 2
    )


def test_after_a_merge_by_hand(desk):
    for n, name in enumerate(("Odo", "Eudes")):
        body = f'<msContents><msItem><author key="p{n}">{name}</author></msItem></msContents>'
        desk.ingest(desk.tei(f"{n}.xml", f"MS {'ab'[n]}", body, f"b{n}"))
    before = desk.values("?text ms:author ?v")
    desk.catalogue.merge(*before)
    assert [desk.values(f"{BY} <{iri}>") for iri in before] == [BOTH, BOTH]
