from backup_records import quads, shelfmarks, write_tei
from virtuoso import PASSWORD

from pecia import Catalogue

BASE = "https://keeping.example.org/"


def test_check_and_restore_with_the_graph_in_a_server(virtuoso_server, tmp_path, monkeypatch):
    (live := Catalogue(tmp_path / "live")).path.mkdir()
    (live.path / "pecia.toml").write_text(f'base = "{BASE}"\n{virtuoso_server.settings()}', encoding="utf-8")
    live.ingest(write_tei(tmp_path / "in", 2), validate=False)
    before, report = quads(live), live.check()
    assert (report.mended, report.damaged) == ([], [])

    virtuoso_server.sql(f"SPARQL CLEAR GRAPH <{BASE}record/lyme/ms1>;")
    assert shelfmarks(live) == ["MS 0"]
    assert [problem.source for problem in live.check().mended] == [f"{BASE}record/lyme/ms1"]
    assert quads(live) == before

    live.backup(tmp_path / "b.zip")
    live.remove("MS 0")
    with monkeypatch.context() as patch:
        patch.setenv("PECIA_ENDPOINT_PASSWORD", PASSWORD)
        (warning,) = Catalogue(tmp_path / "trial").restore(tmp_path / "b.zip").warnings
    assert "pecia push" in warning.message
    assert virtuoso_server.sql(f"SPARQL SELECT ?s {{ GRAPH <{BASE}record/lyme/ms0> {{ ?s ?p ?o }} }};").count(BASE) == 0

    assert live.restore(tmp_path / "b.zip", overwrite=True).warnings == []
    assert quads(live) == before
