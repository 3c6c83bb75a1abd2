"""Rows reach a spreadsheet, a DataFrame and a notebook in one way, whatever gave them."""

import csv
import io
import json
import sys

import openpyxl
import pytest
from linking_records import origin, tei

from pecia import ExportError, PeciaError

BOOKS = """SELECT ?shelfmark ?year WHERE {
  ?book ms:shelfmark ?shelfmark OPTIONAL { ?book ms:hasUnit/ms:earliestYear ?year } } ORDER BY ?shelfmark"""
FORMULA, MARKUP = "=1+1", "Рк. <b>2</b>"


@pytest.fixture
def library(elsewhere):
    elsewhere.write("a.xml", tei("a", FORMULA, history=origin(1450, 1400)))
    elsewhere.write("b.xml", tei("b", MARKUP.replace("<", "&lt;")))
    elsewhere.catalogue.ingest(elsewhere.folder / "a.xml", elsewhere.folder / "b.xml", validate=False)
    return elsewhere


def test_a_workbook_has_numbers_as_numbers_and_text_as_text(library):
    library.run("query", BOOKS, "-o", "books.xlsx")
    sheet = openpyxl.load_workbook(library.folder / "books.xlsx").active
    [year] = library.values("?unit ms:earliestYear ?v")
    assert list(sheet.values) == [("shelfmark", "year"), (FORMULA, year), (MARKUP, None)]
    assert sheet["A2"].data_type == "s"


def test_a_file_of_csv_tells_excel_its_encoding_and_has_no_formula(library):
    library.catalogue.query(BOOKS).save(library.folder / "books.CSV")
    text = library.read("books.CSV")
    assert text.startswith("\ufeffshelfmark,year")
    assert [row[0] for row in csv.reader(io.StringIO(text))][1:] == [f"'{FORMULA}", MARKUP]


def test_a_data_frame_keeps_years_whole(library):
    pandas = pytest.importorskip("pandas")
    frame = library.catalogue.query(BOOKS).to_pandas()
    assert (list(frame["shelfmark"]), str(frame["year"].dtype)) == ([FORMULA, MARKUP], "Int64")
    assert list(library.catalogue.query(f"{BOOKS} LIMIT 0").to_pandas().columns) == ["shelfmark", "year"]
    for rows in (library.catalogue.query(BOOKS), library.catalogue.search(), library.catalogue.validate()):
        assert pandas.DataFrame(rows).shape == rows.to_pandas().shape == (len(list(rows)), len(rows.columns))


def test_without_pandas_the_error_says_what_to_install(library, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(PeciaError, match="pip install pandas"):
        library.catalogue.query(BOOKS).to_pandas()


def test_a_notebook_shows_the_first_rows_as_text(library):
    for rows in (library.catalogue.query(BOOKS), library.catalogue.search()):
        assert "&lt;b&gt;2" in rows._repr_html_() and "<b>" not in rows._repr_html_()
        assert MARKUP in repr(rows)
    many = library.catalogue.query(f"SELECT ?n {{ VALUES ?n {{ {' '.join(map(str, range(1000)))} }} }}")
    assert repr(many).startswith("Results: 1,000 rows; these are the first 20\n")
    assert (many._repr_html_().count("<td"), many[-1]) == (20, {"n": 999})


@pytest.mark.parametrize(("command", "status"), [("search", 0), ("validate", 1)])
def test_json_and_csv_have_the_fields_of_the_report(library, command, status):
    report = getattr(library.catalogue, command)()
    assert library.report(command, status=status) == json.loads(report.serialize("json")) == report.as_dict()
    [headings, *rows] = csv.reader(io.StringIO(library.run(command, "--format", "CSV", status=status)))
    assert (headings, len(rows)) == (list(report.as_dict()["results"][0]), len(report.results))


def test_a_format_that_there_is_not_names_those_that_there_are(library):
    with pytest.raises(ExportError, match=r'no format "xls".*csv.*xlsx'):
        library.catalogue.search().save(library.folder / "books.xls")
    assert not (library.folder / "books.xls").exists()


def test_a_browser_gets_a_form_and_a_file_for_excel_where_a_program_gets_plain_rows(library):
    browser, address = {"Accept": "text/html,*/*;q=0.8"}, "queries/manuscripts-by-origin"
    with library.serving() as site:
        assert f'href="/{address}"' in site.get("queries", headers=browser).text
        assert "manuscripts-by-origin" in [named["name"] for named in site.get("queries").json()]
        assert "Download as CSV" in site.get(f"{address}?run=", headers=browser).text
        download, plain = (site.get(f"{address}?format=csv", headers=headers) for headers in (browser, {}))
    assert download.content == "\ufeff".encode() + plain.content and plain.text.startswith("manuscript,")
    assert "manuscripts-by-origin.csv" in download.headers["Content-Disposition"]
