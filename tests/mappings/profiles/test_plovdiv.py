"""The template of Lessenska and Aneva. The records are invented; the places of things are those of their Table 2."""

import io
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from marc21_records import PRINTED, built, labels, lines_of, marc, read, records_in, years
from tei_documents import book, every, records

from pecia import Catalogue
from pecia.export.marc.iso2709 import write_iso2709
from pecia.ingest.interpret import interpret
from pecia.ingest.marc.reader import read_marc
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.profiles.detection import marc_profile_for
from pecia.model import Kind

RECORD = Path(__file__).parent / "records" / "octoechos.plovdiv.mrk"
EXAMPLES = Path(__file__).parents[3] / "examples"
PLOVDIV = load_profile("plovdiv")


def understood(record):
    return interpret(read_marc(record, print, PLOVDIV), print)


def said(record, kind, aspect=None):
    return [node.wording for node in every(record, kind) if node.aspect == aspect and node.wording]


@pytest.fixture(scope="module")
def octoechos():
    return understood(records_in(RECORD)[0])


@pytest.mark.parametrize(
    ("kind", "aspect", "words"),
    [
        (Kind.HOLDING, None, "900(901)"),
        (Kind.TITLE, None, "Octoechos"),
        (Kind.TITLE, None, "Octoechos of the priest Dobrin"),
        (Kind.DATE, "origin", "Twenties of the 15th c."),
        (Kind.SCRIPT, "orthography", "Resava orthography"),
        (Kind.SCRIPT, None, "Semi-uncial"),
        (Kind.LAYOUT, "columns", "1"),
        (Kind.LAYOUT, "lines", "22-24"),
        (Kind.HAND, None, "One hand throughout"),
        (Kind.HAND, "ink", "Dark brown ink, and cinnabar"),
        (Kind.LAYOUT, "segmentation", "By red points"),
        (Kind.HAND, "diacritics", "Breathings and acute accents"),
        (Kind.TITLE, None, "Stichera"),
        (Kind.ADDITIONS, "scribesNote", "Forgive me, for the light was poor."),
        (Kind.COLOPHON, None, "Written by the sinful Dobrin."),
        (Kind.EXTENT, None, "II + 58 + I"),
        (Kind.COLLATION, None, "1-6⁸, 7¹⁰"),
        (Kind.DIMENSIONS, None, "210 x 150 mm"),
        (Kind.DIMENSIONS, "textArea", "160 x 95 mm"),
        (Kind.NOTE, "sections", "2"),
        (Kind.CONDITION, "losses", "Two folia after f. 8"),
        (Kind.CONDITION, None, "Good"),
        (Kind.CUSTODY, "restoration", "Leaves washed and resized"),
        (Kind.SUPPORT, None, "paper"),
        (Kind.WATERMARK, None, "Scissors, similar to Briquet 3656."),
        (Kind.BINDING, None, "Repaired at the spine"),
        (Kind.BINDING, "medium", "Leather over wooden boards"),
        (Kind.BINDING, "appearance", "Worn"),
        (Kind.BINDING, "technique", "Blind tooling"),
        (Kind.BINDING, "age", "Original"),
        (Kind.DECORATION, None, "A plaited headpiece on f. 1r."),
        (Kind.MENTION, "origin", "Etropole"),
        (Kind.PROVENANCE, None, "Bachkovo Monastery, Asenovgrad"),
        (Kind.PROVENANCE, "acquisition", "Ivan Petrov Gift 1921"),
        (Kind.CITATION, "previousDescription", "Inventory of 1920, no. 14"),
        (Kind.HOLDING, "other", "901"),
        (Kind.CITATION, "edition", "Dobrin's Octoechos. Plovdiv, 1990"),
        (Kind.CITATION, None, "Studies on the Octoechos, p. 12"),
        (Kind.NOTE, "general", "This record is invented."),
        (Kind.LOCAL_DATA, None, "RNBP"),
    ],
)
def test_each_point_of_the_scheme_is_a_statement(octoechos, kind, aspect, words):
    assert words in said(octoechos, kind, aspect)


def test_the_record_returns_field_for_field_through_the_graph(tmp_path):
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(RECORD, validate=False)
    for profile in (None, "plovdiv"):
        catalogue.export("marcxml", tmp_path / "out.xml", fresh=True, profile=profile)
        assert records_in(tmp_path / "out.xml")[0].fields == records_in(RECORD)[0].fields


