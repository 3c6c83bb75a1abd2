"""The years, leaves and sizes that follow from a record. All records here are invented."""

import pytest

from pecia.ingest.interpret import interpret
from pecia.ingest.tei import read_tei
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


def test_the_date_of_a_text_is_not_that_of_its_copy():
    composed = '<origDate type="composition" when="1270"/>'
    assert years(f'{composed}<origDate notBefore="1400" notAfter="1450"/>') == (1400, 1450)
    assert years(f'{composed}<origDate notAfter="1450"/>') == (1270, 1450)
    assert years(composed)[1] is None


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
