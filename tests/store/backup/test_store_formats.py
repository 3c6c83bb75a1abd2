"""Stores and backups of every released format keep working. tools/store_fixtures.py wrote them."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from backup_records import shelfmarks, write_tei

from pecia import Catalogue
from pecia.errors import StoreError
from pecia.store import migrations
from pecia.store.accounts import Accounts

FORMATS = Path(__file__).parent / "formats"
VERSIONS = range(1, migrations.FORMAT_VERSION + 1)
BASE = "https://lyme.example.org/"


def opened(version, folder):
    folder.mkdir()
    shutil.copy(FORMATS / str(version) / "pecia.toml", folder)
    for name in ("ledger", "accounts"):
        with closing(sqlite3.connect(folder / f"{name}.sqlite")) as connection:
            connection.executescript((FORMATS / str(version) / f"{name}.sql").read_text(encoding="utf-8"))
    return Catalogue(folder)


def restored(version, folder):
    (catalogue := Catalogue(folder)).restore(FORMATS / str(version) / "backup.zip")
    return catalogue


def ask(catalogue, query, name="ledger"):
    with closing(sqlite3.connect(catalogue.path / f"{name}.sqlite")) as connection:
        return connection.execute(query).fetchall()


def schema(catalogue):
    """Whatever words it was made with."""
    queries = (
        "SELECT type, name, tbl_name FROM sqlite_master ORDER BY 2",
        "SELECT t.name, t.wr, c.* FROM pragma_table_list t, pragma_table_info(t.name) c ORDER BY 1, c.cid",
        "SELECT m.name, c.seqno, c.name FROM sqlite_master m, pragma_index_info(m.name) c ORDER BY 1, 2",
    )
    return [ask(catalogue, query, name) for name in ("ledger", "accounts") for query in queries]


@pytest.mark.parametrize("way", [opened, restored])
@pytest.mark.parametrize("version", VERSIONS)
def test_everything_is_found_in_a_store_of_each_format(version, way, tmp_path):
    catalogue = way(version, tmp_path / "store")
    assert shelfmarks(catalogue) == ["MS 1a"]
    assert [hit.iri for hit in catalogue.search("псалтирь")] == [f"{BASE}item/lyme/psalter"]
    assert catalogue.drafts() == [f"{BASE}record/wex/herbal"]
    assert [(entry.action, entry.user) for entry in catalogue.history()] == [("link", "ada"), ("update", "ada")]
    (link,) = catalogue.links()
    assert {link.item, link.candidate} <= {f"{BASE}agent/lyme/p1", f"{BASE}agent/wex/name/anne-de-lyme"}
    assert len(list(catalogue.query("SELECT DISTINCT ?p { ?t ms:author ?p }"))) == 1
    assert Accounts(catalogue.path).new_session("ada", "an invented password", "here")
    catalogue.undo()
    catalogue.export("tei", tmp_path / "tei", query='SELECT ?m { ?m ms:shelfmark "MS 1" }')
    assert "<idno>MS 1</idno>" in (tmp_path / "tei" / "psalter.xml").read_text(encoding="utf-8")
    catalogue.export("marcxml", tmp_path / "marc.xml")
    assert '<subfield code="a">Herbal</subfield>' in (tmp_path / "marc.xml").read_text(encoding="utf-8")
    report = catalogue.check()
    assert (report.mended, report.damaged) == ([], [])


@pytest.mark.parametrize("version", VERSIONS)
def test_the_schema_changes_only_with_the_format_version(version, tmp_path):
    """If this fails, see store/migrations.py."""
    (new := Catalogue(tmp_path / "new")).ingest(write_tei(tmp_path / "in", 1), validate=False)
    Accounts(new.path).add("ada", "an invented password")
    (old := opened(version, tmp_path / "old")).drafts()
    Accounts(old.path).names()
    assert schema(old) == schema(new)
    assert list(migrations.STEPS) == list(VERSIONS[1:])


@pytest.fixture
def later(monkeypatch):
    """Two formats that do not exist yet. The second step needs the first."""
    now = migrations.FORMAT_VERSION
    monkeypatch.setitem(migrations.STEPS, now + 2, lambda c: c.execute("INSERT INTO marks SELECT path FROM drafts"))
    monkeypatch.setitem(migrations.STEPS, now + 1, lambda c: c.execute("CREATE TABLE marks (path)"))
    monkeypatch.setattr(migrations, "FORMAT_VERSION", now + 2)
    return now + 2


@pytest.mark.parametrize("way", [opened, restored])
def test_steps_are_made_once_and_in_order(later, way, tmp_path):
    catalogue = way(1, tmp_path / "store")
    assert shelfmarks(catalogue) == shelfmarks(catalogue) == ["MS 1a"]
    assert ask(catalogue, "SELECT * FROM marks, pragma_user_version") == [("wex/herbal", later)]


def test_a_step_that_fails_undoes_those_before_it(later, monkeypatch, tmp_path):
    monkeypatch.setitem(migrations.STEPS, later, lambda c: c.execute("DELETE FROM nowhere"))
    before = schema(catalogue := opened(1, tmp_path / "store"))
    with pytest.raises(StoreError, match="It is as it was"):
        catalogue.drafts()
    assert (schema(catalogue), ask(catalogue, "PRAGMA user_version")) == (before, [(1,)])
