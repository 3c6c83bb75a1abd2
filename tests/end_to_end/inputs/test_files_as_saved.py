"""Each kind of input, saved in the ways that people save it. All of it is invented."""

import csv
import io
import re
import unicodedata
import zlib
from pathlib import Path

import openpyxl
import pytest
from saved_files import saved

from benchmarks.beyond_limits import zipped
from pecia import Catalogue
from pecia.catalogue.link.queue import marks_in
from pecia.catalogue.selection import query_text
from pecia.errors import PeciaError, Rejection
from pecia.formats.base import ReadOptions
from pecia.formats.reader import Batch, pieces_of, read_batch
from pecia.ingest.unpack import unpack
from pecia.mappings.legacy import mapping_named
from pecia.mappings.pcc.questionnaire import PROJECT_FILE, reference_in
from pecia.mappings.profiles.files import reference_for
from pecia.text import wide_encoding

WORDS = "Псалтирь толковая с восследованием и святцами, новый извод"
LEADER = "00000ntm a2200000 i 4500"
TEI = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader>\n<msDesc>'
    f"<msIdentifier><idno>MS 1</idno></msIdentifier>\n<head>{WORDS}</head></msDesc></teiHeader></TEI>\n"
)
RECORDS = {
    "marc.xml": f'<collection>\n<record><leader>{LEADER}</leader>\n<datafield tag="245" ind1="0" ind2="0">'
    f'<subfield code="a">{WORDS}</subfield></datafield></record>\n</collection>\n',
    "marc.json": f'{{"leader": "{LEADER}",\n"fields": [{{"245": {{"subfields": [{{"a": "{WORDS}"}}]}}}}]}}\n',
    "marc.mrk": f"=LDR  {LEADER}\n=001  ms1\n=245  00$a{WORDS}\n",
    "marc.seq": f"000000001 LDR   L {LEADER}\n000000001 24500 L $$a{WORDS}\n",
    "display.txt": f"LDR {LEADER}\n001 ms1\n245 00 $a {WORDS}\n500    $a Invented\n",
    "answers.pcc": f"PCC\n1.1 NL, Lyme, Library, MS 1.\n7.5 {WORDS}\n",
    "tagged.txt": f"Shelfmark: MS 1\nTitle: {WORDS}\nAuthor: Odo\n",
}
TABLES = {
    "books.csv": f'shelfmark,title,date\nMS 1,"{WORDS}",1450\n',
    "watermarks.csv": f'id,motif,note\nW1,crown,"{WORDS}"\n',
    "armorial.csv": f'id,blazon,note\nA1,"Azure, a bend or","{WORDS}"\n',
    "people.csv": f'id,label,death\np1,"{WORDS}",1460\n',
    "names.csv": f'name,type,death\n"{WORDS}",work,1460\n',
    "review.csv": f'id,decision,name\n1a2b,"{WORDS}",Odo\n',
}
UNICODE_ONLY = {
    "tei.xml": TEI,
    "persons.ttl": f"@prefix s: <http://www.w3.org/2004/02/skos/core#> .\n"
    f'<urn:p> a s:Concept ;\ns:prefLabel "{WORDS}" .',
    "query.rq": f'# A comment\nASK {{ ?m ms:title "{WORDS}" }}\n',
    "mapping.toml": f'extends = "Spreadsheet"\n[constants]\nrepository = "{WORDS}"\n',
    "profile.toml": f'extends = "MARC21"\nnotes = [{{ kind = "COLLATION", labels = ["{WORDS}"] }}]\n',
    PROJECT_FILE: f'[languages.ru]\nlabels = {{ "1.7" = "{WORDS}" }}\n',
}
FILES = RECORDS | TABLES | UNICODE_ONLY

AS_TEXT = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 from Notepad": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "big-endian UTF-16": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Macintosh line ends": lambda text: text.replace("\n", "\r"),
    "blank lines around": lambda text: f"\n{text}\n \n",
    "no last line end": str.rstrip,
}


def _rows(text):
    return list(csv.reader(io.StringIO(text)))


def _joined(rows, delimiter=","):
    csv.writer(out := io.StringIO(), delimiter=delimiter).writerows(rows)
    return out.getvalue()


def _workbook(rows):
    book = openpyxl.Workbook()
    book.active.append(["Invented for a test"])
    sheet = book.create_sheet("List")
    for row in rows:
        sheet.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(out := io.BytesIO())
    return out.getvalue()


