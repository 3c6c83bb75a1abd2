"""Invented statements, against the vocabularies."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pecia.mappings.notation.concepts import SCHEMES, ancestors, concept, concept_for, concepts_in, vocabulary

NAMED = [  # scheme, key, values
    ("material", "paper", ["chart", "paper", "Papier", "хартия", "Papír", "carta", "Бумага"]),
    ("material", "parchment", ["perg", "parch", "Vellum", "membr.", "Pergament", "пергамен"]),
    ("material", "palm-leaf", ["palm", "palm-leaves"]),
    ("material", "mixed", ["mixed"]),
    ("material", None, ["unknown", "other", "", "paper and parchment"]),
    ("script", "nastaliq", ["nasta_liq", "nastaʿlīq", "Nasta‘liq", "nastaliq"]),
    ("script", "northern-textualis", ["textualisNorthern"]),
    ("script", "caroline", ["carolmin", "minusculeCaroline", "karolingische Minuskel"]),
    ("script", "poluustav", ["полуустав", "semi-ustav"]),
    ("script", "cyrillic", ["Cyrs"]),
    ("language", "la", ["la", "lat", "LAT", "la-x-foo", "Latin", "Lateinisch", "латинский"]),
    ("language", "de", ["ger", "deu", "de-AT", "allemand", "německy"]),
    ("language", "ar", ["ar-Latn-x-lc", "ara"]),
    ("language", "cu", ["chu", "Old Church Slavonic", "церковнославянский"]),
    ("language", "grc", ["grc", "Greek", "grc-Latn"]),
    ("language", "el", ["gre", "ell", "Modern Greek"]),
    ("language", "xno", ["Anglo-Norman"]),
    ("language", "xtd", ["xtd"]),
    ("language", None, ["und", "zxx", "mul", "|||", "   ", "o1", "la tin x", "und-Latn", "n/a"]),
    ("motif", "bulls-head", ["Ochsenkopf", "tête de bœuf", "Bull's head"]),
    ("motif", "hand", ["main"]),
    ("charge", "fleur-de-lis", ["fleurs de lys"]),
    ("tincture", "vert", ["sinople"]),
]

STATEMENTS = [
    ("material", "parchment (paper flyleaves)", ["parchment"]),
    ("material", "parchment and paper", ["parchment", "paper"]),
    ("material", "Paper, with parchment endleaves", ["paper"]),
    ("material", "Parchment, repaired with strips of paper", ["parchment"]),
    ("material", "parchment; fols. 1 and 9 are later paper", ["parchment"]),
    ("material", "Parchment (fols. 1–8); paper (fols. 9–20)", ["parchment", "paper"]),
    ("material", "Papier und Pergament", ["paper", "parchment"]),
    ("material", "Рукопись на бумаге", ["paper"]),
    ("material", "Burnished", []),
    ("language", "Latin, with glosses in Old English", ["la", "ang"]),
    ("language", "Latin, translated from the Greek and Hebrew", ["la"]),
    ("language", "translated from Greek", []),
    ("language", "Persian in Hebrew characters", ["fa"]),
    ("language", "In Ottoman Turkish and Arabic.", ["ota", "ar"]),
    ("language", "Text psán latinsky a česky.", ["la", "cs"]),
    ("language", "На русском языке, перевод с немецкого", ["ru"]),
    ("language", "In deutscher und lateinischer Sprache", ["de", "la"]),
    ("script", "Anglicana influenced by secretary", ["anglicana"]),
    ("script", "A neat Gothic textura by a Greek scribe", ["textualis"]),
    ("script", "Written in small minuscule naskh", ["naskh"]),
    ("script", "Писано полууставом и скорописью", ["poluustav", "skoropis"]),
]


@pytest.mark.parametrize(("scheme", "key", "value"), [(s, k, v) for s, k, values in NAMED for v in values])
def test_a_code_or_label_names_its_concept(scheme, key, value):
    found = concept_for(scheme, value)
    assert (found.key if found else None) == key


@pytest.mark.parametrize(("scheme", "prose", "keys"), STATEMENTS)
def test_a_statement_gives_what_it_asserts(scheme, prose, keys):
    assert [found.key for found in concepts_in(scheme, prose)] == keys


def test_a_language_knows_its_marc_code():
    assert [concept("language", key).notation for key in ("de", "cu", "enm", "xtd")] == ["ger", "chu", "enm", None]
    assert concept("language", "ger") is None


def test_ancestors_run_from_the_nearest():
    assert [each.key for each in ancestors(concept("script", "southern-textualis"))] == ["textualis", "gothic", "latin"]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_vocabulary_is_a_tree_whose_keys_and_english_labels_find_their_concept(scheme):
    concepts = vocabulary(scheme).concepts
    for each in concepts.values():
        assert each.broader is None or each.broader in concepts
        assert each not in ancestors(each)
        assert concept_for(scheme, each.key) == each
        assert scheme == "language" or concept_for(scheme, each.labels["en"]) == each


def test_every_motif_is_under_an_iph_class_and_has_nine_labels():
    for motif in vocabulary("motif").concepts.values():
        assert (motif, *ancestors(motif))[-1].notation in set("ABCDEFGHJKLMNOPQRSTUVWXYZ")
        assert set(motif.labels) >= {"en", "de", "fr", "it", "is", "ru", "bg", "sv", "cs"}


@given(st.sampled_from(SCHEMES), st.text())
def test_any_text_is_read(scheme, text):
    assert all(found.scheme == scheme for found in (*concepts_in(scheme, text), concept_for(scheme, text)) if found)
