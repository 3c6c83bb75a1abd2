"""The real command, under a cap on memory and time, on invented files. The benchmark tries them all."""

import socket

import pytest

from benchmarks.beyond_limits import capped, cases, naming_outside, was_called
from benchmarks.targets.bench import PECIA
from pecia import Catalogue

CASES = {(case.file, case.named_by): case for case in cases()}


def test_deep_xml_and_bombs_are_refused_by_name(tmp_path):
    cheap = [case for case in CASES.values() if not case.named_by.endswith("MB")]
    for case in cheap:
        (tmp_path / case.file).write_bytes(case.content())
    said = capped([*PECIA, "ingest", *tmp_path.iterdir(), "--store", tmp_path / "store"]).output.splitlines()
    unnamed = [c.file for c in cheap if not any(f"/{c.file}: " in line and c.named_by in line for line in said)]
    assert unnamed == []


@pytest.mark.parametrize("file", [("books.csv", "limit of 64 MB"), ("graph.nq", "limit of 16 MB")])
def test_a_row_or_a_value_that_is_too_long(tmp_path, file):
    assert CASES[file].named_by in CASES[file].run(tmp_path).output


def test_nothing_outside_a_file_is_read(tmp_path):
    catalogue = Catalogue(tmp_path / "store")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        files = naming_outside(tmp_path / "in", listener)
        report = catalogue.ingest(files, validate=False)
        assert not was_called(listener)
    rejected = {problem.source.rpartition("/")[2] for problem in report.rejected if "never read" in problem.message}
    assert rejected == {file.name for file in files if file.name.startswith("external")}
    assert [row["title"] for row in catalogue.query("SELECT ?title { ?m a ms:Manuscript ; ms:title ?title }")] == [
        "Psalter"
    ] * 2
