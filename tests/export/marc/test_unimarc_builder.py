"""UNIMARC from TEI and MARC21, and those from UNIMARC. Expected fields follow the two formats' manuals."""

import json
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from marc21_records import built, labels, lines_of, marc, texts, years
from marc21_records import understood as from_marc21
from tei_documents import book
from unimarc_records import BESTIARY, PRINTED, SERMONS, read, understood

from pecia.export.marc.builder import completed
from pecia.export.tei import write_tei
from pecia.ingest.interpret import interpret
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.tei import read_tei
from pecia.mappings.marc.flavour import flavour_of
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.names import narrower_terms, roles_in_codes
from pecia.model import Kind, keys

UNIMARC = load_profile("unimarc")
NAMES = ("author", "owner", "heldBy", "originPlace")
EXAMPLES = Path(__file__).parents[3] / "examples"
HOURS = marc(
    "001 77",
    "003 Aldersey",
    "008 990102q14uu1500be############000#0#lat#d",
    "040 ## $aAldersey$beng$cAldersey",
    "041 0# $alatfre",
    "100 1# $6880-01$aPetrov, Ivan,$d1400-1470,$eauthor.$0http://viaf.org/viaf/1",
    "245 14 $aThe hours of the day :$bwith prayers /$cby Ivan Petrov.",
    "264 #0 $a[Bruges],$c[15th century]",
    "300 ## $a120 leaves :$bparchment ;$c180 x 120 mm",
    "500 ## $aCollation: 1-15⁸.",
    "561 ## $aOwned by Ann Vane.$5Aldersey",
    "650 #0 $aPrayer$zBelgium$y15th century$vEarly works to 1800.",
    "700 1# $aVane, Ann,$eformer owner.",
    "773 0# $tVane papers$gItem 3$w(Aldersey)70",
    "852 ## $aAldersey College$jMS 9",
    "880 1# $6100-01$aПетров, Иван,$d1400-1470",
    "950 ## $aseen",
)


def from_tei(name):
    contents = read_tei((EXAMPLES / name).read_bytes(), name, print)
    return interpret(contents.records[0], print, contents.entries)


def facts(record):
    """Those of the book and of each unit, with their texts. A heading inverts a name, and a note ends in a stop."""

    def words(values):
        return {" ".join(sorted(keys.fold(value).split())) for value in values}

    found = []
    for unit in (record.root, *record.root.children(Kind.UNIT)):
        parts = [
            unit,
            *(inner for text in unit.children(Kind.TEXT) for inner in text.walk() if inner.kind is Kind.TEXT),
        ]
        named = [words(n for p in parts for n in labels(record, p, name)) for name in NAMES]
        stated = [words(v for p in parts for v in p.get_all(name)) for name in ("shelfmark", "leafCount", "incipit")]
        found.append((years(unit), named, stated))
    return found


def outline(record, node):
    """What a book, a unit or a text is found by, and the same of its parts."""
    names = {name: labels(record, node, name) for name in NAMES}
    values = {name: node.get_all(name) for name in ("shelfmark", "leafCount", "language", "locus", "incipit")}
    if any(node.children(Kind.UNIT)):
        del values["language"]  # 101 is mandatory, and gives a composite the languages of its parts
    parts = [part for part in node.children(Kind.UNIT, Kind.TEXT) if not part.get("addedEntry")]
    return years(node), names, values, [outline(record, part) for part in parts]


def test_unimarc_as_marc21():
    record = built(read(*BESTIARY))
    assert record.leader[5:8] == "ntm"
    assert lines_of(
        record, "008", "041", "100", "240", "245", "264", "300", "561", "563", "650", "700", "751", "852"
    ) == [
        "008 200105q12751300fr            000 | fro d",
        "041 ## $afro$hlat",
        "100 0# $aGuillaume de Vaucelle,$d1230?-1290?,$eauthor.$4aut$0(Valmont)A1",
        "240 10 $aBestiaire de Vaucelle$0(Valmont)W77",
        "245 13 $aLe bestiaire :$ben vers /$cGuillaume de Vaucelle.",
        "264 #0 $aAtrebati,$cfin du XIIIe siècle.",
        "300 ## $a96 f. :$bparchemin ;$c240 x 170 mm",
        "561 1# $3Ms 42$aEx-libris de Jeanne Morlaix, 1702$5FR-999990101",
        "563 ## $3Ms 42$aveau brun, XVIIe siècle$5FR-999990101",
        "650 #7 $aAnimaux$xSymbolisme$zFrance$yMoyen âge$2rameau",
        "700 1# $aMorlaix, Jeanne,$d1660-1731,$eformer owner.$4fmo$0(Valmont)A2$3Ms 42$5FR-999990101",
        "700 0# $aRaoul,$cclerc,$escribe.$4scr",
        "751 ## $aArras$4prp",
        "852 ## $aBibliothèque de Valmont$bFonds ancien$jMs 42",
    ]


