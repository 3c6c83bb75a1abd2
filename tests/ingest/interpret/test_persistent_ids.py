"""The records and their identifiers are invented."""

import pytest

FOUND = "?book a ms:Manuscript ; ms:persistentIdentifier ?v FILTER(isIRI(?v))"


@pytest.mark.parametrize(
    ("given", "iris"),
    [
        ('<idno type="ieArk">ark:99999/x01b</idno>', ["https://n2t.net/ark:/99999/x01b"]),
        ("<idno>https://ark.example.org/ark:/99999/x01b</idno>", ["https://ark.example.org/ark:/99999/x01b"]),
        ('<idno type="DOI">10.5555/ms-1</idno>', ["https://doi.org/10.5555/ms-1"]),
        ('<altIdentifier type="handle"><idno>2027/ms.1</idno></altIdentifier>', ["https://hdl.handle.net/2027/ms.1"]),
        ("<idno>urn:nbn:de:gbv:23-mss/1</idno>", ["https://nbn-resolving.org/urn:nbn:de:gbv:23-mss/1"]),
        ('<idno type="handle">XXXX</idno>', []),
        ("<altIdentifier><idno>10.5555/3</idno></altIdentifier>", []),
    ],
)
def test_an_identifier_of_the_book_becomes_an_address(desk, given, iris):
    body = '<additional><listBibl><bibl><idno type="DOI">10.5555/article</idno></bibl></listBibl></additional>'
    path = desk.tei("a.xml", body=body)
    path.write_text(path.read_text().replace("</msIdentifier>", f"{given}</msIdentifier>"))
    desk.ingest(path)
    assert desk.values(FOUND) == iris


def test_marc_gives_them_in_024_and_856_but_not_for_a_related_resource(desk):
    fields = [
        "024 7  $a10.5555/ms-1$2doi",
        "856 41 $uhttp://dx.doi.org/10.5555/ms-1",
        "856 41 $uhttp://hdl.example.org/1017/d/1$zFacsimile",
        "856 42 $uhttp://hdl.example.org/1017/fund$3Home page of the fund",
    ]
    desk.ingest(desk.marc("a.xml", ["001 a", "245 00 $aPsalter", *fields]))
    assert desk.values(FOUND) == ["http://hdl.example.org/1017/d/1", "https://doi.org/10.5555/ms-1"]
