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
