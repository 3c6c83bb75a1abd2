"""The ISO 2709 and MARCXML writers, with invented records, judged by pymarc, yaz and the schema."""

import io
import subprocess

import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from pecia.export.marc.iso2709 import write_iso2709
from pecia.export.marc.marcxml import write_marcxml
from pecia.ingest.items import MarcItem
from pecia.ingest.unpack import reread, unpack
from pecia.mappings.marc.record import Field, MarcRecord

LEADER = "00000ntm a2200000 i 4500"


def record(*fields):
    return MarcRecord(LEADER, (Field("001", value="ms1"), Field("245", "10", (("a", "Bücher"),)), *fields))


def note(*texts):
    return Field("500", "  ", tuple(("a", text) for text in texts))


PLAIN = record(Field("016", "7 ", (("a", "2"),)), Field("016", "7 ", (("a", "1"),)), note("<ѣ> & \U0001d504"))
LONG_FIELD = record(note("Псалтирь с восследованием " * 900), note("short"))
LONG_RECORD = record(*(note(f"{number} " + "ü" * 3000) for number in range(50)))
LOCAL_TAGS = record(Field("FMT", value="BK"), Field("0@1", "1 ", (("a", "odd"),)))
FAULTY = MarcRecord(
    "short", (Field("245", "\x02#", (("a", "a\x02b"), ("é", "c"))), Field("001", value="x"), Field("500"))
)
UNIMARC = MarcRecord(
    "00000nbm0 2200000   450 ",
    (Field("100", "  ", (("a", "20200101d1450    u  y0frey0103    ba"),)), Field("200", "1 ", (("a", "Été"),))),
)
COMARC = MarcRecord(
    "00000nbc0 2200000   450 ",
    (Field("001", "  ", (("a", "n"), ("b", "b"), ("c", "c"))), Field("200", "1 ", (("a", "Pisma"),))),
)
ALL = [PLAIN, LONG_FIELD, LONG_RECORD, LOCAL_TAGS, FAULTY, UNIMARC, COMARC]


def written(writer, *records):
    out, warnings = io.BytesIO(), []
    writer(records, out, warnings.append)
    return out.getvalue(), "\n".join(warnings)


@pytest.mark.parametrize("writer", [write_iso2709, write_marcxml])
def test_what_is_written_reads_back(tmp_path, writer):
    records = [PLAIN, LONG_FIELD, LONG_RECORD, LONG_RECORD, LOCAL_TAGS, COMARC]
    (tmp_path / "out").write_bytes(written(writer, *records)[0])
    items = [item for item in unpack([tmp_path / "out"]) if isinstance(item, MarcItem)]
    assert [item.record for item in items] == records
    assert [reread(item.original, item.container, item.encoding) for item in items] == records


def test_lengths_are_in_bytes():
    data, said = written(write_iso2709, record())
    assert data == b"00066ntm a2200049 i 4500001000400000245001200004\x1ems1\x1e10\x1faB\xc3\xbccher\x1e\x1d"
    assert said == ""


def test_what_is_too_long_is_split_and_reported():
    data, said = written(write_iso2709, LONG_FIELD, LONG_RECORD)
    assert "record 1 (001 ms1): field 500: over 9,999 bytes" in said
    assert "record 2 (001 ms1): over 99,999 bytes; split into 4 records" in said
    first, *parts = pymarc.MARCReader(data)
    assert "".join(field["a"] for field in first.get_fields("500")[:-1]) == LONG_FIELD.fields[2].get("a")
    assert sum(len(part.get_fields("500")) for part in parts) == 50
    assert [part["774"]["w"] for part in parts[:-1]] == [part["001"].data for part in parts[1:]]


@pytest.mark.parametrize(("size", "fields"), [(9994, 1), (9995, 2)])
def test_a_field_is_split_only_past_9999_bytes(size, fields):
    (read,) = pymarc.MARCReader(written(write_iso2709, record(note("x" * size)))[0])
    assert len(read.get_fields("500")) == fields


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.sampled_from("aab"), st.sampled_from(["x", "ѣ", "日 ", " "]), st.integers(0, 12000)), min_size=1
    )
)
def test_any_field_is_joined_again(parts):
    original = record(Field("505", "00", tuple((code, text * times) for code, text, times in parts)))
    assert reread(written(write_iso2709, original)[0], "iso2709", "utf-8") == original


@pytest.mark.parametrize("writer", [write_iso2709, write_marcxml])
def test_every_repair_is_reported(writer):
    said = written(writer, FAULTY)[1]
    for repair in ("245: the indicators", "245: control characters", "245: the subfield code 'é'", "500: it has no"):
        assert repair in said


def test_unimarc_keeps_its_leader_and_declares_unicode():
    data = written(write_iso2709, UNIMARC)[0]
    assert (data[5:12], data[20:24]) == (b"nbm0 22", b"450 ")
    assert b"y0frey50      ba" in data


def test_pymarc_reads_both():
    from_iso = list(pymarc.MARCReader(written(write_iso2709, *ALL)[0], force_utf8=True))
    from_xml = pymarc.parse_xml_to_array(io.BytesIO(written(write_marcxml, *ALL)[0]))
    assert (len(from_iso), len(from_xml)) == (len(ALL) + 3, len(ALL))
    assert None not in from_iso
    assert from_iso[0]["500"]["a"] == from_xml[0]["500"]["a"] == "<ѣ> & \U0001d504"


def test_yaz_reads_iso_2709_without_complaint(program, tmp_path):
    (tmp_path / "out").write_bytes(written(write_iso2709, PLAIN, LONG_FIELD, LONG_RECORD, LOCAL_TAGS, FAULTY)[0])
    done = subprocess.run([program("yaz-marcdump"), "-o", "marcxml", tmp_path / "out"], capture_output=True, check=True)
    assert (done.stderr, b"<!--" in done.stdout) == (b"", False)
    assert len(etree.fromstring(done.stdout)) == 8


def test_marcxml_is_valid_even_for_faulty_records(shared):
    schema = etree.XMLSchema(file=str(shared / "schemas" / "MARC21slim.xsd"))
    assert schema.validate(etree.fromstring(written(write_marcxml, *ALL)[0])), schema.error_log
