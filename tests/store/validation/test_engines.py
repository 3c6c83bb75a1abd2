"""A library's shapes find the same whichever engine runs them. All records are invented."""

import os
import subprocess
import sys

import pytest

from pecia import Catalogue
from pecia.processes import CrashError
from pecia.store import Store
from pecia.store.validation import compiled_engine, sparql_constraints
from pecia.store.validation.result_cache import FILE
from pecia.store.validation.run import results
from pecia.store.validation.shapes import divide_shapes

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")  # pySHACL's, about rdflib
PREFIXES = """
@prefix ms: <https://w3id.org/pecia/ontology#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix : <http://example.org/rules#> .
"""
BOOKS = ":Own a sh:NodeShape ; sh:targetClass ms:Manuscript ;"
SAME_LENGTH = f"""{BOOKS} sh:property [ sh:path ms:shelfmark ; sh:sparql [ sh:message "Like {{?other}}." ; sh:select '''
    SELECT $this ?other {{ $this $PATH ?own . ?book $PATH ?other
    FILTER (?book != $this && STRLEN(?own) = STRLEN(?other)) }}''' ] ] ."""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("engines")
    for name in ("a", "b", "cc"):
        (folder / f"{name}.xml").write_text(
            f'<msDesc xmlns="http://www.tei-c.org/ns/1.0" xml:id="{name}"><msIdentifier><repository>Tarn Library'
            f"</repository><idno>MS {name}</idno></msIdentifier></msDesc>",
            encoding="utf-8",
        )
    Catalogue(folder / "store").ingest(sorted(folder.glob("*.xml")), validate=False)
    (folder / "store" / "shapes").mkdir()
    return folder


def with_shapes(folder, turtle):
    (folder / "store" / "shapes" / "own.ttl").write_text(PREFIXES + turtle, encoding="utf-8")
    return Catalogue(folder / "store")


def found_in(report):
    return {finding.focus.rpartition("/")[2]: finding.message.rpartition("): ")[2] for finding in report.results}


@pytest.mark.parametrize(
    ("shapes", "expected"),
    [
        (
            """:Own a sh:NodeShape ; sh:nodeKind sh:Literal ; sh:message "Chosen." ;
            sh:target [ a sh:SPARQLTarget ; sh:select "SELECT ?this { ?this ms:shelfmark 'MS b' }" ] .""",
            {"b": "Chosen."},
        ),
        (
            """:Marked a sh:SPARQLTargetType ; rdfs:subClassOf sh:Target ; sh:parameter [ sh:path :mark ] ;
                sh:select "SELECT ?this { ?this ms:shelfmark $mark }" .
            :Own a sh:NodeShape ; sh:target [ a :Marked ; :mark "MS a" ] ; sh:in () ; sh:message "Chosen." .""",
            {"a": "Chosen."},
        ),
        (
            f""":Short a sh:ConstraintComponent ; sh:parameter [ sh:path :most ] ; sh:validator [
                a sh:SPARQLAskValidator ; sh:message "{{$value}} is over {{$most}}." ;
                sh:ask "ASK {{ FILTER (STRLEN($value) <= $most) }}" ] .
            {BOOKS} sh:property [ sh:path ms:shelfmark ; :most 4 ] .""",
            {"cc": "MS cc is over 4."},
        ),
        (
            f"""{BOOKS} sh:rule [ a sh:SPARQLRule ;
                sh:construct "CONSTRUCT {{ $this a <urn:Long> }} {{ $this ms:shelfmark 'MS cc' }}" ] .
            :Long a sh:NodeShape ; sh:targetClass <urn:Long> ; sh:in () ; sh:message "Inferred." .""",
            {"cc": "Inferred."},
        ),
        (
            f""":size a sh:SPARQLFunction ; sh:parameter [ sh:path :text ] ;
                sh:select "SELECT (STRLEN($text) AS ?size) {{}}" .
            {BOOKS} sh:sparql [ sh:message "Long." ; sh:select '''SELECT $this {{ $this ms:shelfmark ?mark
                FILTER (<http://example.org/rules#size>(?mark) > 4) }}''' ] .""",
            {"cc": "Long."},
        ),
        (
            f'{BOOKS} sh:property [ sh:path ms:shelfmark ; sh:pattern "^MS (?!b)" ; sh:message "Not MS b." ] .',
            {"b": "Not MS b."},
        ),
        (SAME_LENGTH, {"a": "Like MS b.", "b": "Like MS a."}),
    ],
    ids=["target", "target type", "component", "rule", "function", "look-ahead", "query of a property"],
)
def test_pyshacl_runs_what_the_compiled_engine_cannot(folder, shapes, expected):
    assert found_in(with_shapes(folder, shapes).validate()) == expected


