"""What is said of a whole composite, of fragments and of rolls. All records are invented."""

import pytest

from pecia import Catalogue


def record(shelfmark, body, holder="<settlement>Lyme</settlement><repository>Lyme Library</repository>"):
    return f'<msDesc xml:id="{shelfmark}"><msIdentifier>{holder}<idno>{shelfmark}</idno></msIdentifier>{body}</msDesc>'


def part(name, body, element="msPart", holder=""):
    return f"<{element}><msIdentifier>{holder}<idno>{name}</idno></msIdentifier>{body}</{element}>"


def text(title):
    return f"<msContents><msItem><title>{title}</title></msItem></msContents>"


def made(year, place=""):
    where = f"<origPlace><country>{place}</country></origPlace>" if place else ""
    return f'<history><origin><origDate when="{year}">{year}</origDate>{where}</origin></history>'


def physical(extent, form="codex"):
    support = f"<supportDesc><extent>{extent}</extent></supportDesc>"
    return f'<physDesc><objectDesc form="{form}">{support}</objectDesc></physDesc>'


def kept(town):
    return f"<settlement>{town}</settlement><repository>{town} Museum</repository>"


MINIATURES = '<decoDesc><decoNote type="miniature">Miniatures.</decoNote></decoDesc>'
WHOLE = f"""<physDesc><objectDesc><supportDesc material="chart"><support>Paper;
<watermark>bell (Briquet 3984)</watermark></support></supportDesc></objectDesc>
<handDesc><handNote script="textualis">By <persName role="scr">Odo Niger</persName>
</handNote></handDesc>{MINIATURES}</physDesc>"""
RECORDS = [
    record("Whole", WHOLE + part("A", text("Herbal") + made(1410, "Italy")) + part("B", text("Lapidary") + made(1460))),
    record(
        "Summed",
        f"<physDesc>{MINIATURES}</physDesc>"
        + part("A", text("Herbal") + made(1110, "England"))
        + part("B", text("Bestiary") + f"<physDesc>{MINIATURES}</physDesc>" + made(1190, "France")),
    ),
    record("Host", made(1650, "Spain") + part("Flyleaf", text("Missal") + made(950, "Germany"))),
    record("Dispersed", text("Gospels") + "".join(part(t, "", "msFrag", kept(t)) for t in ("Eastby", "Wyke")), ""),
    *(record(f"Codex{n}", physical(f"{n} leaves; {n + 100} x {n} mm") + made(1350)) for n in (300, 40, 110, 90)),
    record("Roll", physical("7400 x 300 mm", "roll") + made(1350)),
    record("Strips", physical("Two narrow strips") + made(1350)),
    record("Waste", "<head>Missal (binding fragment)</head>" + made(1350)),
    record("Bifolium", physical("2 leaves") + made(1350)),
    record("Corner", physical("The outer corner of one leaf") + made(1350)),
    record("Lifted", physical("6 leaves") + "<history><provenance>Removed from a binding.</provenance></history>"),
    record("Titled", text("Antiphoner (fragment)") + made(1350)),
    record("Sound", "<head>Psalter, with fragments of a missal</head>" + physical("12 leaves") + made(1550)),
]


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wholes")
    body = "".join(RECORDS)
    (folder / "books.xml").write_text(f'<listBibl xmlns="http://www.tei-c.org/ns/1.0">{body}</listBibl>')
    catalogue = Catalogue(folder / "store")
    assert catalogue.ingest(folder / "books.xml", validate=False).records == len(RECORDS)
    return catalogue


def rows(library, query, columns, **params):
    return [tuple(row[name] for name in columns.split()) for row in library.query(query, params)]


