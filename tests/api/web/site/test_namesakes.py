"""The records are invented."""

import lxml.html
import pytest
from served_store import add, served, tei

from pecia import Catalogue

AUTHORS = {
    "a": '<author key="p1">John Morton</author>',
    "b": '<author key="p2">John Morton</author>',
    "c": "<author>Morton, John, d. 1500</author>",
    "d": "<author>Morton, Walter</author>",
    "e": '<author key="p3">Odo</author>',
    "far": '<author key="x7">Odo</author>',
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    records = {name: tei(name, f"<msContents><msItem>{by}</msItem></msContents>") for name, by in AUTHORS.items()}
    records["far"] = records["far"].replace("Lyme", "Tarn")
    with served(add(Catalogue(tmp_path_factory.mktemp("namesakes") / "store"), **records).path) as running:
        yield running


def test_a_facet_tells_namesakes_apart(site):
    assert [value.label for value in site.catalogue.search().facets["author"]] == [
        "John Morton (p1)",
        "John Morton (p2)",
        "Morton, John, d. 1500",
        "Morton, Walter",
        "Odo (lyme-library)",
        "Odo (tarn-library)",
    ]


def test_a_page_points_to_namesakes(site):
    page = lxml.html.fromstring(site.get("agent/lyme-library/p1", headers={"Accept": "text/html"}).text)
    assert page.xpath('//*[@id="namesakes"]//a/@href') == [
        "/agent/lyme-library/p2",
        "/agent/lyme-library/name/morton-john-1500",
    ]
