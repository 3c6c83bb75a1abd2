"""MARC21 from other formats, as AMREMM has it. The descriptions are invented."""

import json
import subprocess

import pymarc
import pytest
from lxml import etree
from marc21_records import built, labels, lines_of, marc, read, records_in, texts, understood, years
from tei_documents import book, document, origin, records, support

from pecia import Catalogue
from pecia.errors import StoreError
from pecia.export.marc.builder import completed
from pecia.export.marc.iso2709 import write_iso2709
from pecia.export.marc.marcxml import write_marcxml
from pecia.mappings.marc.profile import load_profile
from pecia.model import Kind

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
REQUIRED = {"040", "245", "300", "336", "337", "338", "655", "852"}


def converted(record, agency=""):
    return completed(built(record), record, load_profile(), agency, print)


def again(record):
    return understood(converted(record))


def contents(*items):
    return book(f"<msContents>{''.join(f'<msItem>{item}</msItem>' for item in items)}</msContents>")


def test_a_book_of_one_text():
    record = converted(
        book(
            '<msContents><msItem><author ref="http://viaf.org/viaf/100218964">Boethius, -524</author>'
            "<title>The consolation</title><incipit>Carmina qui</incipit>"
            '<textLang mainLang="la"/></msItem></msContents>'
            + support("<support>Parchment</support><extent>88 leaves</extent>", 'material="perg"')
            + '<history><origin><origPlace>Italy</origPlace>, <origDate when="1325">1325</origDate></origin>'
            '<provenance><persName key="p1" role="fmo">Sir Ralph Vane</persName>.</provenance></history>'
            '<additional><surrogates><bibl><ref target="https://example.org/1">Images</ref></bibl></surrogates>'
            "<listBibl><bibl>Summary Catalogue, <biblScope>p. 5</biblScope></bibl></listBibl></additional>"
        ),
        "XxTL",
    )
    assert (record.leader[6:8], record.control("003"), record.control("008")[6:18]) == ("tm", "XxTL", "s1325    it ")
    assert lines_of(record, *(tag for tag in map("{:03}".format, range(10, 884)) if tag != "751")) == [
        "040 ## $aXxTL$beng$cXxTL",
        "041 ## $alat",
        "046 ## $as$c1325",
        "100 0# $aBoethius,$d-524,$eauthor.$4aut$1http://viaf.org/viaf/100218964",
        "245 14 $aThe consolation.",
        "264 #0 $a[Italy],$c[1325]",
        "300 ## $a88 leaves :$bparchment",
        "336 ## $atext$btxt$2rdacontent",
        "337 ## $aunmediated$bn$2rdamedia",
        "338 ## $avolume$bnc$2rdacarrier",
        "500 ## $aIncipit: Carmina qui.",
        "500 ## $aOrigin: Italy, 1325.",
        "510 4# $aSummary Catalogue,$cp. 5",
        "546 ## $aLatin.",
        "561 1# $aSir Ralph Vane.",
        "655 #7 $aManuscripts (documents)$2aat",
        "700 1# $aVane, Ralph,$cSir,$eformer owner.$4fmo",
        "852 ## $aTest Library$jMS 1",
        "856 41 $zImages$uhttps://example.org/1",
    ]


def test_a_composite_has_one_imprint_and_notes_by_part():
    record = converted(book(COMPOSITE))
    assert lines_of(record, "264", "300", "340", "505") == [
        "264 #0 $a[Padua, Italy],$c[between 1325 and 1460]",
        "300 ## $a1 volume (2 parts) :$bpaper, illustrations",
        "340 ## $3Part 1 (fols. 1-16)$apaper ;$b210 x 150 mm",
        "505 00 $gPart 1 (fols. 1-16):$g1. fol. 1:$tDe musica /$rBoethius.$gIncipit: Omnium quidem.$gCompare Guido. --"
        "$g1.1.$tDiagrams. --$g1.2.$gBlank.",
        "505 00 $gPart 2 (Frag. 2):$tMissal.",
    ]
    notes = [field.get("a") for field in record.get_all("500", "563")]
    assert {
        "Layout: Ruled in ink. (2 columns, 30–32 written lines).",
        "Calf, with the arms of Laud (1600–1650).",
    } <= set(notes)
    assert not any(field.get("8") or field.get("0") for field in record.fields)


def test_a_composite_reads_back_with_the_facts_of_each_part():
    back = again(book(COMPOSITE))
    unit, insert, fragment = back.root.children(Kind.UNIT)
    assert [years(part) for part in (back.root, unit, insert)] == [(None, None), (1440, 1460), (1325, 1325)]
    assert (labels(back, unit, "originPlace"), unit.get("heightMm")) == (["Italy", "Padua"], "210")
    assert [text.get("title") for part in (unit, fragment) for text in texts(part)] == [
        "De musica",
        "Diagrams",
        None,
        "Missal",
    ]
    assert (labels(back, texts(unit)[0], "author"), texts(unit)[0].get("incipit")) == (["Boethius"], "Omnium quidem")
    assert labels(back, back.root, "owner") == ["Laud, William, 1573-1645"]