@pytest.mark.parametrize(
    ("params", "shelfmarks"),
    [
        ({"illuminated": True}, ["Summed", "Whole"]),
        ({"decoration": "miniature"}, ["Summed", "Whole"]),
        ({"illuminated": True, "place": "Italy", "script": "textualis", "material": "paper"}, ["Whole"]),
        ({"illuminated": False, "place": "Italy"}, []),
        ({"illuminated": True, "place": "England"}, []),  # the miniatures are in the French part
        ({"from": 1600, "place": "Spain"}, ["Host"]),
        ({"from": 1600, "place": "Germany"}, []),
    ],
)
def test_what_is_said_of_the_whole_is_found(library, params, shelfmarks):
    assert [row["shelfmark"] for row in library.query("manuscripts-by-origin", params)] == shelfmarks


@pytest.mark.parametrize(
    ("asked", "shelfmarks"),
    [
        ({"where": {"motif": "bell"}}, ["Whole"]),
        ({"where": {"material": "paper"}}, ["Whole"]),
        ({"from_year": 1600}, ["Host"]),
    ],
)
def test_search_finds_it_too(library, asked, shelfmarks):
    assert [found.shelfmark for found in library.search(**asked).results] == shelfmarks


def test_a_witness_says_that_only_its_book_is_known_to_be_illuminated(library):
    found = rows(library, "illuminated-witnesses", "shelfmark part decoration saidOf", work="Herbal")
    assert found == [("Whole", "A", "miniature", "whole book")]
    assert (
        rows(library, "SELECT ?u { ?u a ms:CodicologicalUnit ; ms:illuminated true ; ms:latestYear 1410 }", "u") == []
    )


def test_a_watermark_or_a_scribe_of_the_whole_counts_once(library):
    assert rows(library, "shared-watermarks", "shelfmark sharedBy", mark="Briquet 3984") == [("Whole", 1)]
    assert rows(library, "scribes", "shelfmark part", scribe="Odo Niger") == [("Whole", None)]
    assert rows(library, "composites", "units", years=10, by="date")[-1] == (2,)


def test_sizes_are_of_codices_and_have_medians(library):
    columns = "century units meanLeaves medianLeaves meanHeightMm medianHeightMm medianWidthMm"
    found = rows(library, "sizes-by-century", columns)
    assert (14, 4, 135, 100, 235, 200, 100) in found
    assert (16, 1, 12, 12, None, None, None) in found


def test_fragments_are_known_by_their_wording(library):
    found = {row["shelfmark"] for row in library.query("palimpsests-and-fragments", {"kind": "fragment"})}
    assert found == {"Bifolium", "Corner", "Dispersed", "Lifted", "Strips", "Titled", "Waste"}


def test_a_dispersed_book_is_held_by_each_library_and_has_one_row(library):
    for holder in ("Eastby Museum", "Wyke Museum"):
        assert rows(library, "SELECT ?s { ?b ms:heldBy ?who ; ms:shelfmark ?s }", "s", who=holder) == [("Dispersed",)]
    [(holders,)] = rows(library, "witnesses", "holderName", work="Gospels")
    assert sorted(holders.split("; ")) == ["Eastby Museum", "Wyke Museum"]


@pytest.mark.parametrize("name", ["sizes-by-century", "most-copied-works"])
def test_there_is_no_century_0(tmp_path, name):
    (tmp_path / "a.xml").write_text(
        '<msDesc xmlns="http://www.tei-c.org/ns/1.0" xml:id="a"><msContents><msItem><title>Iliad</title></msItem>'
        '</msContents><history><origin><origDate notBefore="-0100" notAfter="0100"/></origin></history></msDesc>'
    )
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(tmp_path / "a.xml", validate=False)
    assert [row["century"] for row in catalogue.query(name)] == [1]


def test_a_part_with_no_origin_leaves_no_empty_item(desk):
    origins = ("", "<history><origin><origPlace>Egypt</origPlace></origin></history>")
    parts = (f"<msPart><msIdentifier><idno>{n}</idno></msIdentifier>{each}</msPart>" for n, each in enumerate(origins))
    desk.ingest(desk.tei("a.xml", "MS 1", "".join(parts), "a"))
    assert [row["origin"] for row in desk.catalogue.query("manuscripts-by-origin")] == ["Egypt"]
