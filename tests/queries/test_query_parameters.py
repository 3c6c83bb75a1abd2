import re
import shlex
from pathlib import Path

import pytest
from pyoxigraph import Store
from rdflib.plugins.sparql.parser import parseQuery

from pecia import Catalogue
from pecia.errors import QueryError

ROOT = Path(__file__).parents[2]
QUERIES = Catalogue.named_queries()
each_query = pytest.mark.parametrize("query", QUERIES, ids=lambda query: query.name)


def test_each_question_has_one_query():
    assert [query.number for query in QUERIES] == list(range(1, max(len(QUERIES), 31) + 1))


@each_query
def test_a_query_is_sparql_as_it_stands(query):
    parseQuery(query.text)
    assert Store().query(query.text).variables


@each_query
def test_placeholders_and_defaults_agree_with_the_header(library, query):
    held = set(re.findall(r"VALUES \?(\w+) \{", query.text))
    assert held == {parameter.name for parameter in query.parameters}
    assert all(parameter.description.endswith(".") for parameter in query.parameters)
    defaults = {parameter.name: parameter.default for parameter in query.parameters if parameter.default}
    assert list(library.query(query.name, defaults)) == list(library.query(query.name))


@each_query
def test_without_parameters_no_row_repeats_and_the_bare_text_agrees(library, query):
    def rows(text):
        cells = ([sorted(str(value).split("; ")) for value in row.values()] for row in library.query(text))
        return sorted(map(str, cells))

    found = rows(query.name)
    assert len(set(found)) == len(found)
    assert rows(query.text.replace("@param", "")) == found


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("examples"))
    catalogue.ingest(ROOT / "examples", validate=False)
    return catalogue


@each_query
def test_the_example_runs_on_the_examples(examples, query):
    params = dict(option.split("=", 1) for option in shlex.split(query.example)[1::2])
    assert params and examples.query(query.name, params).columns


@pytest.mark.parametrize(
    "name",
    [
        "boethius",
        "BOECE",
        "Boethius, -524",
        "person_1",
        "viaf:100218964",
        "(viaf)100218964",
        "http://viaf.org/viaf/100218964",
        "<https://www.viaf.org/viaf/100218964/>",
    ],
)
def test_forms_of_one_name(ask, name):
    assert set(ask("copies-by-author", "authorName", author=name)) == {"Boethius"}


def test_an_iri_a_part_of_a_name_and_a_list(ask):
    (iri,) = ask('SELECT ?who { ?who a ms:Person ; rdfs:label "Boethius of Dacia" }', "who")
    assert ask("copies-by-author", "works", author=iri) == ["De summo bono"]
    assert set(ask("copies-by-author", "authorName", author="boeth")) == {"Boethius", "Boethius of Dacia"}
    assert set(ask("copies-by-author", "works", author=["Dacia", "Tullius"])) == {"De amicitia", "De summo bono"}


def test_someone_known_in_another_role_gives_no_rows(ask):
    assert ask("copies-by-author", "works", author="Wyke") == []


@pytest.mark.parametrize("name", ["MS. Hale 1", "ms hale 1", "Hale 1", "w1"])
def test_forms_of_one_shelfmark(ask, name):
    assert set(ask("ownership-chain", "shelfmark", manuscript=name)) == {"MS. Hale 1"}


@pytest.mark.parametrize(
    ("query", "params", "message"),
    [
        ("count-by-origin", {"town": "York"}, 'no parameter "town". Its parameters are: place, from, to'),
        ("count-by-origin", {"from": "c. 1400"}, 'parameter "from": "c. 1400" is not a whole number'),
        ("count-by-origin", {"place": "Atlantis"}, 'no place in this catalogue fits "Atlantis"'),
        ("count-by-origin", {"place": ""}, "no place"),
        ("copies-by-author", {"author": "Boetius"}, 'Did you mean "Boethius"'),
        ("copies-by-author", {"author": "gnd:100218964"}, "no person or body"),
        ("copies-by-author", {"author": "\udcff"}, "not UTF-8"),
        ("composites", {"by": "colour"}, "not one of either, date, country"),
        ("manuscripts-by-origin", {"illuminated": "perhaps"}, "neither true nor false"),
        ("on-leaf", {"leaf": "cover"}, "not one leaf"),
        ("on-leaf", {"leaf": "1r-9v"}, "not one leaf"),
        ("on-leaf", {"manuscript": "MS. 99"}, "no book"),
        ("incipits", {"incipit": "…"}, "at least one word"),
        ("SELECT ?a { ?a ?b ?c }", {"d": "1"}, "Its parameters are: a, b, c"),
        ("SELECT ?a { BIND(1 AS ?a) }", {"a": "1"}, "works out"),
        ("SELECT ?a { ?a ?b ?c }", {"c": "<no iri>"}, "not a valid IRI"),
        ("# @param a colour\nSELECT ?a { ?a ?b ?c }", {"a": "red"}, "no kind of parameter"),
        ("SELECT ?a {\nVALUES ?a {\nUNDEF }\n?a ?b }", {"a": "1"}, "line 4"),
    ],
)
def test_what_cannot_be_used_is_said(library, query, params, message):
    with pytest.raises(QueryError, match=re.escape(message)):
        library.query(query, params)