@pytest.mark.parametrize(
    "lines",
    [
        ["300 ## $a58$fFolia$c210 x 150 mm$a160 x 95 mm$fSize of the text area"],
        ["300 ## $fFolia$a58$fDimensions$c210 x 150 mm$fSize of the text area$a160 x 95 mm"],
        ["300 ## $a58$c210 x 150 mm$fFolia", "300 ## $fSize of the text area$g160 x 95 mm"],
        ["300 ## $a58$ffolia$c21 x 15 cm$fSize of the text area$c16 x 9,5 cm"],
        ["300 ## $fFolia: 58; Dimensions: 210 x 150 mm; Size of the text area: 160 x 95 mm"],
        ["300 ## $a8$fQuires", "300 ## $fFolia 58$c210х150 mm$fSize of the text area 160х95 mm"],
    ],
)
def test_a_leading_word_finds_its_value(lines):
    record = understood(original := marc(*lines))
    names = ("leafCount", "heightMm", "widthMm", "writtenHeightMm", "writtenWidthMm")
    assert [record.root.number(name) for name in names] == [58, 210, 150, 160, 95]
    assert built(record, profile=PLOVDIV).fields == original.fields


def test_leading_words_in_one_subfield_and_words_that_only_open_a_sentence():
    record = understood(
        marc(
            "340 ## $kRuling of columns two$kRuling of lines: 22 per page",
            "563 ## $aMedium: leather. Appearance: worn.",
            "563 ## $aBinding of the 19th century.",
        )
    )
    assert [said(record, Kind.BINDING, aspect) for aspect in ("medium", "appearance", None)] == [
        ["leather."],
        ["worn."],
        ["Binding of the 19th century."],
    ]
    assert (record.root.number("maxColumns"), record.root.number("maxLines")) == (2, 22)


PIECES = ["Folia", "Hands", "Medium", "Size of the text area", "Colophon", ": ", "; ", " ", ".", "58", "Ivan Petrov"]
PIECES += [" -- ", " [columns: 2]", " <http://example.org/a>", "[", "f. 1r", "paper, parchment", " (f. 2)"]
SUBFIELDS = st.tuples(st.sampled_from("aaabcfffghklnpx38"), st.lists(st.sampled_from(PIECES), max_size=4).map("".join))


@given(
    st.sampled_from(["245", "300", "340", "520", "542", "546", "561", "563", "581", "583"]),
    st.lists(SUBFIELDS, min_size=1, max_size=5),
)
def test_any_field_returns_as_it_was(tag, subfields):
    original = MarcRecord(marc().leader, (Field(tag, "2 ", tuple(subfields)),))
    assert built(understood(original), profile=PLOVDIV).fields == original.fields


@pytest.mark.parametrize(
    ("record", "profile"),
    [
        (marc("040 ## $aBGPLVPL"), "plovdiv"),
        (marc("STA ## $aRNBP"), "plovdiv"),
        (marc("340 ## $kRuling of lines: 20"), "plovdiv"),
        (marc("040 ## $aBGPLVPL", leader=PRINTED), "marc21"),
        (marc("040 ## $aPU", "300 ## $a58$ffolia", "563 ## $aBinding: calf"), "marc21"),
    ],
)
def test_detection(record, profile):
    assert marc_profile_for(record, "marc21", None, print) == profile


@pytest.mark.parametrize(
    "text",
    [
        "".join(
            f"000000007 {line}\n"
            for line in (
                "DB    L NAL01",
                "SYSID L 7",
                "FMT   L BK",
                "LDR   L ^^^^^ntm^a22^^^^^^a^4500",
                "STA   L $$aRNBP",
            )
        ),
        "=LDR  00000ntm a2200000 a 4500\n=DB   NAL01\n=SYSID  7\n=FMT  BK\n=STA  \\\\$aRNBP\n",
    ],
)
def test_the_fields_of_aleph_are_local_data(text, tmp_path):
    (tmp_path / "aleph.txt").write_text(text, encoding="utf-8")
    local = every(understood(records_in(tmp_path / "aleph.txt")[0]), Kind.LOCAL_DATA)
    assert {node.get("source")[7:]: node.wording for node in local} == {
        "DB": "NAL01",
        "SYSID": "7",
        "FMT": "BK",
        "STA": "RNBP",
    }


def test_a_record_from_tei_is_written_as_table_2_places_it():
    (record,) = records((RECORD.parent / "octoechos.tei.xml").read_bytes())
    written = built(record, profile=PLOVDIV)
    assert (written.leader[5:8], written.leader[17:20]) == ("ntm", " a ")
    assert set(lines_of(written)) >= {
        "006 t           000 0 ",
        "007 tz",
        "040 ## $aBGPLVPL",
        "130 0# $aOctoechos.",
        "520 2# $a1. ff. 1r-40v: Canons / John of Damascus. — Incipit: Receive our evening prayers. -- "
        "2. ff. 41r-58v: Stichera / Joseph the Hymnographer.",
        "245 10 $aOctoechos of the priest Dobrin$b900(901)$hpaper$fbetween 1420 and 1429",
        "300 ## $aii + 58 + i$fFolia$c210 x 150 mm$fDimensions$a160 x 95 mm$fSize of the text area$a1-6⁸, 7¹⁰$fQuires",
        "500 ## $aDecoration: A plaited headpiece on f. 1r.",
        "542 ## $pEtropole",
        "561 1# $aBachkovo Monastery, Asenovgrad.",
        "562 ## $aScissors, similar to Briquet 3656.",
        "563 ## $aBinding: Leather over wooden boards.",
        "583 ## $lGood.",
        "FMT ## $aBK",
        "STA ## $aRNBP",
    }
    assert "$kRuling of columns: 1$kRuling of lines: 22-24" in "".join(lines_of(written, "340"))
    assert "uncial" in written.get_all("340")[-1].get("n")
    assert "Colophon: Written by the sinful Dobrin." in "".join(lines_of(written, "520"))
    write_iso2709([written], io.BytesIO(), pytest.fail)


