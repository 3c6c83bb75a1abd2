"""The pages as HTML. What they must say follows from the invented records in site_records.py."""

import csv
import io
import re
import zipfile
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import pymarc
import pytest
import rdflib
from lxml import etree, html
from served_store import add, served, tei
from site_records import book, support

from pecia import Catalogue
from pecia.api.web.site.books import manifest_of

LETTERS = "item/lyme-library/letters"


def page(site, address, status=200, **options):
    response = site.get(address, follow_redirects=True, **options)
    assert (response.status_code, response.headers["Content-Type"]) == (status, "text/html; charset=utf-8")
    return html.fromstring(response.text)


def said(tree, path):
    return [" ".join(" ".join(node.xpath(".//text()")).split()) for node in tree.xpath(path)]


def results(site, query, **options):
    return said(page(site, f"search?{query}", **options), "//ol[@class='hits']/li/h3/a")


def test_a_manuscript_reads_in_order(lyme):
    tree = page(lyme, LETTERS)
    assert said(tree, "//h1") == ["MS. Auct. F. 1. 15"]
    assert said(tree, "//header/p[@class='under']") == ["Epistulae, and other texts"]
    assert said(tree, "//header/dl/div")[:3] == ["Date 1460–1470", "Origin Lucca", "Material paper"]
    assert said(tree, "//p[@class='head']") == ["fols. 1r–9v Jerome Epistulae", "Hymns"]
    assert said(tree, "//div[@class='events']//li") == [
        "1600 Owned by Odo Thornwick at York .",
        "1850 Bought at a sale.",
    ]
    assert tree.xpath("//p[@class='head']//a[.='Jerome']/@href") == ["/agent/lyme-library/jerome"]
    assert said(tree, "//*[@id='citation']/p")[0].startswith("Lyme Library, MS. Auct. F. 1. 15. Description in")
    assert tree.xpath("//*[@id='images']//a/@href") == ["https://example.org/iiif/1/manifest"]


def test_the_quires_are_drawn_leaf_by_leaf(lyme):
    eights, six = page(lyme, LETTERS).xpath("//figure[@class='quires']//svg")
    assert (eights.get("aria-label"), len(eights)) == ("Quires 1–2: 8 leaves each", 8)
    from_the_top = sorted(six, key=lambda leaf: float(re.search(r"([\d.]+)H", leaf.get("d"))[1]))
    assert [leaf.get("class") for leaf in from_the_top] == [*["present"] * 4, "lacking", "present"]


def test_units_stand_in_order_and_their_iris_lead_to_them(lyme):
    tree = page(lyme, "item/lyme-library/composite")
    assert said(tree, "//section[@class='unit']//p[@class='head']") == ["Sermons", "Recipes"]
    assert said(tree, "//section[@class='unit']/dl[@class='facts']/div[1]") == ["Date 1151–1175", "Date 1501–1525"]
    [iri] = lyme.values('?v a ms:Text ; ms:title "Recipes"', headers={"Accept": "*/*"})
    anchor = urlsplit(lyme.get(urlsplit(iri).path).headers["Location"]).fragment
    assert "Recipes" in tree.get_element_by_id(anchor).text_content()
    page(lyme, "item/lyme-library/composite/unit-9", 404)


def test_right_to_left(lyme):
    tree = page(lyme, "item/lyme-library/diwan")
    assert said(tree, "//*[@dir='rtl' and @lang='ar']") == ["كِتَاب الأغاني"]
    [word] = tree.xpath("//dd//bdi[@dir='rtl']")
    assert (word.text, word.xpath("ancestor::*[@dir]")) == ("كتاب", [])  # the note around it is English


def test_a_shield_is_drawn_wherever_its_arms_are_shown(own):
    drawn = "//img[starts-with(@src, 'data:image/svg+xml')][contains(@alt, 'lion')]"
    (arms,) = page(own, LETTERS).xpath(f"//div[@class='emblem'][.{drawn}]")
    assert page(own, arms.xpath(".//p/a/@href")[0].lstrip("/")).xpath(f"//header{drawn}")
    for path in ("search", "charges?under=creatures"):
        assert len(page(own, path).xpath(drawn)) == 1, path


