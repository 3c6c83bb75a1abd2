"""One invented manuscript, catalogued in three ways and written in two more, gives the same answers."""

from importlib.resources import files
from pathlib import Path

import pytest

from pecia import Catalogue
from pecia.model import keys

RECORDS = Path(__file__).parent / "records"
QUERIES = sorted(file.name[:-3] for file in files("pecia.queries").iterdir() if file.name.endswith(".rq"))
ASKED = [
    ("count-by-origin", {"place": "Etropole", "from": 1400, "to": 1450}),
    ("manuscripts-by-origin", {"language": "cu", "material": "paper", "script": "half-uncial"}),
    ("authors-together", {"author": "John of Damascus", "other": "Joseph the Hymnographer"}),
    ("witnesses", {"work": "Octoechos"}),
    ("owned-by", {"owner": "Bachkovo Monastery"}),
    ("incipits", {"incipit": "Receive our"}),
    ("on-leaf", {"leaf": "45r"}),
    ("scribes", {"scribe": "Dobrin Gramatik"}),
]


def comparable(row):
    kept = {name: value for name, value in row.items() if name != "format" and "://" not in str(value)}
    return {name: "; ".join(sorted(v.split("; "))) if isinstance(v, str) else v for name, v in kept.items()}


def in_words(rows):
    """In a conversion, a heading inverts a name and a note ends in a stop."""
    return sorted(sorted((name, sorted(keys.fold(str(value)).split())) for name, value in row.items()) for row in rows)


def answers(path, folder):
    """The rows of every query, less the format and the IRIs, which name the catalogue and may order the rows."""
    catalogue = Catalogue(folder)
    report = catalogue.ingest(path)
    assert (report.records, report.warnings, report.validation.conforms) == (1, [], True)
    found = {}
    for name, params in [*((name, {}) for name in QUERIES), *ASKED]:
        rows = catalogue.query(name, params)
        found[name, bool(params)] = sorted(map(comparable, rows), key=str)
    return found


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return answers(RECORDS / "octoechos.tei.xml", tmp_path_factory.mktemp("plain"))


def test_the_answers_are_those_of_the_record(plain):
    assert all(plain[name, True] for name, _ in ASKED)
    (witness,) = plain["witnesses", True]
    assert {"900(901)", 1420, 1429, "Etropole", "Dobrin Gramatik"} <= set(witness.values())


@pytest.mark.parametrize("name", ["octoechos.plovdiv.mrk", "octoechos.manus.xml"])
def test_another_way_of_cataloguing(plain, name, tmp_path):
    found = answers(RECORDS / name, tmp_path)
    assert {key: rows for key, rows in found.items() if rows != plain[key]} == {}


@pytest.mark.parametrize(
    ("name", "to", "profile"), [("octoechos.manus.xml", "marc21", "plovdiv"), ("octoechos.plovdiv.mrk", "tei", "manus")]
)
def test_converted_from_one_way_to_the_other(plain, name, to, profile, tmp_path):
    Catalogue(tmp_path / "none").convert(RECORDS / name, to=to, output=tmp_path / "out", profile=profile)
    found = answers(tmp_path / "out", tmp_path / "store")
    assert {key: rows for key, rows in found.items() if in_words(rows) != in_words(plain[key])} == {}
