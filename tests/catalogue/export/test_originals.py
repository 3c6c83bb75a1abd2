import unicodedata

import pymarc
import pytest
from lxml import etree

ODD_TEI = """<?xml version='1.0' encoding='{encoding}'?>\r
<?xml-model href="local.rng"?>\r
<!DOCTYPE TEI [ <!ENTITY lib "Lyme Library"> ]>\r
<t:TEI xmlns:t="http://www.tei-c.org/ns/1.0"   xml:id = 'odd' ><t:teiHeader><t:fileDesc><t:sourceDesc>\r
\t<t:msDesc><!-- a <comment> -->\r
\t\t<t:msIdentifier><t:repository>&lib;</t:repository>\
<t:idno  type='shelfmark'>MS&#160;é <![CDATA[<1>]]> old</t:idno ></t:msIdentifier>\r
\t\t<t:history><t:origin></t:origin><t:provenance when='1600'>Given by <t:persName>Ann</t:persName>,\r
\t\t\tin <?pi x?>haste &amp; hope.</t:provenance></t:history>\r
\t</t:msDesc></t:sourceDesc></t:fileDesc></t:teiHeader><t:text><t:body><t:p>Body</t:p></t:body></t:text></t:TEI>\r
<!-- end -->"""
TWO_BOOKS = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader/><text><body><listBibl>
  <msDesc xml:id="a"><msIdentifier><idno>MS A</idno></msIdentifier></msDesc>
  <msDesc xml:id="b"><msIdentifier><idno>MS B</idno></msIdentifier></msDesc>
