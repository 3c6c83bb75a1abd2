"""records/invented.mrk has four invented BELMARC records: two editions, and two engravings in the first of them.

They follow the examples of G. V. Kireeva's account of BELMARC for Cyrillic early prints, whose codes, fingerprint and
manner of transcription they use.
"""

import shutil
from pathlib import Path

import pytest

from pecia import Catalogue


@pytest.fixture(scope="session")
def invented():
    return Path(__file__).with_name("records") / "invented.mrk"


@pytest.fixture(scope="session")
def prints(tmp_path_factory, invented):
    catalogue = Catalogue(tmp_path_factory.mktemp("prints") / "store")
    report = catalogue.ingest(invented, validate=False)
    assert (report.records, report.rejected, report.warnings) == (4, [], [])
    return catalogue


@pytest.fixture
def editable(prints, tmp_path):
    shutil.copytree(prints.path, tmp_path / "store")
    return Catalogue(tmp_path / "store")
