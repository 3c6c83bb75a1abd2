import pytest
from linking_records import BOETHIUS_VIAF, collection, marc, origin, tei
from saved_files import saved

from pecia import Catalogue


@pytest.fixture
def put(tmp_path):
    """Writes a file, and gives its path."""
    return lambda name, text: saved(tmp_path / "files" / name, text)


@pytest.fixture
def load(tmp_path, put):
    """Ingests files, given as name=text with _ for the dot, into the test's one catalogue."""

    def loaded(**files):
        catalogue = Catalogue(tmp_path / "store")
        report = catalogue.ingest([put(name.replace("_", "."), text) for name, text in files.items()], validate=False)
        assert report.rejected == []
        return catalogue

    return loaded


@pytest.fixture
def two_catalogues(load):
    """Boethius is in both, and only the TEI has his identifier; each has a John Smith, and only the MARC has dates."""
    boethius = (
        f'<author key="person_1" ref="{BOETHIUS_VIAF}">Boethius</author><title>De consolatione philosophiae</title>'
    )
    smith = '<provenance>Owned by <persName role="fmo">John Smith</persName>.</provenance>'
    return load(
        hale_xml=tei("hale1", "Hale 1", boethius, origin(1301, 1400, "Bologna") + smith),
        penbury_xml=collection(
            marc(
                "p1",
                "100 0# $aBoethius,$d-524.",
                "240 10 $aDe consolatione philosophie",
                "245 10 $aConsolation",
                "260 ## $aFlorence,$c1450.",
                "700 1# $aSmith, John,$d1700-1760,$eformer owner.",
                "852 ## $aPenbury College$jCodex 7",
            )
        ),
    )
