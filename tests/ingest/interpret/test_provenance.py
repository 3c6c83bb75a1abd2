"""Changes of hands, from records to the graph. All records here are invented."""

import pytest
from pyoxigraph import RdfFormat, Store

from pecia import Catalogue, EditError


def tei(history, number=1, parts=""):
    return (
        f'<msDesc xmlns="http://www.tei-c.org/ns/1.0" xml:id="m{number}"><msIdentifier><repository>Tarn Library'
        f"</repository><idno>MS {number}</idno></msIdentifier><history>{history}</history>{parts}</msDesc>"
    )


def notes(*wordings):
    return "".join(f"<provenance>{wording}</provenance>" for wording in wordings)


def marc(*fields):
    return "\n".join(["=LDR  00000ntm a2200000 i 4500", "=001  1", *fields, r"=852  \\$aTarn Library$jMS 1", ""])


@pytest.fixture
def ingest(tmp_path):
    catalogue = Catalogue(tmp_path / "store")

    def add(text, name="m1.xml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        assert catalogue.ingest(tmp_path / name, validate=False).rejected == []
        return catalogue

    return add


def transfers(catalogue, columns="kind source recipient year", **options):
    return [tuple(row[name] for name in columns.split()) for row in catalogue.query("transfers", **options)]


def named(catalogue, shortcut):
    return sorted(
        row["n"] for row in catalogue.query(f"SELECT ?n {{ ?b ms:shelfmark ?s ; ms:{shortcut}/rdfs:label ?n }}")
    )


def chain(catalogue):
    """Each step as who had the book after it, with "…" for a gap."""
    rows = catalogue.query(
        """SELECT ?name ?gap { ?book ms:hasTransfer|ms:hasOwnership ?step . ?step ms:chainPosition ?at
        OPTIONAL { ?step ms:ownerName|ms:recipientName ?name } OPTIONAL { ?step ms:gapBefore ?gap } } ORDER BY ?at"""
    )
    return [each for row in rows for each in ["…"] * bool(row["gap"]) + [row["name"]]]


def sales(catalogue):
    rows = catalogue.query(
        "SELECT (GROUP_CONCAT(?lot) AS ?lots) { ?transfer ms:inSale ?sale ; ms:lot ?lot } GROUP BY ?sale"
    )
    return sorted("".join(sorted(row["lots"].split())) for row in rows)


SALE = (
    "<persName role='fmo'>Ned Vole</persName> (1792–1872), MS 1229; "
    "his sale, Sotheby's 1910, lot 345, bought by Little for £2 10s."
)


def test_a_sale_runs_from_the_owner_to_the_buyer(ingest):
    catalogue = ingest(tei(notes(SALE)))
    assert transfers(catalogue, "shelfmark kind source recipient agent year lot price") == [
        ("MS 1", "sale", "Ned Vole", "Little", "Sotheby's", 1910, "345", "£2 10s")
    ]
    assert catalogue.query('ASK { ?transfer ms:priceAmount ?sum ; ms:currency "GBP" FILTER(?sum = 2.5) }')
    assert (named(catalogue, "owner"), named(catalogue, "seller")) == (["Little", "Ned Vole"], ["Ned Vole"])


def test_an_old_number_is_data_and_is_found(ingest):
    catalogue = ingest(tei(notes(SALE)))
    assert catalogue.query(
        'ASK { ?b ms:hasPressmark [ ms:pressmarkNumber "1229" ; ms:numberedBy/rdfs:label "Ned Vole" ] }'
    )
    assert len(list(catalogue.search("Vole MS1229"))) == 1


def test_the_owner_before_a_bequest_is_its_giver(ingest):
    owner = (
        '<provenance notBefore="1757" notAfter="1834"><persName role="fmo">Ned Vole, 1757–1834</persName></provenance>'
    )
    catalogue = ingest(tei(f'{owner}<acquisition when="1834">Bequeathed to the Library in 1834</acquisition>'))
    assert transfers(catalogue) == [("bequest", "Ned Vole", "Tarn Library", 1834)]
    assert named(catalogue, "donor") == named(catalogue, "owner") == ["Ned Vole, 1757–1834"]
    assert catalogue.query("ASK { ?b ms:hasOwnership [ ms:withinLife true ; ms:startYear 1757 ; ms:endYear 1834 ] }")
    assert chain(catalogue) == ["Ned Vole", "Tarn Library"]


def test_a_mere_mention_is_no_owner(ingest):
    history = notes(
        "Owned by <persName>Ada Crane</persName>; examined by <persName>Ned Vole</persName>.",
        "On fol. 1 is a pen-trial, <persName>Tom Hall</persName>.",
        "Carthusian house of <orgName>St Alban</orgName>, Wyke (inscription)",
    )
    assert named(ingest(tei(history)), "owner") == ["Ada Crane", "St Alban"]


def test_a_name_in_prose_is_joined_to_the_heading(ingest):
    catalogue = ingest(
        marc(r"=561  \\$aSold by Crane to Ned Vole in 1920.", r"=700  1\$aCrane, Ada,$d1850-1930."), "a.mrk"
    )
    assert named(catalogue, "owner") == ["Crane, Ada, 1850-1930", "Ned Vole"]


@pytest.mark.parametrize(
    ("subfields", "expected"),
    [
        ("$aWarren, Mildred$cbequest$d1965/04/03.", ("bequest", "Warren, Mildred", 1965, None)),
        (
            "$aMaggs Bros.;$b5 Elm Square, London;$cpurchased;$d19380512;$e38-112;$h£45.",
            ("sale", "Maggs Bros", 1938, "£45"),
        ),
        ("$cGift ;$aNed Vole, Class of 1897 ;$d1942.", ("gift", "Ned Vole", 1942, None)),
        ("$aOdo Bell$d1950", ("other", "Odo Bell", 1950, None)),
        ("$aGift of Ada Crane, 1966.", ("gift", "Ada Crane", 1966, None)),
        ("$cPurchase,$d1996.$eWA 1997:77.", ("sale", None, 1996, None)),
    ],
)
def test_the_subfields_of_541(ingest, subfields, expected):
    catalogue = ingest(marc(rf"=541  1\{subfields}"), "a.mrk")
    assert transfers(catalogue, "kind source year price recipient") == [(*expected, "Tarn Library")]


def test_the_wording_is_the_whole_note(ingest):
    catalogue = ingest(marc(r"=541  1\$cGift ;$aNed Vole ;$d1942."), "a.mrk")
    assert transfers(catalogue, "wording") == [("Gift ; Ned Vole ; 1942.",)]


def test_unimarc(ingest):
    fields = [
        r"=100  \\$a20000101d1500    u  y0frey50      ba",
        r"=200  1\$aHerbier",
        r"=345  \\$aLibrairie Durand$d300 EUR",
    ]
    text = "\n".join(
        ["=LDR  00000nbm  2200000   450 ", "=001  1", *fields, r"=317  \\$aDon de Jean Dupont en 1890.", ""]
    )
    assert transfers(ingest(text, "a.mrk"), "kind source year price") == [
        ("gift", "Jean Dupont", 1890, None),
        ("sale", "Librairie Durand", None, "300 EUR"),
    ]


def test_pcc(ingest):
    catalogue = ingest(
        "1.1 NL, Kampen, Stadsbibliotheek, ms 3.\n7.4 Tom Hall, 1450\n7.5 Anna Visscher, 1620\n7.6 Odo Bell\n"
        "7.7 By Jan Smit from Anna Visscher at Kampen, 1651; by the Stadsbibliotheek from Jan Smit, 1680.\n",
        "a.pcc",
    )
    assert transfers(catalogue, "source recipient year") == [
        ("Anna Visscher", "Jan Smit", 1651),
        ("Jan Smit", "Stadsbibliotheek", 1680),
    ]
    assert "Tom Hall" not in named(catalogue, "owner")
    assert named(catalogue, "doubtfulOwner") == ["Odo Bell"]


def test_a_table_has_the_donor_and_the_year_of_one_gift(ingest):
    catalogue = ingest("shelfmark,repository,donor,acquisition\nMS 4,Tarn Library,Jane Roe,1954\n", "a.csv")
    assert transfers(catalogue) == [("gift", "Jane Roe", "Tarn Library", 1954)]


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("Keypt af Birni Árnasyni árið 1908.", ("sale", "Birni Árnasyni", None, 1908)),
        ("Skänkt av Vilhelm Koj 1684.", ("gift", "Vilhelm Koj", None, 1684)),
        ("Куплена у И. Петрова в 1871 г.", ("sale", "И. Петрова", None, 1871)),
        ('Given by Ned <persName role="fmo">Vole</persName> in 1640.', ("gift", "Ned Vole", None, 1640)),
        ("Ned Vole bequeathed it in 1692 as part of his donation.", ("bequest", "Ned Vole", None, 1692)),
        ("Ned Vole: sold in Brussels by Odo Bell, 7 April 1864, lot 2.", ("sale", None, None, 1864)),
        ("Librum istum dedit collegio bone memorie magister Iohannes Vole.", ("gift", None, None, None)),
        ("<persName>Jón Jónsson</persName>, Seattle afhenti 2002.", ("other", "Jón Jónsson", None, 2002)),
        ("Given by Fra Luca Pinto in 1490.", ("gift", "Fra Luca Pinto", None, 1490)),
        ('Sold to Ada Crane in <date when="1851-11-18"/>.', ("sale", None, "Ada Crane", 1851)),
        ("Bought by Ada Crane at the Vole sale (Sotheby's 27 July 1887), lot 5.", ("sale", "Vole", "Ada Crane", 1887)),
    ],
)
def test_other_wordings(ingest, note, expected):
    assert transfers(ingest(tei(notes(note)))) == [expected]