def test_embedded_fields_and_other_scripts_in_marc21():
    assert lines_of(built(read(*SERMONS, leader=PRINTED)), "100", "773", "852", "880") == [
        "100 1# $6880-01$aДюваль, Ж.$q(Жан),$d1700-1760,$eauthor.$4aut$0(XYZ)RU\\XYZ\\AUTH\\1",
        "773 0# $aИванов, И.$tСобрание слов$dСПб., 1760$gЧ. 2$w(XYZ)RU\\XYZ\\70",
        "852 ## $aXYZ$j18.1.2",
        "852 ## $aXYZ$j99/7",
        "880 1# $6100-01$aDuval, J.,$eauthor.$4aut",
    ]


def test_marc21_as_unimarc():
    record = built(from_marc21(HOURS), profile=UNIMARC)
    assert (record.leader[5:8], flavour_of(record)) == ("nbm", "unimarc")
    assert lines_of(record, "100", "101", "102", "200", "210", "215", "307", "317", "461", "606", "700", "702") == [
        "100 ## $a19990102f14  1500u  u0engy50        ",
        "101 0# $alat$afre",
        "102 ## $aBE",
        "200 1# $a\x98The \x9chours of the day$ewith prayers$fby Ivan Petrov",
        "210 #1 $a[Bruges]$d[15th century]",
        "215 ## $a120 leaves$cparchment$d180 x 120 mm",
        "307 ## $aCollation: 1-15⁸.",
        "317 ## $aOwned by Ann Vane.$5Aldersey",
        "461 #1 $tVane papers$vItem 3$070",
        "606 ## $aPrayer$yBelgium$z15th century$jEarly works to 1800$2lc",
        "700 #1 $6a01$7ba$aPetrov$bIvan$f1400-1470$3http://viaf.org/viaf/1$4070",
        "700 #1 $6a01$7ca$aПетров$bИван$f1400-1470",
        "702 #1 $aVane$bAnn$4390",
    ]


def test_rusmarc_gets_embedded_fields():
    record = built(from_marc21(HOURS), profile=load_profile("rusmarc"))
    assert lines_of(record, "461") == ["461 #1 $100170$12001 $aVane papers$vItem 3"]


def test_a_record_is_found_by_the_same_things_in_the_other_format():
    for record in (read(*BESTIARY), read(*SERMONS, leader=PRINTED)):
        crossed = from_marc21(built(record))
        assert outline(crossed, crossed.root) == outline(record, record.root)
        assert texts(crossed.root)[0].get("author") == texts(record.root)[0].get("author")


def test_local_fields_stay_behind_and_are_reported():
    record = built(read(*BESTIARY), warnings := [])
    assert (record.get_all("886", "999", "003"), "999" in warnings) == ([], True)
    assert not any(field.get("9") for field in record.fields)


@pytest.mark.parametrize("name", ["boethius.tei.xml", "composite.tei.xml", "hours.tei.xml"])
def test_tei_reads_back_from_unimarc(name):
    record = from_tei(name)
    written = built(record, profile=UNIMARC)
    again = understood(written)
    assert facts(again) == facts(record)
    assert built(again, profile=UNIMARC) == written


