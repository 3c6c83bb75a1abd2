import pytest
from served_store import served
from site_records import filled

from pecia import Catalogue


@pytest.fixture(scope="session")
def lyme(tmp_path_factory):
    """A server of the invented records, which no test changes."""
    catalogue = filled(Catalogue(tmp_path_factory.mktemp("pages") / "store"))
    with served(catalogue.path) as site:
        site.headers["Accept"] = "text/html"
        yield site


@pytest.fixture
def own(tmp_path):
    """The same, for one test to change."""
    with served(filled(Catalogue(tmp_path / "store")).path) as site:
        site.headers["Accept"] = "text/html"
        yield site