def test_a_purchase_in_latin_is_not_the_buyers_sale(ingest):
    catalogue = ingest(tei(notes("Ex empcione Stephani Vole 1538.")))
    assert (transfers(catalogue), chain(catalogue)) == ([], ["Stephani Vole"])


def test_a_declined_name_is_no_entity(ingest):
    catalogue = ingest(tei(notes("Ex dono Ricardi Dyer, 1610.")))
    assert (transfers(catalogue, "source"), named(catalogue, "donor")) == ([("Ricardi Dyer",)], [])


def test_the_chain_is_in_order_of_time_and_shows_its_gaps(ingest):
    history = notes(
        "Sold by Ada Crane to Ned Vole in 1979.",
        "Owned by Odo Bell in 1301.",
        "Owned by Tom Hall.",
        "Given by Ned Vole to Ida Moss in 2013.",
    )
    assert chain(ingest(tei(history))) == ["Odo Bell", "…", "Tom Hall", "…", "Ned Vole", "Ida Moss"]


def test_a_sale_that_two_notes_tell_is_one(ingest):
    first, second = (
        "Ned Vole: his sale, Christie's, 5 July 1976, lot 81.",
        "Bought by Ada Crane at Christie's, 1976, lot 81.",
    )
    assert transfers(ingest(tei(notes(first, second))), "source recipient wording") == [
        ("Ned Vole", "Ada Crane", f"{first} {second}")
    ]


