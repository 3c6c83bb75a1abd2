import gzip
import json
import re
from typing import Annotated

import pytest
import rdflib
from fastapi import Form, Request
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore
from served_store import BASE, add, served, tei

from pecia import Catalogue
from pecia.api.web import auth
from pecia.errors import InputError
from pecia.store import Store, accounts, decisions
from pecia.store.accounts import Accounts, SignInError, ThrottledError

PAPER = "<physDesc><objectDesc><supportDesc><support><watermark>Briquet 3387</watermark></support></supportDesc></objectDesc></physDesc>"  # noqa: E501
OPEN = tei("open", f'<msContents><msItem><author key="p1">Odo</author></msItem></msContents>{PAPER}')
HIDDEN = tei(
    "zzhidden",
    '<msContents><msItem><author key="p1">Odo Zzalias</author><author>Zzauthor</author><author>Zztwin</author>'
    f'<title>Zztitle</title></msItem></msContents>{PAPER}<history><origin><origDate when="1462"/>'
    "<origPlace>Zzplace</origPlace></origin><provenance>Sold by <persName key='p1'>Odo</persName> "
    "at Sotheby's, 6 June 1910, lot 9, to Edith Zzbuyer.</provenance></history>",
)
DRAFT = f"{BASE}record/lyme-library/zzhidden"
SECRET = "(?i)zz(hidden|alias|author|twin|title|place|buyer)|6 June 1910"
PASSWORD = "quires of eight"


def dumped(site, **options):
    return sorted(gzip.decompress(site.get("dump.nq.gz", **options).content).decode().splitlines())


@pytest.fixture
def with_draft(catalogue):
    add(add(catalogue, open=OPEN), draft=True, hidden=HIDDEN)
    with served(catalogue.path) as site:
        yield site


def test_the_public_graph_is_as_if_the_draft_had_never_been(with_draft, tmp_path):
    catalogue, twin = with_draft.catalogue, "agent/lyme-library/name/zztwin"
    see = f"<{BASE}item/lyme-library/open> <urn:see> <{BASE}item/lyme-library/zzhidden>"
    catalogue.update(
        f'INSERT DATA {{ {see} . <{BASE}agent/lyme-library/name/zzauthor> <urn:note> "x" }}', validate=False
    )
    with Store(catalogue.path).change() as change:
        ends = {
            "entity": (twin, "agent/lyme-library/p1"),
            "book": ("item/lyme-library/open", "item/lyme-library/zzhidden"),
        }
        links = [decisions.Decision(r, *pair, "accepted", "by hand", 1, "", by_hand=True) for r, pair in ends.items()]
        decisions.record(change.ledger, links, "ada", "link")
        change.resolve()
        change.commit()
    whole = "\n".join(dumped(with_draft, headers=with_draft.as_cataloguer()))
    assert all(
        word in whole for word in ("Zzalias", "Zzplace", "inferredEarliestYear", "urn:see", "urn:note", "linkTo")
    )
    with served(add(Catalogue(tmp_path / "without"), open=OPEN).path) as without:
        assert dumped(with_draft) == dumped(without)


def test_no_route_shows_a_draft_until_it_is_published(with_draft):
    site, token = with_draft, with_draft.as_cataloguer()
    asked = {
        "sparql": {"query": "SELECT * { GRAPH ?g { ?s ?p ?o } }"},
        "sparql?": {"query": "SELECT * { ?s ?p ?o }", "default-graph-uri": DRAFT},
        "queries/dates-from-watermarks": {},
        "graph/shared": {},
        "graph/inferred": {},
        "item/lyme-library/open": {},
        "item/lyme-library/zzhidden": {"format": "tei"},
        "record/lyme-library/zzhidden": {"format": "marc21"},
        "agent/lyme-library/p1": {},
        "agent/lyme-library/name/zzauthor": {},
        "mark/briquet-3387": {},
        "oai": {"verb": "ListRecords", "metadataPrefix": "tei"},
        "oai?": {"verb": "ListIdentifiers", "metadataPrefix": "oai_dc"},
        "reconcile": {"queries": json.dumps({"q": {"query": "Zzauthor"}})},
        "search": {"q": "Odo", "format": "json"},
        "search?": {"q": "Odo"},
        "search/origin": {},
        "query": {"query": "SELECT * { ?s rdfs:label ?o }"},
        "agent/lyme-library/p1?": {"format": "html"},
        "mark/briquet-3387?": {"format": "html"},
        "item/lyme-library/zzhidden?": {"format": "html"},
        "sales": {},
        "sales?": {"party": "agent/lyme-library/p1"},
        "sale/1910-06-06-sotheby-s": {"format": "html"},
        "agent/lyme-library/name/sotheby-s": {"format": "html", "show": "agent"},
        "map": {},
        "reconcile/suggest/entity": {"prefix": "zz"},
        "reconcile/preview": {"id": "agent/lyme-library/p1"},
    }

    def showing(**options):
        answers = {path: site.get(path, params=params, **options) for path, params in asked.items()}
        return {path for path, answer in answers.items() if answer.is_success and re.search(SECRET, answer.text)}

    assert showing() == set()
    assert showing(headers=token) == asked.keys() - {"oai", "oai?"}
    unknown, draft = (site.get(f"item/lyme-library/{name}") for name in ("never", "zzhidden"))
    assert (draft.status_code, draft.text) == (404, unknown.text)
    assert site.get("api/drafts").json() == {"records": []}
    assert site.get("api/drafts", headers=token).json() == {"records": [DRAFT]}
    assert site.post("api/publish", data={"record": DRAFT}, headers=token).json() == {"records": [DRAFT]}
    assert showing() == asked.keys()
    assert site.post("api/withdraw", data={"record": DRAFT}, headers=token).json() == {"records": [DRAFT]}
    assert showing() == {"oai", "oai?"}  # which must tell harvesters that it is gone
    assert "Zz" not in site.get("oai", params=asked["oai"]).text


