"""Fixtures for the tests of PCC. All descriptions are invented, but for the Izbornik, the example of the PCC paper."""

from pathlib import Path

import pytest

from pecia.ingest.interpret import interpret
from pecia.ingest.pcc import read_pcc
from pecia.mappings.pcc import questionnaire
from pecia.mappings.pcc.sheet import Sheet

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def izbornik():
    return ROOT / "docs" / "samples" / "izbornik.pcc"


@pytest.fixture(scope="session")
def convolute():
    return ROOT / "docs" / "samples" / "convolute.pcc"


@pytest.fixture(scope="session")
def read_description():
    """Gives the interpreted record of a text, and the warnings."""

    def reading(text):
        warnings = []
        return interpret(read_pcc(Sheet(text, questionnaire()), warnings.append), warnings.append), warnings

    return reading