def test_a_resale_in_the_same_year_is_another(ingest):
    history = notes("Sold by Ned Vole to Ada Crane in 1976.", "Sold by Ada Crane in 1976.")
    assert transfers(ingest(tei(history)), "source") == [("Ned Vole",), ("Ada Crane",)]


def test_one_auction_is_one_entity(ingest):
    cited = [
        "Ned Vole; his sale, Sotheby, Wilkinson &amp; Hodge, 6 June 1910, lot 1.",
        "Sold at Sotheby’s, London, June 6, 1910, lot 2.",
        "Sir Ned Vole; his sale, Sotheby's, 8 June 1910, lot 3.",
        "Ned Vole; his sale, Sotheby's 1910, lot 4.",
        "Sold at Christie's, 6 June 1910, lot 5.",
        "Sold at Sotheby's, 7 July 1910, lot 6.",
        "Sold at Sotheby's, New York, 6 June 1910, lot 7.",
        "Sold at Sotheby's in 1910, lot 8.",
    ]
    for number, note in enumerate(cited):
        catalogue = ingest(tei(notes(note), number), f"m{number}.xml")
    assert sales(catalogue) == ["1234", "5", "6", "7"]
    # With a second sale of his in that year, the year alone no longer tells.
    ingest(tei(notes("Ned Vole; his sale, Sotheby's, 2 December 1910, lot 9."), 9), "m9.xml")
    assert sales(catalogue) == ["123", "4", "5", "6", "7", "9"]


