"""Every record in these tests is invented."""

import pytest
from served_store import served

from pecia import Catalogue


@pytest.fixture(scope="session")
def site(tmp_path_factory, examples):
    """A server of six of the examples, which no test changes."""
    folder = tmp_path_factory.mktemp("served") / "store"
    names = [f"{name}.tei.xml" for name in ("authorities", "boethius", "composite", "hours")]
    names += [*(f"{name}.marc.xml" for name in ("boethius", "composite", "gulistan")), "lists"]
    Catalogue(folder).ingest([examples / name for name in names], validate=False)
    with served(folder, 'name = "Aldersey & Wexcombe"\noai_page = 4') as running:
        yield running


@pytest.fixture
def catalogue(tmp_path):
    return Catalogue(tmp_path / "store")


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