</listBibl></body></text></TEI>"""
DECOMPOSED = unicodedata.normalize("NFD", "Légende dorée")
RECORD = [
    "001 r1",
    "003 XxA",
    f"245 00 $a{DECOMPOSED} /$cby  two spaces.",
    "999 9  $zlocal",
    "100 1  $aOut, Of Order.",
    "852    $jMS 1",
]


def iso_2709(number, title, is_unicode=True):
    record = pymarc.Record(leader=f"00000ntm {'a' if is_unicode else ' '}2200000 i 4500", to_unicode=is_unicode)
    record.add_field(pymarc.Field("001", data=number), pymarc.Field("245", ["0", "0"], [pymarc.Subfield("a", title)]))
    record.add_field(pymarc.Field("852", [" ", " "], [pymarc.Subfield("j", f"MS {number}")]))
    return record.as_marc()


@pytest.mark.parametrize("encoding", ["UTF-8", "ISO-8859-1", "UTF-16"])
def test_tei_comes_back_byte_for_byte_and_an_edit_changes_only_its_words(desk, encoding):
    text = ODD_TEI.format(encoding=encoding)
    desk.write("deep/er/odd.xml", text.encode(encoding))
    desk.ingest(desk.folder / "in")
    assert desk.export("tei") == {"deep/er/odd.xml": text.encode(encoding)}
    desk.replace("ms:shelfmark", '"MS\u00a0é <1> new"')
    desk.replace("ms:wording", '"Given by Ann, in peace & hope."', "?m ms:hasProvenance ?x .")
    desk.replace("ms:when", '"1601"')
    edited = text.replace("> old", "> new").replace("haste", "peace").replace("1600", "1601")
    assert desk.export("tei") == {"deep/er/odd.xml": edited.encode(encoding)}


def test_a_new_element_takes_the_documents_prefix(desk):
    desk.ingest(desk.write("odd.xml", ODD_TEI.format(encoding="UTF-8")))
    desk.update('INSERT { ?m ms:title "Ψαλτήριον" } WHERE { ?m a ms:Manuscript }')
    assert (
        "</t:msIdentifier>\r\n\t\t<t:head>Ψαλτήριον</t:head>\r\n\t\t<t:history>"
        in desk.export("tei")["odd.xml"].decode()
    )


def test_a_file_of_several_descriptions_follows_edits_and_removals(desk):
    desk.ingest(desk.write("two.xml", TWO_BOOKS))
    report = desk.replace("ms:shelfmark", '"MS C"', '?x ms:shelfmark "MS B" .')
    assert [iri.rpartition("/")[2] for iri in report.records] == ["b"]
    assert desk.export("tei", changed=True) == {"two.xml": TWO_BOOKS.replace("MS B", "MS C").encode()}
    desk.catalogue.remove("a")
    lines = TWO_BOOKS.replace("MS B", "MS C").splitlines(keepends=True)
    assert desk.export("tei") == {"two.xml": "".join([lines[0], *lines[2:]]).encode()}


def test_lists_come_back_with_their_catalogue(library, examples):
    files = library.export("tei")
    assert all(files[path.name] == path.read_bytes() for path in examples.glob("*.tei.xml"))


def test_marcxml_comes_back_byte_for_byte_and_an_edit_changes_only_its_subfield(desk):
    original = desk.marc("a.xml", RECORD, ["001 r2", "245 00 $aOther"]).read_bytes()
    desk.ingest(desk.folder / "in")
    assert desk.export("marcxml") == original
    desk.replace("ms:shelfmark", '"MS <2>"')
    assert desk.export("marcxml") == original.replace(b"MS 1", b"MS &lt;2&gt;")


def test_another_container_keeps_fields_order_and_spelling(desk):
    desk.ingest(desk.marc("a.xml", RECORD))
    desk.replace("ms:shelfmark", '"MS 2"')
    [record] = pymarc.MARCReader(desk.export("marc21"))
    assert [field.tag for field in record] == ["001", "003", "245", "999", "100", "852"]
    assert [value for _, value in record["245"].subfields] == [f"{DECOMPOSED} /", "by  two spaces."]
    assert (record["852"]["j"], record["999"].indicator1) == ("MS 2", "9")


def test_iso_2709_comes_back_byte_for_byte_in_one_file_or_in_its_own(desk):
    one, two = iso_2709("1", DECOMPOSED) + b"\n" + iso_2709("2", "B") + b"\n", iso_2709("3", "C")
    desk.ingest(desk.write("one.mrc", one))
    assert desk.export("marc21") == one
    desk.write("sub/two.mrc", two)
    desk.ingest(desk.folder / "in")
    assert desk.export("marc21") == one.replace(b"\n", b"") + two
    assert desk.export("marc21", keep_files=True) == {"one.mrc": one, "sub/two.mrc": two}
    desk.replace("ms:shelfmark", '"MS 9"', '?x ms:shelfmark "MS 2" .')
    assert desk.export("marc21", changed=True) == iso_2709("2", "B").replace(b"MS 2", b"MS 9")


def test_marc_8_becomes_unicode_unless_it_is_to_be_kept(desk):
    original = iso_2709("1", "L\xe2egende", is_unicode=False)
    desk.ingest(desk.write("a.mrc", original))
    [record] = pymarc.MARCReader(desk.export("marc21"))
    assert (record.leader[9], record["245"]["a"]) == ("a", "Légende")
    assert desk.export("marc21", keep_encoding=True) == original


def test_records_of_several_files_make_one_collection(desk):
    prefixed = desk.marc("b.xml", ["001 r2", "245 00 $aOther"]).read_text(encoding="utf-8")
    desk.write("b.xml", prefixed.replace("<", "<m:").replace("<m:/", "</m:").replace("xmlns=", "xmlns:m="))
    desk.marc("a.xml", RECORD)
    desk.ingest(desk.folder / "in")
    titles = etree.fromstring(desk.export("marcxml")).xpath(
        "//m:*[@tag='245']/m:*[1]/text()", namespaces={"m": "http://www.loc.gov/MARC21/slim"}
    )
    assert titles == [f"{DECOMPOSED} /", "Other"]


def test_what_was_rejected_is_not_given_back(desk):
    good = iso_2709("1", "A")
    assert desk.ingest(desk.write("a.mrc", good + iso_2709("2", "B")[:40])).rejected
    assert desk.export("marc21") == good


def test_a_record_in_a_collection_keeps_even_its_signs_for_blanks(desk):
    desk.marc("a.xml", ["001 r1", "008 " + "^" * 40, "245 00 $aSermon on Matthew 7:12 and Luke"])
    desk.marc("b.xml", RECORD)
    desk.ingest(desk.folder / "in")
    assert b"^" * 40 in desk.export("marcxml")