def test_pictures_stand_beside_arms_and_watermarks(own, tmp_path):
    (tmp_path / "watermarks.csv").write_text(
        "id,label,motif,references,image\nW1,Crown,crown,Briquet 4846,w 1.png\n", encoding="utf-8"
    )
    (tmp_path / "armorial.csv").write_text(
        'id,bearer,blazon,image\nA1,Lyme,"Azure, a lion rampant or",https://example.org/a\n', encoding="utf-8"
    )
    own.catalogue.ingest(tmp_path / "watermarks.csv", tmp_path / "armorial.csv", validate=False)
    (own.catalogue.path / "images").mkdir()
    for name in ("images/w 1.png", "beside.png"):
        (own.catalogue.path / name).write_bytes(b"picture")
    watermark, arms = page(own, LETTERS).xpath("//div[@class='emblem']")
    assert ("crown" in watermark.text_content(), watermark.xpath(".//img/@src")) == (True, ["/images/w%201.png"])
    assert ("lion" in arms.text_content(), arms.xpath(".//img/@src")) == (True, ["https://example.org/a"])
    assert own.get("images/w%201.png").content == b"picture"
    assert own.get("images/..%2Fbeside.png").status_code == 404
    add(
        own.catalogue,
        odd=tei("odd", book(physical=support("chart", '<watermark facs="https://example.org/w.jpg">Ox</watermark>'))),
    )
    assert page(own, "item/lyme-library/odd").xpath("//dd[contains(., 'Ox')]//img/@src") == [
        "https://example.org/w.jpg"
    ]


@pytest.mark.parametrize(
    ("path", "heading", "books"),
    [
        ("agent/lyme-library/jerome", "Author of texts in (1)", ["MS. Auct. F. 1. 15"]),
        ("place/lyme-library/italy", "Made here (2)", ["MS 9", "MS. Auct. F. 1. 15"]),
        ("work/lyme-library/name/psalter", "Copies (1)", ["MS. Auct. F. 11. 5"]),
        ("mark/briquet-4846", "In the paper of (1)", ["MS. Auct. F. 1. 15"]),
    ],
)
def test_an_entity_lists_its_books(lyme, path, heading, books):
    tree = page(lyme, path)
    assert (said(tree, "//*[@id='shelf-1']/h2"), said(tree, "//*[@id='shelf-1']//h3/a")) == ([heading], books)


def test_the_map_has_origins(lyme):
    tree = page(lyme, "map")
    lucca, york = (tree.xpath(f"//circle[starts-with(title, '{name}: 1 book')]")[0] for name in ("Lucca", "York"))
    assert float(york.get("cx")) < float(lucca.get("cx"))
    assert float(york.get("cy")) < float(lucca.get("cy"))
    assert not tree.xpath("//g[@class='moves']/path")  # York is only mentioned in the provenance


def test_results_can_be_downloaded(lyme):
    def download(format):
        return lyme.get(f"search?origin=Italy&format={format}").raise_for_status().content

    shelfmarks = ["MS 9", "MS. Auct. F. 1. 15"]
    assert [row["shelfmark"] for row in csv.DictReader(io.StringIO(download("csv").decode("utf-8-sig")))] == shelfmarks
    for records in (pymarc.MARCReader(download("marc21")), pymarc.parse_xml_to_array(io.BytesIO(download("marcxml")))):
        assert [mark in str(record) for mark, record in zip(shelfmarks, records, strict=True)] == [True, True]
    archive = zipfile.ZipFile(io.BytesIO(download("tei")))
    assert [etree.parse(archive.open(name)).findtext(".//{*}idno") for name in archive.namelist()] == shelfmarks
    graph = rdflib.Graph().parse(download("turtle"), format="turtle")
    assert len(set(graph.subjects(rdflib.RDF.type, rdflib.URIRef("https://w3id.org/pecia/ontology#Manuscript")))) == 2


def test_pages_of_results(own):
    add(own.catalogue, **{f"r{n}": tei(f"r{n}", "<p>A roll.</p>", f"Roll {n}") for n in range(1, 24)})
    [following] = page(own, "search?q=roll&sort=shelfmark").xpath("//a[@rel='next']/@href")
    assert results(own, urlsplit(following).query) == ["Roll 21", "Roll 22", "Roll 23"]
    assert results(own, "q=roll&sort=shelfmark&page=9") == ["Roll 21", "Roll 22", "Roll 23"]
    assert said(page(own, "search?q=roll&page=9"), "//nav[@class='pager']/span") == ["Page 2 of 2", ""]


