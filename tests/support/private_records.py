"""Invented records with a marked word, such as Zqdonor, in each private place, and one such as Okbinder beside it.

Run with the first release, this writes the old store that the tests open:

    PYTHONPATH=tools python tests/support/private_records.py
"""

import re
import tempfile
from contextlib import chdir
from pathlib import Path

from pecia import Catalogue
from pecia.store import Store, decisions

OLD_LEDGER = Path(__file__).resolve().parents[1] / "catalogue" / "redaction" / "ledger-of-first-release.sql"
BASE = "http://localhost:8000/"
MARC21 = r"""=LDR  00000ntm a2200000 i 4500
=001  herbal
=003  Wex
=046  \\$ai$c1450$xZqcoded
=245  10$aOkherbal
=361  0\$aZqformer
=361  1\$aOkformer$xZqevidence
=526  0\$aOkprogram$xZqprogram
=541  0\$6880-01$aZqdonor, Jane$bZqaddress$cgift$d1999
=541  \\$6880-02$aZqlatin
=542  0\$aZqrights
=561  0\$aSold by Zqseller to Okowner, Ann.
=561  1\$aOkprovenance
=583  0\$aZqappraised
=583  1\$xZqalone
=583  1\$aOkrebound$xZqcost$zOkbinder
=590  0\$aZqlocal
=700  1\$aOkowner, Ann,$eformer owner.
=852  \\$aWex$jMS 1$xZqshelf$zOkshelf
=856  42$uhttp://example.org/herbal$xZqlogin
=866  \0$aOkvolume$xZqvolume
=876  \\$aOkitem$xZqitem
=880  \\$6541-01$aZqtwin
=880  0\$6541-02$aZqscript
=880  1\$6583-00$aOkaction$xZqunpaired
=886  2\$2unimarc$a318$b##$aOkcarried$pZqcarried
"""
UNIMARC = r"""=LDR  00000nam  2200000   450
=001  almanac
=100  \\$a19990101d1600    u  y0engy50      ba
=101  0\$alat
=200  1\$aOkalmanac
=318  \\$aOkrepaired$pZqrepair$rOkrepair$5Wex
=461  \1$12001 $aOkseries$1830  $aZqembedded$18564 $uhttp://example.org/series$xZqlinked
=801  \0$aGB$bWex
=830  \\$aZqworking
=852  \\$aWex$jInc. 2$xZqlocation$yOklocation
"""
HOLDINGS = """<collection xmlns="http://www.loc.gov/MARC21/slim"><record><leader>00000ntm a2200000 i 4500</leader>
<controlfield tag="001">ledger</controlfield><controlfield tag="003">Wex</controlfield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Okledger</subfield></datafield></record>
<record><leader>00000nx  a2200000 i 4500</leader><controlfield tag="004">ledger</controlfield>
<datafield tag="852" ind1=" " ind2=" "><subfield code="j">MS 3</subfield><subfield code="x">Zqholdings</subfield>
</datafield></record></collection>"""
AUTHORITY = r"""=LDR  00000nz  a2200000n  4500
=001  n1
=003  Wex
=100  1\$aOkowner, Ann
=667  \\$aNever to be read: Yqauthority
"""
_TEI = """<!DOCTYPE TEI [<!ENTITY price "{price}">]><TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc>
<titleStmt><title>Invented</title></titleStmt><publicationStmt><publisher>Lyme</publisher></publicationStmt>
<sourceDesc>{0}</sourceDesc></fileDesc></teiHeader><text><body>{1}<p/></body></text></TEI>"""


def tei(descriptions, lists="", price=""):
    return _TEI.format(descriptions, lists, price=price)


def description(name, body="", attributes=""):
    holding = f'<repository>Lyme</repository><collection type="private">Okcollection</collection><idno>MS {name}</idno>'
    number = '<altIdentifier type="internal"><idno>Oknumber</idno></altIdentifier>'
    return f'<msDesc xml:id="{name}"{attributes}><msIdentifier>{holding}{number}</msIdentifier>{body}</msDesc>'


def people(**names):
    entries = (f'<person xml:id="{key}"><persName>{name}</persName></person>' for key, name in names.items())
    return f"<listPerson>{''.join(entries)}</listPerson>"


