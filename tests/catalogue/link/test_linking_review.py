import csv
import subprocess
import sys

import pytest
from linking_records import BASE, BOETHIUS_VIAF, authors, column

from pecia import Catalogue
from pecia.errors import EditError, InputError

OWNERS = "SELECT DISTINCT ?owner { ?book a ms:Manuscript ; ms:owner ?owner }"
MARC_BOETHIUS, TEI_BOETHIUS = f"{BASE}agent/penbury/name/boethius-524", f"{BASE}agent/westmere/person_1"
APART, JOINED = [["Codex 7"], ["Hale 1"]], [["Codex 7", "Hale 1"]]


def quads(catalogue, path):
    catalogue.export("nquads", path)
    return sorted(path.read_text(encoding="utf-8").splitlines())


def indexed(catalogue):
    return sorted(map(str, catalogue.query("SELECT * { GRAPH ?g { ?s ?p ?o } }")))


def pecia(catalogue, *words):
    command = [sys.executable, "-m", "pecia.api.cli", "--store", catalogue.path, "link", *words]
    return subprocess.run(command, capture_output=True, text=True, encoding="utf-8")


def test_the_queue_is_marked_in_a_spreadsheet_and_read_back(two_catalogues, tmp_path):
    queue = tmp_path / "queue.csv"
    assert (pecia(two_catalogues).returncode, pecia(two_catalogues, "queue", "-o", queue).returncode) == (0, 0)
    (row,) = csv.DictReader(queue.read_text(encoding="utf-8-sig").splitlines())
    queue.write_text(f"Decision;ID\nYes;{row['id']}\nmaybe;{row['id']}\nno;nothing\n;{row['id']}\n", encoding="utf-16")
    done = pecia(two_catalogues, "review", queue, "--user", "Bo")
    assert (done.returncode, "row 3" in done.stderr, "row 4" in done.stderr) == (1, True, True)
    assert len(column(two_catalogues, OWNERS)) == 1
    assert [(link.user, link.reviewed) for link in two_catalogues.links() if link.id == row["id"]] == [("Bo", True)]
    assert two_catalogues.links("review") == []
    assert pecia(two_catalogues, "accept", "nothing").returncode == 2


@pytest.mark.parametrize("notes", ["", "ask Bo"])
def test_a_marked_queue_is_kept_until_the_store_has_all_that_it_says(two_catalogues, tmp_path, notes):
    queue = tmp_path / "queue.csv"
    two_catalogues.link()
    assert [pecia(two_catalogues, "queue", "-o", queue).returncode for _ in range(2)] == [0, 0]
    (link,) = two_catalogues.links("review")
    queue.write_bytes(marked := f"id,decision,notes\n{link.id},accept,{notes}\n".encode())
    done = pecia(two_catalogues, "queue", "-o", queue)
    assert (done.returncode, "--force" in done.stderr, queue.read_bytes()) == (2, True, marked)
    two_catalogues.review(queue)
    assert pecia(two_catalogues, "queue", "-o", queue).returncode == (2 if notes else 0)


def test_an_id_is_nothing_that_a_spreadsheet_takes_for_a_number(two_catalogues):
    assert all(link.id[0].isalpha() for link in two_catalogues.link().links)


def test_undoing_a_run_gives_the_graph_that_there_was(two_catalogues):
    before = indexed(two_catalogues)
    two_catalogues.link()
    after = indexed(two_catalogues)
    undoing = two_catalogues.undo()
    assert indexed(two_catalogues) == before != after
    two_catalogues.undo(undoing.change)
    assert indexed(two_catalogues) == after


def test_a_dry_run_changes_nothing(two_catalogues):
    assert two_catalogues.link(dry_run=True).count("accepted")
    assert (two_catalogues.history(), authors(two_catalogues)) == ([], APART)


def test_a_rejection_outlasts_new_runs_and_ingests_until_it_is_undone(two_catalogues, tmp_path):
    (link,) = (link for link in two_catalogues.link().links if "Boethius" in link.name)
    rejection = two_catalogues.reject(link.id)
    two_catalogues.remove(str(tmp_path / "files" / "penbury.xml"))
    two_catalogues.ingest(tmp_path / "files", validate=False)
    two_catalogues.link()
    assert authors(two_catalogues) == APART
    assert link.id not in {waiting.id for waiting in two_catalogues.links("review")}
    two_catalogues.undo(rejection.change)
    assert authors(two_catalogues) == JOINED


def test_a_link_outlasts_a_changed_file_and_the_old_iri_leads_on(two_catalogues, tmp_path):
    two_catalogues.link()
    file = tmp_path / "files" / "penbury.xml"
    file.write_text(file.read_text(encoding="utf-8").replace("Consolation", "On consolation"), encoding="utf-8")
    report = two_catalogues.ingest(file, validate=False)
    assert (report.replaced, report.rejected, authors(two_catalogues)) == (1, [], JOINED)
    assert column(two_catalogues, f"SELECT ?now {{ <{MARC_BOETHIUS}> owl:sameAs ?now }}") == [TEI_BOETHIUS]
    assert len(two_catalogues.query("copies-by-author", {"author": MARC_BOETHIUS})) == 2


def test_the_last_of_merging_and_splitting_stands(two_catalogues):
    two_catalogues.merge(MARC_BOETHIUS, BOETHIUS_VIAF)
    assert authors(two_catalogues) == JOINED
    two_catalogues.split(MARC_BOETHIUS)
    two_catalogues.link()
    assert authors(two_catalogues) == APART
    two_catalogues.merge(TEI_BOETHIUS, MARC_BOETHIUS)
    assert authors(two_catalogues) == JOINED
    two_catalogues.undo()
    assert authors(two_catalogues) == APART


def test_merging_with_an_outside_iri_identifies(two_catalogues):
    two_catalogues.merge("John Smith", "https://www.wikidata.org/wiki/Q1")
    same = "SELECT DISTINCT ?iri { [] ms:owner/owl:sameAs ?iri }"
    assert column(two_catalogues, same) == ["http://www.wikidata.org/entity/Q1"]
    two_catalogues.remove("Hale 1")
    assert not two_catalogues.query("ASK { [] owl:sameAs <http://www.wikidata.org/entity/Q1> }")


@pytest.mark.parametrize(
    ("action", "names", "error", "message"),
    [
        ("merge", (MARC_BOETHIUS, "Bologna"), EditError, "not of one kind"),
        ("merge", (MARC_BOETHIUS, "Nobody"), InputError, "Nobody"),
        ("merge", (TEI_BOETHIUS, BOETHIUS_VIAF), EditError, "one already"),
        ("split", (TEI_BOETHIUS, BOETHIUS_VIAF), EditError, "gives both keys"),
        ("split", (MARC_BOETHIUS,), EditError, "joined to nothing"),
    ],
)
def test_what_cannot_be_decided_is_refused(two_catalogues, action, names, error, message):
    with pytest.raises(error, match=message):
        getattr(two_catalogues, action)(*names)
    assert two_catalogues.history() == []


def test_links_come_back_from_an_rdf_export(two_catalogues, tmp_path):
    two_catalogues.link()
    two_catalogues.merge("Hale 1", "Codex 7")
    exported = quads(two_catalogues, tmp_path / "all.nq")
    for catalogue in (Catalogue(tmp_path / "copy"), two_catalogues):
        report = catalogue.ingest(tmp_path / "all.nq", validate=False)
        assert (report.warnings, report.replaced) == ([], 0)
        assert quads(catalogue, tmp_path / "again.nq") == exported
