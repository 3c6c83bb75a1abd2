import re
import shutil

import pytest
from lxml import html
from private_records import BASE, FILES, MARC21, PSALTER, description, tei, written
from served_store import served

from pecia import Catalogue
from pecia.api.web.snapshots import Views
from pecia.catalogue import redaction
from pecia.errors import EditError
from pecia.formats import marc
from pecia.formats.tei_private import without_comments
from pecia.mappings import private
from pecia.store import Store
from pecia.store.public_view import cache, derive

OF_DRAFTS = {"zqdraft", "zqaunt", "zqoffer", "zqterms", "zqinvoice"}  # which exports include
HERBAL = f"{BASE}item/wex/herbal"


def words_in(path):
    files = sorted(path.rglob("*.*")) if path.is_dir() else [path]
    return private_words(" ".join(file.read_text(encoding="utf-8") for file in files))


def private_words(text):
    return set(re.findall(r"zq[a-z]+", text.lower()))


def public_text(catalogue, views=None):
    """All statements that the public is served."""
    own = views or Views(Store(catalogue.path))
    try:
        with own.open(with_drafts=False) as view:
            return "\n".join(sorted(map(str, view.index.quads_for_pattern(None, None, None))))
    finally:
        if not views:
            own.close()


def holding(tmp_path, **files):
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(written(tmp_path / "in", {name.replace("_", "."): t for name, t in files.items()}), validate=False)
    return catalogue


@pytest.mark.parametrize("to", ["turtle", "nquads", "jsonld", "crm", "skos", "tei-authorities", "marcxml-authorities"])
def test_rdf_and_authorities_have_private_words_only_when_asked(planted, tmp_path, to):
    report = planted.export(to, tmp_path / "public")
    assert words_in(tmp_path / "public") <= OF_DRAFTS
    assert "zqaunt" in words_in(tmp_path / "public")
    assert any("--with-private" in warning.message and "583 $x" in warning.message for warning in report.warnings)
    planted.export(to, tmp_path / "whole", with_private=True)
    assert words_in(tmp_path / "whole") >= {"zqlisted", "zqtown"}


def test_records_are_chosen_by_all_that_they_say(planted, tmp_path):
    planted.export("turtle", tmp_path / "out", query='SELECT ?s { ?s ms:wording "Zqcost" }')
    assert "Okherbal" in (tmp_path / "out").read_text(encoding="utf-8")
    assert not words_in(tmp_path / "out")


def test_print_has_private_words_only_when_asked(planted, tmp_path):
    index = "Notes=SELECT ?s ?w { ?s ms:wording ?w }"
    planted.print(tmp_path / "public.html", kind="analytical", indices=["all", index])
    assert not words_in(tmp_path / "public.html")
    assert "Okprovenance" in (tmp_path / "public.html").read_text(encoding="utf-8")
    planted.print(tmp_path / "whole.html", kind="analytical", with_private=True)
    assert words_in(tmp_path / "whole.html") >= {"zqdonor", "zqcost", "zqnote"}


OWN_FORMATS = [("herbal.mrk", "marcxml"), ("almanac.mrk", "unimarcxml"), ("psalter.xml", "tei")]


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize(("name", "to"), OWN_FORMATS)
def test_a_record_in_its_own_format_is_whole_and_still_private(tmp_path, name, to, fresh):
    report = holding(tmp_path, **{name: FILES[name]}).export(to, tmp_path / "out", fresh=fresh)
    assert words_in(tmp_path / "out") >= private_words(FILES[name]) - ({"zqcomment"} if fresh else set())
    assert not [warning for warning in report.warnings if "private" in warning.message]
    again = Catalogue(tmp_path / "again")
    again.ingest(tmp_path / "out", validate=False)
    assert not private_words(public_text(again))


CONVERSIONS = [
    *((name, to, None) for name, own in OWN_FORMATS for to in ("marcxml", "unimarcxml", "tei", "pcc") if to != own),
    ("herbal.mrk", "marcxml", "plovdiv"),
]


