"""What aborts a compiled library is an answer or an error for the caller. The records are invented."""

import json
import os
import subprocess
import sys
import time

import pytest
from served_store import add, served, tei

from pecia import Catalogue, InputError, QueryError
from pecia.processes import CrashError, isolated

MIXED = "VALUES ?o { " + " ".join(f'{n * 7 % 300 + 1} "{n * 13 % 300}"' for n in range(300)) + " }"
SORTED = f"{{ SELECT ?o {{ {MIXED} }} ORDER BY ?o LIMIT 3 }}"
ONE_BOOK = f'SELECT ?b {{ ?b ms:shelfmark "MS a" {MIXED} }} ORDER BY ?o LIMIT 1'
CHAIN = f"FILTER ({'+'.join(['?o'] * 100_000)})"
UNORDERED = "SELECT $this { $this <urn:b> ?o } ORDER BY ?o"
SHAPE = "@prefix sh: <http://www.w3.org/ns/shacl#> . <urn:shape> sh:targetSubjectsOf <%s> ; %s ."
SHELFMARK = "https://w3id.org/pecia/ontology#shelfmark"


@pytest.fixture
def catalogue(tmp_path):
    return add(Catalogue(tmp_path / "store"), a=tei("a"), b=tei("b"))


def test_mixed_values_are_sorted_wherever_sparql_is_taken(catalogue, tmp_path):
    query = f"SELECT ?o {SORTED}"
    assert [row["o"] for row in catalogue.query(query)] == [1, 2, 3]
    assert [row.o.value for row in catalogue.graph.query(query)] == [1, 2, 3]
    made = f"CONSTRUCT {{ <urn:a> <urn:b> ?o }} {{ {MIXED} }} ORDER BY DESC(?o) LIMIT 1"
    assert [row["object"] for row in catalogue.query(made)] == ["99"]
    assert [str(value) for _, _, value in catalogue.graph.query(made)] == ["99"]
    catalogue.export("tei", tmp_path / "out", query=ONE_BOOK)
    assert [file.name for file in (tmp_path / "out").rglob("*.xml")] == ["a.xml"]
    catalogue.update(
        f"INSERT {{ <urn:a> <urn:b> ?o }} WHERE {SORTED} ;"
        f"INSERT {{ <urn:a> <urn:c> ?o }} WHERE {{ {SORTED} <urn:a> <urn:b> ?o }}"
    )
    assert sorted(row["o"] for row in catalogue.query("SELECT ?o { <urn:a> ?p ?o }")) == [1, 1, 2, 2, 3, 3]


def test_an_overflow_is_an_error_that_says_so(catalogue):
    for call, text in [
        (catalogue.query, f"ASK {{ {CHAIN} }}"),
        (catalogue.graph.query, f"ASK {{ ?s {'|'.join(['ms:a'] * 100_000)} ?o }}"),
        (catalogue.update, f"DELETE {{ ?s ?p ?o }} WHERE {{ {' UNION '.join(['{?s ?p ?o}'] * 50_000)} }}"),
    ]:
        with pytest.raises(QueryError, match="overflowed its stack"):
            call(text)
    assert len(catalogue.query("SELECT * { ?b ms:shelfmark ?s }")) == 2


def test_an_error_of_syntax_is_placed_in_the_text_as_typed(catalogue):
    with pytest.raises(QueryError, match=r"ORDER BY \?o LIMIT five"):
        catalogue.query("SELECT * { ?s ?p ?o } ORDER BY ?o LIMIT five")


def test_the_server_sorts_and_gives_the_true_cause(catalogue):
    with served(catalogue.path) as site:
        assert site.values(f"{SORTED} BIND (?o AS ?v) BIND (1 AS ?service)") == ["1", "2", "3"]
        update = {"update": f"DELETE {{ ?s ?p ?o }} WHERE {{ {CHAIN} }}"}
        for answer in site.ask(f"ASK {{ {CHAIN} }}"), site.post("sparql", data=update, headers=site.as_cataloguer()):
            assert (answer.status_code, "overflowed its stack" in answer.text) == (422, True)
        assert site.values("?b ms:shelfmark ?v") == ["MS a", "MS b"]


