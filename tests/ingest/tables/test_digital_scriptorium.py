"""Tables with Digital Scriptorium's headings. The books are invented."""

import csv
import io

import pytest

EXPORT = {
    "ds_id": "DS9",
    "holding_institution": "Q999",
    "holding_institution_as_recorded": "Lyme College",
    "holding_institution_shelfmark": "MS 4",
    "production_date": "1425^1450",
    "production_date_as_recorded": "between 1425 and 1450",
    "century": "15",
    "production_place": "http://vocab.getty.edu/tgn/7008929",
    "production_place_as_recorded": "Rouen",
    "title_as_recorded": "Topica",
    "author": "http://www.wikidata.org/entity/Q1541",
    "author_as_recorded": "Cicero|Boethius",
    "author_ds_qid": "|",
    "scribe_as_recorded": "Odo",
    "language": "Q397",
    "language_as_recorded": "Latin",
    "former_owner_as_recorded": "Ann Wyke",
    "material": "http://vocab.getty.edu/aat/300011851",
    "material_as_recorded": "parchment",
    "physical_description": "Extent: 80 leaves; 210 x 140 mm",
}
TEMPLATE = {
    "Holding Institution": "Lyme College",
    "Shelfmark": "MS 4",
    "Date Description": "s. xv",
    "Production Date START": "1425",
    "Production Date END": "1450",
    "Production Place(s)": "Rouen",
    "Title(s)": "Topica",
    "Author Name(s)": "Cicero|Boethius",
    "Scribe Name(s)": "Odo",
    "Language(s)": "Latin",
    "Former Owner Name(s)": "Ann Wyke",
    "Materials Description": "parchment",
    "Extent": "80 leaves",
    "Dimensions": "210 x 140 mm",
}
EXPECTED = {
    "shelfmark": "MS 4",
    "heldBy": "Lyme College",
    "earliestYear": "1425",
    "latestYear": "1450",
    "originPlace": "Rouen",
    "title": "Topica",
    "author": "Boethius | Cicero",
    "scribe": "Odo",
    "language": "la",
    "owner": "Ann Wyke",
    "material": "parchment",
    "leafCount": "80",
    "heightMm": "210",
}


@pytest.mark.parametrize("row", [EXPORT, TEMPLATE])
def test_the_book_is_read_with_no_mapping(office, row):
    csv.writer(text := io.StringIO()).writerows([row, row.values()])
    read = office.read(text.getvalue())
    assert {name: " | ".join(sorted(read.each(name)[0].split(" | "))) for name in EXPECTED} == EXPECTED
    assert [note for _, note in read.notes() if "http" in note or note.startswith("Q")] == []
    assert any('"author"' in warning for warning in read.warnings) == (row is EXPORT)


def test_a_bar_parts_titles_and_notes_unless_it_ends_a_line(office):
    read = office.read("shelfmark,title_as_recorded,note\nMS 1,Topica|De offi|ciis | Liber I,Calf.|Given in 1950.\n")
    assert [note for _, note in read.notes()] == ["Calf.", "Given in 1950."]
    assert sorted(read.each("title")[0].split(" | ")) == ["De offi|ciis", "Liber I", "Topica"]
