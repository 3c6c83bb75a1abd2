import shutil
import signal
import sqlite3
import subprocess
import sys

import pytest
from filelock import FileLock

from pecia import Catalogue, InputError, StoreError

BEDE = '<msContents><msItem><author key="person_1">Bede</author><title>De temporibus</title></msItem></msContents>'
PERSONS = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader/><text><body><listPerson><person xml:id="person_1">
<persName>Beda Venerabilis</persName><death when="0735"/><idno type="URI">http://viaf.org/viaf/61539765</idno>
</person></listPerson></body></text></TEI>"""
MANUSCRIPTS = "?v a ms:Manuscript"
PEOPLE = "?p a ms:Person; rdfs:label ?v"


def test_an_unchanged_file_changes_nothing(library, examples):
    before, generations = library.quads(), list((library.folder / "store/index").glob("*/"))
    report = library.ingest(examples)
    assert (report.records, report.unchanged, report.rejected) == (6, 6, [])
    assert library.quads() == before
    assert list((library.folder / "store/index").glob("*/")) == generations


def test_the_graph_is_the_same_in_any_order_and_from_any_folder(library, new_desk, examples):
    other = new_desk()
    shutil.copytree(examples, other.folder / "elsewhere")
    for file in sorted((other.folder / "elsewhere").rglob("*.*"), reverse=True):
        other.ingest(file)
    assert other.quads() == library.quads()


def test_each_triple_is_in_one_graph_and_none_has_a_blank_node(library):
    assert not library.catalogue.query("ASK { GRAPH ?g { ?s ?p ?o } GRAPH ?h { ?s ?p ?o } FILTER(?g != ?h) }")
    assert not library.catalogue.query("ASK { ?s ?p ?o FILTER(isBlank(?s) || isBlank(?o)) }")
    assert library.catalogue.query("ASK { ?s ?p ?o }")


def test_a_changed_record_replaces_its_old_self_and_keeps_its_iri(desk, new_desk):
    for number in range(5):
        desk.ingest(desk.tei(f"{number}.xml", f"MS A{number}", identifier=f"other{number}"))
    desk.ingest(desk.tei("a.xml", "MS 1", BEDE))
    iris = desk.values(MANUSCRIPTS)
    assert desk.ingest(desk.tei("a.xml", "MS 1", "<head>Psalter</head>")).replaced == 1
    assert desk.values(MANUSCRIPTS) == iris
    assert desk.values(PEOPLE) == []
    anew = new_desk()
    anew.ingest(desk.folder / "in")
    assert desk.quads() == anew.quads()


@pytest.mark.parametrize("identifier", ["one", ""])
def test_a_corrected_shelfmark_keeps_the_iri(desk, identifier):
    desk.ingest(desk.tei("a.xml", "MS 1", BEDE, identifier))
    iris = desk.values(MANUSCRIPTS)
    desk.ingest(desk.tei("a.xml", "MS 7", BEDE, identifier))
    assert (desk.values(MANUSCRIPTS), desk.values("?m ms:shelfmark ?v")) == (iris, ["MS 7"])


def test_a_marc_record_without_a_number_is_known_by_its_title(desk):
    psalter, hours = ["245 00 $aPsalter"], ["245 00 $aHours"]
    desk.ingest(desk.marc("a.xml", psalter))
    [iri] = desk.values(MANUSCRIPTS)
    report = desk.ingest(desk.marc("a.xml", hours, [*psalter, "500    $aRebound."]))
    assert (report.added, report.replaced) == (1, 1)
    assert desk.values('?v a ms:Manuscript; ms:title "Psalter"') == [iri]


@pytest.mark.parametrize("together", [True, False])
def test_two_records_with_one_identifier_are_both_kept(desk, together):
    files = [desk.tei("a.xml", "MS 1", BEDE), desk.tei("b.xml", "MS 2", "<head>Psalter</head>")]
    reports = [desk.ingest(files)] if together else [desk.ingest(file) for file in files]
    assert desk.values("?m ms:shelfmark ?v") == ["MS 1", "MS 2"]
    assert all(name in str(reports[-1].warnings[-1]) for name in ("a.xml", "b.xml"))
    assert desk.ingest(files).unchanged == 2


def test_control_numbers_and_keys_are_scoped_to_their_catalogue(desk):
    desk.ingest(desk.marc("a.xml", ["001 1", "003 XxA", "245 00 $aOne"], ["001 1", "003 XxB", "245 00 $aTwo"]))
    desk.ingest(
        desk.tei("b.xml", body=BEDE), desk.tei("c.xml", body=BEDE.replace("Bede", "Ovid"), publisher="Other Hall")
    )
    assert len(desk.values(MANUSCRIPTS)) == 4
    assert desk.values(PEOPLE) == ["Bede", "Ovid"]


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 2, 0)])
def test_a_list_joins_tei_and_marc_whenever_it_comes(desk, order):
    marc = ["001 9", "003 XxA", "100 0  $aBede,$cthe Venerable$0(viaf)61539765", "245 10 $aHistoria"]
    files = [desk.tei("a.xml", body=BEDE), desk.write("persons.xml", PERSONS), desk.marc("b.xml", marc)]
    for at in order:
        desk.ingest(files[at])
    assert desk.values(PEOPLE) == ["Beda Venerabilis"]
    assert desk.values("?t ms:title ?v; ms:author [ ms:deathYear 735 ]") == ["De temporibus", "Historia"]
    desk.catalogue.remove(str(files[1]))
    assert desk.values("?t ms:author/rdfs:label ?v") == ["Bede", "Bede, the Venerable"]


@pytest.mark.parametrize("name", ["MS 1", "one", "a.xml", "http://localhost:8000/item/lyme-library/one"])
def test_removing_a_record_leaves_no_trace(library, name):
    before = library.quads()
    library.ingest(library.tei("a.xml", body=BEDE))
    assert library.catalogue.remove(name) == ["http://localhost:8000/record/lyme-library/one"]
    assert library.quads() == before


def test_a_name_that_fits_no_record_or_several_removes_none(desk):
    desk.ingest(desk.tei("a.xml"), desk.tei("b.xml", identifier="two"))
    for names, message in ((["MS 1"], "fits 2 records"), (["one", "MS 9"], "no record")):
        with pytest.raises(InputError, match=message):
            desk.catalogue.remove(*names)
    assert len(desk.values(MANUSCRIPTS)) == 2


def test_a_store_that_is_missing_locked_newer_or_damaged_says_so(library, examples, monkeypatch):
    monkeypatch.setenv("PECIA_WAIT", "0")
    store = library.folder / "store"
    with pytest.raises(StoreError, match="there is no store"):
        Catalogue(library.folder / "none").validate()
    assert not (library.folder / "none").exists()
    with FileLock(store / "write.lock"):
        assert len(library.values(MANUSCRIPTS)) == 6
        with pytest.raises(StoreError, match="locked"):
            library.ingest(examples)
    ledger = sqlite3.connect(store / "ledger.sqlite")
    ledger.execute("PRAGMA user_version = 999")
    ledger.close()
    with pytest.raises(StoreError, match="newer version"):
        library.values(MANUSCRIPTS)
    (store / "ledger.sqlite").write_bytes(b"not a database" * 100)
    with pytest.raises(StoreError, match="damaged"):
        library.values(MANUSCRIPTS)


def test_the_index_is_made_again_when_it_is_lost_or_the_base_changes(library):
    before = library.quads()
    shutil.rmtree(library.folder / "store/index")
    assert library.quads() == before
    (library.folder / "store/pecia.toml").write_text('base = "https://mss.example.org/ld"', encoding="utf-8")
    moved = [
        tuple(term.replace("http://localhost:8000/", "https://mss.example.org/ld/") for term in quad) for quad in before
    ]
    assert library.quads() == sorted(moved)


def test_an_rdflib_graph_is_the_union_as_it_was(library):
    graph = library.catalogue.graph
    library.ingest(library.tei("a.xml"))
    library.catalogue.remove("MS 12")
    shelfmarks = {str(row[0]) for row in graph.query("SELECT ?s { ?m ms:shelfmark ?s }")}
    assert "MS 12" in shelfmarks
    assert "MS 1" not in shelfmarks
    assert len(graph) == len(list(graph)) > 1000
    with pytest.raises(StoreError, match="for reading"):
        graph.add(next(iter(graph)))


@pytest.mark.parametrize("stage", ["Reading", "Indexing"])
def test_a_kill_in_mid_ingest_leaves_the_store_as_it_was(library, stage):
    before = library.quads()
    files = [library.tei(f"{n}.xml", f"MS K{n}", BEDE, f"k{n}") for n in range(3)]
    script = (
        "import os, signal, sys; from pecia import Catalogue\n"
        "def die(stage, done, total):\n"
        "    if stage == sys.argv[1] and done == total: os.kill(os.getpid(), signal.SIGKILL)\n"
        "Catalogue(sys.argv[2], progress=die).ingest(sys.argv[3:])"
    )
    killed = subprocess.run([sys.executable, "-c", script, stage, library.folder / "store", *files], cwd=library.folder)
    assert killed.returncode == -signal.SIGKILL
    assert library.quads() == before
    assert library.ingest(files).added == 3
    assert len(list((library.folder / "store/index").glob("*/"))) == 1


def test_workers_give_the_graph_that_one_process_does(new_desk, examples, monkeypatch):
    monkeypatch.setattr("pecia.formats.reader._BATCH_COST", 1)
    graphs = []
    for workers in ("1", "2"):
        monkeypatch.setenv("PECIA_WORKERS", workers)
        (desk := new_desk()).ingest(examples)
        graphs.append(desk.quads())
    assert graphs[0] == graphs[1]


def test_an_undated_unit_gets_a_date_from_dated_ones_on_the_same_paper(desk):
    def book(name, mark, date=""):
        support = f"<supportDesc><support>Paper. <watermark>Hat, {mark}</watermark></support></supportDesc>"
        history = date and f'<history><origin><origDate when="{date}">{date}</origDate></origin></history>'
        return desk.tei(f"{name}.xml", name, f"<physDesc><objectDesc>{support}</objectDesc></physDesc>{history}", name)

    same = "identical to Briquet 3387"
    desk.ingest(book("A", same, "1464"), book("B", same, "1470"), book("C", same))
    inferred = (
        "?m ms:shelfmark ?s; ms:hasUnit/ms:hasInferredDate [ ms:inferredEarliestYear ?e; ms:inferredLatestYear ?l ]"
    )
    assert list(desk.catalogue.query(f"SELECT ?s ?e ?l {{ {inferred} }}")) == [{"s": "C", "e": 1464, "l": 1470}]
    assert desk.values("?u ms:earliestYear ?v") == [1464, 1470]
    desk.catalogue.remove("A", "B")
    assert desk.values("?u ms:hasInferredDate ?v") == []


def test_a_country_that_is_given_as_an_adjective_is_labelled_by_its_name(desk):
    origin = '<history><origin><origPlace><country key="place_1">Italian</country></origPlace></origin></history>'
    desk.ingest(desk.tei("a.xml", body=origin))
    assert desk.values("?unit ms:originPlace [ rdfs:label ?v ]") == ["Italy"]
    assert desk.values('?v skos:altLabel "Italian"; a ms:Place') == []  # a record's wording is no name of the place
