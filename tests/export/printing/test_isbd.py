"""Cards, lists and ISBD entries.

The six examples, with their displays, are quoted from "Collection-level cataloguing of library material", an appendix
of IZUM's manual of COMARC/B. The heading rule is that of G. V. Kireeva's account of BELMARC for early prints.
"""

import pytest
from pypdf import PdfReader

from pecia import Catalogue

EXAMPLES = {
    "[VOLITVE za predsednika Republike Slovenije : 1997]. - [Slovenija : s. n.], 1997. - [18] enot": (
        "$a[Volitve za predsednika Republike Slovenije$e1997]",
        "$a[Slovenija$cs. n.]$d1997",
        "$a[18] enot",
    ),
    "[SLOVENSKA ljudska stranka. Podružnica Krško]. - [Krško : s. n.], 1991-<1998>. - <8> enot": (
        "$a[Slovenska ljudska stranka$iPodružnica Krško]",
        "$a[Krško$cs. n.]$d1991-<1998>",
        "$a<8> enot",
    ),
    "[KRŠKO] [Slikovno gradivo] : [letalski panoramski posnetki] / Foto Rožman. - Brežice : Foto Rožman, [2000]. - "
    "[18] fotografij : barve ; 11 x 16 cm": (
        "$a[Krško]$bSlikovno gradivo$e[letalski panoramski posnetki]$fFoto Rožman",
        "$aBrežice$cFoto Rožman$d[2000]",
        "$a[18] fotografij$cbarve$d11 x 16 cm",
    ),
    "[KONFERENCA COBISS] [Slikovno gradivo]. [Plakati]. - [Maribor : IZUM], cop. 1997-<2003>. - <7> plakatov": (
        "$a[Konferenca COBISS$iPlakati]$bSlikovno gradivo",
        "$a[Maribor$cIZUM]$dcop. 1997-<2003>",
        "$a<7> plakatov",
    ),
    "[ŠTIPENDIJE]. - Ljubljana [etc.] : [s. n.], 2002-. - [19] enot : ilustr. ; 33 cm": (
        "$a[Štipendije]",
        "$aLjubljana [etc.]$c[s. n.]$d2002-",
        "$a[19] enot$cilustr.$d33 cm",
    ),
    "[KNJIŽNICE v Italiji]. - [Italija], 1990-<1999>. - <26> enot": (
        "$a[Knjižnice v Italiji]",
        "$a[Italija]$d1990-<1999>",
        "$a<26> enot",
    ),
}


def loaded(folder, profile, level, *records):
    lines = [line for fields in records for line in (f"=LDR  00000na{level}0 2200000   450 ", *fields, "")]
    (folder / "records.mrk").write_text("\n".join(lines), encoding="utf-8")
    catalogue = Catalogue(folder / "store")
    assert catalogue.ingest(folder / "records.mrk", profile=profile, validate=False).records == len(records)
    return catalogue


def test_the_six_examples_of_collections(tmp_path, printed):
    records = [
        ["=001  \\\\$an$ba$cc$d0", f"=200  1\\{title}", f"=210  \\\\{imprint}", f"=215  \\\\{extent}"]
        for title, imprint, extent in EXAMPLES.values()
    ]
    records[3].append("=327  02$0Dosedanja vsebina:$aCOBISS 1987-1997$aCOBISS`98 : konferenca")
    records[5] += ["=675  \\\\$a02(450)$c02", "=996  \\1$dlb\\n532844$f20020156"]
    lines = printed(loaded(tmp_path, "comarc", "c", *records), kind="isbd", language="sl").splitlines()
    found = [line for line in lines if ". - " in line]
    assert sorted(found) == sorted(EXAMPLES)
    assert [line[1:4] for line in found] == ["KNJ", "KON", "KRŠ", "SLO", "ŠTI", "VOL"]
    assert {"Dosedanja vsebina : COBISS 1987-1997. COBISS`98 : konferenca", "02(450)", "b 20020156"} <= set(lines)


def test_the_heading_is_700_a_and_else_500_with_indicators_11(tmp_path, printed):
    catalogue = loaded(
        tmp_path,
        "belmarc",
        "m",
        ["=001  1", "=200  1\\$aСлова постные", "=500  11$aПоучения", "=700  \\0$aВарлаам Пинский$cигумен$f1600-1660"],
        ["=001  2", "=200  1\\$aКнига глаголемая часовник", "=500  11$aЧасослов$k1617"],
        ["=001  3", "=200  1\\$aМолитвы повседневные", "=500  10$aМолитвослов"],
    )
    assert printed(catalogue, kind="list").splitlines()[2::2] == [
        "1. Варлаам Пинский. Слова постные.",
        "2. МОЛИТВЫ повседневные.",
        "3. Часослов. Книга глаголемая часовник.",
    ]


@pytest.mark.parametrize(
    ("shelfmark", "expected"),
    [
        ("MS Or. 4", "Saʻdī\nGulistān. - Shiraz, A.H. 982 (1574). - 120 leaves : paper ; 230 x 140 (150 x 75) mm\n"),
        ("Aldersey MS 47", "BOOK of Hours, use of Paris. - Paris, c. 1410–1420. - 108 leaves : parchment"),
        ("Aldersey MS 31", "AUGUSTINE and Cicero: two books bound as one. - 1151–1500. - 103 leaves"),
    ],
)
def test_marc21_and_tei_have_entries_too(library, printed, shelfmark, expected):
    assert expected in printed(library, shelfmark, kind="isbd")


def test_a_card_is_125_by_75_mm_and_runs_on_to_a_second(tmp_path):
    notes = [f"=300  \\\\$aNote number {number}." for number in range(20)]
    fields = ["=001  1", "=200  1\\$aPsalter", *notes, "=852  \\\\$jR 7"]
    pages = PdfReader(loaded(tmp_path, "unimarc", "m", fields).print(tmp_path / "c.pdf", kind="cards").path).pages
    assert [round(float(side) / 72 * 25.4) for side in pages[0].mediabox[2:]] == [125, 75]
    assert ["R 7" in page.extract_text() for page in pages] == [True, True]
    assert "Note number 19." in pages[1].extract_text()


def test_a_collection_is_printed_with_its_members(tmp_path, printed):
    member = ["=001  2", "=200  1\\$aPoster", "=461  \\1$1001box"]
    loaded(tmp_path, "unimarc", "m", member, ["=001  3", "=200  1\\$aStray"])
    (second := tmp_path / "second").mkdir()
    loaded(second, "unimarc", "c", ["=001  box", "=200  1\\$a[Elections]"])
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(second / "records.mrk", profile="unimarc", validate=False)
    assert printed(catalogue, kind="list", collection="Elections").splitlines()[2::2] == [
        "1. [ELECTIONS].",
        "2. POSTER.",
    ]
