"""A server that goes away, forgets, refuses or belongs to others as well. The records are invented."""

import itertools
import shutil
import zipfile
from urllib.parse import unquote_plus

import pytest
from back_end_records import base_of, book, catalogue_in, exported, indexed, shelfmarks, values
from served_store import add
from sparql_stand_in import PASSWORD, USER
from typer.testing import CliRunner

from pecia import Catalogue, EditError, InputError, QueryError, StoreError
from pecia.api.cli import app
from pecia.api.web.snapshots import Views
from pecia.store import Store
from pecia.store.remote.connection import Connection
from pecia.store.settings import Endpoint


@pytest.fixture
def small(server, tmp_path):
    return add(catalogue_in(tmp_path / "store", server.settings()), a=book("a"), b=book("b", "Beda"))


def on(server):
    return {quad for quad in server.store if "/pecia/" not in quad.graph_name.value}


def by_record(quads):
    graphs = {quad.graph_name for quad in quads if "/record/" in quad.graph_name.value}
    return {frozenset(quad for quad in quads if quad.graph_name == graph) for graph in graphs}


def test_the_server_may_go_away_at_any_request_of_an_ingest(small, server):
    states = [{"a": book("a"), "b": book("b", "Beda")}, {"a": book("a", "Alcuin", texts=2), "b": book("b", "Ovid")}]
    graphs = [on(server), exported(add(small, **states[1]))]
    outcomes, now = set(), 1
    for last in itertools.count():
        requests = itertools.count()
        server.fault = lambda *_, last=last, requests=requests: 0 if next(requests) >= last else None
        try:
            add(small, **states[1 - now])
            break
        except StoreError as error:
            message = str(error)
        assert "cannot be reached" in message
        assert by_record(on(server)) <= by_record(graphs[0]) | by_record(graphs[1])
        outcomes.add(is_kept := "The change is safe" in message)
        server.fault, now = lambda *_: None, now ^ is_kept
        assert indexed(small) == on(server) == graphs[now]
    assert outcomes == {False, True}


def test_virtuoso_killed_in_the_middle_of_a_first_ingest(virtuoso_server, tmp_path):
    def kill(stage, done, total):
        if stage == "Indexing":
            virtuoso_server.kill()

    folder = catalogue_in(tmp_path / "store", virtuoso_server.settings()).path
    documents = {f"n{n:02}": book(f"n{n:02}") for n in range(70)}
    try:
        with pytest.raises(StoreError, match="The change is safe"):
            add(Catalogue(folder, progress=kill), **documents)
        with pytest.raises(StoreError, match="cannot be reached"):
            shelfmarks(Catalogue(folder))
        assert Catalogue(folder).export("tei", tmp_path / "out").records == 70
    finally:
        virtuoso_server.kill()
        virtuoso_server.start()
    assert shelfmarks(Catalogue(folder)) == [f"MS {name}" for name in documents]
    assert indexed(Catalogue(folder)) == exported(Catalogue(folder))


def test_a_busy_server_is_asked_again_but_not_for_ever(small, server):
    statuses = iter([503, 0, 429])
    server.fault = lambda *_: next(statuses, None)
    assert shelfmarks(small) == ["MS a", "MS b"]
    server.fault, server.received = lambda *_: 503, []
    with pytest.raises(StoreError, match="HTTP 503"):
        shelfmarks(small)
    assert len(server.received) == 4


def test_a_server_that_has_lost_the_graphs_is_filled_again(small, server):
    server.store.clear()
    assert shelfmarks(small) == ["MS a", "MS b"]


def test_nothing_of_a_dry_run_is_sent(small, server):
    small.update('INSERT { ?m ms:title "Arcanum" } WHERE { ?m ms:shelfmark "MS a" }', dry_run=True)
    assert not [body for body in server.received if "Arcanum" in unquote_plus(body.decode()) and b"query=" not in body]
    assert values(small, '?v ms:title "Arcanum"') == []


def test_a_draft_that_is_saved_during_a_request_does_not_reach_the_public(small):
    views = Views(Store(small.path))
    with views.open(with_drafts=False) as view:
        add(small, draft=True, c=book("c"))
        with pytest.raises(StoreError, match="has just changed"):
            view.query("SELECT * { ?book ms:shelfmark ?mark }")
    views.close()


def test_a_private_note_on_the_server_does_not_reach_the_public(small):
    views, notes = Views(Store(small.path)), "SELECT ?words { ?book ms:hasNote/ms:wording ?words }"
    note = 'INSERT { ?m ms:hasNote [ ms:type "private" ; ms:wording "Arcanum" ] } WHERE { ?m ms:shelfmark "MS a" }'
    with views.open(with_drafts=False) as view:
        small.update(note, validate=False)
        with pytest.raises(StoreError, match="has just changed"):
            view.query(notes)
    for is_cataloguer in (False, True):
        with views.open(with_drafts=is_cataloguer) as view:
            assert ("Arcanum" in str(list(view.query(notes)))) == is_cataloguer
    views.close()
    assert small.push().nonpublic == 1


def test_a_new_base_takes_the_old_graphs_away(small, server):
    (small.path / "pecia.toml").write_text(f'base = "https://new.example.org/"\n{server.settings()}', encoding="utf-8")
    assert shelfmarks(small) == ["MS a", "MS b"]
    assert all(quad.graph_name.value.startswith("https://new.example.org/") for quad in server.store)


