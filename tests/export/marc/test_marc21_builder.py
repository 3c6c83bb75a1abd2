"""MARC21 from the model: records that were MARC return as they were, and TEI reads back as the same things."""

import json
import subprocess
from dataclasses import replace

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from marc21_records import MANUSCRIPT, built, labels, lines_of, read, records_in, texts, understood, years
from tei_documents import book, document, origin, records, support

from pecia.export.marc.iso2709 import write_iso2709
from pecia.export.marc.marcxml import write_marcxml
from pecia.mappings.marc.profile import Profile, overlay, profile_table
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.model import Kind, Node

COMPOSITE = """
<msContents><summary>Two books in one.</summary></msContents>
<physDesc><bindingDesc><binding notBefore="1600" notAfter="1650"><p>Calf, with the arms of
  <persName key="p9">Laud</persName>.</p></binding></bindingDesc></physDesc>
<history><provenance notBefore="1633" notAfter="1640">Given by <persName key="p9" role="fmo">William Laud,
  1573-1645</persName>.</provenance></history>
<msPart n="A"><msIdentifier><altIdentifier><idno>MS 1, fols. 1-16</idno></altIdentifier></msIdentifier>
  <msContents>
    <msItem n="1"><locus from="1r" to="8v">fol. 1</locus><author key="p1">Boethius</author>
      <title key="w1">De musica</title><incipit>Omnium quidem</incipit>
      <note>Compare <persName key="p2" role="aut">Guido</persName>.</note><textLang mainLang="la">Latin</textLang>
      <msItem><title type="desc">Diagrams</title></msItem><msItem><note>Blank.</note></msItem></msItem>
  </msContents>
  <physDesc><objectDesc form="codex"><supportDesc material="chart">
    <support>Paper, with <watermark>a crown, similar to Briquet 4846</watermark>.</support>
    <extent><measure type="leaf" quantity="16">sixteen</measure> leaves
      <dimensions type="leaf" unit="cm"><height>21</height><width>15</width></dimensions></extent>
    <collation>1-2<hi rend="superscript">8</hi></collation></supportDesc>
    <layoutDesc><layout columns="2" writtenLines="30 32">Ruled in ink.</layout></layoutDesc></objectDesc>
    <handDesc>
      <handNote script="textualisNorthern">By <persName key="p3" role="scr">Odo</persName>.</handNote></handDesc>
    <decoDesc><decoNote type="miniature">A shield: <heraldry>azure, a lion rampant or</heraldry>.</decoNote></decoDesc>
  </physDesc>
  <history><origin><origDate notBefore="1440" notAfter="1460">s. xv med.</origDate>
    <origPlace><country key="it">Italy</country>, <settlement>Padua</settlement></origPlace></origin></history>
  <msPart><msIdentifier><altIdentifier><idno>MS 1, insert</idno></altIdentifier></msIdentifier>
    <history><origin><origDate when="1325">1325</origDate></origin></history></msPart>
</msPart>
<msFrag><msIdentifier><settlement>Elsewhere</settlement><repository>Other Library</repository><idno>Frag. 2</idno>
  </msIdentifier><msContents><msItem><title>Missal</title></msItem></msContents></msFrag>
"""
FACTS = """shelfmark heldBy owner scribe author work title locus incipit language earliestYear latestYear originPlace
    material leafCount heightMm widthMm minColumns minLines maxLines script illuminated fragment showsArms"""


def things(node, names=FACTS):
    """What a researcher can ask of a book and of its parts, in their nesting and order."""
    marks = [
        (mark.get_all("motif"), mark.get_all("identicalMark"), mark.get_all("similarMark"))
        for mark in node.children(Kind.WATERMARK_OCCURRENCE)
    ]
    parts = [things(part, names) for kind in (Kind.UNIT, Kind.TEXT) for part in node.children(kind)]
    return node.kind, {name: node.get_all(name) for name in names.split()}, marks, parts


def again(record):
    return understood(built(record))


def test_a_composite_reads_back_as_the_same_things():
    record = book(COMPOSITE)
    back = again(record)
    without_title = FACTS.replace(" title", "")  # the summary serves as the book's title, and loses its full stop
    assert things(back.root, without_title) == things(record.root, without_title)
    unit, fragment = back.root.children(Kind.UNIT)
    (text,) = texts(unit)
    assert (years(unit), labels(back, unit, "originPlace")) == ((1440, 1460), ["Italy", "Padua"])
    assert (unit.get("leafCount"), unit.get("heightMm"), unit.get("maxLines")) == ("16", "210", "32")
    assert (text.get("locus"), text.get_all("author")) == ("1r–8v", ["agent/test/p1"])
    assert [(inner.get("title"), inner.get("work")) for inner in texts(text)] == [("Diagrams", None), (None, None)]
    assert [mark.get("similarMark") for mark in unit.children(Kind.WATERMARK_OCCURRENCE)] == ["mark/briquet-4846"]
    assert [quire.get("quireSize") for quire in unit.walk() if quire.kind is Kind.QUIRE] == ["8", "8"]
    assert (fragment.aspect, years(back.root), len(back.root.get_all("showsArms"))) == ("fragment", (None, None), 2)


