"""The years, leaves and sizes that follow from a record. All records here are invented."""

import pytest

from pecia.ingest.interpret import interpret
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.tei import read_tei
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.model import Kind


def book(body):
    xml = f'<msDesc xmlns="http://www.tei-c.org/ns/1.0" xml:id="m">{body}</msDesc>'
    (record,) = read_tei(xml.encode(), "m.xml", pytest.fail, "lib").records
    return interpret(record, pytest.fail).root


def years(origin):
    root = book(f"<history><origin>{origin}</origin></history>")
    return root.number("earliestYear"), root.number("latestYear")


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ('when-iso="13"', (1300, 1399)),
        ('when-iso="145"', (1450, 1459)),
        ('when-iso="1450/P20Y"', (1450, 1470)),
        ('when-iso="P20Y/1450"', (1430, 1450)),
        ('when-iso="-0040"', (-41, -41)),
        ('when="-0040"', (-40, -40)),
        ('notBefore-iso="12" notAfter-iso="13"', (1200, 1399)),
        ('from="1450" dur="P10Y"', (1450, 1460)),
        ('when="1450-11-01" dur="P3M"', (1450, 1451)),
        ('to="1450" dur-iso="P10Y"', (1440, 1450)),
        ('datingMethod="#Hijri" when-custom="23 Rajab 1074"', (1664, 1664)),
        ('datingMethod="#Hijri" notBefore-custom="23 Rajab 1074" notAfter-custom="1100"', (1664, 1689)),
        ('datingMethod="#our-own" when-custom="1074"', (None, None)),
    ],
)
def test_dating_attributes(attributes, expected):
    assert years(f"<origDate {attributes}/>") == expected


@pytest.mark.parametrize(
    ("code", "words", "expected"),
    [
        (1431, "late 14th century (before 1431).", (1367, 1400)),
        (1431, "[after 1431]", (1431, None)),
        (1400, "[15th century]", (1401, 1500)),
        (1431, "[15th century]", (1431, 1431)),
    ],
)
def test_a_coded_year_that_is_only_one_end_of_the_date(code, words, expected):
    fields = Field("008", value=f"200101s{code}    xx {' ' * 17}lat d"), Field("260", "  ", (("c", words),))
    record = read_marc(MarcRecord("00000ntm a2200000 i 4500", (Field("001", value="m"), *fields)), pytest.fail)
    root = interpret(record, pytest.fail).root
    assert (root.number("earliestYear"), root.number("latestYear")) == expected


def test_the_date_of_a_text_is_not_that_of_its_copy():
    composed = '<origDate type="composition" when="1270"/>'
    assert years(f'{composed}<origDate notBefore="1400" notAfter="1450"/>') == (1400, 1450)
    assert years(f'{composed}<origDate notAfter="1450"/>') == (1270, 1450)
    assert years(composed) == (1270, None)


@pytest.mark.parametrize("calendar", ["", 'calendar="#Armenian"', 'calendar="#Hijri-qamari"'])
def test_a_year_with_its_equivalent_gives_no_warning(calendar):
    assert years(f'<origDate {calendar} when="1631">1080 [= 1631 C.E.]</origDate>') == (1631, 1631)


@pytest.mark.parametrize(
    ("loci", "label"), [(("1r–20v", "21r–35v", "36a"), "36(a)"), (("1a–20b", "21a–35b", "36a"), "36r")]
)
def test_a_letter_is_a_side_only_where_the_record_names_sides_so(loci, label):
    items = "".join(f"<msItem><locus>fols. {locus}</locus></msItem>" for locus in loci)
    texts = [node for node in book(f"<msContents>{items}</msContents>").walk() if node.kind is Kind.TEXT]
    assert texts[-1].get("locus") == label


def supported(content, attributes=""):
    return book(f"<physDesc><objectDesc><supportDesc {attributes}>{content}</supportDesc></objectDesc></physDesc>")


def leaf(number, words=None, kind="leaf"):
    return f'<measure type="{kind}" quantity="{number}">{number if words is None else words}</measure>'


def fly(number, words):
    return leaf(number, words, "endleaf")


