import csv
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pecia.catalogue.explain import KINDS, explain
from pecia.errors import InputError


def unordered(value):
    return sorted(value, key=json.dumps) if isinstance(value, list) else value


def test_every_shared_case(shared):
    lines = (shared / "cases" / "notations.tsv").read_text(encoding="utf-8").splitlines()
    rows = list(csv.DictReader((line for line in lines if line[:1] != "#"), delimiter="\t", quoting=csv.QUOTE_NONE))
    assert rows
    for row in rows:
        found, expected = explain(row["kind"], row["text"]), json.loads(row["expected"])
        assert [unordered(found[name]) for name in expected] == [*map(unordered, expected.values())], row["text"]


@pytest.mark.parametrize(
    ("text", "calendar", "years"),
    [
        ("1100", "hijri", (1688, 1689)),
        ("1450", "hijri", (1450, 1450)),  # a Hijri year that is still to come has been converted already
        ("14[8]9", None, (1489, 1489)),
        ("18thC", None, (1701, 1800)),
    ],
)
def test_dates(text, calendar, years):
    found = explain("date", text, calendar)
    assert (found["earliest"], found["latest"]) == years


@pytest.mark.parametrize(
    ("text", "leaves"),
    [
        ("a-d⁸ e⁴", 36),
        ("π² A–Z⁴ Aa–Cc⁴ Dd⁴ (-Dd4)", 2 + 23 * 4 + 12 + 3),
        ("2 V20 + IV28", 28),
        ("1 Vorsatzblatt. IV (8). 2 V (28). 1 Vorsatzblatt.", 28),
        ("ten quaternions", 80),
        ("six quires of eight leaves and one of four", 52),
        ("3 × viii (ff. 1–24), vi (ff. 25–30)", 30),
        ("3 × viii (ff. 1–25), vi (ff. 26–31)", None),
        ("probably 1–2(8), 3(6)", 22),
        ("1⁸ 2⁹ (8 + 1)", 17),
        ("1⁸ (4 and 5 half-leaves), 2⁸ (-6 through -8)", 13),
        ("1(8) (fols. 1–8; fol. 2 is a later replacement), 2(8)", 16),
        ("1(8) (8 lost, a replacement supplied), 2(8)", None),
        ("(fols. 1–9) I (8+1) with a miniature | (fol. 10) singleton | (fols. 11–18) II (8)", 18),
        ("1(8) (fols. 1–7), 2(8) (fols. 8–15)", None),
        ("1–2(8), at least one quire gone at the end", 16),
        ("Paper, 18; 1⁸ 2⁸(+2)", 18),
        ("Paper, 17; 1⁸ 2⁸(+2)", None),
    ],
)
def test_collations(text, leaves):
    assert explain("collation", text)["leaves"] == leaves


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("≈ Briquet 8971", [("8971", "similar")]),
        ("a variation of Briquet 7109", [("7109", "similar")]),
        ("cf. Briquet, Les Filigranes (Geneva, 1907), no. 2445", [("2445", "similar")]),
        ("cf. Briquet ‘Monts | style général (trois monts)’ 11878", [("11878", "similar")]),
        ("Piccard 17.5.1514", [("17.5 1514", "identical")]),
        ("Sosower Chapeau 3 Venice Odo", [("Chapeau 3", "identical")]),
    ],
)
def test_references(text, expected):
    assert [(cited["number"], cited["match"]) for cited in explain("watermark", text)["references"]] == expected


def test_raised_sides():
    found = explain("locus", "fol. 12ʳ–14ᵛ")
    assert (found["from"], found["to"]) == ("12r", "14v")


def test_one_material_in_four_languages():
    assert [explain("material", word)["keys"] for word in ("chart", "paper", "Papier", "хартия")] == [["paper"]] * 4


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("text", ["", "?!", "qwxz zzkq"])
def test_what_cannot_be_read_has_only_nulls(kind, text):
    assert all(value is None for value in explain(kind, text).values())


def test_an_unknown_kind_is_refused():
    with pytest.raises(InputError, match="choose one of date"):
        explain("colour", "red")


PIECES = [
    *(
        "0",
        "1",
        "8",
        "12",
        "1450",
        "٣",
        "²",
        "⁸",
        "⁰",
        "İ",
        "ß",
        "\n",
        "\0",
        "π",
        "҂",
        "^",
        "ʳ",
        *"aivx -–+×,;:.|()[]‘’?",
    ),
    *("fols. ", "(fols. 1-8) ", "(fol. 0) ", "I (8)", "IV", "quires of ", "two ", "quaternions", "wants ", "mm", "s. "),
    *("Briquet ", "Piccard ", "cf. ", "crown ", "and ", "azure ", "or ", "a bend ", "impaling ", "quarterly ", "lines"),
]


@pytest.mark.parametrize("kind", KINDS)
@given(text=st.text() | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_gives_json_with_the_same_keys(kind, text):
    assert json.loads(json.dumps(explain(kind, text))).keys() == explain(kind, "").keys()
