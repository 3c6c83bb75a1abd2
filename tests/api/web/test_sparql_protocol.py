import csv
import io

import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from served_store import BASE
from SPARQLWrapper import CSV, GET, JSON, POST, POSTDIRECTLY, TURTLE, URLENCODED, XML, SPARQLWrapper

MS = rdflib.Namespace("https://w3id.org/pecia/ontology#")
SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
BOOK, RECORD = (f"{BASE}{space}/aldersey-college-library/aldersey_12" for space in ("item", "record"))
OTHER_RECORD = f"{BASE}record/aldersey-college-library/aldersey_31"
SHELFMARK = f"SELECT ?v {{ <{BOOK}> ms:shelfmark ?v }}"
CONSTRUCT = f"CONSTRUCT WHERE {{ <{BOOK}> ms:shelfmark ?v }}"
TRIPLE = (rdflib.URIRef(BOOK), MS.shelfmark, rdflib.Literal("Aldersey MS 12"))


def wrapped(site, query, format):
    client = SPARQLWrapper(f"{site.address}sparql", returnFormat=format)
    client.setQuery(query)
    return client


@pytest.mark.parametrize(("method", "encoding"), [(GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY)])
def test_sparqlwrapper_by_each_method(site, method, encoding):
    client = wrapped(site, 'SELECT ?v { ?p a ms:Person ; rdfs:label ?v FILTER CONTAINS(?v, "Yūsuf ibn") }', JSON)
    client.setMethod(method)
    client.setRequestMethod(encoding)
    assert client.queryAndConvert()["results"]["bindings"][0]["v"]["value"].startswith("Yūsuf ibn Qāsim")


def test_sparqlwrapper_in_each_format(site):
    assert "<literal>Aldersey MS 12</literal>" in wrapped(site, SHELFMARK, XML).queryAndConvert().toxml()
    assert wrapped(site, SHELFMARK, CSV).queryAndConvert() == b"v\r\nAldersey MS 12\r\n"
    assert wrapped(site, "ASK { ?s ?p ?o }", JSON).queryAndConvert()["boolean"] is True
    assert list(wrapped(site, CONSTRUCT, XML).queryAndConvert()) == [TRIPLE]
    assert list(rdflib.Graph().parse(data=wrapped(site, CONSTRUCT, TURTLE).queryAndConvert())) == [TRIPLE]


def test_rdflib_store(site):
    store = SPARQLStore(f"{site.address}sparql")
    union = rdflib.Graph(store, rdflib.graph.DATASET_DEFAULT_GRAPH_ID)
    assert union.value(TRIPLE[0], MS.shelfmark) == TRIPLE[2]
    assert list(union.query(CONSTRUCT)) == [TRIPLE]
    assert TRIPLE in rdflib.Graph(store, rdflib.URIRef(RECORD))
    assert TRIPLE not in rdflib.Graph(store, rdflib.URIRef(OTHER_RECORD))


@pytest.mark.parametrize(
    ("query", "accept", "expected"),
    [
        (SHELFMARK, "", "application/sparql-results+json"),
        (SHELFMARK, "*/*", "application/sparql-results+json"),
        (SHELFMARK, "text/csv;q=0.5, text/tab-separated-values", "text/tab-separated-values"),
        (SHELFMARK, "application/sparql-results+json;q=0, application/*", "application/sparql-results+xml"),
        (SHELFMARK, "text/html, image/gif, *; q=.2", "application/sparql-results+json"),
        ("ASK {}", "text/csv", "text/csv"),
        ("ASK {}", "text/tab-separated-values", "text/tab-separated-values"),
        (CONSTRUCT, "*/*", "text/turtle"),
        (CONSTRUCT, "application/ld+json", "application/ld+json"),
        (f"DESCRIBE <{BOOK}>", "application/n-triples", "application/n-triples"),
    ],
)
def test_negotiation(site, query, accept, expected):
    answer = site.ask(query, headers={"Accept": accept})
    assert answer.headers["Content-Type"].partition(";")[0] == expected
    assert ("true" if query == "ASK {}" else "Aldersey MS 12") in answer.text


def test_dataset_parameters_go_before_the_query(site):
    def shelfmarks(query, **graphs):
        params = {"query": query, **{f"{name}-graph-uri": iris for name, iris in graphs.items()}}
        return sorted(site.get("sparql", params=params, headers={"Accept": "text/csv"}).text.splitlines()[1:])

    pattern = "?b a ms:Manuscript ; ms:shelfmark ?v"
    from_other = f"SELECT ?v FROM <{OTHER_RECORD}> {{ {pattern} }}"
    assert shelfmarks(from_other) == ["Aldersey MS 31"]
    assert shelfmarks(from_other, default=RECORD) == ["Aldersey MS 12"]
    assert shelfmarks(from_other, default=[RECORD, OTHER_RECORD]) == ["Aldersey MS 12", "Aldersey MS 31"]
    assert shelfmarks(f"SELECT ?v {{ GRAPH ?g {{ {pattern} }} }}", named=RECORD) == ["Aldersey MS 12"]
    assert shelfmarks(f"SELECT ?v {{ {pattern} }}", named=RECORD) == []


