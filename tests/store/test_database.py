"""Stores that may not be written, and stores on network drives. The records are invented."""

import os
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest

from pecia import Catalogue
from pecia.errors import StoreError
from pecia.store import database

# Reads one value for each line that it is given. "open" starts a new snapshot.
READER = """
import os, sys
from pathlib import Path
from pecia.errors import StoreError
from pecia.store.ledger import Ledger
if os.geteuid() == 0:
    os.setuid(65534)
for line in sys.stdin:
    try:
        if line == "open\\n":
            ledger = Ledger(Path(sys.argv[1]))
        print(ledger.value("SELECT title FROM records"), flush=True)
    except StoreError as error:
        print(error, flush=True)
"""


def ingest(folder):
    (folder / "books.csv").write_text("shelfmark,title\nMS 1,Herbal\n")
    Catalogue(folder / "our store?").ingest(folder / "books.csv")
    return folder / "our store?" / "ledger.sqlite"


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_reader_who_may_not_write_gets_current_values_or_a_message():
    with tempfile.TemporaryDirectory() as name:  # pytest's own folders are closed to other users
        Path(name).chmod(0o755)
        ledger = ingest(Path(name))
        command = [sys.executable, "-c", READER, ledger]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as reader:

            def read(line):
                ledger.parent.chmod(0o555)
                print(line, file=reader.stdin, flush=True)
                answer = reader.stdout.readline().strip()
                ledger.parent.chmod(0o755)
                return answer

            assert read("open") == "Herbal"
            with closing(sqlite3.connect(ledger, isolation_level=None)) as writer:
                writer.execute("UPDATE records SET title = 'Psalter'")
            assert "was changed while it was being read" in read("again")
            assert read("open") == "Psalter"
            with closing(sqlite3.connect(ledger, isolation_level=None)) as writer:
                writer.execute("UPDATE records SET title = 'Missal'")
                assert read("open") == "Missal"


@pytest.mark.parametrize(
    ("folder", "expected"),
    [(r"\\server\share\store", True), (r"\\?\UNC\server\share\a", True), (r"C:\store", False), (r"\\?\C:\a", False)],
)
def test_unc_paths_are_on_the_network(folder, expected):
    assert database.is_on_network(PureWindowsPath(folder)) is expected


@pytest.mark.skipif(os.name != "posix", reason="needs mount points")
def test_a_store_on_a_network_drive_is_refused(tmp_path, monkeypatch):
    share, disk = tmp_path.resolve() / "share", tmp_path.resolve() / "share" / "disk"
    disk.mkdir(parents=True)
    monkeypatch.setattr(database, "_mounts", lambda: {"/": "ext4", str(share): "cifs", str(disk): "ext4"})
    with pytest.raises(StoreError, match="is on a network drive"):
        ingest(share)
    assert not list(share.rglob("*.sqlite"))
    assert ingest(disk).exists()
