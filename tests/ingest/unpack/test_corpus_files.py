"""The reference corpus: its counts, its twins and its broken files, as its own README gives them."""

import unicodedata
from itertools import groupby

import pytest

from pecia.ingest.encodings import MARC_8
from pecia.ingest.items import AuthorityItem, FileEnd, MarcItem, TeiDocument

COUNTS = {
    "marc21/penn": 121,
    "marc21/cornell": 25,
    "marc21/oregon": 56,
    "marc21/binary": 25 + 56,
    "marc21/princeton-mss": 99,
    "marc21/rism-music-mss": 1000,
    "marc21/rsl-slavonic-mss": 3,
    "marc21/basel-han": 7 * 3,
    "marc21/marc4j": 40 - 1,  # one is invalid JSON
    "marc21/pymarc": 15,
    "marc21/yaz-marc8": 4 * 3,
    "marc21/aleph-seq": 230 - 8,  # deleted stubs
    "marc21/sru-oai": 88,
    "marc21/one-record-all-formats": 6,
    "unimarc/snk-early-prints": 1256,
    "unimarc/rusmarc-rare": 15 + 2,  # the malformed file has two whole records
    "unimarc/rsl-twins": 3 * 2,
    "unimarc/rusmarc-cp1251": 83,
    "unimarc/unimarc-bnf": 65,
    "unimarc/unimarc-sbn": 5 * 2,
    "unimarc/unimarc-sudoc": 3,
    "unimarc/unimarc-portugal": 100,
    "unimarc/comarc-like": 4,
}
BROKEN = {
    "marc21/marc4j/marc-json.json": "invalid JSON",
    "marc21/marc4j/cyrillic_capital_e.mrc": "subfield delimiter inside a word",
    "marc21/marc4j/greekmissingcharsetchange.mrc": "no meaning in the character set",
    "marc21/yaz-marc8/marc12.marc": "field 880",
    "marc21/pymarc/test_marc8.txt": "not MARC",
    "marc21/aleph-seq/alephseq-example2.txt": "8 deleted",
    "marc21/sru-oai/oaipmh-bibsys.xml": "82 holdings",
    "marc21/sru-oai/sru-bibsys.xml": "116 holdings",
    "unimarc/rusmarc-rare/svod-18-partial.mrx": "malformed XML",
    "unimarc/unimarc-bnf/bnf_anywhere_all_peter.xml": "diagnostic",
    "unimarc/unimarc-portugal/records.iso": "latin-1-via-cp850 gives 'desdobrável'",
    "not-marc/cp866_multirecord.marc": "all digits",
    "not-marc/zdbtit-first300.dat": "MAB2",
}
TWINS = [
    "marc21/marc4j/brkrtest*",
    "marc21/pymarc/batch.*",
    "marc21/pymarc/*8*.dat",
    "marc21/yaz-marc8/marc7.*",
    "marc21/yaz-marc8/marc8.*",
    "marc21/yaz-marc8/marc9.*",
    "marc21/one-record-all-formats/*",
    "marc21/aleph-seq/finland-splitfields-*",
    "unimarc/unimarc-bnf/bib.*",
]


@pytest.mark.parametrize(("name", "count"), COUNTS.items())
def test_counts_and_exact_return(shared, read_path, name, count):
    found = read_path(shared / "corpus" / name, "latin-1-via-cp850" if "portugal" in name else None)
    assert len(found.records) == count
    assert "--encoding" not in found.rejections
    items = (item for item in found.items if isinstance(item, MarcItem | FileEnd))
    for location, group in groupby(items, lambda item: item.origin.location):
        *records, end = group
        assert b"".join(item.before + item.original for item in records) + end.after == (shared / location).read_bytes()


@pytest.mark.parametrize(("name", "cause"), BROKEN.items())
def test_broken_files_are_named(shared, read_path, name, cause):
    found = read_path(shared / "corpus" / name)
    assert cause in found.rejections + found.warnings


@pytest.mark.parametrize("pattern", TWINS)
def test_twins(shared, read_path, pattern):
    first, *others = (
        [[field for field in record.fields if field.tag != "FMT"] for record in read_path(path).records]
        for path in (shared / "corpus").glob(pattern)
    )
    assert first
    assert others
    assert all(other == first for other in others)


def test_marc8_strings(shared):
    folder = shared / "corpus/marc21/pymarc"
    decoded = [MARC_8.decode(line, pytest.fail) for line in (folder / "test_marc8.txt").read_bytes().split(b"\n")]
    expected = (folder / "test_utf8.txt").read_bytes().decode()
    assert unicodedata.normalize("NFC", "\n".join(decoded)) == unicodedata.normalize("NFC", expected)


@pytest.mark.parametrize(("name", "count"), [("auth-marc21", 10 + 6 + 1 + 27), ("auth-unimarc-idref", 859)])
def test_authorities(shared, read_path, name, count):
    found = read_path(shared / "authorities" / name)
    assert (len(found.of(AuthorityItem)), found.records) == (count, [])


@pytest.mark.parametrize(
    ("name", "files"), [("fihrist-sample.tar.xz", 390), ("enrich-mzk", 60), ("master-p4-mzk", 8), ("wellcome", 40)]
)
def test_tei_files(shared, read_path, name, files):
    assert len(read_path(shared / "corpus/tei" / name).of(TeiDocument)) == files
