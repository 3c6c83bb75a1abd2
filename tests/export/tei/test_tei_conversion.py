"""Converting library records and tables to TEI as the Oxford catalogues write it. All records here are invented."""

import subprocess
from pathlib import Path

import pytest
from marc21_records import read
from tei_documents import every, find, records, written

from pecia import Catalogue
from pecia.export.tei import write_tei
from pecia.ingest.interpret import interpret
from pecia.ingest.items import MarcItem
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.unpack import unpack
from pecia.model import Kind

ROOT = Path(__file__).parents[3]
FIELDS = (
    "001 4711",
    "035 ## $a(OCoLC)123",
    "040 ## $aXxT$beng",
    "041 0# $aara",
    "099 ## $aMS 9",
    "100 1# $6880-01$aFārābī,$d-950,$eauthor.$0http://viaf.org/viaf/262739614",
    "240 10 $aMūsīqá al-kabīr.$kSelections",
    "245 10 $6880-02$aKitāb al-mūsīqá$h[manuscript]",
    "264 #0 $aCairo,$c1450.",
    "300 ## $a80 leaves :$bpaper, col. ill. ;$c285 x 205 (200 x 140) mm",
    "336 ## $atext$btxt$2rdacontent",
    "500 ## $aLayout: Two columns of 30 lines.",
    "500 ## $aWatermark: a hat, similar to Briquet 3387.",
    "500 ## $aKnown as كتاب النغم, after its first chapter.",
    "500 ## $aFormer shelfmark: Or. 12.",
    "506 ## $aBy appointment.",
    "540 ## $aNo copies.",
    "561 ## $aBought by Emil Lang in 1890.",
    "563 ## $aRed morocco.",
    "650 #0 $aMusic theory$vEarly works to 1800.",
    "650 #7 $aMusic theory.$2fast$0(OCoLC)fst01030650",
    "700 1# $aLang, Emil,$d1850-1920,$eformer owner.",
    "700 0# $aYūsuf Kātib,$escribe.",
    "700 1# $aRoth, Anna.",
    "852 ## $aTest Library$cvault$jMS 9",
    "852 ## $aTest Library$jMS 9$xmislaid twice",
    "856 41 $uhttps://example.org/ms-9$zFacsimile",
    "880 1# $6100-01$aفارابي",
    "880 10 $6245-02$aكتاب الموسيقى",
    "935 ## $abatch 7",
)


@pytest.fixture(scope="module")
def converted():
    left = []
    return write_tei(read(*FIELDS), left.append), left


@pytest.mark.parametrize(
    ("path", "values"),
    [
        ("/t:TEI/@xml:id | //t:msDesc/@*", ["manuscript_4711", "MS_9", "en"]),
        ("//t:change/text()", ["Converted by pecia from the MARC 21 record 4711."]),
        ("//t:msIdentifier/*/text()[normalize-space()]", ["Test Library", "MS 9"]),
        ("//t:altIdentifier[@type='former']/t:idno/text()", ["Or. 12"]),
        ("//t:textLang/@mainLang | //t:textLang/text()", ["ar", "Arabic"]),
        ("//t:author/@ref", ["http://viaf.org/viaf/262739614"]),
        ("//t:author/t:persName[@xml:lang='ar']/text()", ["فارابي"]),
        ("//t:msItem/t:title[not(@xml:lang)]/text()", ["Mūsīqá al-kabīr", "Kitāb al-mūsīqá"]),
        ("//t:msItem/t:title[@xml:lang='ar']/text()", ["كتاب الموسيقى"]),
        ("//t:msItem/t:note[1]/text()", ["(Selections)"]),
        ("//t:note/t:foreign[@xml:lang='ar']/text()", ["كتاب النغم"]),
        ("//t:respStmt/*/text()", ["associated name", "Roth, Anna"]),
        ("//t:supportDesc/@material", ["chart"]),
        ("//t:dimensions/@type", ["leaf", "written"]),
        ("//t:dimensions/*/text()", ["285", "205", "200", "140"]),
        ("//t:decoNote/text()", ["col. ill."]),
        ("//t:layout/@* | //t:layout/text()", ["2", "30", "Two columns of 30 lines."]),
        ("//t:handNote/t:persName[@role='scr']/text()", ["Yūsuf Kātib"]),
        ("//t:binding/t:p/text()", ["Red morocco."]),
        ("//t:origDate/@when", ["1450"]),
        ("//t:origPlace/text()", ["Cairo"]),
        ("//t:persName[@role='fmo']/@key | //t:persName[@role='fmo']/text()", ["Lang, Emil, 1850-1920", "Emil Lang"]),
        ("//t:availability/t:p/text()", ["By appointment.", "No copies."]),
        ("//t:surrogates//t:ref/@target", ["https://example.org/ms-9"]),
        ("//t:keywords[contains(@scheme, 'id.loc.gov')]/*/text()", ["Music theory -- Early works to 1800"]),
        ("//t:keywords[contains(@scheme, 'fast')]/*/@ref", ["http://id.worldcat.org/fast/1030650"]),
        ("//t:msDesc//*[not(node())] | //@ana", []),
    ],
)
def test_a_field_goes_to_its_element(converted, path, values):
    assert find(converted[0], path) == values