@pytest.mark.parametrize(
    ("address", "shown"), [("search?q=hedgehog&page=9", "MS. Auct. F. 1. 15"), ("search/origin?page=9", "Lucca")]
)
def test_a_page_past_the_end_is_the_last(lyme, address, shown):
    text = page(lyme, address).text_content()
    assert shown in text and "Page 9" not in text


@pytest.mark.parametrize("path", ["search", "search/origin", "map"])
def test_years_in_the_wrong_order_keep_the_search(lyme, path):
    tree = page(lyme, f"{path}?q=vitae&from=1500&to=1450")
    assert "1500, is after the last, 1450" in said(tree, "//p[@class='notice']")[0]
    assert said(tree, "//ul[@class='chips']/li") == ["Date: 1450–1500 ×"]
    assert "q=vitae" in tree.xpath("//ul[@class='chips']//@href")[0]


def test_years_in_the_wrong_order_are_an_error_for_a_program(lyme):
    assert results(lyme, "q=vitae&from=1500&to=1450") == ["MS. Auct. F. 1. 15"]
    assert lyme.get("search?from=1500&to=1450&format=json").status_code == 400


def test_each_download_of_a_book_has_a_file_ending(lyme):
    buttons = page(lyme, LETTERS).xpath("//a[@download]")
    names = {a.text: lyme.get(a.get("href")).headers["Content-Disposition"].split('"')[1] for a in buttons}
    assert names["RDF"] == "letters.ttl"
    assert [Path(name).suffix for name in names.values()] == [".xml", ".mrc", ".xml", ".ttl"]


@pytest.mark.parametrize(
    ("address", "status", "reason"),
    [
        ("search?from=soon", 400, "must be a year"),
        ("search?sort=size", 400, "choose one of relevance"),
        ("search?page=0", 400, "greater than or equal to 1"),
        ("search?format=pdf", 400, "cannot be written"),
        ("search/colour", 404, "no facet"),
        ("query?query=SELECT+nothing", 400, "syntax error at line 1"),
        ("queries/copies-by-author?author=Nobody&run=", 400, "Nobody"),
        ("findings/lyme-library/none", 404, "nothing at this address"),
    ],
)
def test_a_bad_request_is_told_why(lyme, address, status, reason):
    assert reason in said(page(lyme, address, status), "//*[@role='alert']")[0]


def test_findings_are_shown_without_the_cataloguers_folders(own):
    add(own.catalogue, odd=tei("odd", book(history='<origin><origDate notBefore="1450" notAfter="1410"/></origin>')))
    text = own.get("findings/lyme-library/odd").text
    assert "runs backwards" in text
    assert "odd.xml" not in text


def test_a_draft_is_in_no_result_count_or_page_of_the_public(own):
    secret = book(
        '<msItem><author key="jerome">Zwischenname</author><title>Geheimnis</title></msItem>',
        history='<origin><origPlace key="york">York</origPlace><origPlace key="x">Ultima Thule</origPlace></origin>',
    )
    assert results(own, "q=geheimnis") == []
    add(own.catalogue, draft=True, secret=tei("secret", secret))
    cataloguer = own.as_cataloguer()
    assert results(own, "q=geheimnis", headers=cataloguer) == ["MS secret"]
    assert results(own, "q=geheimnis") == results(own, "q=zwischenname") == results(own, "q=thule") == []
    assert said(page(own, "search"), "//*[@id='facet-origin']//li") == ["Italy 2", "England 1", "Lucca 1", "York 1"]
    for address in (
        "",
        "map",
        "search/origin",
        "search?format=csv",
        "agent/lyme-library/jerome",
        "sparql?search=q%3Dms",
    ):
        assert not re.search("secret|Geheimnis|Zwischenname|Thule", own.get(address).raise_for_status().text)
    for address in ("item/lyme-library/secret", "findings/lyme-library/secret", "place/lyme-library/x"):
        page(own, address, 404)
    own.catalogue.publish("secret")
    assert results(own, "q=geheimnis") == ["MS secret"]


