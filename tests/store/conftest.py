"""Every record in these tests is invented."""

import shutil

import pytest
from backup_records import EXAMPLES

from pecia import Catalogue


@pytest.fixture(scope="session")
def _used_store(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("used") / "store")
    catalogue.ingest(EXAMPLES, validate=False)
    for old in ("Aldersey MS 12", "Aldersey MS 12a"):
        pattern = f'?m ms:shelfmark "{old}"'
        catalogue.update(
            f'DELETE {{ {pattern} }} INSERT {{ ?m ms:shelfmark "{old}a" }} WHERE {{ {pattern} }}', validate=False
        )
    catalogue.update('INSERT DATA { <urn:x:note> <urn:x:weight> "01.50"^^xsd:decimal }', validate=False)
    people = [row["p"] for row in catalogue.query("SELECT ?p { ?p a ms:Person } ORDER BY ?p")]
    catalogue.merge(people[-2], people[-1])
    catalogue.withdraw("gulistan.marc.xml")
    catalogue.search("boethius")
    return catalogue.path


@pytest.fixture
def used(_used_store, tmp_path):
    """The examples, with three edits, a link, a draft and a search index."""
    return Catalogue(shutil.copytree(_used_store, tmp_path / "store"))
