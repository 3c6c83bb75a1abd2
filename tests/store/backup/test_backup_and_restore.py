import hashlib
import json
import os
import socket
import sqlite3
import zipfile
from contextlib import closing

import pyoxigraph
import pytest
from backup_records import EXAMPLES, quads, run, shelfmarks, write_tei

from pecia import Catalogue
from pecia.errors import ExportError, InputError, StoreError
from pecia.store import Store
from pecia.store.accounts import Accounts


def tables(catalogue):
    with closing(sqlite3.connect(catalogue.path / "ledger.sqlite")) as ledger:
        names = [name for (name,) in ledger.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        rows = {name: ledger.execute(f'SELECT * FROM "{name}"').fetchall() for name in names if name != "state"}
        return {**rows, "blobs": sorted(rows["blobs"])}, sorted(ledger.execute("SELECT name, sql FROM sqlite_master"))


def exports(catalogue, folder):
    for to in ("tei", "marcxml", "nquads"):
        catalogue.export(to, folder / to, keep_files=to == "marcxml")
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def repack(path, files, **changed):
    """With `sha256=True`, the manifest vouches for the changed files."""
    manifest = json.loads(files.pop("manifest.json")) | changed
    if manifest["sha256"] is True:
        manifest["sha256"] = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in {**files, "manifest.json": json.dumps(manifest)}.items():
            archive.writestr(name, data)


def test_a_restored_catalogue_is_the_same_in_every_way(used, tmp_path):
    own = {"pecia.toml": 'base = "https://example.org/"\n', "shapes/ours.ttl": "# none yet", "мои файлы/a b.txt": "x"}
    for name, text in own.items():
        (used.path / name).parent.mkdir(exist_ok=True)
        (used.path / name).write_text(text, encoding="utf-8")
    Accounts(used.path).add("ada", "an invented password")
    token = Accounts(used.path).new_token("ada")
    with closing(sqlite3.connect(used.path / "ledger.sqlite")) as ledger, ledger:
        ledger.execute("INSERT INTO harvests VALUES ('https://example.org/oai', 'tei', '2020-01-01')")
        ledger.execute('CREATE TABLE "of a later day" (a, b, c)')
        ledger.execute('INSERT INTO "of a later day" VALUES (?, ?, ?)', (b"\xff\0", -(2**63), "a\u2028b\nc"))
    assert used.backup(tmp_path / "b.zip").files == sorted(own)
    restored = Catalogue(tmp_path / "restored")
    report = restored.restore(tmp_path / "b.zip")
    assert (report.records, report.warnings) == (6, [])
    assert tables(restored) == tables(used)
    assert quads(restored) == quads(used)
    assert exports(restored, tmp_path / "theirs") == exports(used, tmp_path / "ours")
    assert (restored.history(), restored.links(), restored.drafts()) == (used.history(), used.links(), used.drafts())
    assert {name: (restored.path / name).read_text(encoding="utf-8") for name in own} == own
    accounts = Accounts(restored.path)
    assert accounts.holder(accounts.new_session("ada", "an invented password", "here"), "session") == "ada"
    assert accounts.holder(token, "token") == "ada"
    if os.name == "posix":
        assert [path.stat().st_mode & 0o77 for path in (tmp_path / "b.zip", restored.path / "accounts.sqlite")] == [
            0,
            0,
        ]
    restored.undo(2)
    assert "Aldersey MS 12a" in shelfmarks(restored)


def test_a_backup_can_be_read_without_pecia(used, tmp_path):
    used.backup(tmp_path / "b.zip")
    files = members(tmp_path / "b.zip")
    checksums = json.loads(files.pop("manifest.json"))["sha256"]
    assert checksums == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    originals = {name.rpartition("/")[2]: data for name, data in files.items() if name.startswith("originals/")}
    assert originals == {path.name: path.read_bytes() for path in EXAMPLES.rglob("*") if path.name in originals}
    assert {path.name for path in EXAMPLES.glob("*.xml")} <= originals.keys()
    assert b"Aldersey MS 12aa" in files["edited/aldersey-college-library/boethius.tei.xml"]
    assert len([json.loads(line) for line in files["ledger/records.jsonl"].splitlines()]) == 6
    graph = pyoxigraph.Store()
    graph.load(files["graph.nq"], pyoxigraph.RdfFormat.N_QUADS)
    assert len(graph) == len(quads(used))


def test_a_backup_is_of_one_moment_though_a_writer_works(used, tmp_path):
    before, done = quads(used), []

    def interfere(*_):
        if not done:
            done.append(used.ingest(write_tei(tmp_path / "new", 2), validate=False))
            used.remove("hours.tei.xml")

    Catalogue(used.path, progress=interfere).backup(tmp_path / "a.zip")
    assert done[0].added == 2
    (restored := Catalogue(tmp_path / "restored")).restore(tmp_path / "a.zip")
    assert quads(restored) == before
    assert members(tmp_path / "a.zip")["graph.nq"].count(b"\n") == len(before)
    with Store(used.path).change() as change:
        change.ledger.execute("DELETE FROM records")
        assert used.backup(tmp_path / "b.zip").records == 7


def test_a_backup_that_fails_leaves_the_last_one(used, tmp_path):
    used.backup(path := tmp_path / "backups" / "b.zip")
    good = path.read_bytes()
    with closing(sqlite3.connect(used.path / "ledger.sqlite")) as ledger, ledger:
        ledger.execute("UPDATE blobs SET packed = x'00' WHERE digest = (SELECT max(original) FROM records)")
    with pytest.raises(StoreError, match="pecia check"):
        used.backup(path)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [good]


def test_a_backup_takes_the_place_of_no_part_of_the_store_and_holds_no_other_backup(used, tmp_path):
    for name in ("ledger.sqlite", "pecia.toml", "index/b.zip", "."):
        with pytest.raises(ExportError):
            used.backup(used.path / name)
    assert [used.backup(used.path / name).files for name in ("a.zip", "b.zip", "b.zip")] == [["pecia.toml"]] * 3
    with pytest.raises(StoreError, match="there is no store"):
        Catalogue(tmp_path / "none").backup(tmp_path / "none.zip")


@pytest.mark.parametrize("is_damaged", [False, True])
def test_a_store_is_replaced_only_when_that_is_asked_for(used, tmp_path, is_damaged):
    used.backup(tmp_path / "b.zip")
    other = Catalogue(tmp_path / "other")
    other.ingest(write_tei(tmp_path / "in", 2), validate=False)
    Accounts(other.path).add("eve", "an invented password")
    (other.path / "notes.txt").write_text("mine", encoding="utf-8")
    with pytest.raises(StoreError, match="--overwrite"):
        other.restore(tmp_path / "b.zip")
    assert other.search("sermons lyme").total == 2
    if is_damaged:
        (other.path / "ledger.sqlite").write_bytes(b"not a database" * 100)
    report = other.restore(tmp_path / "b.zip", overwrite=True)
    assert quads(other) == quads(used)
    assert (other.search("sermons lyme").total, Accounts(other.path).names()) == (0, [])
    assert "notes.txt" in report.warnings[0].message
    assert (other.path / "notes.txt").read_text(encoding="utf-8") == "mine"


FAULTS = {
    "changed": (lambda f: f.update({"graph.nq": b""}), {}, "graph.nq does not have its checksum"),
    "missing": (lambda f: f.pop("ledger/drafts.jsonl"), {}, "drafts.jsonl is missing"),
    "added": (lambda f: f.update({"files/x": b""}), {}, "not in its manifest"),
    "newer": (len, {"version": 2}, "newer version"),
    "newer store": (len, {"databases": {"ledger": {"version": 999}}}, "newer version"),
    "foreign": (len, {"format": "other"}, "no backup"),
    "not a schema": (len, {"databases": {"ledger": {"version": 1, "schema": ["VACUUM"]}}}, "its schema holds"),
    "not JSON": (lambda f: f.update({"ledger/records.jsonl": b"{"}), {"sha256": True}, "damaged"),
    **{
        name: (lambda f, name=name: f.update({name: b"x"}), {"sha256": True}, "unsafe name")
        for name in ("files/../../x", "/x", "files/..\\x", "files/C:x", "files/Ledger.sqlite", "files/index/x")
    },
}


def test_a_backup_that_is_damaged_newer_or_unsafe_is_refused(used, tmp_path):
    used.backup(good := tmp_path / "good.zip")
    bad, before = tmp_path / "bad.zip", (quads(used), {*tmp_path.rglob("*")})
    for spoil, changed, message in FAULTS.values():
        spoil(files := members(good))
        repack(bad, files, **changed)
        with pytest.raises(InputError, match=message):
            used.restore(bad, overwrite=True)
    data = good.read_bytes()
    for content, message in ((data[:-500], "cut short"), (data[:3000] + b"rot" + data[3003:], "damaged")):
        bad.write_bytes(content)
        with pytest.raises(InputError, match=message):
            used.restore(bad, overwrite=True)
    bad.unlink()
    assert (quads(used), {*tmp_path.rglob("*")}) == before


def test_a_backup_needs_no_server(used, tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        (used.path / "pecia.toml").write_text(
            f'endpoint = "http://127.0.0.1:{deaf.getsockname()[1]}/"\nretries = 0\n', encoding="utf-8"
        )
        assert used.backup(tmp_path / "b.zip").records == 6
        (restored := Catalogue(tmp_path / "restored")).restore(tmp_path / "b.zip")
        assert [problem.source for problem in restored.check().damaged] == ["the index"]
    (restored.path / "pecia.toml").unlink()
    assert "Aldersey MS 12aa" in shelfmarks(restored)


def test_the_commands(used, tmp_path):
    assert run("backup", "--store", used.path).returncode == 2
    assert run("backup", "-o", tmp_path / "b.zip", "--store", used.path).returncode == 0
    done = run("restore", tmp_path / "b.zip", "--store", tmp_path / "new", "--json")
    assert (done.returncode, json.loads(done.stdout)["records"]) == (0, 6)
