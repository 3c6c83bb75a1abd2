"""Every container, with invented records."""

import pytest

from pecia.errors import InputError
from pecia.ingest import streams
from pecia.ingest.items import AuthorityItem, FileEnd, MarcItem
from pecia.ingest.unpack import reread
from pecia.mappings.marc.record import Field, MarcRecord


@pytest.fixture
def three(forms):
    return [forms.record("ms1"), forms.record("ms2", "Псалтирь", "chu"), forms.record("ms3", "Horae {sic}", "lat")]


def holdings(owner, shelfmark):
    fields = (Field("001", value="h1"), Field("004", value=owner), Field("852", "8 ", (("j", shelfmark),)))
    return MarcRecord("00000nx  a2200000un 4500", fields)


AUTHORITY = MarcRecord("00000nz  a2200000n  4500", (Field("001", value="a1"), Field("100", "0 ", (("a", "Odo"),))))


def test_each_container_gives_the_same_records(forms, form, three, read):
    found = read(forms.file(form, three))
    assert found.records == three
    assert (found.warnings, found.rejections) == ("", "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_file_saved_by_windows_reads_and_comes_back_whole(forms, form, three, read, encoding):
    data = forms.file(form, three).decode().replace("\n", "\r\n").encode(encoding)
    found = read(data, encoding=encoding if encoding == "utf-16-be" else None)  # it has no byte-order mark
    assert found.records == three
    assert found.rejoined == data
    assert [reread(item.original, item.container, item.encoding) for item in found.of(MarcItem)] == three


def test_a_record_may_cross_any_boundary_between_chunks(forms, form, three, read, monkeypatch):
    def crumbs(meter):
        yield meter.file.read(streams.CHUNK)
        yield from iter(lambda: meter.file.read(7), b"")

    monkeypatch.setattr(streams, "CHUNK", 400)
    monkeypatch.setattr(streams.Meter, "chunks", crumbs)
    data = forms.file(form, three * 4)
    found = read(data)
    assert found.records == three * 4
    assert found.rejoined == data


def test_holdings_join_their_record_and_authorities_stay_apart(forms, form, three, read):
    data = forms.file(form, [three[0], holdings("ms1", "MS 1"), AUTHORITY, three[1], holdings("ms9", "MS 9")])
    found = read(data)
    assert found.identifiers == ["ms1", "ms2"]
    assert [[field.get("j") for field in record.get_all("852")] for record in found.records] == [["MS 1"], []]
    assert [item.record for item in found.of(AuthorityItem)] == [AUTHORITY]
    assert "joined 1 holdings record" in found.warnings
    assert "skipped 1 holdings record" in found.warnings
    assert found.rejoined == data
    first = found.of(MarcItem)[0]
    assert reread(first.original, first.container, first.encoding) == first.record


def test_a_file_of_authorities_has_no_file_end(forms, read):
    found = read(forms.marcxml([AUTHORITY]))
    assert (len(found.of(AuthorityItem)), found.of(MarcItem), found.of(FileEnd)) == (1, [], [])


def test_the_type_attribute_outweighs_a_default_leader(forms, read):
    found = read(forms.marcxml([forms.record()]).replace("<record>", '<record type="Authority">'))
    assert (len(found.of(AuthorityItem)), found.records) == (1, [])


def test_deleted_records_are_counted_not_read(forms, read):
    stub = '<record><header status="deleted"/></record>'
    found = read(forms.oai([forms.record()]).replace("<ListRecords>", f"<ListRecords>{stub}"))
    assert found.identifiers == ["ms1"]
    assert "skipped 1 deleted record" in found.warnings
    assert read(forms.aleph([forms.record()]) + "000000001 DEL   L $$aY\n").records == []


def test_entities_of_a_doctype_are_read_again_from_the_opening(forms, read):
    text = forms.bare_xml([forms.record(title="@")]).replace("@", "&odo;")
    (item,) = read(text.replace("<collection>", '<!DOCTYPE collection [<!ENTITY odo "Odo">]><collection>')).of(MarcItem)
    assert reread(item.original, item.container, item.encoding, item.before).get_all("245")[0].get("a") == "Odo"
    with pytest.raises(InputError, match="odo"):
        reread(item.original, item.container, item.encoding)


def test_mnemonics_are_spelt_out(read):
    title = "{Lstrok}{acute}od{acute}z, {esc}(NkNIGA{esc}(B, caf{eacute}, {U+0416}, {lcub}x{rcub} {sic} a\\b"
    found = read(f"=LDR  00000ntm  2200000 a 4500\n=245  00$a{title}\n")
    assert found.titles == ["Łódź, Книга, café, Ж, {x} {sic} a\\b"]


def test_a_wrapped_line_continues_its_field_and_a_heading_is_reported(forms, read):
    found = read("Export of Monday\n\n" + forms.mnemonic([forms.record()]).replace("der Kön", "der\n   Kön"))
    assert found.titles == ["Bücher der Könige"]
    assert "line 1 is no part of a record" in found.warnings


@pytest.mark.parametrize("form", ["mnemonic", "aleph", "yaz_display"])
def test_lines_pasted_from_a_web_page(forms, three, read, form):
    assert read(forms.file(form, three).decode().replace(" ", "\xa0")).records == three
    assert read(forms.file(form, three).replace(b"\n", b" \n")).identifiers == ["ms1", "ms2", "ms3"]


def test_aleph_joins_a_field_that_it_had_cut_and_supplies_its_number(read):
    (record,) = read(
        "000000042 FMT   L BK\n"
        "000000042 LDR   L -----ntm-a22------a-4500\n"
        "000000042 5050  L $$aPsalms --^\n"
        "000000042 5050  L $$9^^$$aCanticles\n"
        "000000042 5050  L $$9^$$gff. 1-9\n"
    ).records
    assert record.leader == "00000ntm a2200000 a 4500"
    assert record.control("001") == "000000042"
    assert record.get_all("505") == [Field("505", "0 ", (("a", "Psalms -- Canticles"), ("g", "ff. 1-9")))]


def test_aleph_without_its_alphabet_column(read):
    assert read("9900177827402 LDR   00000ntm a2200000 a 4500\n9900177827402 24510 $$aHorae\n").titles == ["Horae"]


def test_cobiss_display_with_brackets(read):
    one = (
        "001 ## [a]n  [b]b  [c]c  [d]0 \n"
        "200 1# [a]Pisma [i] zapiski  [f][Ana] Primer \n"
        "423 ## [1]  {{700 #1  a Primer b Ana }}[1]  {{215 ##  a str. 5 }}\n\n"
    )
    first, second = read(one * 2).of(MarcItem)
    assert (first.flavour, first.container, first.record) == ("comarc", "cobiss", second.record)
    assert first.record.leader[5:9] == "nbc0"
    assert first.record.fields[1:] == (
        Field("200", "1 ", (("a", "Pisma [i] zapiski"), ("f", "[Ana] Primer"))),
        Field("423", "  ", (("1", "700 1"), ("a", "Primer"), ("b", "Ana"), ("1", "215  "), ("a", "str. 5"))),
    )


def test_cobiss_display_with_unmarked_codes(read):
    found = read("001\t□□\tan ba cc d0\n100\t□□\tbg c1998 d9999 hslv\n210\t□□\taV Celju cMala založba d[195-]\n")
    assert [field.subfields for field in found.records[0].fields[1:]] == [
        (("b", "g"), ("c", "1998"), ("d", "9999"), ("h", "slv")),
        (("a", "V Celju"), ("c", "Mala založba"), ("d", "[195-]")),
    ]
    assert "subfield codes are not marked" in found.warnings


def test_a_unimarc_display_with_hashes_for_blanks(read):
    (item,) = read("LDR 00000nam1#2200000#i#450#\n101 0#$achu\n200 1#$aЧасослов$fОдо\n").of(MarcItem)
    assert item.flavour == "unimarc"
    assert item.record.fields[1] == Field("200", "1 ", (("a", "Часослов"), ("f", "Одо")))


def test_a_display_beside_its_exchange_file_is_not_read_twice(forms, three, tmp_path, read_path):
    (tmp_path / "mss.mrc").write_bytes(forms.iso2709(three))
    (tmp_path / "mss.txt").write_text(forms.yaz_display(three), encoding="utf-8")
    found = read_path(tmp_path)
    assert found.records == three
    assert "mss.txt: skipped as a display" in found.warnings
    assert read_path(tmp_path / "mss.txt").records == three


def test_embedded_fields_in_xml_become_those_of_iso_2709(read):
    (record,) = read(
        '<collection><rec><lab>00000nam0 2200000   450 </lab><df t="461" i1=" " i2="1">'
        '<s1><cf t="001">set1</cf><df t="200" i1="1" i2=" "><sf c="a">Opere</sf></df></s1></df></rec></collection>'
    ).records
    assert record.fields[0].subfields == (("1", "001set1"), ("1", "2001 "), ("a", "Opere"))


def test_marcxml_turned_into_json(read):
    found = read(
        '{"collection": {"record": [{"leader": "00000ntm a2200000 i 4500", "controlfield": {"@tag": "001", "#text": 7},'
        '"datafield": [{"@tag": "245", "@ind1": "1", "@ind2": "0", "subfield": {"@code": "a", "#text": "Horae"}}]}]}}'
    )
    assert found.records[0].fields == (Field("001", value="7"), Field("245", "10", (("a", "Horae"),)))


def test_flavours(forms, read):
    records = [forms.record(), forms.unimarc("Bestiaire", "50")]
    found = read(forms.marcxml(records).replace("450 <", "4500<"))
    assert [item.flavour for item in found.of(MarcItem)] == ["marc21", "unimarc"]
    assert found.records == records