def test_the_title_is_that_of_the_principal_text_and_not_of_a_flyleaf():
    record = converted(
        contents(
            '<locus from="1r" to="1v"/><title type="desc">Pen trials</title>',
            '<locus from="2r" to="90v"/><author>Odo</author><title>Sermones</title>',
        )
    )
    assert lines_of(record, "100", "245", "700") == [
        "100 0# $aOdo,$eauthor.$4aut",
        "245 10 $a[Sermones].",
        "700 02 $aOdo.$tSermones.",
    ]


def test_several_authors_give_no_main_entry():
    record = converted(contents("<author>Odo</author><title>Ars</title>", "<author>Hugo</author><title>Summa</title>"))
    assert lines_of(record, "100", "245") == ["245 00 $a[Ars; Summa]."]
    assert [text.get("title") for text in texts(understood(record).root)] == ["Ars", "Summa"]


def test_another_script_goes_to_880():
    record = converted(contents('<title xml:lang="ar-Latn">Kitāb</title><title xml:lang="ar">كتاب</title>'))
    assert lines_of(record, "245", "880") == ["245 00 $6880-01$aKitāb.", "880 00 $6245-01/(3/r$aكتاب."]


def test_a_label_is_not_doubled_and_a_subject_has_one_note():
    hands = "<handNote>Script: Textualis.</handNote><handNote>Glosses in cursive.</handNote>"
    record = converted(book(f"<physDesc><handDesc>{hands}</handDesc></physDesc>"))
    assert "500 ## $aScript: Textualis. Glosses in cursive." in lines_of(record, "500")


def test_brackets_in_a_note_are_only_words():
    (layout,) = read("500 ## $aDecoration: Initials. [type: decInit]").root.children(Kind.DECORATION)
    assert (layout.wording, layout.get("type")) == ("Initials. [type: decInit]", None)


def test_the_library_code_is_a_setting_and_what_is_dropped_is_counted(tmp_path):
    decoration = '<physDesc><decoDesc><decoNote type="decInit">Initials.</decoNote></decoDesc></physDesc>'
    (source := tmp_path / "a.xml").write_bytes(document(decoration))
    catalogue, out = Catalogue(tmp_path / "store"), tmp_path / "out.mrc"
    catalogue.ingest(source)
    assert catalogue.export("marc21", out).left_behind == {"<decoNote> @type": 1}
    assert lines_of(records_in(out)[0], "003", "040") == ["040 ## $beng"]
    (settings := tmp_path / "store" / "pecia.toml").write_text('marc_code = "XxTL"', encoding="utf-8")
    catalogue.export("marc21", out)
    catalogue.convert(source, to="marc21", output=(other := tmp_path / "other.mrc"))
    assert [records_in(path)[0].control("003") for path in (out, other)] == ["XxTL", "XxTL"]
    settings.write_text('marc_code = "Our library"', encoding="utf-8")
    with pytest.raises(StoreError, match="marc_code"):
        catalogue.export("marc21", out)


def test_a_fresh_record_gains_what_it_lacks_but_nothing_from_a_private_note(tmp_path):
    original = marc("001 1", "245 00 $aPsalter.", "500 ## $aWorn.", "500 ## $aWorn.", "590 0# $aShelfmark: Safe 7")
    with (source := tmp_path / "a.mrc").open("wb") as out:
        write_iso2709([original], out, print)
    Catalogue(tmp_path / "store").convert(source, to="marc21", output=tmp_path / "b.mrc")
    (fresh,) = records_in(tmp_path / "b.mrc")
    assert REQUIRED - {field.tag for field in fresh.fields} == {"852"}
    assert lines_of(fresh, "500", "590") == ["500 ## $aWorn.", "590 0# $aShelfmark: Safe 7"]


@pytest.mark.parametrize("name", ["hab-wolfenbuettel", "manuscripta-se", "openn", "wellcome", "enrich-mzk"])
def test_real_tei_gives_valid_marc_with_the_same_facts(shared, tei_set, tmp_path, name):
    originals = [record for file in sorted(tei_set(name).rglob("*.xml"))[:4] for record in records(file.read_bytes())]
    with (path := tmp_path / "out.xml").open("wb") as out:
        write_marcxml(map(converted, originals), out, pytest.fail)
    etree.XMLSchema(etree.parse(shared / "schemas" / "MARC21slim.xsd")).assertValid(etree.parse(path))

    def facts(record):
        parts = [node for node in record.root.walk() if node is record.root or node.kind in (Kind.UNIT, Kind.TEXT)]
        names = ("shelfmark", "earliestYear", "latestYear", "material", "heightMm")
        return [{value for part in parts for value in part.get_all(name)} for name in names]

    assert originals
    assert all({field.tag for field in each.fields} >= REQUIRED for each in records_in(path))
    assert [facts(understood(each)) for each in records_in(path)] == list(map(facts, originals))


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


