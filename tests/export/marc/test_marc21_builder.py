"""MARC21 from the model: records that were MARC return as they were, with any new statements among their fields."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from marc21_records import MANUSCRIPT, built, lines_of, read, records_in, understood

from pecia.mappings.marc.profile import Profile, overlay, profile_table
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.model import Kind, Node


def edited(record, change):
    return replace(record, root=record.root.with_content(change(list(record.root.content))))


def test_a_statement_added_to_a_marc_record_gets_its_field_among_the_others():
    record = read("245 00 $aPsalter.", "500 ## $aA note.", "852 ## $jMS 1")
    added = edited(record, lambda content: [*content, Node(Kind.BINDING, ("Red velvet.",))])
    assert lines_of(built(added)) == ["245 00 $aPsalter.", "500 ## $aA note.", "563 ## $aRed velvet.", "852 ## $jMS 1"]


def test_a_statement_that_is_removed_takes_its_field_along():
    record = read("245 00 $aPsalter.", "563 ## $aRed velvet.")
    removed = edited(record, lambda content: [node for node in content if node.kind is not Kind.BINDING])
    assert lines_of(built(removed)) == ["245 00 $aPsalter."]


def test_another_profile_places_things_by_its_own_tables():
    forms = {"title": {"field": "200 1#"}, "extent": {"field": "215 ##", "subfields": "a=leaves d=size"}}
    profile = Profile(overlay(profile_table("marc21"), {"format": "other", "writing": {"forms": forms}}))
    record = built(read("245 00 $aPsalter.", "300 ## $a8 leaves ;$c200 x 150 mm"), profile=profile)
    assert lines_of(record, "200", "215", "245", "300") == ["200 1# $aPsalter.", "215 ## $a8 leaves$d200 x 150 mm"]


WORDS = [
    "Odo",
    "Thorne, E.",
    "1450",
    "f.1r-2v:",
    "Binding:",
    "Layout:",
    " -- ",
    " / ",
    ".",
    ",",
    " ",
    "[",
    "]",
    "1.",
    "<<",
    ">>",
]
WORDS += [
    "1\\c",
    "2\\c",
    "880-01",
    "245-01",
    "Part 1",
    "former owner",
    " [columns: 2]",
    " <http://example.org/a>",
    "Worm damage. ",
]
TAGS = "041 046 100 240 245 260 300 340 500 505 541 561 563 600 700 710 730 751 773 774 852 856 880 999"
FIELDS = st.builds(
    Field,
    st.sampled_from(TAGS.split()),
    st.sampled_from(["  ", "00", "12"]),
    st.lists(
        st.tuples(st.sampled_from("aaabcdegjrtu03468"), st.lists(st.sampled_from(WORDS), max_size=5).map("".join)),
        min_size=1,
        max_size=4,
    ).map(tuple),
)


@given(st.lists(FIELDS, min_size=1, max_size=6))
def test_any_fields_return_as_they_were(fields):
    record = MarcRecord(MANUSCRIPT, tuple(fields))
    assert built(understood(record)) == record


@pytest.mark.parametrize("name", ["penn", "oregon", "princeton-mss", "basel-han", "rsl-slavonic-mss", "sru-oai"])
def test_real_records_return_as_they_were(shared, name):
    originals = records_in(shared / "corpus" / "marc21" / name)[::3]
    assert originals
    assert [built(understood(record)).fields for record in originals] == [record.fields for record in originals]
