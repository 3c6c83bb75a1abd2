import gzip
import io
import json
import re
import sqlite3
import zipfile
from contextlib import closing
from html import unescape
from urllib.parse import quote, unquote, urljoin, urlsplit

import pytest
from private_records import BASE, OLD_LEDGER, PRIVATE_WORDS, PUBLIC_WORDS
from served_store import served

from pecia import Catalogue

EVERYTHING = "SELECT * { GRAPH ?g { ?s ?p ?o } }"
FORMATS = ("html", "turtle", "tei", "marcxml", "marc21")
# What the routes of the OpenAPI description are asked, where they need more than their path.
ASKED = {
    "/sparql": [{"query": EVERYTHING}],
    "/search": [{"format": name} for name in ("html", "json", "csv", *FORMATS[1:])],
    "/oai": [{"verb": "ListRecords", "metadataPrefix": name} for name in ("oai_dc", "tei", "marcxml")],
    "/reconcile": [{"queries": json.dumps({name: {"query": name} for name in ("listed", "donor, Jane")})}],
    "/reconcile/suggest/entity": [{"prefix": "zq"}, {"prefix": "ok"}],
    "/reconcile/preview": [{"id": "agent/lyme/odo"}],
}


def text_of(answer):
    content = answer.content
    if content[:2] == b"\x1f\x8b":
        content = gzip.decompress(content)
    elif content[:2] == b"PK":
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(name.encode() + archive.read(name) for name in archive.namelist())
    return content.decode(errors="replace")


def marked(text):
    return set(re.findall(r"(?:zq|yq|ok)[a-z]+", text.lower()))


def links_in(page, address):
    for link in re.findall(r'(?:href|action|src|data-from)="([^"#]+)', page):
        parts = urlsplit(urljoin(address, unescape(link).replace(BASE, "/")))
        # Facets can be combined without end; one at a time shows all their values.
        if not parts.netloc and parts.query.count("&") < 1 and not parts.path.startswith("/static"):
            yield f"{parts.path}?{parts.query}".rstrip("?")


def walk(site):
    """Each address that an anonymous reader can find, with the marked words of its answer."""
    waiting = ["/", "/dump.nq.gz"]
    for path, methods in site.get("openapi.json").json()["paths"].items():
        for params in ASKED.get(path, [{}]) if "{" not in path else ():
            query = "&".join(f"{name}={quote(value)}" for name, value in params.items())
            waiting.append(f"{path}?{query}")
            if "post" in methods:
                yield f"POST {path}", marked(text_of(site.post(path, data=params)))
    for query in Catalogue.named_queries():
        waiting.append(f"/queries/{query.name}?format=json")
    for record in site.values("?v a ms:Record"):
        path = record.removeprefix(f"{BASE}record/")
        waiting += [f"/findings/{path}", *(f"/item/{path}?format={name}" for name in FORMATS)]
    seen = set(waiting)
    while waiting:
        address = waiting.pop()
        answer = site.get(address, headers={"Accept": "text/html, */*;q=0.5"}, follow_redirects=True)
        assert answer.status_code < 500, address
        yield address, marked(text := text_of(answer))
        new = set(links_in(text, address)) - seen
        seen |= new
        waiting += new


@pytest.fixture(scope="module", params=["new", "first release"])
def site(request, planted, tmp_path_factory):
    folder = planted.path
    if request.param != "new":
        folder = tmp_path_factory.mktemp("old")
        with closing(sqlite3.connect(folder / "ledger.sqlite")) as ledger:
            ledger.executescript(OLD_LEDGER.read_text(encoding="utf-8"))
    with served(folder) as running:
        yield running


def test_no_route_and_no_link_leads_to_a_private_word(site):
    answers = dict(walk(site))
    assert {
        address: leaked for address, words in answers.items() if (leaked := words - PUBLIC_WORDS) & PRIVATE_WORDS
    } == {}
    found = set().union(*answers.values())
    assert not [word for word in found if word.startswith(("zq", "yq"))]
    assert found >= PUBLIC_WORDS
    assert any(address.startswith("/agent/") for address in answers)


def test_a_cataloguer_finds_every_private_word(site):
    token = site.as_cataloguer()
    found = marked(site.ask(EVERYTHING, headers=token).text)
    assert PRIVATE_WORDS - found == {"zqcomment"}
    assert "Zqcomment" in site.get("item/lyme/psalter?format=tei", headers=token).text
    assert "Zqtwin" in site.get("item/wex/herbal?format=marc21", headers=token).text
    page = site.get("item/wex/herbal?format=html", headers=token).text
    assert marked(page) >= {"zqdonor", "zqcost", "zqshelf"}
    assert "541, 542, 561, 583, 583 $x" in page


def test_a_search_for_a_private_word_finds_nothing(site):
    def total(word, **options):
        return site.get("search", params={"q": word, "format": "json"}, **options).json()["total"]

    assert [word for word in PRIVATE_WORDS if total(word)] == []
    assert total("Zqdonor", headers=site.as_cataloguer()) == total("Okprovenance") == 1


def test_an_iri_means_the_same_statement_to_both_or_is_unknown(site):
    def said(**options):
        rows = site.ask("SELECT * { ?s ms:wording ?w }", **options).json()["results"]["bindings"]
        return {row["s"]["value"]: marked(row["w"]["value"]) for row in rows}

    public, whole = said(), said(headers=site.as_cataloguer())
    assert {iri: words & PUBLIC_WORDS for iri, words in whole.items() if iri in public} == public
    hidden = [iri for iri, words in whole.items() if words & PRIVATE_WORDS and iri not in public]
    hidden += site.values('?v rdfs:label ?l FILTER(STRSTARTS(?l, "Zq"))', headers=site.as_cataloguer())
    assert len(hidden) > 30
    never = site.get("item/wex/herbal/provenance-99")
    for iri in hidden:
        answer = site.get(unquote(iri.removeprefix(BASE)))
        assert (answer.status_code, answer.text) == (404, never.text), iri


def test_a_cataloguer_s_download_in_another_format_has_no_private_word(site):
    for address in ("item/wex/herbal?format=tei", "item/lyme/psalter?format=marcxml"):
        words = marked(site.get(address, headers=site.as_cataloguer()).text)
        assert words & PUBLIC_WORDS
        assert not words & PRIVATE_WORDS
