"""The cases are invented."""

import csv
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pecia.mappings.notation.collation import read_collation
from pecia.notation.collation import Quire


@pytest.mark.parametrize(
    ("text", "leaves"),
    [
        ("1–4⁸, 5⁶", 38),
        ("1-4^8 5^6", 38),
        ("I–IV⁸, V⁶; catchwords.", 38),
        ("1(8)-4(8), 5(6)", 38),
        ("1-4 (8), 5 (6)", 38),
        ("(fol. 1) i–iv 8, (fol. 33) v 6 leaves.", 38),
        ("A) i & ii 8 | iii 8-1; B) iv 8+1", 32),
        ("(fols. 1–16) I–II (8) | (fols. 17–22) III (8−2) missing 3, 4 | (fol. 23) paper fly-leaf", 22),
        ("Collation: Paper, 22; 1⁸ 2⁸(-1, 2) 3⁸; modern foliation.", 22),
        ("(fols. 1–8) I (8) no loss of text | (fols. 9–14) II (8−2 (?)) missing 7, 8", 14),
        ("1(2) (fols. i-ii), 2(8)", 10),
        ("10–2⁸", 24),
        ("1⁸ lacks 1; 2⁸ lacks 2-3 and 8; 3 lacking; 4⁸", 20),
        ("1; 1-2⁸", 17),
        ("1-2⁸; 1", 17),
        ("1⁸ wants 1, 2, 2⁸", 14),
        ("1⁸ wants 8 after fol. 7, 2⁸", 15),
        ("1⁸ (wants 2 leaves), 2⁸ (last two cancelled)", 12),
        ("1⁸ (lacking second to fourth)", 5),
        ("1⁸ (3rd leaf cut out, with loss of text)", 7),
        ("1⁸ (8 canc. without loss of text)", 7),
        ("1⁸ (–7, –8, both probably blank)", 6),
        ("1¹⁰ (–4 to –7)", 6),
        ("1⁸ (-3) 2⁸", 15),
        ("Paper, 13; 1⁸(-3) 2⁸", 13),
        ("1(8, lacks 3 and 4), 2(8, +9)", 15),
        ("1⁸⁻², 2⁸⁺¹", 15),
        ("1(12-2, 1 and 12 lost)", 10),
        ("1⁸ + leaf after 3, 2⁸ + 2 leaves after 8", 19),
        ("1⁸ + 1, 2⁸", 17),
        ("1⁸+1, 2⁸", 17),
        ("1⁸ (+ 2 after 6), 2⁸ (one leaf added)", 19),
        ("1⁸ + bifolium after 4", 10),
        ("1⁸ (3 and 6 are singletons)", 8),
        ("A singleton, 1–2⁸, a bifolium", 19),
        ("A bifolium at each end, 1–2⁸", 20),
        ("2 V²⁰ + (IV-2)²⁶ + (III+1)³³", 33),
        ("IV⁸ + 2.V²⁸ + 1²⁹", 29),
        ("II⁴ + II⁸", 8),
        ("3 IV + (IV-1)", 31),
        ("Lagen: 1+IV (9). 2 VI (33). V–3 (40). Reklamanten.", 40),
        ("3 x 10 (30), 1 x 8-1 (37)", 37),
        ("3×10, 1×4", 34),
        ("Three quires of eight leaves.", 24),
        ("I: fols. 1-8\nII: fols. 9-14", 14),
    ],
)
def test_total(text, leaves):
    assert read_collation(text).leaves == leaves


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Too tightly bound to collate.",
        "Mostly in quires of 8.",
        "Quires of 8 (except 1¹², 4⁶)",
        "1–3⁸, the rest uncertain",
        "1–3⁸, 5⁸",
        "1 imperfect, 2(10)",
        "1⁸ (lacks 9)",
        "1⁸ (lacks the outer half of 4)",
        "1⁸ (+2)",
        "1⁸ (3 leaves added at the beginning, and one at the end)",
        "1⁸ + leaf after 5 and leaf after 7",
        "1–3⁸ (lacks 2)",
        "1⁸ (fols. 1–7)",
        "1⁸. The last leaf has been removed.",
        "2 V²⁰ + IV³⁰",
        "1–999⁸",
    ],
)
def test_a_formula_not_wholly_understood_gives_nothing(text):
    assert read_collation(text).quires == ()
    assert set(read_collation(text).explain().values()) == {None}


def test_quires_keep_their_losses_and_additions():
    assert read_collation("1⁸ lacks 1 and 7-8; 2 lacking; 3⁶ + leaf after 2").quires == (
        Quire(1, 8, lacking=3, lacking_positions=(1, 7, 8)),
        Quire(2, None),
        Quire(3, 6, added=1),
    )


def test_numbered_leaves_omit_the_ends():
    collation = read_collation("A⁴, 1⁸, a singleton, 2⁸, B²")
    assert (collation.leaves, collation.numbered_leaves) == (23, 17)


@pytest.mark.parametrize(("text", "is_whole"), [("1–3⁸", True), ("4–6⁸", False), ("(fol. 9) i–iii 8", False)])
def test_a_part_is_told_from_the_whole(text, is_whole):
    assert (read_collation(text).leaves, read_collation(text).is_whole) == (24, is_whole)


@given(st.lists(st.tuples(st.integers(2, 20), st.booleans()), min_size=1, max_size=30))
def test_a_written_formula_reads_back(quires):
    text = ", ".join(f"{n}({size})" + " (wants 2)" * lacks for n, (size, lacks) in enumerate(quires, 1))
    assert [quire.leaves for quire in read_collation(text).quires] == [size - lacks for size, lacks in quires]


PIECES = [
    "1⁸",
    "2(8)",
    " lacks ",
    " canc.",
    "fol. ",
    "leaf ",
    "two ",
    "last ",
    "IV",
    "0",
    "1",
    "3",
    "٣",
    *"⁰²×+-,;|() \n",
]


@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=16).map("".join))
def test_no_text_crashes(text):
    assert read_collation(text).text == text
    json.dumps(read_collation(text).explain())


def test_shared_cases(shared):
    with (shared / "cases" / "notations.tsv").open(encoding="utf-8") as file:
        cases = [
            row[1:] for row in csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE) if row[:1] == ["collation"]
        ]
    assert cases
    for text, expected in cases:
        assert json.loads(expected).items() <= read_collation(text).explain().items(), text


@pytest.mark.parametrize(("text", "positions"), [("1-2⁸ 3⁸(-1)", ()), ("1⁸ 2⁸(-7, 8) 3⁸(-1)", (1,))])
def test_a_bare_one_is_a_position_only_beside_other_positions(text, positions):
    last = read_collation(text).quires[-1]
    assert (last.lacking, last.lacking_positions) == (1, positions)


def test_quires_run_on_through_the_headings_of_parts():
    quires = read_collation("Part 1: 1 (10, -1 -10); Part 2: 2 (8), 3 (6); Part 3: 4 (4)").quires
    assert [(quire.size, quire.lacking_positions) for quire in quires] == [(10, (1, 10)), (8, ()), (6, ()), (4, ())]
