"""The MARC21 reader, on invented records and on the shared corpus."""

from collections import Counter
from pathlib import Path

import pytest
from marc21_records import PRINTED, built, labels, lines_of, marc, read, records_in, texts, understood, years

from pecia.model import Kind

EXAMPLES = Path(__file__).parents[3] / "examples"


def fixed(dates="s1450####", place="xx#", language="lat"):
    return f"008 240101{dates}{place}{'#' * 17}{language}#d"


def example(name):
    (record,) = records_in(EXAMPLES / f"{name}.marc.xml")
    return understood(record)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([fixed("s9999####"), "260 ## $c1520"], (1520, 1520)),
        ([fixed("m14509999")], (1450, None)),
        ([fixed("nuuuuuuuu")], (None, None)),
        ([fixed("q14uu15uu")], (1400, 1599)),
        ([fixed("s1450####"), "260 ## $c[15th century]"], (1450, 1450)),
        (["046 ## $aq$b40$e30"], (-40, 30)),
    ],
)
def test_years_of_making(lines, expected):
    assert years(read(*lines).root) == expected


def test_a_doubtful_date_keeps_its_wording():
    root = read("260 ## $c[1475?]").root
    (date,) = (node for node in root.walk() if node.kind is Kind.DATE)
    assert (date.wording, date.get("doubtful"), years(root)) == ("[1475?]", "true", (1475, 1475))


def test_a_date_that_cannot_be_read_is_reported():
    warnings = []
    assert years(read(fixed("s14x5####"), warnings=warnings).root) == (None, None)
    assert "008/06-14" in warnings[0]


def test_addresses_and_codes_are_trimmed_and_escaped():
    warnings = []
    record = read("650 #7 $aHymns.$2 local$0http://example.org/a b", warnings=warnings)
    (subject,) = record.root.children(Kind.SUBJECT)
    assert (subject.get("vocabulary"), subject.get("authorityId")) == ("local", "http://example.org/a%20b")
    assert "650 $0" in warnings[0]


def test_both_scripts_are_kept_and_return_paired():
    lines = ["490 0# $6880-01$aPami︠a︡tniki", "880 0# $6490-01$aПамятники"]
    record = read(*lines)
    assert [node.wording for node in record.root.children(Kind.RELATED_ITEM)] == ["Pami︠a︡tniki", "Памятники"]
    assert lines_of(built(record)) == lines


def test_repeated_fields_return_once_and_in_order():
    lines = ["016 7# $a2$2DE-600", "016 7# $a1$2DE-600"]
    assert lines_of(built(read(*lines))) == lines


def test_punctuation_stays_out_of_names_and_titles():
    record = read("100 1# $aExample, Odo,$d1100-1160,$eauthor.", "245 10 $aSermons :$bfor Lent /$cby Odo.")
    (text,) = texts(record.root)
    assert labels(record, text, "author") == ["Example, Odo, 1100-1160"]
    assert text.get("title") == "Sermons : for Lent"


@pytest.mark.parametrize("marks", [("<<", ">>"), ("\x98", "\x9c")])
def test_nonfiling_marks_stay_out_of_the_title_and_return(marks):
    line = f"245 00 $a{marks[0]}Le {marks[1]}bestiaire."
    record = read(line)
    assert record.root.get("title") == "Le bestiaire"
    assert lines_of(built(record)) == [line]


@pytest.mark.parametrize(
    ("lines", "shelfmark"),
    [
        (["852 ## $aTest Library$jMS 4"], "MS 4"),
        (["852 8# $aTest Library$hCod.$i12"], "Cod. 12"),
        (["099 #9 $aMs. Codex 7"], "Ms. Codex 7"),
        (["500 ## $aShelfmark: Town, Test Library, MS 9."], "MS 9"),
        (["710 2# $aTest Library.$kManuscript.$nLat. 65."], "Lat. 65"),
        (["852 ## $jMs. Coll. 3", "773 0# $tIndic manuscripts.$gItem 101"], "Ms. Coll. 3, Item 101"),
        (["852 ## $jMs. Coll. 3 Item 101", "773 0# $gItem 101"], "Ms. Coll. 3 Item 101"),
    ],
)
def test_shelfmarks_where_libraries_put_them(lines, shelfmark):
    record = read(*lines)
    assert record.root.get("shelfmark") == shelfmark
    assert lines_of(built(record)) == lines