@pytest.mark.parametrize(
    ("pattern", "value"),
    [
        ("?m ms:hasUnit/ms:earliestYear ?x", "1390"),
        ("?m ms:hasUnit/ms:earliestYear ?y FILTER(?y > 1300 && ?y < $x)", 1400),
        ("{ ?m ms:hasUnit/ms:earliestYear ?y FILTER(?y = ?x-10) }", "1400"),
        ("{ SELECT ?m { ?m ms:hasUnit/ms:heightMm ?x } }", "250"),
        ("FILTER EXISTS { ?m ms:recordIdentifier|ms:shelfmark ?x }", "N1"),
        ("?m ms:donor ?x", "anna lind"),
        ("?m ms:hasUnit/ms:originPlace ?x", "paris"),
        ('VALUES ?x { "N2" "N3" } ?m rdfs:label ?x', "N1"),
        ("?m ms:hasUnit/ms:heightMm 250 ; a ?x", "ms:Manuscript"),
    ],
)
def test_a_variable_of_any_query_is_a_parameter(ask, pattern, value):
    assert ask(f"SELECT ?s WHERE {{ ?m ms:shelfmark ?s . {pattern} }} # ?x", "s", x=value) == ["N1"]


@pytest.mark.parametrize("form", ["CONSTRUCT WHERE", "CONSTRUCT { ?m ms:shelfmark ?s } WHERE"])
def test_parameters_of_construct(ask, form):
    assert ask(f"{form} {{ ?m ms:shelfmark ?s }} # the end", "object", s="N1") == ["N1"]


@pytest.mark.parametrize(
    ("given", "value"),
    [("12", 12), ('"12"', "12"), ("1.5", 1.5), ("true", True), (False, False), ("Hale: 1", "Hale: 1")]
    + [(text, text) for text in ('" } ?a ?b ?c { "x', "a\\u0022 }\n# \\", "")],
)
def test_a_value_stays_one_term(ask, given, value):
    assert ask("SELECT ?x {}", "x", x=given) == [value]


def test_an_answer_chooses_records_for_export(library, tmp_path):
    report = library.export("marcxml", tmp_path / "out.xml", query="owned-by", params={"owner": "Edmund Hale"})
    assert report.records == 2


def test_a_miskeyed_name_does_not_bring_in_another_place(tmp_path):
    """Invented records: six from Italy, six from England, and one that says Italy with England's key."""
    origins = [("place_1", "Italy")] * 6 + [("place_2", "England")] * 6 + [("place_2", "Italy"), ("place_2", "Anglia")]
    descriptions = "".join(
        f'<msDesc xml:id="m{number}"><msIdentifier><repository>Westmere Library</repository><idno>{number}</idno>'
        f'</msIdentifier><history><origin><origPlace key="{key}">{name}</origPlace></origin></history></msDesc>'
        for number, (key, name) in enumerate(origins)
    )
    source = tmp_path / "slip.xml"
    source.write_text(f'<listBibl xmlns="http://www.tei-c.org/ns/1.0">{descriptions}</listBibl>', encoding="utf-8")
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(source, validate=False)
    for place, count in (("Italy", 6), ("England", 8), ("Anglia", 8)):
        assert [row["manuscripts"] for row in catalogue.query("count-by-origin", {"place": place})] == [count]


CHOOSING = """# @param a integer
# @param b integer
SELECT ?said {
  { BIND("neither" AS ?said) }  # @unless a|b
  # @if a|b: { BIND("either" AS ?said) }
  # @if a&b: UNION { BIND("both" AS ?said) }
} ORDER BY ?said"""


@pytest.mark.parametrize(
    ("params", "said"),
    [({}, ["neither"]), ({"a": None}, ["neither"]), ({"b": 0}, ["either"]), ({"a": 1, "b": 2}, ["both", "either"])],
)
def test_lines_count_by_the_parameters_that_are_given(ask, params, said):
    assert ask(CHOOSING, "said", params) == said


def test_a_value_is_expanded_as_the_header_says(ask):
    header = "# @param p Place\n# @expand p ms:within\n"
    text = header + "SELECT ?name { VALUES ?p { UNDEF } ?p rdfs:label ?name } ORDER BY ?name"
    assert ask(text, "name", p="Central Italy") == ["Central Italy", "Florence", "Tuscany"]
    with pytest.raises(QueryError, match='prefix "geo:"'):
        ask(text.replace("ms:within", "geo:within"), "name", p="Italy")


def test_names_and_incipits_of_a_later_ingest_are_found(tmp_path):
    catalogue = Catalogue(tmp_path)
    catalogue.ingest(ROOT / "tests/queries/overlapping", validate=False)
    assert not catalogue.query("incipits", {"incipit": "carmina"})
    with pytest.raises(QueryError, match="no person"):
        catalogue.query("copies-by-author", {"author": "Cicero"})
    catalogue.ingest(ROOT / "tests/queries/records", validate=False)
    assert len(catalogue.query("incipits", {"incipit": "carmina"})) == 1
    assert len(catalogue.query("copies-by-author", {"author": "Cicero"})) == 2
