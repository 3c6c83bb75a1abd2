import json
import shutil
import sqlite3
from contextlib import closing

import pyoxigraph
import pytest
from backup_records import EXAMPLES, quads, run, write_tei

from pecia.errors import PeciaError

HOURS = "(SELECT {} FROM records WHERE name = 'hours.tei.xml')"


def execute(catalogue, script, file="ledger.sqlite"):
    with closing(sqlite3.connect(catalogue.path / file)) as connection:
        connection.executescript(script)


def answers(catalogue):
    return quads(catalogue), [[hit.iri for hit in catalogue.search(words)] for words in ("", "boethius", "florence")]


def hours(catalogue):
    with closing(sqlite3.connect(catalogue.path / "ledger.sqlite")) as ledger:
        return "http://localhost:8000/record/" + ledger.execute(f"SELECT {HOURS.format('path')}").fetchone()[0]


def assert_mends(catalogue, before, source):
    report = catalogue.check()
    assert report.damaged == []
    assert any(source in problem.source for problem in report.mended), report.mended
    assert answers(catalogue) == before


def rot(path):
    """In the middle of the file, so that it still opens."""
    data = bytearray(path.read_bytes())
    data[len(data) // 4 : len(data) // 2] = b"\xa5" * (len(data) // 2 - len(data) // 4)
    path.write_bytes(data)


def test_a_sound_store_is_left_as_it_is(used):
    before = answers(used), used.history()
    done = run("check", "--json", "--store", used.path)
    assert (done.returncode, json.loads(done.stdout)) == (0, {"sound": True, "records": 6, "mended": [], "damaged": []})
    assert (answers(used), used.history()) == before


@pytest.mark.parametrize(
    ("damage", "source"),
    [
        ("UPDATE blobs SET packed = x'00' WHERE digest IN (SELECT statements FROM records)", "/record/"),
        (f"DELETE FROM blobs WHERE digest = {HOURS.format('statements')}", "/record/"),
        (
            "UPDATE claims SET claim = '[' "
            f"WHERE id IN (SELECT claim FROM citations WHERE owner = {HOURS.format('path')})",
            "/record/",
        ),
        ("DELETE FROM entities WHERE key LIKE 'agent/%'; INSERT INTO aliases VALUES ('a', 'b')", "entities"),
        ("DELETE FROM handles", "entities"),
        (f"DELETE FROM citations WHERE owner = {HOURS.format('path')}", "/record/"),
        ("UPDATE records SET shelfmark = 'wrong' WHERE name = 'hours.tei.xml'", "/record/"),
    ],
)
def test_what_follows_from_the_originals_is_worked_out_again(used, damage, source):
    before = answers(used)
    execute(used, damage)
    assert_mends(used, before, source)
    assert used.check().mended == []


def test_an_index_of_sqlite_is_made_anew(used):
    before = answers(used)
    execute(
        used,
        "PRAGMA writable_schema = ON; UPDATE sqlite_master "
        "SET sql = replace(sql, 'shelfmark)', 'title)') WHERE name = 'records_by_shelfmark'",
    )
    assert_mends(used, before, "ledger.sqlite")


def test_a_record_that_differs_in_the_index_is_named(used):
    before = answers(used)
    index = pyoxigraph.Store(next(path for path in (used.path / "index").iterdir() if path.is_dir()))
    quad = next(index.quads_for_pattern(None, None, None, pyoxigraph.NamedNode(hours(used))))
    index.remove(quad)
    index.add(pyoxigraph.Quad(quad.subject, quad.predicate, pyoxigraph.Literal("wrong"), quad.graph_name))
    index.flush()
    del index
    assert [problem.source for problem in used.check().mended] == [hours(used)]
    assert answers(used) == before


def test_a_lost_index_is_made_anew(used):
    before = answers(used)
    shutil.rmtree(used.path / "index")
    assert_mends(used, before, "index")


def test_other_commands_heal_a_rotten_index_or_point_to_check(used, tmp_path):
    before = answers(used)
    for file in (used.path / "index").glob("*/*.sst"):
        if file.stat().st_size > 8000:
            rot(file)
    commands = [lambda: quads(used), used.validate, lambda: used.export("nquads", tmp_path / "g.nq"), used.link]
    commands += [lambda: used.update("INSERT { ?s <urn:x:p> 1 } WHERE { ?s ?p ?o FILTER(?o = 'none') }")]
    told = []
    for command in commands:
        try:
            command()
        except PeciaError as error:
            told.append(str(error))
    assert told
    assert all("pecia check" in message for message in told), told
    used.backup(tmp_path / "b.zip")
    assert used.check().sound
    assert answers(used)[1] == before[1]
    assert len(list(used.query("SELECT ?m { ?m a ms:Manuscript }"))) == 6


def test_a_change_goes_through_though_the_index_is_ruined(used, tmp_path):
    for file in (used.path / "index").glob("*/MANIFEST*"):
        rot(file)
    assert used.ingest(write_tei(tmp_path / "in", 1), validate=False).added == 1
    assert used.check().mended == []


@pytest.mark.parametrize(
    "damage", ["DELETE FROM words", "UPDATE records SET card = '[]'", "DELETE FROM names_data WHERE id > 10", None]
)
def test_the_search_index_is_compared_with_the_ledger(used, damage):
    before = answers(used)
    execute(used, damage, "search.sqlite") if damage else rot(used.path / "search.sqlite")
    assert_mends(used, before, "search.sqlite")


def test_a_search_heals_a_rotten_search_index(used):
    before = answers(used)
    rot(used.path / "search.sqlite")
    assert answers(used) == before


@pytest.mark.parametrize(
    "damage",
    [
        f"UPDATE blobs SET packed = x'00' WHERE digest = {HOURS.format('original')}",
        f"DELETE FROM blobs WHERE digest IN ({HOURS.format('original')}, {HOURS.format('statements')})",
        "DELETE FROM records WHERE name = 'hours.tei.xml'",
    ],
)
def test_what_is_lost_is_named_by_record_and_ingest_brings_it_back(used, damage):
    before, record = answers(used), hours(used)
    execute(used, damage)
    (problem,) = used.check().damaged
    assert (problem.source, "Ingest" in problem.message) == (record, True)
    used.ingest(EXAMPLES / "hours.tei.xml", validate=False)
    assert used.check().sound
    assert answers(used) == before


def test_a_lost_version_of_the_history_is_named(used):
    execute(used, "DELETE FROM blobs WHERE digest = (SELECT after FROM revisions WHERE change = 1)")
    assert all("Aldersey MS 12" in problem.message for problem in used.check().damaged)
    assert not used.check().sound


def test_a_ruined_ledger_is_not_touched(used):
    rot(ledger := used.path / "ledger.sqlite")
    before = ledger.read_bytes()
    done = run("check", "--store", used.path)
    assert (done.returncode, "pecia restore" in done.stdout, ledger.read_bytes() == before) == (1, True, True)
