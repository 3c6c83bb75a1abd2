"""Records from tables are stored, found, edited and written as any others are."""

import subprocess
from pathlib import Path

import pymarc
import pytest

from pecia import Catalogue
from pecia.mappings.legacy.fields import fields

EXAMPLES = Path(__file__).parents[3] / "docs" / "samples"
HEADINGS = "Shelfmark,Title,Author,Date,Place,Leaves,Material,Box no.\n"
ODES, HORAE = "MS 1,Odes,Horace,1450,Rome,80,Paper,4\n", "MS 2,Horae,,s. xiv,Rouen,120,Parchment,5\n"
BOOKS = "SELECT ?s ?m { ?m a ms:Manuscript ; ms:shelfmark ?s }"
FACTS = """SELECT ?s ?t ?y ?n ?p { ?m ms:shelfmark ?s ; ms:title ?t ; ms:hasUnit ?u .
    ?u ms:latestYear ?y ; ms:leafCount ?n ; ms:originPlace/rdfs:label ?p }"""


def test_iris_survive_reordering_and_corrections(office):
    office.ingest(HEADINGS + ODES + HORAE)
    before = dict(office.rows(BOOKS))
    other = Catalogue(office.folder / "other")
    other.ingest(office.write("renamed.csv", HEADINGS + HORAE + ODES), validate=False)
    assert {row["s"]: row["m"] for row in other.query(BOOKS)} == before
    report = office.ingest(HEADINGS + "MS 0,Iliad\n" + HORAE + ODES)
    assert (report.added, report.replaced, report.unchanged) == (1, 0, 2)
    report = office.ingest(HEADINGS + ODES.replace("MS 1", "MS 1a") + HORAE.replace("Horae", "Hours") + "MS 0,Iliad\n")
    after = dict(office.rows(BOOKS))
    assert (report.added, report.replaced, after["MS 1a"], after["MS 2"]) == (0, 2, before["MS 1"], before["MS 2"])


def test_an_identifier_keeps_the_iri_but_does_not_join_two_tables(office):
    office.ingest("ID,Shelfmark,Title,Library\n1,MS 1,Odes,Lyme Library\n")
    ((_, iri),) = office.rows(BOOKS)
    office.ingest("ID,Shelfmark,Title,Library\n1,MS 9,Odes,Lyme Library\n")
    assert office.rows(BOOKS) == [("MS 9", iri)]
    office.ingest("ID,Shelfmark,Title,Library\n1,Gr. 1,Iliad,Lyme Library\n", "greek.csv")
    assert [shelfmark for shelfmark, _ in office.rows(BOOKS)] == ["Gr. 1", "MS 9"]


def test_a_folder_holds_catalogues_lists_and_other_tables(office):
    office.write("accounts.csv", "id,date,description,amount\n1,2020,Lamps,9\n")
    office.write("README.txt", "Title: Handlist\nAuthor: The librarian\nDate: 2020\n")
    office.write("watermarks.csv", "id,title,shelfmark,date\nW1,Crown,MS 1,1450\n")
    books = office.write("books.csv", "Shelfmark,Title,Watermark\nMS 1,Odes,Crown\n")
    report = office.catalogue.ingest(books.parent, validate=False)
    assert (report.records, report.lists, report.rejected) == (1, 1, [])
    (passed,) = [warning.message for warning in report.warnings if warning.message.startswith("skipped")]
    assert "no records: accounts.csv, README.txt;" in passed
    (rejection,) = office.catalogue.ingest(books.with_name("accounts.csv")).rejected
    assert '"amount"' in rejection.message
    assert "--profile" in rejection.message


@pytest.mark.parametrize(
    ("term", "new", "in_tei"),
    [
        ("shelfmark", '"MS 7"', ">MS 7</idno>"),
        ("title", '"Carmina"', "<title>Carmina</title>"),
        ("latestYear", "1460", 'notAfter="1460"'),
        ("leafCount", "82", "82 leaves"),
    ],
)
def test_an_edit_is_exported_kept_and_undone(office, term, new, in_tei):
    office.ingest(HEADINGS + ODES)
    before = office.rows(FACTS)
    office.catalogue.update(f"DELETE {{ ?x ms:{term} ?o }} INSERT {{ ?x ms:{term} {new} }} WHERE {{ ?x ms:{term} ?o }}")
    assert office.ingest(HEADINGS + ODES).unchanged == 1
    assert new.strip('"') in office.rows(FACTS)[0]
    office.catalogue.export("tei", office.folder / "tei")
    assert in_tei in next((office.folder / "tei").iterdir()).read_text(encoding="utf-8")
    assert "--overwrite" in office.ingest(HEADINGS + ODES.replace("Rome", "Pisa")).rejected[0].message
    office.catalogue.undo()
    assert office.rows(FACTS) == before


