"""What columns mean: by default, and by a library's own mapping."""

import re
from pathlib import Path

import pytest

from pecia.errors import InputError
from pecia.mappings.legacy import default_mapping, mapping_named
from pecia.mappings.legacy.fields import fields, heading_key
from pecia.mappings.tables import load_table
from pecia.model import Kind

EXTENDS = 'extends = "spreadsheet"\n'


@pytest.mark.parametrize(
    "headings",
    [
        "Call number;Title;Creator;Year;Place of origin",
        "Signatur;Titel;Verfasser;Datierung;Entstehungsort",
        "Cote;Titre;Auteur;Datation;Lieu",
        "Segnatura;Titolo;Autore;Data;Luogo",
        "Sygnatura;Tytuł;Autor;Rok;Miejsce",
        "Шыфр;Назва;Аўтар;Год;Месца",
    ],
)
def test_the_usual_columns_in_several_languages(office, headings):
    read = office.read(f"{headings}\nMS 1;Odes;Horace;1450;Rome\n")
    found = [read.each(name) for name in ("shelfmark", "title", "author", "latestYear", "originPlace")]
    assert (found, read.warnings) == ([["MS 1"], ["Odes"], ["Horace"], ["1450"], ["Rome"]], [])


def test_no_heading_has_two_meanings():
    for name, headings in load_table("legacy/spreadsheet.toml")["headings"].items():
        assert {default_mapping().rules[heading_key(heading)].field.name for heading in headings} == {name}


def test_the_manual_lists_every_field():
    manual = (Path(__file__).parents[3] / "docs" / "formats" / "tables.md").read_text(encoding="utf-8")
    assert set(fields()) <= set(re.findall(r"`(\w+)`", manual))


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("Century", "15", {"earliestYear": "1401", "latestYear": "1500"}),
        ("Century;Date", "XV;1462", {"earliestYear": "1462", "latestYear": "1462"}),
        ("Date;Not before;Not after", "late;1470;1499", {"earliestYear": "1470", "latestYear": "1499"}),
        ("Date from", "1470", {"earliestYear": "1470", "latestYear": ""}),
        ("Date from;Date to", "-40;30", {"earliestYear": "-40", "latestYear": "30"}),
        ("Height (cm);Width in cm;Folios", "28,5;20.5;80", {"heightMm": "285", "widthMm": "205", "leafCount": "80"}),
        ("Size (cm);Leaves", "21 x 15;ii + 120 + i", {"heightMm": "210", "widthMm": "150", "leafCount": "120"}),
        ("Size;Pages", "210x150;120", {"heightMm": "210", "leafCount": "60"}),
        ("Size;Extent", "210 x 150 mm;96", {"heightMm": "210", "leafCount": "96"}),
        ("Title;Folios", "Odes;1r-20v", {"locus": "1r–20v", "leafCount": ""}),
        ("Lines;Columns;Material", "26;2;vellum", {"maxLines": "26", "maxColumns": "2", "material": "parchment"}),
        ("Language", "lat, ger", {"language": "de | la"}),
        ("Owner;Scribe", "Odo (abbot| d. 942) | Ivo;Hugo", {"owner": "Ivo | Odo (abbot| d. 942)", "scribe": "Hugo"}),
    ],
)
def test_values_are_read_with_their_headings(office, columns, cells, expected):
    read = office.read(f"Shelfmark;{columns}\nMS 1;{cells}\n")
    assert {name: " | ".join(sorted(read.each(name)[0].split(" | "))) for name in expected} == expected
    assert not read.warnings


def test_a_column_without_a_mapping_is_kept_and_reported_once(office):
    read = office.read("Shelfmark,Box no.,Type,Unused\nMS 1,4,missal,\nMS 2,5,printed,\n")
    assert sorted(read.notes()) == [("table:Box no.", "4"), ("table:Box no.", "5"), ("table:Type", "missal")]
    assert read.warnings == ['column "Box no." has no mapping; its 2 values are kept as notes']
    assert [record.root.kind for record in read.records] == [Kind.MANUSCRIPT, Kind.PRINTED_BOOK]


def test_a_mapping_extends_the_default(office):
    mapping = f"""{EXTENDS}
        [table]
        identifier = "Nr"
        header = 2
        [constants]
        repository = "Lyme Library"
        language = "Latin"
        [columns]
        WHO = {{ field = "author", separator = " & " }}
        MAT = {{ field = "material", codes = {{ 1 = "paper", 2 = "parchment" }} }}
        Bound_by = {{ field = "owner", role = "bnd" }}
        Date = "acquisition"
        Price = "ignore"
        Lost = "note"
    """
    table = "Title,Author\nNr,Shelfmark,WHO,MAT,Bound by,Date,Price,Language\n"
    table += "07,MS 1,Odo & Ivo,2,Hugo,1901,9,\n8,MS 2,,,,,,Greek"
    read = office.read(table, mapping=mapping)
    assert [(record.catalogue, record.identifier) for record in read.records] == [
        ("lyme-library", n) for n in ("07", "8")
    ]
    first = [read.each(name)[0] for name in ("author", "material", "binder", "heldBy", "latestYear", "language")]
    assert first == ["Ivo | Odo", "parchment", "Hugo", "Lyme Library", "", "la"]
    assert "la" not in read.each("language")[1]
    assert not read.notes()
    assert read.warnings[1:] == ['the mapping names columns that the table does not have: "Lost"']


