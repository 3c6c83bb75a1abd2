"""People's countries and occupations, from invented authority files."""

import pytest

from pecia import Catalogue
from pecia.ingest.biography import biography

RECORD = """<msDesc xmlns="http://www.tei-c.org/ns/1.0" xml:id="one"><msIdentifier><idno>MS 1</idno></msIdentifier>
<history><provenance><persName key="person_7" role="fmo">A. Roux</persName></provenance></history></msDesc>"""
TOLD = """SELECT ?country ?occupation { ?person a ms:Person ; ms:associatedCountry/rdfs:label ?country .
  OPTIONAL { ?person ms:occupation ?occupation } }"""


def marc(leader, *fields):
    def field(tag, *pairs):
        subfields = "".join(f'<subfield code="{pair[0]}">{pair[1:]}</subfield>' for pair in pairs)
        return f'<datafield tag="{tag}" ind1=" " ind2=" ">{subfields}</datafield>'

    return (
        f'<record xmlns="http://www.loc.gov/MARC21/slim"><leader>{leader}</leader>'
        f'<controlfield tag="001">7</controlfield>{"".join(field(*each) for each in fields)}</record>'
    )


MARC21, UNIMARC, ROUX = "00000nz  a2200000n  4500", "00000nx  a2200000   45  ", ("100", "aRoux, Anne")
FILES = {
    "lc.xml": marc(MARC21, ROUX, ("370", "aBerlin", "cFrance"), ("374", "abookseller")),
    "gnd.xml": marc(MARC21, ("043", "cXA-FR"), ROUX, ("550", "abookseller", "4berc"), ("550", "aMaps", "4them")),
    "tei.xml": """<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><listPerson><person xml:id="p7">
        <persName>Anne Roux</persName><nationality key="FR"/><occupation>bookseller</occupation>
        </person></listPerson></body></text></TEI>""",
    "persons.csv": "id,name,country,profession\n7,Anne Roux,France,bookseller\n",
}


def told(folder, *paths):
    catalogue = Catalogue(folder)
    assert catalogue.ingest(*paths, validate=False).rejected == []
    return catalogue, [tuple(row.values()) for row in catalogue.query(TOLD)]


@pytest.mark.parametrize("name", FILES)
def test_each_kind_of_file(tmp_path, name):
    (tmp_path / name).write_text(FILES[name])
    assert told(tmp_path / "store", tmp_path / name)[1] == [("France", "bookseller")]


def test_unimarc_gives_a_country(tmp_path):
    (tmp_path / "a.xml").write_text(marc(UNIMARC, ("102", "aFR"), ("200", "aRoux", "bAnne")))
    assert told(tmp_path / "store", tmp_path / "a.xml")[1] == [("France", None)]


@pytest.mark.parametrize(("to", "name"), [("marcxml-authorities", "a.xml"), ("skos", "a.ttl")])
def test_an_exported_file_keeps_them(tmp_path, to, name):
    (tmp_path / "persons.csv").write_text(FILES["persons.csv"])
    told(tmp_path / "first", tmp_path / "persons.csv")[0].export(to, tmp_path / name)
    assert told(tmp_path / "second", tmp_path / name)[1] == [("France", "bookseller")]


def test_the_bodleians_headings_are_mapped_and_its_keys_join_the_records(tmp_path):
    (tmp_path / "ms.xml").write_text(RECORD)
    (tmp_path / "export.csv").write_text(
        "identifiers: ID,names: display,birth: not before,biography: occupation,biography: residence\n"
        'person_7,"Roux, Anne",1601,printer; binder,Paris\n'
    )
    catalogue, rows = told(tmp_path / "store", tmp_path / "ms.xml", tmp_path / "export.csv")
    assert sorted(rows) == [("France", "binder"), ("France", "printer")]
    assert [row["ownerName"] for row in catalogue.query("owned-by")] == ["Roux, Anne"]
    assert catalogue.ingest(tmp_path / "export.csv", profile="bodleian-persons").rejected == []


@pytest.mark.parametrize(
    ("wording", "country"),
    [
        ("German", "Germany"),
        ("Angleterre", "England"),
        ("Venice", "Italy"),
        ("Saint-Prix (France)", "France"),
        ("xxk", "United Kingdom"),
        ("be", "Belgium"),
        ("au", None),  # Austria in MARC, Australia in ISO 3166
        ("ZZ", None),
        ("Newchurch", None),
        ("Europe", None),
    ],
)
def test_a_country_or_none(wording, country):
    _, places = biography([wording], [])
    assert (places[0].label if places else None) == country
