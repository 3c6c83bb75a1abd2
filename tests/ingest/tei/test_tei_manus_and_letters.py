"""The encodings that Barbero and Trasselli describe (jTEI 8), and letters. The records are invented."""

import pytest
from tei_documents import book, document, every, records, statements, support, written, years

from pecia.model import Kind

MANUS = """<measure type="Guardieiniziali" unit="carte">2</measure><measure type="Corpo" unit="carte">30</measure>
    <measure type="Guardiefinali" unit="carte">2</measure> <measure n="1" type="height" unit="mm">210</measure> x
    <measure n="2" type="width" unit="mm">150</measure> <locus>c. 1</locus>"""
MANUSCRIPTORIUM = "2+30+2<dimensions><height>21 cm</height><width>15 cm</width></dimensions>"
E_CODICES = """<measure type="leavesCount" n="30 + 4">30 Bll. + 2 Vor- und 2 Nachsatzbl.</measure>
    <measure type="pageDimensions" n="21.0 x 15.0 cm"/>"""
SENDING = """<correspDesc>
    <correspAction type="sent"><persName>Anna Roth</persName><placeName>Graz</placeName>
      <date when="1893-02-01">1. 2. 93</date></correspAction>
    <correspAction type="received"><persName>Emil Lang</persName><placeName>Linz</placeName>
      <date when="1894-01-05"/></correspAction>
    <correspContext><ref type="next" target="l2.xml">The reply</ref></correspContext></correspDesc>"""


def labels(record, letter, name):
    return [entity.label for entity in record.entities if entity.keys[0] in letter.get_all(name)]


@pytest.mark.parametrize("extent", [MANUS, MANUSCRIPTORIUM, E_CODICES])
def test_three_ways_of_giving_leaves_and_size_agree(extent):
    root = book(support(f"<extent>{extent}</extent>", 'material="chart"')).root
    names = ("material", "frontFlyleaves", "leafCount", "backFlyleaves", "heightMm", "widthMm")
    assert [root.get(name) for name in names] == ["paper", "2", "30", "2", "210", "150"]


def test_two_numbers_stay_ambiguous():
    root = book(support("<extent>2+30</extent>")).root
    assert (root.get("leafCount"), root.get("frontFlyleaves")) == (None, None)


def test_typed_notes_are_statements_and_return_as_notes():
    layout = '<layoutDesc><layout><note n="17" type="righe">24-26</note></layout></layoutDesc>'
    record = book(support('<support><note n="3" type="palinsesto">cc. 3-4</note></support>', beside=layout))
    assert [record.root.get(name) for name in ("minLines", "maxLines", "palimpsest")] == ["24", "26", "true"]
    assert b'<note type="righe" n="17">24-26</note>' in written(record)
    assert statements(records(written(record))[0].root) == statements(record.root)


def test_a_sending_gives_a_letter_and_dates_the_book():
    record = book(profile=SENDING)
    (letter,) = every(record, Kind.LETTER)
    found = [labels(record, letter, name) for name in ("sender", "addressee", "sentFrom", "sentTo")]
    assert found == [["Anna Roth"], ["Emil Lang"], ["Graz"], ["Linz"]]
    assert (letter.get("sentOn"), years(record.root)) == ("1893-02-01", (1893, 1893))


def test_a_sending_returns_to_the_header():
    record = book(profile=SENDING)
    export = written(record)
    assert export.index(b"</msDesc>") < export.index(b"<correspDesc>")
    assert statements(records(export)[0].root) == statements(record.root)


def test_each_witness_has_the_letter():
    witnesses = "<listWit><witness><msDesc/></witness><witness><msDesc/></witness></listWit>"
    assert [len(every(record, Kind.LETTER)) for record in records(document(source=witnesses, profile=SENDING))] == [
        1,
        1,
    ]


def test_a_sending_without_a_witness_is_reported():
    warnings = []
    assert records(document(source="<p/>", profile=SENDING), warnings) == []
    assert "no msDesc" in warnings[0]


def test_an_item_with_an_addressee_is_a_letter():
    item = """<msContents><msItem type="minuta"><author><name key="CNMN0000000001">Bianchi, Ada</name></author>
        <respStmt><resp>destinatario</resp><name key="CNMN0000000002">Rossi, Ugo</name></respStmt>
        <note><date when="1902-05-04">4 maggio 1902</date></note></msItem></msContents>
        <physDesc><p><term>cartolina illustrata</term>, <term>busta</term>,
        <term>firma autografa</term></p></physDesc>"""
    record = book(item)
    (letter,) = every(record, Kind.LETTER)
    assert [labels(record, letter, name) for name in ("sender", "addressee")] == [["Bianchi, Ada"], ["Rossi, Ugo"]]
    traits = [letter.get_all(name) for name in ("sentOn", "letterKind", "letterStage", "letterFeature")]
    assert traits == [["1902-05-04"], ["picture postcard"], ["draft"], ["envelope", "signature"]]
