"""Timelines, collectors, sales and the map. Every record, person and sale here is invented."""

import re

import pytest
from lxml import html
from served_store import add, served, tei
from site_records import PLACES, book, origin

from pecia import Catalogue

THORNWICK = '<persName key="odo" role="fmo">Odo Thornwick</persName>'
ABBEY = '<orgName key="abbey" role="fmo">Trier, Benedictine abbey of St Odo</orgName>'
ODO, SALE = "agent/lyme-library/odo", "sale/1910-06-06-sotheby-s"


def sold(lot, more=""):
    return f"<provenance>{THORNWICK}; his sale, Sotheby's, 6 June 1910, lot {lot}{more}.</provenance>"


def part(number, history):
    identifier = f"<msIdentifier><altIdentifier><idno>Quire {number}</idno></altIdentifier></msIdentifier>"
    return f"<msPart>{identifier}{book(history=history)}</msPart>"


def in_york(name, body):
    return tei(name, body).replace("<repository>", '<settlement key="york">York</settlement><repository>')


RECORDS = {
    "places": PLACES,
    "a": in_york(
        "a",
        book(
            history=origin(1460, 1470, "lucca")
            + sold(100, ", bought by Edith Marsh for £34")
            + f'<provenance notBefore="1550" notAfter="1560">Belonged to {ABBEY}.</provenance>'
            + '<acquisition when="1950">Given by Edith Marsh, 1950.</acquisition>'
        ),
    ),
    "b": tei("b", book(history=sold(9))),
    "c": tei("c", book(history=f"<provenance>Perhaps bought by {THORNWICK} from Hugh Reed in 1890.</provenance>")),
    "e": tei("e", book(history=f"<provenance>Bookplate of {THORNWICK}.</provenance>")),
    "d": tei(
        "d",
        part(1, origin(1200, 1210, "lucca"))
        + part(2, origin(1300, 1310, "york") + f'<provenance when="1400" cert="low">Belonged to {ABBEY}.</provenance>'),
    ),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with served(add(Catalogue(tmp_path_factory.mktemp("provenance") / "store"), **RECORDS).path) as running:
        yield running


def page(site, address, **headers):
    response = site.get(address, headers={"Accept": "text/html", **headers}, follow_redirects=True)
    return html.fromstring(response.raise_for_status().text)


def said(tree, path):
    return [" ".join(node.text_content().split()) for node in tree.xpath(path)]


def books(tree):
    return said(tree, "//th[@scope='row']/a")


def moves(site, query=""):
    return sorted(said(page(site, f"map?{query}"), "//g[@class='moves']/path/title"))


def test_a_timeline_is_in_order_of_time_with_its_gaps(site):
    tree = page(site, "item/lyme-library/a")
    assert said(tree, "//p[@class='what'] | //li[@class='gap']") == [
        "Made in Lucca",
        "Gap between 1470 and 1550",
        "Owned by Trier, Benedictine abbey of St Odo",
        "Gap between 1560 and 1910",
        "Sold by Odo Thornwick to Edith Marsh",
        "Given by Edith Marsh to Lyme Library",
        "Kept at Lyme Library, York",
    ]
    dates = ["1460–1470", "1550–1560", "6 June 1910 (read from the wording)", "1950", "Now"]
    assert said(tree, "//div[@class='when']") == dates
    assert said(tree, "//p[@class='terms-of-sale']/span") == ["Sotheby's, 6 June 1910", "lot 100", "£34"]
    assert "lot 100, bought by Edith Marsh for £34" in said(tree, "//li[@class='transfer']//q")[0]


def test_doubt_is_marked_and_an_unknown_way_to_the_holder_is_a_gap(site):
    assert said(page(site, "item/lyme-library/c"), "//p[@class='what'] | //li[@class='gap']") == [
        "Sold by Hugh Reed to Odo Thornwick Doubtful",
        "Gap",
        "Kept at Lyme Library",
    ]


def test_a_part_has_a_timeline_of_its_own(site):
    tree = page(site, "item/lyme-library/d")
    assert said(tree, "//*[@id='timeline']/h3") == ["Quire 2", "The whole book"]
    assert said(tree, "//*[@id='timeline']/ol[1]//p[@class='what']")[0] == "Made in York"


def test_a_collector_got_held_and_parted_with_books(site):
    tree = page(site, ODO)
    assert said(tree, "//*[@id='provenance']/nav/a") == ["All 4", "Got 1", "Held 1", "Parted with 2"]
    assert books(tree) == ["MS c", "MS a", "MS b", "MS e"]
    assert said(tree, "//td[@data-label='Got']")[0].endswith("bought from Hugh Reed Doubtful")
    assert "sold to Edith Marsh" in said(tree, "//td[@data-label='Parted with']")[1]
    assert books(page(site, f"{ODO}?show=parted")) == ["MS a", "MS b"]
    assert books(page(site, f"{ODO}?show=nonsense&page=x")) == books(tree)


def test_a_sale_is_listed_lot_by_lot(site):
    [address] = page(site, "sales").xpath("//main//li/a/@href")
    tree = page(site, address)
    assert said(tree, "//h1") == ["Sotheby's, 6 June 1910"]
    assert [said(row, "*") for row in tree.xpath("//tbody/tr[1]")] == [
        ["9", "MS b", "Odo Thornwick", "", ""],
        ["100", "MS a", "Odo Thornwick", "Edith Marsh", "£34"],
    ]
    assert books(page(site, tree.xpath("//header//dd/a/@href")[0] + "?show=agent")) == ["MS a", "MS b"]


def test_sales_can_be_those_of_one_party(site):
    assert said(page(site, f"sales?party={ODO}"), "//main//li") == ["Sotheby's, 6 June 1910 2"]
    assert said(page(site, "sales?party=agent/lyme-library/abbey"), "//main//li") == []
    assert site.get("sales?party=nobody").status_code == 404


def test_the_map_follows_each_part_through_houses_to_the_holder(site):
    assert moves(site) == ["Lucca → Trier: 1 book", "Trier → York: 1 book", "York → Trier: 1 book, 1 in doubt"]
    assert moves(site, "certain=true") == ["Lucca → Trier: 1 book", "Trier → York: 1 book"]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("since=1900", ["Trier → York: 1 book"]),
        ("since=1500&until=1600", ["Lucca → Trier: 1 book"]),
        ("since=1600&until=1500", ["Lucca → Trier: 1 book"]),
        ("since=1600&until=1900", []),
        ("to=1350&since=&until=", ["York → Trier: 1 book, 1 in doubt"]),
    ],
)
def test_the_map_filters_by_period(site, query, expected):
    assert moves(site, query) == expected


