"""What `validate` covers, the order and names in its report, and a library's own shapes. All records are invented."""

from pathlib import Path

import pytest

from pecia import Catalogue

EXAMPLES = Path(__file__).parents[3] / "examples"
PREFIXES = """
@prefix ms: <https://w3id.org/pecia/ontology#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix : <http://example.org/rules#> .
"""
BACKWARDS = '<history><origin><origDate notBefore="1450" notAfter="1410"/></origin></history>'


def record(folder, name, content=""):
    path = folder / f"{name}.xml"
    path.write_text(
        f'<msDesc xmlns="http://www.tei-c.org/ns/1.0" xml:id="{name}"><msIdentifier><repository>Tarn Library'
        f"</repository><idno>MS {name}</idno></msIdentifier>{content}</msDesc>",
        encoding="utf-8",
    )
    return path


@pytest.fixture
def catalogue(tmp_path):
    made = Catalogue(tmp_path / "store")
    made.ingest(record(tmp_path, "b", BACKWARDS), validate=False)
    return made


def add_shapes(catalogue, turtle):
    (catalogue.path / "shapes").mkdir()
    (catalogue.path / "shapes" / "own.ttl").write_text(PREFIXES + turtle, encoding="utf-8")


def test_the_examples_have_no_findings(tmp_path):
    report = Catalogue(tmp_path / "store").ingest(EXAMPLES)
    assert report.records
    assert report.validation.results == ()


def test_a_finding_names_file_record_element_and_values(catalogue, tmp_path):
    report = catalogue.validate()
    (finding,) = report.results
    assert not report.conforms
    assert finding.record.endswith("/record/tarn-library/b")
    assert finding.message.startswith(f"{tmp_path / 'b.xml'}: record b (MS b), origin/origDate: ")
    assert "from 1450 to 1410" in finding.message


def test_an_ingest_checks_only_its_own_records_and_the_entities_that_they_name(catalogue, tmp_path):
    unnamed = '<msContents><msItem><author key="person_{}"/></msItem></msContents>'
    catalogue.ingest(record(tmp_path, "c", unnamed.format(1)), validate=False)
    results = catalogue.ingest(record(tmp_path, "a", unnamed.format(2) + BACKWARDS)).validation.results
    assert [finding.shape.rpartition("#")[2] for finding in results] == ["DateOrder", "Name"]
    assert all("a.xml: record a" in finding.message for finding in results)


def test_findings_come_in_the_order_of_files_and_texts(catalogue, tmp_path):
    items = '<msItem><locus from="9" to="2"/></msItem>' * 11
    catalogue.ingest(record(tmp_path, "a", f"<msContents>{items}</msContents>"), validate=False)
    places = [finding.message.split(", ")[1].partition("/")[0] for finding in catalogue.validate().results]
    assert places == [*(f"msItem[{number}]" for number in range(1, 12)), "origin"]


def test_an_entry_of_a_list_that_no_record_names_is_checked(catalogue, tmp_path):
    (tmp_path / "people.xml").write_text(
        '<listPerson xmlns="http://www.tei-c.org/ns/1.0"><person xml:id="odo"><persName>Odo of Tarn</persName>'
        '<birth when="1480"/><death when="1420"/></person></listPerson>',
        encoding="utf-8",
    )
    catalogue.ingest(tmp_path / "people.xml", validate=False)
    finding = catalogue.validate().results[-1]
    assert (finding.record, finding.shape.rpartition("#")[2]) == ("", "LifeOrder")
    assert "Odo of Tarn" in finding.message


@pytest.mark.parametrize(
    "shape",
    [
        """:Own sh:targetClass ms:Manuscript ;
            sh:property [ sh:path ms:hasBinding ; sh:minCount 1 ; sh:message "Bind b." ] .""",
        ':Own sh:targetSubjectsOf ms:notAfter ; sh:path ms:notAfter ; sh:in ( "1500" ) ; sh:message "Bind b." .',
        """:Own sh:targetClass ms:Record ; sh:sparql [ sh:message "Bind {?id}." ; sh:select '''
            PREFIX m: <https://w3id.org/pecia/ontology#> SELECT $this ?id { $this m:recordIdentifier ?id }''' ] .""",
        """:Own sh:targetClass ms:Manuscript ; sh:sparql [ sh:message "Bind b." ; sh:select '''
            SELECT $this { FILTER NOT EXISTS { $this <https://w3id.org/pecia/ontology#hasBinding> ?any } }''' ] .""",
        """:Own sh:targetClass ms:Manuscript ; sh:property [ sh:path ms:hasUnit ; sh:sparql [ sh:message "Bind b." ;
            sh:select "SELECT $this ?value { $this $PATH ?value . ?value ?any 1450 }" ] ] .""",
    ],
)
def test_a_library_adds_a_shape(catalogue, shape):
    add_shapes(catalogue, shape)
    (own,) = [finding for finding in catalogue.validate().results if finding.shape == "http://example.org/rules#Own"]
    assert "record b (MS b)" in own.message
    assert "Bind b." in own.message


def test_a_library_switches_a_shape_off(catalogue):
    add_shapes(catalogue, "<https://w3id.org/pecia/shapes#DateOrder> sh:deactivated true .")
    assert catalogue.validate().results == ()


@pytest.mark.parametrize(
    ("shape", "complaint"),
    [
        (":Own sh:targetClass", "line 5"),
        (':Own sh:targetClass ms:Text ; sh:path ms:title ; sh:pattern "(" .', "cannot be used"),
        (':Own sh:targetClass ms:Text ; sh:sparql [ sh:select "SELECT $this {" ] .', "is not SPARQL"),
        (':Own sh:targetClass ms:Text ; sh:sparql [ sh:select "SELECT ?a { ?a ?b ?c }" ] .', "must SELECT $this"),
        (':Own sh:targetClass ms:Text ; sh:sparql [ sh:select "SELECT $this { SERVICE <urn:x> {} }" ] .', "SERVICE"),
        (':Own sh:targetClass ms:Text ; sh:sparql [ sh:select "ASK {?a ?b ?c.SERVICE <urn:x> {}}" ] .', "SERVICE"),
    ],
)
def test_shapes_that_cannot_be_run_are_named_and_the_others_run(catalogue, shape, complaint):
    add_shapes(catalogue, shape)
    fault, finding = catalogue.validate().results
    assert "own.ttl" in fault.message
    assert complaint in fault.message
    assert "runs backwards" in finding.message
