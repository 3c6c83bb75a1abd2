"""Caching, waiting and failing, which all services share. The replies are invented."""

import pytest
from loopback_service import reply

from pecia.link.matching import Name
from pecia.link.services import BlockedError, ServiceError, Settings, service
from pecia.link.services.base import search_phrases

ODO = {"gndIdentifier": "100000001", "preferredName": "Example, Odo", "type": ["Person"]}
FOUND, NOTHING = {"totalItems": 1, "member": [ODO]}, {"totalItems": 0, "member": []}


def test_an_answer_is_asked_for_once_even_by_a_later_run(server, connect):
    server.answer("/gnd/search", FOUND, NOTHING)
    first = connect("gnd").search("Odo Example")
    assert connect("gnd").search("Nobody") == []
    assert connect("gnd").search("Example, Odo, 1200-1260") == first != []
    assert connect("gnd").search("Nobody") == []
    assert len(server.requests) == 2


def test_an_old_or_damaged_answer_is_asked_for_again(server, connect, tmp_path):
    server.answer("/gnd/search", NOTHING, NOTHING, FOUND)
    connect("gnd").search("Odo")
    (file,) = tmp_path.rglob("*.json")
    file.write_text('{"time": 17', encoding="utf-8")
    assert connect("gnd").search("Odo") == []
    server.now += 91 * 24 * 3600
    assert [found.label for found in connect("gnd").search("Odo")] == ["Example, Odo"]


FAULTS = {
    "server error": reply("<html>Oops</html>", 500),
    "unavailable": reply(status=503),
    "refused": reply("<html>No</html>", 400),
    "gone": reply(status=404),
    "page instead of data": "<html>Maintenance</html>",
    "empty": "",
    "error with status 200": {"error": {"code": "internal", "info": "broken"}},
    "other shape": [1, 2],
    "null": "null",
    "hung up": reply(status=None),
}
SEARCHES = {
    "wikidata": "/wikidata",
    "viaf": "/viaf/search",
    "gnd": "/gnd/search",
    "loc": "/loc/authorities/names/suggest2",
    "geonames": "/geonames/searchJSON",
    "getty": "/getty/sparql.json",
}


@pytest.mark.parametrize("name", SEARCHES)
def test_no_fault_is_kept_as_no_match(server, connect, tmp_path, name):
    for fault in FAULTS.values():
        server.answer(SEARCHES[name], fault)
        with pytest.raises(ServiceError, match=name):
            connect(name).search(Name("Exampleton", type="place"))
    assert not list(tmp_path.rglob("*.json"))


@pytest.mark.parametrize(
    ("name", "id", "path"), [("wikidata", "Q1", "/wikidata"), ("geonames", "1", "/geonames/getJSON")]
)
def test_a_missing_service_is_not_a_missing_record(server, connect, name, id, path):
    with pytest.raises(ServiceError, match="404"):
        connect(name).fetch(id)
    assert server.requests[0].path == path


def test_a_passing_fault_is_tried_again_after_longer_and_longer_pauses(server, connect):
    server.answer("/gnd/search", reply(status=502), reply(status=None), FOUND)
    assert connect("gnd").search("Odo")
    assert 0 < server.waits[0] < server.waits[1]


def test_a_refusal_is_not_tried_again(server, connect):
    server.answer("/gnd/search", reply("<p>No robots</p>", 403, Content_Type="text/html"))
    with pytest.raises(ServiceError, match="HTTP 403: No robots"):
        connect("gnd").search("Odo")
    assert len(server.requests) == 1


def test_viaf_is_asked_for_ten_and_left_alone_for_a_day_after_a_403(server, connect):
    server.answer("/viaf/search", reply("<html>No</html>", 403), {"searchRetrieveResponse": {"numberOfRecords": 0}})
    for hours in (23, 1):
        with pytest.raises(BlockedError, match="before 2023-11-15 22:13:20 UTC"):
            connect("viaf").search("Odo")
        server.now += hours * 3600
    assert [request.query["maximumRecords"] for request in server.requests] == ["10"]
    assert connect("viaf").search("Odo") == []


