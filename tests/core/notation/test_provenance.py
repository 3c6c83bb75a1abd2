"""Provenance in prose. The notes are invented, in the manner of real catalogues."""

import re
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.notations.growth import seconds
from pecia.catalogue.explain import explain
from pecia.mappings.notation.provenance import read_provenance, read_provenance_note
from pecia.notation.provenance import Heading, Note, Tag, When

HOLDER = "Wexford Library"


def note(marked, date=None):
    """{Name} is a former owner, {Name|role} has another role or none, and "A: " opens an acquisition."""
    text, tags = "", []
    for plain, name, role in re.findall(r"([^{]*)(?:\{([^|}]*)(\|\w*)?\})?", marked.removeprefix("A: ")):
        text += plain
        if name:
            kind = "organisation" if "Abbey" in name else "person"
            tags.append(Tag(kind, len(text), len(text + name), tuple((role[1:] if role else "fmo").split()), name))
            text += name
    return Note(text, tuple(tags), marked.startswith("A: "), date)


def read(*notes, headings=()):
    return read_provenance([note(each) for each in notes], headings, HOLDER)


def brief(transfer):
    source, recipient, agent = (
        " + ".join(party.name for party in parties)
        for parties in (transfer.sources, transfer.recipients, transfer.agents)
    )
    parts = (transfer.kind, source, ">", recipient, agent and f"via {agent}", transfer.date and transfer.date.edtf)
    return " ".join(filter(None, (*parts, transfer.lot and f"lot {transfer.lot}", "?" * transfer.doubtful)))


