"""Character sets, and records that lie about theirs. The records are invented; the bytes are the standards'."""

import unicodedata

import pytest

from pecia.errors import InputError
from pecia.ingest.items import MarcItem, TeiDocument
from pecia.ingest.unpack import reread
from pecia.ingest.xml import parse_xml
from pecia.mappings.marc.record import Field, MarcRecord

RUSSIAN = "Евангелие тетр, писанное полууставом на бумаге"
TEXTS = [
    ("cp1251", "rus", RUSSIAN),
    ("koi8-r", "rus", RUSSIAN),
    ("cp866", "rus", RUSSIAN),
    ("iso8859-5", "bul", "Слова и поучения от различни отци"),
    ("cp1252", "fre", "Heures à l’usage de Besançon, précédées d’un calendrier"),
    ("cp1252", "ger", "Gebetbücher für die Äbtissin, größtenteils deutsch"),
    ("cp1250", "cze", "Žaltář s českými přípisky a šest kázání"),
    ("iso8859-2", "pol", "Księga sądowa miasta Śrem, część piąta"),
    ("cp850", "spa", "Crónica de los reyes de España y León, según Pérez"),
    ("cp1253", "gre", "Τετραευαγγέλιον μετά ερμηνείας των πατέρων"),
    ("cp1255", "heb", "פירוש התורה לרבי שלמה עם תוספות"),
    ("cp1256", "ara", "كتاب القانون في الطب لابن سينا"),
]


@pytest.mark.parametrize(("encoding", "language", "title"), TEXTS)
@pytest.mark.parametrize("coding", [" ", "a"])
def test_a_code_page_is_told_whatever_the_leader_says(forms, read, encoding, language, title, coding):
    found = read(forms.iso2709([forms.record("ms1", title, language)], encoding, coding))
    assert found.titles == [title]
    assert f"but the text is in {encoding}" in found.warnings
    (item,) = found.of(MarcItem)
    assert reread(item.original, item.container, item.encoding) == item.record


def test_a_code_page_is_told_in_every_container(forms, form, read):
    data = forms.file(form, [forms.record("ms1", RUSSIAN, "rus")]).decode().encode("cp1251")
    found = read(data)
    assert found.titles == [RUSSIAN]
    assert found.rejoined == data


@pytest.mark.parametrize(
    ("marc8", "title"),
    [
        ("B\xe8ucher", "Bücher"),
        ("Dvo\xe9r\xe2ak, \xa1\xe2od\xe2z", "Dvořák, Łódź"),
        ("\x1b(NkNIGA\x1b(B 1", "Книга 1"),
        ("\x1b(2ylem\x1b(B", "שלום"),
        ("\x1b$1!0!\x1b(B", "一"),
        ("H\x1bb2\x1bsO", "H₂O"),
        ("\xebt\xecsar", "t\u0361sar"),
        ("&#x0463; & \xe2&#x03C9;", "ѣ & ώ"),
    ],
)
def test_marc8(forms, read, marc8, title):
    found = read(forms.iso2709([forms.record("ms1", marc8)], "latin-1", " "))
    assert (found.titles, found.warnings) == ([title], "")


def test_marc8_composed_and_decomposed_text_are_one_name(forms, read):
    data = forms.iso2709([forms.record(title="B\xe8ucher")], "latin-1", " ")
    data += forms.iso2709([forms.record(title=unicodedata.normalize(form, "Bücher")) for form in ("NFC", "NFD")])
    assert read(data).titles == ["B\u00fccher"] * 3


def test_a_leader_that_lies_is_reported_and_the_text_is_intact(forms, read):
    over_utf8 = read(forms.iso2709([forms.record()], "utf-8", " "))
    over_marc8 = read(forms.iso2709([forms.record(title="B\xe8ucher der K\xe8onige")], "latin-1", "a"))
    assert over_utf8.titles == over_marc8.titles == ["Bücher der Könige"]
    assert "record 1 (001 ms1): leader/09 declares marc-8, but the text is in utf-8" in over_utf8.warnings
    assert "leader/09 declares utf-8, but the text is in marc-8" in over_marc8.warnings


def test_unimarc_takes_its_character_set_from_field_100(forms, read):
    latin = read(forms.iso2709([forms.unimarc("\x88Le \x89bestiaire d'\xc2et\xc2e, \xfauvre", "0103")], "latin-1"))
    assert (latin.titles, latin.warnings) == (["\x98Le \x9cbestiaire d'été, œuvre"], "")
    cyrillic = read(forms.iso2709([forms.unimarc("РГБ", "0189", "rus")], "cp1251"))
    assert cyrillic.titles == ["РГБ"]


