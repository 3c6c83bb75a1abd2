"""Every shape against the invented records of errors.toml, and pecia's engines against pySHACL."""

import tomllib
from collections import Counter
from functools import cache
from pathlib import Path
from xml.sax.saxutils import escape

import pyshacl
import pytest
import rdflib
from rdflib.namespace import RDF, SH
from rdflib.plugins.sparql.processor import SPARQLProcessor, prepareQuery

from pecia import Catalogue
from pecia.graph.turtle import PROLOGUE
from pecia.store import Store
from pecia.store.validation.batch import Batch, check
from pecia.store.validation.result_cache import FILE
from pecia.store.validation.run import results
from pecia.store.validation.shapes import divide_shapes, load_shapes, own_files
from pecia.store.validation.subgraphs import Subgraph

SHAPES = "https://w3id.org/pecia/shapes#"
ERRORS = tomllib.loads(Path(__file__).with_name("errors.toml").read_text(encoding="utf-8"))
CASES = {
    f"{shape}-{verdict}-{number}": (shape, verdict, case)
    for shape, verdicts in ERRORS.items()
    for verdict, cases in verdicts.items()
    for number, case in enumerate(cases, 1)
}
RECORDS = [name for name, (_, _, case) in CASES.items() if "turtle" not in case]
GRAPHS = [name for name in CASES if name not in RECORDS]
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")  # pySHACL's, about rdflib
PLAIN_ERRORS = {"Shelfmark", "DateOrder", "LocusOrder"}


def tei(name, case):
    holding = f"<msIdentifier><repository>Tarn Library</repository><idno>MS {name}</idno></msIdentifier>"
    content = case["tei"] if case["tei"].startswith("<msIdentifier") else holding + case["tei"]
    people = f"<listPerson>{case['listed']}</listPerson>" if "listed" in case else ""
    return (
        f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><sourceDesc><msDesc xml:id="{name}">{content}'
        f"</msDesc></sourceDesc></fileDesc></teiHeader><text><body>{people}</body></text></TEI>"
    )


def marc(name, case):
    lines = case["marc"].splitlines()
    lines += [] if "852 " in case["marc"] else [f"852 $aTarn Library$jMS {name}"]
    fields = [f'<controlfield tag="001">{name}</controlfield>']
    for tag, content in (line.split(" ", 1) for line in lines):
        if tag == "008":
            fields.append(f'<controlfield tag="008">240101{content:9}xx {"":17}lat d</controlfield>')
            continue
        first, second = {"264": " 0", "505": "00", "700": "1 "}.get(tag, "  ")
        parts = "".join(f'<subfield code="{part[0]}">{escape(part[1:])}</subfield>' for part in content.split("$")[1:])
        fields.append(f'<datafield tag="{tag}" ind1="{first}" ind2="{second}">{parts}</datafield>')
    leader = f"<leader>00000n{case.get('type', 't')}m a2200000 i 4500</leader>"
    return f'<record xmlns="http://www.loc.gov/MARC21/slim">{leader}{"".join(fields)}</record>'


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slips")
    for name in RECORDS:
        case = CASES[name][2]
        (folder / f"{name}.xml").write_text((tei if "tei" in case else marc)(name, case), encoding="utf-8")
    made = Catalogue(tmp_path_factory.mktemp("store") / "slips")
    report = made.ingest(folder, validate=False)
    assert (report.records, report.rejected) == (len(RECORDS), [])
    return made


@pytest.fixture(scope="module")
def findings(catalogue):
    return catalogue.validate().results


@pytest.fixture(scope="module")
def shapes_graph():
    graph = rdflib.Graph()
    for file in own_files():
        graph.parse(data=file.read_text(encoding="utf-8"), format="turtle")
    return graph


