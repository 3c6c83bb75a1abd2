"""One suite for the embedded index, for Virtuoso and for a plain SPARQL 1.1 server. The records are invented."""

from pathlib import Path

import pytest
from back_end_records import base_of, book, catalogue_in, exported, indexed, shelfmarks, values
from pypdf import PdfReader
from rdflib import Literal
from served_store import add, served

from pecia import EditError, QueryError

EXAMPLES = Path(__file__).parents[3] / "examples"
PSALTER = "Псалтирь 𐌰 & é"
BACKWARDS = '<history><origin><origDate notBefore="1500" notAfter="1400">?</origDate></origin></history>'
RENAME = 'DELETE {{ ?m ms:shelfmark "{0}" }} INSERT {{ ?m ms:shelfmark "{1}" }} WHERE {{ ?m ms:shelfmark "{0}" }}'


@pytest.fixture(scope="module")
def library(back_end, tmp_path_factory):
    """For reading. It has more texts than either server gives rows, and a neighbour on the same server."""
    folder = tmp_path_factory.mktemp("library")
    add(catalogue_in(folder / "neighbour", back_end), z=book("z"))
    documents = {"a": book("a", texts=320), "b": book("b", "Давид", PSALTER.replace("&", "&amp;"), more=BACKWARDS)}
    return add(catalogue_in(folder / "store", back_end), **documents)


@pytest.fixture
def small(back_end, tmp_path):
    return add(catalogue_in(tmp_path / "store", back_end), a=book("a"), b=book("b", "Beda"))


def test_the_default_graph_is_the_union_of_this_catalogue_alone(library):
    stated = exported(library)
    assert shelfmarks(library) == ["MS a", "MS b"]
    assert values(library, "{ SELECT (COUNT(*) AS ?v) { ?s ?p ?o } }") == [len(stated)]
    graphs = values(library, "{ SELECT DISTINCT ?v { GRAPH ?v { ?s ?p ?o } } }")
    assert graphs == sorted({quad.graph_name.value for quad in stated})


def test_from_narrows_the_dataset_and_never_widens_it(library):
    query = "SELECT ?v FROM <{}> {{ ?book ms:shelfmark ?v }}"
    assert [row["v"] for row in library.query(query.format("record/lyme-library/b"))] == ["MS b"]
    assert values(
        library, "GRAPH <record/lyme-library/a> { ?book ms:shelfmark ?v } . GRAPH ?g { ?book ms:shelfmark ?v }"
    ) == ["MS a"]
    assert values(library, "GRAPH <http://www.openlinksw.com/schemas/virtrdf#> { ?v ?p ?o }") == []
    assert not list(library.query("SELECT * FROM <http://www.openlinksw.com/schemas/virtrdf#> { ?s ?p ?o }"))


@pytest.mark.parametrize(
    ("modifiers", "numbers"),
    [
        ("ORDER BY DESC(?v)", range(319, -1, -1)),
        ("ORDER BY ?v LIMIT 250 OFFSET 7", range(7, 257)),
        ("GROUP BY ?v ORDER BY ?v OFFSET 20", range(20, 320)),
    ],
)
def test_a_long_answer_is_whole_and_in_order(library, modifiers, numbers):
    query = f"SELECT ?v {{ ?t a ms:Text ; ms:title ?v FILTER (STRSTARTS(?v, 'De')) }} {modifiers} # the end"
    assert [row["v"] for row in library.query(query)] == [f"De musica {number:03}" for number in numbers]


def test_every_form_of_query_answers(library):
    def triples(query):
        return library.query(query).serialize("ntriples").splitlines()

    assert library.query('ASK { ?book ms:shelfmark "MS a"^^xsd:string }')
    assert not library.query('ASK { ?book ms:shelfmark "MS z" }')
    assert len(triples("CONSTRUCT WHERE { ?text a ms:Text }")) == 321
    assert len(triples("CONSTRUCT { ?m rdfs:label ?s ; a [] } { ?m ms:shelfmark ?s }")) == 4
    item = f"{base_of(library)}item/lyme-library/b"
    said = {f"{quad.triple} ." for quad in exported(library) if quad.subject.value == item}
    assert set(triples(f"DESCRIBE <{item}>")) == set(triples('DESCRIBE ?m { ?m ms:shelfmark "MS b" }')) == said


def test_letters_come_back_as_they_went(library):
    pattern = '?t a ms:Text ; ms:title ?w FILTER (CONTAINS(?w, "тирь")) BIND (CONCAT(?w, " ×") AS ?v)'
    assert values(library, pattern) == [f"{PSALTER} 000 ×"]


