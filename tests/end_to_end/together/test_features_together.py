import gzip
import json
import re
from pathlib import Path

import openpyxl
from linking_records import BOETHIUS_VIAF, collection, marc, origin, tei

IZBORNIK = Path(__file__).parents[3] / "docs" / "samples" / "izbornik.pcc"
COMARC = """001 ## [a]n  [b]a  [c]c  [d]0  [e]sejmi
100 ## [b]g  [c]1883  [d]1938  [h]slv
101 ## [a]slv
102 ## [a]svn
200 ## [a][Živinski sejmi na Lipovem]
210 ## [a][Lipovo  [c]s. n.]  [d]1883-1938
215 ## [a][18] enot
675 ## [c]324  [a]324(497.4)
996 ## [d]lb\\n532844  [f]20020156
"""
HANDLIST = """Shelfmark,Title,Author,Date,Place,Library
Lyme MS 1,De consolatione philosophiae,"Boethius, Anicius Manlius Severinus",c. 1450,Harrowmere,Lyme Library
Lyme MS 2,Herbal,,s. xiv,Valcreuse,Lyme Library
"""
AUTHORITY = f'id,label,type,death\n{BOETHIUS_VIAF},"Boethius, Anicius Manlius Severinus",person,524\n'
RENAME = 'DELETE {{ ?m ms:shelfmark "{0}" }} INSERT {{ ?m ms:shelfmark "{1}" }} WHERE {{ ?m ms:shelfmark "{0}" }}'


def test_a_comarc_collection_is_found_shown_printed_and_harvested(office, elsewhere):
    office.run("ingest", office.write("sejmi.txt", COMARC))
    [found] = office.report("search", "zivinski", "--from", 1900, "--to", 1910)["results"]
    assert (found["type"], found["earliest"], found["latest"]) == ("Collection", 1883, 1938)
    assert "sejmi na Lipovem" in office.run("print", "--kind", "isbd", "-o", "-")
    with office.serving() as site:
        assert site.get("search", params={"q": "zivinski", "format": "json"}).json()["total"] == 1
        for format in ("html", "turtle", "tei", "marcxml"):
            assert "Živinski sejmi" in site.get(found["iri"].removeprefix(office.base), params={"format": format}).text
        for prefix in ("oai_dc", "tei", "marcxml"):
            assert "Živinski sejmi" in site.get("oai", params={"verb": "ListRecords", "metadataPrefix": prefix}).text
        for prefix in ("marcxml", "tei"):
            harvest = elsewhere.report("ingest", f"{site.address}oai?metadataPrefix={prefix}", "--store", prefix)
            [copy] = elsewhere.report("search", "zivinski", "--store", prefix)["results"]
            assert (harvest["records"], copy["earliest"], copy["latest"]) == (1, 1883, 1938)
            assert copy["type"] == "Collection" or prefix == "tei"  # in which every msDesc is a manuscript


def test_a_pcc_record_links_and_exports(office, elsewhere):
    iri = "http://www.wikidata.org/entity/Q4"  # stands in for his real one
    office.run("ingest", IZBORNIK)
    names = office.write("names.csv", f"id,label,type,death\n{iri},Anastasius Sinaita,person,700\n")
    links = office.report("link", "--authority", names)["links"]
    assert ("Anastasius Sinaita", "accepted") in [(link["name"], link["state"]) for link in links]
    for to in ("tei", "marcxml"):
        assert office.report("export", "--to", to, "-o", to, "--changed")["records"] == 1
        assert iri in office.read(to)
        elsewhere.run("ingest", office.folder / to, "--store", to, "--no-validate")
        question = f"ASK {{ ?unit ms:earliestYear 1073 ; ms:leafCount 266 ; ms:hasText/ms:author/owl:sameAs <{iri}> }}"
        assert elsewhere.run("query", question, "--store", to) == "true\n"
    office.run("export", "--to", "pcc", "-o", "pcc")
    assert office.read("pcc") == IZBORNIK.read_text(encoding="utf-8")


def test_a_draft_is_hidden_everywhere_even_when_it_is_linked_and_edited(office):
    author = "<author>Boethius, Anicius Manlius Severinus</author>"
    office.run("ingest", office.write("open.xml", tei("open", "MS 1", author, origin(1401, 1410, "Lucca"))))
    secret = tei("zzdraft", "MS Zzmark", f"{author}<author>Zzauthor</author>", origin(1701, 1710, "Zzplace"))
    office.run("ingest", "--draft", office.write("secret.xml", secret))
    office.run("link", "--authority", office.write("names.csv", AUTHORITY))
    office.run("update", RENAME.format("MS Zzmark", "MS Zznew"))
    [draft] = office.report("drafts")["records"]
    [boethius] = office.values(f"?v owl:sameAs <{BOETHIUS_VIAF}>")
    [place] = office.values('?v rdfs:label "Zzplace"')
    item, boethius, place = (
        iri.removeprefix(office.base) for iri in (draft.replace("/record/", "/item/"), boethius, place)
    )
    reconciled = json.dumps({"q": {"query": "Zzauthor"}})
    addresses = [
        *(f"{path}?format={format}" for path in (item, boethius, place) for format in ("html", "turtle")),
        *(f"search?q=boethius&format={format}" for format in ("html", "json", "csv", "tei", "marcxml", "turtle")),
        *("?format=html", "search/origin", "search/author", "map", "dump.nq.gz", "graph/shared", f"{item}?format=tei"),
        *("sparql?query=SELECT * { ?s ?p ?o }", "queries/copies-by-author?author=Boethius", "queries/unlinked"),
        *("oai?verb=ListRecords&metadataPrefix=oai_dc", "reconcile/suggest/entity?prefix=zz"),
        f"reconcile?queries={reconciled}",
    ]

    def showing(site):
        replies = {address: site.get(address) for address in addresses}
        assert not [address for address, reply in replies.items() if reply.is_server_error]
        texts = {a: gzip.decompress(r.content) if a.endswith(".gz") else r.content for a, r in replies.items()}
        return {a for a, text in texts.items() if replies[a].is_success and re.search(rb"(?i)zz[a-z]{3}", text)}

    def counts(site):
        found = site.get("search?format=json").json()
        void = site.get("void?format=ntriples").text
        return (
            found["total"],
            [value["records"] for value in found["facets"]["author"] if "Boethius" in value["label"]],
            max(period["to_year"] for period in found["dates"]) > 1700,
            re.findall(r'void#Manuscript> <[^>]*entities> "(\d+)"', void),
        )

    with office.serving() as site:
        assert (showing(site), counts(site)) == (set(), (1, [1], False, ["1"]))
        assert "Zz" not in office.run("print", "--kind", "analytical", "-o", "-")
        assert "Zznew" in office.run("print", "--with-drafts", "-o", "-")
        assert office.report("publish", "MS Zznew") == {"records": [draft]}
        assert (showing(site), counts(site)) == (set(addresses), (2, [2], True, ["2"]))
        office.run("withdraw", draft)
        assert counts(site) == (1, [1], False, ["1"])
        assert showing(site) == {"oai?verb=ListRecords&metadataPrefix=oai_dc"}  # which says that it is gone