def transfers(*notes):
    return [brief(transfer) for transfer in read(*notes)[-1].transfers]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Sold by Ann Lee (Paris) to Odo Marsh, June 2003.", "sale Ann Lee > Odo Marsh 2003-06"),
        ("Sold to Odo Marsh by Lee & Hart, May 3, 2003.", "sale Lee & Hart > Odo Marsh 2003-05-03"),
        ("Sold at Christie's, 2 Dec. 1986, lot 35, to Lee.", "sale > Lee via Christie's 1986-12-02 lot 35"),
        (
            "{Odo (d. 1872)}, his sale, Sotheby's 1910, lot 345, bought by Lee.",
            "sale Odo > Lee via Sotheby's 1910 lot 345",
        ),
        ("{Odo Marsh} (1690–1755): bought at Ann Lee’s sale in 1734.", "sale Ann Lee > Odo Marsh 1734"),
        ("No. 84 in the Odo Marsh sale, 14 Dec. 1721.", "sale Odo Marsh > 1721-12-14 lot 84"),
        ("Bought by Ann Lee for Odo Marsh in 1885 from Hart & Co.", "sale Hart & Co > Odo Marsh via Ann Lee 1885"),
        ("Bought of Ann Lee between 1655 and 1659.", "sale Ann Lee > 1655/1659"),
        ("Purchased with funds from the Marsh Fund, 2010.", "sale > 2010"),
        ("In 1483 Odo Marsh gave the book to Ann Lee.", "gift Odo Marsh > Ann Lee 1483"),
        ("Owned by Odo Marsh, from whom it was bought by Ann Lee.", "sale Odo Marsh > Ann Lee"),
        ("Owned by Odo Marsh, who sold it to his nephew, Guy Lee.", "sale Odo Marsh > Guy Lee"),
        ("Gift of Odo Marsh and Ann Lee, 2013.", "gift Odo Marsh + Ann Lee > 2013"),
        ("Bequeathed by Ann Christie in 1976.", "bequest Ann Christie > 1976"),
        ("Given by Odo Marsh, fellow, 1335–58.", "gift Odo Marsh >"),
        ("Given by the widow of Odo Marsh in 1700.", "gift > 1700"),
        ("Acquired by Odo Marsh from Egypt, 1924.", "other > Odo Marsh 1924"),
        ("Acquired in exchange from Ann Lee, 1902.", "exchange Ann Lee > 1902"),
        ("Deposited by the dean and chapter of Ely, 1971.", "deposit dean and chapter of Ely > 1971"),
        ("Sold by Donato Neri in 1603 or 1604.", "sale Donato Neri > 1603/1604"),
        ("A: Probably acquired by the Library not later than 1602.", "other > Wexford Library ../1602 ?"),
        ("A: Gift ; Odo Marsh, Class of 1897 ; 1942.", "gift Odo Marsh > Wexford Library 1942"),
        ("A: Ann Lee; Purchase; 1938.", "sale Ann Lee > Wexford Library 1938"),
        ("Acquired by Odo Marsh in exchange for a Bible from Ann Lee, 1820.", "exchange Ann Lee > Odo Marsh 1820"),
        ("Sold for Ann Lee by Sotheby's, 3 May 1921, lot 12.", "sale Ann Lee > via Sotheby's 1921-05-03 lot 12"),
        ("Sold in Part III of the Marsh collection, 1979, lot 3.", "sale Marsh > 1979 lot 3"),
        (
            "Sold at auction at Sotheby's with other items owned by Ann Lee, 14 Dec. 1977, lot 7, to Odo Marsh.",
            "sale > Odo Marsh via Sotheby's 1977-12-14 lot 7",
        ),
        ("Offered for sale at Sotheby's, 10 June 1896, lot 12.", "sale > via Sotheby's 1896-06-10 lot 12 ?"),
        ("Given to the Museum of Art and Design in 1897.", "gift > Museum of Art and Design 1897"),
        ("Sold by Antica libreria antiquaria Ugo Rossi, 1998.", "sale Antica libreria antiquaria Ugo Rossi > 1998"),
        ("A: Given to Wexf. in 1640.", "gift > Wexford Library 1640"),
        ("A: Given to Marsh in 1640.", "gift > Marsh 1640"),
        ("In 1524 it was in the hands of Odo Marsh, who bequeathed it to Ann Lee.", "bequest Odo Marsh > Ann Lee"),
        (
            "Sold by Odo Marsh, 1950; offered for sale at Sotheby's in a sale of property of Ann Lee, lot 3, unsold.",
            "sale Odo Marsh > 1950",
        ),
        ("Sold in the 17th Day Sale, lot 3.", "sale > lot 3"),
        ("Acquired by the Wexf Libraries, 1953.", "other > Wexford Library 1953"),
        ("Karl Meier verkaufte die Handschrift 1890 an Hans Huber.", "sale Karl Meier > Hans Huber 1890"),
        ("Karl Meier schenkte den Band 1750 dem Kloster Melk.", "gift Karl Meier > Kloster Melk 1750"),
        ("Erworben 1905 vom Antiquariat Otto Lang.", "sale Antiquariat Otto Lang > 1905"),
        ("1920 von Quaritch ersteigert.", "sale > 1920"),
        ("1965 bei Sotheby's (Los 23) ersteigert.", "sale > via Sotheby's 1965 lot 23"),
        ("Acheté par Jean Roux à la vente Didot, 1879, lot 45.", "sale Didot > Jean Roux 1879 lot 45"),
        ("Don d'Henri Blanc en 1935.", "gift Henri Blanc > 1935"),
        ("Jean Roux l'a donné à l'abbaye de Cluny en 1490.", "gift Jean Roux > abbaye de Cluny 1490"),
        ("Donato alla biblioteca da Ugo Rossi nel 1820.", "gift Ugo Rossi > 1820"),
        ("Donato a Luigi Verdi da Ugo Rossi nel 1785.", "gift Ugo Rossi > Luigi Verdi 1785"),
        ("Acquistato nel 1890 dal libraio Ugo Rossi per 200 lire.", "sale Ugo Rossi > 1890"),
        ("Hunc librum emit Johannes Gray a Roberto Blund anno 1432.", "sale Roberto Blund > Johannes Gray 1432"),
        ("{Ely Abbey}: 'Liber ecclesie Eliensis ex dono Ricardi Lee 1450'", "gift Ricardi Lee > Ely Abbey 1450"),
        ("Given by Ralph Lee in 1543: 'ex dono Radulphi Lee'.", "gift Ralph Lee > 1543"),
        ("Hunc librum dedit Willelmus Lee collegio de Ely.", "gift Willelmus Lee > collegio de Ely"),
        ("Marsh sale, 4 March 1733/4.", "sale Marsh > 1734-03-04"),
        ("Purchase; Ann Lee, 2015 Elm Street; 2019.", "sale Ann Lee > 2019"),
        ("Bought from Marsh’s nephew Guy Lee.", "sale Guy Lee >"),
        ("Listed as 'Flores Morales' bought from Ann Lee.", "sale Ann Lee >"),
        ("Sold at auction by Guy Hart, 1769.", "sale > 1769"),
        ("Bought at auction by Hart & Son.", "sale > Hart & Son"),
        ("Bequeathed by Guy Hart, fellow in 1321, still in 1324.", "bequest Guy Hart >"),
        ("Ex legato magistri Johannis Lee.", "bequest Johannis Lee >"),
        ("1650 von Johann Lang an Karl Weber verkauft.", "sale Johann Lang > Karl Weber 1650"),
        ("1887 von Karl Weber gekauft.", "sale > 1887"),
        ("Vendu par Jean Roux à Pierre Blanc en 1820.", "sale Jean Roux > Pierre Blanc 1820"),
        ("Acheté par Pierre Blanc à Jean Roux le 3 mai 1820.", "sale Jean Roux > Pierre Blanc 1820-05-03"),
        ("Vente Roux, Paris, 12 juin 1882, n° 34.", "sale Roux > 1882-06-12 lot 34"),
        ("Donato da Mario Neri alla Biblioteca Civica nel 1843.", "gift Mario Neri > Biblioteca Civica 1843"),
    ],
)
def test_one_transfer(text, expected):
    assert transfers(text) == [expected]


