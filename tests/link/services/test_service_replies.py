"""Each service's replies. Those written here are invented, in the service's shape; `saved` ones are real."""

import json

import pytest
from loopback_service import reply

from pecia.link.matching import Candidate, Index, Name, Verdict
from pecia.link.services import ServiceError

WD = "http://www.wikidata.org/entity/"


def statement(value, rank="normal"):
    return {"rank": rank, "mainsnak": {"datavalue": {"value": value}}}


def item(id, label, **claims):
    return {"id": id, "labels": {"en": {"value": label}}, "aliases": [], "claims": claims}


ODO = item(
    "Q10",
    "Odo Example",
    P31=[statement({"id": "Q5"})],
    P569=[statement({"time": "+1201-00-00T00:00:00Z", "precision": 7})],
    P570=[
        statement({"time": f"+{y}-00-00T00:00:00Z", "precision": 9}, r)
        for y, r in ((1250, "deprecated"), (1260, "normal"))
    ],
    P214=[statement("123"), {"rank": "normal", "mainsnak": {"snaktype": "somevalue"}}],
)
TOWN = item("Q20", "Exampleton", P625=[statement({"latitude": 44.5, "longitude": 11.3})])
ITEMS = {"Q10": ODO, "Q11": ODO, "Q20": TOWN, "Q30": item("Q30", "Exampleton"), "Q40": {"id": "Q40", "missing": ""}}


def wikidata(request):
    if request.query["action"] == "wbsearchentities":
        return {"search": [{"id": id} for id in ("Q10", "Q20", "Q30")]}
    return {"entities": {id: ITEMS[id] for id in request.query["ids"].split("|")}}


def test_wikidata_gives_people_with_their_years_and_identifiers(server, connect):
    server.answer("/wikidata", wikidata)
    found = connect("wikidata").search(Name("Example, Odo, -1260", type="person"))
    assert found == [
        Candidate(f"{WD}Q10", "Odo Example", (), "person", None, 1260, same_as=("http://viaf.org/viaf/123",))
    ]
    assert server.requests[0].query.items() >= {"search": "Odo Example", "maxlag": "5"}.items()


def test_wikidata_tells_places_by_sparql_and_waits_for_it(server, connect):
    row = {"item": {"value": f"{WD}Q20"}, "class": {"value": f"{WD}Q486972"}, "larger": {"value": "Italy"}}
    server.answer("/wikidata", wikidata)
    broken_off = '{"results": {"bindings": [ java.util.concurrent.TimeoutException'
    server.answer("/wikidata_sparql", reply(status=429, Retry_After="30"), broken_off, {"results": {"bindings": [row]}})
    (town,) = connect("wikidata").search(Name("Exampleton", type="place"))
    assert (town.id, town.type, town.larger_place, town.coordinates) == (f"{WD}Q20", "place", "Italy", (44.5, 11.3))
    assert 30 in server.waits
    assert f"<{WD}Q20> <{WD}Q30>" in server.requests[-1].query["query"]


def test_wikidata_lag_merges_and_deletions(server, connect):
    server.answer("/wikidata", reply({"error": {"code": "maxlag"}}, Retry_After="8"), wikidata)
    assert connect("wikidata").fetch("https://www.wikidata.org/wiki/Q11").id == f"{WD}Q10"
    assert server.waits == [8]
    assert connect("wikidata").fetch("Q40") is None


def test_wikidata_as_saved(server, connect, saved):
    server.answer("/wikidata", saved("wikidata/Q494290.json"))
    found = connect("wikidata").fetch("Q494290")
    assert (found.label, found.type, found.birth) == ("Shin Jung-hyeon", "person", 1938)
    assert "신중현" in found.variants


def cluster(id):
    return {
        "ns1:viafID": float(id),
        "ns1:Document": {"about": f"http://viaf.org/viaf/{id}/"},
        "ns1:nameType": "Personal",
        "ns1:dateType": "flourished",
        "ns1:birthDate": 1250,
        "ns1:mainHeadings": {"ns1:data": {"ns1:text": "Example, Odo", "ns1:sources": {"ns1:s": "LC"}}},
        "ns1:sources": {"ns1:source": {"content": "LC|n  50000001"}},
    }


