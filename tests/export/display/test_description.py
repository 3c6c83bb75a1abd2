"""What a description says, alike on the site, in the HTML catalogue and in plain text. All records are invented."""

import re

import pytest
from lxml import html
from pypdf import PdfReader
from served_store import served

from pecia import Catalogue


def extent(inner):
    return f"<physDesc><objectDesc><supportDesc><extent>{inner}</extent></supportDesc></objectDesc></physDesc>"


def layout(attributes, inner=""):
    inner = f"<layoutDesc><layout {attributes}>{inner}</layout></layoutDesc>"
    return f"<physDesc><objectDesc>{inner}</objectDesc></physDesc>"


def history(inner):
    return f"<history>{inner}</history>"


def cited(inner):
    return f"<additional><listBibl><bibl><title>Lyme Books</title>{inner}</bibl></listBibl></additional>"


# The body of an msDesc, and what a reader must find.
CASES = {
    "year": (history('<provenance>Sold in <date when="1791"/> as lot 4.</provenance>'), "Sold in 1791 as lot 4."),
    "day": (history('<provenance><p>Given on <date when="1791-05-03"/>.</p></provenance>'), "Given on 1791-05-03."),
    "years": (history('<provenance>Lent (<date from="1602" to="1610"/>) to Odo</provenance>'), "Lent (1602–1610) to"),
    "years-in-a-heading": ('<head>Hours of <origDate when="1488"/>, with tides</head>', "Hours of 1488, with tides"),
    "year-of-an-event": (history('<provenance when="1733">Bought by Odo.</provenance>'), re.compile(r"1733\W*Bought")),
    "name": (
        history('<provenance>From <persName key="odo">Odo</persName> to <persName key="odo"/>, again</provenance>'),
        "From Odo to Odo, again",
    ),
    "secundo-folio": (
        "<physDesc><objectDesc><supportDesc><foliation>In pencil. <secFol>cum autem</secFol></foliation>"
        "</supportDesc></objectDesc></physDesc>",
        "In pencil. Secundo folio: cum autem",
    ),
    "secundo-folio-in-words": (
        "<physDesc><p>Second fol. <secFol>cum autem</secFol></p></physDesc>",
        "Second fol. cum autem",
    ),
    "label-typed-too": (
        history("<provenance>Provenance: Odo of Lyme.</provenance>"),
        re.compile(r"(?i)(?<!Provenance)(?<!Provenance.)(?<!Provenance..)Provenance\W*Odo of Lyme"),
    ),
    "loci-and-notes": (
        '<physDesc><additions><p><locus from="3r"/><note>A recipe.</note></p>'
        '<p><locus from="8v" to="9r"/><note>A ship.</note></p></additions></physDesc>',
        re.compile(r"3r: A recipe\. ?8v–9r: A ship\."),
    ),
    "locus-before-words": (
        '<physDesc><handDesc><handNote><locus from="2r"/>Cursive.</handNote></handDesc></physDesc>',
        "2r: Cursive.",
    ),
    "note-in-a-sentence": (history("<provenance>Odo<note>a monk</note> had it.</provenance>"), "Odo (a monk) had it."),
    "cited-pages": (
        cited('<citedRange unit="page" from="7" to="19"/><citedRange unit="number" from="3" to="3"/>'),
        "Lyme Books, pp. 7–19, no. 3",
    ),
    "cited-in-a-sentence": (
        history('<origin>Wyke (<bibl><title>Tides</title><biblScope unit="column" from="5"/></bibl>) says so</origin>'),
        "Wyke (Tides, col. 5) says so",
    ),
    "layout": (
        layout('columns="2" writtenLines="31 33"', '<locus from="1r" to="9v"/>'),
        "1r–9v: 2 columns, 31–33 written lines",
    ),
    "layout-with-prose": (
        layout('columns="2" ruledLines="31"', "Ruled in ink"),
        "Ruled in ink (2 columns, 31 ruled lines)",
    ),
    "layout-in-words": (
        layout('columns="2" writtenLines="31"', "Two columns, 31 lines."),
        re.compile(r"31 lines\.(?! \()"),
    ),
    "language": ('<msContents><textLang mainLang="cy"/></msContents>', re.compile(r"Language\W*Welsh")),
    "so-called": ("<msContents><summary>The <soCalled>Red Book</soCalled></summary></msContents>", "The ‘Red Book’"),
    "hijri": (
        history('<origin>Copied in <origDate calendar="#Hijri-qamari" when="1689">1100</origDate></origin>'),
        "Copied in 1100 AH",
    ),
    "manus": (
        extent(
            '<measure type="Guardieiniziali" unit="carte">3</measure> <measure type="Corpo" unit="carte">44</measure> '
            '<measure type="Guardiefinali" unit="carte">1</measure> <measure type="height" unit="mm">201</measure> x '
            '<measure type="width" unit="mm">144</measure> <locus>c. 2</locus>'
        ),
        "3 front flyleaves; 44 leaves; 1 back flyleaf; 201 x 144 mm; c. 2",
    ),
    "size": (
        extent('90 leaves <dimensions type="ruled" unit="mm"><height>99</height><width quantity="70"/></dimensions>'),
        "90 leaves; 99 × 70 mm (ruled)",
    ),
}
MARC = r"""=LDR  00000ntm a2200000 a 4500
=001  {0}
=005  20190410085834.0
=040  \\$aXyZ$beng$cXyZ$dOCLCQ
=100  0\$aابن فلان،$d1611-1688.
=245  10$aTide tables.
=563  \\$aLimp vellum.$5XyZ
=852  \\$aXyZ$jCod. {0}
=948  \\$abatchload
"""
IN_SUBFIELD_5 = r"""=LDR  00000ntm a2200000 a 4500
=001  3
=099  \\$aCod. 3
=563  \\$aCalf.$5QqR
=700  0\$aOdo,$ebinder.$5QqR
"""
NAMED = "=710  2\\$aLyme University.$bLibrary.$kManuscript.$nCod. 1.\n"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("display")
    descriptions = "".join(
        f'<msDesc xml:id="{name}"><msIdentifier><idno>MS {name}</idno></msIdentifier>{body}</msDesc>'
        for name, (body, _) in CASES.items()
    )
    (folder / "a.xml").write_text(
        f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><listBibl>{descriptions}</listBibl></body></text></TEI>',
        encoding="utf-8",
    )
    (folder / "b.mrk").write_text(f"{MARC.format(1)}{NAMED}\n{MARC.format(2)}\n{IN_SUBFIELD_5}", encoding="utf-8")
    catalogue = Catalogue(folder / "store")
    assert catalogue.ingest(folder / "a.xml", folder / "b.mrk", validate=False).records == len(CASES) + 3
    with served(catalogue.path) as site:
        yield site