@pytest.mark.parametrize(("name", "to", "profile"), CONVERSIONS)
def test_a_conversion_leaves_private_text_out_or_keeps_it_private(tmp_path, name, to, profile):
    catalogue = holding(tmp_path, **{name: FILES[name]})
    report = catalogue.export(to, tmp_path / "out", profile=profile)
    assert not words_in(tmp_path / "out")
    assert [warning for warning in report.warnings if "private is left out" in warning.message]
    catalogue.export(to, tmp_path / "all", profile=profile, with_private=True)
    assert bool(words_in(tmp_path / "all")) == (to != "pcc")
    again = Catalogue(tmp_path / "again")
    again.ingest(tmp_path / "all", validate=False, profile=profile)
    assert not private_words(public_text(again))


def test_plovdiv_s_missing_leaves_are_public(tmp_path):
    record = "=LDR  00000ntm a2200000 i 4500\n=001  p\n=245  10$aMenaion\n=583  \\\\$xTwo leaves lost\n"
    for profile, is_shown in (("plovdiv", True), ("marc21", False)):
        catalogue = Catalogue(tmp_path / profile)
        catalogue.ingest(written(tmp_path / f"{profile}-in", {"p.mrk": record}), profile=profile, validate=False)
        assert ("Two leaves lost" in public_text(catalogue)) == is_shown


def reword(catalogue, old, new):
    catalogue.update(
        f'DELETE {{ ?s ms:wording "{old}" }} INSERT {{ ?s ms:wording "{new}" }} WHERE {{ ?s ms:wording "{old}" }}',
        validate=False,
    )


@pytest.mark.parametrize("as_rdf", [False, True])
def test_an_edit_does_not_make_a_private_note_public(tmp_path, as_rdf):
    catalogue = holding(tmp_path, herbal_mrk=MARC21, psalter_xml=PSALTER)
    if as_rdf:
        catalogue.export("nquads", tmp_path / "all.nq", with_private=True)
        catalogue = Catalogue(tmp_path / "from-rdf")
        catalogue.ingest(tmp_path / "all.nq", validate=False)
    edits = {"Zqappraised": "Zqvalued", "Zqcost": "Zqbill", "Zqnote": "Zqmemo", "Okrebound": "Okmended"}
    edits["Okmonk had it from Zqthief."] = "Okmonk once had it from Zqthief."
    for old, new in edits.items():
        reword(catalogue, old, new)
    assert private_words(str(list(catalogue.query("SELECT ?w { ?s ms:wording ?w }")))) >= {
        "zqvalued",
        "zqbill",
        "zqmemo",
    }
    text = public_text(catalogue)
    assert "Okmended" in text
    assert "once had it" in text
    assert not private_words(text)


def test_an_edit_of_the_indicator_makes_a_field_private_or_public(tmp_path):
    catalogue = holding(tmp_path, herbal_mrk=MARC21)
    catalogue.update(
        """DELETE { ?s ms:indicators ?old } INSERT { ?s ms:indicators ?new } WHERE {
        VALUES (?words ?new) { ("Zqappraised" "1#") ("Okprovenance" "0#") }
        ?s ms:wording ?words ; ms:indicators ?old }""",
        validate=False,
    )
    text = public_text(catalogue)
    assert private_words(text) == {"zqappraised"}
    assert "Okprovenance" not in text


def test_a_correction_in_the_form_keeps_a_note_private(tmp_path):
    catalogue = holding(tmp_path, herbal_mrk=MARC21, psalter_xml=PSALTER)
    with served(catalogue.path) as site:
        token = site.as_cataloguer()
        for record in ("wex/herbal", "lyme/psalter"):
            page = site.get("desk/describe", params={"record": record}, headers=token)
            form = max(html.fromstring(page.text).forms, key=lambda form: len(form.inputs))
            typed = {name: re.sub(r"Zq\w+", r"\g<0>new", text) for name, text in form.form_values()}
            typed[max(name for name in typed if name.startswith("0/10"))] = "Ada, from the book"
            assert site.post("desk/describe", data={**typed, "save": "true"}, headers=token).status_code < 400
    found = private_words(str(list(catalogue.query("SELECT ?w { ?s ms:wording ?w }"))))
    assert found >= {"zqdonornew", "zqcostnew", "zqsellernew", "zqnotenew", "zqthiefnew", "zqbindingnew"}
    assert not private_words(public_text(catalogue))