@pytest.mark.parametrize(
    ("constraint", "cause"),
    [
        (f"sh:sparql [ sh:select 'SELECT $this {{ {CHAIN} }}' ]", "overflowed its stack"),
        ("sh:sparql [ sh:select 'SELECT $this { FILTER (<urn:unknown>($this)) }' ]", "urn:unknown"),
    ],
    ids=["abort", "error"],
)
def test_shapes_that_stop_an_engine_are_a_violation(catalogue, constraint, cause):
    (catalogue.path / "shapes").mkdir()
    (catalogue.path / "shapes" / "ours.ttl").write_text(SHAPE % (SHELFMARK, constraint))
    (fault,) = (finding for finding in catalogue.validate().results if "ours.ttl" in finding.message)
    assert (fault.severity, cause in fault.message) == ("Violation", True), fault.message


def test_a_shape_may_sort_mixed_values(catalogue):
    catalogue.update(f"INSERT {{ ?b <urn:b> ?o }} WHERE {{ ?b ms:shelfmark 'MS a' {MIXED} }}", validate=False)
    (catalogue.path / "shapes").mkdir()
    constraint = f"sh:property [ sh:path <{SHELFMARK}> ; sh:sparql [ sh:select '{UNORDERED}' ] ]"
    (catalogue.path / "shapes" / "ours.ttl").write_text(SHAPE % (SHELFMARK, constraint))
    (finding,) = (finding for finding in catalogue.validate().results if finding.severity == "Violation")
    assert (finding.shape, "MS a" in finding.message) == ("urn:shape", True)


def nested(depth):
    return f"<urn:a> <urn:b> {'<<( <urn:a> <urn:b> ' * depth}<urn:c>{' )>>' * depth} .\n"


TERMS = {f"t{n}": f"t{n + 1}:x" for n in range(100_000)}


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("deep.ttl", nested(300), "nested deeper"),
        ("deep.nq", nested(100_000), "overflowed its stack"),
        ("terms.jsonld", json.dumps({"@context": TERMS, "t0": 1}), "overflowed its stack"),
    ],
    ids=["turtle", "nquads", "jsonld"],
)
def test_rdf_that_is_too_deep_is_rejected(catalogue, tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    (rejection,) = catalogue.ingest(tmp_path / name, validate=False).rejected
    assert cause in rejection.message
    with pytest.raises(InputError, match=cause):
        catalogue.link(authorities=[tmp_path / name])


def test_the_child_is_kept_and_its_last_words_are_the_cause():
    assert isolated(os.getpid) == isolated(os.getpid) != os.getpid()
    with pytest.raises(CrashError, match=r"^double free$"):
        isolated(exec, "import os; os.write(2, b'double free'); os.abort()")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_an_endless_query_ends_with_its_caller(catalogue):
    rows = " ".join(f"VALUES ?{name} {{ {' '.join(map(str, range(100)))} }}" for name in "abcde")
    script = (
        "import os, sys, threading; from pecia import Catalogue; from pecia.processes import isolated\n"
        "catalogue = Catalogue(sys.argv[1]); catalogue.query('ASK {}'); print(isolated(os.getpid), flush=True)\n"
        "threading.Timer(0.5, os._exit, [0]).start(); catalogue.query(sys.argv[2])"
    )
    command = [sys.executable, "-c", script, catalogue.path, f"SELECT (COUNT(*) AS ?n) {{ {rows} }}"]
    child = int(subprocess.run(command, capture_output=True, check=True).stdout)
    for _ in range(100):
        if not os.path.exists(f"/proc/{child}/exe"):  # noqa: PTH110
            return
        time.sleep(0.05)
    os.kill(child, 9)
    pytest.fail("the child outlived its parent")
