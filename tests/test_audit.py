"""The audit fails on a difference that no rule explains. The record is invented."""

import pytest

from benchmarks.audit.__main__ import compare_facts
from benchmarks.audit.sources import read_tei
from benchmarks.audit.stored import Stored
from pecia import Catalogue

BOOK = """<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="b1"><teiHeader><fileDesc><sourceDesc><msDesc>
<msIdentifier><repository>Lyme Library</repository><idno>MS 1</idno></msIdentifier>
<msContents><msItem><author key="person_1">Cicero</author><title key="work_1">Topica</title></msItem></msContents>
<history><origin><origDate notBefore="1401" notAfter="1450"/></origin></history>
</msDesc></sourceDesc></fileDesc></teiHeader></TEI>"""


@pytest.mark.parametrize(("stored_end", "unexplained"), [("1450", 0), ("1460", 2)])
def test_a_wrong_year_is_unexplained(tmp_path, stored_end, unexplained):
    for name, book in (("read", BOOK), ("stored", BOOK.replace("1450", stored_end))):
        (tmp_path / name).mkdir()
        (tmp_path / name / "b1.xml").write_text(book)
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(tmp_path / "stored", validate=False)
    parts = list(read_tei(tmp_path / "read", tmp_path / "read" / "b1.xml"))
    assert compare_facts(parts, Stored(catalogue), 0) == unexplained