def test_a_bad_query_is_explained(library):
    with pytest.raises(QueryError, match="line 2"):
        library.query("SELECT *\n{ ?s ?p }")
    with pytest.raises(QueryError, match="not supported"):
        library.query("SELECT (<bif:length>('x') AS ?n) {}")


def test_findings_search_print_and_rdflib(library, tmp_path):
    assert {finding.record for finding in library.validate().results} == {f"{base_of(library)}record/lyme-library/b"}
    assert library.search("Псалтирь").total == 1
    library.print(tmp_path / "b.pdf", query='SELECT ?book { ?book ms:shelfmark "MS b" }')
    printed = "".join(page.extract_text() for page in PdfReader(tmp_path / "b.pdf").pages)
    assert "MS b" in printed
    assert "MS a" not in printed
    found = library.graph.query("SELECT ?m ?s { ?m ms:shelfmark ?s }", initBindings={"s": Literal("MS b")})
    assert [str(row.m) for row in found] == [f"{base_of(library)}item/lyme-library/b"]


def test_the_index_follows_ingest_and_removal(small):
    add(small, a=book("a", "Alcuin"), c=book("c", "Beda"))
    small.remove("MS b")
    assert shelfmarks(small) == ["MS a", "MS c"]
    assert values(small, "?person a ms:Person ; rdfs:label ?v") == ["Alcuin", "Beda"]
    assert indexed(small) == exported(small)


def test_an_update_sees_its_own_earlier_operations_and_can_be_undone(small):
    before = indexed(small)
    small.update(f"{RENAME.format('MS a', 'MS x')} ; {RENAME.format('MS x', 'Рук. 1')}")
    assert shelfmarks(small) == ["MS b", "Рук. 1"]
    assert indexed(small) == exported(small)
    small.undo()
    assert indexed(small) == before


def test_a_dry_run_and_a_refused_update_leave_nothing(small):
    before = indexed(small)
    assert small.update(RENAME.format("MS a", "MS x"), dry_run=True).inserted == 1
    with pytest.raises(EditError):
        small.update(
            f"{RENAME.format('MS a', 'MS x')} ; INSERT {{ ?m ms:noSuchTerm 1 }} WHERE {{ ?m ms:shelfmark ?s }}"
        )
    assert indexed(small) == before


def test_statements_of_ones_own_keep_their_types_and_graphs(small):
    graph = f"urn:example:{base_of(small)[8:16]}"
    small.update(
        f"INSERT {{ ?p <urn:example:seen> true . GRAPH <{graph}> {{ ?p <urn:example:price> 1.5 }} }} "
        'WHERE { ?p a ms:Person ; rdfs:label "Beda" }'
    )
    assert [repr(value) for value in values(small, "?p <urn:example:seen> ?v")] == ["True"]
    assert values(small, "?p <urn:example:price> ?v") == [1.5]
    assert indexed(small) == exported(small)
    small.update(f"DROP GRAPH <{graph}>")
    assert values(small, "?p <urn:example:price> ?v") == []


def test_a_merge_of_two_people_reaches_every_graph(small):
    small.merge(*values(small, "?v a ms:Person"))
    assert len(set(values(small, "?text ms:author ?v"))) == 1
    assert indexed(small) == exported(small)


def test_examples_give_the_same_answers_everywhere(back_end, tmp_path):
    here, there = catalogue_in(tmp_path / "here"), catalogue_in(tmp_path / "there", back_end)
    (here.path / "pecia.toml").write_text(f'base = "{base_of(there)}"')
    for catalogue in (here, there):
        catalogue.ingest(EXAMPLES, validate=False)
        catalogue.link()
    assert all(quad.predicate.value.endswith("#acceptedOn") for quad in indexed(there) ^ indexed(here))
    query = "SELECT ?m ?year { ?m a ms:Manuscript ; ms:hasUnit/ms:earliestYear ?year } ORDER BY ?m ?year"
    assert there.query(query).serialize("csv") == here.query(query).serialize("csv")
    assert there.check().mended == []


def test_the_public_never_sees_a_draft(small):
    settings = (small.path / "pecia.toml").read_text(encoding="utf-8")
    with served(small.path, base=base_of(small), above=settings.partition("\n")[2]) as site:
        assert site.values("?book ms:shelfmark ?v") == ["MS a", "MS b"]
        assert "MS a" in site.get("item/lyme-library/a", headers={"Accept": "text/html"}).text
        add(small, draft=True, c=book("c", "Secretus"))
        assert site.values("?book ms:shelfmark ?v") == ["MS a", "MS b"]
        assert site.values("?person a ms:Person ; rdfs:label ?v") == ["Beda", "Boethius"]
        assert site.get("item/lyme-library/c").status_code == 404
        assert site.values("?book ms:shelfmark ?v", headers=site.as_cataloguer()) == ["MS a", "MS b", "MS c"]
