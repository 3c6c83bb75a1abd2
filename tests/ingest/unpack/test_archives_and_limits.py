"""Folders, archives and the limits, with invented files."""

import bz2
import gzip
import io
import lzma
import tarfile
import tracemalloc
import zipfile

import pytest

from pecia.errors import InputError
from pecia.ingest.items import MarcItem, Progress, TableFile, TeiDocument
from pecia.ingest.unpack import unpack
from pecia.ingest.xml import parse_xml
from pecia.limits import MEGABYTE, RECORD_BYTES
from pecia.mappings.marc.record import Field

TEI = b'<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><msDesc/></teiHeader></TEI>'


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(files):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("pack", [zipped, tarred])
def test_archives_within_archives(forms, read, pack, compress):
    inner = zipped({"b.mrc": forms.iso2709([forms.record()])})
    found = read(compress(pack({"tei/a.xml": TEI, "more.zip": inner, "README": b"Hello", "__MACOSX/._a.xml": b"\0"})))
    assert [(each.origin.name, each.original) for each in found.of(TeiDocument)] == [("tei/a.xml", TEI)]
    assert [item.origin.name for item in found.of(MarcItem)] == ["more.zip/b.mrc"]
    assert "skipped 2 files" in found.warnings
    assert found.rejections == ""


def test_a_folder_is_read_past_its_broken_and_stray_files(forms, tmp_path, read_path):
    files = {"a.xml": TEI, "b.mrc": b"rubbish", "c.raw": b"\xff\xd8\0", "d.mrc": forms.iso2709([forms.record()])}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    (tmp_path / "loop").symlink_to(tmp_path)
    found = read_path(tmp_path)
    assert (len(found.of(TeiDocument)), found.identifiers) == (1, ["ms1"])
    assert "b.mrc: not MARC or TEI" in found.rejections
    assert "c.raw" in found.warnings
    assert found.of(Progress)[-1] == Progress(*[sum(map(len, files.values()))] * 2)
    assert "no such file" in read_path(tmp_path / "absent").rejections


def test_an_archive_cut_short_gives_what_it_has(read):
    found = read(tarred({"a.xml": TEI, "b.xml": TEI + b" " * 4000})[:2000])
    assert [each.origin.name for each in found.of(TeiDocument)] == ["a.xml"]
    assert "cut short" in found.rejections


@pytest.mark.parametrize(
    "content",
    [
        b'<!DOCTYPE TEI.2 SYSTEM "master.dtd"><TEI.2><msDescription/></TEI.2>',
        b'<!-- ENRICH --><!DOCTYPE TEI SYSTEM "enrich.dtd">' + TEI,
        b"<OAI-PMH><record><metadata>" + TEI + b"</metadata></record></OAI-PMH>",
        b"<msDesc/>",
    ],
)
def test_tei_of_any_age_is_handed_over_whole(read, content):
    assert [each.original for each in read(content).of(TeiDocument)] == [content]