def test_an_answer_explains_itself_from_public_records_only(with_draft):
    def page(**headers):
        asked = {"params": {"from": "1400"}, "headers": {"Accept": "text/html", **headers}}
        return with_draft.get("queries/count-by-origin", **asked).text

    assert "1 of 2 books has no date." in page(**with_draft.as_cataloguer())
    assert "1 of 1 book has no date." in page()


def test_a_draft_stays_one_when_it_is_read_again(catalogue):
    add(add(catalogue, draft=True, hidden=HIDDEN), hidden=HIDDEN.replace("Zztitle", "Corrected"))
    assert catalogue.drafts() == [DRAFT]
    with served(catalogue.path) as site:
        assert dumped(site) == []


def test_a_document_does_not_give_away_the_draft_that_shares_it(catalogue):
    second = '<msDesc xml:id="two"><msIdentifier><idno>MS Zz</idno></msIdentifier></msDesc></sourceDesc>'
    add(catalogue, both=tei("one").replace("</sourceDesc>", second).replace("<p/>", "<p>Zztranscript</p>"))
    catalogue.withdraw("MS Zz")
    with served(catalogue.path) as site:
        [book] = site.values("?v a ms:Manuscript")
        for text in (
            site.get(f"{book.removeprefix(BASE)}?format=tei").text,
            site.get("oai?verb=ListRecords&metadataPrefix=tei").text,
        ):
            assert ("MS one" in text, "Zz" in text) == (True, False)


def test_programs_upload_and_update_with_a_token(catalogue, monkeypatch):
    monkeypatch.setenv("PECIA_WAIT", "2")
    with served(add(catalogue, a=tei("a")).path, "upload_megabytes = 4") as site:
        token = site.as_cataloguer()
        late = tei("b", '<history><origin><origDate notBefore="1450" notAfter="1410"/></origin></history>')
        files = [("file", ("../../b.xml", late)), ("file", ("broken.xml", "<TEI><msDesc>"))]
        assert site.post("api/ingest", files=files).status_code == 401
        assert site.post("api/publish", data={"record": "lyme-library/a"}).status_code == 401
        assert site.get("api/drafts", headers={"Authorization": "Bearer guess"}).status_code == 401
        report = site.post("api/ingest", files=files, data={"draft": "true"}, headers=token).json()
        assert report["iris"] == catalogue.drafts() == [f"{BASE}record/lyme-library/b"]
        assert report["rejected"][0]["source"] == "uploads/ada/broken.xml"
        assert any(
            "uploads/ada/b.xml" in f["message"] and "backwards" in f["message"] for f in report["validation"]["results"]
        )
        assert site.post("api/ingest", files=files[1:], headers=token).status_code == 422
        assert site.post("api/ingest", files=files, data={"profile": __file__}, headers=token).status_code == 400
        for size, headers, limit in ((3_500_000, {}, "1 MB"), (4_500_000, token, "4 MB")):
            refused = site.post("api/ingest", files={"file": ("big.xml", b" " * size)}, headers=headers)
            assert (refused.status_code, limit in refused.text) == (413, True)

        endpoint = f"{site.address}sparql"
        store = SPARQLUpdateStore(endpoint, endpoint, auth=("ada", site.token()))
        graph = rdflib.Graph(store, rdflib.graph.DATASET_DEFAULT_GRAPH_ID)
        graph.update(f'INSERT DATA {{ <{BASE}item/lyme-library/a> ms:title "Psalter" }}')
        assert site.values("?b a ms:Manuscript ; ms:title ?v") == ["Psalter"]
        assert "Psalter" in site.get("item/lyme-library/a?format=tei").text
        assert catalogue.history()[-1].user == "ada"
        assert site.get("sparql", params={"update": "CLEAR ALL"}, headers=token).status_code == 405
        with Store(catalogue.path).change():
            locked = site.post("api/withdraw", data={"record": "lyme-library/a"}, headers=token)
        assert (locked.status_code, str(catalogue.path) in locked.text) == (503, False)