def test_what_is_written_follows_the_definitions_of_the_fields(shared):
    schema = json.loads((shared / "schemas" / "avram-unimarc-bib.json").read_text(encoding="utf-8"))["fields"]
    for record in (*map(from_tei, ("boethius.tei.xml", "composite.tei.xml", "hours.tei.xml")), from_marc21(HOURS)):
        written = built(record, profile=UNIMARC)
        tags = Counter(field.tag for field in written.fields if field.get("7") in (None, "ba"))
        assert {"001", "100", "101", "200", "801"} <= tags.keys()
        assert [tag for tag, count in tags.items() if count > 1 and not schema[tag]["repeatable"]] == []
        assert len(written.get_all("100")[0].get("a")) == 36
        for field in (field for field in written.fields if field.tag != "886"):
            codes = Counter(code for code, _ in field.subfields if code not in "679")
            defined = schema[field.tag].get("subfields", {})
            assert [c for c, n in codes.items() if c not in defined or (n > 1 and not defined[c]["repeatable"])] == []


def test_unimarc_as_tei(shared, program, tmp_path):
    for name, record in (("a.xml", read(*BESTIARY)), ("b.xml", read(*SERMONS, leader=PRINTED))):
        (tmp_path / name).write_bytes(document := write_tei(record, print))
        again = interpret(read_tei(document, name, print).records[0], print)
        assert outline(again, again.root) == outline(record, record.root)
        assert b"<author" in document
    jing = [program("jing"), shared / "schemas" / "tei_all.rng", *sorted(tmp_path.iterdir())]
    assert subprocess.run(jing, capture_output=True, text=True, encoding="utf-8").stdout == ""


def test_a_continuator_is_no_conservator_and_comes_back():
    crossed = built(read("001 1", "200 1# $aChronique", "702 #1 $aMorlaix$bJean$4257"))
    assert lines_of(crossed, "700") == ["700 1# $aMorlaix, Jean,$econtinuator.$4ctb"]
    assert lines_of(built(from_marc21(crossed), profile=UNIMARC), "702") == ["702 #1 $aMorlaix$bJean$4257"]
    restorer = from_marc21(marc("001 2", "245 00 $aHours", "700 1# $aVane, Ann$4con"))
    assert lines_of(built(restorer, profile=UNIMARC), "702") == ["702 #1 $aVane$bAnn$4570"]


def test_every_relator_of_the_standard_has_a_role(shared):
    standard = json.loads((shared / "schemas" / "avram-unimarc-bib.json").read_bytes())
    names = standard["codelists"]["unimarc-relator-codes"]["codes"]
    assert [number for number in names if not roles_in_codes(number)] == ["000"]  # undetermined
    assert {number: names[number].lower() for number in narrower_terms()} == narrower_terms()


@pytest.mark.parametrize(
    ("given", "written"),
    [
        ("ISNI000000012321080X", "https://isni.org/isni/000000012321080X"),
        ("ISNI 0000 0001 2321 080X", "https://isni.org/isni/000000012321080X"),
        ("ISNI0000000123210801", "(isni)0000000123210801"),  # its check character is wrong
    ],
)
def test_an_isni_in_marc21(given, written):
    crossed = built(read("001 1", "200 1# $aChronique", f"702 #1 $aMorlaix$bJean$o{given}"))
    assert lines_of(crossed, "700") == [f"700 1# $aMorlaix, Jean.$0{written}"]


def test_an_isni_in_unimarc():
    record = from_marc21(marc("001 2", "245 00 $aHours", "700 1# $aVane, Ann$0https://isni.org/isni/000000012321080X"))
    assert lines_of(built(record, profile=UNIMARC), "702") == ["702 #1 $aVane$bAnn$oISNI000000012321080X"]


def test_a_composite_from_tei_names_its_parts_in_words_and_each_person_once():
    written = built(from_tei("composite.tei.xml"), profile=UNIMARC)
    assert lines_of(written, "210", "620", "701") == [
        "210 #1 $a[England and Italy]$d[between 1151 and 1500]",
        "210 #1 $aPart 1: [England]$d[between 1151 and 1175]",
        "210 #1 $aPart 2: [Italy]$d[between 1451 and 1500]",
        "620 ## $aEngland$3http://www.wikidata.org/entity/Q21",
        "620 ## $aItaly$3http://www.wikidata.org/entity/Q38",
        "701 #0 $aAugustine$4070",
        "701 #0 $aCicero$4070",
    ]
    assert not {code for field in written.fields for code, _ in field.subfields} & set("689")


def test_local_fields_of_marc21_stay_behind_and_are_reported():
    record = built(from_marc21(HOURS), warnings := [], UNIMARC)
    assert (record.get_all("886", "950"), warnings) == ([], ["950"])