@pytest.mark.parametrize("to", ["tei", "marc21", "nquads"])
def test_an_export_gives_the_same_answers(office, to):
    report = office.ingest(HEADINGS + ODES + HORAE, validate=True)
    assert report.validation.conforms
    assert office.rows(FACTS) == [("MS 1", "Odes", "1450", "80", "Rome"), ("MS 2", "Horae", "1400", "120", "Rouen")]
    assert not office.catalogue.export(to, office.folder / "out").rejected
    again = Catalogue(office.folder / "again")
    assert not again.ingest(office.folder / "out", validate=False).warnings
    assert sorted(tuple(map(str, row.values())) for row in again.query(FACTS)) == office.rows(FACTS)


def test_named_queries_find_rows(office):
    office.ingest(HEADINGS + ODES + HORAE)
    assert [row["shelfmark"] for row in office.catalogue.query("witnesses", {"work": "Odes"})] == ["MS 1"]


def test_convert_with_a_mapping(office):
    path, mapping = office.folder / "out.mrc", str(EXAMPLES / "rare-books.toml")
    report = office.catalogue.convert(EXAMPLES / "rare-books.txt", to="marc21", output=path, profile=mapping)
    psalter, _ = pymarc.MARCReader(path.read_bytes())
    assert (report.records, psalter.leader[6], psalter["001"].data, psalter["852"]["j"]) == (2, "a", "0041", "R 12")
    assert psalter["264"].get_subfields("a", "b", "c") == ["Harrowmere :", "Abbey press,", "1576."]
    assert any("CASE: 3." in field["a"] for field in psalter.get_fields("500"))


def test_every_field_gives_valid_tei(office, shared, program):
    special = {"link": "https://example.org/a?b=1", "digital_copy": "https://example.org/b", "language": "lat"}
    special |= dict.fromkeys(("not_before", "not_after", "height", "width", "leaves"), "120")
    names = [name for name in fields() if name not in ("identifier", "kind")]
    cells = [special.get(name, f'"The {name} <&>\nsecond line"') for name in names]
    rows = [f"{name},{name},,{',' * at}{cells[at]}" for at, name in enumerate(names)]
    rows += [f"{kind},{kind},1 odd: heading,{','.join(cells)}" for kind in ("manuscript", "manuscript", "printed")]
    rows += [f"manuscript,,,{','.join(cells).replace('The', 'A')}"]
    table = "\n".join([f"id,kind,1 odd: heading,{','.join(names)}", *rows])
    for meaning in ("books", "texts", "units", "copies"):
        mapping = f'[table]\nrows = "{meaning}"\nidentifier = "id"\n[columns]\nkind = "kind"\n'
        profile = str(office.write("all.toml", mapping + "".join(f'{name} = "{name}"\n' for name in names)))
        text = table if meaning == "books" else "\n".join([table.partition("\n")[0], *rows[-4:]])
        path = office.write("all.csv", text)
        report = office.catalogue.convert(path, to="tei", output=office.folder / meaning, profile=profile)
        assert report.records
        assert not report.rejected
    files = sorted(office.folder.glob("*/*.xml"))
    checked = subprocess.run(
        [program("jing"), shared / "schemas/tei_all.rng", *files], capture_output=True, text=True, encoding="utf-8"
    )
    assert (checked.returncode, checked.stdout) == (0, "")


@pytest.mark.parametrize("kind", ["manuscript", "printed"])
def test_no_cell_vanishes_on_the_way_to_tei_or_marc(office, kind):
    names = [name for name in fields() if name not in ("kind", "ignore")]
    words = [f"zq{chr(97 + at // 26)}{chr(97 + at % 26)}" for at in range(len(names))]
    mapping = f'[table]\nkind = "{kind}"\n[columns]\n' + "".join(f'{name} = "{name}"\n' for name in names)
    office.ingest(f"{','.join(names)}\n{','.join(words)}\n", profile=str(office.write("all.toml", mapping)))
    office.catalogue.export("tei", office.folder / "tei")
    office.catalogue.export("marcxml", office.folder / "marc.xml")
    for path in (next((office.folder / "tei").iterdir()), office.folder / "marc.xml"):
        written = path.read_text(encoding="utf-8").lower()  # a note opens with a capital
        assert [name for name, word in zip(names, words, strict=True) if word not in written] == []
