from datetime import UTC, datetime

import pytest
from lxml import etree
from served_store import BASE, add, served, tei
from sickle import Sickle

from pecia import Catalogue
from pecia.store import datestamps

OAI = "{http://www.openarchives.org/OAI/2.0/}"
RECORD = f"{BASE}record/aldersey-college-library/aldersey_12"
VIAF = "http://viaf.org/viaf/12345"
LISTING = "verb=ListRecords&metadataPrefix=oai_dc"
ERRORS = {
    "": "badVerb",
    "verb=Fetch": "badVerb",
    "verb=Identify&verb=Identify": "badVerb",
    "verb=Identify&set=x": "badArgument",
    "verb=Identify&%00%3C=x": "badArgument",
    "verb=ListRecords": "badArgument",
    f"{LISTING}&metadataPrefix=tei": "badArgument",
    f"{LISTING}&resumptionToken=x": "badArgument",
    f"{LISTING}&from=2020-02-30": "badArgument",
    f"{LISTING}&from=2021-01-01&until=2020-01-01": "badArgument",
    f"{LISTING}&from=2020-01-01&until=2021-01-01T00:00:00Z": "badArgument",
    f"{LISTING}&set=a b": "badArgument",
    f"{LISTING}&set=aldersey": "noRecordsMatch",
    f"{LISTING}&until=1999-01-01": "noRecordsMatch",
    "verb=ListIdentifiers&metadataPrefix=mods": "cannotDisseminateFormat",
    "verb=ListRecords&resumptionToken=%22%3Cjunk": "badResumptionToken",
    "verb=ListRecords&resumptionToken=WzEsMiwzLDRd": "badResumptionToken",
    "verb=ListSets&resumptionToken=x": "badResumptionToken",
    "verb=GetRecord&metadataPrefix=tei&identifier=oai:x:1": "idDoesNotExist",
    "verb=GetRecord&metadataPrefix=tei&identifier=a%22b": "badArgument",
    "verb=ListMetadataFormats&identifier=oai:x:1": "idDoesNotExist",
}


@pytest.fixture
def clock(monkeypatch):
    """Sets the year in which changes are made."""

    def set_year(year):
        fixed = type("Fixed", (), {"now": staticmethod(lambda _: datetime(year, 6, 1, 12, tzinfo=UTC))})
        monkeypatch.setattr(datestamps, "datetime", fixed)

    return set_year


def shelfmarks(catalogue):
    return sorted(row["v"] for row in catalogue.query("SELECT ?v { ?r ms:describes/ms:shelfmark ?v }"))


def test_sickle_uses_all_six_verbs(site):
    client = Sickle(f"{site.address}oai")
    assert client.Identify().repositoryName == "Aldersey & Wexcombe"
    assert {each.metadataPrefix for each in client.ListMetadataFormats()} >= {"oai_dc", "tei", "marcxml"}
    assert [each.setSpec for each in client.ListSets()] == ["aldersey-college-library", "xxwexul"]
    assert len(list(client.ListIdentifiers(metadataPrefix="tei", set="xxwexul"))) == 3
    for prefix in ("oai_dc", "tei", "marcxml"):
        records = list(Sickle(f"{site.address}oai", http_method="POST").ListRecords(metadataPrefix=prefix))
        assert len(records) == len({record.header.identifier for record in records}) == 6
    said = client.GetRecord(identifier=RECORD, metadataPrefix="oai_dc").metadata
    assert (said["date"], said["language"], said["coverage"]) == (["1462"], ["lat"], ["Florence"])
    assert "Aldersey MS 12" in said["identifier"]
    assert "Boethius" in said["creator"][0]


@pytest.mark.parametrize(("query", "code"), ERRORS.items())
def test_errors(site, query, code):
    reply = etree.fromstring(site.get(f"oai?{query}").raise_for_status().content)
    assert reply.find(f"{OAI}error").get("code") == code
    assert bool(reply.find(f"{OAI}request").attrib) == (code not in ("badVerb", "badArgument"))


def test_replies_are_valid(site, shared):
    schema, marc = (etree.XMLSchema(file=str(shared / "schemas" / name)) for name in ("OAI-PMH.xsd", "MARC21slim.xsd"))
    waiting = [*ERRORS, "verb=Identify", "verb=ListSets", "verb=ListMetadataFormats"]
    waiting += [f"verb=GetRecord&metadataPrefix=tei&identifier={RECORD}", "verb=ListIdentifiers&metadataPrefix=tei"]
    waiting += [f"verb=ListRecords&metadataPrefix={prefix}" for prefix in ("oai_dc", "tei", "marcxml")]
    marc_records = []
    while waiting:
        reply = etree.fromstring(site.get(f"oai?{waiting.pop()}").content)
        schema.assertValid(reply)
        marc_records += reply.iter("{http://www.loc.gov/MARC21/slim}record")
        if token := reply.findtext(f".//{OAI}resumptionToken"):
            waiting.append(f"verb={reply[1].get('verb')}&resumptionToken={token}")
    assert [marc.validate(record) for record in marc_records] == [True] * 6


