"""Watermarks and arms, and stated against parsed values. All records here are invented."""

import pytest

from pecia.ingest.interpret import interpret
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.tei import read_tei
from pecia.ingest.unpack import unpack
from pecia.model import Kind


def described(body, identifier="m"):
    xml = f'<msDesc xmlns="http://www.tei-c.org/ns/1.0" xml:id="{identifier}">{body}</msDesc>'
    (record,) = read_tei(xml.encode(), "m.xml", pytest.fail, "lib").records
    return interpret(record, pytest.fail)


def physical(content, attributes=""):
    return described(f"<physDesc><objectDesc><supportDesc {attributes}>{content}</supportDesc></objectDesc></physDesc>")


def watermarks(text):
    return list(physical(f"<support>{text}</support>").root.children(Kind.WATERMARK_OCCURRENCE))


def arms(text, identifier="m"):
    record = described(f"<history><provenance>{text}</provenance></history>", identifier)
    return list(record.root.children(Kind.ARMS_OCCURRENCE))


def test_each_watermark_has_its_own_motif_leaves_and_match():
    crown, horn = watermarks("Paper. Watermarks: crown (fols. 1–8), Briquet 4846; horn, cf. Briquet 7684.")
    assert (crown.get("motif"), crown.get("locus"), crown.get("identicalMark")) == ("crown", "1–8", "mark/briquet-4846")
    assert (horn.get("identicalMark"), horn.get("similarMark")) == (None, "mark/briquet-7684")


@pytest.mark.parametrize(
    "text",
    [
        "Watermarks: i) anchor, Briquet 481, ii) bell",
        "Watermarks: anchor (not found in Piccard) and bell",
        "<watermark>anchor</watermark> <watermark>bell</watermark>",
    ],
)
def test_neighbouring_watermarks_stay_apart(text):
    assert [mark.get_all("motif") for mark in watermarks(text)] == [["anchor"], ["bell"]]


@pytest.mark.parametrize(
    "text",
    [
        "Watermark: scales on fols. 3, 4 and a bow on fols. 8, 9.",
        "Watermarks: (fols. 3, 4) scales, cf. Briquet 2400, (fols. 8, 9), bow.",
        "Watermark: fols. 3, 4: scales, fols. 8, 9: bow.",
        "<watermark>Två typer, våg f. 3+4 och en pilbåge (f. 8+9).</watermark>",
    ],
)
def test_marks_on_different_leaves(text):
    assert [(mark.get("motif"), mark.get("locus")) for mark in watermarks(text)] == [
        ("scales", "3, 4"),
        ("bow", "8, 9"),
    ]


@pytest.mark.parametrize(
    ("text", "locus", "leaf"),
    [
        ("Parchment (fols. 1–9) and paper (fols. 10–20), watermark hand, star above.", "10–20", None),
        ("Watermark: bell (upper part: fols. 3, 5; lower part: fols. 4, 6).", "3, 5, 4, 6", None),
        ("Watermark: bell (same as part B, fols. 19–20).", None, None),
        ("The flyleaves (fols. 1, 156) have a watermark of a bell.", "1, 156", "endleaf"),
        ("Supply leaves with watermark bell.", None, "later leaf"),
    ],
)
def test_the_leaves_of_a_watermark(text, locus, leaf):
    assert [(mark.get("locus"), mark.get("standsOn")) for mark in watermarks(text)] == [(locus, leaf)]


def test_a_class_is_not_named_after_one_of_its_watermarks():
    record = physical('<support><watermark><ref target="watermark:T1">Shield with a bear</ref></watermark></support>')
    (mark,) = record.root.children(Kind.WATERMARK_OCCURRENCE)
    assert (mark.get("showsDesign"), mark.get("identicalMark")) == ("mark/lib/t1", None)
    assert [entity.label for entity in record.entities if "mark/lib/t1" in entity.keys] == ["Class T1"]


def test_a_date_may_be_quoted_in_an_attribute():
    (mark,) = watermarks('<watermark>Hat, Briquet 3400 <placeName>Venice</placeName> <date when="1542"/></watermark>')
    assert [each.get("label") for each in mark.children(Kind.ATTESTATION)] == ["Venice 1542"]


def test_a_term_is_one_watermark():
    (mark,) = watermarks("<watermark><term>Hand; flower</term></watermark>")
    assert mark.get_all("motif") == ["flower", "hand"]


def test_words_outside_an_element_give_its_likeness_and_leaves():
    (mark,) = watermarks("Paper, cf. <watermark>Briquet 1324</watermark>")
    assert (mark.get("identicalMark"), mark.get("similarMark")) == (None, "mark/briquet-1324")
    (mark,) = watermarks("<p>Paper.</p><p>(fols. 2, 4) <watermark>anchor</watermark></p>")
    assert mark.get("locus") == "2, 4"


@pytest.mark.parametrize("text", ["Paper, no watermarks.", "Paper, repaired by a later hand with a cross."])
def test_no_watermark(text):
    assert watermarks(text) == []


def test_only_a_watermark_from_prose_is_marked_as_parsed():
    assert watermarks("Paper; watermark: anchor.")[0].get("parsed") == "hasWatermark"
    assert watermarks("Paper; <watermark>anchor</watermark>.")[0].get("parsed") is None


