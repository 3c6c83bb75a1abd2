"""Alphabetical order. Each list is in the order of its language's alphabet."""

import pytest

from pecia.export.printing.filing import Filing
from pecia.export.printing.settings import Settings


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("en", ["Ælfric", "Agnes", "de Vere", "Dean", "Émile", "Emma", "Zeno", "Ἀθανάσιος", "Βασίλειος", "Авель"]),
        ("en", ["MS. Add. 2", "MS. Add. 10", "MS. Add. 10*", "MS. Add. 10b", "MS. Add. A. 1"]),
        ("en", ["ʻAbd Allāh", "Bayḍāwī", "al-Ghazālī", "Ḥāfiẓ", "Hall"]),
        ("fr", ["Auctores", "\x98Le \x9cbestiaire", "Chronique"]),
        ("de", ["Ärzte", "Bibel", "Öl", "Zwingli"]),
        ("sv", ["Bibel", "Zwingli", "Åbo", "Ärlig", "Öland"]),
        ("sl", ["Cvetko", "Čop", "Svetina", "Šolar", "Zupan", "Žiga"]),
        ("cs", ["Cyril", "Hus", "Chelčický", "Ivan"]),
        ("is", ["Ari", "Auður", "Árni", "Yngvi", "Þórður", "Ævar", "Ögmundur"]),
        ("ru", ["Ёлка", "Ефрем", "Иоанн", "Йорк", "Яков"]),
        ("uk", ["Гуслі", "Ґанок", "Ирій", "Іюль", "Їжак"]),
        ("ar", ["إبراهيم", "أحمد", "البخاري", "جعفر"]),
        ("he", ["אברהם", "בְּרֵאשִׁית", "גד"]),
    ],
)
def test_order(language, words):
    keys = list(map(Filing(Settings(language=language)).key, words))
    assert [words[keys.index(key)] for key in sorted(keys)] == words


def test_latin_incipits_have_one_letter_for_u_and_v():
    filing, words = Filing(Settings()), ["Jam lucis", "In principio", "Vbi caritas", "Ueni creator", "Vox clara"]
    assert sorted(words, key=lambda text: filing.key(text, as_latin=True)) == words


@pytest.mark.parametrize(
    ("language", "heading", "letter"),
    [("en", "Čop", "C"), ("sl", "Čop", "Č"), ("cs", "Chelčický", "Ch"), ("en", "al-Ṭūsī", "T"), ("ru", "Йорк", "Й")],
)
def test_initials(language, heading, letter):
    assert Filing(Settings(language=language)).initial(heading) == letter
