"""Comparing a shield with a listed coat. The blazons are invented."""

import pytest

from pecia.link.arms.likeness import compare, rules
from pecia.mappings.notation.blazon import read_blazon
from pecia.mappings.notation.concepts import concept


def likeness(seen, listed):
    return compare(read_blazon(seen), read_blazon(listed))


@pytest.mark.parametrize(
    ("seen", "better", "worse"),
    [
        ("a chevron between three birds", "Vert a chev. betw. three owls or", "Vert a chev. betw. three pears or"),
        ("three beasts or, field green", "Vert three boars or", "Vert three owls or"),
        ("Vert, three hinds or", "De sinople à trois biches d'or", "Vert three stags or"),
        ("a bend, field blue", "Az. a bend or", "Gu. a bend or"),
        ("Azure, a bend or", "Az. a bend or", "Az. a bend betw. two keys or"),
        ("Or, on a fess gules a key argent", "Or on a fess gu. a key arg.", "Or a fess gu. in chief a key arg."),
        ("Vert, three mullets or", "Vert three estoiles or", "Vert three keys or"),
        ("Vert, two bars or", "De sinople à deux fasces d'or", "De sinople à trois fasces d'or"),
        ("Vert, a lion rampant or", "De sinople au lion d'or", "Vert a lion pass. or"),
        ("Vert, a key or", "Quarterly, 1 and 4 gules; 2 and 3 vert, a key or", "Gu. a key or"),
    ],
)
def test_the_closer_coat_comes_first(seen, better, worse):
    assert likeness(seen, better).order < likeness(seen, worse).order


def test_what_is_not_known_counts_neither_way():
    one, other = (
        likeness("a chevron, field blue", f"Az. a chev. {rest}") for rest in ("or", "erm. betw. three keys or")
    )
    assert (one.support, one.against) == (other.support, 0)
    assert other.unseen == ["key or × 3"]
    assert likeness("Vert, a cross or", ".... a cross ....").against == 0


def test_the_reasons_name_what_differs():
    assert likeness("Vert, a bend or", "Gu. a bend or").differs == ["field gules (not vert)"]


def test_the_rules_name_only_charges_of_the_vocabulary():
    groups = [*rules()["kinds"].values(), *rules()["confusions"]["charges"]]
    assert [
        key for group in groups for key in group if not concept("charge", key) and key not in rules()["kinds"]
    ] == []
