"""Kills, Ctrl-C, a full disk, a power cut and a second writer."""

import getpass
import os
import platform
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from backup_records import PECIA, quads, run, shelfmarks, tei, write_tei

from benchmarks.targets.kills import Killer
from pecia import Catalogue
from pecia.errors import StoreError
from pecia.graph.terms import PREFIXES
from pecia.output import atomic
from pecia.store import Store
from pecia.store.ledger import Ledger

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")

# The real command, held up at one point by work that never ends.
HELD_UP = """
import sys, time, hashlib
from pecia.api import cli
from pecia.catalogue.ingest import run as ingesting
from pecia.store import Change, generations

def endless(*_, **__):
    print("busy", flush=True)
    hashlib.pbkdf2_hmac("sha256", b"", b"", 2_000_000_000)  # as deaf to signals as Oxigraph

def stalling(graphs):
    yield b" " * 2_000_000
    yield b" " * 2_000_000
    print("busy", flush=True)
    time.sleep(600)

place = sys.argv.pop(1)
if place == "reading":
    ingesting._add = lambda *_: print("busy", flush=True) or time.sleep(600)
elif place == "loading":
    generations._batches = stalling
else:
    Change.commit = endless
cli.main()
"""


@pytest.fixture
def small(tmp_path):
    (catalogue := Catalogue(tmp_path / "store")).ingest(write_tei(tmp_path / "old", 2), validate=False)
    return catalogue


@posix
def test_a_killed_command_leaves_the_old_state_or_the_new(tmp_path):
    outcomes = Killer(tmp_path / "kills", {f"ms{n}.xml": tei(n, padding=50_000) for n in range(7)}).run(4)
    assert outcomes["old"] + outcomes["new"] == 4, outcomes


@posix
@pytest.mark.parametrize("place", ["reading", "loading", "committing"])
def test_ctrl_c_stops_a_command_and_its_workers(small, tmp_path, place):
    files = write_tei(tmp_path / "new", 3, shelfmark="New", padding=300_000 * (place == "reading"))
    process = subprocess.Popen(
        [sys.executable, "-c", HELD_UP, place, "ingest", files, "--store", small.path],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env={**os.environ, "PECIA_WORKERS": "2"},
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        assert process.stdout.read(4) == b"busy"
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does it
        said = process.communicate(timeout=60)[1]  # workers share its stderr, so this waits for any orphan
    finally:
        process.kill()
    assert (process.returncode, said.strip()) == (130, b"Interrupted.")
    assert shelfmarks(small) == ["MS 0", "MS 1"]
    assert small.ingest(files, validate=False).records == 3


@posix
@pytest.mark.parametrize("kilobytes", [1, 60])
def test_a_full_disk_is_told_and_changes_nothing(small, tmp_path, kilobytes):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (kilobytes * 1024,) * 2)

    before, files = quads(small), write_tei(tmp_path / "new", 80, shelfmark="New")
    options = {"preexec_fn": limit, "env": {"PYTHONDONTWRITEBYTECODE": "1"}}
    done = run("ingest", files, "--no-validate", "--store", small.path, **options)
    assert (done.returncode, "disk" in done.stderr) == (2, True), done.stderr
    assert quads(small) == before
    assert small.ingest(files, validate=False).records == 80
    assert small.check().mended == []


def test_a_new_index_is_on_the_disk_before_the_ledger_names_it(small, tmp_path, monkeypatch):
    synced, at_commit = set(), []
    sync_file, commit = atomic.sync_file, Ledger.commit
    monkeypatch.setattr(atomic, "sync_file", lambda path: (synced.add(path), sync_file(path)))

    def committing(ledger):
        generation = small.path / "index" / ledger.state("generation")
        at_commit.append({generation.parent, generation, *generation.iterdir()} - synced)
        assert ledger.value("PRAGMA synchronous") >= 2
        commit(ledger)

    monkeypatch.setattr(Ledger, "commit", committing)
    small.ingest(write_tei(tmp_path / "old", 3), validate=False)
    assert at_commit == [set()]


def test_a_second_writer_is_told_who_holds_the_store(small, monkeypatch):
    monkeypatch.setenv("PECIA_WAIT", "0")
    monkeypatch.setattr(sys, "argv", ["/bin/pecia", "ingest", "https://ada:secret@example.org/oai"])
    with Store(small.path).change(), pytest.raises(StoreError) as refusal:
        small.remove("MS 0")
    for fact in ("`pecia ingest https://example.org/oai`", getpass.getuser(), platform.node(), os.getpid(), "since 2"):
        assert str(fact) in str(refusal.value)


def test_a_second_writer_waits_for_its_turn(small):
    with Store(small.path).change():
        command = [*PECIA, "remove", "MS 0", "--store", small.path]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8")
        assert f"process {os.getpid()}" in process.stderr.readline()
    process.communicate()
    assert (process.returncode, shelfmarks(small)) == (0, ["MS 1"])


def test_readers_never_see_half_a_record(small, tmp_path):
    query = "SELECT ?s ?t { ?m ms:describes/ms:title ?s ; ms:describes/ms:hasUnit/ms:hasText/ms:title ?t }"
    words, is_over = ["MS", "Old", "New", "Last"], threading.Event()
    whole = [[(f"{word} sermons", f"{word} sermons")] * 2 for word in words]

    def look(*_):
        with Store(small.path).read() as snapshot:
            stored = [record.description.title for record in snapshot.ledger.records()]
            rows = snapshot.index.query(query, prefixes=PREFIXES, use_default_graph_as_union=True)
            found = [(row["s"].value, row["t"].value) for row in rows]
        assert found in whole
        assert stored == [title for title, _ in found]
        return found

    def keep_looking():
        while not is_over.wait(0.002):
            look()
        return look()

    with ThreadPoolExecutor(1) as reader:
        last = reader.submit(keep_looking)
        try:
            for word in words[1:]:
                for number in (0, 1):
                    retitled = tei(number).replace(b"MS sermons", f"{word} sermons".encode())
                    (tmp_path / "old" / f"ms{number}.xml").write_bytes(retitled)
                # It also looks at each step of the writer's own progress.
                Catalogue(small.path, progress=look).ingest(tmp_path / "old", validate=False)
        finally:
            is_over.set()
    assert last.result() == whole[-1]