@pytest.mark.parametrize(
    ("content", "syntax"),
    [
        (b"shelfmark;title\nMS 1;Horae\n", "csv"),
        (b"001\t245\nms1\tHorae\n", "tsv"),
        (b"Shelfmark: MS 1\nTitle: Horae\n", "tagged"),
        (zipped({"xl/workbook.xml": b"<workbook/>"}), "xlsx"),
        (b"@prefix a: <urn:a> .\n", "turtle"),
        (b"<urn:a> <urn:b> <urn:c> <urn:g> .\n", "nquads"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_tables_and_rdf_are_handed_over_whole(read, content, syntax):
    assert [(each.syntax, each.original) for each in read(content).of(TableFile)] == [(syntax, content)]


@pytest.mark.parametrize("form", ["iso2709", "marcxml", "mnemonic", "json_lines"])
def test_a_record_over_the_limit_is_refused_and_the_others_load(forms, read, form):
    data = forms.file(form, [forms.record("ms1"), forms.record("ms2", "@"), forms.record("ms3")])
    found = read(data.replace(b"@", b"x" * (RECORD_BYTES + MEGABYTE)))
    assert "record 2" in found.rejections
    assert "limit of 64 MB" in found.rejections
    assert found.identifiers == ["ms1", "ms3"]


def test_a_tei_document_over_the_limit(read):
    assert "limit of 64 MB" in read(TEI.replace(b"<msDesc/>", b"x" * RECORD_BYTES)).rejections


def test_a_tei_corpus_over_the_limit_is_read_a_document_at_a_time(read, monkeypatch):
    monkeypatch.setattr("pecia.ingest.unpack.documents.RECORD_BYTES", 1000)
    members = b"".join(b'<!-- <TEI> --><TEI n="%d"><msDesc/></TEI>' % number for number in range(50))
    corpus = b'<teiCorpus xmlns="urn:tei"><teiHeader>Ours</teiHeader>%b</teiCorpus>' % members
    documents = read(corpus).of(TeiDocument)
    roots = [parse_xml(document.original) for document in documents]
    assert [(root[0].text, root[-1].get("n")) for root in roots] == [("Ours", str(number)) for number in range(50)]
    assert len({document.origin.location for document in documents}) == 50
    assert "cut short after document 49" in read(corpus[:-20]).rejections


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lambda content: zipped({"a.xml": content})])
def test_an_archive_that_expands_too_far(read, pack):
    assert "limit of 500 times" in read(pack(b"<TEI>" + b" " * 8 * MEGABYTE)).rejections


def test_archives_nested_too_deeply(read):
    data = TEI
    for _ in range(14):
        data = gzip.compress(data)
    assert "limit of 12 layers" in read(data).rejections


def test_xml_may_be_200_deep_and_no_deeper(forms, read):
    assert parse_xml(b"<a>" * 200 + b"</a>" * 200).tag == "a"
    for depth in (201, 100_000):
        with pytest.raises(InputError, match="limit of 200"):
            parse_xml(b"<a>" * depth + b"</a>" * depth)
    deep = forms.marcxml([forms.record(title="@"), forms.record("ms2")]).replace("@", "<a>" * 300 + "</a>" * 300)
    found = read(deep)
    assert "limit of 200" in found.rejections
    assert found.identifiers == ["ms2"]


def test_internal_entities_are_read_and_external_ones_are_not(tmp_path):
    assert parse_xml(b'<!DOCTYPE a SYSTEM "absent.dtd" [<!ENTITY b "Odo">]><a>&b; &eacute;</a>').text == "Odo é"
    (tmp_path / "outside.txt").write_text("outside", encoding="utf-8")
    with pytest.raises(InputError, match="never read"):
        parse_xml(f'<!DOCTYPE a [<!ENTITY b SYSTEM "{(tmp_path / "outside.txt").as_uri()}">]><a>&b;</a>'.encode())


def test_entities_that_expand_without_end(forms, read):
    entities = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    with pytest.raises(InputError, match="limit on entity expansion"):
        parse_xml(f"<!DOCTYPE a [{entities}]><a>&e10;</a>".encode())
    record = forms.element(forms.record(title="@")).replace("@", "&e10;")
    assert "limit on entity expansion" in read(f"<!DOCTYPE c [{entities}]><c>{record}</c>").rejections


@pytest.mark.parametrize("form", ["iso2709", "marcxml", "marc_in_json", "aleph"])
def test_a_large_file_streams(forms, tmp_path, form):
    record = forms.record("ms1", "Horae", "lat", *[Field("500", "  ", (("a", "word " * 1800),))] * 5)
    path = tmp_path / "large"
    path.write_bytes(forms.file(form, [record] * 150))
    tracemalloc.start()
    try:
        count = sum(isinstance(item, MarcItem) for item in unpack([path]))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert count == 150
    assert peak < path.stat().st_size / 3
