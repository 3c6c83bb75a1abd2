import subprocess

import pytest
from linking_records import BOETHIUS_VIAF, authority, authors, collection, column, marc, tei
from lxml import etree

from pecia import Catalogue

SMITH = "http://id.loc.gov/authorities/names/n123"
SHARED = """
SELECT ?entity ?property ?value {
    VALUES ?class { ms:Person ms:Organization ms:Place ms:Work }
    ?entity a ?class ; ?property ?value FILTER(?property != ms:fromAuthorityList)
}"""


def subfields(path, tag):
    return [
        (found.get("code"), found.text) for found in etree.parse(path).iterfind(f".//{{*}}datafield[@tag='{tag}']/*")
    ]


@pytest.fixture
def linked(two_catalogues):
    two_catalogues.link()
    two_catalogues.merge("John Smith", SMITH)
    return two_catalogues


def test_without_links_originals_come_back_as_they_were(two_catalogues, tmp_path):
    for _ in range(2):
        two_catalogues.export("marcxml", tmp_path / "out", keep_files=True)
        assert (tmp_path / "out" / "penbury.xml").read_bytes() == (tmp_path / "files" / "penbury.xml").read_bytes()
        two_catalogues.export("tei", tmp_path / "tei")
        assert (tmp_path / "tei" / "hale.xml").read_bytes() == (tmp_path / "files" / "hale.xml").read_bytes()
        two_catalogues.undo(two_catalogues.link().change)


@pytest.mark.parametrize("fresh", [False, True])
def test_identifiers_go_into_marc(linked, tmp_path, fresh):
    linked.export("marcxml", tmp_path / "out.xml", fresh=fresh)
    assert [text for _, text in subfields(tmp_path / "out.xml", "100")].count(BOETHIUS_VIAF) == 2
    assert ("1", BOETHIUS_VIAF) in subfields(tmp_path / "out.xml", "100")
    assert ("0", SMITH) in subfields(tmp_path / "out.xml", "700")
    assert not {"0", "1"} & {code for code, _ in subfields(tmp_path / "out.xml", "260")}
    linked.export("marc21", tmp_path / "out.mrc", fresh=fresh)
    assert (tmp_path / "out.mrc").read_bytes().count(BOETHIUS_VIAF.encode()) == 2


@pytest.mark.parametrize("fresh", [False, True])
def test_identifiers_go_into_tei(linked, tmp_path, fresh):
    linked.export("tei", tmp_path / "out", fresh=fresh)
    documents = [etree.parse(path) for path in (tmp_path / "out").iterdir()]
    assert [document.find(".//{*}msItem/{*}author").get("ref") for document in documents] == [BOETHIUS_VIAF] * 2
    assert SMITH in {name.get("ref") for document in documents for name in document.iterfind(".//{*}provenance/*")}


def test_nothing_else_changes_and_the_export_can_be_read_again(linked, tmp_path):
    linked.export("tei", tmp_path / "tei")
    linked.export("marcxml", tmp_path / "marc", keep_files=True)
    original = (tmp_path / "files" / "hale.xml").read_text(encoding="utf-8")
    assert (tmp_path / "tei" / "hale.xml").read_text(encoding="utf-8") == original.replace(
        'role="fmo"', f'role="fmo" ref="{SMITH}"'
    )
    written = (tmp_path / "marc" / "penbury.xml").read_text(encoding="utf-8")
    assert written.replace(f'<subfield code="1">{BOETHIUS_VIAF}</subfield>', "") == (
        tmp_path / "files" / "penbury.xml"
    ).read_text(encoding="utf-8")
    report = linked.ingest(tmp_path / "tei" / "hale.xml", tmp_path / "marc" / "penbury.xml", validate=False)
    assert (report.replaced, report.rejected, authors(linked)) == (2, [], [["Codex 7", "Hale 1"]])
    assert len(linked.query("copies-by-author", {"author": "agent/penbury/name/boethius-524"})) == 2
    linked.export("marcxml", tmp_path / "again", keep_files=True)
    assert (tmp_path / "again" / "penbury.xml").read_text(encoding="utf-8") == written