def test_an_event_keeps_its_owner_and_its_stated_years():
    root = again(book(COMPOSITE)).root
    (event,) = root.children(Kind.PROVENANCE)
    (binding,) = root.children(Kind.BINDING)
    assert (event.get("owner"), event.get("startYear"), event.get("endYear")) == ("agent/test/p9", "1633", "1640")
    assert (binding.get("startYear"), binding.wording) == ("1600", "Calf, with the arms of Laud.")


def test_a_converted_record_is_written_again_unchanged():
    first = built(book(COMPOSITE))
    assert built(understood(first)) == first


def test_statements_stand_where_a_cataloguer_looks():
    record = built(
        book(
            '<msContents><msItem><author ref="http://viaf.org/viaf/100218964">Boethius, -524</author>'
            "<title>De musica</title></msItem></msContents>"
            + support("<support>Parchment</support><extent>88 leaves</extent>", 'material="perg"')
            + '<history><origin><origPlace>Italy</origPlace>, <origDate when="1325">1325</origDate></origin>'
            '<provenance><orgName key="o1" role="fmo">Test Abbey</orgName>.</provenance></history>'
            '<additional><surrogates><bibl><ref target="https://example.org/1">Images</ref></bibl></surrogates>'
            "<listBibl><bibl>Summary Catalogue, <biblScope>p. 5</biblScope></bibl></listBibl></additional>"
        )
    )
    assert (record.leader[6:8], record.control("008")[6:18]) == ("tm", "s1325    it ")
    assert lines_of(record, "046", "100", "245", "264", "300", "500", "505", "510", "561", "710", "852", "856") == [
        "046 ## $as$c1325",
        "100 0# $81\\c$aBoethius,$d-524,$eauthor.$4aut$0http://viaf.org/viaf/100218964",
        "245 10 $aDe musica.",
        "264 #0 $aItaly,$c1325.",
        "300 ## $a88 leaves :$bparchment",
        "505 00 $81\\c$tDe musica /$rBoethius, -524",
        "510 4# $aSummary Catalogue,$cp. 5",
        "561 1# $aTest Abbey.",
        "710 2# $aTest Abbey,$eformer owner.$4fmo$0(test)o1",
        "852 ## $aTest Library$jMS 1",
        "856 41 $zImages$uhttps://example.org/1",
    ]


@pytest.mark.parametrize(
    ("date", "expected"),
    [
        ('<origDate notBefore="-0040" notAfter="0030"/>', (-40, 30)),
        ('<origDate notBefore="1450">later</origDate>', (1450, None)),
        ('<origDate notAfter="1450">earlier</origDate>', (None, 1450)),
        ('<origDate calendar="#Hijri-qamari" notBefore="1688" notAfter="1689">1100</origDate>', (1688, 1689)),
        ('<origDate notBefore="1450" notAfter="1410">a slip</origDate>', (1450, 1410)),
    ],
)
def test_years_survive(date, expected):
    assert years(again(book(origin(date))).root) == expected


def test_a_work_that_is_commented_on_has_a_heading_but_is_not_the_text():
    item = '<title key="w1">Gloss</title><bibl type="commentedOn"><title key="w2">Digest</title></bibl>'
    record = built(book(f"<msContents><msItem>{item}</msItem></msContents>"))
    assert lines_of(record, "730") == ["730 0# $81\\c$aGloss$0(test)w1", "730 0# $aDigest$0(test)w2"]
    assert texts(understood(record).root)[0].get_all("work") == ["work/test/w1"]


def test_a_description_without_texts_gains_none():
    assert texts(again(book("<head>A psalter</head>")).root) == []


def test_a_key_that_one_document_defines_reads_back_as_the_same():
    lists = '<listPerson><person xml:id="odo"><persName>Odo of Test</persName></person></listPerson>'
    record = book('<msContents><msItem><author ref="#odo">Odo</author></msItem></msContents>', lists=lists)
    assert "~" in texts(record.root)[0].get("author")
    assert texts(again(record).root)[0].get("author") == texts(record.root)[0].get("author")


def test_paragraphs_and_links_in_a_note_return():
    summary = '<summary><p>Hymns.</p><p>A <ref target="https://example.org/t">red</ref> table.</p></summary>'
    first = built(book(f"<msContents>{summary}</msContents>"))
    assert lines_of(first, "520") == ["520 ## $aHymns. -- A red <https://example.org/t> table."]
    (back,) = understood(first).root.children(Kind.SUMMARY)
    assert back.wording == "Hymns.\nA red table."
    assert [link.get("target") for link in back.children(Kind.LINK)] == ["https://example.org/t"]


