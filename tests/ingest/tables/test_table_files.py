"""Tables as people and programs save them."""

import datetime
import io
import random
import re
import zipfile

import pytest

from pecia.errors import InputError, Problem
from pecia.formats.base import ReadOptions
from pecia.formats.reader import Batch, pieces_of, read_batch
from pecia.graph.stored import ParsedRecord
from pecia.ingest.unpack import unpack

PLAIN = 'Shelfmark,Title,Author,Date,Place\nMS 1,"Sermons, glossed",Odo,1450,Köln\nMS 2,Horae,,s. xiv,Rouen\n'
RUSSIAN = "Шифр;Заглавие;Автор;Год;Место\r\nК 1;Поучения;Ефрем Сирин;1780;Вильно\r\n"
TAGGED = "Shelfmark: MS 1\nTitle: Sermons,\n  glossed\nDate: 1450\n\nShelfmark: MS 2\nTitle: Horae\nDate: s. xiv\n"


def assert_plain(read):
    assert read.each("shelfmark") == ["MS 1", "MS 2"]
    assert read.each("title") == ["Sermons, glossed", "Horae"]
    assert (read.each("earliestYear"), read.each("latestYear")) == (["1450", "1301"], ["1450", "1400"])
    assert not read.rejected


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("cp1252"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\r\r\n"),
        PLAIN.replace("\n", ",,\n,,,,\n\n"),
        PLAIN.replace(",", ";").replace("; ", ", "),
        PLAIN.replace(",", "\t").replace("\t ", ", "),
        PLAIN.replace(",", " , ").replace(" ,  g", ", g"),
        "sep=|\n" + PLAIN.replace(",", "|").replace("| ", ", "),
        "Handlist; first draft; by title\n\nTitle,Our manuscripts\n" + PLAIN,
        PLAIN + "-----\nTotal:,,,2\n",
        PLAIN.replace("Odo", "Odo\0"),
        PLAIN.replace("MS 2", "Shelfmark,Title,Author,Date,Place\nMS 2"),
        PLAIN.replace(", glossed", ",\r\nglossed").replace("1450", "1450.0"),
        PLAIN.replace("Shelfmark", "SHELF_MARK ").replace("Author", "Author(s)").replace("Title", "Titre / Title"),
        PLAIN.replace("MS 1", '="MS 1"').replace(",,", ",n/a,"),
    ],
)
def test_one_table_saved_in_many_ways(office, content):
    read = office.read(content)
    assert_plain(read)
    assert (read.each("author"), read.each("originPlace")) == (["Odo", ""], ["Köln", "Rouen"])
    assert not read.notes()


@pytest.mark.parametrize("encoding", ["cp1251", "koi8-r", "cp866"])
def test_a_code_page_is_reported_unless_it_is_named(office, encoding):
    told, named = (office.read(RUSSIAN.encode(encoding), encoding=name) for name in (None, encoding))
    assert told.each("author") == named.each("author") == ["Ефрем Сирин"]
    assert [encoding in warning and "--encoding" in warning for warning in told.warnings] == [True]
    assert not named.warnings


def test_a_wrong_encoding_is_not_passed_in_silence(office):
    with pytest.raises(InputError, match="not in utf-8"):
        office.read(RUSSIAN.encode("cp1251"), encoding="utf-8")
    read = office.read(PLAIN.encode("cp1252"), encoding="utf-8")
    assert any(warning.startswith('row 2, column "Place": some characters') for warning in read.warnings)


def test_bad_rows_are_named_and_the_rest_loads(office):
    read = office.read(
        "Shelfmark,Title,Date from,Notes\n"
        'MS 1,"Open quote,1400\n'
        'MS 2,"Golden" Gospels,early\n'
        "MS 3,Odes,1500,worn,stained\n"
        ",,,to be checked\n"
        'MS 4,"Ho\x02rae"\n'
    )
    assert read.each("title") == ['"Open quote', '"Golden" Gospels', "Odes", "Ho rae"]
    assert sorted(warning.partition(":")[0] for warning in read.warnings if warning.startswith("row")) == [
        'row 2, column "Title"',
        'row 3, column "Date from"',
        "row 4, column E",
        'row 6, column "Title"',
    ]
    assert read.rejected == ['row 5 describes no book, as it has only "Notes: to be checked"']
    assert {("table:Date from", "early"), ("table:column E", "stained")} <= set(read.notes())


