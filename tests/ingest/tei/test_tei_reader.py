"""Reading descriptions. All records here are invented."""

import pytest
from tei_documents import IDENTIFIER, book, document, every, find, origin, records, support, written, years

from pecia.ingest.tei import read_tei
from pecia.model import EntityKind, Kind


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ('when="1325"', (1325, 1325)),
        ('when="1325-03-07"', (1325, 1325)),
        ('from="1400" to="1410-06"', (1400, 1410)),
        ('notBefore="1450" notAfter="1410"', (1450, 1410)),
        ('notBefore="-0040" notAfter="0030"', (-40, 30)),
        ('notBefore="1450"', (1450, None)),
        ('notAfter="1450"', (None, 1450)),
        ('notBefore-iso="0850" notAfter-iso="0899"', (850, 899)),
        ('when-custom="1100" datingMethod="#Hijri-qamari"', (1688, 1689)),
        ('when="soon"', (None, None)),
    ],
)
def test_dates_in_attributes(attributes, expected):
    assert years(book(origin(f"<origDate {attributes}/>")).root) == expected


def test_an_unconverted_hijri_year_is_converted_and_reported():
    warnings = []
    record = book(origin('<origDate calendar="#Hijri-qamari" when="1100">1100</origDate>'), warnings)
    assert years(record.root) == (1688, 1689)
    assert len(warnings) == 1 and 'when="1100" looks unconverted' in warnings[0]


def test_a_stated_date_wins_and_a_parsed_one_says_so():
    stated = book(origin('<origDate notBefore="1420" notAfter="1430">15th century</origDate>')).root
    parsed = book(origin("<origDate>15th century</origDate>")).root
    assert (years(stated), "earliestYear" in stated.get_all("parsed")) == ((1420, 1430), False)
    assert (years(parsed), "earliestYear" in parsed.get_all("parsed")) == ((1401, 1500), True)


def test_each_date_stays_where_it_was_stated():
    record = book(origin('<origDate when="1500"/>') + "<msPart>" + origin('<origDate when="1200"/>') + "</msPart>")
    assert [years(node) for node in (record.root, *every(record, Kind.UNIT))] == [(1500, 1500), (1200, 1200)]


def test_texts_with_the_same_number_stay_under_their_own_units():
    part = '<msPart><msContents><msItem n="1"><title>{}</title></msItem></msContents></msPart>'
    units = every(book(part.format("Hymns") + part.format("Psalms")), Kind.UNIT)
    assert [[text.get("title") for text in unit.children(Kind.TEXT)] for unit in units] == [["Hymns"], ["Psalms"]]


def test_nesting_and_order_are_kept():
    items = '<msContents><msItem n="a"><msItem n="a2"/><msItem n="a1"/></msItem><msItem n="b"/></msContents>'
    root = book(f'<msPart n="I"><msPart n="I.1">{items}</msPart></msPart><msFrag n="F"/>').root

    def outline(node):
        return [(part.get("number"), outline(part)) for part in node.children(Kind.UNIT, Kind.TEXT)]

    assert outline(root) == [("I", [("I.1", [("a", [("a2", []), ("a1", [])]), ("b", [])])]), ("F", [])]
    assert [unit.aspect for unit in root.children(Kind.UNIT)] == [None, "fragment"]


def test_a_structured_item_of_only_notes_is_a_remark_and_keeps_its_place():
    items = "<msItemStruct><title>Ars</title></msItemStruct><msItemStruct><note>Then verse:</note></msItemStruct>"
    record = book(f"<msContents>{items}<msItem><note>A hymn.</note></msItem></msContents>")
    assert len(every(record, Kind.TEXT)) == 2
    assert find(written(record), "//t:msContents/*/*/text()") == ["Ars", "Then verse:", "A hymn."]


def test_the_parts_of_a_binding_are_statements_of_it():
    binding = '<binding><b:sewing xmlns:b="urn:b">On three thongs.</b:sewing></binding>'
    record = book(f"<physDesc><bindingDesc>{binding}</bindingDesc></physDesc>")
    assert [node.aspect for node in every(record, Kind.BINDING)] == [None, "sewing"]
    assert find(written(record), "//t:binding/t:p/t:seg[@type='sewing']/text()") == ["On three thongs."]


def test_paragraphs_keep_their_words_and_breaks():
    record = book("<msContents><summary><p>Hymns.</p><p>A <hi>red</hi> table.</p></summary></msContents>")
    assert [node.wording for node in every(record, Kind.SUMMARY)] == ["Hymns.\nA red table."]


def test_superscripts_are_not_run_into_numbers():
    text = '<msContents><msItem><locus>12<hi rend="superscript">v</hi></locus></msItem></msContents>'
    record = book(text + support('<collation>1<hi rend="superscript">8</hi></collation>'))
    assert [(quire.get("quireNumber"), quire.get("quireSize")) for quire in every(record, Kind.QUIRE)] == [("1", "8")]
    assert every(record, Kind.TEXT)[0].get("locus") == "12v"