def test_a_spreadsheet_edits_links_and_undo_survive_one_another(office):
    def state():
        return office.values("?m ms:shelfmark ?v"), office.values("?t ms:author/owl:sameAs ?v")

    office.run("ingest", office.write("handlist.csv", HANDLIST))
    edit = office.report("update", RENAME.format("Lyme MS 1", "Lyme MS 100"), "--user", "Ann")["change"]
    link = office.report("link", "--authority", office.write("names.csv", AUTHORITY), "--user", "Ben")["change"]
    assert state() == (["Lyme MS 100", "Lyme MS 2"], [BOETHIUS_VIAF])

    # The sheet comes again, with a new row and a change in the row that was not edited here.
    office.write("handlist.csv", HANDLIST.replace("Herbal", "Great herbal") + "Lyme MS 3,Hours,,,,Lyme Library\n")
    again = office.report("ingest", "handlist.csv")
    assert [again[count] for count in ("added", "replaced", "unchanged")] == [1, 1, 1]
    assert state() == (["Lyme MS 100", "Lyme MS 2", "Lyme MS 3"], [BOETHIUS_VIAF])
    assert [found["shelfmark"] for found in office.report("search", "consolatione")["results"]] == ["Lyme MS 100"]
    assert office.report("export", "--to", "marcxml", "-o", "changed.xml", "--changed")["records"] == 1
    assert "Lyme MS 100" in office.read("changed.xml") and BOETHIUS_VIAF in office.read("changed.xml")

    office.run("undo", edit)
    assert state() == (["Lyme MS 1", "Lyme MS 2", "Lyme MS 3"], [BOETHIUS_VIAF])
    office.run("undo", link)
    assert state() == (["Lyme MS 1", "Lyme MS 2", "Lyme MS 3"], [])
    assert office.report("diff") == []
    assert [(entry["user"], entry["undone"]) for entry in office.report("history")[:2]] == [
        ("Ann", True),
        ("Ben", True),
    ]


def test_what_links_change_is_in_diff_and_in_an_export_of_the_changed(office):
    name = "Boethius, Anicius Manlius Severinus"
    records = [
        marc("gains", f"100 1# $a{name},$d-524.", "245 10 $aDe musica"),
        marc("has", f"100 1# $a{name},$d-524.$1{BOETHIUS_VIAF}", "245 10 $aDe trinitate"),
        marc("other", "245 00 $aHerbal"),
    ]
    office.write("a.xml", tei("a", "MS 1", f"<author>{name}</author><title>Topica</title>"))
    office.run(
        "ingest", office.write("all.xml", collection(*records)), "a.xml", office.write("b.xml", tei("b", "MS 2"))
    )
    office.run("link", "--authority", office.write("names.csv", AUTHORITY))
    added = {
        found["record"].rpartition("/")[2]: re.findall(r"^\+[^+].*", found["text"], re.MULTILINE)
        for found in office.report("diff")
    }
    assert added.keys() == {"gains", "a"}
    assert all(len(lines) == 1 and BOETHIUS_VIAF in lines[0] for lines in added.values())
    office.run("export", "--to", "tei", "-o", "changed", "--changed")
    assert sorted(path.name for path in (office.folder / "changed").iterdir()) == ["a.xml", "gains.xml"]


def test_the_queue_goes_to_excel_and_comes_back_marked(office):
    office.run("ingest", office.write("a.xml", tei("a", "MS 1", history=origin(1400, 1450, "Newtown"))))
    towns = "id,label,type\nhttps://sws.geonames.org/1/,Newtown,place\nhttps://sws.geonames.org/2/,Newtown,place\n"
    office.run("link", "--authority", office.write("towns.csv", towns))
    office.run("link", "queue", "-o", "queue.xlsx")
    book = openpyxl.load_workbook(office.folder / "queue.xlsx")
    first = dict(zip((cell.value for cell in book.active[1]), book.active[2], strict=True))
    first["decision"].value = "accept"
    book.save(office.folder / "queue.xlsx")
    office.run("link", "review", "queue.xlsx")
    assert office.values("?unit ms:originPlace/owl:sameAs ?v") == [first["candidate"].value]