PSALTER = tei(
    description(
        "psalter",
        """<msContents><msItem><author key="odo">Okodo</author><title>Okpsalter</title>
<note type="private">Zqnote</note><note>Oknote<!-- Zqcomment --></note><note type="Internal">Zqinternal</note></msItem>
</msContents><physDesc><bindingDesc ana="#private"><binding><p>Zqbinding</p></binding></bindingDesc></physDesc>
<history><provenance type="nonpublic">From <persName ref="#heir">Zqheir</persName> of <placeName>Zqtown</placeName>,
kin of <persName key="odo">Zqalias</persName>, for &price;</provenance>
<provenance><persName ref="#monk">Okmonk</persName> had it<seg type="confidential"> from Zqthief</seg>.</provenance>
<provenance>Okconverted<note n="361$x">Zqconverted</note><note type="staffNote">Zqstaff</note></provenance>
</history>""",
    ),
    people(heir="Zqlisted", monk="Okmonk"),
    price="Zqprice",
)
SHARED = tei(
    description("open", "<head>Okopen</head>")
    + description("draft", '<history><provenance><persName ref="#aunt">Zqdraft</persName></provenance></history>')
    + description("zqsealed", "<head>Zqwhole</head>", ' type="private"'),
    people(aunt="Zqaunt", other="Okuncited"),
)
LIST = tei(
    "<p/>",
    '<listPerson><person xml:id="abbot"><persName>Okabbot</persName><persName type="private">Zqnickname</persName>'
    '</person><person xml:id="spy" ana="#private"><persName>Zqspy</persName></person></listPerson>',
)
TABLE = "shelfmark,title,Internal notes\nMS 9,Oktable,Zqcolumn\n"
FILES = {"herbal.mrk": MARC21, "almanac.mrk": UNIMARC, "ledger.xml": HOLDINGS, "names.mrk": AUTHORITY}
FILES |= {"psalter.xml": PSALTER, "shared.xml": SHARED, "people.xml": LIST, "table.csv": TABLE}
# These reach the store as RDF, and so without an original.
AS_RDF = {
    "roll.mrk": "=LDR  00000ntm a2200000 i 4500\n=001  roll\n=003  Wex\n=245  10$aOkroll\n=541  0\\$aZqrdfdonor\n"
    "=561  1\\$aOkrdf\n=583  1\\$aOkrdfaction$xZqrdfcost\n",
    "tract.xml": tei(
        description(
            "tract",
            '<history><provenance type="private"><persName>Zqrdfowner</persName></provenance>'
            "<provenance><persName>Okrdfowner</persName></provenance></history>",
        )
    ),
}
OWN = f"""PREFIX ex: <http://example.org/>
INSERT {{
  ?draft ex:offer [ a ex:Offer ; ex:price "Zqoffer" ; ex:terms [ ex:says "Zqterms" ] ; ex:by ex:dealer ] .
  [] ex:about ?draft ; ex:seller ?open ; ex:sum "Zqinvoice" .
  ?open ex:offer [ a ex:Offer ; ex:price "Okoffer" ; ex:by ex:dealer ] .
  ex:dealer ex:name "Okdealer" .
  ?private ex:remark "Zqremark" ; ex:letter ex:letter1 . ex:letter1 ex:text "Zqletter" .
  ?public ex:remark "Okremark" .
  ?person ex:phone "Zqphone" .
}} WHERE {{
  BIND(<{BASE}item/lyme/draft> AS ?draft) BIND(<{BASE}item/lyme/open> AS ?open)
  ?private ms:indicators "0#" ; ms:source "marc21:561" . ?public ms:wording "Okprovenance" .
  ?person a ms:Person ; rdfs:label "Zqlisted"
}}"""
REASON = 'both have "Zqreason" beside the name'
_ALL = " ".join((*FILES.values(), *AS_RDF.values(), OWN, REASON))
PRIVATE_WORDS = frozenset(word.lower() for word in re.findall(r"[Zz]q[a-z]+", _ALL))
PUBLIC_WORDS = frozenset(word.lower() for word in re.findall(r"Ok[a-z]+", _ALL))


def written(folder, files):
    folder.mkdir()
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return [folder / name for name in files]


def build(folder, **to_export_all):
    Catalogue().convert(written(folder / "rdf", AS_RDF), to="nquads", output=folder / "dump.nq", **to_export_all)
    catalogue = Catalogue(folder / "store")
    assert not catalogue.ingest(written(folder / "in", FILES), folder / "dump.nq", validate=False).rejected
    catalogue.withdraw("MS draft")
    catalogue.update(OWN, validate=False, user="ada")
    with Store(catalogue.path).change() as change:
        link = decisions.Decision(
            "entity", "agent/lyme/abbot", "agent/lyme/odo", "accepted", "name", 1, REASON, (), True
        )
        decisions.record(change.ledger, [link], "ada", "link")
        change.resolve()
        change.commit()
    return catalogue


if __name__ == "__main__":
    from store_fixtures import write_sql

    with tempfile.TemporaryDirectory() as name, chdir(name):
        write_sql(build(Path()).path / "ledger.sqlite", OLD_LEDGER)