def test_a_note_with_several_transfers():
    assert transfers("Sold to Ann Lee, 1945, and again to Guy Hart, 1978.") == [
        "sale > Ann Lee 1945",
        "sale Ann Lee > Guy Hart 1978",
    ]
    assert transfers("Sold by Ann Lee to Odo Marsh, 1901, and bequeathed by him to the Library in 1946.") == [
        "sale Ann Lee > Odo Marsh 1901",
        "bequest Odo Marsh > Wexford Library 1946",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Not in the Marsh sale, Sotheby's, 1910, lot 3.",
        "It was never sold to Ann Lee.",
        "Offered at Christie's, 3 June 1998, lot 4, unsold.",
        "Another manuscript from his collection was sold at Sotheby's, 20 June 1995, lot 117.",
        "By the scribe of MS. 17, which was sold by Ann Lee in 1459.",
        "He matriculated in 1745, and received degrees in 1748.",
        "Evidence from a note of gift to an institution.",
        "Some attribute the gift of this manuscript to Ann Lee.",
        "See Ann Lee, Books sold by Odo Marsh, 1999.",
    ],
)
def test_what_tells_of_no_transfer_of_this_book(text):
    assert transfers(text) == []


@pytest.mark.parametrize(
    ("before", "text", "expected"),
    [
        ("{Odo Marsh, 1757–1834}", "A: Bequeathed to the Wexford in 1834", "bequest Odo Marsh > Wexford Library 1834"),
        ("{Odo Marsh, 1500–1560}", "A: Bequeathed to the Wexford in 1834", "bequest > Wexford Library 1834"),
        ("{Odo Marsh} (d. 1654)", "A: Acquired by the Wexford in 1659", "other Odo Marsh > Wexford Library 1659"),
        ("{Odo Marsh}", "A: Acquired by the Wexford in 1659", "other > Wexford Library 1659"),
        ("{Odo Marsh}", "His sale, 28 Oct. 1905, lot 11.", "sale Odo Marsh > 1905-10-28 lot 11"),
        ("{Odo Marsh}; {Guy Lee}", "His sale, 1905, lot 11.", "sale > 1905 lot 11"),
        ("{Odo Marsh}", "Sold at Sotheby's, 1905, lot 11.", "sale > via Sotheby's 1905 lot 11"),
        ("{Odo Marsh}", "By whom given to Ann Lee.", "gift Odo Marsh > Ann Lee"),
        ("{Odo Marsh}", "Given by Marsh to Ann Lee.", "gift Odo Marsh > Ann Lee"),
        ("Given by {Odo Marsh} to {Ely Abbey}.", "Later given by him to Ann Lee.", "gift Odo Marsh > Ann Lee"),
    ],
)
def test_the_note_before_names_a_party_only_where_that_is_safe(before, text, expected):
    assert transfers(before, text) == [expected]


