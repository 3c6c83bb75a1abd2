"""Invented blazons and notes, and the shared cases."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pecia.mappings.notation.blazon import find_arms, read_blazon

SAME_ARMS = [  # each row is one coat, and no two rows are the same
    ["azure, three fleurs-de-lis or", "d'azur à trois fleurs de lis d'or", "az. 3 fleurs de lys gold"],
    ["or, three fleurs-de-lis azure", "D’or à 3 fleurs de lys d’azur"],
    ["azure, two fleurs-de-lis or"],
    ["gules, a lion rampant or", "de gueules au lion d'or", "Arms: gu. a lion ramp. or, Example family."],
    ["gules, a lion passant or"],
    ["gules, a lion rampant or crowned azure", "de gueules au lion d'or couronné d'azur"],
    ["argent, two bars gules", "d'argent à deux fasces de gueules"],
    ["azure, a bend between two mullets or", "d'azur à la bande d'or accompagnée de deux étoiles du même"],
    ["azure, on a bend or two mullets of the field", "d'azur à la bande d'or chargée de deux étoiles d'azur"],
    ["barry of six argent and gules", "fascé d'argent et de gueules"],
    ["barry of eight argent and gules", "fascé d'argent et de gueules de huit pièces"],
    ["per pale or and vert", "party per pale or and vert", "parti d'or et de sinople"],
    ["sable, three bezants", "de sable à trois besants d'or", "sable, three roundels or, two and one"],
    ["or, an eagle displayed sable", "d'or à l'aigle de sable"],
    ["argent, a cross patty gules", "d'argent à la croix pattée de gueules"],
    [
        "quarterly, 1 and 4 or a cross gules; 2 and 3 ermine",
        "quarterly, first and fourth or, a cross gules, second and third ermine",
        "écartelé, aux 1 et 4 d'or à la croix de gueules, aux 2 et 3 d'hermine",
        "or a cross gules quartering ermine",
    ],
    ["or a cross gules impaling ermine"],
    ["azure, three teapots or"],
    ["azure, three kettles or"],
]

TERMS = [
    ("or, a chevron gules", ["or", "gules"], ["chevron"]),
    ("argent or ermine, a fess sable", ["argent", "ermine", "sable"], ["fess"]),
    ("gules, a lion or leopard argent", ["gules", "argent"], ["lion", "leopard"]),
    ("vert, two or three roses argent", ["vert", "argent"], ["rose"]),
    ("sable, on a chief or three escallops gules", ["sable", "or", "gules"], ["chief", "escallop"]),
    ("per fess azure and or, in chief a crescent argent", ["azure", "or", "argent"], ["crescent"]),
    ("or, three boars' heads couped sable", ["or", "sable"], ["boar's head"]),
    ("de sinople au sautoir d'argent", ["vert", "argent"], ["saltire"]),
    ("this or that", [], []),
]

NOTES = [  # bearer, place, locus
    ("Border with the arms of the Exempli family (fol. 1r).", [("Exempli family", "leaf", "fol. 1r")]),
    ("Calf, with Odo Example's arms in gilt.", [("Odo Example", "binding", None)]),
    ("Armorial bookplate of Sir Odo Example, f. ii.", [("Sir Odo Example", "bookplate", "f. ii")]),
    ("Odo Example, 1554–1634: his arms on the binding.", [("Odo Example", "binding", None)]),
    ("Odo Example gave it to Ada Other: her arms, fol. 2.", [(None, "leaf", "fol. 2")]),
    ("Seal with a coat of arms.", [(None, "seal", None)]),
    ("Reliure aux armes de Jean d'Exemple.", [("Jean d'Exemple", "binding", None)]),
    ("Bl. 3r Wappen der Familie Beispiel.", [("Familie Beispiel", "leaf", "Bl. 3r")]),
    ("Stemma della famiglia Esempi.", [("famiglia Esempi", None, None)]),
    ("На переплете герб Примеровых.", [("Примеровых", "binding", None)]),
    ("The Virgin with the Child in her arms.", []),
    ("A saint, arms raised.", []),
    ("Names on the arms of the cross.", []),
    ("Two men-at-arms and a King of Arms.", []),
    ("Space left for a coat of arms.", []),
    ("Watermark: arms of Amsterdam.", []),
    ("Its place in the stemma is unclear.", []),
]

PIECES = st.sampled_from(
    [
        "arms",
        "of",
        "or",
        "gules",
        "a",
        "on",
        "lion",
        "quarterly",
        "1",
        "and",
        "impaling",
        "of the second",
        *"();,.",
        "X",
    ]
)


@pytest.mark.parametrize("wordings", SAME_ARMS)
def test_the_same_arms_have_one_key(wordings):
    keys = {read_blazon(wording).key for wording in wordings}
    assert len(keys) == 1
    assert None not in keys


def test_different_arms_have_different_keys():
    assert len({read_blazon(wordings[0]).key for wordings in SAME_ARMS}) == len(SAME_ARMS)


@pytest.mark.parametrize("text", ["a lion rampant", "argent, a cross", "a lion gules", "gold leaf", ""])
def test_part_of_a_blazon_has_no_key(text):
    assert read_blazon(text).key is None


@pytest.mark.parametrize(("text", "tinctures", "charges"), TERMS)
def test_tinctures_and_charges(text, tinctures, charges):
    blazon = read_blazon(text)
    assert (list(blazon.tinctures), list(blazon.charges)) == (tinctures, charges)


def test_quarters_are_coats_of_their_own():
    blazon = read_blazon("quarterly: 1 and 4, per bend or and vert; 2 and 3, gules a tower argent")
    assert blazon.divisions == ("quarterly", "per bend")
    assert [(each.position, each.field) for each in blazon.quarters] == [("1, 4", ("or", "vert")), ("2, 3", ("gules",))]


@pytest.mark.parametrize(("prose", "expected"), NOTES)
def test_arms_in_prose(prose, expected):
    assert [(arms.bearer, arms.place, arms.locus) for arms in find_arms(prose)] == expected


def test_a_blazon_is_cut_out_of_its_sentence():
    (arms,) = find_arms("On fol. 1 is a coat of arms: gules, a tower or, held by two putti in a green wreath.")
    assert arms.blazon.text == "gules, a tower or"


def test_shared_cases(shared):
    rows = [line.split("\t") for line in (shared / "cases" / "notations.tsv").read_text("utf-8").splitlines()]
    cases = [(row[1], json.loads(row[2])) for row in rows if row[0] == "blazon"]
    assert cases
    for text, expected in cases:
        found = read_blazon(text).explain()
        assert {key: sorted(found[key]) for key in expected} == {key: sorted(each) for key, each in expected.items()}


@given(st.text() | st.lists(PIECES, max_size=30).map(" ".join))
def test_any_text_is_read_and_offsets_give_the_wording(text):
    assert read_blazon(text).text == text
    assert all(text[arms.start : arms.end] == arms.wording for arms in find_arms(text))