def test_a_wording_cannot_move_private_words_out_of_their_element(tmp_path):
    catalogue = holding(tmp_path, psalter_xml=PSALTER)
    with pytest.raises(EditError, match=r"private words public .*Zqthief"):
        reword(catalogue, "Okmonk had it from Zqthief.", "It came from Zqthief, and went to Okmonk")


def test_one_edit_redacts_and_indexes_one_record(tmp_path, monkeypatch):
    records = {f"r{n}_mrk": MARC21.replace("=001  herbal", f"=001  r{n}").replace("MS 1", f"MS {n}") for n in range(5)}
    catalogue = holding(tmp_path, **records)
    views = Views(Store(catalogue.path))
    public_text(catalogue, views)
    read, indexed = [], []
    redact_all, update = redaction.redact_all, derive.EmbeddedBackend.update
    catalogue.update(f'INSERT DATA {{ <{BASE}item/wex/r1> ms:hasNote [ ms:wording "New" ] }}', validate=False)
    monkeypatch.setattr(redaction, "redact_all", lambda jobs: read.extend(jobs) or redact_all(jobs))
    monkeypatch.setattr(
        derive.EmbeddedBackend, "update", lambda *given: indexed.extend(given[3].stale) or update(*given)
    )
    followed = public_text(catalogue, views)
    views.close()
    monkeypatch.undo()
    assert [job.owners[0].path for job in read] == indexed == ["wex/r1"]
    assert followed == public_text(catalogue)


def test_a_store_with_nothing_private_is_served_as_it_is(tmp_path):
    catalogue = holding(tmp_path, open_xml=tei(description("open")))
    assert "Oknumber" in public_text(catalogue)
    catalogue.export("turtle", tmp_path / "out")
    assert not (catalogue.path / "served").exists()


def test_a_change_of_the_rules_needs_no_ingest(tmp_path, monkeypatch):
    catalogue = holding(tmp_path, herbal_mrk=MARC21)

    def searched():
        with served(catalogue.path) as site:
            return site.get("search", params={"q": "Okprovenance", "format": "json"}).json()["total"]

    assert searched() == 1
    monkeypatch.setitem(private.rules()["marc21"], "fields", ["561"])
    try:
        for cached in (private.rules_digest, private.marc_rules):
            cached.cache_clear()
        assert searched() == 0
    finally:
        monkeypatch.undo()
        for cached in (private.rules_digest, private.marc_rules):
            cached.cache_clear()


def test_the_cache_may_be_damaged_and_is_not_backed_up(tmp_path):
    catalogue = holding(tmp_path, herbal_mrk=MARC21)
    before = public_text(catalogue)
    (catalogue.path / cache.FILE).write_bytes(b"no database" * 100)
    assert public_text(catalogue) == before
    catalogue.backup(tmp_path / "backup.zip")
    shutil.unpack_archive(tmp_path / "backup.zip", tmp_path / "unpacked")
    assert not list((tmp_path / "unpacked").rglob(cache.FILE))
    assert "zqdonor" in words_in(tmp_path / "unpacked" / "graph.nq")


def test_a_read_only_store_is_redacted_elsewhere(tmp_path, monkeypatch):
    catalogue = holding(tmp_path, herbal_mrk=MARC21)
    monkeypatch.setattr("os.access", lambda path, mode: not str(path).startswith(str(catalogue.path)))
    text = public_text(catalogue)
    assert "Okherbal" in text
    assert not private_words(text)
    assert not {cache.FILE, "served"} & {file.name for file in catalogue.path.iterdir()}


def test_a_record_that_cannot_be_redacted_is_not_shown(tmp_path, monkeypatch):
    catalogue = holding(tmp_path, herbal_mrk=MARC21, open_xml=tei(description("open")))
    monkeypatch.setattr(marc, "redact_marc", None)
    assert HERBAL not in public_text(catalogue)
    assert "Oknumber" in public_text(catalogue)


