"""A store that an earlier reading made is read again when it is first opened. Every record is invented."""

import hashlib
import logging
import signal
import sqlite3
import subprocess
import sys
import zlib
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

import pytest
from saved_files import saved
from served_store import served

from pecia import Catalogue, StoreError
from pecia.formats import tei
from pecia.ingest.interpret import names
from pecia.model import Kind, Node, keys
from pecia.store import migrations

ROOT = Path(__file__).parents[2]
BASE = "http://localhost:8000/"
TEI = """<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="one"><teiHeader><fileDesc>
<publicationStmt><publisher>Lyme</publisher></publicationStmt><sourceDesc><msDesc>
<msIdentifier><idno>MS 1</idno></msIdentifier>
<msContents><msItem><author>Anna of Lyme</author><title>Georgics</title></msItem></msContents>
</msDesc></sourceDesc></fileDesc></teiHeader></TEI>"""
MARC = "=LDR  00000ntm a2200000 i 4500\n=001  two\n=003  Wex\n=100  0\\$aAnne de Lyme\n=245  10$aHerbal\n"
AUTHORITY = "=LDR  00000nz  a2200000n  4500\n=001  {0}\n=003  Wex\n=100  0\\$a{0} of Wex\n\n"
FILES = {
    "one.xml": TEI,
    "two.mrk": MARC,
    "books.csv": "Shelfmark,Title,Author,Date\nMS 3,Odes,Horace,1450\n",
    "watermarks.csv": "id,label,motif\nW1,Tall crown,crown\n",
    "names.mrk": AUTHORITY.format("Odo") + AUTHORITY.format("Ida"),
}


@contextmanager
def earlier_reading():
    """It spells the keys of names otherwise, and finds a text that is not there before the others."""
    interpret, name_key = tei.interpret, keys.name_key

    def with_false_text(stated, *arguments):
        false = Node(Kind.TEXT, (Node(Kind.TITLE, ("Flyleaf",)),))
        stated = replace(stated, root=stated.root.with_content([false, *stated.root.content]))
        return interpret(stated, *arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tei, "interpret", with_false_text)
        patch.setattr(keys, "name_key", lambda group, catalogue, name: name_key(group, catalogue, f"old {name}"))
        patch.setattr(names, "_plain_name", names._plain_name.__wrapped__)  # without its cache
        yield


def execute(catalogue, statement):
    with closing(sqlite3.connect(catalogue.path / "ledger.sqlite")) as connection, connection:
        return connection.execute(statement).fetchall()


def quads(catalogue):
    rows = catalogue.query("SELECT * { GRAPH ?g { ?s ?p ?o } FILTER(!CONTAINS(STR(?g), 'links')) }")
    return sorted(tuple(map(str, row.values())) for row in rows)


def work_on(catalogue, folder):
    catalogue.ingest([saved(folder / name, content) for name, content in FILES.items()], validate=False)
    people = catalogue.query('SELECT ?p { ?p a ms:Person; rdfs:label ?n FILTER(STRSTARTS(?n, "Ann")) } ORDER BY ?p')
    catalogue.update(
        'INSERT { ?t rdfs:comment "Seen" . ?p rdfs:comment "A nun" } WHERE { ?t ms:title "Georgics"; ms:author ?p }',
        validate=False,
    )
    catalogue.merge(*(str(row["p"]) for row in people))
    catalogue.update(
        'INSERT { ?m ms:shelfmark "MS 2" } WHERE { ?m ms:title "Herbal"; a ms:Manuscript }', validate=False
    )
    catalogue.withdraw("MS 3")


@pytest.fixture
def old(tmp_path):
    with earlier_reading():
        work_on(catalogue := Catalogue(tmp_path / "old"), tmp_path / "in")
        assert catalogue.query('ASK { ?t ms:title "Flyleaf" }')
        catalogue.backup(tmp_path / "backup.zip")
    execute(catalogue, "UPDATE state SET value = '1' WHERE name = 'reading'")
    return catalogue


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("new")
    work_on(catalogue := Catalogue(folder / "store"), folder / "in")
    return quads(catalogue)


def test_it_gives_what_the_same_work_gives_today_and_is_read_only_once(old, expected):
    stages = []
    catalogue = Catalogue(old.path, progress=lambda stage, *_: stages.append(stage))
    assert quads(catalogue) == expected
    assert "Reading the originals again" in stages
    stages.clear()
    assert catalogue.drafts() == [f"{BASE}record/local/MS-3-{keys.digest('MS 3')}"]
    assert [entry.action for entry in catalogue.history()] == ["update", "link", "update", "upgrade"]
    assert [link.state for link in catalogue.links()] == ["accepted"]
    assert not stages
    catalogue.undo()
    assert not catalogue.query('ASK { ?m ms:shelfmark "MS 2" }')
    assert (catalogue.check().mended, catalogue.check().damaged) == ([], [])