def test_housekeeping_stays_behind_and_is_counted(converted):
    export, left = converted
    assert sorted(left) == ["035", "040", "245 $h", "336", "852 $c", "852 $x", "935"]
    assert not [word for word in (b"OCoLC", b"vault", b"mislaid", b"batch", b"txt") if word in export]


def facts(record):
    """With names by their labels, since a name's key depends on how the record points to it."""
    labels = {key: entity.label for entity in record.entities for key in entity.keys}
    names = ("shelfmark", "title", "earliestYear", "latestYear", "material", "leafCount", "heightMm", "language")
    parts = [record.root, *every(record, Kind.UNIT), *every(record, Kind.TEXT)]
    pairs = [pair for part in parts for pair in part.values if pair[0] in (*names, "owner", "author", "originPlace")]
    return {(name, labels.get(value, value)) for name, value in pairs}


def example(name):
    (item,) = (item for item in unpack([ROOT / "examples" / f"{name}.marc.xml"]) if isinstance(item, MarcItem))
    return interpret(read_marc(item.record, [].append), [].append)


@pytest.mark.parametrize("name", ["boethius", "composite", "gulistan", None])
def test_a_library_record_keeps_its_facts_and_parts(name):
    record = example(name) if name else read(*FIELDS)
    (again,) = records(written(record))
    assert facts(again) == facts(record)
    for kind in (Kind.UNIT, Kind.TEXT, Kind.WATERMARK_OCCURRENCE, Kind.ARMS_OCCURRENCE, Kind.QUIRE):
        assert len(every(again, kind)) == len(every(record, kind))


def test_the_links_of_a_composite_are_not_written():
    export = written(example("composite"))
    assert find(export, "//t:msItem/t:note") == []
    assert find(export, "//t:msPart//t:idno/text()") == ["MS 27 – Part 1", "MS 27 – Part 2"]


def test_the_sentences_of_a_general_note_go_to_their_elements():
    export = written(read("245 00 $aHymns", "500 ## $a17 lines per page. Much used. Foliation in pencil."))
    found = [find(export, f"//t:{name}/text()") for name in ("layout", "note", "foliation")]
    assert found == [["17 lines per page."], ["Much used."], ["Foliation in pencil."]]


def test_a_height_without_a_unit_does_not_become_a_number_of_leaves():
    assert records(written(read("245 00 $aHymns", "300 ## $c25")))[0].root.get("leafCount") is None


def test_every_format_gives_what_both_schemas_allow(converted, shared, program, tmp_path):
    sources = [
        *(ROOT / "examples").glob("*.marc.xml"),
        *(ROOT / "docs" / "samples").glob("*.pcc"),
        ROOT / "docs" / "samples" / "handlist.csv",
        ROOT / "tests" / "mappings" / "profiles" / "records" / "octoechos.plovdiv.mrk",
    ]
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(*sources, validate=False)
    catalogue.export("tei", tmp_path / "out")
    (tmp_path / "out" / "fields.xml").write_bytes(converted[0])
    files = list((tmp_path / "out").rglob("*.xml"))
    assert len(files) == 9
    assert [found for file in files for found in find(file.read_bytes(), "//t:msDesc//*[not(node())]")] == []
    for schema in ("tei_all.rng", "msdesc.rng"):
        command = [program("jing"), shared / "schemas" / schema, *files]
        result = subprocess.run(command, capture_output=True, text=True, check=False, encoding="utf-8")
        assert (result.returncode, result.stdout) == (0, "")