def test_a_heading_gets_only_the_identifier_of_all_that_it_names(load, put, tmp_path):
    fields = (
        "245 10 $aBook",
        "600 00 $aOdo Exemplaris$xCriticism",
        "600 00 $aOdo Exemplaris",
        "700 02 $aOdo Exemplaris.$tSumma",
    )
    catalogue = load(a_xml=marc("a", *fields), t_xml=tei("t", "t", "<author>Odo Exemplaris</author>"))
    catalogue.link(authorities=put("odo.xml", authority("a1", "100 0# $aOdo Exemplaris")))
    catalogue.export("marcxml", tmp_path / "out", keep_files=True)
    assert [code for code, _ in subfields(tmp_path / "out" / "a.xml", "600")] == ["a", "x", "a", "0"]
    assert subfields(tmp_path / "out" / "a.xml", "600")[-1] == ("0", "(XX-Auth)a1")
    assert [code for code, _ in subfields(tmp_path / "out" / "a.xml", "700")] == ["a", "t"]
    catalogue.export("tei", tmp_path / "tei")
    assert '<author key="(XX-Auth)a1">' in (tmp_path / "tei" / "t.xml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("to", "name"),
    [
        ("marc21-authorities", "a.mrc"),
        ("marcxml-authorities", "a.xml"),
        ("tei-authorities", "a.xml"),
        ("skos", "a.ttl"),
    ],
)
def test_an_authority_file_carries_the_links_to_another_store(linked, put, tmp_path, to, name):
    places = "id,label,lat,lon,within\np1,Quorn,52.745,-1.17,p2\np2,Charnwood,,,\n"
    linked.ingest(
        put("places.csv", places),
        put("cicero.xml", authority("c", "046 ## $f-0105", "100 0# $aCicero")),
        validate=False,
    )
    linked.export(to, tmp_path / name)
    copy = Catalogue(tmp_path / "copy")
    report = copy.ingest(
        tmp_path / name, tmp_path / "files" / "hale.xml", tmp_path / "files" / "penbury.xml", validate=False
    )
    assert (report.lists, report.rejected, report.warnings) == (1, [], [])
    said, carried = ({tuple(row.values()) for row in catalogue.query(SHARED)} for catalogue in (linked, copy))
    # A TEI entry keeps the key that is made from a control number, and not the number as MARC writes it.
    assert {name.rpartition("#")[2] for _, name, _ in said ^ carried} == ({"controlNumber"} if "tei" in to else set())
    assert column(copy, "SELECT ?year { [] rdfs:label 'Cicero' ; ms:birthYear ?year }") == [-106]


def test_authority_files_are_valid(linked, tmp_path, shared, program):
    linked.export("marcxml-authorities", tmp_path / "marc.xml")
    linked.export("tei-authorities", tmp_path / "tei.xml")
    (schema,) = (path for path in (shared / "schemas").glob("*.xsd") if "marc21" in path.name.lower())
    etree.XMLSchema(file=str(schema)).assertValid(etree.parse(tmp_path / "marc.xml"))
    assert {len(field.text) for field in etree.parse(tmp_path / "marc.xml").iterfind(".//*[@tag='008']")} == {40}
    done = subprocess.run(
        [program("jing"), shared / "schemas" / "tei_all.rng", tmp_path / "tei.xml"], capture_output=True
    )
    assert (done.returncode, done.stdout) == (0, b"")


UNIMARC = "00000cx  c2200000   450 "
SKOS = """
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix geo: <http://www.w3.org/2003/01/geo/wgs84_pos#> .
<http://example.org/place/1> a skos:Concept ; skos:prefLabel "Quorn"@en ; skos:altLabel "Querendon" ;
    geo:lat 52.745 ; geo:long -1.17 ; skos:broader <http://example.org/place/2> .
<http://example.org/place/2> a skos:Concept ; skos:prefLabel "Charnwood" .
"""