def test_viaf_lists_of_one_and_long_numbers(server, connect):
    id = "1234567890123456789012"
    records = {"record": {"recordData": {"ns1:VIAFCluster": cluster(id)}}}
    server.answer(
        "/viaf/search",
        {"searchRetrieveResponse": {"numberOfRecords": {"content": 1}, "records": records}},
        {"searchRetrieveResponse": {"numberOfRecords": {"content": 0}}},
    )
    (found,) = connect("viaf").search(Name("Odo Example", type="person"))
    assert (found.id, found.birth) == (f"http://viaf.org/viaf/{id}", None)
    assert found.same_as == ("http://id.loc.gov/authorities/names/n50000001",)
    assert server.requests[0].query["query"] == 'local.personalNames all "Odo Example"'
    assert server.requests[0].headers["Accept"] == "application/json"
    assert connect("viaf").search("Nobody") == []


def test_viaf_merged_withdrawn_and_unknown(server, connect):
    server.answer("/viaf/1", reply(status=301, Location=f"{server.address}/elsewhere/2/"))
    server.answer("/viaf/2", {"ns0:abandoned_viaf_record": {"ns0:redirect": {"ns0:directto": 3}}})
    server.answer("/viaf/3", {"ns1:VIAFCluster": cluster("3")})
    server.answer("/viaf/4", {"ns0:abandoned_viaf_record": {"ns0:viafID": 4}})
    viaf = connect("viaf")
    assert viaf.fetch("(viaf)1").id == "http://viaf.org/viaf/3"
    assert viaf.fetch("4") is viaf.fetch("5") is None


def test_viaf_as_saved_tells_father_from_son(server, connect, saved):
    server.answer("/viaf/search", saved("viaf/sru_search.json"))
    name = Name("Benét, Stephen Vincent, 1898-1943", type="person")
    found = connect("viaf").search(name)
    best = Index(found).match(name)[0]
    assert (len(found), best.candidate.id, best.verdict) == (8, "http://viaf.org/viaf/100260717", Verdict.ACCEPT)
    assert f"{WD}Q1348138" in best.candidate.same_as
    assert Index(found).match(Name("Stephen Vincent Benét", type="person"))[0].verdict is Verdict.REVIEW


def test_gnd(server, connect):
    record = {
        "gndIdentifier": "4000001-1",
        "preferredName": "Beispielstadt",
        "variantName": ["Exampleton"],
        "type": ["AuthorityResource", "PlaceOrGeographicName"],
        "hasGeometry": [{"asWKT": ["Point ( +011.300000 +044.500000 )"]}],
        "sameAs": [{"id": "http://viaf.org/viaf/77"}, {"id": "https://d-nb.info/gnd/4000001-1/about"}],
    }
    server.answer("/gnd/search", {"totalItems": 1, "member": [record]})
    server.answer("/gnd/118624822.json", reply(status=301, Location="/gnd/4000001-1.json"))
    server.answer("/gnd/4000001-1.json", record)
    (found,) = connect("gnd").search(Name("Exampleton AND/OR: x", type="place"))
    assert (
        server.requests[0].query.items() >= {"q": "exampleton and or x", "filter": "type:PlaceOrGeographicName"}.items()
    )
    assert (found.id, found.coordinates) == ("https://d-nb.info/gnd/4000001-1", (44.5, 11.3))
    assert found.same_as == ("http://viaf.org/viaf/77",)
    assert connect("gnd").fetch("(DE-588)118624822") == found
    assert connect("gnd").fetch("22") is None