def test_a_column_of_hijri_years(office):
    mapping = f'{EXTENDS}[columns]\nAH = {{ field = "date", calendar = "hijri" }}'
    read = office.read("Shelfmark,AH\nOr. 1,1100\n", mapping=mapping)
    assert (read.each("earliestYear"), read.each("latestYear")) == (["1688"], ["1689"])


def test_a_row_without_the_identifier_finds_its_book_by_shelfmark(office):
    table = "ID,Shelfmark,Title\n1,MS 1,Odes\n2,MS 2,Horae\n,MS 1,Satires\n"
    assert office.read(table, mapping=f'{EXTENDS}[table]\nrows = "texts"').each("title") == ["Odes | Satires", "Horae"]


def test_a_table_without_headings(office):
    mapping = '[table]\nheader = 0\n[columns]\n"column A" = "shelfmark"\n"column C" = "title"'
    read = office.read("MS 1;x;Odes\nMS 2;;Horae\n", mapping=mapping)
    assert (read.each("title"), read.notes()) == (["Odes", "Horae"], [("table:column B", "x")])


def test_the_fields_of_ineak(office):
    mapping = 'extends = "ineak"\n[columns]\n01A = "shelfmark"'
    read = office.read(
        "01A К 1\n15Q Псалтырь\n29Q Доски в коже\n60Q Бумага\n77Z 5\n\n01A К 2\n15Q Апостол\n", "db.txt", mapping
    )
    assert (read.each("title"), read.each("material")) == (["Псалтырь", "Апостол"], ["paper", ""])
    assert {record.root.kind for record in read.records} == {Kind.PRINTED_BOOK}
    assert [node.wording for node in read.records[0].root.children(Kind.BINDING)] == ["Доски в коже"]
    assert read.notes() == [("table:77Z", "5")]


ROWS = "Shelfmark,Title,Date\nMS 1,Odes,1200\n,Satires,1400\nMS 2,Horae,1500\nMS 1,Letters,1200\n"


@pytest.mark.parametrize(
    ("rows", "titles"),
    [
        (None, ["Odes | Letters", "Satires", "Horae"]),
        ("books", ["Odes", "Satires", "Horae", "Letters"]),
        ("texts", ["Odes | Satires | Letters", "Horae"]),
    ],
)
def test_several_rows_for_one_book(office, rows, titles):
    read = office.read(ROWS, mapping=rows and f'{EXTENDS}[table]\nrows = "{rows}"')
    assert read.each("title") == titles
    assert ['row 2 and row 5 are both of "MS 1"' in warning for warning in read.warnings] == [True] * (not rows)


def test_rows_as_units_keep_their_own_dates(office):
    record = office.read(ROWS, mapping=f'{EXTENDS}[table]\nrows = "units"').records[0]
    assert [unit.get("latestYear") for unit in record.root.children(Kind.UNIT)] == ["1200", "1400", "1200"]


def test_copies_share_their_edition_and_keep_their_own_owners(office):
    table = "Edition no,Title,Year,Shelfmark,Owner\nE1,Psalter,1576,K 1,Odo\nE2,Apostol,1591,K 3,\nE1,,,K 2,Ivo\n"
    read = office.read(table, mapping=f'{EXTENDS}[table]\nrows = "copies"\nidentifier = "Edition no"\nkind = "printed"')
    assert list(zip(*map(read.each, ("shelfmark", "title", "latestYear", "owner", "otherShelfmark")), strict=True)) == [
        ("K 1", "Psalter", "1576", "Odo", "E1"),
        ("K 2", "Psalter", "1576", "Ivo", "E1"),
        ("K 3", "Apostol", "1591", "", "E2"),
    ]


def test_books_without_a_true_shelfmark_are_not_joined(office):
    assert office.read("Shelfmark,Title\ns.n.,Odes\ns.n.,Horae\n").each("title") == ["Odes", "Horae"]


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ('[columns]\nA = "shelfmrk"', '"shelfmrk" is no field in [columns] "A"; did you mean "shelfmark"?'),
        ("[table]\nheadr = 1", 'did you mean "header"?'),
        ('[table]\nheader = "one"', "header must be the number of a row"),
        ('[table]\nrows = "copies"', "needs `identifier`"),
        ("[columns]\nA = 1.5", "must be a table"),
        ('extends = "mine.toml"\n[columns]', "extends itself"),
        ('extends = "other"\n[columns]', "neither a file nor one of"),
        ("[columns", "not valid TOML"),
    ],
)
def test_a_fault_in_a_mapping_is_named(office, mapping, message):
    with pytest.raises(InputError, match=f"mine.toml: .*{re.escape(message)}"):
        mapping_named(str(office.write("mine.toml", mapping)))


def test_a_marc_profile_is_no_mapping(office):
    assert mapping_named(str(office.write("mine.toml", 'extends = "marc21"\nnotes = []'))) is None
    assert mapping_named("marc21") is None
