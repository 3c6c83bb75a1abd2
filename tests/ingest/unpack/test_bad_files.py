"""Invented files that are broken or not MARC: the cause is named, and the other records load."""

import gzip
import io
import random
import zipfile

import pytest

from pecia.errors import InputError
from pecia.ingest.items import MarcItem, TeiDocument
from pecia.ingest.unpack import reread
from pecia.ingest.xml import parse_xml
from pecia.mappings.marc.record import FORBIDDEN_CHARACTER, Field


@pytest.fixture
def three(forms):
    return [forms.record(f"ms{number}") for number in (1, 2, 3)]


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda data: b"99999" + data[5:], "wrong record length"),
        (lambda data: data[:-1], "terminator is missing"),
        (lambda data: data[:43] + b"77777" + data[48:], "directory's lengths are wrong"),
        (lambda data: data.replace(b"\x1fc", "\x1fс".encode()), "field 245: the subfield code 'с' is not ASCII"),
        (lambda data: data.replace(b"Odo", b"O\x02do"), "field 245: control characters were removed"),
    ],
)
def test_the_second_of_three_records_is_repaired(forms, three, read, damage, said):
    first, second, third = (forms.iso2709([record]) for record in three)
    found = read(first + damage(second) + third)
    assert found.records == three
    assert "record 2 (001 ms2): " in found.warnings
    assert said in found.warnings


def test_a_control_character_in_an_indicator(forms, read):
    record = forms.record("ms1", "Horae", "lat", Field("590", "\x02 ", (("a", "a\x02b"),)))
    for data in (forms.iso2709([record]), forms.marcxml([record])):
        found = read(data)
        assert found.records[0].fields[-1] == Field("590", "  ", (("a", "ab"),))
        assert "field 590: a control character in an indicator" in found.warnings


def test_iso_2709_with_line_ends(forms, three, read):
    parts = [forms.iso2709([record]) for record in three]
    wrapped = [b"\r\n".join(part[at : at + 80] for at in range(0, len(part), 80)) for part in parts]
    assert read(b"\n".join(parts) + b"\n\x1a").records == read(b"\r\n".join(wrapped)).records == three


@pytest.mark.parametrize(
    ("form", "old", "new", "said"),
    [
        ("iso2709", b"ms2\x1e", b"ms2", "the directory lists 4 fields"),
        ("marcxml", b"ms2</controlfield>", b"ms2</control>", "malformed XML at line 17"),
        ("json_lines", b'"ms2"}', b'"ms2"', "invalid JSON at line 2"),
        ("marc_in_json", b'"ms2"', b'"ms2",,', "invalid JSON at line"),
        ("marc_in_json", b'"ms2"', b'["ms2"]', "field 001 is not text"),
    ],
)
def test_the_second_of_three_records_is_rejected(forms, three, read, form, old, new, said):
    data = forms.file(form, three).replace(old, new)
    found = read(data)
    assert found.identifiers == ["ms1", "ms3"]
    assert "export: record 2" in found.rejections
    assert said in found.rejections
    assert found.rejoined == data


@pytest.mark.parametrize("form", ["iso2709", "marcxml", "oai", "marc_in_json"])
def test_a_file_cut_short_gives_its_whole_records(forms, three, read, form):
    data = forms.file(form, three)
    found = read(data[: data.rindex(b"Odo")])
    assert found.identifiers == ["ms1", "ms2"]
    assert "record 3" in found.rejections


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"00050nM2.01200024      h001 1\x1e331 Titel\x1e\x1d", "MAB2"),
        (b"000450000000000370004500001000700000\x1eTitle \x1e\x1d", "all digits"),
        (b'{leader: "00000nam"}', "invalid JSON"),
        (b"<mods><titleInfo/></mods>", "MODS"),
        (b"<?xml version='1.0'?><shop><item/></shop>", "<shop>"),
        (b"<?xml version='1.0'?>\n<shop><item></shop>", "malformed XML at line 2"),
        (b'<OAI-PMH><error code="badVerb">No such verb</error></OAI-PMH>', "badVerb No such verb"),
        (b"<OAI-PMH><record><metadata><dc/></metadata></record></OAI-PMH>", "holds <dc>"),
        (b"<records><record><diagnostic>busy</diagnostic></record></records>", "diagnostic"),
        (b"7z\xbc\xaf\x27\x1c", "unpack it first"),
        (b"PK\x03\x04 and no more", "damaged or cut short"),
        (b"%PDF-1.7\n\x00\x01", "not MARC or TEI"),
    ],
)
def test_the_cause_is_named(read, content, cause):
    found = read(content, "export.json" if content.startswith(b"{") else "export")
    assert found.records == []
    assert cause in found.rejections


