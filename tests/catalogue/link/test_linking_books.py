import pytest
from linking_records import collection, column, marc, origin, tei

from pecia.link.books import shelfmark_key

SAME = "SELECT ?one { ?one a ms:Manuscript ; owl:sameAs [ a ms:Manuscript ] }"
BOETHIUS = "<author>Boethius</author><title>De musica</title>"
FORMER = '<altIdentifier type="former"><repository>Quorn Abbey</repository><idno>MS 3</idno></altIdentifier>'


def in_marc(holder, shelfmark, title="De musica", number="m"):
    fields = ("100 0# $aBoethius", f"245 10 $a{title}", "260 ## $aItaly,$c1350.", f"852 ## $a{holder}$j{shelfmark}")
    return marc(number, *fields)


def in_tei(shelfmark="MS. Hale 12", **more):
    return tei("t", shelfmark, BOETHIUS, origin(1301, 1400, "Italy"), **more)


@pytest.mark.parametrize(
    ("one", "other", "are_same"),
    [
        ("MS. Add. A. 113", "Additional A113", True),
        ("Ms. Codex 007", "Oversize Cod. 7", True),
        ("Bodleian Library, MS. Bodl. 264", "Bodley 264", True),
        ("Gr. 1.2", "Gr. 12", False),
        ("Ms. Codex 12", "Ms. Coll. 12", False),
        ("Douce 12", "Douce 12*", False),
        ("AM 12 a fol.", "AM 12 b fol.", False),
    ],
)
def test_shelfmarks_are_compared_without_their_spelling(one, other, are_same):
    assert (shelfmark_key(one, "Bodleian Library") == shelfmark_key(other)) is are_same


@pytest.mark.parametrize(
    ("records", "state"),
    [
        ([in_marc("Westmere Library", "Hale 012")], "accepted"),
        ([in_marc("The Westmere Libraries", "hale 12")], "accepted"),
        ([in_marc("Quorn Abbey", "3")], "accepted"),  # where it was before
        ([in_marc("Quorn Abbey", "3", "Cartulary")], "review"),  # the number may have gone to another book
        ([in_marc("Penbury College", "Hale 12")], "review"),
        ([in_marc("Westmere Library", "Hale 12", number=n) for n in "mn"], "review"),
        ([in_marc("Penbury College", "3", "Cartulary")], None),
        ([in_marc("Westmere Library", "Hale 1.2")], None),
    ],
)
def test_a_book_is_known_by_holder_and_shelfmark(load, records, state):
    catalogue = load(t_xml=in_tei(former=FORMER), m_xml=collection(*records))
    assert {link.state for link in catalogue.link().links if link.type == "book"} == {state} - {None}
    assert len(column(catalogue, SAME)) == (2 if state == "accepted" else 0)


def test_two_libraries_of_one_town_are_not_one(load):
    catalogue = load(
        t_xml=in_tei("MS 12", holder="Trinity College, Oxford", town="Oxford"),
        m_xml=in_marc("Oxford University Library", "12", "Cartulary"),
    )
    assert [link for link in catalogue.link().links if link.type == "book"] == []


def test_both_records_stay_and_queries_count_the_book_once(load):
    catalogue = load(t_xml=in_tei(), m_xml=in_marc("Westmere Library", "Hale 12"))

    def counts():
        profile = {row["facet"]: row["manuscripts"] for row in catalogue.query("collection-profile")}
        rows = ("manuscripts-by-origin", "copies-by-author", "witnesses")
        made = next(iter(catalogue.query("count-by-origin")))["manuscripts"]
        sized = next(iter(catalogue.query("sizes-by-century")))["units"]
        return {made, sized, profile["century"], *(len(catalogue.query(name)) for name in rows)}

    assert counts() == {2}
    catalogue.link()
    assert counts() == {1}
    assert [row["title"] for row in catalogue.query("single-witnesses")] == ["De musica"]
    assert column(catalogue, "SELECT ?mark { [] a ms:Manuscript ; ms:shelfmark ?mark }") == ["Hale 12", "MS. Hale 12"]
    found = catalogue.query("disagreements", {"manuscript": "MS. Hale 12"})
    assert {row["point"]: {row["value"], row["otherValue"]} for row in found} == {
        "date": {"1301–1400", "1350–1350"},
        "shelfmark": {"Hale 12", "MS. Hale 12"},
    }
    catalogue.split("MS. Hale 12")
    catalogue.link()
    assert counts() == {2}


def test_copies_of_one_edition_are_linked_and_stay_two_books(load):
    def copy(number, fingerprint):
        fields = (f"026 ## {fingerprint}$2fei", "245 10 $aOpera", "260 ## $aBasel :$bFroben,$c1580.")
        return marc(number, *fields, agency=number, leader="00000nam a2200000 a 4500")

    catalogue = load(
        all_xml=collection(
            copy("a", "$aS: ne mos-$bi-ui maro (3)$c1580 (A)"),
            copy("b", "$eS:ne mos- i-ui maro (3) 1580 (A)"),
            copy("c", "$eS:ne mos- i-ui mare (3) 1580 (A)"),
        )
    )
    catalogue.link()
    assert column(
        catalogue, "SELECT ?number { [] ms:describes [ ms:sameEditionAs [] ] ; ms:recordIdentifier ?number }"
    ) == ["a", "b"]
    assert not catalogue.query("ASK { [] a ms:PrintedBook ; owl:sameAs [] }")