def test_a_record_too_long_for_iso_2709_reads_back_whole(tmp_path, program):
    items = "".join(f"<msItem><title>Sermon {n}</title><note>{'word ' * 60}</note></msItem>" for n in range(400))
    record = book(f"<msContents><summary>{'Long. ' * 3000}</summary>{items}</msContents>")
    with (path := tmp_path / "long.mrc").open("wb") as out:
        write_iso2709([built(record)], out, lambda _: None)
    assert len(parts := list(pymarc.MARCReader(path.read_bytes()))) > 1 and all(parts)
    assert not subprocess.run([program("yaz-marcdump"), "-n", path], capture_output=True, check=True).stderr
    (back,) = map(understood, records_in(path))
    assert [text.get("title") for text in texts(back.root)] == [f"Sermon {n}" for n in range(400)]


def edited(record, change):
    return replace(record, root=record.root.with_content(change(list(record.root.content))))


def test_a_statement_added_to_a_marc_record_gets_its_field_among_the_others():
    record = read("245 00 $aPsalter.", "500 ## $aA note.", "852 ## $jMS 1")
    added = edited(record, lambda content: [*content, Node(Kind.BINDING, ("Red velvet.",))])
    assert lines_of(built(added)) == ["245 00 $aPsalter.", "500 ## $aA note.", "563 ## $aRed velvet.", "852 ## $jMS 1"]


def test_a_statement_that_is_removed_takes_its_field_along():
    record = read("245 00 $aPsalter.", "563 ## $aRed velvet.")
    removed = edited(record, lambda content: [node for node in content if node.kind is not Kind.BINDING])
    assert lines_of(built(removed)) == ["245 00 $aPsalter."]


def test_another_profile_places_things_by_its_own_tables():
    forms = {"title": {"field": "200 1#", "end": ""}, "extent": {"field": "215 ##", "subfields": "a=leaves d=size"}}
    profile = Profile(overlay(profile_table("marc21"), {"format": "other", "writing": {"forms": forms}}))
    record = built(read("245 00 $aPsalter.", "300 ## $a8 leaves ;$c200 x 150 mm"), profile=profile)
    assert lines_of(record, "200", "215", "245", "300") == ["200 1# $aPsalter", "215 ## $a8 leaves$d200 x 150 mm"]


WORDS = [
    "Odo",
    "Thorne, E.",
    "1450",
    "f.1r-2v:",
    "Binding:",
    "Layout:",
    " -- ",
    " / ",
    ".",
    ",",
    " ",
    "[",
    "]",
    "1.",
    "<<",
    ">>",
]
WORDS += [
    "1\\c",
    "2\\c",
    "880-01",
    "245-01",
    "Part 1",
    "former owner",
    " [columns: 2]",
    " <http://example.org/a>",
    "Worm damage. ",
]
TAGS = "041 046 100 240 245 260 300 340 500 505 541 561 563 600 700 710 730 751 773 774 852 856 880 999"
FIELDS = st.builds(
    Field,
    st.sampled_from(TAGS.split()),
    st.sampled_from(["  ", "00", "12"]),
    st.lists(
        st.tuples(st.sampled_from("aaabcdegjrtu03468"), st.lists(st.sampled_from(WORDS), max_size=5).map("".join)),
        min_size=1,
        max_size=4,
    ).map(tuple),
)


@given(st.lists(FIELDS, min_size=1, max_size=6))
def test_any_fields_return_as_they_were(fields):
    record = MarcRecord(MANUSCRIPT, tuple(fields))
    assert built(understood(record)) == record


@pytest.mark.parametrize("name", ["penn", "oregon", "princeton-mss", "basel-han", "rsl-slavonic-mss", "sru-oai"])
def test_real_records_return_as_they_were(shared, name):
    originals = records_in(shared / "corpus" / "marc21" / name)[::3]
    assert originals
    assert [built(understood(record)).fields for record in originals] == [record.fields for record in originals]


@pytest.mark.parametrize("name", ["hab-wolfenbuettel", "manuscripta-se", "openn", "wellcome", "enrich-mzk"])
def test_real_tei_gives_valid_marc_with_the_same_parts(shared, tei_set, tmp_path, name):
    originals = [record for file in sorted(tei_set(name).rglob("*.xml"))[:4] for record in records(file.read_bytes())]
    with (path := tmp_path / "out.xml").open("wb") as out:
        write_marcxml(map(built, originals), out, pytest.fail)
    etree.XMLSchema(etree.parse(shared / "schemas" / "MARC21slim.xsd")).assertValid(etree.parse(path))

    def outline(node):
        counts = [len(node.get_all(name)) for name in ("author", "originPlace")]
        return years(node), counts, [outline(part) for kind in (Kind.UNIT, Kind.TEXT) for part in node.children(kind)]

    assert originals
    assert [outline(understood(each).root) for each in records_in(path)] == [outline(each.root) for each in originals]


def test_new_fields_use_only_what_marc21_defines(shared):
    defined = json.loads((shared / "schemas" / "avram-marc21-bib.json").read_text(encoding="utf-8"))["fields"]
    (record,) = records(document(COMPOSITE))
    used = {(field.tag, code) for field in built(record).fields for code, _ in field.subfields}
    assert {(tag, code) for tag, code in used if code not in defined[tag]["subfields"]} == set()
