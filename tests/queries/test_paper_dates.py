"""Dating by paper. All records here are invented."""

import pytest

from pecia import Catalogue

COLUMNS = ("mark", "suggestedFrom", "suggestedTo", "strength", "source", "evidence")


def described(paper="", date=""):
    support = f"<supportDesc><support>Paper. {paper}</support></supportDesc>"
    first, _, last = date.partition("-")
    history = f'<history><origin><origDate notBefore="{first}" notAfter="{last or first}"/></origin></history>'
    return f"<physDesc><objectDesc>{support}</objectDesc></physDesc>" * bool(paper) + history * bool(date)


def parts(*dates):
    return "".join(f"<msPart><msIdentifier/>{described(date=date)}</msPart>" for date in dates)


BOOKS = {
    "Quoting": described("Watermark: scissors, Briquet 3668, Venice 1454–60."),
    "Borrowing": described("Watermark: scissors, cf. Briquet 3668."),
    "Other motif": described("Watermark: bell, Briquet 3668."),
    "Dated": described("Watermark: hat, Briquet 3387.", "1464"),
    "Dated alike": described("Watermark: hat, cf. Briquet 3387.", "1490"),
    "Loosely dated": described("Watermark: hat, Briquet 3387.", "1401-1500"),
    "Sharing": described("Watermark: hat, Briquet 3387."),
    "Flyleaves": described("Watermark of the flyleaves: hat, Briquet 3387."),
    "Stated": described("Watermark: ring, Briquet 690 (1480).", "1470"),
    "Dated by parts": described("Watermark: anchor, Briquet 400.") + parts("1470", "1475"),
    "Whole": described("Watermark: anchor, Briquet 400.") + parts("", ""),
    "Listed": described("Watermark: crown, Briquet 4846."),
    "Stray": described("Watermarks: key, cf. Briquet 1 (1440); axe, cf. Briquet 2 (1446); pot, cf. Briquet 3 (1590)."),
}


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    for name, body in BOOKS.items():
        identifier = f"<msIdentifier><repository>Tarn</repository><idno>{name}</idno></msIdentifier>"
        xml = f'<msDesc xmlns="http://www.tei-c.org/ns/1.0">{identifier}{body}</msDesc>'
        (folder / f"{name}.xml").write_text(xml, encoding="utf-8")
    (folder / "watermarks.csv").write_text("id,motif,references,date\nW1,crown,Briquet 4846,1591\n", encoding="utf-8")
    catalogue = Catalogue(tmp_path_factory.mktemp("store") / "store")
    catalogue.ingest(*sorted(folder.iterdir()), validate=False)
    return catalogue


def rows(catalogue, shelfmark, *columns):
    found = (row for row in catalogue.query("dates-from-watermarks") if row["shelfmark"] == shelfmark)
    return [tuple(row[column] for column in columns or COLUMNS) for row in found]


@pytest.mark.parametrize(("shelfmark", "strength"), [("Quoting", "identical"), ("Borrowing", "similar")])
def test_a_quoted_date_serves_every_book_that_cites_the_mark(catalogue, shelfmark, strength):
    assert rows(catalogue, shelfmark) == [
        ("Briquet 3668", 1454, 1460, strength, "quoted date", "Venice 1454–1460, quoted in Quoting")
    ]


def test_an_identical_mark_outweighs_a_similar_one(catalogue):
    assert rows(catalogue, "Sharing") == [
        ("Briquet 3387", 1464, 1464, "identical", "dated book", "Dated"),
        ("Briquet 3387", 1490, 1490, "similar", "dated book", "Dated alike"),
    ]
    assert set(rows(catalogue, "Sharing", "paperFrom", "paperTo")) == {(1464, 1464)}


def test_one_stray_mark_is_shown_but_does_not_widen_the_conclusion(catalogue):
    found = rows(catalogue, "Stray", "suggestedFrom", "paperFrom", "paperTo")
    assert found == [(year, 1440, 1446) for year in (1440, 1446, 1590)]


def test_a_mark_of_a_whole_book_counts(catalogue):
    assert rows(catalogue, "Whole") == [("Briquet 400", 1470, 1475, "identical", "dated book", "Dated by parts")]


def test_a_loose_date_stands_beside_what_the_paper_suggests(catalogue):
    found = rows(catalogue, "Loosely dated", "earliest", "latest", "paperFrom", "paperTo")
    assert set(found) == {(1401, 1500, 1464, 1464)}


def test_a_list_dates_its_marks(catalogue):
    assert rows(catalogue, "Listed", "suggestedFrom", "source") == [(1591, "list")]


@pytest.mark.parametrize("shelfmark", ["Stated", "Dated by parts", "Flyleaves", "Other motif"])
def test_no_date_is_suggested(catalogue, shelfmark):
    assert rows(catalogue, shelfmark) == []
