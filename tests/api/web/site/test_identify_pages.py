"""The form that identifies arms, and the bearers on a book's page. All coats and records are invented."""

import pytest
from served_store import add, tei
from site_records import book

from tests.api.web.site.test_site_marks import said


@pytest.fixture
def site(own, tmp_path):
    (tmp_path / "armorial.csv").write_text("bearer,blazon\n<b>Quill</b>,Vert a chev. betw. three owls or\n", "utf-8")
    own.catalogue.ingest(tmp_path / "armorial.csv")
    notes = {
        "worn": "Arms: a chevron or between three birds, field green.",
        "named": "Arms of Odo Thornwick: purpure, a bend or.",
        "unrelated": "Arms: purpure, a bend or.",
    }
    add(own.catalogue, **{n: tei(n, book(history=f"<provenance>{note}</provenance>")) for n, note in notes.items()})
    return own


def bearers(site, name):
    facts = said(site, f"item/lyme-library/{name}", "//dl/div")
    return [fact for fact in facts if fact.startswith(("Borne by", "Suggested bearer"))]


def test_the_form_ranks_and_draws(site):
    address = "identify?q=a+chevron+between+three+birds"
    (found,) = said(site, address, "//ul[contains(@class, 'likely')]/li[span/img]")
    assert "<b>Quill</b>" in found
    assert "owl (a kind of bird)" in found
    assert site.get("identify?q=nothing+much").status_code == 400


def test_a_page_states_only_the_bearers_of_its_record_or_of_a_cataloguer(site):
    assert bearers(site, "named") == ["Borne byOdo Thornwick"]
    assert bearers(site, "unrelated") == ["Suggested bearer (inferred)Odo Thornwick"]
    assert bearers(site, "worn") == ["Suggested bearer (inferred)<b>Quill</b>"]
    site.catalogue.link(types="arms")
    for link in site.catalogue.links("review"):
        (site.catalogue.accept if link.item.endswith("/worn") else site.catalogue.reject)(link.id)
    assert bearers(site, "worn") == ["Borne by<b>Quill</b>"]
    assert bearers(site, "unrelated") == []