@pytest.mark.parametrize(
    ("leader", "lines", "kind"),
    [
        ("00000ntm a2200000 i 4500", [], Kind.MANUSCRIPT),
        (PRINTED, ["260 ## $aMainz :$bSchoeffer,$c1470."], Kind.PRINTED_BOOK),
        (PRINTED, ["245 00 $aPsalter$h[manuscript]."], Kind.MANUSCRIPT),
        (PRINTED, ["245 00 $aPsalter$h[manuscript].", "020 ## $a9780000000002"], Kind.PRINTED_BOOK),
        ("00000npc a2200000 i 4500", ["300 ## $a3 boxes"], Kind.COLLECTION),
        ("00000naa a2200000 i 4500", [], Kind.COMPONENT_PART),
    ],
)
def test_what_a_record_describes(leader, lines, kind):
    assert read(*lines, leader=leader).root.kind is kind


def test_contents_and_analytics_are_texts():
    record = read(
        "245 00 $aMiscellany.",
        "505 0# $a1. f.1r-7v: Timaeus / Plato -- 2. f.8r-20r: Somnium Scipionis.",
        "700 02 $aBoethius.$tDe musica.",
        "700 0# $aCicero.$tDe officiis.",
    )
    (main,) = texts(record.root)
    assert [(text.get("title"), text.get("locus"), labels(record, text, "author")) for text in texts(main)] == [
        ("Timaeus", "1r–7v", ["Plato"]),
        ("Somnium Scipionis", "8r–20r", []),
        ("De musica", None, ["Boethius"]),
    ]


@pytest.mark.parametrize(
    ("item", "locus"),
    [
        (" -- 2: f. 8r-20r:", "8r–20r"),
        (" -- 2.f.8r-20r:", "8r–20r"),
        (" --2. f. 8r-20r:", "8r–20r"),
        (" -- 2. 8r-20r:", "8r–20r"),
        (" -- 2. f.i recto-ii verso:", "i r–ii v"),
    ],
)
def test_an_untidy_number_or_leaf_is_no_part_of_a_title(item, locus):
    (main,) = texts(read("245 00 $aMiscellany", f"505 0# $a1. f.1r-7v: Timaeus{item} Somnium Scipionis.").root)
    assert [(text.get("title"), text.get("locus")) for text in texts(main)][1:] == [("Somnium Scipionis", locus)]


@pytest.mark.parametrize(
    ("words", "incipit", "authors"),
    [
        ("Tempus est mensura ... (Thorndike-Kibre, 1559) / John Wyke", "Tempus est mensura ...", ["John Wyke"]),
        ("Arma virumque cano / Troiae qui primus", "Arma virumque cano / Troiae qui primus", []),
    ],
)
def test_an_incipit_ends_before_its_reference_and_author(words, incipit, authors):
    record = read("245 00 $aMiscellany", f"505 0# $a1. f.1r-7v: Canons, incipit: {words}")
    (text,) = texts(texts(record.root)[0])
    assert (text.get("incipit"), labels(record, text, "author")) == (incipit, authors)


def test_materials_specified_name_units():
    root = read("260 ## $3Part 1$c1200", "260 ## $3Part 2$c1450", "300 ## $3Part 2$a8 leaves").root
    units = [(years(unit), unit.get("leafCount")) for unit in root.children(Kind.UNIT)]
    assert units == [((1200, 1200), None), ((1450, 1450), "8")]


