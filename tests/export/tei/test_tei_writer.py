"""Writing a TEI description anew from its statements. All records here are invented."""

from pathlib import Path

import pytest
from tei_documents import book, document, find, origin, records, statements, support, written

from pecia import Catalogue
from pecia.export.tei import write_tei
from pecia.formats.tei_private import redact_tei
from pecia.model import Kind, Node, Record

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.mark.parametrize("name", ["boethius", "composite", "hours"])
def test_an_example_reads_back_the_same(name):
    (record,) = records((EXAMPLES / f"{name}.tei.xml").read_bytes())
    (again,) = records(written(record))
    assert statements(again.root) == statements(record.root)
    assert (again.catalogue, again.identifier) == (record.catalogue, record.identifier)


def test_a_year_gets_no_month_or_day():
    assert find(written(book(origin('<origDate when="1325"/>'))), "//t:origDate/@*") == ["1325"]


def test_what_was_read_from_the_wording_is_not_written():
    layout = "<layoutDesc><layout>Two columns of 30-32 lines.</layout></layoutDesc>"
    leaves = "<support>Paper; watermark: a hat.</support><extent>16 leaves, 240 x 165 mm</extent>"
    export = written(book(support(leaves, beside=layout) + origin("<origDate>15th century</origDate>")))
    assert find(export, "//t:physDesc//@* | //t:history//@* | //t:extent/* | //t:standOff") == []


@pytest.mark.parametrize(
    ("description", "path", "words", "left"),
    [
        (origin('<origDate foo="bar">1450s</origDate>'), "t:origDate", ["1450s"], ["<origDate> @foo"]),
        ("<history><origin>Paris.</origin><origin>Rouen.</origin></history>", "t:origin/t:p", ["Paris.", "Rouen."], []),
        ("<additional><adminInfo>Seen in 1990.</adminInfo></additional>", "t:note/t:p", ["Seen in 1990."], []),
        (origin('<rs type="person">Odo</rs>'), "t:name[@type='person']", ["Odo"], []),
        (
            '<msPart><msIdentifier><idno>4<hi rend="superscript">8</hi></idno></msIdentifier></msPart>',
            "t:msPart//t:idno",
            ["4⁸"],
            ["<hi> (not its words)"],
        ),
    ],
)
def test_what_the_schema_does_not_allow_keeps_its_words(description, path, words, left):
    warnings = []
    export = write_tei(book(description), warnings.append)
    assert (find(export, f"//{path}/text()"), warnings, find(export, "//@ana")) == (words, left, [])


def test_a_listed_person_is_known_by_key_and_address(tmp_path):
    address = "https://d-nb.info/gnd/118540238"
    person = f'<person xml:id="p1"><persName>Anna Roth</persName><idno type="URI">{address}</idno></person>'
    owner = '<history><provenance><persName ref="#p1" role="fmo"/></provenance></history>'
    (tmp_path / "in.xml").write_bytes(document(owner, lists=f"<listPerson>{person}</listPerson>"))
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(tmp_path / "in.xml", validate=False)
    catalogue.export("tei", tmp_path / "out", fresh=True)
    (name,) = (name for file in (tmp_path / "out").iterdir() for name in find(file.read_bytes(), "//t:persName"))
    assert (name.text, name.get("key"), name.get("ref")) == ("Anna Roth", "Anna Roth", address)


@pytest.mark.parametrize(
    "description",
    [
        '<history><provenance audience="internal">Secret.</provenance></history>',
        '<history ana="#private"><provenance>Secret.</provenance></history>',
        '<history><origin>Paris.</origin><origin ana="#private"><p>Secret.</p></origin></history>',
        '<msPart><msIdentifier><idno>4<hi ana="#private">Secret</hi></idno></msIdentifier></msPart>',
        '<history><provenance ana="pecia:audience=internal">Secret.</provenance></history>',
        '<additional><adminInfo><note ana="pecia:hasFieldPart.staffNote">Secret.</note></adminInfo></additional>',
    ],
)
def test_what_is_private_stays_marked(description):
    export = written(book(description))
    assert b"Secret" in export
    assert b"Secret" not in redact_tei(export).document


def test_the_pointers_of_the_first_release_are_ordinary_attributes():
    (record,) = records(document('<history><provenance ana="pecia:derived">Given in 1900.</provenance></history>'))
    assert [node.wording for node in record.root.children(Kind.PROVENANCE)] == ["Given in 1900."]


def test_control_characters_are_replaced_and_reported():
    warnings = []
    root = Node(Kind.MANUSCRIPT, (Node(Kind.HEADING, ("Hymns\x02& <psalms>",)),))
    export = write_tei(Record("test", "1", "tei", root), warnings.append)
    assert find(export, "string(//t:head)") == "Hymns & <psalms>"
    assert "control characters" in warnings[0]
