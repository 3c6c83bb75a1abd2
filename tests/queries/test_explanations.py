"""What an answer says about itself. All records are invented."""

import pytest

from pecia import Catalogue, Gap, QueryError


def book(shelfmark, author="", origin="", year=None, parts=""):
    key, _, name = author.partition(":")
    by = f'<author key="{key}">{name}</author>' if author else ""
    text = f'<msContents><msItem>{by}<title key="work_{shelfmark}">Herbal</title></msItem></msContents>'
    when = f'<origDate when="{year}">{year}</origDate>' if year else ""
    where = f"<origPlace>{origin}</origPlace>" if origin else ""
    # The date of a provenance is not that of the book.
    history = f'<history><origin>{when}{where}</origin><provenance when="1800">Sold.</provenance></history>'
    identifier = f"<msIdentifier><repository>Lyme Library</repository><idno>{shelfmark}</idno></msIdentifier>"
    return f'<msDesc xml:id="{shelfmark}">{identifier}{parts or text + history}</msDesc>'


LISTS = """<listPerson>
<person xml:id="person_1"><persName>Odo</persName><birth when="1010"/><death when="1070"/></person>
<person xml:id="person_2"><persName>Odo</persName><death when="1247"/></person></listPerson>
<listPlace><place xml:id="place_1"><placeName>Ruritania</placeName></place>
<place xml:id="place_2"><placeName>Strelsau</placeName><country key="place_1">Ruritania</country></place>
<place xml:id="place_3"><placeName>Zenda</placeName><country key="place_1">Ruritania</country></place></listPlace>"""
PART = "<msPart><msIdentifier><idno>A</idno></msIdentifier><history><origin>{}</origin></history></msPart>"
BOOKS = [
    book("A1", "person_1:Odo", '<settlement key="place_2">Strelsau</settlement>', 1400),
    book("A2", "person_2:Odo", '<settlement key="place_3">Zenda</settlement>'),
    book("A3", "person_3:Odo of Wyke"),
    book("A4"),
    book("A5", parts=PART.format('<origPlace key="place_1">Ruritania</origPlace>') + PART.format("")),
]


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("explained")
    body = f"<text><body>{LISTS}<listBibl>{''.join(BOOKS)}</listBibl></body></text>"
    (folder / "books.xml").write_text(f'<TEI xmlns="http://www.tei-c.org/ns/1.0">{body}</TEI>')
    catalogue = Catalogue(folder / "store")
    assert catalogue.ingest(folder / "books.xml", validate=False).records == len(BOOKS)
    return catalogue


def test_a_place_tells_of_those_in_it_and_of_the_books_with_no_origin(library):
    assert library.query("count-by-origin", {"place": "Ruritania", "to": 1500}).explanation.lines == [
        "place: Ruritania, with 2 places in it; 2 of 5 books have no origin.",
        "to: datings that begin in 1500 or earlier; 4 of 5 books have no date.",
    ]
    assert library.query("count-by-origin").explanation.lines == []


def test_namesakes_are_told_apart_and_their_keys_single_them_out(library):
    explanation = library.query("copies-by-author", {"author": "Odo"}).explanation
    [meaning] = explanation.meanings
    assert '"Odo" fits 2' in meaning.words and "Odo (1010–1070) [" in meaning.words and len(meaning.iris) == 2
    assert meaning.words.endswith("; not Odo of Wyke")
    assert explanation.gaps == (Gap("named author", 2, 5),)
    key = meaning.words.partition("Odo (–1247) [")[2].partition("]")[0]
    assert [row["shelfmark"] for row in library.query("copies-by-author", {"author": key})] == ["A2"]


def test_works_of_one_title_are_told_apart_by_their_authors(library):
    assert "Herbal (by Odo of Wyke) [" in str(library.query("witnesses", {"work": "Herbal"}).explanation)


@pytest.mark.parametrize(
    ("query", "params", "line"),
    [
        ("incipits", {"incipit": "in nova"}, 'incipit: "in nova" fits no incipit in this catalogue.'),
        ("scribes", {"scribe": "Wyke"}, "scribe: Odo of Wyke, which no record has as its ms:scribe."),
        ("composites", {}, "years: more than 100 years apart (the default)."),
        ("acquisitions", {}, "1 of 5 books has no dated change of hands."),
    ],
)
def test_empty_matches_defaults_and_paths(library, query, params, line):
    assert line in library.query(query, params).explanation.lines


def test_a_query_of_ones_own_explains_itself(library):
    header = "# @param year integer\r\n# @means year made in {}\r\n# @needs year of making: ms:latestYear if year\r\n"
    answer = library.query(header + "SELECT ?unit { ?unit ms:latestYear ?year }", {"year": 1400})
    assert str(answer.explanation) == "year: made in 1400; 4 of 5 books have no year of making."


@pytest.mark.parametrize(("line", "message"), [("origin", "is not like"), ("origin: ms:origin_", "no property")])
def test_a_faulty_declaration_is_refused(library, line, message):
    with pytest.raises(QueryError, match=message):
        library.query(f"# @needs {line}\nASK {{}}")


def test_the_named_queries_word_only_parameters_that_they_have():
    for query in Catalogue.named_queries():
        worded = {line.split()[2] for line in query.text.splitlines() if line.startswith("# @means")}
        assert worded <= {parameter.name for parameter in query.parameters}, query.name


def test_without_doubt_it_counts_the_books_that_have_only_a_doubted_value(tmp_path):
    books = "".join(book(f"B{at}", origin=origin) for at, origin in enumerate(["Italy", "Italy?", "Padua?, Italy", ""]))
    (tmp_path / "a.xml").write_text(f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>{books}</body></text></TEI>')
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(tmp_path / "a.xml", validate=False)
    every, sure = (catalogue.query("manuscripts-by-origin", {"place": "Italy"}, certain=c) for c in (False, True))
    assert every.explanation.lines[0].endswith("1 of 4 books has no origin.")
    assert sure.explanation.lines[0].endswith("1 of 4 books has no origin, and 1 more only a doubted one.")


def test_it_names_a_place_that_lies_only_partly_in_the_one_asked_for(tmp_path):
    books = book("B1", origin="Italy") + book("B2", origin="Byzantine Empire")
    (tmp_path / "a.xml").write_text(f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>{books}</body></text></TEI>')
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(tmp_path / "a.xml", validate=False)
    europe, italy = (str(catalogue.query("count-by-origin", {"place": p}).explanation) for p in ("Europe", "Italy"))
    assert "; not Byzantine Empire, which lies only partly in it;" in europe
    assert "Byzantine" not in italy
