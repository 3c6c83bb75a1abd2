import pytest
from tei_documents import document

from pecia import Catalogue, EditError
from pecia.edit import commit


@pytest.fixture(params=["tei", "marcxml"])
def edited(request, desk):
    """A record whose shelfmark has been edited, and a way to write its file with another title."""

    def write(title):
        if request.param == "tei":
            return desk.tei("a.xml", "MS 1", f"<head>{title}</head>")
        return desk.marc("a.xml", ["001 one", "003 XxA", f"245 00 $a{title}", "852    $jMS 1"])

    desk.ingest(write("Psalter"))
    desk.to, desk.rewrite, desk.as_read = request.param, write, desk.quads()
    desk.original = desk.export(desk.to)
    desk.update(
        'DELETE { ?m ms:shelfmark ?s } INSERT { ?m ms:shelfmark "MS 2" } WHERE { ?m ms:shelfmark ?s }', user="Ann"
    )
    return desk


def state(desk):
    return desk.values("?m a ms:Manuscript; ms:shelfmark ?s; ms:title ?t BIND(CONCAT(?s, ' ', ?t) AS ?v)")


def test_undo_restores_graph_and_bytes_and_stands_in_the_history(edited):
    edited.catalogue.undo(user="Ben")
    assert (edited.quads(), edited.export(edited.to)) == (edited.as_read, edited.original)
    assert [(e.user, e.action, e.undone, e.records) for e in edited.catalogue.history("one")] == [
        ("Ann", "update", True, ("one (MS 1)",)),
        ("Ben", "undo", False, ("one (MS 2)",)),
    ]
    with pytest.raises(EditError, match="no change to undo"):
        edited.catalogue.undo()
    edited.catalogue.undo(2)
    assert state(edited) == ["MS 2 Psalter"]


def test_an_earlier_change_is_undone_unless_a_later_one_touched_the_same_words(edited):
    edited.replace("ms:title", '"Hours"', "?x a ms:Manuscript .")
    edited.catalogue.undo(1)
    assert state(edited) == ["MS 1 Hours"]
    edited.replace("ms:title", '"Missal"', "?x a ms:Manuscript .")
    with pytest.raises(EditError, match="in change 4"):
        edited.catalogue.undo(2)


def test_the_unchanged_file_leaves_the_edit(edited):
    report = edited.ingest(edited.rewrite("Psalter"))
    assert (report.unchanged, report.rejected, state(edited)) == (1, [], ["MS 2 Psalter"])


def test_a_changed_file_is_refused_unless_it_may_overwrite(edited):
    [refusal] = edited.ingest(edited.rewrite("Hours")).rejected
    assert all(word in str(refusal) for word in ("a.xml", "one", "change 1", "Ann", "--overwrite"))
    assert state(edited) == ["MS 2 Psalter"]
    assert edited.ingest(edited.rewrite("Hours"), overwrite=True).replaced == 1
    assert (state(edited), edited.catalogue.diff()) == (["MS 1 Hours"], [])
    assert "MS 2" in edited.catalogue.diff(change=1)[0].text
    edited.catalogue.undo()
    assert state(edited) == ["MS 2 Psalter"]


def test_the_export_becomes_the_original_when_it_is_ingested(edited):
    exported = edited.export(edited.to)
    report = edited.ingest(edited.write("a.xml", exported["a.xml"] if edited.to == "tei" else exported))
    assert (report.rejected, state(edited), edited.catalogue.diff()) == ([], ["MS 2 Psalter"], [])


def test_own_statements_are_undone_too(edited):
    before = edited.quads()
    edited.update(
        'INSERT { ?m rdfs:comment "x" . <http://example.org/a> rdfs:seeAlso ?m } WHERE { ?m a ms:Manuscript }'
    )
    assert len(edited.quads()) == len(before) + 2
    edited.catalogue.undo()
    assert edited.quads() == before


def test_a_file_of_many_records_is_compared_with_its_original_once(tmp_path, monkeypatch):
    """The descriptions are invented."""
    books = "".join(f"<msDesc><msIdentifier><idno>MS {n}</idno></msIdentifier></msDesc>" for n in range(5))
    (tmp_path / "books.xml").write_bytes(document(source=books))
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(tmp_path / "books.xml", validate=False)
    request = 'DELETE {{ ?m ms:shelfmark "{0}" }} INSERT {{ ?m ms:shelfmark "{1}" }} WHERE {{ ?m ms:shelfmark "{0}" }}'
    catalogue.update(request.format("MS 3", "MS 30"), validate=False)
    assert len(catalogue.diff()) == 1
    reads, read = [], commit.original_document
    monkeypatch.setattr(commit, "original_document", lambda *arguments: reads.append(arguments) or read(*arguments))
    catalogue.update(request.format("MS 30", "MS 3"), validate=False)
    assert (len(reads), catalogue.diff()) == (1, [])