def test_the_number_of_a_part_is_a_shelfmark_of_the_book():
    part = "<msPart><msIdentifier><altIdentifier><idno>Frag. 7</idno></altIdentifier></msIdentifier></msPart>"
    root = book(part).root
    assert (root.get("shelfmark"), root.get_all("otherShelfmark")) == ("MS 1", ["Frag. 7"])


def test_a_bad_language_tag_is_left_out_and_reported():
    warnings = []
    record = book('<msContents><msItem><title xml:lang="la tin">Ars</title></msItem></msContents>', warnings)
    (title,) = every(record, Kind.TITLE)
    assert (title.wording, title.get("languageTag")) == ("Ars", None)
    assert len(warnings) == 1 and 'xml:lang="la tin"' in warnings[0]


def test_an_unknown_element_is_a_note_that_names_it():
    (note,) = every(book('<physDesc><x:smell xmlns:x="urn:x" depth="2">Of smoke.</x:smell></physDesc>'), Kind.NOTE)
    assert (note.wording, note.get("source"), note.get("otherAttribute")) == ("Of smoke.", "tei:smell", "depth=2")


def test_descriptions_are_found_anywhere_but_a_cited_one_is_no_record():
    cited = f"<additional><listBibl><msDesc>{IDENTIFIER}</msDesc></listBibl></additional>"
    first = document(source=f'<listBibl><msDesc xml:id="a">{cited}</msDesc><msDesc xml:id="b"/></listBibl>')
    second = document(source='<msDesc xml:id="c"/>')
    found = records(b'<teiCorpus xmlns="http://www.tei-c.org/ns/1.0">' + first + second + b"</teiCorpus>")
    assert [record.identifier for record in found] == ["a", "b", "c"]


def test_master_p4_gives_the_statements_of_p5():
    data = b"""<!DOCTYPE TEI.2 SYSTEM "absent.dtd"><TEI.2><teiHeader><fileDesc><sourceDesc><msDescription id="r1">
        <msIdentifier><repository>Abbey</repository><idno>R 1</idno></msIdentifier>
        <msHeading><title>Graduale</title><origDate notBefore="1734" notAfter="1734"/>
          <textLang langKey="LAT">Latinsky.</textLang></msHeading>
        <physDesc><support><p><material>Paper</material></p></support><extent>77 leaves</extent>
          <msWriting hands="1"><handDesc scribe="A"><p>One hand.</p></handDesc></msWriting></physDesc>
        </msDescription></sourceDesc></fileDesc></teiHeader></TEI.2>"""
    (record,) = records(data)
    facts = [record.root.get(name) for name in ("shelfmark", "title", "language", "material", "leafCount")]
    assert (record.identifier, facts, years(record.root)) == (
        "r1",
        ["R 1", "Graduale", "la", "paper", "77"],
        (1734,) * 2,
    )
    assert [hand.wording for hand in every(record, Kind.HAND) if not hand.aspect] == ["One hand."]


def test_an_authority_list_gives_names_lives_and_identifiers():
    person = """<listPerson><person xml:id="p1"><persName type="variant">Boèce</persName>
        <persName type="display">Boethius</persName><death when="0524"/><idno type="VIAF">100218964</idno></person>
        </listPerson>"""
    (entry,) = read_tei(document(source="<p/>", lists=person), "persons.xml", [].append).entries
    assert (entry.kind, entry.label, entry.keys[0]) == (EntityKind.PERSON, "Boethius", "agent/test/p1")
    expected = {("altLabel", "Boèce"), ("deathYear", "524"), ("sameAs", "http://viaf.org/viaf/100218964")}
    assert set(entry.values) == expected


def test_lists_in_two_documents_share_a_person_only_if_number_and_name_agree():
    def keys(file, name):
        person = f'<listPerson><person xml:id="p1"><persName>{name}</persName></person></listPerson>'
        return set(read_tei(document(lists=person), file, [].append).entries[0].keys)

    assert keys("a.xml", "Anna Roth") & keys("b.xml", "Anna Roth")
    assert not keys("a.xml", "Anna Roth") & keys("b.xml", "Emil Lang")


def test_keywords_in_the_header_are_subjects_of_its_only_book():
    keywords = """<textClass><keywords scheme="#LCSH"><list><item><term key="s1">Logic</term></item><item>Law</item>
        </list></keywords></textClass>"""
    subjects = every(book(profile=keywords), Kind.SUBJECT)
    assert [(node.wording, node.get("vocabulary")) for node in subjects] == [("Logic", "#LCSH"), ("Law", "#LCSH")]
    catalogue = records(document(source="<msDesc/><msDesc/>", profile=keywords))
    assert [every(record, Kind.SUBJECT) for record in catalogue] == [[], []]


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("enrich-mzk", 60),
        ("master-p4-mzk", 8),
        ("hab-wolfenbuettel", 6),
        ("handschriftenportal", 88),
        ("manuscripta-se", 40),
        ("openn", 40),
        ("repertorium-slavonic", 40),
        ("letters-schnitzler", 25),
    ],
)
def test_each_set_gives_its_count_with_a_shelfmark_for_each(tei_set, name, count):
    found = [record for file in tei_set(name).rglob("*.xml") for record in records(file.read_bytes())]
    assert len(found) == count
    assert all(record.root.get("shelfmark") for record in found)
