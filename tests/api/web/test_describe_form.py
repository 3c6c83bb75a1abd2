"""The web form, filled in as a browser would send it."""

import pytest
from lxml import html
from served_store import served

from pecia import Catalogue
from pecia.api.web import cataloguing

REFERENCE = "4 May 2026, NL, Ede, UB, J. Smit, microfilm."


@pytest.fixture(scope="module")
def site(tmp_path_factory, izbornik, examples):
    folder = tmp_path_factory.mktemp("form") / "store"
    Catalogue(folder).ingest(izbornik, examples / "boethius.tei.xml", examples / "boethius.marc.xml", validate=False)
    with served(folder) as found:
        found.headers.update(found.as_cataloguer())
        yield found


def fields(reply):
    return dict(html.fromstring(reply.text).find_class("questionnaire")[0].form_values())


def form(site, format=None):
    pattern = f'?v ms:sourceFormat "{format}"'
    path = site.values(pattern)[0].partition("record/")[2] if format else ""
    return fields(site.get("desk/describe", params={"record": path}))


def save(site, given, status=303):
    reply = site.post("desk/describe", data=given | {"save": "true"})
    assert reply.status_code == status, html.fromstring(reply.text).find_class("fault")[0].text
    return reply


def signed(given):
    return given | {[name for name in given if name.startswith("0/10/")][-1]: REFERENCE}


def changed(given, old, new):
    name = next(name for name, text in given.items() if old in text)
    return given | {name: given[name].replace(old, new)}


def test_only_cataloguers_get_the_form(site):
    public = {"Authorization": ""}
    for address in ("desk/describe", "desk/describe/names?text=a"):
        assert "sign-in" in site.get(address, headers=public).headers["Location"]
    reply = site.post("desk/describe", data={"0/1.1/0/0": "NL, Ede, UB, ms 9.", "save": "true"}, headers=public)
    assert "sign-in" in reply.headers["Location"]
    assert not site.values('?v ms:shelfmark "ms 9"')


def test_sentences_are_checked_and_names_completed(site):
    assert site.get("desk/describe/check", params={"number": "4.2", "text": "two"}).json() == {"expected": "N hands."}
    assert site.get("desk/describe/names", params={"text": "by <Ioa"}).json() == ["by <Ioann>"]


def test_a_new_record_is_checked_and_saved_as_a_draft(site):
    given = form(site) | {"0/1.1/0/0": "NL, Ede, UB, ms 1.", "0/1.7/0/0": "old", "0/2.2.2/0/0": "f.1r, Alpha"}
    checked = site.post("desk/describe", data=given | {"0/8/0/0": "</textarea><b>"})
    assert [f.name for f in html.fromstring(checked.text).xpath("//*[@aria-invalid]")] == ["0/1.7/0/0"]
    given = fields(checked)
    assert (given["0/8/0/0"], given["0/2.2.2/1/0"]) == ("</textarea><b>", "")
    reply = save(site, given | {"0/1.7/0/0": "C. 12.", "0/2.2.2/1/0": "f.2r, Beta"})
    assert site.values('[] ms:shelfmark "ms 1" ; ms:hasUnit/ms:hasText/ms:incipit ?v') == ["Alpha", "Beta"]
    assert site.get(reply.headers["Location"]).status_code == 200
    assert len(site.catalogue.drafts()) == 1
    assert "already" in save(site, given, 422).text


def test_a_correction_adds_a_reference_and_keeps_the_earlier(site, izbornik, tmp_path):
    given = fields(site.get("desk/describe", params={"record": "gim/sinod1043"}))
    given = changed(given, "2 hands", "3 hands") | {"0/10/0/0": "1 May 2000, NL, Ede, UB, X, de visu."}
    assert "section 10" in save(site, given, 422).text
    save(site, signed(given))
    site.catalogue.export("pcc", tmp_path, changed=True)
    expected = izbornik.read_text("utf-8").replace("2 hands", "3 hands")
    assert (tmp_path / izbornik.name).read_text("utf-8") == f"{expected}10 References: {REFERENCE}\n"
    save(site, signed(given), 409)


def test_a_tei_record_is_corrected_in_place(site, tmp_path):
    given = form(site, format="tei")
    for old, new in [("Aldersey MS 12", "Aldersey MS 21"), ("in Rome", "in Siena"), ("(2)+80", "(2)+82")]:
        given = changed(given, old, new)
    given = changed(given, "<Boethius>, De consolatione", "<Boethius>, Liber de consolatione")
    given = changed(given, "Humanistic minuscule, by <Lorenzo di Neri>.", "")
    save(
        site,
        signed(given | {"0/3.3/0/0": "In pencil.", "0/2.1.2/1/0": "Augustine, Soliloquia.", "0/2.2.2/1/0": "Volventi"}),
    )
    site.catalogue.export("tei", tmp_path, changed=True)
    text = (tmp_path / "boethius.tei.xml").read_text("utf-8")
    for words in (
        "Aldersey MS 21</idno>",
        "in Siena",
        'key="person_thrale"',
        "Liber de consolatione",
        "In pencil.",
        REFERENCE,
    ):
        assert words in text
    assert "Humanistic" not in text
    assert site.values('[] ms:shelfmark "Aldersey MS 21" ; ms:hasUnit/ms:leafCount ?v') == ["82"]
    assert site.values('[] ms:title "Soliloquia" ; ms:incipit "Volventi" ; ms:author/rdfs:label ?v') == ["Augustine"]


def test_a_marc_record_is_corrected_in_place(site, monkeypatch):
    # The TEI record has gone through the server's worker, which is slow to start.
    monkeypatch.setattr(cataloguing, "update", lambda _, text, __: site.catalogue.update(text, validate=False))
    given = form(site, format="marc21")
    name = next(name for name in given if name.startswith("0/6.1/"))
    save(site, signed(given | {name: f"{given[name]} Rebacked."}))
    again = form(site, format="marc21")
    assert again[name] == f"{given[name]} Rebacked."
    assert any(REFERENCE in text for text in again.values())


def test_a_change_with_no_place_in_the_record_is_refused(site):
    given = changed(form(site, format="tei"), "ms, paper", "ms, restored, paper")
    reply = save(site, signed(given), 422)
    assert "1.3 Type" in reply.text
    assert "restored" in fields(reply)["0/1.3/0/0"]
