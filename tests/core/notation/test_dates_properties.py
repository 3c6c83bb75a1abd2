"""No input breaks the date grammar, and what it gives is well formed."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pecia.mappings.notation.dates import find_date, read_attribute_date, read_date, read_life_dates

PIECES = re.split(
    " ",
    "0 1 2 3/4 12 14 15th 20s 79 850 0000 1100 1450 1450s 14-- 6581 9999 xii XV M CCCC ² ٣ ҂ѕф s. C. c. century half "
    "first last early mid in. ex. turn before after not or and to BC AD AH AM Rajab May II fol. d. b. fl. † Odo "
    "Byzantine i.e. bc d - / , ; ( ) [ ] ? < > ' ×",
)
EDTF = re.compile(r"(-?\d{4}[?~%]?|\.\.)(/(-?\d{4}[?~%]?|\.\.))?")
wording = st.builds(str.join, st.sampled_from([" ", ""]), st.lists(st.sampled_from(PIECES), max_size=10))


@settings(max_examples=500)
@given(wording | st.text(), st.sampled_from([None, "hijri", "hebrew", "anno mundi", "vikrama", "shamsi"]))
def test_any_text_gives_ordered_bounds_and_valid_edtf(text, calendar):
    for date in (read_date(text, calendar), find_date(text)):
        years = [year for year in (date.earliest, date.latest) if year is not None]
        assert date.text == text
        assert years == sorted(years)
        assert 0 not in years
        assert EDTF.fullmatch(date.edtf) if years else date.edtf is None
    assert read_life_dates(text).text == read_attribute_date(text).text == text


@given(st.integers(100, 2000), st.integers(0, 99))
def test_a_range_of_years_reads_back(first, length):
    date = read_date(f"{first}–{first + length}")
    assert (date.earliest, date.latest) == (first, first + length)


@pytest.mark.parametrize("piece", ["9", "(", "1450-", "xii ", "early ", "M.", "fol. 1, ", "1100 AH (1688) ", "1450 ("])
def test_long_repetition_is_read(piece):
    text = piece * 3000
    assert read_date(text).text == find_date(text).text == read_life_dates(text).text == text
