"""Doubt in answers, in search and in the CRM export. MS 1 is certain of everything that MS 2 doubts."""

from pathlib import Path

import pytest
from pyoxigraph import RdfFormat, Store

from pecia import Catalogue
from pecia.errors import QueryError


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("doubt") / "store")
    catalogue.ingest([Path(__file__).parent / "doubt"])
    return catalogue


def doubts(answer):
    return {row["shelfmark"]: row["doubtful"] for row in answer}


@pytest.mark.parametrize(
    ("name", "params", "doubted"),
    [
        ("copies-by-author", {"author": "Ulric"}, "author"),
        ("authors-together", {"author": "Ulric", "other": "Wace"}, "author"),
        ("owned-by", {"owner": "Emma"}, "owner"),
        ("owners-of-author", {"author": "Ulric"}, "author; owner"),
        ("translations", {}, "translator"),
        ("scribes", {"scribe": "Hugo"}, "scribe; date"),
        ("donors", {}, "donor"),
        ("acquisitions", {"from": 1590}, "transfer"),
        ("library-of", {"owner": "Emma"}, "owner; transfer"),
        ("manuscripts-by-origin", {"place": "Italy"}, "origin; date"),
        ("manuscripts-by-origin", {"from": 1400}, "origin; date"),
    ],
)
def test_a_row_that_rests_on_doubt_says_so_and_can_be_left_out(catalogue, name, params, doubted):
    assert doubts(catalogue.query(name, params)) == {"MS 1": "", "MS 2": doubted}
    assert doubts(catalogue.query(name, params, certain=True)) == {"MS 1": ""}


def test_a_doubted_value_that_is_only_shown_goes_and_its_row_stays(catalogue):
    assert doubts(catalogue.query("witnesses", {"work": "De bello"})) == {"MS 1": "", "MS 2": "date; origin; scribe"}
    rows = sorted(catalogue.query("witnesses", {"work": "De bello"}, certain=True), key=lambda row: row["shelfmark"])
    assert [(row["earliest"], row["origin"], row["scribes"]) for row in rows] == [
        (1450, "Italy", "Hugo"),
        (None, "", ""),
    ]


@pytest.mark.parametrize(
    ("name", "params", "counted"),
    [
        ("count-by-origin", {"place": "Italy"}, "manuscripts"),
        ("count-by-origin", {"to": 1500}, "manuscripts"),
        ("most-copied-works", {}, "manuscripts"),
        ("collection-profile", {}, "manuscripts"),
        ("sizes-by-century", {}, "units"),
        ("paper-and-parchment", {}, "units"),
        ("quire-sizes", {}, "units"),
    ],
)
def test_a_count_says_how_many_rest_on_doubt(catalogue, name, params, counted):
    every, sure = (catalogue.query(name, params, certain=certain)[0] for certain in (False, True))
    assert (every[counted], every["doubtful"], sure[counted], sure["doubtful"]) == (2, 1, 1, 0)


@pytest.mark.parametrize("query", Catalogue.named_queries(), ids=lambda query: query.name)
def test_every_named_query_takes_certain_and_then_has_no_doubt(catalogue, query):
    answer = catalogue.query(query.name, certain=True)
    assert not any(row.get("doubtful") for row in answer)
    assert "doubts are left out" in str(answer.explanation)


def test_a_query_of_ones_own_is_not_passed_off_as_certain(catalogue):
    with pytest.raises(QueryError, match="only a named query"):
        catalogue.query("SELECT * { ?text ms:author ?author }", certain=True)


@pytest.mark.parametrize(
    ("asked", "doubted"),
    [
        ({"where": {"author": "Ulric"}}, "author"),
        ({"where": {"owner": "Emma"}}, "owner"),
        ({"where": {"scribe": "Hugo"}}, "scribe"),
        ({"where": {"origin": "Italy"}}, "origin"),
        ({"from_year": 1400}, "date"),
    ],
)
def test_search(catalogue, asked, doubted):
    assert {book.shelfmark: book.doubtful for book in catalogue.search(**asked)} == {"MS 1": (), "MS 2": (doubted,)}
    report = catalogue.search(**asked, certain=True)
    assert (
        [book.shelfmark for book in report] == [row["shelfmark"] for row in catalogue.query(report.sparql)] == ["MS 1"]
    )


def test_a_result_queries_its_doubted_values(catalogue):
    _, book = catalogue.search(sort="shelfmark")
    assert (book.authors, book.origins, book.date) == (("Ulric (?)", "Wace"), ("Italy (?)",), "1450 (?)")


def test_the_crm_export_marks_what_is_doubted(catalogue, tmp_path):
    catalogue.export("crm", tmp_path / "crm.ttl")
    (store := Store()).load(path=tmp_path / "crm.ttl", format=RdfFormat.TURTLE)
    rows = store.query("""
        PREFIX crm: <http://www.cidoc-crm.org/cidoc-crm/> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
        SELECT ?doubt ?name { ?doubt crm:P2_has_type/rdfs:label "doubtful"
            OPTIONAL { ?doubt crm:P141_assigned/rdfs:label ?name } }""")
    found = [(row["doubt"].value, row["name"].value if row["name"] else "time-span") for row in rows]
    assert {name for _, name in found} == {"Ulric", "Odo", "Hugo", "Italy", "Emma", "Maud", "time-span"}
    assert all("/doubted" in iri and "/sure" not in iri for iri, _ in found)
