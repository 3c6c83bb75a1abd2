import pytest

from pecia.folding import without_accents
from pecia.model import keys


@pytest.mark.parametrize(
    ("text", "folded"),
    [("Évreux", "Evreux"), ("Йошт", "Иошт"), ("ﬁn\u200f", "fin"), ("Łódź", "Łodz"), ("ʿAlī", "ʿAli")],
)
def test_accents_go_and_case_stays(text, folded):
    assert without_accents(text) == folded


def test_raised_letters_can_be_left():
    assert without_accents("4º é", "NFD") == "4º e"


def test_keys_also_drop_modifier_letters():
    assert keys.fold("ʿAlī, Ibn") == "ali ibn"