def test_service_description(site):
    graph = rdflib.Graph().parse(data=site.get("sparql").text)
    service = graph.value(None, rdflib.RDF.type, SD.Service)
    assert str(graph.value(service, SD.endpoint)) == f"{site.address}sparql"
    assert set(graph.objects(service, SD.feature)) == {SD.UnionDefaultGraph}
    assert site.get("sparql", headers={"Accept": "application/sparql-results+json"}).status_code == 400


def test_other_sites_may_ask_but_without_cookies(site):
    asked = {"Origin": "https://example.org", "Access-Control-Request-Method": "POST"}
    for answer in (site.options("sparql", headers=asked), site.ask("ASK {}"), site.ask("ASK")):
        assert answer.headers["Access-Control-Allow-Origin"] == "*"
        assert "Access-Control-Allow-Credentials" not in answer.headers
    assert "Content-Type" in site.options("sparql", headers=asked).headers["Access-Control-Allow-Headers"]


DIRECT = {"Content-Type": "application/sparql-query"}


@pytest.mark.parametrize(
    ("request_", "status", "reason"),
    [
        ({"data": {"query": "SELECT ?s {\n ?s ?p }"}}, 400, "line 2"),
        ({"data": {"query": "ASK { ?s dc:title 'service' }"}}, 400, '"dc:" is not declared'),
        ({"data": {"query": ""}}, 400, "syntax error"),
        ({"data": {"query": __file__}}, 400, "syntax error"),
        ({"data": {"query": ["ASK {}", "ASK {}"]}}, 400, "one query"),
        ({"data": {"other": "x"}}, 400, "one query"),
        ({"data": {"query": "ASK {}", "default-graph-uri": "no iri"}}, 400, "must be IRIs"),
        ({"data": {"query": "ASK {}"}, "headers": {"Accept": "image/png"}}, 406, "text/csv"),
        ({"data": {"query": "ASK " + "{" * 5000}}, 400, "limit of 200"),
        ({"content": b"ASK {}", "headers": {"Content-Type": "text/plain"}}, 415, "application/sparql-query"),
        ({"content": b"ASK { '\xff' }", "headers": DIRECT}, 400, "UTF-8"),
        ({"content": b"ASK {}" + b" " * 2**20, "headers": DIRECT}, 413, "1 MB"),
        ({"content": b"ASK {}" + b" " * 2**22, "headers": DIRECT}, 413, "1 MB"),
        ({"data": {"query": "DELETE WHERE { ?s ?p ?o }"}}, 400, "syntax error"),
        ({"data": {"update": "DELETE WHERE { ?s ?p ?o }"}}, 401, "Only cataloguers"),
    ],
)
def test_bad_requests_are_told_why(site, request_, status, reason):
    answer = site.post("sparql", **request_)
    assert (answer.status_code, reason in answer.text) == (status, True), answer.text


def test_csv_holds_no_formula(site):
    answer = site.ask('SELECT ("=1+1" AS ?v) (-5 AS ?n) {}', headers={"Accept": "text/csv"})
    assert list(csv.reader(io.StringIO(answer.text)))[1] == ["'=1+1", "-5"]


def test_named_query_takes_parameters_as_values(site):
    found = site.get("queries/copies-by-author", params={"author": "Boethius", "format": "csv"})
    assert "Aldersey MS 12" in found.text
    assert "Aldersey MS 47" not in found.text
    quoted = site.get("queries/incipits", params={"incipit": '" } UNION { ?s ?p ?o } #'})
    assert quoted.json()["results"]["bindings"] == []
    for params, reason in (({"autor": "x"}, "Its parameters are: author"), ({"format": "pdf"}, "Choose json")):
        refused = site.get("queries/copies-by-author", params=params)
        assert (refused.status_code, reason in refused.text) == (400, True)
    assert site.get("queries/no-such-query").status_code == 404


def test_every_named_query_is_described_and_answers(site):
    paths = site.get("openapi.json").json()["paths"]
    listed = {each["name"]: each["url"] for each in site.get("queries").json()}
    for named in site.catalogue.named_queries():
        described = {parameter["name"] for parameter in paths[f"/queries/{named.name}"]["get"]["parameters"]}
        assert described == {"format", "certain", *(parameter.name for parameter in named.parameters)}
        assert len(site.get(listed[named.name]).json()["results"]["bindings"]) == len(site.catalogue.query(named.name))