def test_a_backup_is_restored_with_the_new_reading(old, expected, tmp_path, monkeypatch):
    monkeypatch.setattr(migrations, "READING_VERSION", migrations.READING_VERSION + 1)
    (restored := Catalogue(tmp_path / "restored")).restore(tmp_path / "backup.zip")
    assert quads(restored) == expected


def test_old_iris_go_on_resolving(old):
    with served(old.path) as client:
        person = client.get("/agent/lyme/name/old-anna-of-lyme", follow_redirects=True)
        assert (person.status_code, "Anna of Lyme" in person.text) == (200, True)
        assert client.get("/item/lyme/one/text-2").headers["Location"] == "/item/lyme/one"
        assert client.get("/agent/local/name/old-horace").status_code == 404  # only a draft names him


def test_a_kill_leaves_it_to_be_done_again(old, expected):
    script = (
        "import os, signal, sys; from pecia import Catalogue\n"
        "def die(stage, done, total):\n"
        "    if stage == 'Indexing': os.kill(os.getpid(), signal.SIGKILL)\n"
        "Catalogue(sys.argv[1], progress=die).drafts()"
    )
    before = execute(old, "SELECT * FROM records")
    assert subprocess.run([sys.executable, "-c", script, old.path]).returncode == -signal.SIGKILL
    assert execute(old, "SELECT * FROM records") == before
    assert quads(old) == expected


def test_a_record_that_cannot_be_read_again_stays_and_is_named(old, caplog):
    execute(old, "UPDATE blobs SET packed = x'00' WHERE digest = (SELECT original FROM records WHERE name = 'one.xml')")
    with caplog.at_level(logging.WARNING, "pecia"):
        assert old.query('ASK { ?t ms:title "Georgics" }')
    assert ["one.xml" in message for message in caplog.messages] == [True]


def test_a_store_of_a_later_reading_is_refused(old):
    execute(old, "UPDATE state SET value = '999' WHERE name = 'reading'")
    with pytest.raises(StoreError, match="newer version"):
        old.drafts()


def test_the_reading_changes_only_with_its_version(tmp_path):
    """If this fails, raise `READING_VERSION` unless that has been done since the last release, and enter the digest."""
    (catalogue := Catalogue(tmp_path / "store")).ingest(
        ROOT / "examples", ROOT / "tests/queries/records", validate=False
    )
    read = execute(catalogue, "SELECT statements FROM records UNION SELECT claim FROM claims ORDER BY 1")
    assert (migrations.READING_VERSION, hashlib.sha256(repr(read).encode()).hexdigest()[:12]) == (2, "96a79cd5bae2")


def test_an_entity_is_worked_out_again_though_its_claims_are_the_same(tmp_path):
    (catalogue := Catalogue(tmp_path / "store")).ingest(saved(tmp_path / "one.xml", TEI), validate=False)
    execute(catalogue, "UPDATE entities SET entity = replace(entity, 'Anna of Lyme', 'By an old rule')")
    execute(catalogue, "UPDATE state SET value = '1' WHERE name = 'reading'")
    assert catalogue.query('ASK { ?person a ms:Person ; rdfs:label "Anna of Lyme" }')


def test_a_list_in_a_code_page_keeps_the_entries_that_it_had(tmp_path, caplog):
    listed = saved(tmp_path / "watermarks.csv", "id,label,motif\nW1,Tête de bœuf,ox\n".encode("mac-roman"))
    (catalogue := Catalogue(tmp_path / "store")).ingest(listed, encoding="mac-roman")
    with closing(sqlite3.connect(catalogue.path / "ledger.sqlite")) as connection, connection:
        # As the first release stored a list whose code page it had detected.
        packed = zlib.compress(listed.read_bytes())
        connection.execute(
            "INSERT OR REPLACE INTO blobs VALUES (?, ?)", (digest := keys.digest_of(listed.read_bytes()), packed)
        )
        connection.execute("UPDATE lists SET original = ?", (digest,))
        connection.execute("UPDATE state SET value = '1' WHERE name = 'reading'")
    with caplog.at_level(logging.WARNING, "pecia"):
        assert catalogue.query('ASK { ?mark rdfs:label "Tête de bœuf" }')
    assert caplog.messages == []