def test_field_100_is_checked_against_the_bytes(forms, read):
    found = read(forms.iso2709([forms.unimarc("Bestiaire d'été", "0103")]))
    assert found.titles == ["Bestiaire d'été"]
    assert "field 100 declares iso-5426, but the text is in utf-8" in found.warnings


def test_latin_1_garbled_through_a_dos_code_page(forms, read):
    title = "Orações e lições, cópia do século XV"
    garbled = title.encode("latin-1").decode("cp850")
    assert read(forms.iso2709([forms.unimarc(garbled, "0103", "por")], "latin-1")).titles == [title]


def test_text_converted_to_utf8_twice_is_repaired_unless_the_user_objects(forms, read):
    data = forms.iso2709([forms.record(title="BÃ¼cher â€“ KÃ¶nige")])
    found = read(data)
    assert found.titles == ["Bücher – Könige"]
    assert "twice" in found.warnings
    assert reread(data, "iso2709", found.of(MarcItem)[0].encoding) == found.records[0]
    assert read(data, encoding="utf-8").titles == ["BÃ¼cher â€“ KÃ¶nige"]


def test_one_broken_byte_does_not_spoil_utf8(forms, read):
    found = read(forms.iso2709([forms.record(title="Псалтирь @")]).replace(b"@", b"\xd0"))
    assert found.titles == ["Псалтирь \ufffd"]
    assert "field 245" in found.warnings


def test_a_short_record_follows_the_rest_of_its_file(forms, read):
    records = [forms.record("ms1", "РГБ", "rus"), forms.record("ms2", RUSSIAN, "rus")]
    assert read(forms.iso2709(records, "cp1251", " ")).titles == ["РГБ", RUSSIAN]


def test_marc8_holdings_of_a_unicode_record_are_read_again(forms, read):
    holdings = MarcRecord("00000nx   2200000un 4500", (Field("852", "  ", (("b", "K\xe8oln"),)),))
    (item,) = read(forms.iso2709([forms.record()]) + forms.iso2709([holdings], "latin-1")).of(MarcItem)
    assert item.record.fields[-1].get("b") == "Köln"
    assert reread(item.original, item.container, item.encoding) == item.record


def test_a_tie_names_the_candidates_and_the_option(forms, read):
    data = forms.iso2709([forms.record(title="Kova\xe8", language="und")], "latin-1")
    said = read(data).warnings
    assert all(part in said for part in ("cannot be told", "cp1252", "cp1250", "--encoding"))
    chosen = read(data, encoding="windows-1250")
    assert (chosen.titles, chosen.warnings) == (["Kovač"], "")


def test_bytes_that_fit_no_candidate_are_refused(forms, read):
    title = "源氏物語の写本、紫式部著。東京にて刊行"
    data = forms.iso2709([forms.record("ms1", title, "jpn")], "shift_jis")
    found = read(data)
    assert found.records == []
    assert "the encoding cannot be told" in found.rejections
    assert "--encoding" in found.rejections
    assert read(data, encoding="shift_jis").titles == [title]


def test_the_option_leaves_unicode_records_alone(forms, read):
    assert read(forms.iso2709([forms.record()]), encoding="cp1251").titles == ["Bücher der Könige"]


@pytest.mark.parametrize("name", ["klingon", "base64", "rot13", "idna"])
def test_an_unknown_encoding_is_refused(read, name):
    with pytest.raises(InputError, match="unknown encoding"):
        read("", encoding=name)


def test_an_xml_declaration_is_followed(forms, read):
    text = forms.marcxml([forms.record(title="Kovač")]).replace('"1.0"', '"1.0" encoding="ISO-8859-2"')
    found = read(text.encode("iso8859-2"))
    assert (found.titles, found.warnings) == (["Kovač"], "")


@pytest.mark.parametrize(
    ("declared", "actual"),
    [("UTF-16", "utf-16"), ("ISO-8859-1", "cp1252"), ("ISO-8859-1", "utf-8"), ("UTF-8", "utf-16")],
)
def test_tei_in_other_encodings(read, declared, actual):
    data = f'<?xml version="1.0" encoding="{declared}"?><TEI>“Bücher”</TEI>'.encode(actual)
    (document,) = read(data).of(TeiDocument)
    assert document.original == data
    assert parse_xml(document.original).text == "“Bücher”"


def test_tei_in_an_undeclared_code_page_needs_the_option(read):
    data = "<TEI>Псалтирь</TEI>".encode("cp1251")
    with pytest.raises(InputError, match="--encoding"):
        parse_xml(read(data).of(TeiDocument)[0].original)
    assert parse_xml(read(data, encoding="cp1251").of(TeiDocument)[0].original).text == "Псалтирь"