def test_a_description_without_texts_gains_none():
    assert texts(again(book("<head>A psalter</head>")).root) == []


def test_a_record_too_long_for_iso_2709_reads_back_whole(tmp_path, program):
    items = "".join(f"<msItem><title>Sermon {n}</title><note>{'word ' * 60}</note></msItem>" for n in range(400))
    record = book(f"<msContents><summary>{'Long. ' * 3000}</summary>{items}</msContents>")
    with (path := tmp_path / "long.mrc").open("wb") as out:
        write_iso2709([built(record)], out, lambda _: None)
    assert len(parts := list(pymarc.MARCReader(path.read_bytes()))) > 1 and all(parts)
    assert not subprocess.run([program("yaz-marcdump"), "-n", path], capture_output=True, check=True).stderr
    (back,) = map(understood, records_in(path))
    assert [text.get("title") for text in texts(back.root)] == [f"Sermon {n}" for n in range(400)]


def test_new_fields_use_only_what_marc21_defines(shared):
    defined = json.loads((shared / "schemas" / "avram-marc21-bib.json").read_text(encoding="utf-8"))["fields"]
    (record,) = records(document(COMPOSITE))
    used = {(field.tag, code) for field in converted(record).fields for code, _ in field.subfields}
    assert {(tag, code) for tag, code in used if code not in defined[tag]["subfields"]} == set()


@pytest.mark.parametrize(
    ("owners", "heading"),
    [
        ('<persName role="fmo">Ann Wyke (1722 - 74)</persName>', "700 1# $aWyke, Ann,$d1722-1774,"),
        ('<persName role="fmo">Ann Wyke (1741 - 1820)</persName>', "700 1# $aWyke, Ann,$d1741-1820,"),
        (
            '<persName role="fmo">Wyke, Ann, 1722-1774</persName>; <persName role="fmo">Wyke, Ann</persName>',
            "700 1# $aWyke, Ann,$d1722-1774,",
        ),
        ('<name role="fmo">Abbey of Bobbio</name>', "710 2# $aAbbey of Bobbio,"),
        ('<name role="fmo">Radcliffe Library, Oxford</name>', "710 2# $aRadcliffe Library, Oxford,"),
        ('<name role="fmo">Christ Church (Dover, Del.)</name>', "710 2# $aChrist Church (Dover, Del.),"),
        ('<name role="fmo">Wyke, Ann, -approximately 1530</name>', "700 1# $aWyke, Ann,$d-approximately 1530,"),
        ('<name role="fmo">Ann Wyke (born 1460, died 1525)</name>', "700 1# $aWyke, Ann,$d1460-1525,"),
        ('<name role="fmo">Richard Church</name>', "700 1# $aChurch, Richard,"),
    ],
)
def test_an_owner_has_one_heading(owners, heading):
    record = converted(book(f"<history><provenance>{owners}</provenance></history>"))
    assert lines_of(record, "700", "710") == [f"{heading}$eformer owner.$4fmo"]


@pytest.mark.parametrize(
    ("forename", "surname", "heading"),
    [("Leonardo", "Bruni", "1# $aBruni, Leonardo"), ("Jón", "Arason Jónsson", "0# $aJón Arason Jónsson")],
)
def test_a_marked_surname_comes_first_unless_it_is_a_patronymic(forename, surname, heading):
    name = f"<persName><forename>{forename}</forename> <surname>{surname}</surname></persName>"
    record = converted(contents(f"<author>{name}</author><title>Letters</title>"))
    assert lines_of(record, "100") == [f"100 {heading},$eauthor.$4aut"]


@pytest.mark.parametrize(
    ("title", "lines"),
    [
        ("Kitāb al-Shifāʼ كتاب الشفاء", ["245 00 $6880-01$aKitāb al-Shifāʼ.", "880 00 $6245-01/(3/r$aكتاب الشفاء."]),
        ("Notes on كتاب الشفاء", ["245 00 $aNotes on كتاب الشفاء."]),
    ],
)
def test_a_title_in_two_scripts_has_an_880(title, lines):
    assert lines_of(converted(contents(f"<title>{title}</title>")), "245", "880") == lines


