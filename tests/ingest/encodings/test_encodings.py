"""Character sets, and records that declare a wrong one. The records are invented; the bytes are the standards'."""

import unicodedata

import pytest

from pecia.errors import InputError
from pecia.ingest.encodings import decode_text
from pecia.ingest.items import MarcItem, TeiDocument
from pecia.ingest.unpack import reread
from pecia.ingest.xml import parse_xml
from pecia.mappings.marc.record import Field, MarcRecord

RUSSIAN = "Евангелие тетр, писанное полууставом на бумаге"
TEXTS = [
    ("cp1251", "rus", RUSSIAN),
    ("koi8-r", "rus", RUSSIAN),
    ("cp866", "rus", RUSSIAN),
    ("cp1252", "fre", "Heures à l’usage de Besançon, précédées d’un calendrier"),
    ("cp1252", "ger", "Gebetbücher für die Äbtissin, größtenteils deutsch"),
    ("cp1253", "gre", "Τετραευαγγέλιον μετά ερμηνείας των πατέρων"),
    ("cp1255", "heb", "פירוש התורה לרבי שלמה עם תוספות"),
    ("cp1256", "ara", "كتاب القانون في الطب لابن سينا"),
]


@pytest.mark.parametrize(("encoding", "language", "title"), TEXTS)
@pytest.mark.parametrize("coding", [" ", "a"])
def test_a_code_page_is_detected_whatever_the_leader_says(forms, read, encoding, language, title, coding):
    found = read(forms.iso2709([forms.record("ms1", title, language)], encoding, coding))
    assert found.titles == [title]
    assert f"but the text is in {encoding}" in found.warnings
    (item,) = found.of(MarcItem)
    assert reread(item.original, item.container, item.encoding) == item.record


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


def test_bytes_that_fit_no_candidate_are_refused(forms, read):
    title = "源氏物語の写本、紫式部著。東京にて刊行"
    data = forms.iso2709([forms.record("ms1", title, "jpn")], "shift_jis")
    found = read(data)
    assert found.records == []
    assert "the encoding cannot be detected" in found.rejections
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


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("iso8859-5", "Слова и поучения от различни отци"),
        ("cp1250", "Žaltář s českými přípisky a šest kázání"),
        ("iso8859-2", "Księga sądowa miasta Śrem, część piąta"),
        ("cp850", "Crónica de los reyes de España y León, según Pérez"),
        ("mac-roman", "Gebetbücher für die Äbtissin"),
    ],
)
def test_a_code_page_that_is_hard_to_detect_is_named_with_the_option(forms, read, encoding, title):
    data = forms.iso2709([forms.record(title=title)], encoding, " ")
    unnamed, named = read(data), read(data, encoding=encoding)
    assert "--encoding" in unnamed.warnings + unnamed.rejections
    assert (named.titles, named.warnings) == ([title], "")


def test_a_code_page_is_detected_in_every_container_but_xml(forms, form, read):
    data = forms.file(form, [forms.record("ms1", RUSSIAN, "rus")]).decode().replace("‡", "$").encode("cp1251")
    unnamed, named = read(data), read(data, encoding="cp1251")
    assert (named.titles, named.rejoined) == ([RUSSIAN], data)
    if data.startswith(b"<"):
        assert not unnamed.records
        assert "in the XML declaration or with --encoding" in unnamed.rejections
    else:
        assert (unnamed.records, unnamed.rejoined) == (named.records, data)
        assert ("detected as cp1251" in unnamed.warnings) != data.isascii()  # JSON may escape its letters


def test_latin_1_garbled_through_a_dos_code_page_needs_the_option(forms, read):
    title = "Orações e lições, cópia do século XV"
    data = forms.iso2709([forms.unimarc(title.encode("latin-1").decode("cp850"), "0103", "por")], "latin-1")
    assert not read(data).records
    assert "--encoding" in read(data).rejections
    assert read(data, encoding="latin-1-via-cp850").titles == [title]


