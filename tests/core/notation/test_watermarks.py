"""Invented descriptions of watermarks, and the shared cases."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pecia.mappings.notation.watermarks import find_watermarks, read_watermark

REFERENCES = [  # = is identical, ~ is similar
    ("anchor, Briquet 401", ["Briquet=401"]),
    ("Briquet nos. 6170–1", ["Briquet=6170", "Briquet=6171"]),
    ("Briquet 6170-72", ["Briquet~6170", "Briquet~6171", "Briquet~6172"]),
    ("type Briquet 2400-2600", ["Briquet~2400-2600"]),
    ("cf. Briquet 14871 (Brescia, 1457) and 14873, 1470", ["Briquet~14871", "Briquet~14873"]),
    ("identical with Briquet 11 and similar to Briquet 12", ["Briquet=11", "Briquet~12"]),
    ("similar to Briquet 11; identical with Heawood 12", ["Briquet~11", "Heawood=12"]),
    ("bell, cf. Briquet 4000; bow, Briquet 800", ["Briquet~4000", "Briquet=800"]),
    ("almost identical to Briquet 500", ["Briquet~500"]),
    ("similar, but not identical, to Briquet 500", ["Briquet~500"]),
    ("Briquet 500 (similar)", ["Briquet~500"]),
    ("Briquet 500?", ["Briquet~500"]),
    ("Briquet 500 is close", ["Briquet~500"]),
    ("Briquet 500, cf. Heawood 7", ["Briquet=500", "Heawood~7"]),
    ("not in Briquet, but cf. no. 13450", ["Briquet~13450"]),
    ("not in Briquet but cf. 2640", ["Briquet~2640"]),
    ("unlike Briquet 500", []),
    ("not Briquet 500", []),
    ("scales, does not match Briquet 500", []),
    ("pot, cannot be identified with Briquet 500", []),
    ("scales; Briquet 500 can be ruled out", []),
    ("no sign of the watermark Briquet 500", []),
    ("the bull's head (Briquet 14183) reported by Coxe is not there", []),
    ("No watermark could be found, although Madan reports an anchor (Briquet 428)", []),
    ("aquila, non corrisponde a Briquet 85", []),
    ("aigle, différent de Briquet 85", []),
    ("This paper lacks the unicorn watermark (Briquet 10013)", []),
    ("We found no unicorn watermark (Briquet 10013)", []),
    ("The unicorn (Briquet 10013) of MS. Lee 1 is not found here", []),
    ("Sans filigrane; pas la licorne (Briquet 10013)", []),
    ("crown, does not match Briquet 4846, Briquet 4847 or Heawood 12", []),
    ("crown, does not match Briquet 4846, but Briquet 4847", ["Briquet=4847"]),
    ("not very clear but certainly Briquet 85", ["Briquet=85"]),
    ("not in Piccard, Briquet 85", ["Briquet=85"]),
    ("eagle, may be Briquet 85", ["Briquet~85"]),
    ("Adler, vermutlich Briquet 85", ["Briquet~85"]),
    ("Turm, PO 100234", ["Piccard=100234"]),
    ("No watermark; not the unicorn (Briquet 10013)", []),
    ("No trace of the unicorn (Briquet 10013)", []),
    ("Briquet 10013 is not found", []),
    ("stag, not resembling Briquet 3300, close to Briquet 3310", ["Briquet~3310"]),
    ("Briquet 500 (1460); Heawood 7 (1613) is dissimilar", ["Briquet=500"]),
    ("not unlike Briquet 500", ["Briquet~500"]),
    ("Briquet 500 or 510", ["Briquet~500", "Briquet~510"]),
    ("grapes, (?) Briquet 13000", ["Briquet~13000"]),
    ("not in Briquet but fairly close to 3380", ["Briquet~3380"]),
    ("similar (excluding countermark) to Heawood 4", ["Heawood~4"]),
    ("Briquet Lettre P 8800 (Prague, 1550)", ["Briquet=8800"]),
    ("Briquet 4, 14600", ["Briquet=14600"]),
    ("Лихачев 1899: 3300", ["Likhachev=3300"]),
    ("Mošin nos. 2600 (AD 1340) and 1590 (AD 1356)", ["Mošin=2600", "Mošin=1590"]),
    ("Piccard 9 (Werkzeug) iii, no. 660", ["Piccard=9 III 660"]),
    ("Piccard XIV, 2, 280", ["Piccard=XIV 2 280"]),
    ("not in Briquet (fol. 35)", []),
    ("not in Briquet, 1450", []),
    ("Briquet 99999", []),
    ("Briquet 1907: 2460 1468–1471", ["Briquet=2460"]),
    ("Briquet III., s. 540, typ 10.540", ["Briquet~10540"]),
    ("ähnlich Piccard-Online 066001", ["Piccard~66001"]),
    ("proche de Briquet n° 3000", ["Briquet~3000"]),
    ("близок к Брике № 3000", ["Briquet~3000"]),
    ("типа Лихачев № 77", ["Likhachev~77"]),
    ("Piccard, Waage, V.2-3", ["Piccard=Waage V 2", "Piccard=Waage V 3"]),
    ("Similar to Piccard 2:3, XI, 100", ["Piccard~2:3 XI 100"]),
    ("no. 3350 in Mošin–Traljić (AD 1334)", ["Mošin-Traljić=3350"]),
    ("Gravell Pot.150.1", ["Gravell=Pot 150.1"]),
    ("cf. Churchill 300", ["Churchill~300"]),
    ("WZMA AT8500-1000_I", ["WZMA=AT8500-1000_I"]),
    ("vgl. WZIS DE1000-PO-20000", ["WZIS~DE1000-PO-20000"]),
    ("AT3800-PO-20001", ["WZIS=AT3800-PO-20001"]),
    ("Piccard BE1000-PO-20002", ["WZIS=BE1000-PO-20002"]),
    ("WZMA AT8500-1000_I, AT8100-PO-20003", ["WZMA=AT8500-1000_I", "WZIS=AT8100-PO-20003"]),
]

PROSE = [  # the motifs of each mark
    ("Paper. Watermarks: crown with cross cf. Briquet 4700, bell, cf. Briquet 4000.", [("crown", "cross"), ("bell",)]),
    ("Paper; watermark anchor; written by one hand in two columns with a crown in the margin.", [("anchor",)]),
    ("There is a shears watermark on f. 6.", [("scissors",)]),
    ("The main watermark is a unicorn.", [("unicorn",)]),
    ("Similar to Briquet, Main 10700.", [("hand",)]),
    ("Wasserzeichen: 1. Ochsenkopf. Darüber Stern. 2. Dreiberg.", [("bulls-head", "star"), ("mounts",)]),
    ("Бумага с филигранью: голова шута.", [("foolscap",)]),
    ("European paper with watermark. Catchwords.", [()]),
    ("Watermarks: anchor, bell and crown.", [("anchor",), ("bell",), ("crown",)]),
    ("Watermark: crescent and star.", [("crescent", "star")]),
    ("Watermarks: crescent and star, cf. Briquet 5340.", [("crescent", "star")]),
    ("Watermarks: hand with flower and hand with star.", [("hand", "flower"), ("hand", "star")]),
    ("Watermarks (a) key, without ring (b) crown.", [("key",), ("crown",)]),
    ("Watermarks: cf. ‘Gobelet’ Briquet 45 (1340) ‘cercle’, Briquet 29, ‘Truc’, Briquet 27.", [(), ("circle",), ()]),
    ("Watermarks: bell, cf. Briquet 4000; teapot, close to Briquet 10600.", [("bell",), ()]),
    ("Watermarks: bell, crescent and star, cf. Briquet 5340.", [("bell",), ("crescent", "star")]),
    ("Watermarks: Briquet 15850 (Genoa 1334) and the other similar to Briquet 3160.", [(), ()]),
    ("Filigrány ve tvaru koruna, ve tvaru kotvy.", [("crown",), ("anchor",)]),
    ("Wasserzeichen: Krone ohne Stern.", [("crown",)]),
    ("No watermark; not the unicorn (Briquet 10013).", []),
    ("Paper, no watermark.", []),
    ("Watermark not visible.", []),
    ("Papier ohne Wasserzeichen", []),
    ("Italy, about 1500 (based on watermarks).", []),
    ("Initials with red filigree, and a lion.", []),
    ("Initiales filigranées.", []),
]

PIECES = st.sampled_from(
    ["Briquet", "Piccard", "cf.", "no.", "12", "3-9", "XI", "watermark", "crown", *"();,.\n", "and"]
)


@pytest.mark.parametrize(("text", "expected"), REFERENCES)
def test_references_and_their_closeness(text, expected):
    signs = {"identical": "=", "similar": "~"}
    assert [f"{r.repertory}{signs[r.match]}{r.number}" for r in read_watermark(text).references] == expected


@pytest.mark.parametrize(("prose", "motifs"), PROSE)
def test_prose_gives_marks_only_where_it_says_so(prose, motifs):
    assert [mark.motifs for mark in find_watermarks(prose).marks] == motifs


def test_each_mark_has_its_own_leaves_and_references():
    marks = read_watermark("(fols. 1–8) bell, Briquet 4000; (fols. 9, 12) bow, cf. Piccard 120000").marks
    assert [(mark.locus, [cited.url for cited in mark.references]) for mark in marks] == [
        ("fols. 1–8", ["https://briquet-online.at/4000"]),
        ("fols. 9, 12", [None]),
    ]


@pytest.mark.parametrize(
    ("text", "attested"),
    [
        ("Briquet 3668, Venice 1454–60", [("3668", 1454, 1460, ("Venice",))]),
        ("cf. Briquet 11 (Genoa, 1483) and 12 (1505/6)", [("11", 1483, 1483, ("Genoa",)), ("12", 1505, 1506, ())]),
        ("Briquet 11, 12 (Udine and Milan, 1430 × 1450)", [("11 12", 1430, 1450, ("Udine", "Milan"))]),
        ("Briquet 11 (dated 1577, Basel)", [("11", 1577, 1577, ("Basel",))]),
        ("Mošin no. 1324 = AD 1320–30", [("1324", 1320, 1330, ())]),
        ("Heawood 1469, attested in the 1620s", [("1469", 1620, 1629, ())]),
        ("Ochsenkopf, Würzburg, 1465. Piccard-Online 68000", [("68000", 1465, 1465, ("Würzburg",))]),
        ("Брике № 3000 (1470 г.)", [("3000", 1470, 1470, ())]),
        ("Briquet 11 (1440, but variants until 1490)", [("11", 1440, 1440, ())]),
        ("Briquet 1469, 1470", []),
        ("Briquet 11 (Stevenson 1968)", []),
        ("Briquet 11 (fol. 1400)", []),
        ("Piccard VII 1400-1500 (cf. 1450)", []),
        ("Briquet 11. The book was bound in 1650", []),
        ("Briquet 11, as in MS 1450", []),
    ],
)
def test_years_and_places_quoted_with_a_reference(text, attested):
    found = [each for mark in read_watermark(text).marks for each in mark.attestations]
    assert [(" ".join(r.number for r in a.references), a.earliest, a.latest, a.places) for a in found] == attested


@pytest.mark.parametrize(
    ("text", "motifs", "countermark", "its_motifs"),
    [
        ("Anchor, with countermark trefoil and BV", ("anchor",), "trefoil and BV", ("trefoil",)),
        ("Anchor with GC countermark, similar to Briquet 500", ("anchor",), "GC", ()),
        ("Anchor. Countermark: crown.", ("anchor",), "crown", ("crown",)),
        ("Aðalmerki: Dreki úr sögu // Mótmerki: Kóróna", None, "Kóróna", ("crown",)),
        ("Anchor; no countermark", ("anchor",), None, ()),
    ],
)
def test_a_countermark_belongs_to_its_mark(text, motifs, countermark, its_motifs):
    (mark,) = read_watermark(text).marks
    assert (mark.countermark, mark.countermark_motifs) == (countermark, its_motifs)
    assert mark.motifs == motifs if motifs else "crown" not in mark.motifs


def test_twins_are_one_watermark_with_the_leaves_of_both():
    (mark,) = read_watermark("Bell, Briquet 4000 (fols. 1, 3); its twin, Briquet 4001 (fols. 2, 4)").marks
    assert (mark.is_twin, len(mark.references), mark.locus) == (True, 2, "fols. 1, 3; fols. 2, 4")


def test_a_motif_that_is_not_listed_is_still_a_mark():
    assert [(mark.wording, mark.motifs) for mark in read_watermark("a teapot").marks] == [("a teapot", ())]


def test_shared_cases(shared):
    rows = [line.split("\t") for line in (shared / "cases" / "notations.tsv").read_text("utf-8").splitlines()]
    cases = [(row[1], json.loads(row[2])) for row in rows if row[0] == "watermark"]
    assert cases
    for text, expected in cases:
        assert read_watermark(text).explain()["references"] == expected["references"]


@given(st.text() | st.lists(PIECES, max_size=30).map(" ".join))
def test_any_text_is_read_and_offsets_give_the_wording(text):
    for marks in (read_watermark(text), find_watermarks(text)):
        assert marks.text == text
        assert all(text[mark.start : mark.end] == mark.wording for mark in marks.marks)


@pytest.mark.parametrize("text", ["Hat, Briquet 3387", "Hat (Briquet 3387)", "Watermark: hat"])
def test_an_ambiguous_word_is_a_motif_where_it_stands_alone(text):
    assert [mark.motifs for mark in read_watermark(text).marks] == [("hat",)]


@pytest.mark.parametrize(
    ("prose", "marks"),
    [
        ("The watermark is not a crown (Briquet 4846) but a mitre.", [("mitre", None)]),
        ("No watermark except for a crown on fol. 12.", [("crown", "fol. 12")]),
        ("Watermarks of a crown on ff. 1-8 and of a bell on ff. 9-16.", [("crown", "ff. 1-8"), ("bell", "ff. 9-16")]),
        ("Watermarks: a dragon and a pair of scissors.", [("dragon", None), ("scissors", None)]),
        ("Watermarks: a bell in quires 1-3 and a key in quires 4-6.", [("bell", None), ("key", None)]),
        ("Watermark: horn (pp. 41-88).", [("horn", "pp. 41-88")]),
        ("Watermark: horn, following Lee (1989, pp. 41-88).", [("horn", None)]),
    ],
)
def test_each_mark_that_is_there_has_its_leaves(prose, marks):
    assert [(*mark.motifs, mark.locus) for mark in find_watermarks(prose).marks] == marks


def test_a_date_may_follow_a_semicolon_within_the_bracket():
    ((quoted,),) = (mark.attestations for mark in read_watermark("ladder (Briquet 5904; Venice 1473)").marks)
    assert (quoted.earliest, quoted.places) == (1473, ("Venice",))
