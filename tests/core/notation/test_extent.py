"""The cases are invented."""

import csv
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pecia.mappings.notation.extent import millimetres, read_extent


@pytest.mark.parametrize(
    ("text", "front", "leaves", "back"),
    [
        ("iii + 84 + i leaves", 3, 84, 1),
        ("Fols. ii + 84", 2, 84, None),
        ("II+84+I'", 2, 84, 1),
        ("I, 84, II Bl.", 1, 84, 2),
        ("Paper, (1)+84+(3), 210x140 mm", 1, 84, 3),
        ("Parchment, (1)+84+(3), 4° (IV), 210x140 mm, 0,1 mm.", 1, 84, 3),
        ("3+84+1", 3, 84, 1),
        ("ii + 1 + 84 + 1 + ii fol.", 3, 84, 3),
        ("i (modern) + 2 (medieval endleaves) + 84", 3, 84, None),
        ("87 leaves (iii + 84) The edges trimmed.", 3, 84, None),
        ("84 Bl. + 1 Vor- und 2 Nachsatzbl.", 1, 84, 2),
        ("84 Blätter + 2 Vorsatzblätter", 2, 84, None),
        ("84 leaves + 2 flyleaves", None, 84, None),
        ("ii flyleaves + 84 folios", 2, 84, None),
        ("84 leaves + 1 note", None, 84, None),
        ("84 leaves, c.", None, 84, None),
        ("1 volume (84 leaves) ; 20 cm", None, 84, None),
        ("1 v. ([84] leaves)", None, 84, None),
        ("82 [i.e. 84] ff.", None, 84, None),
        ("Ff. 1-84", None, 84, None),
        ("cc. 84", None, 84, None),
        ("84 feuillets", None, 84, None),
        ("84 blöð", None, 84, None),
        ("IV+84 лл.", 4, 84, None),
        ("84", None, 84, None),
        ("1,084 leaves", None, 1084, None),
        ("167 pp.", None, 84, None),
        ("XII, 168 S.", None, 84, None),
        ("168 с.", None, 84, None),
        ("Three parchment leaves", None, 3, None),
        ("A single leaf", None, 1, None),
        ("two bifolia", None, 4, None),
        ("2+30", None, None, None),
        ("ii + 40 + 60 + ii leaves", 2, 100, 2),
        ("ii + 2 + 60 + ii leaves", None, None, None),
        ("21+1 ff", None, 22, None),
        ("ff. 21+1", None, 22, None),
        ("12 + 250 pages", None, 131, None),
        ("1.204 Bl.", None, 1204, None),
        ("II, 1 204 Bl.", 2, 1204, None),
        ("1'204 S.", None, 602, None),
        ("ii + 109 leaves (fols. i-ii, 108-9 are flyleaves)", 2, 107, 2),
        ("90 leaves (fols. 1-2 and 90 are paper flyleaves)", 2, 87, 1),
        ("90 leaves, including 4 flyleaves", None, 86, None),
        ("90 leaves, of which 4 are blank", None, 90, None),
        ("part of a leaf", None, None, None),
        ("score: p.12-14", None, None, None),
        ("3 parts: 4, 12, 2p.", None, None, None),
        ("2 v. (324; 319 leaves) ; 20 cm", None, 643, None),
        ("4 volumes (221, 162, 248, 269 leaves) :", None, 900, None),
        ("2 v. (100; 60 p.)", None, 80, None),
        ("vol. 1: 120 leaves; vol. 2: 130 leaves", None, 250, None),
        ("vol. 1: 120 leaves; vol. 2: unfoliated", None, None, None),
        ("2 volumes", None, None, None),
        ("24 cm", None, None, None),
    ],
)
def test_leaves_apart_from_flyleaves(text, front, leaves, back):
    extent = read_extent(text)
    assert (extent.front_flyleaves, extent.leaves, extent.back_flyleaves) == (front, leaves, back)


@pytest.mark.parametrize("text", ["c. 300 leaves", "i + 84 (83) + i", "84 leaves (fol. 12 is double)"])
def test_a_rough_or_contested_count_is_marked(text):
    assert read_extent(text).approximate
    assert not read_extent("i + 84 + i").approximate


@pytest.mark.parametrize(
    ("text", "height", "width"),
    [
        ("19 x 13 cm", 190, 130),
        ("84 leaves ; 24 cm.", 240, None),
        ("19,5 × 13,0 cm", 195, 130),
        ("19.5cm x 13cm", 195, 130),
        ("195×130", 195, 130),
        ("19,5 x 13", 195, 130),
        ("19 x 13", None, None),
        ("f. 1: 300 x 200 mm; ff. 2-90: 210 x 150 mm", 210, 150),
        ("90 leaves, 300 x 200 mm (fol. 7), otherwise 210 x 150 mm", 210, 150),
        ("300 x 200 mm (ff. 1-4), 210 x 150 mm (ff. 5-90)", 210, 150),
        ("ff. 90: 210 x 150 mm, except f. 7: 300 x 200 mm", 210, 150),
        ("Bl. 90, 210 x 150 mm; Bl. 3-9: 300 x 200 mm", 210, 150),
        ("mm 195 x 130", 195, 130),
        ("ca. 190-5 x ca. 125–130 mm", 195, 130),
        ("4° (19,5 х 13,0) см", 195, 130),
        ("8 1/2 x 6¼ in.", 216, 159),
        ('10" x 5"', 254, 127),
        ("84 leaves, 2 in parchment", None, None),
        ("bound to 200 x 140 mm", None, None),
        ("Written space 90 mm wide", None, None),
    ],
)
def test_size_of_the_leaf(text, height, width):
    assert (read_extent(text).height_mm, read_extent(text).width_mm) == (height, width)


@pytest.mark.parametrize(
    "text",
    [
        "84 leaves : paper ; 200 x 140 (150 x 90) mm bound to 210 x 150 mm",
        "200 x 140 mm. (150 x 90 mm.), binding 210 x 150 mm",
        "Einband 21 x 15 cm; 20 x 14 cm; Schriftraum 15 x 9 cm",
    ],
)
def test_leaf_written_area_and_binding(text):
    sizes = [size for name, size in read_extent(text).explain().items() if name.endswith("Mm")]
    assert sizes == [200, 140, 150, 90, 210, 150]


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        ("c. 210", "mm", 210),
        ("205-10", "mm", 210),
        ("95–105", "mm", 105),
        ("117/122", "mm", 122),
        ("24,5", "cm", 245),
        ("18–18,5", "cm", 185),
        ("8.25", "in", 210),
        ("20½ cm.", None, 205),
        ("310", None, 310),
        ("24", None, None),
        ("3", "line", None),
        ("at least 180", "mm", None),
        ("5+55+5", "mm", None),
        ("", "mm", None),
    ],
)
def test_millimetres(value, unit, expected):
    assert millimetres(value, unit) == expected


PIECES = [
    "leaves",
    " pp.",
    "ff. ",
    "two ",
    "mm",
    "cm",
    "in",
    "ii",
    "0",
    "2",
    "84",
    "1/0",
    "½",
    "²",
    "٣",
    *"+,.x-/()[]; ",
]


@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=16).map("".join))
def test_no_text_crashes(text):
    assert read_extent(text).text == text
    json.dumps(read_extent(text).explain())


def test_shared_cases(shared):
    with (shared / "cases" / "notations.tsv").open(encoding="utf-8") as file:
        cases = [row[1:] for row in csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE) if row[:1] == ["extent"]]
    assert cases
    for text, expected in cases:
        assert json.loads(expected).items() <= read_extent(text).explain().items(), text