def test_the_graphs_of_others_are_not_overwritten_unasked(small, server, tmp_path):
    server.store.update("INSERT DATA { GRAPH <urn:example:theirs> { <urn:example:a> <urn:example:b> 1 } }")
    before, other = on(server), catalogue_in(tmp_path / "other")
    with pytest.raises(EditError, match="not this catalogue's"):
        small.update("INSERT DATA { GRAPH <urn:example:theirs> { <urn:example:a> <urn:example:b> 2 } }")
    shutil.copy(small.path / "pecia.toml", other.path)
    with pytest.raises(StoreError, match="already holds another catalogue"):
        add(other, z=book("z"))
    assert on(server) == before
    other.push(overwrite=True)
    assert shelfmarks(add(other, z=book("z"))) == ["MS z"]


def test_push_and_the_way_back(server, tmp_path, monkeypatch):
    catalogue = add(catalogue_in(tmp_path / "store", '# Our site\n[server]\nname = "Lyme"\n'), a=book("a"))
    settings, stated = (catalogue.path / "pecia.toml").read_text(), exported(catalogue)
    with pytest.raises(InputError, match="name the server"):
        catalogue.push()
    with pytest.raises(StoreError, match="wants a user and a password"):
        catalogue.push(server.endpoint)
    assert (catalogue.path / "pecia.toml").read_text() == settings
    monkeypatch.setenv("PECIA_ENDPOINT_PASSWORD", PASSWORD)
    done = CliRunner().invoke(app, ["push", server.endpoint, "--user", USER, "--store", str(catalogue.path)])
    assert f"1 record in {len(stated)} statements" in done.output
    assert on(server) == stated
    assert not list((catalogue.path / "index").glob("*/"))
    written = (catalogue.path / "pecia.toml").read_text()
    assert written == settings.replace("# Our", f'endpoint = "{server.endpoint}"\nuser = "{USER}"\n\n# Our')
    add(catalogue, b=book("b"))
    (catalogue.path / "pecia.toml").write_text(settings)
    assert shelfmarks(add(catalogue, c=book("c"))) == ["MS a", "MS b", "MS c"]
    (catalogue.path / "pecia.toml").write_text(written)
    assert shelfmarks(catalogue) == ["MS a", "MS b", "MS c"]


def test_a_backup_holds_no_password_and_its_copy_leaves_the_server_alone(small, server, tmp_path, monkeypatch):
    assert "password is left out" in small.backup(tmp_path / "b.zip").warnings[0].message
    with zipfile.ZipFile(tmp_path / "b.zip") as backup:
        assert not [name for name in backup.namelist() if PASSWORD.encode() in backup.read(name)]
    monkeypatch.setenv("PECIA_ENDPOINT_PASSWORD", PASSWORD)
    before = on(server)
    (copy := Catalogue(tmp_path / "copy")).restore(tmp_path / "b.zip")
    with pytest.raises(StoreError, match="another catalogue"):
        copy.remove("MS a")
    assert on(server) == before


def test_push_notices_statements_that_do_not_arrive(server, tmp_path):
    catalogue = add(catalogue_in(tmp_path / "store"), a=book("a"), b=book("b"))
    server.fault = lambda path, body: 200 if b'"MS b"' in body else None
    with pytest.raises(StoreError, match="lyme-library/b> has 0 statements there"):
        catalogue.push(server.endpoint, user=USER, password=PASSWORD)
    assert "endpoint" not in (catalogue.path / "pecia.toml").read_text()
    assert shelfmarks(catalogue) == ["MS a", "MS b"]


def test_a_wrong_password_is_named_but_not_shown(virtuoso_server, tmp_path):
    endpoint = virtuoso_server.endpoint.replace("//", "//dba:mistaken@")
    with pytest.raises(StoreError, match='does not accept the user "dba"') as raised:
        add(catalogue_in(tmp_path / "store", f'endpoint = "{endpoint}"'), a=book("a"))
    assert "mistaken" not in str(raised.value)


def test_the_endpoint_alone_is_enough_for_a_virtuoso_that_lets_anyone_write(virtuoso_server, tmp_path):
    catalogue = catalogue_in(tmp_path / "store", f'endpoint = "{virtuoso_server.endpoint}"')
    with pytest.raises(StoreError, match="wants a user and a password"):
        add(catalogue, a=book("a"))
    virtuoso_server.sql('GRANT SPARQL_UPDATE TO "SPARQL";')
    try:
        assert shelfmarks(add(add(catalogue, a=book("a")), b=book("b"))) == ["MS a", "MS b"]
    finally:
        virtuoso_server.sql('REVOKE SPARQL_UPDATE FROM "SPARQL";')


def test_a_value_that_virtuoso_will_not_take_is_refused_before_it_is_kept(virtuoso_server, tmp_path):
    catalogue = add(catalogue_in(tmp_path / "store", virtuoso_server.settings()), a=book("a"))
    value = '"<unclosed"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral>'
    with pytest.raises(EditError, match="does not fit its datatype"):
        catalogue.update(f"INSERT DATA {{ <{base_of(catalogue)}item/lyme-library/a> <urn:example:at> {value} }}")
    assert catalogue.history() == []
    assert shelfmarks(catalogue) == ["MS a"]


def test_part_of_an_answer_is_never_given_for_the_whole(virtuoso_server):
    endless = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER (STR(?c) < CONCAT(STR(?f), STR(?i))) }"
    with pytest.raises(QueryError, match="only part of the answer"):
        Connection(Endpoint(virtuoso_server.endpoint)).query(endless, {"timeout": ["1000"]})
