"""An item of a contents note and the added entry for it are one text. The records are invented."""

import pytest

MISCELLANY = ["001 a", "003 Lyme", "245 00 $a[Miscellany]"]
ITEMS = "?unit ms:hasText ?text . ?text ms:partOfText ?whole"


def with_fields(desk, *fields):
    desk.ingest(desk.marc("a.xml", [*MISCELLANY, *fields]))
    return len(desk.values(f"{ITEMS} BIND(?text AS ?v)"))


@pytest.mark.parametrize(
    ("item", "entry", "texts"),
    [
        ("De officiis / Tullius Cicero", "700 12 $aCicero, Marcus Tullius.$tDe officiis.", 1),
        ("Tractatum de sphaera", "740 02 $aTractatus de sphaera.", 1),
        ("Renier de Gennes", "730 02 $aRenier de Gennes (Chanson de geste)", 1),
        ("[Computus, or De anni ratione]", "740 02 $aDe anni ratione.", 1),
        ("Excerpts from the Etymologiae / Isidore", "700 02 $aIsidore,$cof Seville.$tEtymologiae.", 1),
        ("Commentary on the Ars poetica", "700 02 $aHorace.$tArs poetica.", 2),
        ("De anima / Avicenna", "700 02 $aAristotle.$tDe anima.", 2),
        ("De animalibus", "700 02 $aAristotle.$tDe anima.", 2),
        ("Metaphysica", "700 02 $aAristotle.$tPhysica.", 2),
        ("Sermo 12", "740 02 $aSermo 13.", 2),
    ],
)
def test_an_entry_and_an_item_are_one_text_only_if_they_name_one_work(desk, item, entry, texts):
    assert with_fields(desk, f"505 0  $aNotes on herbs -- {item}.", entry) == 1 + texts


def test_the_item_keeps_its_leaves_and_takes_the_headings(desk):
    with_fields(
        desk,
        "505 0  $af. 1r-9v: De pulsu / Gilles -- f. 10r-20v: Notes on herbs.",
        "700 02 $aGilles,$cde Corbeil.$tDe pulsu.",
    )
    pattern = '?text ms:locus "1r–9v" ; ms:author ?author ; ms:work/ms:workAuthor ?author . ?author rdfs:label ?v'
    assert desk.values(pattern) == ["Gilles, de Corbeil"]
    assert desk.values('?work a ms:Work ; rdfs:label ?v FILTER(?v = "De pulsu")') == ["De pulsu"]
    assert b'tag="700"' in desk.export("marcxml")


def test_an_item_that_two_authors_fit_takes_neither(desk):
    entries = ["700 02 $aPhilaretus.$tDe pulsu.", "700 02 $aGilles.$tDe pulsu."]
    assert with_fields(desk, "505 0  $aDe pulsu -- Notes on herbs.", *entries) == 4


@pytest.mark.parametrize("item", ["De pulsu", "De pulsu / Gilles"])
def test_a_correction_of_the_author_reaches_the_entry(desk, item):
    with_fields(desk, f"505 0  $a{item} -- Notes on herbs.", "700 02 $aGilles,$cde Corbeil.$tDe pulsu.")
    desk.replace("ms:author", '"Philaretus"')
    assert desk.values("?text ms:author/rdfs:label ?v") == ["Philaretus"]
    assert b"Gilles" not in desk.export("marcxml")


@pytest.mark.parametrize(
    ("entries", "author"),
    [
        (["700 1  $aThrale, Edmund,$d1503-1565."], "Thrale, Edmund, 1503-1565"),
        (["700 12 $aThrale, Edmund,$d1503-1565.$tOdes."], "Thrale, Edmund, 1503-1565"),
        (["700 1  $aThrale, Edmund,$d1790-1850,$eformer owner."], "Edmund Thrale"),
        (["700 1  $aThrale, Henry."], "Edmund Thrale"),
        (["700 1  $aThrale, Edmund,$d1503-1565.", "700 1  $aThrale, Edmund,$d1540-1600."], "Edmund Thrale"),
    ],
)
def test_an_items_author_is_the_one_heading_that_has_his_name(desk, entries, author):
    with_fields(desk, "505 0  $af. 1r-9v: De pulsu / Edmund Thrale -- f. 10r-20v: Notes on herbs.", *entries)
    pattern = '?text ms:locus "1r–9v" ; ms:author ?author ; ms:work/ms:workAuthor ?author . ?author rdfs:label ?v'
    assert desk.values(pattern) == [author]
    assert len(desk.values('?v a ms:Work ; rdfs:label "De pulsu"')) == 1


@pytest.mark.parametrize(
    ("items", "works"),
    [
        ("Liber primus -- Liber II, [De rhetorica] -- De pulsu", ["De pulsu", "Miscellany"]),
        ("Liber sextus -- Liber XXIV philosophorum", ["Liber XXIV philosophorum", "Liber sextus", "Miscellany"]),
    ],
)
def test_the_books_of_a_work_are_no_works(desk, items, works):
    with_fields(desk, f"505 0  $a{items}.")
    assert sorted(desk.values("?work a ms:Work ; rdfs:label ?v")) == works


def test_an_item_with_its_entrys_title_stands_on_a_leaf_once(desk):
    with_fields(desk, "505 0  $af. 1r-9v: Tractatum de sphaera -- f. 10r-20v: Notes.", "740 02 $aTractatus sphaera.")
    assert [row["what"] for row in desk.catalogue.query("on-leaf", {"leaf": "5r"})] == ["Tractatum de sphaera"]


def test_an_items_author_leaves_no_second_person_behind(desk):
    contents = "505 0  $af. 1r-9v: De pulsu / Edmund Thrale -- f. 10r-20v: Notes on herbs."
    with_fields(desk, contents, "700 1  $aThrale, Edmund,$d1500-1560.")
    assert desk.values("?person a ms:Person ; rdfs:label ?v FILTER(CONTAINS(?v, 'Thrale'))") == [
        "Thrale, Edmund, 1500-1560"
    ]