def test_repeated_and_numbered_headings(office):
    read = office.read("Shelfmark,Author,Author,Title,Box,Box\nMS 1,Odo,Ivo,Letters,a,b\n")
    assert (read.each("author"), read.notes()) == (["Ivo | Odo"], [("table:Box", "a"), ("table:Box", "b")])
    (record,) = office.read("Shelfmark,Title 1,Author 1,Title 2,Author 2\nMS 1,Odes,Horace,Satires,Juvenal\n").records
    texts = [[part.wording for part in node.children()] for node in record.root.walk() if node.kind == "hasText"]
    assert texts == [["Horace", "Odes"], ["Juvenal", "Satires"]]


@pytest.mark.parametrize(
    "content",
    [
        TAGGED,
        TAGGED.replace("\n\n", "\n"),
        TAGGED.replace("\n\n", "\n*****\n").replace(":", " ="),
        TAGGED.replace(": ", "\t").replace("\n  ", " "),
        re.sub(r"(\w+): ", r"\\\1 ", TAGGED),
        "Our handlist\n\n" + TAGGED.replace("\n\n", "\n").replace("\n", "\n\n").replace(",\n\n  ", ", "),
        "TY  - MANSCPT\nCN  - MS 1\nTI  - Sermons,\nglossed\nPY  - 1450\nER  - \n"
        "TY  - MANSCPT\nCN  - MS 2\n\nTI  - Horae\nPY  - s. xiv\nER  - \n",
    ],
)
def test_tagged_text(office, content):
    read = office.read(content, "books.txt")
    assert_plain(read)
    assert not read.notes()


def test_cells_that_excel_has_retyped(office):
    def retype(sheet):
        sheet["A2"].number_format = "0000"
        sheet["A3"].number_format = '"MS "0'
        sheet["C4"].number_format = "dd/mm/yyyy"

    rows = [
        ["Shelfmark", "Title", "Date", "Locus", "Leaves"],
        [7, "Odes", 1450.0, datetime.date(2020, 12, 1), 80.0],
        [12, "Diary", datetime.date(1921, 3, 4), None, "=40*2"],
        [12.5, "Horae", 1450, None, "#REF!"],
    ]
    read = office.read(office.workbook(retype, Books=rows), "books.xlsx")
    assert read.each("shelfmark") == ["0007", "MS 12", "12.5"]
    assert (read.each("earliestYear")[:2], read.each("leafCount")) == (["1450", "1921"], ["80", "", ""])
    assert read.notes() == [("table:Leaves", "=40*2"), ("table:Leaves", "#REF!")]
    places = [warning.partition(":")[0].removeprefix('sheet "Books", row ') for warning in read.warnings]
    assert places == ['2, column "Locus"', '3, column "Leaves"', '4, column "Date"', '4, column "Leaves"']
    assert "the number 1450" in read.warnings[2]


def rewritten(workbook, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith("sheet1.xml") else old.read(name))
    return out.getvalue()


def test_a_formula_gives_its_saved_result(office):
    workbook = office.workbook(Books=[["Shelfmark", "Leaves"], ["MS 1", "=40*2"]])
    saved = rewritten(workbook, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>80</v>", xml))
    read = office.read(saved, "books.xlsx")
    assert (read.each("leafCount"), read.warnings) == (["80"], [])


def test_sheets_and_merged_cells(office):
    def merge(sheet):
        for cells in ("A1:D1", "A2:A3", "B2:B3", "C2:D2", "A4:A5"):
            sheet.merge_cells(cells)

    latin = [["Handlist"], ["Shelfmark", "Title", "Leaf"], [None, None, "Height", "Width"], ["MS 1", "Odes", 210, 150]]
    workbook = office.workbook(
        merge,
        Latin=[*latin, [None, "Satires"]],
        Codes=[["Code", "Title"], ["P", "Parchment"]],
        Greek=[["Title", "Shelfmark"], ["Iliad", "MS 2"]],
        Empty=[],
    )
    read = office.read(workbook, "books.xlsx")
    assert (read.each("title"), read.each("heightMm")) == (["Odes | Satires", "Iliad"], ["210", ""])
    assert any(warning.startswith('sheet "Codes" is skipped') for warning in read.warnings)
    assert any('not read above them: "Handlist"' in warning for warning in read.warnings)
    chosen = 'extends = "spreadsheet"\n[table]\nsheet = "{}"'
    assert office.read(workbook, "books.xlsx", chosen.format("greek")).each("title") == ["Iliad"]
    with pytest.raises(InputError, match='no sheet "Arabic", only "Latin"'):
        office.read(workbook, "books.xlsx", chosen.format("Arabic"))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: xml + b" " * 20_000_000, "limit of 500 times"),
        (lambda xml: xml.replace(b'<row r="2"', b'<row r="99999999999"'), "limit of 1,048,576 rows"),
        (lambda xml: xml[:-40], "damaged"),
    ],
)
def test_a_workbook_beyond_a_limit_or_damaged_is_refused(office, change, cause):
    workbook = rewritten(office.workbook(Books=[["Shelfmark", "Title"], ["MS 1", "Odes"]]), change)
    (rejection,) = office.ingest(workbook, "books.xlsx").rejected
    assert cause in rejection.message


