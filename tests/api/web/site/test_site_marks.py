"""The tree of motifs and the timeline of a mark. All records here are invented."""

import pytest
from lxml import html
from served_store import add, tei
from site_records import book, origin, support

from pecia.api.web.site.timeline import Entry, timeline


def said(site, address, path):
    return [" ".join(node.text_content().split()) for node in html.fromstring(site.get(address).text).xpath(path)]


@pytest.fixture
def site(own):
    def on_paper(name, mark, history=""):
        return tei(name, book(physical=support("chart", f"<watermark>{mark}</watermark>"), history=history))

    add(
        own.catalogue,
        late=on_paper("late", "Crown, cf. Briquet 4846 (Genoa, 1465)", origin(1480, 1490, "lucca")),
        undated=on_paper("undated", "Crown, Briquet 4846"),
        ox=on_paper("ox", "Bull's head"),
    )
    return own


def test_motifs_are_a_tree_with_counts(site):
    assert said(site, "motifs", "//ul[@class='tree']/li/p") == ["insignia and jewellery 3 books", "mammals 1 book"]
    assert said(site, "motifs", "//ul[@class='tree']/li/ul/li/ul/li/p") == ["bull's head 1 book"]
    assert said(site, "motifs?under=crown", "//nav[@class='over']") == ["All › insignia and jewellery"]
    assert said(site, "motifs?under=crown", "//ul/li/p[a/@href='/mark/briquet-4846']") == ["Briquet 4846 3 books"]
    assert site.get("motifs?under=unicorn").status_code == 404
    assert "lion 1 book" in said(site, "charges", "//ul[@class='tree']//p")


def test_the_timeline_of_a_mark_says_in_words_what_it_draws(site):
    assert said(site, "mark/briquet-4846", "//div[@class='timeline']//li//span[@class='aside']") == [
        "1460–1470 · identical",
        "1465 · quoted with the reference",
        "1480–1490 · similar",
        "undated · identical",
    ]


def test_a_bar_lies_between_its_years():
    closed, unending = Entry("a", "", 1410, 1420), Entry("b", "", 1435, None)
    line = timeline([unending, closed])
    assert (line.entries, list(line.ticks)) == ([closed, unending], [1400, 1410, 1420, 1430, 1440])
    assert (line.bar(closed), line.bar(unending)) == ((25, 50), (87.5, 100))
    assert timeline([Entry("c", "", None, None)]) is None
