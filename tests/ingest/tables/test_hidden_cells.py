"""What a workbook hides is not read. The tables are invented."""

import io

import openpyxl
import pytest

from pecia import Catalogue
from pecia.catalogue.link.queue import marks_in
from pecia.ingest.tables.workbook import hidden_columns, hidden_rows

BOOKS = [
    ["Shelfmark", "Price", "Donor", "Title"],
    ["MS 1", "9000", "Mrs Secret", "Herbal"],
    ["MS 2", "100", "Mr Secret", "Psalter"],
    ["MS 3", "200", "Dr Secret", "Missal"],
]


def hide_columns(sheet):
    sheet.column_dimensions.group("B", "C", hidden=True)


def hide_row(sheet):
    sheet.row_dimensions[3].hidden = True


def test_hidden_columns_and_filtered_rows_are_skipped_in_one_line(office):
    def hide(sheet):
        sheet.auto_filter.ref = "A1:D4"
        hide_columns(sheet)
        hide_row(sheet)
        sheet.row_dimensions[4].collapsed = True  # the row beside a collapsed group is in sight

    read = office.read(office.workbook(hide, Books=BOOKS), "books.xlsx")
    assert (read.each("title"), read.notes()) == (["Herbal", "Missal"], [])
    assert "Secret" not in repr(read.records)
    (line,) = read.warnings
    assert '2 columns (B–C) and row 3 of sheet "Books"' in line
    assert "clear the filter" in line


def test_what_has_no_size_is_hidden_too():
    source = b"""<x:cols><x:col min="1" max="1" width="10.0"/><x:col width='0' max='3' min='2'/></x:cols>
    <x:row r="4" hidden="false" ht="20"/><x:row ht="0.0"/><x:row hidden="true" r="9"/><x:row ht="0.5"/>"""
    assert (hidden_columns(source), hidden_rows(source)) == ({1, 2}, {5, 9})


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_skipped(office, state):
    book = openpyxl.load_workbook(
        io.BytesIO(office.workbook(Open=[["Shelfmark", "Title"], ["A 1", "Iliad"]], Ours=BOOKS))
    )
    book["Ours"].sheet_state = state
    book.save(out := io.BytesIO())
    read = office.read(out.getvalue(), "books.xlsx")
    assert read.each("title") == ["Iliad"]
    assert ['sheet "Ours"' in line for line in read.warnings] == [True]


def test_hidden_headings_are_given_as_the_cause(office):
    def hide(sheet):
        sheet.row_dimensions[1].hidden = True

    (rejection,) = office.read(office.workbook(hide, Books=BOOKS), "books.xlsx").rejected
    assert 'hidden or filtered out: row 1 of sheet "Books"' in rejection


def test_authority_tables_and_names_to_match(office):
    people = [["id", "name", "born"], ["p1", "Odo of Lyme", 1200], ["p2", "Anna Secret", 1950]]
    path = office.write("people.xlsx", office.workbook(hide_row, People=people))
    report = office.catalogue.ingest(path, validate=False)
    labels = str(office.rows("SELECT ?name { ?s ?p ?name }"))
    assert ("Odo of Lyme" in labels, "Secret" in labels) == (True, False)
    assert ["row 3" in warning.message for warning in report.warnings] == [True]
    authority = office.write("ours.csv", "id,label\nq1,Odo of Lyme\nq2,Anna Secret\n")
    assert [(row.name, row.id) for row in Catalogue.match(path, authority).results] == [("Odo of Lyme", "q1")]


def test_a_filtered_queue_loses_no_decision(office):
    queue = [["id", "decision"], ["a1", "accept"], ["b2", "reject"]]
    path = office.write("queue.xlsx", office.workbook(hide_row, pecia=queue))
    assert list(marks_in(path)) == [(2, "a1", "accept"), (3, "b2", "reject")]