def test_every_shape_has_a_record_that_breaks_it_and_one_that_does_not(shapes_graph):
    shapes = {shape for kind in (SH.NodeShape, SH.PropertyShape) for shape in shapes_graph.subjects(RDF.type, kind)}
    shapes |= {shape for shape, predicate, _ in shapes_graph if predicate.startswith(f"{SH}target")}
    assert {str(shape) for shape in shapes} == {SHAPES + name for name in ERRORS}
    assert all(verdicts.get("breaks") and verdicts.get("keeps") for verdicts in ERRORS.values())


@pytest.mark.parametrize("name", RECORDS)
def test_record(name, findings):
    shape, verdict, case = CASES[name]
    own = [finding for finding in findings if f"{name}.xml: record {name}" in finding.message]
    assert [finding.shape for finding in own] == ([SHAPES + shape] if verdict == "breaks" else []), own
    for finding in own:
        assert case["says"] in finding.message
        assert (finding.severity == "Violation") == (shape in PLAIN_ERRORS)


@pytest.mark.parametrize("name", GRAPHS)
def test_edited_graph(name, shapes_graph):
    shape, verdict, case = CASES[name]
    turtle = f"{PROLOGUE}PREFIX : <http://example.org/>\n{case['turtle']}"
    expected = {SHAPES + shape} if verdict == "breaks" else set()
    batch = Batch(load_shapes()[0], "http://localhost/", [Subgraph("a", "", {"a": turtle})])
    assert {result.shape for result in check(batch)["a"]} == expected
    assert {result[1] for result in by_pyshacl(rdflib.Graph().parse(data=turtle), shapes_graph)} == expected


def by_pyshacl(data, shapes_graph):
    _, report, _ = pyshacl.validate(data, shacl_graph=shapes_graph)
    parts = (SH.focusNode, SH.sourceShape, SH.resultSeverity, SH.resultMessage, SH.value)
    found = ([report.value(result, part) for part in parts] for result in report.objects(None, SH.result))
    return Counter(
        (str(focus), str(shape), severity.fragment, str(message), "" if value in (None, focus) else str(value))
        for focus, shape, severity, message, value in found
    )


def by_pecia(catalogue):
    with Store(catalogue.path).read() as snapshot:
        found = results(snapshot, lambda _: load_shapes()[0], None, lambda done, total: None)
    return Counter((result.focus, result.shape, result.severity, result.message, result.value) for result in found)


@pytest.fixture
def parsed_once(monkeypatch):
    """rdflib would parse each query anew for every focus node, which takes longer than running it."""
    run, prepared = SPARQLProcessor.query, cache(prepareQuery)
    monkeypatch.setattr(SPARQLProcessor, "query", lambda self, text, *rest: run(self, prepared(text), *rest))


def test_pyshacl_finds_the_same_in_the_invented_records(catalogue, shapes_graph, tmp_path, parsed_once):
    catalogue.export("turtle", tmp_path / "slips.ttl")
    assert by_pecia(catalogue) == by_pyshacl(str(tmp_path / "slips.ttl"), shapes_graph)


def test_the_findings_are_the_same_without_the_compiled_engine(catalogue, findings, monkeypatch):
    shapes = divide_shapes(load_shapes()[0].texts, use_compiled=False)
    assert not shapes.compiled_core
    monkeypatch.setattr("pecia.store.validation.shapes.own_shapes", lambda: shapes)
    monkeypatch.setenv("PECIA_WORKERS", "1")
    (catalogue.path / FILE).unlink()
    assert catalogue.validate().results == findings


def test_pyshacl_finds_the_same_in_real_records(shared, shapes_graph, tmp_path, parsed_once):
    real = Catalogue(tmp_path / "store")
    corpus = shared / "corpus"
    marc_files = [next((corpus / "marc21" / "oregon").rglob(f"*-{number}.xml")) for number in ("005", "014")]
    real.ingest(marc_files, sorted((corpus / "tei" / "enrich-mzk").rglob("*.xml"))[::20], validate=False)
    real.export("nquads", tmp_path / "real.nq")
    found = by_pecia(real)
    assert len({shape for _, shape, *_ in found}) >= 3
    assert found == by_pyshacl(str(tmp_path / "real.nq"), shapes_graph)
