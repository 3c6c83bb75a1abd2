"""A small invented catalogue, for the tests of the RDF formats."""

from pyoxigraph import RdfFormat, parse
from tei_documents import document

from pecia import Catalogue

BASE = "http://localhost:8000/"
MS = "https://w3id.org/pecia/ontology#"
PSALTER = f"{BASE}item/test/psalter"

_PSALTER = """
<msDesc xml:id="psalter">
<msIdentifier><settlement>Wells</settlement><repository>Test Library</repository><idno>MS 1</idno></msIdentifier>
<msContents><textLang mainLang="la">Latin</textLang>
 <msItem><locus from="1r" to="90v">fols. 1r-90v</locus><author key="p1">Beda</author><title>De temporibus</title>
  <incipit>Tempora momentis horis</incipit>
  <msItem><title>Prologus</title>
   <note>Ends <hi rend="italic">abruptly</hi> &amp; "badly" \\ &lt;here&gt;</note></msItem>
 </msItem>
</msContents>
<physDesc><objectDesc form="codex"><supportDesc material="chart">
  <support>Paper. <watermark>Bull's head, Briquet 14183</watermark></support>
  <extent>92 leaves <dimensions type="leaf" unit="mm"><height>250</height><width>170</width></dimensions></extent>
 </supportDesc></objectDesc>
 <handDesc><handNote>Written by <persName role="scr">Hugo Pictor</persName>.</handNote></handDesc>
 <decoDesc><decoNote>Arms: <heraldry>Azure, a lion rampant or</heraldry>.</decoNote></decoDesc>
 <bindingDesc><binding notBefore="1701" notAfter="1750"><p>Calf over boards.</p></binding></bindingDesc>
</physDesc>
<history>
 <origin><origDate notBefore="1401" notAfter="1450">s. xv</origDate>, <origPlace>Ghent</origPlace></origin>
 <provenance>Owned by <persName role="fmo">Anne Smith</persName> of the mill.</provenance>
 <acquisition when="1756">Given by <persName role="dnr">John Doe</persName> in 1756.</acquisition>
</history>
</msDesc>"""
_COMPOSITE = """
<msDesc xml:id="composite"><msIdentifier><repository>Test Library</repository><idno>MS 2</idno></msIdentifier>
<msPart><msIdentifier><idno>Part A</idno></msIdentifier>
 <msContents><msItem><author key="p1">Bede</author><title>Homiliae</title></msItem></msContents>
 <history><origin><origDate notBefore="-0200" notAfter="-0101">2nd century BC</origDate></origin>
  <provenance>Found in a jar.</provenance></history>
 <msPart><msIdentifier><idno>Part A1</idno></msIdentifier></msPart>
</msPart></msDesc>"""
_PEOPLE = """<listPerson>
<person xml:id="p1"><persName>Bede, the Venerable</persName><birth when="0673"/>
 <idno type="VIAF">https://viaf.org/viaf/61539765</idno></person>
<person xml:id="p2"><persName>Uncited, Ursula</persName></person>
</listPerson>"""
_MARC = """<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000ntm a2200000 a 4500</leader>
<controlfield tag="001">77</controlfield><controlfield tag="003">XX-T</controlfield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Пересветов, Иван,</subfield>
 <subfield code="e">author.</subfield></datafield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Сказание :</subfield>
 <subfield code="b">a copy.</subfield></datafield>
<datafield tag="300" ind1=" " ind2=" "><subfield code="a">12 leaves ;</subfield>
 <subfield code="c">20 cm</subfield></datafield>
<datafield tag="500" ind1=" " ind2=" "><subfield code="a">Stained by water.</subfield></datafield>
</record>"""


def invented_catalogue(folder):
    files = folder / "records"
    files.mkdir()
    (files / "psalter.xml").write_bytes(document(source=_PSALTER))
    (files / "composite.xml").write_bytes(document(source=_COMPOSITE))
    (files / "people.xml").write_bytes(document(source="<p/>", lists=_PEOPLE))
    (files / "marc.xml").write_text(_MARC, encoding="utf-8")
    catalogue = Catalogue(folder / "store")
    report = catalogue.ingest(files, validate=False)
    assert (report.records, report.rejected) == (3, [])
    return catalogue


def quads_of(catalogue):
    path = catalogue.path.with_suffix(".nq")
    catalogue.export("nquads", path, with_private=True)
    return set(map(str, parse(path=path, format=RdfFormat.N_QUADS)))


def fresh_records(catalogue):
    """The TEI files by name, and the MARC records in no order."""
    folder, marc = catalogue.path.with_suffix(".tei"), catalogue.path.with_suffix(".mrc")
    assert not catalogue.export("tei", folder, fresh=True).rejected
    assert not catalogue.export("marc21", marc, fresh=True).rejected
    files = {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*.xml")}
    return files, sorted(marc.read_bytes().split(b"\x1d"))