def test_marc_notes(tmp_path):
    notes = {"500": "Watermark: anchor, similar to Briquet 481.", "561": "Arms of Odo Thornwick on f. 1r."}
    fields = "".join(
        f'<datafield tag="{tag}" ind1=" " ind2=" "><subfield code="a">{text}</subfield></datafield>'
        for tag, text in notes.items()
    )
    path = tmp_path / "record.xml"
    path.write_text(
        f'<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000ntm a2200000 a 4500</leader>{fields}</record>',
        encoding="utf-8",
    )
    (item,) = [item for item in unpack([path]) if hasattr(item, "record")]
    root = interpret(read_marc(item.record, pytest.fail), pytest.fail).root
    (mark,), (coat,) = root.children(Kind.WATERMARK_OCCURRENCE), root.children(Kind.ARMS_OCCURRENCE)
    assert mark.get("similarMark") == "mark/briquet-481"
    assert (coat.get("locus"), coat.get("suggestedOwner").rpartition("/")[2]) == ("1r", "odo-thornwick")


def test_the_same_arms_in_other_words_are_one():
    wordings = ("Arms: gules, three crossed keys or.", "Armes: de gueules à trois coquilles d'argent.")
    other, french = (arms(text)[0].get("refersTo") for text in wordings)
    assert arms("Shield (gu. 3 escallops arg.) on fol. 2.")[0].get("refersTo") == french != other


def test_unidentified_arms_of_two_books_are_not_one():
    assert arms("Erased coat of arms.", "a")[0].get("refersTo") != arms("Erased coat of arms.", "b")[0].get("refersTo")


@pytest.mark.parametrize(
    "text",
    [
        'Given by <persName key="p1">Odo</persName>, whose arms are on fol. 1, to <persName key="p2">Ann</persName>.',
        '<persName key="p1">Odo Thornwick</persName> (d. 1750): armorial bookplate.',
        'With the arms of <persName key="p1">Odo Thornwick</persName>.',
    ],
)
def test_arms_suggest_their_bearer_as_owner(text):
    assert [coat.get_all("suggestedOwner") for coat in arms(text)] == [["agent/lib/p1"]]


@pytest.mark.parametrize("bearer", ["England", "St George of England"])
def test_a_realm_or_a_saint_is_no_owner(bearer):
    (coat,) = arms(f"With the arms of {bearer}.")
    assert coat.get("suggestedOwner") is None


@pytest.mark.parametrize("text", ["Sold at the Queen's Arms, London.", "A drawing of a man with raised arms."])
def test_no_arms(text):
    assert arms(text) == []


@pytest.mark.parametrize(
    ("text", "carrier", "locus"),
    [
        ("Prayers on fol. 9r–v. Shield of arms, painted over, on fol. 1r.", "leaf", "1r"),
        ("Coat of arms stamped on both covers.", "binding", None),
        ("Armorial bookplate on the front cover.", "bookplate", None),
    ],
)
def test_where_arms_stand(text, carrier, locus):
    assert [(coat.get("standsOn"), coat.get("locus")) for coat in arms(text)] == [(carrier, locus)]


def test_two_coats_in_a_row_stay_apart():
    assert len(arms("Their arms are gules a cross argent, and or a chief sable.")) == 2


@pytest.mark.parametrize(
    ("attributes", "years", "is_parsed"),
    [('notBefore="1420" notAfter="1430"', [1420, 1430], False), ("", [1401, 1500], True)],
)
def test_a_stated_date_wins(attributes, years, is_parsed):
    root = described(f"<history><origin><origDate {attributes}>s. xv</origDate></origin></history>").root
    assert [root.number("earliestYear"), root.number("latestYear")] == years
    assert ("earliestYear" in root.get_all("parsed")) is is_parsed


def test_a_stated_material_and_count_win():
    extent = "<support>Paper</support><extent>ii + 30 leaves {}</extent>"
    stated = physical(extent.format('<measure type="leaves" quantity="32"/>'), 'material="perg"').root
    worded = physical(extent.format("")).root
    assert (stated.get("material"), stated.number("leafCount"), stated.get("parsed")) == ("parchment", 32, None)
    assert (worded.get("material"), worded.number("leafCount")) == ("paper", 30)
    assert {"material", "leafCount"} <= set(worded.get_all("parsed"))


def test_a_number_of_piccard_online_is_the_mark_that_wzis_has_under_it():
    old, new, other = (
        {key for entity in physical(f"<support>Watermark: {cited}.</support>").entities for key in entity.keys}
        for cited in ("Piccard-Online 100234", "DE4620-PO-100234", "DE4620-PO-100235")
    )
    assert old & new - other


@pytest.mark.parametrize(
    "text",
    [
        "The arms of Percy, reported by Coxe, are not in the book.",
        "The arms of Percy seen by Coxe cannot be found.",
        "Nowhere does it bear the arms of Percy.",
        "Das Wappen der Fugger fehlt.",
        "None of the shields has the arms of Bohun.",
    ],
)
def test_arms_that_are_denied_at_a_distance_are_not_shown(text):
    assert arms(text) == []