@pytest.mark.parametrize(("number", "library"), [("Misc. 16", "Test College. Library"), ("Misc. 7", "XxT")])
def test_a_code_gives_way_to_the_name_of_the_library_that_holds_this_book(number, library):
    heading = f"710 2# $aTest College.$bLibrary.$kManuscript.$n{number}."
    export = written(read("245 00 $aHymns", heading, "852 ## $aXxT$j4600 Ms. 16"))
    assert find(export, "//t:publisher/text() | //t:msIdentifier/t:repository/text()") == [library, library]
    assert find(export, "//t:altIdentifier/@type") == ["external" if library == "XxT" else "internal"]


def test_a_department_is_named_and_its_code_is_counted():
    shelfmark = "500 ## $aShelfmark: Eugene, OR, Rare Books, University of Test, MS 28."
    record, left = read("245 00 $aHymns", shelfmark, "851 ## $aRare Books", "852 ## $bSpecColl$hMS 28"), []
    assert find(write_tei(record, left.append), "//t:collection/text()") == ["Rare Books"]
    assert left == ["852 $b"]


def test_a_variant_title_is_followed_by_where_it_is_found():
    export = written(read("245 00 $aHymns", "246 1# $iTitle on fol. 2a :$aHymni", "246 3# $aSongs"))
    assert find(export, "//t:msItem/*/text()") == ["Hymns", "Hymni", "(Title on fol. 2a)", "Songs"]


def test_the_years_of_a_variant_title_are_no_part_of_it():
    export = written(read("245 00 $aHymns", "246 13 $aSongs$f1901-1905"))
    assert find(export, "//t:msItem/*/text()") == ["Hymns", "Songs", "(1901-1905)"]


def test_two_materials_are_mixed():
    export = written(read("245 00 $aHymns", "300 ## $a9 leaves :$bparchment and paper"))
    assert find(export, "//t:supportDesc/@material | //t:support/text()") == ["mixed", "parchment and paper"]


@pytest.mark.parametrize(("to", "out"), [("marc21", "out.mrc"), ("tei", "out")])
def test_what_a_document_has_beside_its_description_is_counted(tmp_path, to, out):
    (tmp_path / "ms.xml").write_text(
        """<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc>
        <titleStmt><title>MS 1</title><funder>A trust</funder></titleStmt>
        <sourceDesc><msDesc><msIdentifier><idno>MS 1</idno></msIdentifier></msDesc></sourceDesc></fileDesc>
        <encodingDesc><p/></encodingDesc><revisionDesc><change>Made.</change></revisionDesc></teiHeader>
        <facsimile><graphic url="1r.jpg"/></facsimile><text><body><p>In principio</p></body></text></TEI>"""
    )
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(tmp_path / "ms.xml", validate=False)
    left = catalogue.export(to, tmp_path / out, fresh=True).left_behind
    assert left == {"<funder>": 1, "<revisionDesc>": 1, "<facsimile>": 1, "<text>": 1}


@pytest.mark.parametrize(
    ("item", "parts"),
    [
        ("(continued) 7. ff. 11r-20v: Regula.", ["7", "11r", "Regula"]),
        ("(ff. 11r-20v) Regula", ["1", "11r", "Regula"]),
        ("11r-20v Regula", ["1", "11r", "Regula"]),
        ("Regula, ff. 11r-20v.", ["1", "11r", "Regula"]),
        ("Regula, c. 1400", ["1", "Regula, c. 1400"]),
    ],
)
def test_the_leaves_of_an_item_are_not_in_its_title(item, parts):
    export, inner = written(read("245 00 $aRules", f"505 0# $a{item}")), "//t:msItem/t:msItem"
    assert find(export, f"{inner}/@n | {inner}/t:locus/@from | {inner}/t:title/text()") == parts


def test_names_in_contents_and_provenance_stay_those_of_their_headings():
    record = read(
        "245 00 $aTracts",
        "505 0# $aSermo / Gerard Groote -- Regula",
        "561 ## $aFrom the library of A. D. White.",
        "700 1# $aGroote, Gerard,$d1340-1384.",
        "700 1# $aWhite, Andrew Dickson,$d1832-1918.",
    )
    names = {("author", "Groote, Gerard, 1340-1384"), ("owner", "White, Andrew Dickson, 1832-1918")}
    assert {pair for pair in facts(records(written(record))[0]) if pair[0] in ("author", "owner")} == names