def test_a_country_from_marc21_is_no_town():
    record = from_marc21(marc("001 2", "245 00 $aHours", "751 ## $aFrance$4prp", "751 ## $aRouen$4prp"))
    assert lines_of(built(record, profile=UNIMARC), "620") == ["620 ## $aFrance", "620 ## $dRouen"]


def test_a_defective_text_is_said_to_be():
    items = '<msItem><title>Ars</title><incipit defective="true">et sic</incipit></msItem>'
    items += '<msItem defective="true"><title>Summa</title></msItem>'
    record = book(f"<msContents>{items}</msContents>")
    first, second = built(record, profile=UNIMARC).get_all("327")[0].get_all("a")
    assert (first.endswith("et sic. Begins imperfectly."), second) == (True, "2. Summa. — Incomplete.")


def test_the_library_issues_the_record_under_its_own_code():
    record = from_tei("hours.tei.xml")
    whole = completed(built(record, profile=UNIMARC), record, UNIMARC, "FR-999990101", print)
    assert lines_of(whole, "801")[-1].startswith("801 #3 $aFR$bFR-999990101$c")
    assert "608 ## $aManuscripts (documents)$2aat" in lines_of(whole, "608")


def read_back(record, name="unimarc"):
    profile = load_profile(name)
    return interpret(read_marc(built(record, profile=profile), print, profile), print).root


def test_the_form_and_the_date_in_245_are_no_part_of_the_title():
    deed = "245 00 $aDeed of sale :$kmanuscript,$f1358."
    record = built(from_marc21(marc("001 2", deed)), profile=UNIMARC)
    assert lines_of(record, "200") + lines_of(record, "210") == ["200 1# $aDeed of sale$bmanuscript", "210 #1 $d1358"]
    record = built(from_marc21(marc("001 2", deed, "264 #0 $aYork")), profile=UNIMARC)
    assert [field.get("d") for field in record.get_all("210")] == [None]
    assert "1358" in lines_of(record, "300")[0]


@pytest.mark.parametrize(("year", "countries"), [(1358, []), (1858, ["102 ## $aUS"])])
def test_the_country_of_the_library_is_not_given_as_that_of_a_medieval_deed(year, countries):
    record = from_marc21(marc("001 2", f"008 990102s{year}####pau###########000#0#eng#d", "245 00 $aDeed"))
    assert [line for line in lines_of(built(record, profile=UNIMARC), "102") if "XX" not in line] == countries


def test_a_composite_keeps_the_date_and_the_size_that_are_its_own():
    size = '<dimensions type="leaf" unit="mm"><height>240</height><width>155</width></dimensions>'
    whole = f"<physDesc><objectDesc><supportDesc><extent>{size}</extent></supportDesc></objectDesc></physDesc>"
    whole += '<history><origin><origDate notBefore="1201" notAfter="1300">s. xiii</origDate></origin></history>'
    part = '<msPart><physDesc><objectDesc><supportDesc material="perg"/></objectDesc></physDesc></msPart>'
    root = read_back(book(whole + part * 2))
    assert [root.get(name) for name in ("earliestYear", "latestYear", "heightMm")] == ["1201", "1300", "240"]


def test_every_author_of_a_listed_text_reads_back():
    items = "<msItem><author>Ann Vane</author><author>Ivan Petrov</author><title>Letters</title></msItem>"
    root = read_back(book(f"<msContents>{items}<msItem><title>Summa</title></msItem></msContents>"))
    letters = next(text for text in root.walk() if text.kind is Kind.TEXT and text.get("title") == "Letters")
    assert len(letters.get_all("author")) == 2


@pytest.mark.parametrize("name", ["unimarc", "plovdiv"])
def test_mixed_materials_are_not_written_as_the_one_that_is_named(name):
    support = '<supportDesc material="mixed"><support>Paper</support></supportDesc>'
    record = book(f"<physDesc><objectDesc>{support}</objectDesc></physDesc>")
    fields = built(record, profile=load_profile(name)).get_all("215", "245")
    assert [field.get("c") or field.get("h") for field in fields] == ["mixed materials, including paper"]
    assert set(read_back(record, name).get_all("material")) == {"mixed", "paper"}
