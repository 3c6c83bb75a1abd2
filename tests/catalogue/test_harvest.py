"""Harvesting an OAI-PMH repository on loopback. Its replies are invented."""

import time
from email.utils import formatdate
from types import SimpleNamespace

import pytest
from loopback_service import reply, serving

from pecia import Catalogue


@pytest.fixture
def catalogue(tmp_path):
    return Catalogue(tmp_path / "store")


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    found = []
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr("pecia.http.time", SimpleNamespace(sleep=found.append))
    return found


def shelfmarks(catalogue):
    return sorted(row["mark"] for row in catalogue.query("SELECT ?mark { ?book ms:shelfmark ?mark }"))


def error(code):
    return envelope("error", "").replace(b"<error>", f'<error code="{code}">'.encode())


def envelope(verb, content):
    return f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><responseDate>2020-03-04T05:06:07Z</responseDate><{verb}>{content}</{verb}></OAI-PMH>'.encode()


def page(number, token=""):
    fields = (
        f'<leader>00000ntm a2200000 i 4500</leader><controlfield tag="001">m{number}</controlfield>'
        f'<datafield tag="852" ind1=" " ind2=" "><subfield code="j">MS\x02{number}</subfield></datafield>'
    )
    record = f'<metadata><record xmlns="http://www.loc.gov/MARC21/slim">{fields}</record></metadata>'
    header = f"<header><identifier>oai:lyme:../{number}</identifier></header>"
    return envelope("ListRecords", f"<record>{header}{record}</record><resumptionToken>{token}</resumptionToken>")


def test_harvesting_a_busy_repository_that_counts_in_days(catalogue):
    formats = (
        "<metadataFormat><metadataPrefix>oai_dc</metadataPrefix></metadataFormat><metadataFormat><metadataPrefix>"
        "mx</metadataPrefix><metadataNamespace>http://www.loc.gov/MARC21/slim</metadataNamespace></metadataFormat>"
    )
    with serving() as other:
        busy = reply(status=503, Retry_After="0")
        other.answer("/oai", envelope("ListMetadataFormats", formats), page(1, "a&amp;b +"), busy, page(2))
        report = catalogue.ingest(f"{other.address}/oai?set=mss", validate=False)
        assert other.requests[-1].query == {"verb": "ListRecords", "resumptionToken": "a&b +"}
        other.answer("/oai", envelope("Identify", "<granularity>YYYY-MM-DD</granularity>"), page(2))
        assert catalogue.ingest(f"{other.address}/oai?set=mss", validate=False).unchanged == 1
    assert other.requests[-1].query == {
        "verb": "ListRecords",
        "metadataPrefix": "mx",
        "set": "mss",
        "from": "2020-03-04",
    }
    assert shelfmarks(catalogue) == ["MS 1", "MS 2"]
    assert "control characters" in report.warnings[-1].message


@pytest.mark.parametrize(
    ("failure", "reason"),
    [
        (reply(status=404), "HTTP 404"),
        (reply(status=503, Retry_After="86400"), "left alone"),
        (b"<html>Moved</html>", "no OAI-PMH 2.0 repository"),
        (b"<OAI-PMH", "is not OAI-PMH"),
        (page(1, "next"), "same resumption token"),
        (envelope("error", "Expired"), "Expired"),
    ],
    ids=range(6),
)
def test_a_broken_harvest_keeps_what_came_and_goes_on(catalogue, failure, reason):
    with serving() as other:
        address = f"{other.address}/oai?metadataPrefix=mx"
        other.answer("/oai", page(1, "next"), failure)
        [rejection] = catalogue.ingest(address, validate=False).rejected
        assert (rejection.source, reason in rejection.message) == (address, True)
        assert shelfmarks(catalogue) == ["MS 1"]
        other.answer("/oai", page(2))
        assert catalogue.ingest(address, validate=False).added == 1
    assert other.requests[-1].query == {"verb": "ListRecords", "resumptionToken": "next"}


def test_after_a_resumed_harvest_the_next_asks_for_changes_since_it_first_began(catalogue):
    with serving() as other:
        address = f"{other.address}/oai?metadataPrefix=mx"
        other.answer("/oai", page(1, "next"), reply(status=500))
        catalogue.ingest(address, validate=False)
        other.answer("/oai", page(2).replace(b"2020-03-04", b"2020-03-09"))
        catalogue.ingest(address, validate=False)
        other.answer("/oai", envelope("Identify", "<granularity>YYYY-MM-DD</granularity>"), page(2))
        catalogue.ingest(address, validate=False)
    assert other.requests[-1].query == {"verb": "ListRecords", "metadataPrefix": "mx", "from": "2020-03-04"}


@pytest.mark.parametrize("expired", [reply(error("badResumptionToken"), 422), error("noRecordsMatch")], ids=range(2))
def test_a_harvest_begins_again_if_its_token_has_expired(catalogue, expired):
    with serving() as other:
        address = f"{other.address}/oai?metadataPrefix=mx"
        other.answer("/oai", page(1, "old"), reply(status=404), expired, page(1, "new"), page(2))
        catalogue.ingest(address, validate=False)
        assert catalogue.ingest(address, validate=False).rejected == []
    assert shelfmarks(catalogue) == ["MS 1", "MS 2"]


@pytest.mark.parametrize("status", [200, 404, 422])
def test_no_records_match_is_nothing_new_with_any_status(catalogue, status):
    with serving() as other:
        other.answer("/oai", reply(error("noRecordsMatch"), status))
        report = catalogue.ingest(f"{other.address}/oai?metadataPrefix=mx", validate=False)
    assert (report.harvests, report.rejected) == (1, [])


def test_retry_after_may_be_a_date(catalogue, waits):
    with serving() as other:
        other.answer("/oai", reply(status=503, Retry_After=formatdate(time.time() + 200, usegmt=True)), page(1))
        assert catalogue.ingest(f"{other.address}/oai?metadataPrefix=mx", validate=False).added == 1
    assert waits == [pytest.approx(200, abs=30)]
