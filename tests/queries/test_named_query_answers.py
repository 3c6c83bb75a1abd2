"""Each expected row is read off the invented records in records/."""

import pytest

HALE_1, HALE_2, ADD_1, ADD_2 = "MS. Hale 1", "MS. Hale 2", "MS. Add. 1", "MS. Add. 2"


@pytest.mark.parametrize(
    ("params", "counts"),
    [
        ({}, (9, 9)),  # not the printed book
        ({"place": "Italy"}, (2, 2)),  # Florence lies in it
        ({"place": "Firenze"}, (1, 1)),
        ({"place": "Italy", "from": 1401, "to": 1500}, (2, 1)),
        ({"place": "Italy", "to": 1300}, (0, 0)),  # the early part of Hale 2 is English
        ({"from": 1300, "to": 1390}, (2, 1)),
    ],
)
def test_count_by_origin(ask, params, counts):
    assert ask("count-by-origin", "manuscripts whollyWithin", params) == [counts]


@pytest.mark.parametrize(
    ("params", "shelfmarks"),
    [
        ({"place": "Italy", "material": "vellum"}, [HALE_2]),
        ({"place": "England", "material": "paper"}, []),
        ({"language": "French"}, [ADD_1]),
        ({"language": "fre"}, [ADD_1]),
        ({"script": "humanistic"}, [HALE_1]),
        ({"decoration": "Miniature"}, [HALE_1]),
        ({"decoration": "friends"}, [HALE_1]),
        ({"place": "Italy", "illuminated": "false"}, [HALE_2]),
        ({"from": 1301, "to": 1400}, ["N1"]),
    ],
)
def test_manuscripts_by_origin(ask, params, shelfmarks):
    assert ask("manuscripts-by-origin", "shelfmark", params) == shelfmarks


def test_copies_by_author_joins_marc_and_tei(ask):
    assert ask("copies-by-author", "shelfmark format works", author="Boèce") == [
        ("N1", "marc21", "Consolatio"),
        (ADD_1, "tei", "Consolatio"),
        (HALE_1, "tei", "Consolatio"),
        (HALE_2, "tei", "Consolatio"),
    ]


def test_authors_together(ask):
    assert ask("authors-together", "shelfmark", author="Boethius", other="Cicero") == [HALE_1, HALE_2]
    assert ask("authors-together", "shelfmark others", author="Dacia") == [(HALE_2, "Boethius; Cicero, Marcus Tullius")]
    assert ask("authors-together", "shelfmark") == [HALE_1, HALE_2]


def test_most_copied_works(ask):
    columns = "century region title manuscripts"
    assert ask("most-copied-works", columns, century=15) == [
        (15, "Italy", "De amicitia", 2),
        (15, "Italy", "Consolatio", 1),
    ]
    assert ask("most-copied-works", columns, place="York") == [
        (13, "England", "Consolatio", 1),
        (13, "England", "De summo bono", 1),
    ]
    assert ask("most-copied-works", "title", least=2) == ["De amicitia"]


def test_witnesses(ask):
    assert ask("witnesses", "shelfmark part earliest latest origin scribes holderName", work="Consolatio") == [
        (ADD_1, None, None, None, "", "", "Westmere Library"),
        (HALE_2, "Part A", 1275, 1300, "England; York", "", "Westmere Library"),
        ("N1", None, 1390, 1390, "Paris", "", "Norcombe Library"),
        (HALE_1, None, 1462, 1462, "Florence", "Nerio Baldi", "Westmere Library"),
    ]


def test_single_witnesses(ask):
    assert ask("single-witnesses", "title shelfmark", author="Boethius of Dacia") == [("De summo bono", HALE_2)]
    assert ask("single-witnesses", "title", author="Cicero") == []


def test_illuminated_witnesses(ask):
    assert ask("illuminated-witnesses", "shelfmark decoration", work="amicitia") == [(HALE_1, "border; miniature")]


def test_owned_by(ask):
    assert ask("owned-by", "shelfmark holderName town", owner="Edmund Hale") == [
        (HALE_1, "Westmere Library", "Westmere"),
        (HALE_2, "Westmere Library", "Westmere"),
    ]
    assert ask("owned-by", "shelfmark", owner="Marl Abbey") == [HALE_2]


