"""MS 1 is certain of everything that MS 2 doubts. The records are invented."""

import lxml.html
import pytest
from query_cases import TESTS
from served_store import served

from pecia import Catalogue


@pytest.fixture(scope="module")
def text_of(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("doubt") / "store")
    catalogue.ingest([TESTS / "queries/doubt"])
    with served(catalogue.path) as site:

        def text_of(address, path):
            page = lxml.html.fromstring(site.get(address, headers={"Accept": "text/html"}).text)
            return [" ".join(each.text_content().split()) for each in page.xpath(path)]

        yield text_of


def test_the_facts_of_a_book_are_queried(text_of):
    sure, doubted = (
        text_of(f"/item/dunwich-library/{name}", "//dl[@class='facts']//dd") for name in ("sure", "doubted")
    )
    assert {"1450", "Italy", "Hugo"} <= set(sure)
    assert {"1450 (?)", "Italy (?)", "Hugo (?)"} <= set(doubted)


def test_search_marks_doubt_and_can_leave_it_out(text_of):
    assert text_of("/search?owner=Emma", "//ol[@class='hits']//*[@class='badge']") == ["Doubtful owner"]
    assert text_of("/search?owner=Emma&certain=true", "//ol[@class='hits']//h3/a") == ["MS 1"]


def test_a_question_can_leave_doubt_out(text_of):
    assert text_of("/queries/owned-by?owner=Emma", "//tbody/tr/td[2]") == ["MS 1", "MS 2"]
    assert text_of("/queries/owned-by?owner=Emma&certain=true", "//tbody/tr/td[2]") == ["MS 1"]