@pytest.mark.parametrize(
    ("extent", "expected"),
    [
        (f"{fly(2, 'ii')} + {leaf(40)} + {leaf(40)} + {fly(1, 'i')} leaves", (2, 80, 1)),
        (f"({fly(2, '2')})+{leaf(80)}+({fly(1, '1')})", (2, 80, 1)),
        (f"{leaf(80)} leaves ({leaf(3, kind='frontFlyleaves')} flyleaves)", (3, 80, None)),
        (f"{leaf(40)} + {leaf(30)} + {leaf(10)} leaves", (None, 80, None)),
        (f"{leaf(83)} leaves: {fly(2, 'ii')} + {leaf(80)} + {fly(1, 'i')}", (2, 80, 1)),
        (f"{leaf(80)} ({leaf(50)} + {leaf(30)}) + {fly(1, 'i')} leaves", (None, 80, 1)),
        (f"{leaf(80)} leaves, of which {leaf(6)} are paper", (None, 80, None)),
        (f"{leaf(80, '')}{leaf(50, '')}{leaf(30, '')}", (None, 80, None)),
        ('<measure unit="leaf">80</measure> leaves, <measure type="blank" unit="leaf">4</measure>', (None, 80, None)),
        ('80 leaves, <measure type="gilt" unit="leaf">4</measure> with gold', (None, 80, None)),
        ('<measure type="main" unit="leaf" quantity="80"/>', (None, 80, None)),
        (f"{fly(4, 'iv')} + {leaf(160)} pages", (2, 80, None)),
        (f"{fly(4, 'iv leaves')} + {leaf(80, '160')} pages", (4, 80, None)),
        (f"{leaf(80, '80 (pp. 1-160)')} leaves", (None, 80, None)),
        (leaf(80, "160 S.", "pagesCount"), (None, 80, None)),
        (f"{leaf(80, kind='page')} + i leaves", (None, 80, None)),
        (f"{leaf(50)} + {fly(2, 'ii')} + {leaf(30)} + {fly(1, 'i')}", (None, 80, 1)),
        (f"{leaf(80, '82')} leaves ({fly(2, 'fols. 1 and 82 are flyleaves')})", (None, 80, None)),
        (f"{leaf(3)} + {fly(210, 'ccx')} leaves", (None, None, None)),
    ],
)
def test_marked_counts_of_leaves(extent, expected):
    root = supported(f"<extent>{extent}</extent>")
    assert tuple(map(root.number, ("frontFlyleaves", "leafCount", "backFlyleaves"))) == expected


def size(height, attributes=""):
    return f'<dimensions type="leaf" unit="mm" {attributes}><height>{height}</height><width>150</width></dimensions>'


@pytest.mark.parametrize(
    "extent",
    [
        size(300, 'scope="f.1"') + size(210, 'scope="ff.2-90"'),
        size(300, 'extent="f.1"') + size(210),
        size(300) + size(210, 'scope="most"'),
        f"{size(300)} for fols. 89–90 {size(210)} for the remainder",
        f"{size(300)} (fol. 7); {size(210)}",
        f"Fols. 1–10: {size(300)} Fols. 11–80: {size(210)}",
        f"To f. 80v {size(210)} From f. 81 {size(300)}",
        f"fol. 1b-4b {size(300)} fol. 5a-90b {size(210)}",
        f"{size(210)} except for fols. 20–36: {size(300)}",
        f"{size(210)} (fols. 1–80); {size(300)}",
        f"{size(210)} {size(300)} (fol. 7)",
        '<dimensions unit="cm"><height quantity="42/2"/><width quantity="1.5e1"/></dimensions>',
    ],
)
def test_the_size_is_that_of_most_leaves(extent):
    root = supported(f"<extent>90 leaves {extent}</extent>")
    assert (root.number("heightMm"), root.number("widthMm")) == (210, 150)


@pytest.mark.parametrize("code", ["cotton_paper", "sa_(mulberry)_paper", "silk-paper", "laid paper", "silk paper"])
def test_kinds_of_paper_are_paper(code):
    assert supported("", f'material="{code}"').get_all("material") == ["paper"]


@pytest.mark.parametrize(
    ("words", "materials"),
    [
        ("parchment; paper", {"parchment", "paper"}),
        ("paper. Part of the first section is parchment", {"parchment", "paper"}),
        ("parchment; paper flyleaves", {"parchment"}),
    ],
)
def test_mixed_materials_are_those_of_every_clause(words, materials):
    assert set(supported(f"<support>{words}</support>", 'material="mixed"').get_all("material")) == {
        "mixed",
        *materials,
    }
