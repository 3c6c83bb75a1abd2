"""The log of the files that pecia has written. All paths and digests are invented."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from pecia.output import log
from pecia.output.log import LogEntry, OutputLog

FILE = Path("/exports/herbal.xml")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    return tmp_path / "pecia" / "output-log"


def digests(path):
    return [entry.digest for entry in OutputLog(None).entries(path)]


def test_the_latest_versions_of_a_file_are_kept_once_each():
    for version in [*range(15), 14, 7]:
        OutputLog(None).add([(FILE, str(version), ())])
    assert digests(FILE) == ["5", "6", "8", "9", "10", "11", "12", "13", "14", "7"]


def test_the_oldest_outputs_are_forgotten_but_none_of_the_last_export(monkeypatch):
    monkeypatch.setattr(log, "_PARTS", 1)
    monkeypatch.setattr(log, "_MOST_LINES", 3)
    paths = [Path(f"/exports/{number}.xml") for number in range(5)]
    OutputLog(None).add((path, "a", ()) for path in paths)
    assert [digests(path) for path in paths] == [["a"]] * 5
    OutputLog(None).add([(FILE, "b", ())])
    assert [digests(path) for path in [*paths, FILE]] == [[], [], [], ["a"], ["a"], ["b"]]


def test_concurrent_writers_lose_nothing(monkeypatch):
    monkeypatch.setattr(log, "_PARTS", 1)
    paths = [Path(f"/exports/{number}.xml") for number in range(24)]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda path: OutputLog(None).add([(path, path.stem, ())]), paths))
    assert [digests(path) for path in paths] == [[path.stem] for path in paths]


def test_a_line_that_is_cut_short_is_skipped(folder):
    OutputLog(None).add([(FILE, "a", ["one"]), (FILE, "b", ["one", "two"])])
    [part] = folder.glob("*.jsonl")
    part.write_bytes(part.read_bytes()[:-9])
    assert OutputLog(None).entries(FILE) == [LogEntry("a", frozenset({"one"}), "")]