AS_TABLE = {
    "semicolons": lambda rows: _joined(rows, ";"),
    "Excel's Unicode text": lambda rows: _joined(rows, "\t").encode("utf-16"),
    "a line that names the separator": lambda rows: "sep=;\r\n" + _joined(rows, ";"),
    "a title": lambda rows: _joined([["Библиотека; 2020, май"], [], *rows]),
    "headings in capitals": lambda rows: _joined([[f" {cell.upper()} " for cell in rows[0]], *rows[1:]]),
    "blank rows": lambda rows: _joined([rows[0], ["", "", ""], *rows[1:], [], ["", "", ""]]),
    "an empty last column": lambda rows: _joined([[*row, ""] for row in rows]),
    "years as amounts": lambda rows: _joined(rows).replace("1450", "1\xa0450").replace("1460", "1460.0"),
    "a workbook": lambda rows: _workbook([["Библиотека"], [], *rows]),
}


def outcome(path, encoding=None):
    """What the file is taken to say. Raises or gives a rejection if it cannot be read."""
    if path.stem == "names":
        authority = saved(path.with_name("authority.csv"), f'id,label,type\nw1,"{WORDS}",work\n')
        report = Catalogue.match(path, authority, encoding=encoding)
        return report.rejected or [(row.name, row.id) for row in report.results]
    if path.stem == "review":
        return [mark[1:] for mark in marks_in(path)]
    if path.stem == "query":
        return query_text(path).strip()
    if path.stem == "mapping":
        return mapping_named(str(path)).constants
    if path.stem == "profile":
        return reference_for(str(path)).replace(".TOML", ".toml")
    if path.name == PROJECT_FILE:
        return reference_in(path.parent)
    read = read_batch(Batch(None, list(pieces_of(unpack([path], encoding), ReadOptions(encoding=encoding)))))
    rejected = [each for each in read if isinstance(each, Rejection)]
    arrivals = [each for each in read if hasattr(each, "claims")]
    return rejected or [(_statements(each), each.claims) for each in arrivals]


def _statements(arrival):
    """Each value keeps the heading that it stood under, as that was written."""
    text = zlib.decompress(arrival.statements.packed).decode() if hasattr(arrival, "statements") else ""
    return re.sub(r'"table:\w+"', lambda source: source[0].lower(), text)


def same_as_clean(tmp_path, name, content, as_name=None):
    clean = outcome(saved(tmp_path / "clean" / name, FILES[name]))
    assert clean
    assert "Rejection" not in repr(clean)
    assert outcome(saved(tmp_path / "мои файлы (2)" / (as_name or name), content)) == clean


@pytest.mark.parametrize("way", AS_TEXT)
@pytest.mark.parametrize("name", FILES)
def test_any_unicode_and_any_line_end(tmp_path, name, way):
    same_as_clean(tmp_path, name, AS_TEXT[way](FILES[name]))


@pytest.mark.parametrize("way", AS_TABLE)
@pytest.mark.parametrize("name", TABLES)
def test_tables_as_spreadsheets_save_them(tmp_path, name, way):
    as_name = name.replace(".csv", ".xlsx") if way == "a workbook" else name
    same_as_clean(tmp_path, name, AS_TABLE[way](_rows(TABLES[name])), as_name)


@pytest.mark.parametrize("name", [name for name in RECORDS | TABLES if name != "marc.xml"])
def test_a_code_page_is_detected_and_an_ending_may_be_in_capitals(tmp_path, name):
    same_as_clean(tmp_path, name, FILES[name].encode("cp1251"), Path(name).stem + Path(name).suffix.upper())


@pytest.mark.parametrize("name", ["marc.mrk", "books.csv", "watermarks.csv", "people.csv", "mapping.toml", "tei.xml"])
def test_letters_apart_from_their_accents(tmp_path, name):
    same_as_clean(tmp_path, name, unicodedata.normalize("NFD", FILES[name]))


@pytest.mark.parametrize("name", [*UNICODE_ONLY, "marc.xml"])
def test_a_code_page_that_is_not_guessed_is_named_as_the_cause(tmp_path, name):
    try:
        said = str(outcome(saved(tmp_path / name, FILES[name].encode("cp1251"))))
    except PeciaError as error:
        said = str(error)
    assert "UTF-8" in said
    assert "line " in said or "record 1" in said


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("name", FILES)
def test_utf16_without_a_mark_is_read_only_in_xml_or_when_named(tmp_path, name, encoding):
    content = FILES[name].encode(encoding)
    if name.endswith(".xml"):
        same_as_clean(tmp_path, name, content)
        return
    path = saved(tmp_path / name, content)
    try:
        said = str(outcome(path))
    except PeciaError as error:
        said = str(error)
    assert "UTF-16 without a byte-order mark" in said
    if name in RECORDS | TABLES and name != "review.csv":
        assert outcome(path, encoding) == outcome(saved(tmp_path / "clean" / name, FILES[name]))