def test_a_lag_of_wikidata_is_waited_out_but_not_for_ever(server, connect):
    lag = reply({"error": {"code": "maxlag", "info": "Waiting for a replica"}}, Retry_After="5")
    server.answer("/wikidata", *[lag] * 30, {"search": []}, lag)
    assert connect("wikidata").search("Odo") == []
    assert server.waits == [5] * 30
    with pytest.raises(ServiceError, match=r"after 5 minutes \(Waiting for a replica"):
        connect("wikidata").search("Hugo")


@pytest.mark.parametrize(
    "header", [{"Retry_After": "40"}, {"ratelimit_reset": "40"}, {"Retry_After": "Tue, 14 Nov 2023 22:14:00 GMT"}]
)
def test_the_wait_that_a_service_asks_for_is_kept(server, connect, header):
    server.answer("/gnd/search", reply(status=429, **header), FOUND)
    assert connect("gnd").search("Odo")
    assert server.waits == [40]


def test_a_long_wait_stops_this_run_and_the_next_but_not_the_cache(server, connect):
    server.answer("/gnd/search", FOUND, reply(status=429, Retry_After="7200"), FOUND)
    connect("gnd").search("Odo")
    for _ in range(2):
        with pytest.raises(ServiceError, match="before 2023-11-15 00:13:20 UTC"):
            connect("gnd").search("Hugo")
    assert connect("gnd").search("Odo")
    assert len(server.requests) == 2
    server.now += 7200
    assert connect("gnd").search("Hugo")


def test_requests_are_spaced_and_say_who_is_asking(server, connect):
    server.answer("/wikidata", {"search": []})
    for contact, pause in (("cataloguer@example.org", 0.4), (None, 6.5)):
        wikidata = connect("wikidata", contact=contact)
        wikidata.search(f"One {pause}")
        wikidata.search(f"Two {pause}")
        assert server.waits.pop() == pause
    agents = [request.headers["User-Agent"] for request in server.requests]
    assert agents[0].startswith("pecia") and agents[0].endswith("(cataloguer@example.org)")


def test_merges_in_a_circle_end(server, connect):
    server.answer("/gnd/11.json", reply(status=301, Location="/gnd/22.json"))
    server.answer("/gnd/22.json", reply(status=301, Location="/gnd/11.json"))
    with pytest.raises(ServiceError, match="circle"):
        connect("gnd").fetch("11")


def test_a_redirect_to_a_login_page_is_an_error(server, connect):
    server.answer("/gnd/11.json", reply(status=302, Location="/login"))
    with pytest.raises(ServiceError, match="redirects to"):
        connect("gnd").fetch("11")


def test_mistakes_are_named_before_anything_is_sent(server, connect):
    with pytest.raises(ServiceError, match="name wikidata, viaf"):
        connect("wikipedia")
    with pytest.raises(ServiceError, match="PECIA_GEONAMES_USER"):
        connect("geonames", geonames_user=None)
    with pytest.raises(ServiceError, match="not a web address"):
        connect("http://")
    with pytest.raises(ServiceError, match="not an identifier of viaf"):
        connect("viaf").fetch("https://d-nb.info/gnd/100000001")
    assert connect("geonames").search(Name("Odo", type="person")) == []
    assert server.requests == []


def test_the_environment_names_the_address(server, tmp_path, monkeypatch):
    monkeypatch.setenv("PECIA_GND_URL", f"{server.address}/mirror/")
    assert Settings.from_environment().address("gnd").startswith(server.address)
    server.answer("/mirror/search", FOUND)
    assert service("GND", tmp_path).search("Odo")


@pytest.mark.parametrize(
    ("text", "type", "phrase"),
    [
        ("Gower, John, 1325?-1408.", "person", "John Gower"),
        ("Thomas, Aquinas, Saint, 1225?-1274", "person", "Thomas Aquinas"),
        ("Augustine, Saint, Bishop of Hippo", "person", "Augustine of Hippo"),
        ("Bernard, of Clairvaux, Saint", "person", "Bernard of Clairvaux"),
        ("Gregory I, Pope, approximately 540-604", "person", "Gregory I"),
        ("Boethius, -524", "person", "Boethius"),
        ("Bologna (Italy)", "place", "Bologna"),
        ('Odo "the Bold" \\ OR *:*', "work", "Odo the Bold OR"),
    ],
)
def test_a_heading_becomes_a_phrase_to_search_for(text, type, phrase):
    assert search_phrases(Name(text, type=type))[0] == phrase
