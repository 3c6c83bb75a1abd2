"""A locus of several runs. The record is invented."""

import pytest


@pytest.mark.parametrize("attributes", ["", ' from="2v" to="30r"'])
def test_a_text_does_not_stand_on_the_leaves_that_its_locus_skips(desk, attributes):
    item = f"<msItem><locus{attributes}>fols. 2v, 12r–17v, 18r–30r</locus><title>Topica</title></msItem>"
    desk.ingest(desk.tei("a.xml", "MS 1", f"<msContents>{item}</msContents>", "a"))
    leaves = ["2r", "2v", "2", "3r", "11", "12r", "17v", "18r", "31"]
    found = [leaf for leaf in leaves if list(desk.catalogue.query("on-leaf", {"leaf": leaf}))]
    assert found == ["2v", "2", "12r", "17v", "18r"]