def test_gnd_is_asked_for_families_too(server, connect):
    family = {"gndIdentifier": "100000002", "preferredName": "Example, Familie", "type": ["Family"]}

    def search(request):
        members = [family] if request.query["filter"] == "type:Family" else []
        return {"totalItems": len(members), "member": members}

    server.answer("/gnd/search", search)
    (found,) = connect("gnd").search(Name("Example family", type="organization"))
    assert (found.label, found.type) == ("Example, Familie", "organization")


@pytest.mark.parametrize(
    ("text", "type", "kind", "heading"),
    [
        ("Example family", "organization", "FamilyName", "Example family"),
        ("Council of Exampleton", "organization", "ConferenceName", "Council of Exampleton"),
        ("De gemmis raris", "work", "NameTitle", "Example, O. P., 1200-1260. De gemmis raris"),
    ],
)
def test_the_library_of_congress_is_asked_for_every_class(server, connect, text, type, kind, heading):
    hit = {"uri": "http://id.loc.gov/authorities/names/n2", "aLabel": heading}
    server.answer("/loc/authorities/names/suggest2", lambda r: {"hits": [hit] if r.query["rdftype"] == kind else []})
    name = Name(text, type=type)
    (match,) = Index(connect("loc").search(name)).match(name)
    assert match.candidate.label == heading
    assert match.verdict is not Verdict.NONE


def mads(id, content):
    return f"""<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://www.loc.gov/mads/rdf/v1#">
      <PersonalName rdf:about="http://id.loc.gov/authorities/names/{id}">{content}</PersonalName></rdf:RDF>"""


def test_library_of_congress(server, connect):
    iri, label = "http://id.loc.gov/authorities/names/n2", "Example, Odo, -1260"
    server.answer("/loc/authorities/names/suggest2", {"count": 1, "hits": [{"uri": iri, "aLabel": label}]})
    server.answer("/loc/authorities/names/n1.rdf", mads("n1", f'<useInstead rdf:resource="{iri}"/>'))
    server.answer("/loc/authorities/names/n2.rdf", mads("n2", f"<authoritativeLabel>{label}</authoritativeLabel>"))
    server.answer("/loc/authorities/names/n3.rdf", "<html>Maintenance</html>")
    loc = connect("loc")
    assert loc.search(Name("Odo Example", type="person")) == [loc.fetch("n1")] == [Candidate(iri, label, (), "person")]
    with pytest.raises(ServiceError, match="unknown shape"):
        loc.fetch("n3")


def test_library_of_congress_as_saved(server, connect, saved):
    server.answer("/loc/authorities/subjects/sh85118553.rdf", saved("loc/lod_loc_term_found.rdf.xml"))
    found = connect("loc").fetch("http://id.loc.gov/authorities/subjects/sh85118553")
    assert (found.label, found.variants) == ("Science", ("Natural science", "Science of science", "Sciences"))


def test_geonames_errors_come_with_status_200(server, connect):
    def status(value, message):
        return {"status": {"value": value, "message": message}}

    server.answer("/geonames/getJSON", status(22, "overloaded"), status(11, "no such record"))
    assert connect("geonames").fetch("https://www.geonames.org/1/x.html") is None
    server.answer("/geonames/searchJSON", status(15, "no result"), status(10, "no such user"), status(19, "quota"))
    assert connect("geonames").search("Nowhere") == []
    for expected in ("no such user", "not to be called before"):
        with pytest.raises(ServiceError, match=expected):
            connect("geonames").search("Exampleton")


def test_geonames_errors_come_with_other_statuses_too(server, connect):
    server.answer("/geonames/searchJSON", reply({"status": {"value": 10, "message": "account not enabled"}}, 401))
    with pytest.raises(ServiceError, match="reports an error: account not enabled"):
        connect("geonames").search("Exampleton")
    server.answer("/geonames/getJSON", reply({"status": {"value": 11, "message": "no such record"}}, 404))
    assert connect("geonames").fetch("1") is None