def with_forms(app):
    @app.post("/test/csrf")
    def csrf(visitor: auth.CurrentVisitor):
        return visitor.csrf

    @app.post("/test/in")
    def sign_in(request: Request, password: Annotated[str, Form()], csrf: Annotated[str, Form()] = ""):
        auth.sign_in(request, "ada", password, csrf)

    @app.post("/test/out")
    def sign_out(request: Request, csrf: Annotated[str, Form()] = ""):
        auth.sign_out(request, csrf)


def test_a_session_needs_its_csrf_token(catalogue):
    Accounts(add(catalogue, draft=True, hidden=HIDDEN).path).add("ada", PASSWORD)
    with served(catalogue.path, prepare=with_forms) as site:
        assert "Set-Cookie" not in site.get("void").headers
        before = site.post("test/csrf").json()
        assert site.post("test/in", data={"password": PASSWORD}).status_code == 403
        assert site.post("test/in", data={"password": "wrong", "csrf": before}).status_code == 401
        cookie = site.post("test/in", data={"password": PASSWORD, "csrf": before}).headers["Set-Cookie"]
        assert "HttpOnly; SameSite=Lax" in cookie
        assert site.get("item/lyme-library/zzhidden").headers["Cache-Control"] == "private, no-store"
        csrf = site.post("test/csrf").json()
        for wrong in ({}, {"csrf": before}, {"csrf": "é"}):
            assert site.post("api/publish", data={"record": DRAFT, **wrong}).status_code == 403
            assert site.post("sparql", data={"update": "CLEAR ALL", **wrong}).status_code == 403
        assert site.post("api/withdraw", data={"record": DRAFT, "csrf": csrf}).status_code == 200
        site.post("test/out", data={"csrf": csrf})
        assert site.get("item/lyme-library/zzhidden", headers={"Cookie": cookie.partition(";")[0]}).status_code == 404


@pytest.fixture
def book(tmp_path, monkeypatch):
    monkeypatch.setattr(accounts, "_COST", (16, 8, 1))
    (made := Accounts(tmp_path)).add("ada", PASSWORD)
    return made


def test_only_hashes_are_kept(book, tmp_path):
    secrets = [PASSWORD, book.new_token("ada"), book.new_session("ada", PASSWORD, "here")]
    assert not any(secret.encode() in (tmp_path / "accounts.sqlite").read_bytes() for secret in secrets)
    assert (tmp_path / "accounts.sqlite").stat().st_mode & 0o077 == 0
    for name, password in (("ada", PASSWORD), ("<b>", PASSWORD), ("odo", "short")):
        with pytest.raises(InputError):
            book.add(name, password)


def test_sessions_and_tokens_end(book, monkeypatch):
    token, session = book.new_token("ada"), book.new_session("ada", PASSWORD, "here")
    assert (book.holder(token, "token"), book.holder(session, "session"), book.holder(session, "token")) == (
        "ada",
        "ada",
        None,
    )
    book.set_password("ada", "another password")
    assert (book.holder(token, "token"), book.holder(session, "session")) == ("ada", None)
    assert (book.revoke_tokens("ada"), book.holder(token, "token")) == (1, None)
    monkeypatch.setattr(accounts, "SESSION_SECONDS", -1)
    assert book.holder(book.new_session("ada", "another password", "here"), "session") is None
    token = book.new_token("ada")
    book.remove("ada")
    assert book.holder(token, "token") is None


def test_attempts_are_throttled_by_name_and_by_address(book, monkeypatch):
    for name, address in [*(("ada", f"place {n}") for n in range(5)), *((f"name {n}", "one place") for n in range(20))]:
        with pytest.raises(SignInError, match="is wrong"):
            book.new_session(name, "guess", address)
    book.add("odo", PASSWORD)
    for name, address in (("ada", "here"), ("odo", "one place")):
        with pytest.raises(ThrottledError):
            book.new_session(name, PASSWORD, address)
    assert book.new_session("odo", PASSWORD, "here")
    monkeypatch.setattr(accounts, "_WINDOW_SECONDS", 0)
    assert book.new_session("ada", PASSWORD, "one place")