def test_the_entities_of_an_rdf_file_of_drafts_are_hidden(planted, tmp_path):
    planted.export("nquads", tmp_path / "all.nq")
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(tmp_path / "all.nq", validate=False, draft=True)
    assert list(catalogue.query('SELECT ?p { ?p rdfs:label "Okuncited" }'))
    assert "Okuncited" not in public_text(catalogue)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_only_comments_in_the_root_are_taken_out(encoding):
    text = "<!-- licence --><a><!-- <b> --><![CDATA[<!-- text -->]]></a>"
    assert without_comments(text.encode(encoding)) == text.replace("<!-- <b> -->", "").encode(encoding)


@pytest.mark.parametrize("hidden", ["Aazqform", "Zqform"])  # of equals, the first in order becomes the label
@pytest.mark.parametrize("mark", ["", ' type="private"'])
def test_a_record_from_rdf_does_not_show_the_form_of_a_name_that_another_hides(tmp_path, mark, hidden):
    def owned(name, form, mark=""):
        return tei(
            description(name, f'<history><provenance{mark}><persName key="p">{form}</persName></provenance></history>')
        )

    holding(tmp_path, a_xml=owned("a", "Okform"), b_xml=owned("b", hidden, mark)).export(
        "nquads", tmp_path / "all.nq", with_private=True
    )
    catalogue = Catalogue(tmp_path / "from-rdf")
    catalogue.ingest(tmp_path / "all.nq", validate=False)
    if not mark:
        assert hidden in public_text(catalogue)
        catalogue.withdraw("MS b")
    assert 'label> "Okform"' in public_text(catalogue)
    assert not private_words(public_text(catalogue))


def test_harvesters_are_told_of_a_record_that_is_made_private(tmp_path):
    catalogue = holding(tmp_path, a_xml=tei(description("a")), b_xml=tei(description("b", "", ' type="private"')))
    catalogue.update(f'INSERT DATA {{ <{BASE}item/lyme/a> ms:type "private" }}', validate=False)
    with served(catalogue.path) as site:
        headers = site.get("oai", params={"verb": "ListIdentifiers", "metadataPrefix": "oai_dc"}).text
    assert re.findall(r"<header([^>]*)>.*?lyme/(\w)", headers, re.DOTALL) == [(' status="deleted"', "a")]


@pytest.mark.parametrize(
    ("heading", "is_public"),
    [
        ("Notes (private)", False),
        ("Donor address (confidential)", False),
        ("Price - not for publication", False),
        ("Внутреннее примечание", False),
        ("Private owners", True),
    ],
)
def test_a_heading_marks_a_column_as_private_among_other_words(desk, heading, is_public):
    desk.ingest(desk.write("a.csv", f"Shelfmark,Title,{heading}\nMS 1,Herbal,Quagga\n"))
    assert b"Quagga" in desk.export("nquads", with_private=True)
    assert (b"Quagga" in desk.export("nquads")) == is_public


def test_a_listed_person_whom_only_a_private_note_names_is_hidden(desk):
    people = "".join(
        f'<person xml:id="{name}"><persName>{name} of Lyme</persName></person>'
        for name in ("Donor", "Scribe", "Uncited")
    )
    listed = desk.write(
        "people.xml",
        f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader/><text><body><listPerson>{people}</listPerson></body></text></TEI>',
    )
    names = '<persName key="Donor">A donor</persName> and <persName key="Scribe">a scribe</persName>'
    history = (
        f'<provenance type="private">{names}</provenance><provenance><persName key="Scribe">S</persName></provenance>'
    )
    desk.ingest(listed, desk.tei("a.xml", body=f"<history>{history}</history>"))
    for options, expected in (({"with_private": True}, 3), ({}, 2)):
        found = set(re.findall(rb"(\w+) of Lyme", desk.export("nquads", **options)))
        assert (len(found), b"Donor" in found) == (expected, expected == 3)