def page_of(site, shelfmark):
    [iri] = site.values(f'?v a ms:Manuscript ; ms:shelfmark "{shelfmark}"')
    return html.fromstring(site.get(iri.split("/", 3)[3], headers={"Accept": "text/html"}).text).find(".//article")


def printed(site, file, *records, **options):
    report = site.catalogue.print(file, *records, kind="analytical", bibliography=False, **{"indices": [], **options})
    if file.suffix == ".pdf":
        return " ".join(page.extract_text() for page in PdfReader(report.output).pages)
    text = report.output.read_text(encoding="utf-8")
    return html.fromstring(text).body if file.suffix == ".html" else text


def texts_of(site, folder, shelfmark):
    trees = page_of(site, shelfmark), printed(site, folder / "a.html", shelfmark)
    texts = *(tree.text_content() for tree in trees), printed(site, folder / "a.txt", shelfmark)
    return [" ".join(text.split()) for text in texts]


@pytest.mark.parametrize("name", CASES)
def test_the_site_and_print_say_the_same(site, tmp_path, name):
    expected = CASES[name][1]
    for text in texts_of(site, tmp_path, f"MS {name}"):
        assert expected in text if isinstance(expected, str) else expected.search(text), text


def test_so_does_the_pdf(site, tmp_path):
    text = "".join(printed(site, tmp_path / "a.pdf", *(f"MS {name}" for name in CASES)).split())
    wanted = ["".join(expected.split()) for _, expected in CASES.values() if isinstance(expected, str)]
    assert [words for words in wanted if words not in text] == []


def test_the_dates_of_an_arabic_name_run_with_it(site, tmp_path):
    catalogue = printed(site, tmp_path / "a.html", "Cod. 1", indices=["names"])
    for tree in (page_of(site, "Cod. 1"), *catalogue.xpath("//section")):
        assert tree.xpath(".//bdi[@dir='rtl'][contains(., 'ابن فلان') and contains(., '1611-1688')]")


def test_housekeeping_is_left_out_and_a_coded_library_is_named_once(site, tmp_path):
    for text in texts_of(site, tmp_path, "Cod. 1"):
        text = text.partition("Cite this")[0]
        assert "Limp vellum" in text and not re.search("XyZ|20190410|OCLCQ|batchload", text)
        assert text.count("Lyme University") == 1


@pytest.mark.parametrize(("shelfmark", "code"), [("Cod. 2", "XyZ"), ("Cod. 3", "QqR")])
def test_a_code_stands_once_if_the_record_gives_no_name(site, tmp_path, shelfmark, code):
    assert [text.partition("Cite this")[0].count(code) for text in texts_of(site, tmp_path, shelfmark)] == [1, 1, 1]


def test_the_books_of_a_coded_library_stand_under_one_heading(site, tmp_path):
    catalogue = printed(site, tmp_path / "a.html", "Cod. 1", "Cod. 2", "MS year")
    assert [h.text_content() for h in catalogue.xpath("//h3")] == ["Lyme University. Library", "No library named"]