def test_geonames_as_saved(server, connect, saved):
    server.answer("/geonames/searchJSON", saved("geonames/geonames-response.json"))
    server.answer("/geonames/getJSON", saved("geonames/geonames-find-response.json"))
    for found in (connect("geonames").search("Port")[0], connect("geonames").fetch("2088122")):
        assert (found.id, found.coordinates) == ("https://sws.geonames.org/2088122/", (-9.44314, 147.17972))
        assert found.larger_place == "National Capital, Papua New Guinea"
    assert "Port-Moresbo" in found.variants and "POM" not in found.variants


def test_getty_as_saved(server, connect, saved):
    tgn = "http://vocab.getty.edu/tgn/"
    replaced = {"Subject": f"{tgn}1", "Predicate": "http://purl.org/dc/terms/isReplacedBy", "Object": f"{tgn}1028772"}
    server.answer("/getty/sparql.json", saved("getty/getty-error-response.txt"), saved("getty/tgn-response.txt"))
    server.answer("/getty/tgn/1.json", {"results": {"bindings": [{k: {"value": v} for k, v in replaced.items()}]}})
    server.answer("/getty/tgn/1028772.json", saved("getty/getty-tgn-find-response.json"))
    name = Name("Cawood", type="place", larger_place="England")
    with pytest.raises(ServiceError, match="query failed"):
        connect("getty").search(name)
    best = Index(connect("getty").search(name)).match(name)[0]
    assert (best.candidate.id, best.verdict) == (f"{tgn}1028772", Verdict.ACCEPT)
    found = connect("getty").fetch(f"{tgn}1")
    assert (found.id, found.label, found.coordinates) == (f"{tgn}1028772", "Cawood", (53.833333, -1.116667))


def test_a_reconciliation_service(server, connect):
    kind = {"id": "/people/person", "name": "Person"}

    def endpoint(request):
        if "queries" not in request.query:
            return {"identifierSpace": "https://example.org/id/", "defaultTypes": [kind]}
        return {"q0": {"result": [{"id": "7", "name": "Odo Example", "type": [kind], "score": 9, "match": True}]}}

    server.answer("/reconcile", reply(status=308, Location="/reconcile/"))
    server.answer("/reconcile/", endpoint)
    remote = connect(f"{server.address}/reconcile")
    (found,) = remote.search(Name("Example, Odo", type="person"))
    assert found == Candidate("https://example.org/id/7", "Odo Example", (), "person")
    assert json.loads(server.requests[-1].query["queries"])["q0"]["type"] == "/people/person"
    assert remote.fetch(found.id) == found
    server.answer("/reconcile/", {"q0": {"error": "index is down"}})
    with pytest.raises(ServiceError, match="index is down"):
        remote.search("Hugo")
    with pytest.raises(ServiceError, match="no manifest"):
        connect(f"{server.address}/reconcile/").search("Hugo")


@pytest.mark.parametrize(
    ("wanted", "kinds", "is_accepted"),
    [
        ("person", ["ship"], False),
        ("person", ["human settlement"], False),
        ("person", ["fictional human"], False),
        ("person", ["ship named for a person", "AuthorityResource"], False),
        ("organization", ["family name"], False),
        ("place", ["impact crater"], False),
        ("person", ["human"], True),
        ("person", ["AuthorityResource", "DifferentiatedPerson"], True),
        ("person", ["entity"], True),
        ("person", [], True),
        ("place", ["human settlement"], True),
        ("place", ["commune of France"], True),
        ("place", ["Benedictine abbey", "village"], True),
    ],
)
def test_a_hit_is_accepted_only_if_its_stated_type_fits(server, connect, wanted, kinds, is_accepted):
    hit = {"id": "7", "name": "Odo Example", "type": [{"id": f"T{n}", "name": kind} for n, kind in enumerate(kinds)]}
    server.answer("/r", {"identifierSpace": "https://example.org/id/"}, {"q0": {"result": [hit]}})
    name = Name("Odo Example", type=wanted)
    matches = Index(connect(f"{server.address}/r").search(name)).match(name)
    assert any(match.verdict is Verdict.ACCEPT for match in matches) == is_accepted