def test_owners_of_author(ask):
    assert ask("owners-of-author", "ownerName shelfmark", author="Cicero") == [
        ("Hale, Edmund", HALE_1),
        ("Hale, Edmund", HALE_2),
        ("Marl Abbey", HALE_2),
        ("Orsa family", HALE_1),
        ("Wyke, Harriet", HALE_1),
    ]


def test_acquisitions(ask):
    assert ask("acquisitions", "start acquirer source previousOwner shelfmark") == [
        (1784, "Hale, Edmund", "Pinto, Luca", "Orsa family", HALE_1),
        (1821, "Westmere Library", "Wyke, Harriet", "Hale, Edmund", HALE_1),
    ]
    assert ask("acquisitions", "start", {"from": 1700, "to": 1800}) == [1784]


def test_ownership_chain(ask):
    assert ask("ownership-chain", "stage start owners", manuscript=HALE_1) == [
        ("provenance", None, "Orsa family"),
        ("gap", None, ""),
        ("provenance", 1784, "Hale, Edmund; Pinto, Luca"),
        ("gap", None, ""),
        ("acquisition", 1821, "Wyke, Harriet"),
        ("unplaced", None, ""),
    ]
    assert ask("ownership-chain", "part owners", manuscript=HALE_2) == [
        ("Part A", "Marl Abbey"),
        (None, ""),
        (None, "Hale, Edmund"),
    ]
    assert ask("ownership-chain", "stage owners", manuscript="N1") == [("unplaced", "Lind, Anna")]


def test_donors(ask):
    assert ask("donors", "donorName stage start", holder="Westmere") == [("Wyke, Harriet", "acquisition", 1821)]
    assert ask("donors", "donorName stage", holder="Norcombe") == [("Lind, Anna", "unplaced")]
    assert ask("donors", "donorName", collection="add.") == []


def test_collection_profile(ask):
    assert ask("collection-profile", "facet value manuscripts", collection="hale") == [
        ("century", 13, 1),
        ("century", 15, 2),
        ("language", "Latin", 2),
        ("material", "paper", 1),
        ("material", "parchment", 1),
        *(("origin", place, 1) for place in ("England", "Florence", "Italy", "York")),
    ]


def test_sizes_by_century(ask):
    columns = "century units meanLeaves measured meanHeightMm meanWidthMm"
    assert ask("sizes-by-century", columns, work="De amicitia") == [(15, 2, 61, 2, 250, 175)]
    assert ask("sizes-by-century", columns, material="parchment") == [
        (13, 1, 24, 0, None, None),
        (14, 1, 60, 1, 250, 180),
        (15, 1, 42, 1, 200, 150),
    ]


def test_translations(ask):
    assert ask("translations", "translatorName languages shelfmark", work="Consolatio") == [
        ("Jean de Meun", "French", ADD_1)
    ]
    assert ask("translations", "shelfmark", work="De amicitia") == []


def test_composites(ask):
    assert ask("composites", "shelfmark units yearsApart countries") == [(HALE_2, 2, 170, "England; Italy")]
    assert ask("composites", "shelfmark", years=169, by="date") == [HALE_2]
    assert ask("composites", "shelfmark", years=170, by="date") == []
    assert ask("composites", "shelfmark", years=170) == [HALE_2]


def test_texts_together(ask):
    assert ask("texts-together", "companionTitle inOneUnit onlyBoundTogether", work="Consolatio", least=1) == [
        ("De amicitia", 1, 1),
        ("De summo bono", 1, 0),
    ]
    assert ask("texts-together", "title") == []


@pytest.mark.parametrize(
    ("words", "found"),
    [("carmina qvi", [HALE_1]), ("Cum in omni spetie", [HALE_2]), ("qui quondam", [])],
)
def test_incipits(ask, words, found):
    assert ask("incipits", "shelfmark", incipit=words) == found