def test_the_text_of_a_record_stays_text(own):
    words = "&lt;script&gt;x()&lt;/script&gt;&quot;&apos;&gt;&lt;img src=x onerror=x()&gt;"
    contents = (
        f'<msItem n="{words}"><author key="odd">{words}</author><title xml:lang="{words}">{words}</title>'
        f'<note><ref target="javascript:x()">here</ref> <hi rend="{words}">oddity {words}</hi></note></msItem>'
    )
    add(own.catalogue, odd=tei("odd", book(contents), f"=1+1 {words}"))
    query = "query?query=SELECT * { ?s ?p ?o FILTER(CONTAINS(STR(?o), 'x()')) }"
    for address in ("item/lyme-library/odd", "agent/lyme-library/odd", "search?q=oddity", "search/author", query):
        tree = page(own, address)
        assert "<script>x()</script>" in tree.text_content()
        assert not tree.xpath("//script[not(@src)] | //*[@onerror] | //*[starts-with(@href, 'javascript')]")
    assert ",\"'=1+1 " in own.get("search?q=oddity&format=csv").text


@pytest.mark.parametrize("address", ["desk", "desk/upload", "desk/findings", "desk/links", "desk/update"])
def test_the_desk_is_for_cataloguers(lyme, address):
    assert lyme.get(address).headers["Location"] == f"/sign-in?next=/{address}"


@pytest.mark.parametrize("address", ["publish", "upload", "update", "undo", "links", "links/find"])
def test_the_desks_forms_need_a_session_and_its_token(own, address):
    sent = {"data": {"path": "lyme-library/letters", "withdraw": "true", "change": "1"}}
    sent["files"] = {"file": ("a.xml", b"a")} if address == "upload" else None
    assert own.post(f"desk/{address}", **sent).status_code == 401
    own.token("ada")
    form = dict(page(own, "sign-in").forms[0].fields, name="ada", password="quires of eight", next="//example.org/")
    assert own.post("sign-in", data=form).headers["Location"] == "/desk"
    assert own.post(f"desk/{address}", **sent).status_code == 403
    assert own.catalogue.drafts() == []


@pytest.mark.parametrize(
    ("address", "manifest"),
    [
        ("https://example.org/a/manifest.json", "https://example.org/a/manifest.json"),
        ("https://example.org/view?manifest=https%3A%2F%2Fexample.org%2Fm", "https://example.org/m"),
        ("https://example.org/view?manifest=javascript:x()", None),
        ("https://example.org/scans/12", None),
        ("https://example.org/iiif/f1r/info.json", None),
        ("https://example.org/view?iiif-content=https://example.org/f1r/info.json", None),
    ],
)
def test_manifests(address, manifest):
    assert manifest_of(address) == manifest


def test_an_info_json_is_offered_as_an_image(own):
    link = '<ref type="IIIF manifest" target="https://example.org/iiif/f1r/info.json">f. 1r</ref>'
    copy = f'<additional><surrogates><bibl type="digital-facsimile">{link}</bibl></surrogates></additional>'
    add(own.catalogue, a=tei("a", copy))
    html = own.get("item/lyme-library/a").text
    assert 'href="https://example.org/iiif/f1r/full/!1600,1600/0/default.jpg"' in html
    assert "data-manifests" not in html


def test_every_link_in_the_demo_leads_somewhere_below_the_base(tmp_path):
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(Path(__file__).parents[4] / "examples", validate=False)
    with served(catalogue.path, base="https://example.org/mss/") as site:
        waiting, seen = ["/mss/"], {"/mss/"}
        for address in waiting:
            response = site.get(address, headers={"Accept": "text/html"})
            assert response.status_code == 200, address
            if response.headers["Content-Type"].startswith("text/html"):
                for link in html.fromstring(response.text).xpath("//a/@href | //script/@src | //link/@href"):
                    link = urljoin(address, link).partition("#")[0]
                    if (
                        link.startswith("/")
                        and link not in seen
                        and not re.search(r"/(search|map)\S*[?&]\S*&|/query/|example=", link)
                    ):
                        assert link.startswith("/mss/"), address
                        seen.add(link)
                        waiting += [link] * (not re.search(r"format=(?!tei)|search\?|map\?", link))
        assert sum(address.startswith("/mss/item/") and "?" not in address for address in waiting) >= 6
