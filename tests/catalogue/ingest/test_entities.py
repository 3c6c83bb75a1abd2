"""What makes one person or work, and what it is called. The records are invented."""

import pytest

LABELS = "?e a ms:{} ; rdfs:label ?v"
OTHER_NAMES = "?e a ms:Person ; skos:altLabel ?v"


def books(desk, *items):
    """One book for each item, MS 0 and so on."""
    bodies = (f"<msContents><msItem>{item}</msItem></msContents>" for item in items)
    return desk.ingest(*(desk.tei(f"{n}.xml", f"MS {n}", body, f"b{n}") for n, body in enumerate(bodies)))


def text(title, author="", key=""):
    return (
        f"<author>{author}</author>" * bool(author)
        + (f'<title key="{key}">' if key else "<title>")
        + f"{title}</title>"
    )


def test_two_keys_in_one_attribute_are_two_links(desk):
    books(desk, text("Eclogues", key="w1"), text("Georgics", key="w2"), text("Both poems", key="w1 w2"))
    assert desk.values(LABELS.format("Work")) == ["Eclogues", "Georgics"]
    assert desk.values('?text ms:title "Both poems" ; ms:work/rdfs:label ?v') == ["Eclogues", "Georgics"]
    assert desk.values("?work a ms:Work ; skos:altLabel ?v") == []


@pytest.mark.parametrize("reference", ["fmo", "#p1", "#x9", "http://viaf.org/viaf/100218964"])
def test_a_mistyped_reference_does_not_merge_two_keys(desk, reference):
    report = books(
        desk,
        f'<author key="p1" ref="{reference}">William Reed</author>',
        f'<author key="p2" ref="{reference}">Bentivoglio</author>',
    )
    for shelfmark, name in (("MS 0", "William Reed"), ("MS 1", "Bentivoglio")):
        assert desk.values(f'?b ms:shelfmark "{shelfmark}" ; ms:hasUnit/ms:hasText/ms:author/rdfs:label ?v') == [name]
    assert any(reference.rpartition("/")[2].lstrip("#") in str(warning) for warning in report.warnings)


@pytest.mark.parametrize(
    ("wording", "is_name"),
    [("Nicolaus Love", True), ("John Morton", False), ("his brother", False), ("Nicholas", False)],
)
def test_a_wording_is_another_name_only_if_it_is_one(desk, wording, is_name):
    books(desk, *(f'<author key="p1">{name}</author>' for name in [*["Nicholas Love"] * 3, wording]))
    assert desk.values(LABELS.format("Person")) == ["Nicholas Love"]
    assert desk.values(OTHER_NAMES) == [wording] * is_name


def test_a_work_has_its_commonest_title_and_the_author_that_most_copies_name(desk):
    copies = [("De anima", "Aristotle"), ("De Anima", "Aristotle"), ("De anima", ""), ("On the soul, II", "Averroes")]
    books(desk, *(text(*copy, key="w1") for copy in copies), text("De anima", "Avicenna", "w2"))
    rows = desk.catalogue.query("witnesses", {"work": "De anima"})
    assert [(row["title"], row["authorName"]) for row in rows] == [
        *[("De anima", "Aristotle")] * 4,
        ("De anima", "Avicenna"),
    ]


@pytest.mark.parametrize(
    ("title", "author", "is_generic"),
    [
        ("Sermons", "", True),
        ("Sermones varii", "Augustine", True),
        ("Predigten", "", True),
        ("Сборник", "", True),
        ("Treatise on the Mass", "", True),
        ("Letter (private)", "", True),
        ("Franciscan texts", "", True),
        ("Lease of a vineyard at Lyme", "", True),
        ("Medical notes, some by a barber", "", True),
        ("Register of Lyme", "Odo", False),
        ("Alphonsine Tables", "", False),
        ("Carmina", "", True),
        ("Carmina", "Horace", False),
        ("Commentary on the Song of Songs", "Anselm", False),
        ("Sermones super Cantica", "Bernard", False),
        ("Legenda aurea", "", False),
    ],
)
def test_a_generic_title_is_marked(desk, title, author, is_generic):
    books(desk, text(title, author))
    assert desk.values("?work ms:genericTitle true ; rdfs:label ?v") == [title] * is_generic


def test_generic_titles_are_not_ranked(desk):
    dated = '<history><origin><origDate notBefore="1410" notAfter="1420"/></origin></history>'
    for n, last in enumerate(("Prayers", "Topica")):
        items = "".join(f"<msItem>{text(title)}</msItem>" for title in ("Sermons", "Aeneid", "Georgics", last))
        desk.ingest(desk.tei(f"{n}.xml", f"MS {n}", f"<msContents>{items}</msContents>{dated}", f"b{n}"))

    def titles(query):
        return [row["title"] for row in desk.catalogue.query(query)]

    assert titles("most-copied-works") == ["Aeneid", "Georgics", "Topica"]
    assert titles("single-witnesses") == ["Topica"]
    assert titles("texts-together") == ["Aeneid", "Georgics"]


def test_a_title_under_two_keys_is_no_single_witness(desk):
    books(
        desk,
        text("Missal", key="w1"),
        text("Missal", key="w2"),
        text("Topica", "Tully", "w3"),
        text("Topica", key="w4"),
    )
    assert [row["title"] for row in desk.catalogue.query("single-witnesses")] == ["Topica", "Topica"]


def test_an_anonymous_item_of_a_contents_note_is_no_single_witness(desk, tmp_path):
    (tmp_path / "a.mrk").write_text(
        "=LDR  00000ntm a2200000 i 4500\n=001  a\n=245  00$aLiber ruralium\n"
        "=505  00$tDe pratis --$tDe apibus /$rOdo\n=852  \\\\$aLyme$jMS 1\n"
    )
    desk.ingest(tmp_path / "a.mrk")
    assert [row["title"] for row in desk.catalogue.query("single-witnesses")] == ["De apibus", "Liber ruralium"]


def test_an_unkeyed_title_among_keyed_ones_is_no_single_witness(desk):
    books(desk, text("Aeneid", key="w1") + "</msItem><msItem>" + text("De mercatoribus"), text("Topica"))
    assert [row["title"] for row in desk.catalogue.query("single-witnesses")] == ["Aeneid", "Topica"]