@pytest.mark.parametrize(
    ("manuscript", "leaf", "found"),
    [
        (HALE_1, "50r", {("Consolatio", "stated")}),
        (HALE_1, "fol. 50v", {("De amicitia", "stated"), ("Fol. 50v: two friends.", "stated")}),
        (HALE_1, "50", {("Consolatio", "stated"), ("De amicitia", "stated"), ("Fol. 50v: two friends.", "stated")}),
        (HALE_1, "81r", set()),
        (HALE_2, "10v", {("Consolatio", "presumed")}),
        (HALE_2, "20", {("De summo bono", "stated")}),
        (HALE_2, "30r", {("De amicitia", "stated")}),
    ],
)
def test_on_leaf(ask, manuscript, leaf, found):
    assert sorted(ask("on-leaf", "what basis", manuscript=manuscript, leaf=leaf)) == sorted(found)


def test_scribes(ask):
    assert ask("scribes", "activeFrom activeTo shelfmark part", scribe="Baldi") == [
        (1462, 1510, HALE_1, None),
        (1462, 1510, HALE_2, "Part B"),
    ]


def test_paper_and_parchment(ask):
    assert ask("paper-and-parchment", "region halfCentury paper parchment percentPaper") == [
        ("England", 1251, 0, 1, 0),
        ("France", 1351, 0, 1, 0),
        ("Italy", 1451, 1, 1, 50),
    ]


def test_shared_watermarks(ask):
    assert ask("shared-watermarks", "match shelfmark", mark="briquet 3387") == [
        ("identical", ADD_1),
        ("identical", HALE_1),
        ("similar", ADD_2),
    ]
    assert ask("shared-watermarks", "watermark sharedBy shelfmark", match="motif") == [
        ("hat", 3, shelfmark) for shelfmark in (ADD_1, ADD_2, HALE_1)
    ]
    assert ask("shared-watermarks", "shelfmark", motif="crown") == [ADD_2]
    assert ask("shared-watermarks", "shelfmark", sharedWith=HALE_1, match="identical") == [ADD_1, HALE_1]
    assert ask("shared-watermarks", "shelfmark", sharedWith=HALE_2) == []


def test_a_similar_mark_is_weaker_evidence_of_a_date(ask):
    assert ask("dates-from-watermarks", "shelfmark mark suggestedFrom suggestedTo evidence strength") == [
        (ADD_1, "Briquet 3387", 1462, 1462, HALE_1, "identical"),
        ("MS. Add. 2", "Briquet 3387", 1462, 1462, HALE_1, "similar"),
    ]


@pytest.mark.parametrize(
    ("params", "found"),
    [
        ({"charge": "lion"}, [(HALE_1, "leaf"), (HALE_2, "binding")]),
        ({"bearer": "Orsa"}, [(HALE_1, "leaf")]),
        ({"field": "gules"}, [(HALE_2, "binding")]),
        ({"field": "or"}, []),
        ({"tincture": "or", "otherTincture": "azure"}, [(HALE_1, "leaf")]),
        ({"tincture": "or", "otherTincture": "gules"}, []),
        ({"arms": "lion argent"}, [(HALE_2, "binding")]),
    ],
)
def test_arms(ask, params, found):
    assert ask("arms", "shelfmark standsOn", params) == found


def test_quire_sizes(ask):
    assert ask("quire-sizes", "century region leaves quires units") == [
        (13, "England", 8, 3, 1),
        (15, "Italy", 10, 8, 1),
    ]


def test_palimpsests_and_fragments(ask):
    assert ask("palimpsests-and-fragments", "shelfmark", kind="palimpsest") == [ADD_2]
    assert ask("palimpsests-and-fragments", "shelfmark", kind="fragment") == ["Marl Psalter", "Marl Psalter", ADD_1]
    assert ask("palimpsests-and-fragments", "part keptBy", kind="dispersed") == [
        ("Frag. 7", "Westmere Library"),
        ("Inv. 90", "Eastby Museum"),
    ]


def test_letters(ask):
    assert ask("letters", "sent from to", person="Peter Moss", other="Reed") == [
        ("1801", "Reed, Jane", "Moss, Peter"),
        ("1802", "Moss, Peter", "Reed, Jane"),
    ]
    assert ask("letters", "shelfmark", person="Reed") == ["N5", "N4", "N3"]