@pytest.mark.parametrize("heading", ["Mainz, Carthusian abbey", "St Odo in the Fields"])
def test_a_book_made_in_a_country_need_not_have_moved_to_a_house_there(catalogue, heading):
    house = f'<org xml:id="h"><orgName>{heading}</orgName><location><geo>49.99 8.28</geo></location></org>'
    history = f'<origin><origPlace>Germany</origPlace></origin><provenance><orgName key="h" role="fmo">{heading}</orgName></provenance>'  # noqa: E501
    places = PLACES.replace("</body>", f"<listOrg>{house}</listOrg></body>")
    with served(add(catalogue, places=places, a=in_york("a", book(history=history))).path) as site:
        assert moves(site) == [f"{heading.partition(',')[0]} → York: 1 book"]


@pytest.mark.parametrize("query", ["since=soon", "area=atlantis"])
def test_the_map_refuses_what_it_cannot_read(site, query):
    assert site.get(f"map?{query}").status_code == 400


def test_a_large_collection_has_pages(catalogue):
    with served(add(catalogue, **{f"r{n}": tei(f"r{n}", book(history=sold(n))) for n in range(1, 28)}).path) as site:
        first = page(site, f"{ODO}?show=parted")
        second = page(site, first.xpath("//a[@rel='next']/@href")[0])
        assert books(first) + books(second) == [f"MS r{n}" for n in range(1, 28)]
        assert len(books(second)) == 2
        assert "show=parted" in second.xpath("//a[@rel='prev']/@href")[0]


def test_a_private_note_is_on_no_public_page(catalogue, tmp_path):
    fields = {
        "245 0": "A psalter",
        "561 1": "Sold at Sotheby's, 6 June 1910, lot 9, to Odo Thornwick.",
        "561 0": "Sold by Odo Thornwick at Christie's, 7 July 1977, lot 7, to Edith Zzbuyer for £777.",
    }
    body = "".join(
        f'<datafield tag="{at[:3]}" ind1="{at[4]}" ind2=" "><subfield code="a">{text}</subfield></datafield>'
        for at, text in fields.items()
    )
    control = '<leader>00000ntm a2200000 a 4500</leader><controlfield tag="001">m</controlfield>'
    add(catalogue, m=f'<record xmlns="http://www.loc.gov/MARC21/slim">{control}{body}</record>')
    with served(catalogue.path) as site:
        token = site.as_cataloguer()
        [item], [odo] = site.values("?v ms:hasTransfer []"), site.values("[] ms:transferredTo ?v")
        private = "sale/1977-07-07-christie-s"
        for address in (*(iri.split("/", 3)[3] for iri in (item, odo)), "sales"):
            public, whole = (said(page(site, address, **headers), "//main")[0] for headers in ({}, token))
            assert "1910" in public and "1977" in whole
            assert not re.search("1977|Christie|Zzbuyer|£777", public)
        assert "Zzbuyer" in page(site, private, **token).text_content()
        assert site.get(private, headers={"Accept": "text/html"}).status_code == 404


def test_the_words_of_provenance_stay_text(catalogue):
    words = "&lt;img src=x onerror=x()&gt;"
    note = sold(9, ", bought by Edith Marsh").replace("Odo Thornwick", f"Odo {words} Thornwick")
    with served(add(catalogue, a=tei("a", book(history=note))).path) as site:
        for address in ("item/lyme-library/a", ODO, SALE, "agent/lyme-library/name/edith-marsh"):
            tree = page(site, address)
            assert "<img src=x onerror=x()>" in tree.text_content()
            assert not tree.xpath("//*[@onerror]")
