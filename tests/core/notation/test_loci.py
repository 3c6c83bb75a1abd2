"""The cases are invented."""

import csv
import json
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pecia.mappings.notation.loci import find_locus, read_leaf, read_locus
from pecia.notation.loci import Leaf, LeafKind


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("fols. 3r–9v", "3r", "9v"),
        ("Fol.17", "17", "17"),
        ("ff. 231v-4r", "231v", "234r"),
        ("ff. 98 — 102", "98", "102"),
        ("fols. 205v–07r", "205v", "207r"),
        ("Fols. 45v–43r:", "45v", "43r"),
        ("fols. 129v–3r", "129v", "133r"),
        ("fols. 298–04", "298", "304"),
        ("fols. 203v–2r", "203v", None),
        ("fols. 30r–36a", "30r", "36(a)"),
        ("(fols. 8r–)", "8r", None),
        ("f. 12r.–14v.", "12r", "14v"),
        ("ff. 10-٣", "10", "13"),
        ("f. 6r-v", "6r", "6v"),
        ("f. 6rv", "6r", "6v"),
        ("f. 6r/v", "6r", "6v"),
        ("f. 6–v", "6", "6v"),
        ("Bl. 4ra–vb", "4ra", "4vb"),
        ("4va-b", "4va", "4vb"),
        ("4rab", "4ra", "4rb"),
        ("fol. 9v col. b line 3 – 10r col. a line 2", "9vb", "10ra"),
        ("folios 2 recto to 5 verso", "2r", "5v"),
        ("f° 12 r°-14 v°", "12r", "14v"),
        ("fol. 21b-30a", "21v", "30r"),
        ("fol. 21a-b", "21r", "21v"),
        ("fols. 33ar–33bisv", "33ar", "33bisv"),
        ("Bl. 3r bis 7v", "3r", "7v"),
        ("Bl. 3 bis 7", "3", "7"),
        ("7r:2-9", "7r", "7r"),
        ("7v/20–9/4", "7v", "9"),
        ("fols 3v–4v, l. 32", "3v", "4v"),
        ("лл. 14–20 об.", "14", "20v"),
        ("Л. 9об.-11", "9v", "11"),
        ("c. 40v", "40v", "40v"),
        ("pp. 211–18", "p. 211", "p. 218"),
        ("S. 5-9", "p. 5", "p. 9"),
        ("cols. 3–8", "col. 3", "col. 8"),
        ("membranes 1–2", "membrane 1", "membrane 2"),
        ("fols. iii–v", "iii", "v"),
        ("fols. iir–v", "ii r", "ii v"),
        ("fol. iv", "iv", "iv"),
        ("Iv", "i v", "i v"),
        ("fols. 90–iv", "90", "iv*"),
        ("fols. 40–44, 2r–9v and 12", "2r", "44"),
        ("fols. 2r–8r; 8v blank", "2r", "8r"),
        ("(calendar, fol. 2r)", "2r", "2r"),
        ("inside cover", None, None),
        ("12 miniatures", None, None),
        ("", None, None),
    ],
)
def test_locus(text, start, end):
    explained = read_locus(text).explain()
    assert (explained["from"], explained["to"], read_locus(text).text) == (start, end, text)


def test_a_list_keeps_its_ranges_in_order():
    assert read_locus("ff. 9-12, 3v").ranges == ((Leaf(9), Leaf(12)), (Leaf(3, "v"), Leaf(3, "v")))


@pytest.mark.parametrize(
    ("value", "first_key", "last_key"),
    [
        ("12", 121, 128),
        ("12r", 121, 124),
        ("12rb", 122, 122),
        ("12v", 125, 128),
        ("12b", 125, 128),
        ("12rv", 121, 128),
        ("12v:4", 125, 128),
        ("12r-colB/5", 122, 122),
        ("p. 1", 11, 14),
        ("p. 24", 125, 128),
        ("ii-verso", -9975, -9972),
        ("II*r", 1000021, 1000024),
    ],
)
def test_keys(value, first_key, last_key):
    leaf = read_leaf(value)
    assert (leaf.first_key, leaf.last_key) == (first_key, last_key)


@pytest.mark.parametrize("value", ["", "0", "Spine", "LCI", "VD", "1r-8v", "0002r-FFl", "accMat01r"])
def test_what_is_not_one_leaf(value):
    assert read_leaf(value) is None


def test_leaves_sort_in_reading_order():
    leaves = [read_leaf(value) for value in ("i", "ii-r", "2r", "2rb", "2v", "2bisr", "10r", "I*r")]
    assert all(earlier < later for earlier, later in pairwise(leaves))


@pytest.mark.parametrize(
    ("prose", "wording"),
    [
        ("4. f.12r-19v: Sermons", "f.12r-19v"),
        ("A life of the founder (folios 3a-8b) in verse", "folios 3a-8b"),
        ("Слово о посте л. 4-9 об.", "л. 4-9 об."),
        ("Hymns, 1r-5v, with music", "1r-5v"),
        ("Rime, c. 12r", "c. 12r"),
    ],
)
def test_a_marked_locus_is_found(prose, wording):
    assert find_locus(prose).text == wording
    assert find_locus(prose).start == read_locus(wording).start


@pytest.mark.parametrize(
    "prose", ["Written c. 1450", "Psalms 1-50", "by F. Ivanov", "120 ff. 20 cm", "2 cols. 30 lines"]
)
def test_an_unmarked_number_is_not_a_locus(prose):
    assert find_locus(prose).start is None


@given(st.integers(1, 9999), st.sampled_from([None, "r", "v"]))
def test_a_leaf_reads_back_from_its_label(number, side):
    for leaf in (Leaf(number, side), Leaf(number % 40 + 1, side, kind=LeafKind.FRONT_FLYLEAF)):
        assert read_leaf(str(leaf)) == leaf


PIECES = ["fol. ", "pp. ", "col. ", "л. ", "об.", "bis", "İ", "٣", "²", "0", "1", "120", *"rvabixIV*-–,;:/.()[] "]


@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_no_text_crashes(text):
    assert read_locus(text).text == text
    json.dumps([read_locus(text).explain(), find_locus(text).explain(), str(read_leaf(text))])


def test_shared_cases(shared):
    with (shared / "cases" / "notations.tsv").open(encoding="utf-8") as file:
        cases = [row[1:] for row in csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE) if row[:1] == ["locus"]]
    assert cases
    for text, expected in cases:
        assert json.loads(expected).items() <= read_locus(text).explain().items(), text