def test_text_converted_to_utf8_twice_is_reported_and_repaired_only_on_request(forms, read):
    data = forms.iso2709([forms.record(title="BÃ¼cher â€“ KÃ¶nige"), forms.record("ms2", "Bücher")])
    found = read(data)
    assert found.titles == ["BÃ¼cher â€“ KÃ¶nige", "Bücher"]
    assert "record 1 (001 ms1): the text seems to have been converted to UTF-8 twice" in found.warnings
    assert read(data, encoding="utf-8-twice").titles == ["Bücher – Könige", "Bücher"]
    assert read(data, encoding="utf-8").warnings == ""


def test_a_tie_is_refused_once_with_both_readings(forms, read):
    data = forms.iso2709([forms.record(f"ms{n}", "Kovač, Ivan") for n in range(5)], "cp1250")
    found = read(data)
    assert (found.records, len(found.rejections.splitlines())) == ([], 1)
    assert all(part in found.rejections for part in ("and 2 more", "cp1252 gives 'Kovaè'", "cp1250 gives 'Kovač'"))
    chosen = read(data, encoding="windows-1250")
    assert (chosen.titles, chosen.warnings) == (["Kovač, Ivan"] * 5, "")


def test_a_record_that_happens_to_be_valid_marc8_follows_the_rest_of_its_file(forms, read):
    titles = ["Héritier", *["Horae"] * 600, "Gebetbücher für die Äbtissin, größtenteils deutsch"]
    assert read(forms.iso2709([forms.record(title=title) for title in titles], "cp1252", " ")).titles == titles


def test_one_bad_record_does_not_spoil_a_marc8_file(forms, read):
    titles = ["B\xe8ucher der K\xe8onige"] * 10 + ["Biblioth\xe8que"]
    found = read(forms.iso2709([forms.record(f"ms{n}", t) for n, t in enumerate(titles, 1)], "latin-1", " "))
    assert found.titles[:10] == ["Bücher der Könige"] * 10
    assert "record 11 (001 ms11): it was read as marc-8 like the rest of the file" in found.warnings


@pytest.mark.parametrize(
    ("stored", "written", "codec"),
    [
        ("utf-8-twice", "BÃ¼cher", "utf-8"),
        ("latin-1-via-cp850", "B³cher", "latin-1"),
        ("marc-8", "B\xe8ucher", "latin-1"),
        ("iso-5426", "B\xc8ucher", "latin-1"),
        *((name, "Bücher", name) for name in ("utf-16-le", "utf-16-be", "utf-32-be", "cp850", "mac-roman", "cp1257")),
    ],
)
@pytest.mark.parametrize(("writer", "container"), [("mnemonic", "mnemonic"), ("bare_xml", "marcxml")])
def test_an_original_is_read_again_in_the_encoding_stored_with_it(forms, stored, written, codec, writer, container):
    original = forms.file(writer, [forms.record(title=written)]).decode().encode(codec)
    assert reread(original, container, stored) == forms.record(title="Bücher")


def test_utf16_named_for_a_run_leaves_its_other_files_alone(forms, read):
    assert read(forms.mnemonic([forms.record()]), encoding="utf-16-le").titles == ["Bücher der Könige"]


@pytest.mark.parametrize("declared", ["windows-1251", "KOI8-R", "ISO-8859-5", "cp866"])
def test_xml_in_the_code_page_that_it_declares(declared):
    assert parse_xml(f'\n<?xml version="1.0" encoding="{declared}"?><a>{RUSSIAN}</a>'.encode(declared)).text == RUSSIAN


def test_xml_that_declares_an_unknown_encoding():
    with pytest.raises(InputError, match="klingon is unknown"):
        parse_xml(b'<?xml version="1.0" encoding="klingon"?><a>\xe9</a>')


@pytest.mark.parametrize(
    "text",
    [
        "MS 1;Psalter;Müller\n",
        "MS 1;Herbal;Bought for £5 at the sale of the library of the late rector of the parish\n" * 40,
        "MS 2;Heures;Liège, d’après la légende des frères prêcheurs\n" * 40,
    ],
)
def test_a_western_table_is_never_read_in_another_code_page(text):
    try:
        assert decode_text(text.encode("cp1252"), print) == text
    except InputError as error:
        assert "cp1252 gives" in str(error) and "Müller" not in text