def test_ink_and_orthography_have_their_own_points():
    hand = '<scribe><scribeLang><langNote key="orthography">Resava</langNote></scribeLang></scribe>'
    record = book(f"<physDesc><ink>Dark brown</ink><scribeDesc>{hand}</scribeDesc></physDesc>")
    written = built(record, profile=PLOVDIV)
    assert lines_of(written, "340", "546", "650") == ["340 ## $cDark brown.", "546 ## $bResava."]


def test_subjects_of_plain_marc21_keep_their_fields_and_local_ones_stay_behind():
    kept = ["600 00 $aDavid,$cKing of Israel.", "650 #0 $aPrayer$zBulgaria."]
    written = built(read("245 00 $aPsalter.", *kept, "950 ## $aseen"), warnings := [], PLOVDIV)
    assert (lines_of(written, "600", "650", "950", "990"), "950" in warnings) == (kept, True)


def test_the_default_country_is_not_said_of_a_foreign_book():
    unknown, latin = (built(read("245 00 $aPsalter", *more), profile=PLOVDIV) for more in ([], ["041 ## $alat"]))
    assert [(r.control("008")[15:18], r.control("008")[35:38]) for r in (unknown, latin)] == [
        ("bu ", "chu"),
        ("xx ", "lat"),
    ]


def test_fields_that_the_template_uses_otherwise_move():
    plain = read("245 00 $aPsalter :$bin 2 parts.", "562 ## $aGlossed throughout.", "852 ## $aAbbey$jMS 4")
    record = understood(built(plain, profile=PLOVDIV))
    assert (record.root.get("shelfmark"), record.root.get("title")) == ("MS 4", "Psalter : in 2 parts")
    assert (said(record, Kind.ADDITIONS), said(record, Kind.WATERMARK)) == (["Glossed throughout."], [])


def test_a_composite_keeps_its_units():
    (composite,) = records((EXAMPLES / "composite.tei.xml").read_bytes())
    record = understood(built(composite, profile=PLOVDIV))
    units = [
        (years(unit), unit.get("leafCount"), unit.get_all("material"), labels(record, unit, "originPlace"))
        for unit in every(record, Kind.UNIT)
    ]
    assert units == [((1151, 1175), "63", ["parchment"], ["England"]), ((1451, 1500), "40", ["paper"], ["Italy"])]


def test_a_printed_book_is_written_plainly():
    warnings = []
    assert lines_of(built(read("245 00 $aPsalter.", leader=PRINTED), warnings, PLOVDIV)) == ["245 00 $aPsalter."]
    assert "for manuscripts" in warnings[0]


def test_edits_go_to_the_subfields_of_the_template(tmp_path):
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(RECORD, validate=False)
    for name, value in (("shelfmark", '"77(78)"'), ("leafCount", 60)):
        catalogue.update(
            f"DELETE {{ ?s ms:{name} ?old }} INSERT {{ ?s ms:{name} {value} }} WHERE {{ ?s ms:{name} ?old }}"
        )
    catalogue.export("marcxml", tmp_path / "out.xml")
    before, after = (lines_of(records_in(path)[0]) for path in (RECORD, tmp_path / "out.xml"))
    assert after == [line.replace("$b900(901)", "$b77(78)").replace("+ 58 +", "+ 60 +") for line in before]


def test_its_shapes_name_its_own_fields(tmp_path):
    (tmp_path / "bare.mrk").write_text(
        "=LDR  00000ntm a2200000 a 4500\n=001  1\n=245  10$aPsalter\n=STA  \\\\$aRNBP\n", encoding="utf-8"
    )
    found = Catalogue(tmp_path / "store").ingest(tmp_path / "bare.mrk").validation.results
    assert [finding.message[-13:] for finding in found if finding.severity == "Violation"] == ["field 245 $b."]


def test_a_library_adds_its_own_leading_words(tmp_path):
    (tmp_path / "ours.toml").write_text('extends = "plovdiv"\nleading_words.lines = ["Редове"]\n', encoding="utf-8")
    output = tmp_path / "out.xml"
    Catalogue(tmp_path / "none").convert(
        RECORD.parent / "octoechos.tei.xml", to="marcxml", output=output, profile=str(tmp_path / "ours.toml")
    )
    assert "Редове: 22-24" in output.read_text(encoding="utf-8")
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(output, profile=str(tmp_path / "ours.toml"), validate=False)
    assert list(catalogue.query("SELECT ?n { ?book ms:hasUnit/ms:maxLines ?n }")) == [{"n": 24}]