def test_datestamps_follow_what_the_public_sees(catalogue, clock):
    clock(2001)
    add(catalogue, **{name: tei(name) for name in ("same", "changed", "edited", "removed", "withdrawn")})
    add(catalogue, draft=True, late=tei("late"), never=tei("never"), dropped=tei("dropped"))
    clock(2002)
    add(catalogue, same=tei("same"), changed=tei("changed", "<head>Hours</head>"))
    catalogue.update(f'INSERT DATA {{ <{BASE}item/lyme-library/edited> ms:title "Psalter" }}', validate=False)
    catalogue.remove("removed", "dropped")
    catalogue.withdraw("withdrawn")
    catalogue.publish("late")
    with served(catalogue.path) as site:

        def listed(**dates):
            records = Sickle(f"{site.address}oai").ListRecords(metadataPrefix="oai_dc", **dates)
            return {record.header.identifier.rpartition("/")[2]: record.deleted for record in records}

        assert listed(until="2001-06-01") == listed(until="2002-06-01T11:59:59Z") == {"same": False}
        later = {"changed": False, "edited": False, "late": False, "removed": True, "withdrawn": True}
        assert listed(**{"from": "2002-06-01T12:00:00Z"}) == later


def test_a_link_reaches_harvesters(catalogue, clock):
    clock(2001)
    author = '<msContents><msItem><author key="p1">Odo</author></msItem></msContents>'
    add(catalogue, linked=tei("linked", author), other=tei("other"))
    with served(catalogue.path) as site:
        for year, change in ((2002, lambda: catalogue.merge("agent/lyme-library/p1", VIAF)), (2003, catalogue.undo)):
            clock(year)
            change()
            for prefix in ("tei", "marcxml"):
                reply = site.get(f"oai?verb=ListRecords&metadataPrefix={prefix}&from={year}-01-01").text
                assert ("MS linked" in reply, "MS other" in reply, VIAF in reply) == (True, False, year == 2002)


def test_marc_that_the_schema_forbids_is_repaired(catalogue):
    fields = (
        '<controlfield tag="001">m1</controlfield><datafield tag="245" ind1="-" ind2="0"><subfield code="a">Psalter'
    )
    leader = "<leader>00000ntm a2200000 i 4500</leader>"
    add(catalogue, m=f'<record xmlns="http://www.loc.gov/MARC21/slim">{leader}{fields}</subfield></datafield></record>')
    with served(catalogue.path) as site:
        reply = etree.fromstring(site.get("oai?verb=ListRecords&metadataPrefix=marcxml").content)
    assert [(field.get("ind1"), field[0].text) for field in reply.iter("{*}datafield")] == [(" ", "Psalter")]


def test_a_list_survives_changes_and_shared_ids(catalogue):
    editor = '<respStmt xml:id="ed"><resp>Editor</resp><name>Odo</name></respStmt>'
    editor += '<editor xml:id="ed">Repeated</editor><editor xml:id="12 a">No name</editor>'
    add(catalogue, **{name: tei(name, header=editor) for name in "bcd"})
    with served(catalogue.path) as site:
        query, seen = "metadataPrefix=tei", []
        while query:
            reply = etree.fromstring(site.get(f"oai?verb=ListRecords&{query}").content)
            seen += reply.xpath("//*[local-name() = 'idno']/text()")
            add(catalogue, a=tei("a"))
            query = (token := reply.findtext(f".//{OAI}resumptionToken")) and f"resumptionToken={token}"
    assert seen == ["MS b", "MS c", "MS d"]


@pytest.mark.parametrize("choice", ["", "?verb=ListRecords&metadataPrefix=marcxml"])
def test_harvesting_our_own_server(site, catalogue, choice):
    report = catalogue.ingest(f"{site.address}oai{choice}", validate=False)
    assert (report.added, report.rejected) == (6, [])
    assert shelfmarks(catalogue) == shelfmarks(site.catalogue)


def test_a_second_harvest_takes_only_changes(catalogue, tmp_path, clock):
    clock(2001)
    source = add(Catalogue(tmp_path / "source"), **{name: tei(name) for name in "abcd"})
    with served(source.path) as site:
        assert catalogue.ingest(f"{site.address}oai", validate=False).added == 4
        idle = catalogue.ingest(f"{site.address}oai", validate=False)
        assert (idle.records, idle.harvests, idle.rejected) == (0, 1, [])
        catalogue.update(f'INSERT DATA {{ <{BASE}item/lyme-library/d> ms:title "Psalter" }}', validate=False)
        clock(2999)
        add(source, b=tei("b", shelfmark="MS b bis"), e=tei("e")).remove("c", "d")
        report = catalogue.ingest(f"{site.address}oai", validate=False)
    assert (report.records, report.added, report.replaced, report.removed) == (2, 1, 1, 1)
    assert "stays, as it has been edited here" in report.warnings[-1].message
    assert shelfmarks(catalogue) == ["MS a", "MS b bis", "MS d", "MS e"]
