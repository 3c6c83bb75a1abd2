import pytest
from hypothesis import given
from hypothesis import strategies as st

from pecia import Catalogue
from pecia.notation.fingerprints import read_fingerprint
from pecia.notation.transcription import is_diplomatic, plain_words


def test_the_fingerprint_of_the_grodno_psalter():
    assert Catalogue.explain("fingerprint", "чедь воку жевь цъже 3 1785Q") == {
        "system": "fei",
        "groups": ["чедь", "воку", "жевь", "цъже"],
        "source": "3",
        "year": 1785,
        "dateForm": "Q",
        "volume": None,
        "format": None,
        "complete": True,
    }


@pytest.mark.parametrize(
    "rest", ["3 1580R", "(3) 1580 (R)", "(3)1580(R)", "3 1580 R", "3 MDLXXX", " 3  M.D.LXXX.", "3 Anno Domini MDLXXX"]
)
def test_the_ways_of_writing_one_fingerprint(rest):
    assert read_fingerprint(f"e-te s.n, umre Qut. {rest}").normal_form == "e-te s.n, umre Qut. 3 1580R"


def test_a_volume_and_letters_from_a_cyrillic_keyboard():
    found = read_fingerprint("чедь воку жевь цъже С 1785А 2")
    assert (found.source, found.date_form, found.volume) == ("C", "A", "2")


def test_a_fingerprint_of_the_stcn():
    found = read_fingerprint("166104 - a1 *2 en : a2 *4 de$ - b1 A ht : b2 K3 n$v")
    assert (found.system, found.year, found.sheet_format) == ("stcn", 1661, 4)
    assert found.groups == ("a1 *2 en", "a2 *4 de$", "b1 A ht", "b2 K3 n$v")


@pytest.mark.parametrize("text", ["", "not taken", "чедь воку жевь 3 1785Q", "1785"])
def test_what_is_no_fingerprint(text):
    assert set(Catalogue.explain("fingerprint", text).values()) == {None}


@pytest.mark.parametrize(
    ("transcribed", "plain"),
    [
        ("Сии с[вя]тая книги//", "Сии святая книги"),
        ("преподобных о[те]ц Ефрема Сирина и// аввы Дорофея", "преподобных отец Ефрема Сирина и аввы Дорофея"),
        ("Давида пророка// и царя]", "Давида пророка и царя"),
        ("Еван//гелие учи-// тельное", "Евангелие учительное"),
        ("царя//Давида", "царя Давида"),
        ("ПСАЛ//ТЫРЬ", "ПСАЛТЫРЬ"),
        ("Сии // книги", "Сии книги"),
    ],
)
def test_plain_words(transcribed, plain):
    assert is_diplomatic(transcribed)
    assert plain_words(transcribed) == plain


@pytest.mark.parametrize("title", ["[Sermons]", "Notes on http://example.org", "Either/or"])
def test_other_titles_are_not_transcriptions(title):
    assert not is_diplomatic(title)


@given(st.text("aБ MDX(3)-/[]+.1580", max_size=40))
def test_any_text_is_read_and_keeps_its_letters(text):
    read_fingerprint(f"abcd efgh ijkl mnop {text}").explain()
    assert [c for c in plain_words(text) if c.isalnum()] == [c for c in text if c.isalnum()]