def test_doubt(ingest):
    catalogue = ingest(tei(notes("Perhaps given by Ada Crane in 1601.", "Sold to Ned Vole in 1700.")))
    assert transfers(catalogue, "year doubtful") == [(1601, "transfer"), (1700, "")]
    assert transfers(catalogue, "year", certain=True) == [(1700,)]
    assert named(catalogue, "doubtfulDonor") == ["Ada Crane"]


def test_nothing_of_a_private_note_is_exported(ingest, tmp_path):
    catalogue = ingest(marc(r"=561  0\$aOwned by Ada Crane (1900-1980).", r"=561  1\$aHer sale, 1981, lot 3."), "a.mrk")
    assert transfers(catalogue, "source") == [("Ada Crane",)]
    catalogue.export(to="turtle", output=tmp_path / "a.ttl")
    public = (tmp_path / "a.ttl").read_text(encoding="utf-8")
    assert ("ms:lot" in public, "crane" in public.lower()) == (True, False)


def test_a_transfer_is_edited_through_its_note(ingest):
    catalogue = ingest(tei(notes("Sold to Ned Vole in 1700.")))
    with pytest.raises(EditError, match="ms:hasProvenance"):
        catalogue.update("DELETE WHERE { ?note ms:statesTransfer ?transfer }")
    catalogue.update(
        'DELETE { ?n ms:wording ?w } INSERT { ?n ms:wording "Sold to Ned Vole in 1710." }'
        " WHERE { ?b ms:hasProvenance ?n . ?n ms:wording ?w }"
    )
    assert transfers(catalogue, "year") == [(1710,)]


def test_crm(ingest, tmp_path):
    ingest(tei(notes(SALE, "Deposited by Ada Crane in 1950."))).export(to="crm", output=tmp_path / "a.ttl")
    (store := Store()).load(path=tmp_path / "a.ttl", format=RdfFormat.TURTLE)
    assert store.query(
        """PREFIX : <http://www.cidoc-crm.org/cidoc-crm/> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
        ASK { ?book :P24i_changed_ownership_through ?sale ; :P30i_custody_transferred_through ?sale, ?deposit .
          ?sale a :E96_Purchase ; :P23_transferred_title_from/rdfs:label "Ned Vole" ;
            :P22_transferred_title_to/rdfs:label "Little" ;
            :P179_had_sales_price [ :P90_has_value 2.5 ; :P180_has_currency/rdfs:label "GBP" ] .
          ?deposit a :E10_Transfer_of_Custody ; :P28_custody_surrendered_by/rdfs:label "Ada Crane" .
          FILTER NOT EXISTS { ?deposit a :E8_Acquisition } }"""
    )


def test_undated_owners_stand_within_their_lives_or_before_their_sales(ingest):
    fields = [
        "Formerly owned by Otto Vole.",
        "Sold to Hugh Pons, 1349.",
        "Formerly owned by Robert Honey.",
        "Sold to John Tosk in 1452.",
        "Sold by Robert Honey to Ann Lee, 1979.",
    ]
    record = marc(*(rf"=561  \\$a{each}" for each in fields), r"=700  1\$aVole, Otto,$d1869-1946,$eformer owner.")
    steps = [name for name in chain(ingest(record, "m.mrk")) if name != "…"]
    assert steps == ["Hugh Pons", "John Tosk", "Otto Vole", "Robert Honey", "Ann Lee"]


def test_a_name_in_prose_is_the_heading_of_another_record(ingest):
    headed = marc(r"=700  1\$aVole, Ned J.,$eformer owner.").replace("=001  1", "=001  2").replace("MS 1", "MS 2")
    catalogue = ingest(marc(r"=561  \\$aSold to Ned J. Vole, 1997.") + "\n" + headed, "m.mrk")
    assert len({row["o"] for row in catalogue.query("SELECT ?o { ?b ms:shelfmark ?s ; ms:owner ?o }")}) == 1


def test_a_wife_shares_her_husbands_surname(ingest):
    headings = (rf"=700  1\$aLudd, {name},$eformer owner." for name in ("Irene", "Peter"))
    catalogue = ingest(marc(r"=561  \\$aSold by Kraus to Irene and Peter Ludd.", *headings), "m.mrk")
    assert named(catalogue, "owner") == ["Kraus", "Ludd, Irene", "Ludd, Peter"]
