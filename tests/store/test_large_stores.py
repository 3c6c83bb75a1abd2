"""What only a large store needs is tried here on a small one, with the thresholds lowered."""

import sqlite3
from contextlib import closing

import pytest

from pecia.store import claims, generations, loader

BY_ODO = '<msContents><msItem><author key="person_7">Odo of {}</author></msItem></msContents>'


def blobs(desk):
    with closing(sqlite3.connect(desk.folder / "store" / "ledger.sqlite")) as ledger:
        return sorted(ledger.execute("SELECT digest FROM blobs"))


def test_the_loader_and_entities_in_portions_give_the_same_graph(library, new_desk, examples, monkeypatch):
    monkeypatch.setattr(generations, "_FEW_CHARACTERS", 1)
    monkeypatch.setattr(generations, "_BATCH_CHARACTERS", 20_000)
    monkeypatch.setattr(claims, "_CLAIMS_AT_ONCE", 3)
    other = new_desk()
    other.ingest(examples)
    assert other.quads() == library.quads()


def test_a_load_that_fails_says_why(tmp_path):
    with pytest.raises(SyntaxError):
        loader.bulk_load(tmp_path, [b"<urn:a> <urn:b> {"], then_merge=True)


def test_a_catalogue_that_comes_and_goes_leaves_the_others_as_if_they_had_come_together(desk, new_desk):
    lyme = desk.tei("a.xml", body=BY_ODO.format("Lyme"))
    arden = desk.tei("b.xml", "MS 2", BY_ODO.format("Lyme"), "two", "Arden Library")
    desk.ingest(lyme)
    alone = desk.quads()
    desk.ingest(arden)
    together = new_desk()
    together.ingest(lyme, arden)
    assert desk.quads() == together.quads()
    assert len(desk.values("?v a ms:Person")) == 1
    desk.catalogue.remove("MS 2")
    assert desk.quads() == alone


def test_of_a_replaced_or_removed_record_the_ledger_keeps_the_original_but_no_statements(desk, new_desk):
    first = desk.tei("a.xml", body=BY_ODO.format("Lyme"))
    marc = desk.marc("b.xml", ["001 b", "245 00 $aPsalter"])
    desk.ingest(first, marc)
    expected = {first.read_bytes(), *marc.read_bytes().partition(b"<record>")[:1]}
    corrected = desk.tei("a.xml", body=BY_ODO.format("Arden"))
    desk.ingest(corrected)
    desk.catalogue.remove("b")
    afresh = new_desk()
    afresh.ingest(corrected)
    with desk.catalogue._store.read(with_index=False) as snapshot:
        extra = {snapshot.ledger.blob(digest) for (digest,) in set(blobs(desk)) - set(blobs(afresh))}
    assert expected < extra
    assert any(b">Psalter<" in document for document in extra)
    assert not any(b"ms:wording" in document for document in extra)
