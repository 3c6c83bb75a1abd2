from pathlib import Path

import pytest

from pecia import Catalogue


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """The invented records of records/: five in TEI and five in MARC21."""
    catalogue = Catalogue(tmp_path_factory.mktemp("library"))
    report = catalogue.ingest(Path(__file__).with_name("records"), validate=False)
    assert (report.records, report.rejected) == (10, [])
    return catalogue


@pytest.fixture(scope="session")
def ask(library):
    """Gives some columns of an answer. A list in a cell has no order of its own, so it is sorted."""

    def cell(value):
        return "; ".join(sorted(value.split("; "))) if isinstance(value, str) else value

    def rows(query, columns, params=None, **more):
        found = [[cell(row[name]) for name in columns.split()] for row in library.query(query, (params or {}) | more)]
        return [tuple(row) if len(row) > 1 else row[0] for row in found]

    return rows
