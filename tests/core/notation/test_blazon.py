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
    ["azure, a wing or", "d'azur au demi-vol d'or"],
    ["azure, two wings conjoined or", "d'azur au vol d'or", "In Blau ein goldener Flug"],
    ["vert, three mullets or", "de sinople à trois étoiles d'or"],
    ["vert, three mullets pierced or", "de sinople à trois molettes d'or", "vert three spur-rowels or"],
    ["vert, a crescent or"],
    ["vert, an increscent or", "de sinople au croissant tourné d'or"],
    ["vert, a decrescent or", "de sinople au croissant contourné d'or"],
    ["vert, three hind's heads or", "de sinople à trois têtes de biche d'or"],
    ["vert, a bull passant or"],
    ["vert, a cow passant or", "de sinople à la vache passante d'or"],
    ["sa. three battle-axes arg."],
    ["sa. three pickaxes arg."],
    ["or, a double-headed eagle sable", "In Gold ein schwarzer Doppeladler"],
    [
        "az. a lion ramp. betw. six billets arg. crowned or",
        "azure, a lion argent crowned or between six billets argent",
    ],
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
    ["azure, three crosses or", "Az. three crosses or.", "d'azur à trois croix d'or", "In Blau drei goldene Kreuze"],
    ["azure, three croziers or", "d'azur à trois crosses d'or"],
    [
        "argent, a chevron gules",
        "Arg. a chev. gu.",
        "a red chevron on a white field",
        "white shield with a red chevron",
    ],
    [
        "argent, on a fess sable between three annulets sable three mullets argent",
        "Arg. on a fess betw. three annulets sa. as many mullets of the first.",
        "d'argent à la fasce de sable chargée de trois étoiles du champ et accompagnée de trois annelets du second",
    ],
    [
        "azure, a fess or, in chief two roses argent, in base a crescent argent",
        "Az. a fess or betw. two roses in chief and a crescent in base arg.",
        "d'azur à la fasce d'or accompagnée, en chef, de deux roses et, en pointe, d'un croissant, le tout d'argent",
    ],
    ["or, on a chief azure three mullets or", "d'or au chef d'azur à trois étoiles du champ"],
    ["gules, two lions passant guardant or", "Gu. two lions pass. guard. or.", "de gueules à deux léopards d'or"],
    ["or, an eagle sable armed gules", "In Gold ein rotbewehrter schwarzer Adler"],
    ["vert, three stags' heads or", "Vert three buck's heads or.", "de sinople à trois têtes de cerf d'or"],
    ["vert, a lion within an orle of eight bees or", "de sinople au lion d'or, à l'orle de huit abeilles du même"],
    ["azure, semy of billets or", "Az. billety or.", "d'azur semé de billettes d'or"],
    ["per fess or and gules", "coupé d'or et de gueules", "Von Gold und Rot geteilt"],
    ["or, a cup gules", "d'or à la coupe de gueules"],
    [
        "or a rose gules impaling vert a key or",
        "parti, au 1 d'or à la rose de gueules, au 2 de sinople à la clef d'or",
        "Gespalten; vorn in Gold eine rote Rose, hinten in Grün ein goldener Schlüssel",
    ],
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
    ("Sa. three horse blankets arg.", ["sable", "argent"], []),
    ("Gu. an eagle wings elevated or the tail tied to the ring", ["gules", "or"], ["eagle"]),
    ("Or two lions ramp. comb. sa. betw. as many combs gu.", ["or", "sable", "gules"], ["lion", "comb"]),
    ("D'or à trois roses de gueules. Supports : deux lions.", ["or", "gules"], ["rose"]),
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
    ("There is no trace of the arms of Exempli.", []),
    ("These are not the Exempli arms (azure, a bend or).", []),
    ("The arms of Exempli do not appear.", []),
    ("Kein Wappen der Familie Beispiel.", []),
    ("The griffin may allude to the arms of Exempli.", []),
    ("MS. Example 6, with the arms of Exempli, is by the same artist.", []),
    ("The arms of Exempli are ‘per pale or and vert’.", []),
    ("The couplet refers to the king's new quartering of his arms.", []),
    ("Arms of the Venetian family of Esempi.", [("family of Esempi", None, None)]),
    ("Not the arms of Exempli but the arms of Alteri.", [("Alteri", None, None)]),
    ("The arms of Exempli have not been repainted.", [("Exempli", None, None)]),
    ("Arms, fol. 2, of the Exempli family.", [("Exempli family", "leaf", "fol. 2")]),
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
        *(
            "between",
            "over all",
            "in chief",
            "as many",
            "per pale",
            "heads",
            "the",
            "orle",
            "au 1",
            "de",
            "chargé",
            "rot",
        ),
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