def test_a_subject_goes_to_the_field_for_what_it_names():
    fast = "http://id.worldcat.org/fast/"
    terms = (
        f'<keywords scheme="{fast}"><term target="{fast}1204170">Pennsylvania--Philadelphia</term>'
        f'<term target="{fast}557988">Christ Church (Philadelphia, Pa.)</term></keywords>'
        "<keywords><term><persName>Wyke, Ann</persName></term><term>Goths</term></keywords>"
    )
    record = converted(book(profile=f"<textClass>{terms}</textClass>"))
    assert sorted(lines_of(record, "600", "610", "650", "651")) == [
        "600 14 $aWyke, Ann.",
        f"610 27 $aChrist Church (Philadelphia, Pa.)$2fast$0{fast}557988",
        "650 #4 $aGoths.",
        f"651 #7 $aPennsylvania$zPhiladelphia.$2fast$0{fast}1204170",
    ]


def test_the_physical_description_reads_well_and_no_note_repeats_it():
    source = book(support("<support>Paper</support><extent>6 leaves : 204 x126mm.</extent>", 'material="mixed"'))
    assert lines_of(converted(source), "300") == ["300 ## $a6 leaves :$bpaper ;$c204 x 126 mm"]
    assert not [line for line in lines_of(converted(source), "500") if "Extent" in line]
    assert set(again(source).root.get_all("material")) == {"mixed", "paper"}


def test_an_owner_in_prose_is_the_one_who_has_a_heading():
    heading = "<respStmt><resp>former owner</resp><persName>Allen, George, 1808-1876</persName></respStmt>"
    history = "<history><provenance>Owned by George Allen.</provenance></history>"
    record = book(f"<msContents><msItem><title>Hours</title>{heading}</msItem></msContents>{history}")
    assert len(record.root.get_all("owner")) == 1


def test_a_stray_accent_in_a_heading_does_not_stop_the_reading():
    record = read("245 00 $aHours", "561 ## $aOwned by George Allen.", "700 1# $aWyke, \u0301 Ann,$eformer owner.")
    assert len(record.root.get_all("owner")) == 2


def test_the_town_of_a_house_is_named_once():
    place = "<country>Germany</country>, <settlement>Lorsch</settlement>, <orgName>Benedictine abbey</orgName>"
    (line,) = lines_of(converted(book(origin(f"<origPlace>{place}</origPlace>"))), "264")
    assert line.startswith("264 #0 $a[Lorsch, Benedictine abbey, Germany]")


@pytest.mark.parametrize("house", ["Malmesbury, Benedictine abbey", "Würzburg, St. Kilian", "Mainz Charterhouse"])
def test_a_house_and_its_town_are_read_back_as_two_places(house):
    place = f'<origPlace><orgName key="o1">{house}</orgName></origPlace>'
    record = again(book(origin(place)))
    names = {entity.label for entity in record.entities if entity.keys[0] in record.root.get_all("originPlace")}
    assert names == {house, house.split()[0].rstrip(",")}


def test_namesakes_whom_the_catalogue_tells_apart_have_a_heading_each():
    names = (("p1", "Jean Roux, b. 1734"), ("p2", "Jean Roux"))
    notes = "".join(f'<provenance><persName key="{k}" role="fmo">{name}</persName></provenance>' for k, name in names)
    assert lines_of(converted(book(f"<history>{notes}</history>")), "700") == [
        "700 1# $aRoux, Jean,$db. 1734,$eformer owner.$4fmo",
        "700 1# $aRoux, Jean,$eformer owner.$4fmo",
    ]


def test_the_mixed_materials_of_a_unit_are_a_term_of_their_own():
    unit = support("<support>Paper and parchment</support>", 'material="mixed"')
    source = book(f"<msPart><msIdentifier><idno>A</idno></msIdentifier>{unit}</msPart>")
    materials = [field.get("a").lower() for field in converted(source).fields if field.tag == "340" and field.get("3")]
    assert materials == ["paper and parchment", "mixed materials"]
    assert set(next(again(source).root.children(Kind.UNIT)).get_all("material")) == {"mixed", "paper", "parchment"}


@pytest.mark.parametrize(
    ("note", "heading"),
    [
        ("Sold by Karl. L. Weiss (Santa Fe, N.M.).", "Weiss, Karl. L."),
        ("Owned by Brandt. L. Weiss (bookplate, inside cover).", "Brandt"),
        ("Owned by Brandt. L. Weiss (Santa Fe, N.M.) saw it.", "Brandt"),
    ],
)
def test_a_stray_stop_after_a_forename_does_not_end_the_name(note, heading):
    record = converted(book(f"<history><provenance>{note}</provenance></history>"))
    assert next(field.get("a") for field in record.fields if field.tag == "700").rstrip(",") == heading


def test_a_sentence_on_an_acquisition_is_not_read_back_as_a_name():
    record = again(book("<history><acquisition>Jón Pálsson, Hólum, seldi, 1931.</acquisition></history>"))
    assert not [entity for entity in record.entities if "seldi" in entity.label]
