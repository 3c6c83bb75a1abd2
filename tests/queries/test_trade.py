"""The queries on changes of hands, and their network, on invented books."""

from pathlib import Path

import pytest
from lxml import etree

from pecia import Catalogue

SAMPLES = Path(__file__).parents[2] / "docs" / "samples"
NOTES = {
    "A": [
        "Sold by Ann Reed to Tom Moss in 1900.",
        "Bought by Ann Reed in 1850.",
        "Perhaps sold by Tom Moss to Ida Lake in 1905.",
        "Sold by Ida Lake to Joe Fenn in 1920.",
    ],
    "B": [
        "Sold by Ann Reed to Tom Moss in 1890.",
        "Examined by <persName>Hugh Vane</persName> in 1895.",
        "Owned by Ida Lake (1860-1930).",
    ],
}


@pytest.fixture(scope="module")
def trade(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trade")
    for name, notes in NOTES.items():
        history = "".join(f"<provenance>{note}</provenance>" for note in notes)
        (folder / f"{name}.xml").write_text(
            f'<msDesc xmlns="http://www.tei-c.org/ns/1.0" xml:id="{name}"><msIdentifier><repository>Ware Library'
            f"</repository><idno>Ware {name}</idno></msIdentifier><history>{history}</history></msDesc>"
        )
    catalogue = Catalogue(tmp_path_factory.mktemp("store"))
    assert catalogue.ingest(folder, SAMPLES / "dealers.xml", SAMPLES / "persons.csv", validate=False).records == 7

    def rows(query, columns, params=None, **options):
        return [tuple(row[name] for name in columns.split()) for row in catalogue.query(query, params, **options)]

    rows.catalogue = catalogue
    return rows


def test_a_seller_does_not_acquire(trade):
    assert trade("acquisitions", "acquirer source shelfmark", {"from": 1910, "to": 1910}) == [
        ("Voynich, Wilfrid", "Phillipps, Sir Thomas", "Ottery MS 1"),
        ("Voynich, Wilfrid", "Phillipps, Sir Thomas", "Tarrant MS 1"),
    ]


def test_the_years_of_a_life_are_no_acquisition(trade):
    assert [row for row in trade("acquisitions", "shelfmark start") if row[0] == "Ware B"] == [("Ware B", 1890)]
    assert ("held", 1860, 1930) in trade("ownership-chain", "kind start end", {"manuscript": "Ware B"})


def test_one_who_is_only_mentioned_is_no_owner(trade):
    owners = trade("owned-by", "ownerName", {"collection": "Ware B"})
    assert [name[:8] for (name,) in owners] == ["Ann Reed", "Ida Lake", "Tom Moss"]


def test_the_chain_is_in_order_of_time(trade):
    assert trade("ownership-chain", "start recipient doubtful", {"manuscript": "Ware A"}) == [
        (1850, "Ann Reed", ""),
        (1900, "Tom Moss", ""),
        (1905, "Ida Lake", "transfer"),
        (1920, "Joe Fenn", ""),
    ]


def test_a_doubted_step_that_is_left_out_leaves_a_gap(trade):
    assert trade("ownership-chain", "stage start", {"manuscript": "Ware A"}, certain=True) == [
        ("provenance", 1850),
        ("provenance", 1900),
        ("gap", None),
        ("provenance", 1920),
    ]


def test_a_library(trade):
    assert trade("library-of", "cameFrom gotIn wentTo partedIn", {"owner": "Voynich"}) == [
        ("Phillipps, Sir Thomas", "1910-06-06", "Ottery Institute", "1912"),
        ("Phillipps, Sir Thomas", "1910-06-06", "Tarrant, Cora", "1916"),
    ]
    assert trade("library-of", "pressmark", {"owner": "Phillipps"}) == [("40001",), ("",)]


def test_a_sale_is_in_the_order_of_its_lots(trade):
    assert trade("sale", "lot price", {"sale": "Sotheby 1910"}) == [("9", "£20"), ("10", "£8")]
    assert trade("sale", "lot", {"year": 1862}) == [("114",)]


def test_suppliers(trade):
    columns, moss = "source recipient books first last doubtful", {"party": "Tom Moss"}
    sure, doubted = ("Ann Reed", "Tom Moss", 2, 1890, 1900, 0), ("Tom Moss", "Ida Lake", 1, 1905, 1905, 1)
    assert trade("suppliers", columns, moss) == [sure, doubted]
    assert trade("suppliers", columns, moss, certain=True) == [sure]
    assert trade("suppliers", "books", moss | {"from": 1895, "to": 1900}) == [(1,)]
    assert trade("suppliers", "source sourceCountry", {"kind": "gift"}) == [("Tarrant, Cora", "United States")]


def test_the_network_is_saved_by_its_ending(trade, tmp_path):
    trade.catalogue.query("suppliers", {"party": "Voynich"}).save(tmp_path / "trade.graphml")
    graph = etree.parse(tmp_path / "trade.graphml")
    names = {node.get("id"): node.findtext("{*}data[@key='label']") for node in graph.iter("{*}node")}
    edges = [
        (names[edge.get("source")], names[edge.get("target")], edge.findtext("{*}data[@key='weight']"))
        for edge in graph.iter("{*}edge")
    ]
    assert len(names) == 4
    assert edges == [
        ("Phillipps, Sir Thomas", "Voynich, Wilfrid", "2"),
        ("Voynich, Wilfrid", "Ottery Institute", "1"),
        ("Voynich, Wilfrid", "Tarrant, Cora", "1"),
    ]


def test_a_bare_surname_in_one_note_does_not_hide_the_keyed_owner(desk):
    notes = ('<persName key="p1" role="fmo">Sir Hugh Wyke</persName>', '<persName role="fmo">Wyke</persName>')
    for n, note in enumerate(notes):
        desk.ingest(desk.tei(f"{n}.xml", f"MS {n}", f"<history><provenance>{note}</provenance></history>", f"b{n}"))
    assert {row["shelfmark"] for row in desk.catalogue.query("owned-by", {"owner": "Wyke"})} == {"MS 0", "MS 1"}