def test_a_colon_leads_to_the_next_note():
    [sale] = read("{Ann Lee}, bookseller; sold to:", "{Odo Marsh}")[0].transfers
    assert brief(sale) == "sale Ann Lee > Odo Marsh"
    assert (sale.recipients[0].note, sale.recipients[0].span) == (1, (0, 9))


def test_a_name_is_joined_to_the_one_heading_that_fits():
    headings = [Heading("Marsh, Odo J., 1932-2014", "odo"), Heading("Lee, Ann", "ann"), Heading("Lee, Guy", "guy")]
    [sale] = read("Sold by Lee to O. J. Marsh.", headings=headings)[0].transfers
    assert (sale.sources[0].handle, sale.recipients[0].handle) == (None, "odo")


@pytest.mark.parametrize(
    ("price", "amount", "currency"),
    [("£3 13s. 6d", "3.675", "GBP"), ("14s", "0.7", "GBP"), ("5 guineas", "5.25", "GBP"), ("$1,525", "1525", "USD")],
)
def test_prices(price, amount, currency):
    text = f"Bought in Paris from Ann Lee, cat. 16, no. 4, for {price}. Rebound."
    [sale] = read_provenance_note(text).transfers
    assert (sale.price.amount, sale.price.currency) == (Decimal(amount), currency)
    assert (sale.place.name, sale.catalogue) == ("Paris", "cat. 16, no. 4")
    assert text[slice(*sale.span)] == text.removesuffix(". Rebound.")


@pytest.mark.parametrize(
    ("text", "owners"),
    [
        ("Formerly owned by Odo Marsh (Ely); Ann Lee; and Guy Hart.", ["Odo Marsh", "Ann Lee", "Guy Hart"]),
        ("Formerly owned by Odo Marsh, Much Wenlock.", ["Odo Marsh"]),
        ("Armorial bookplate of Odo Price.", ["Odo Price"]),
        ("From the library of Odo Marsh.", ["Odo Marsh"]),
        ("Acquired from Ann Lee, 1925, from the books of Odo Marsh.", ["Odo Marsh"]),
        ("Liber Johannis Lee", ["Johannis Lee"]),
        ("Liber Iuris Canonici", []),
        ("Made for a Benedictine house.", []),
        ("Aus dem Besitz von Karl Weber.", ["Karl Weber"]),
    ],
)
def test_owners_in_prose(text, owners):
    assert [holding.owner.name for holding in read(text)[0].holdings] == owners


def test_a_life_is_not_the_date_of_getting_a_book():
    [life], [held] = (each.holdings for each in read("{Odo Marsh} (1757–1834)", "Belonged to {Ann Lee} in 1844."))
    assert (life.date, life.is_life) == (When(1757, 1834), True)
    assert (held.date, held.is_life) == (When(1844, 1844), False)


def test_a_note_s_own_date_dates_its_transfer_unless_it_is_a_life():
    notes = [note("{Odo Marsh}, his sale, lot 3", When(1792, 1872)), note("A: Bought.", When(1910, 1910))]
    assert [each.transfers[0].date for each in read_provenance(notes)] == [None, When(1910, 1910)]