@pytest.mark.parametrize(
    ("note", "kind"),
    [
        ("Collation: 1-2⁸.", Kind.COLLATION),
        ("Miniature 6 (fol. 33b): A garden.", Kind.DECORATION),
        ("Incipit of the second text: In principio", Kind.INCIPIT),
        ("Date of acquisition: unknown.", Kind.NOTE),
        ("23 leaves foliated 1-23.", Kind.FOLIATION),
        ("Severe worm damage.", Kind.CONDITION),
        ("Another copy is damaged.", Kind.NOTE),
    ],
)
def test_general_notes_by_kind(note, kind):
    assert next(read(f"500 ## $a{note}").root.children()).kind is kind


def test_a_note_on_several_subjects_is_read_sentence_by_sentence():
    line = "500 ## $a17 lines per page. Written in naskh (see fol. 1. Top) in black ink. Glazed paper with watermark."
    record = read(line)
    note = next(record.root.children())
    assert [node.kind for node in note.children()] == [Kind.LAYOUT, Kind.HAND, Kind.SUPPORT]
    assert (record.root.get("maxLines"), record.root.get("script")) == ("17", "naskh")
    assert lines_of(built(record)) == [line]


def test_an_owner_with_a_heading_is_the_one_named_in_the_provenance():
    record = read(
        "561 ## $aBought by Edmund Thorne in 1828.",
        "561 ## $aSeen by Anna Reed in 1900.",
        "700 1# $aThorne, Edmund,$d1790-1861,$eformer owner.",
        "700 1# $aReed, Anna,$eeditor.",
    )
    events = record.root.children(Kind.PROVENANCE)
    assert [labels(record, event, "owner") for event in events] == [["Thorne, Edmund, 1790-1861"], []]
    assert labels(record, record.root, "owner") == ["Thorne, Edmund, 1790-1861"]


def test_links_that_run_in_a_circle_lose_nothing():
    lines = ["774 08 $81\\c$82\\c$iPart 1", "774 08 $82\\c$81\\c$iPart 2", "500 ## $89\\c$aAstray."]
    assert lines_of(built(read(*lines))) == lines


def test_an_unknown_field_is_a_note_that_knows_its_source():
    (note,) = understood(marc("123 ## $aSomething.")).root.children(Kind.NOTE)
    assert (note.wording, note.get("source")) == ("Something.", "marc21:123")


def test_the_boethius_example():
    record = example("boethius")
    root = record.root
    assert (root.get("shelfmark"), years(root), root.get("leafCount")) == ("MS 12", (1462, 1462), "88")
    assert labels(record, root, "originPlace") == ["Florence"]
    assert labels(record, root, "scribe") == ["Lorenzo di Ser Baldo, active 1455-1470"]
    assert texts(root)[0].get_all("author") == ["agent/viaf-100218964"]
    assert len(root.get_all("showsArms")) == 1


def test_the_composite_example():
    record = example("composite")
    assert [
        (years(unit), labels(record, unit, "originPlace"), unit.get("material"), [t.get("title") for t in texts(unit)])
        for unit in record.root.children(Kind.UNIT)
    ] == [
        ((1201, 1250), ["Paris"], "parchment", ["Proslogion", "De diligendo Deo"]),
        ((1440, 1450), ["Cologne"], "paper", ["Soliloquia"]),
    ]


def test_the_example_in_two_scripts():
    record = example("gulistan")
    (text,) = texts(record.root)
    assert set(text.get_all("title")) == {"Gulistān", "گلستان"}
    assert labels(record, text, "author") == ["Saʻdī"]
    assert (years(record.root), labels(record, record.root, "originPlace")) == ((1574, 1574), ["Shiraz"])


@pytest.mark.parametrize(("name", "count"), [("penn", 121), ("cornell", 25), ("oregon", 56)])
def test_real_manuscripts_have_shelfmark_holder_and_date(shared, name, count):
    roots = [understood(record).root for record in records_in(shared / "corpus" / "marc21" / name)]
    assert Counter(root.kind for root in roots) == {Kind.MANUSCRIPT: count}
    assert all(root.get("shelfmark") and root.get("heldBy") for root in roots)
    assert all(root.get("earliestYear") or root.get("latestYear") for root in roots)  # "before 1464" has only one
