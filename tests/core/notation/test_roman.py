import pytest

from pecia.notation.roman import from_roman, roman_value, to_roman


@pytest.mark.parametrize(("number", "numeral"), [(4, "iv"), (19, "xix"), (48, "xlviii"), (394, "cccxciv")])
def test_numerals_are_written_and_read(number, numeral):
    assert (to_roman(number), from_roman(numeral.upper())) == (numeral, number)


@pytest.mark.parametrize("word", ["", "vv", "civil", "ic"])
def test_other_words_are_no_numerals(word):
    assert from_roman(word) is None


def test_years_may_be_additive():
    assert roman_value("mcccclxiiii") == roman_value("mcdlxiv") == 1464