def test_a_stated_donor_gives_the_book():
    assert transfers("A: From {Odo Marsh|dnr}.") == ["gift Odo Marsh > Wexford Library"]


def test_mentions_are_not_owners():
    [reading] = read("Examined by {Ann Lee|} in 1950; see {Guy Hart|}. Witnessed by Odo Marsh.")
    assert not reading.holdings
    assert {(each.party.name, each.reason) for each in reading.mentions} == {
        ("Ann Lee", "examiner"),
        ("Guy Hart", "cited"),
        ("Odo Marsh", "witness"),
    }


@pytest.mark.parametrize(
    ("text", "marks"),
    [
        ("Phillipps MS 12290.", [("Phillipps", "12290")]),
        ("Formerly owned by Odo Marsh (ms. 22, on spine).", [("Odo Marsh", "22")]),
        ("{Odo Marsh}, with his shelfmark Q 25.", [("Odo Marsh", "Q 25")]),
        ("{Odo Marsh}; he also wrote Ely MS 4.", []),
    ],
)
def test_old_numbers(text, marks):
    assert [(mark.owner.name, mark.number) for mark in read(text)[0].pressmarks] == marks


def test_explain():
    [sale] = explain("provenance", "Sold by Ann Lee to Odo Marsh, 2003, for $40.")["transfers"]
    assert (sale["source"], sale["recipient"], sale["year"], sale["amount"]) == ("Ann Lee", "Odo Marsh", 2003, 40)


PIECES = [
    *[
        "sold",
        "bought",
        "gave",
        "by",
        "to",
        "from",
        "for",
        "at",
        "of",
        "in",
        "the",
        "his",
        "him",
        "whom",
        "whose",
        "who",
        "sale",
        "gift",
        "lot",
        "MS",
        "not",
        "and",
        "library",
    ],
    *[
        "Odo",
        "Sotheby's",
        "Abbey",
        "1910",
        "31",
        "Feb.",
        "£3",
        "2s.",
        "d.",
        "c.",
        "between",
        "dedit",
        "gekauft",
        "à",
        "formerly",
        "bookplate",
        "ex",
        "dono",
    ],
    *"()[],;:.?",
    "{Ann Lee}",
    "{Ely Abbey|dnr}",
]


@pytest.mark.parametrize(
    ("text", "owners"),
    [
        ("Wyke Misc. 700 is copied from it.", []),
        ("MSS. Wyke Lat. 100, 101 are alike.", []),
        ("Ann Lee, 'Some leaves', in Essays, 1990.", []),
        ("Ann Lee, Scribes of Ely (1992), argues that it is English.", []),
        ("Ann Lee, Schools of Ely (2004), p. 3.", []),
        ("Made for a Benedictine House.", []),
        ("Ann Lee, of York (signature, p. 3).", ["Ann Lee"]),
        ("Rukopis patřil {Janu Novákovi|}, poté {Karlu Vrbovi|}.", ["Janu Novákovi", "Karlu Vrbovi"]),
        ("A marginal verse mocks {Ann Lee|} in the vernacular.", []),
    ],
)
def test_a_name_that_no_verb_explains(text, owners):
    assert [holding.owner.name for holding in read(text)[0].holdings] == owners


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=16).map(" ".join), max_size=3))
def test_any_words_give_spans_within_their_note(notes):
    for reading in read(*notes):
        for each in (*reading.transfers, *reading.holdings, *reading.pressmarks):
            assert 0 <= each.span[0] < each.span[1] <= len(reading.text)


@pytest.mark.parametrize("pattern", ["Sold by Ann Lee to Odo, ", "Sotheby and ", "ex dono Odo Lee (", "Odo "])
def test_time_is_linear(pattern):
    short, long = (seconds(read_provenance_note, pattern, length) for length in (2_000, 32_000))
    assert long < 80 * max(short, 0.001)  # 16 times if linear, 256 if quadratic