@pytest.mark.parametrize(
    "file",
    [
        {"places_ttl": SKOS},
        {
            "list_csv": "ID;Name;Type;Variants;Latitude;Longitude;Parent\n"
            "1;Quorn;place;Querendon;52,745;-1,17;Charnwood\n2;Charnwood;place\n"
        },
        {
            "m_xml": collection(
                authority(
                    1,
                    "034 ## $dW0011012$eW0011012$fN0524442$gN0524442",
                    "151 ## $aQuorn",
                    "451 ## $aQuerendon",
                    "551 ## $wg$aCharnwood$0(XX-Auth)2",
                    "551 ## $aElsewhere",
                ),
                authority(2, "151 ## $aCharnwood"),
                authority(3, "150 ## $aPalaeography"),
            )
        },
        {
            "u_xml": collection(
                authority(
                    1,
                    "100 ## $a19831219afrey50      ba0",
                    "123 ## $dw0011012$fn0524442",
                    "215 ## $aQuorn",
                    "415 ## $aQuerendon",
                    "515 ## $32$5g$aCharnwood",
                    agency="",
                    leader=UNIMARC,
                ),
                authority(2, "100 ## $a19831219afrey50      ba0", "215 ## $aCharnwood", agency="", leader=UNIMARC),
            )
        },
    ],
    ids=["skos", "csv", "marc21", "unimarc"],
)
def test_a_place_comes_with_its_variants_coordinates_and_hierarchy(load, file):
    catalogue = load(**file)
    (row,) = catalogue.query(
        "SELECT * { [] rdfs:label 'Quorn' ; skos:altLabel ?variant ; "
        "ms:latitude ?north ; ms:longitude ?east ; ms:within/rdfs:label ?in }"
    )
    assert (row["variant"], float(row["north"]), float(row["east"]), row["in"]) == (
        "Querendon",
        52.745,
        -1.17,
        "Charnwood",
    )
    assert column(catalogue, "SELECT ?label { [] a ms:Place ; rdfs:label ?label }") == ["Charnwood", "Quorn"]


def test_a_bad_entry_is_named_and_the_rest_is_read(put, tmp_path):
    files = [
        put("people.csv", "id,label,born,gnd\n1,Ann Roe,soon,118650131\n2,,1400,\n3,Bo Doe,1400,\n"),
        put("a.xml", collection(authority(1, "670 ## $aA source"), authority(2, "100 1# $aPoe, Cy"))),
    ]
    catalogue = Catalogue(tmp_path / "store")
    report = catalogue.ingest(files)
    assert [problem.message for problem in report.rejected] == [
        "record 1: this authority record has no heading (field 1XX)"
    ]
    assert sorted(problem.message[:5] for problem in report.warnings) == ["row 2", "row 2", "row 3"]
    assert column(catalogue, "SELECT ?label { [] a ms:Person ; rdfs:label ?label }") == ["Ann Roe", "Bo Doe", "Poe, Cy"]


def test_real_authority_records_are_read(shared, tmp_path):
    catalogue = Catalogue(tmp_path / "store")
    report = catalogue.ingest(shared / "authorities" / "auth-marc21", shared / "authorities" / "auth-unimarc-idref")
    assert (report.records, report.lists, report.rejected) == (0, 5, [])
    scotus = (
        "[] owl:sameAs <http://www.idref.fr/026654989/id> ; rdfs:label ?label ; ms:birthYear ?born ; ms:deathYear ?died"
    )
    assert list(catalogue.query(f"SELECT * {{ {scotus} }}")) == [
        {"label": "Duns Scotus, Johannes, 1265-1308", "born": 1265, "died": 1308}
    ]


@pytest.mark.parametrize("fresh", [False, True])
def test_unimarc_has_bare_numbers_and_takes_one_identifier(load, put, tmp_path, fresh):
    general = "100 ## $a19831219d1400    u  y0frey50      ba"
    names = ("700 #1 $3026654989$aDuns Scotus$bJohannes$4070", "702 #1 $aExemplaris$bOdo$4390")
    record = marc(
        "u", general, "200 1# $aSumma", *names, "801 #3 $aFR$bAbes", agency="", leader="00000nbm  2200000   450 "
    )
    catalogue = load(u_xml=record)
    assert column(catalogue, "SELECT ?iri { [] ms:author/owl:sameAs ?iri }") == ["http://www.idref.fr/026654989/id"]
    row = "http://viaf.org/viaf/1,Odo Exemplaris,027356523,000000012321080X"
    catalogue.link(authorities=put("people.csv", f"id,label,idref,isni\n{row}\n"))
    catalogue.export("unimarc", tmp_path / "out.mrc", fresh=fresh)
    written = (tmp_path / "out.mrc").read_bytes()
    assert b"\x1f3http://www.idref.fr/027356523/id\x1foISNI000000012321080X\x1e" in written
    assert written.count(b"\x1f3") == 2