def test_old_excel_is_refused_by_name(office):
    (rejection,) = office.ingest(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "books.xls").rejected
    assert ".xls" in rejection.message
    assert "save a spreadsheet as .xlsx or CSV" in rejection.message


def test_mutated_tables_never_crash_the_reader(office):
    chance = random.Random(4)
    wide = PLAIN.replace("Place", "Place,Height,Date to,Folios,Language,URL").replace("Köln", "Köln,21,1460,8,la,x")
    workbook = office.workbook(lambda sheet: sheet.merge_cells("A2:A3"), Books=[r.split(",") for r in wide.split("\n")])

    def mutated(data):
        data = bytearray(data)
        for _ in range(chance.randint(1, 5)):
            at = chance.randrange(len(data) + 1)
            inserted = chance.choice([b"", b'"', b"\n", b",", b";", b":", b"-", b"9" * 9, chance.randbytes(2)])
            data[at : at + chance.choice([0, 1, 9])] = inserted
        return bytes(data)

    arrivals = 0
    for _ in range(60):
        samples = {"a.csv": wide.encode(), "b.csv": RUSSIAN.encode("cp1251"), "c.txt": TAGGED.encode()}
        paths = [office.write(name, mutated(data)) for name, data in samples.items()]
        paths += [office.write("d.xlsx", mutated(workbook)), office.write("e.xlsx", rewritten(workbook, mutated))]
        results = read_batch(Batch(None, list(pieces_of(unpack(paths), ReadOptions()))))
        assert not [each for each in results if isinstance(each, Problem) and "pecia failed" in each.message]
        arrivals += sum(isinstance(each, ParsedRecord) for each in results)
    assert arrivals > 200


@pytest.mark.parametrize("count", ["1,204", "1.204", "1 204", "1\u00a0204", "1,204.00"])
def test_a_count_of_leaves_with_a_thousands_separator(office, count):
    assert office.read(f"Shelfmark;Title;Leaves\nMS 1;Bible;{count}\n").each("leafCount") == ["1204"]


@pytest.mark.parametrize(("encoding", "author"), [("cp1252", "Hélène"), ("cp1250", "Kovačević")])
def test_a_table_that_fits_two_code_pages_is_refused_with_both_readings(office, encoding, author):
    data = f"Shelfmark,Title,Author\nMS 1,Horae,{author}\n".encode(encoding)
    with pytest.raises(InputError, match=f"{encoding} gives '{author}'.*--encoding"):
        office.read(data)
    assert office.read(data, encoding=encoding).each("author") == [author]


def test_one_stray_byte_does_not_put_a_utf8_table_into_a_code_page(office):
    read = office.read(RUSSIAN.encode().replace(b"1780", b"1780\xa0"))
    assert read.each("author") == ["Ефрем Сирин"]
    assert any("U+FFFD" in warning for warning in read.warnings)


def test_a_stray_quotation_mark_leaves_the_quoted_cells_around_it_whole(office):
    read = office.read('Shelfmark,Title,Author\nMS 1,"Sermons,\nglossed","Odo\nMS 2,"Odes, epodes",Horace\nMS 3,Ars,\n')
    assert read.each("title") == ["Sermons, glossed", "Odes, epodes", "Ars"]
    assert any(warning.startswith('row 2, column "Author": a quotation mark') for warning in read.warnings)