@pytest.mark.parametrize(
    ("text", "advice"), [("extends = “marc21”", "straight quotation"), ('shacl = "C:\\Users\\s.ttl"', "backslashes")]
)
def test_the_errors_of_word_and_windows_in_toml(tmp_path, text, advice):
    with pytest.raises(PeciaError, match=advice):
        reference_for(str(saved(tmp_path / "profile.toml", text)))


@pytest.mark.parametrize("head", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", b"00026nam\0\0\0\0", b"name\n" + b"\0" * 20])
def test_null_bytes_do_not_make_utf_16(head):
    assert wide_encoding(head) is None


STRAYS = {
    **dict.fromkeys([".DS_Store", "__MACOSX/._a.xml", "._a.xml", "THUMBS.DB", "~$books.xlsx"], b"\0\5\x16\7"),
    **dict.fromkeys([".git/a.xml", "a.xml.bak", "custom.odd"], TEI),
    "README.md": RECORDS["marc.mrk"],
    "LICENSE": "Invented: no rights",
    "notes.txt": "Title: Handlist\nAuthor: The librarian\nDate: 2020\n",
    "scans/f1r.JPG": b"\xff\xd8\xff\xe0\0",
    "guide.pdf": b"%PDF-1.4\n",
    "schema.xml": '<grammar xmlns="http://relaxng.org/ns/structure/1.0"/>',
    "view.xsl": "<xsl:stylesheet>&nbsp;",
    "page.tmpl": '<?xml version="1.0"?><page>{{ open',
    "settings.json": '{ // a comment\n"indent": 2 }',
    "accounts.csv": "id,date,description,amount\n1,2020,Lamps,9\n",
    "accounts.xlsx": _workbook([["id", "amount"], ["1", "9"]]),
    "about.ttl": "<urn:a> <urn:b> <urn:c> .\n",
    "letter.xml": '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text/></TEI>',
    "report.docx": zipped({"[Content_Types].xml": b"<Types/>"}),
}


@pytest.mark.parametrize("is_archive", [False, True])
def test_strays_are_skipped_in_one_line(tmp_path, is_archive):
    files, folder = {"a.xml": TEI, **STRAYS}, tmp_path / "in"
    if is_archive:
        saved(folder / "all.zip", zipped(files))
    else:
        for name, content in files.items():
            saved(folder / name, content)
        (folder / "loop").symlink_to("loop")
    catalogue = Catalogue(folder / "pecia-store")
    catalogue.ingest(saved(tmp_path / "first.mrk", RECORDS["marc.mrk"]), validate=False)
    report = catalogue.ingest(folder, validate=False)
    assert (report.records, report.rejected, len(report.warnings)) == (1, [], 1)
    assert report.warnings[0].message.startswith(f"skipped {len(STRAYS) + (1 if is_archive else 2)} files")


def test_wildcards_that_the_shell_has_left(tmp_path):
    for name in ("a.xml", "b.xml", "c.tei"):
        saved(tmp_path / "[1]" / name, TEI)
    found = [item.origin.name for item in unpack([tmp_path / "[1]" / "*.xml"]) if hasattr(item, "origin")]
    assert found == ["a.xml", "b.xml"]
    assert "no such file" in next(unpack([tmp_path / "*.mrc"])).message


def test_the_shapes_of_a_store_as_windows_and_macos_leave_them(tmp_path):
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(saved(tmp_path / "a.xml", TEI), validate=False)
    shapes = (
        "@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix ms: <https://w3id.org/pecia/ontology#> .\r\n"
        "<urn:s> sh:targetClass ms:Manuscript ;"
        ' sh:property [ sh:path ms:showsArms ; sh:minCount 1 ; sh:message "Герб" ] .'
    )
    saved(tmp_path / "store" / "shapes" / "OURS.TTL", shapes.encode("utf-16"))
    saved(tmp_path / "store" / "shapes" / "._ours.ttl", b"\0\5\x16\7")
    said = " ".join(finding.message for finding in catalogue.validate().results)
    assert ("Герб" in said, "cannot be used" in said) == (True, False)


def test_in_a_folder_an_undetected_encoding_rejects_a_list_and_skips_a_stray(tmp_path):
    saved(tmp_path / "in" / "watermarks.csv", "id,motif,note\nW1,crown,Genève\n".encode("cp1252"))
    saved(tmp_path / "in" / "accounts.csv", "id,description,amount\n1,Genève,9\n".encode("cp1252"))
    (rejected,) = Catalogue(tmp_path / "store").ingest(tmp_path / "in", validate=False).rejected
    assert (Path(rejected.source).name, "--encoding" in rejected.message) == ("watermarks.csv", True)