def mutants(data, seed, count):
    rng = random.Random(seed)
    signs = [b"\x1d", b"\x1e", b"\x1f", b"\x1b$1", b"\0", b"\xff", b"\xe2", b"\n", b"\r", b"$", b"&#x", b"<!--", b"\\"]
    signs += [bytes([sign]) for sign in b'<>{}[]"=^9 ']
    for _ in range(count):
        mutant = bytearray(data)
        for _ in range(rng.randint(1, 4)):
            at, span = rng.randrange(len(mutant) + 1), rng.choice([0, 1, 1, 5, 40, 5000])
            source = rng.randrange(len(data))
            mutant[at : at + span] = rng.choice([b"", rng.choice(signs), rng.randbytes(2), data[source : source + 30]])
        yield bytes(mutant)


def check_mutants(data, read, seed, count=60):
    for mutant in mutants(data, seed, count):
        found = read(mutant)
        for item in found.of(MarcItem):
            assert len(item.record.leader) == 24
            texts = [text for field in item.record.fields for _, text in field.subfields]
            assert not FORBIDDEN_CHARACTER.search("".join(texts))
            assert reread(item.original, item.container, item.encoding, found.of(MarcItem)[0].before) == item.record
        assert not found.records or found.rejoined == mutant


def test_mutants_never_crash_and_come_back_whole(forms, form, three, read):
    check_mutants(forms.file(form, three), read, form)


def test_mutants_of_marc8_and_cobiss(forms, read):
    check_mutants(forms.iso2709([forms.record(title="B\xe8ucher \x1b(NkNIGA\x1b$1!0!\x1b(B")], "latin-1", " "), read, 1)
    check_mutants(b"001 ## [a]n  [b]b  [c]c\n423 ## [1]  {{700 #1  a Primer b Ana }}\n\n" * 3, read, 2)


def test_mutants_of_archives_and_tei(forms, three, read):
    tei = b'<!DOCTYPE TEI [<!ENTITY a "b">]><TEI xmlns="http://www.tei-c.org/ns/1.0"><msDesc>&a;</msDesc></TEI>'
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("a.xml"), tei)
        archive.writestr(zipfile.ZipInfo("b.mrc"), forms.iso2709(three), zipfile.ZIP_DEFLATED)
    refused = 0
    for seed, data in enumerate((tei, packed.getvalue(), gzip.compress(forms.iso2709(three), mtime=0))):
        for mutant in mutants(data, seed, 100):
            found = read(mutant)
            refused += bool(found.rejections)
            for document in found.of(TeiDocument):
                try:
                    parse_xml(document.original)
                except InputError:
                    refused += 1
    assert refused > 150


@pytest.mark.parametrize("form", ["marc_in_json", "json_reply"])
def test_json_cut_short_between_records(forms, three, read, form):
    text = forms.file(form, three).decode().rstrip()
    found = read(text[: text.rindex("{", 0, text.rindex('"leader"'))])
    assert found.identifiers == ["ms1", "ms2"]
    assert "after record 2: invalid JSON: the file is cut short" in found.rejections


def test_a_json_record_that_is_broken_before_its_first_marc_key(forms, three, read):
    first, second, third = forms.json_lines(three).splitlines(True)
    found = read(first + second.replace("{", '{"_id": ObjectId("1"), ', 1) + third)
    assert found.identifiers == ["ms1", "ms3"]
    assert "record 2 (001 ms2): invalid JSON at line 2" in found.rejections
