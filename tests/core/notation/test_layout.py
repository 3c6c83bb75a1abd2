"""The cases are invented, in the forms that the PCC describing system lays down."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pecia.mappings.notation.layout import read_layout


@pytest.mark.parametrize(
    ("text", "columns", "lines"),
    [
        ("2 cols., 41 lines", (2, 2), (41, 41)),
        ("Строк 19; 10 строк-88", (None, None), (19, 19)),
        ("32 lines; 20 lines = 82 mm", (None, None), (32, 32)),
        ("2 cols., 20 lines of text, 40 lines of gloss", (2, 2), (20, 20)),
        ("Text in 1 column of 18 lines, gloss in 2 columns of up to 50 lines", (1, 1), (18, 18)),
        ("2 cols for 56 lines of gloss; the text on alternate lines", (2, 2), (56, 56)),
        ("44 half-size gloss lines or 22 text lines", (None, None), (22, 22)),
        ("Text and gloss in 2 columns of 44 lines", (2, 2), (44, 44)),
        ("2col. 31ll. (f.12)", (2, 2), (31, 31)),
        ("Layout: Written in 24-31 long lines.", (1, 1), (24, 31)),
        ("Double columns of 47–9 lines", (2, 2), (47, 49)),
        ("One column of twenty-six lines", (1, 1), (26, 26)),
        ("1 or 2 columns, 30 to 34 lines; initials 6 lines high", (1, 2), (30, 34)),
        ("20 lines, the top two lines ruled across", (None, None), (20, 20)),
        ("Zweispaltig. 39 bis 42 Zeilen.", (2, 2), (39, 42)),
        ("2 colonnes de 36 lignes", (2, 2), (36, 36)),
        ("Eindálka.\nLínufjöldi er 21-25.", (1, 1), (21, 25)),
        ("в два столбца, 27 строк", (2, 2), (27, 27)),
        ("9 staves of 4 lines", (None, None), (None, None)),
        ("Ruled in plummet.", (None, None), (None, None)),
    ],
)
def test_columns_and_lines(text, columns, lines):
    layout = read_layout(text)
    assert ((layout.min_columns, layout.max_columns), (layout.min_lines, layout.max_lines)) == (columns, lines)


@pytest.mark.parametrize(
    ("text", "height", "width"),
    [
        ("30 lines, written area 150 x 90 mm", 150, 90),
        ("Schriftraum: 15 × 9,5 cm", 150, 95),
        ("2 cols., each column 150 x 40 mm", 150, None),
        ("a miniature of 80 x 60 mm", None, None),
        ("10 mm between columns", None, None),
    ],
)
def test_written_area(text, height, width):
    assert (read_layout(text).written_height_mm, read_layout(text).written_width_mm) == (height, width)


@pytest.mark.parametrize(
    ("text", "system", "parts"),
    [
        (
            "20(60)15(60)30,10] (135) x [12,20<200>40",
            "Gilissen",
            {"columns": 2, "writtenWidthMm": 135, "writtenHeightMm": 200, "cutEdges": ["outer", "head"]},
        ),
        (
            "Džurova-Stančev 2+(1+1)+2 1/(1+2)",
            "Džurova-Stančev",
            {"columns": 2, "uprightLines": [2, 1, 1, 2], "headLines": [1], "footLines": [1, 2]},
        ),
        ("Powitz type 4b", "Powitz", {"class": "4", "subdivision": "b"}),
        ("ruling type Leroy 20C2", "Leroy", {"type": "20C2", "columns": 2}),
        ("f|h h|f f|h h|f", "Gregory", {"outside": "flesh", "followsRule": True}),
        ("h|f h|f f|h", "Gregory", {"outside": "hair", "followsRule": False}),
        (
            "between chain-lines 2 and 3 (A), [8+12N(28)+14, 10 l.l./cm",
            "Gerardy",
            {"fields": 12, "fieldWidthMm": 28, "cutLeft": True, "laidLinesPerCm": 10, "mouldSide": "down"},
        ),
    ],
)
def test_formula(text, system, parts):
    assert {"system": system, **parts}.items() <= read_layout(text).formula.explain().items()


def test_a_formula_fills_the_layout():
    layout = read_layout("28ll., 20(60)15(60)30 x 20(200)40. RU 7,4 mm.")
    assert (layout.max_columns, layout.written_height_mm, layout.written_width_mm) == (2, 200, 135)
    assert layout.ruling_unit_mm == 7.4


PIECES = [
    " cols",
    " lines",
    "two",
    "20(60)30",
    "1+1 1/1",
    "h|f ",
    "N(",
    "mm",
    "RU ",
    "0",
    "3",
    "٣",
    "İ",
    *"x+-,./()[] ",
]


@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=16).map("".join))
def test_no_text_crashes(text):
    assert read_layout(text).text == text
    json.dumps(read_layout(text).explain())