def test_what_lies_on_and_around_an_ordinary():
    blazon = read_blazon(
        "Erm. on a bend engr. gu. betw. two lions pass. sa. armed or as many mullets of six points arg."
    )
    (bend,) = blazon.figures
    ((lions,), (mullets,)) = bend.between, bend.charged_with
    assert (blazon.field, bend.name, bend.line, bend.paint.tinctures) == (("ermine",), "bend", "engrailed", ("gules",))
    assert (lions.count, lions.attitudes, lions.details) == (2, ("passant",), (("armed", "or"),))
    assert (mullets.count, mullets.points, mullets.paint.tinctures) == (2, 6, ("argent",))
    assert blazon.unread == ()


def test_quarters_within_quarters_and_an_escutcheon():
    blazon = read_blazon(
        "Écartelé : aux 1 et 4 contre-écartelé, aux 1 et 4 d'or, aux 2 et 3 de vair ; aux 2 et 3 d'azur à la tour d'or"
        " ; sur le tout de sable au cygne d'argent"
    )
    first, second = blazon.quarters
    assert [each.field for each in first.quarters] == [("or",), ("vair",)]
    assert (second.position, second.charges, blazon.escutcheon.charges) == ("2, 3", ("tower",), ("swan",))


def test_a_worn_shield_gives_only_what_is_said():
    blazon = read_blazon("a chevron between three birds, field blue")
    assert blazon.field == ("azure",)
    assert [(each.count, each.name, each.paint.tinctures) for each in blazon.walk()] == [
        (1, "chevron", ()),
        (3, "bird", ()),
    ]


def test_what_is_not_understood_is_said():
    found = read_blazon("Az. a fess betw. three teapots or (another, arg.)").explain()
    assert (found["charges"], found["unread"]) == (["fess"], ["teapots", "(another, arg.)"])


@pytest.mark.parametrize(
    ("prose", "charges"),
    [
        ("A worn coat of arms (a chevron between three birds), fol. 1.", ("chevron", "bird")),
        ("Bl. 1r Wappen: In Blau ein goldener Löwe.", ("lion",)),
        ("Arms: per bend or and gules, beneath a coronet.", ()),
        ("A coat of arms with two angels.", None),
    ],
)
def test_a_description_after_the_word_arms(prose, charges):
    (arms,) = find_arms(prose)
    assert (arms.blazon and arms.blazon.charges) == charges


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


@pytest.mark.parametrize(
    ("word", "charges"),
    [("thumb-bolts", ()), ("dovecotes", ("dovecote",)), ("pea-cods", ("pod",)), ("morris-pikes", ("spear",))],
)
def test_the_end_of_a_compound_is_not_its_meaning(word, charges):
    assert read_blazon(f"Arg. three {word} sa.").charges == charges


def test_a_cross_is_not_proper_because_the_birds_around_it_are():
    (cross,) = read_blazon("Arg. a cross betw. four choughs ppr.").figures
    assert (cross.paint.tinctures, cross.between[0].paint.tinctures) == ((), ("proper",))
