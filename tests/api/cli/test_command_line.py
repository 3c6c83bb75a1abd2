import csv
import io
import json

import pymarc
import pytest
import rdflib
from lxml import etree

from pecia import QueryError

SHELFMARKS = "SELECT ?s { ?m ms:shelfmark ?s } ORDER BY ?s"


def test_bad_input_is_named_and_the_rest_loads(desk):
    desk.tei("good.xml")
    desk.write("bad.xml", '<TEI xmlns="http://www.tei-c.org/ns/1.0">\n<teiHeader></TEI>')
    done = desk.run("ingest", "in", "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["records"], report["warnings"]) == (1, 1, [])
    [rejected] = report["rejected"]
    assert rejected["source"] == "in/bad.xml"
    assert "line 2" in rejected["message"]


def test_nothing_is_done_when_nothing_can_be_read(desk):
    done = desk.run("ingest", "missing.xml")
    assert (done.returncode, done.stdout) == (2, "")
    assert "missing.xml" in done.stderr
    assert not (desk.folder / "store").exists()
    assert desk.run("query", "ASK {}").returncode == 2


def test_a_violation_fails_validate_but_not_ingest(desk):
    file = desk.tei("a.xml", body='<history><origin><origDate notBefore="1500" notAfter="1400"/></origin></history>')
    assert desk.run("ingest", file).returncode == 0
    done = desk.run("validate", "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["conforms"]) == (1, False)
    assert {"record", "focus", "severity", "message"} <= report["results"][0].keys()
    assert "a.xml" in report["results"][0]["message"]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT ?s {\n  ?s ?p ?o ?x }", "line 2, column"),
        ("SELECT ?s { ?s dc:title ?o }", 'line 1, column 16: the prefix "dc:"'),
        ("no-such-query", "not a named query"),
        ("ASK {}" + " " * 1_100_000, "limit of 1 MB"),
        ("ASK " + "{" * 50_000, "nested deeper"),
    ],
    ids=["syntax", "prefix", "name", "size", "depth"],
)
def test_a_bad_query_is_explained(library, query, message):
    with pytest.raises(QueryError, match=message):
        library.catalogue.query(query)


def test_results_come_in_the_standard_formats(desk):
    desk.ingest(desk.tei("a.xml", '=1+1, "Ω" [b]'))
    results = desk.catalogue.query(SHELFMARKS)
    assert json.loads(results.serialize("json"))["results"]["bindings"] == [
        {"s": {"type": "literal", "value": '=1+1, "Ω" [b]'}}
    ]
    assert etree.fromstring(results.serialize("xml").encode()).findtext(".//{*}literal") == '=1+1, "Ω" [b]'
    assert list(csv.reader(io.StringIO(results.serialize("csv")))) == [["s"], ['\'=1+1, "Ω" [b]']]
    assert results.serialize("tsv") == '?s\n"=1+1, \\"Ω\\" [b]"\n'
    assert desk.run("query", "-", stdin=SHELFMARKS).stdout.splitlines()[2] == '=1+1, "Ω" [b]'
    assert json.loads(desk.catalogue.query("ASK { ?s ?p ?o }").serialize("json"))["boolean"] is True


@pytest.mark.parametrize(("to", "syntax"), [("turtle", "turtle"), ("nquads", "nquads"), ("jsonld", "json-ld")])
def test_graphs_load_in_another_parser(library, to, syntax):
    built = library.catalogue.query("CONSTRUCT WHERE { ?m ms:shelfmark ?s }").serialize(to)
    for text, size in ((built, 6), (library.export(to), len(library.quads()))):
        assert len(list(rdflib.Dataset().parse(data=text, format=syntax).store.triples((None, None, None)))) == size


def test_export_writes_what_a_query_finds(library):
    data = library.export("marc21", query='SELECT ?t { ?m ms:shelfmark "Aldersey MS 31"; ms:hasUnit/ms:hasText ?t }')
    assert [record["852"]["j"] for record in pymarc.MARCReader(data)] == ["Aldersey MS 31"]


def test_convert_needs_no_store(desk, examples):
    done = desk.run("convert", examples / "boethius.marc.xml", "--to", "tei", "-o", "tei")
    assert done.returncode == 0
    assert [path.name for path in desk.folder.iterdir()] == ["tei"]
    assert etree.parse(desk.folder / "tei/wex0001.xml").findtext(".//{*}msIdentifier/{*}idno") == "MS 12"
    assert desk.run("convert", examples, "--to", "docx", "-o", "x").returncode == 2


def test_explain_answers_each_line(desk):
    done = desk.run("explain", "date", "-", stdin="s. xv\nno date at all\n")
    assert [(row["earliest"], row["latest"]) for row in map(json.loads, done.stdout.splitlines())] == [
        (1401, 1500),
        (None, None),
    ]


def test_an_edit_from_the_command_line(library):
    request = 'DELETE { ?m ms:shelfmark "MS 12" } INSERT { ?m ms:shelfmark "MS 13" } WHERE { ?m ms:shelfmark "MS 12" }'
    assert library.run("update", request, "--user", "A. Clerk").returncode == 0
    assert "$j MS 13" in library.run("diff").stdout
    assert "A. Clerk" in library.run("history").stdout
    assert (
        library.run(
            "update",
            request.replace("ms:shelfmark", "ms:shelfmarc").replace(
                'WHERE { ?m ms:shelfmarc "MS 12"', "WHERE { ?m a ms:Manuscript"
            ),
        ).returncode
        == 2
    )
    assert library.run("undo").returncode == 0
    assert library.run("diff").stdout == ""


def test_a_named_query_explains_itself_on_stderr(library):
    done = library.run("query", "count-by-origin", "--param", "from=1400", "--format", "csv")
    assert done.stderr.startswith("from: datings that reach 1400 or later; ") and "no date" in done.stderr
    assert "no date" not in done.stdout