def test_an_ingest_reports_on_its_own_records_but_sees_all(folder):
    assert found_in(with_shapes(folder, SAME_LENGTH).ingest(folder / "a.xml").validation) == {"a": "Like MS b."}


CORE = f"""{BOOKS} sh:property [ sh:path ms:shelfmark ; sh:maxLength 4 ] , :Marks ,
        [ sh:path ( ms:heldBy rdfs:label ) ; sh:in ( "Abbey" ) ; sh:message "Abtei"@de , "Abbey"@en ] ,
        [ sh:path ms:hasUnit ; sh:node [ sh:property [ sh:path ms:title ; sh:minCount 1 ] ] ; sh:severity :Grave ] .
    :Marks sh:path ms:shelfmark ; sh:pattern "S . a" ; sh:flags "x" .
    [] sh:targetObjectsOf ms:shelfmark ; sh:minLength 5 .
    ms:Record a rdfs:Class , sh:NodeShape ; sh:nodeKind sh:Literal ."""


def run_core(folder, use_compiled):
    (folder / "store" / FILE).unlink(missing_ok=True)
    shapes = divide_shapes(((PREFIXES + CORE).encode(),), use_compiled)
    with Store(folder / "store").read() as snapshot:
        return results(snapshot, lambda _: shapes, None, lambda done, total: None)


def test_both_engines_give_the_same_results_for_core_shapes(folder):
    pytest.importorskip("shacl", reason="the compiled engine has no wheel for this platform")
    found = run_core(folder, use_compiled=True)
    assert len(found) == 1 + 3 + 3 + 2 + 2 + 3
    assert found == run_core(folder, use_compiled=False)


def test_pyshacl_takes_over_when_the_compiled_engine_aborts(folder, monkeypatch):
    def abort(shapes, turtle):
        raise CrashError("it overflowed its stack")

    expected = run_core(folder, use_compiled=False)
    monkeypatch.setattr(sparql_constraints, "isolated", lambda function: function())
    monkeypatch.setattr(compiled_engine, "results", abort)
    assert run_core(folder, use_compiled=True) == expected


def test_the_command_reports_the_same_where_the_compiled_engine_cannot_be_imported(folder, tmp_path):
    def validate(**environment):
        (folder / "store" / FILE).unlink(missing_ok=True)
        command = [sys.executable, "-m", "pecia.api.cli", "validate", "--json", "--store", folder / "store"]
        return subprocess.run(command, capture_output=True, env=os.environ | environment).stdout

    with_shapes(folder, CORE)
    (tmp_path / "shacl.py").write_text("raise ImportError", encoding="utf-8")
    report = validate(PYTHONPATH=str(tmp_path))
    assert b"MaxLengthConstraintComponent" in report
    assert report == validate()


@pytest.mark.parametrize(
    ("shapes", "complaint"),
    [
        (f'{BOOKS} sh:rule [ a sh:SPARQLRule ; sh:construct "CONSTRUCT {{}} FROM <urn:x> {{}}" ] .', "SERVICE or FROM"),
        (
            r""":Own a sh:NodeShape ; sh:in () ; sh:target [ a sh:SPARQLTarget ;
            sh:select "SELECT ?this { \\u0053ERVICE <urn:x> { ?this ?b ?c } }" ] .""",
            "SERVICE or FROM",
        ),
        (':Own a sh:NodeShape ; sh:in () ; sh:target [ a sh:SPARQLTarget ; sh:select "SELECT {" ] .', "cannot be used"),
        (f'{BOOKS} sh:js [ sh:jsFunctionName "check" ] .', "JavaScript"),
    ],
)
def test_what_no_engine_may_run_is_a_violation(folder, shapes, complaint):
    (fault,) = with_shapes(folder, shapes).validate().results
    assert "own.ttl" in fault.message
    assert complaint in fault.message
