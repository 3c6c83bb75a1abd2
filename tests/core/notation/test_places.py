"""Wordings of places. The expected places are those of any atlas; "?" marks doubt, and "*" a name left unidentified."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pecia.catalogue.explain import explain
from pecia.mappings import gazetteer_index
from pecia.mappings.gazetteer import gazetteer
from pecia.mappings.notation.places import read_place
from pecia.mappings.tables import load_table


def read(text):
    found = read_place(text).places
    return "; ".join((n.place.name if n.place else f"*{n.name}") + "?" * n.is_doubtful for n in found)


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("[Northern Italy]", "Northern Italy"),
        ("Norddeutschland", "Northern Germany"),
        ("Italia settentrionale", "Northern Italy"),
        ("Spain, north-west", "Spain; Northwestern Spain"),
        ("eastern or southern France", "Eastern France?; Southern France?"),
        ("South India, Tamil Nadu", "Southern India; Tamil Nadu"),
        ("Lucca (Italy)", "Lucca; Italy"),
        ("Padua?, Italy", "Padua?; Italy"),
        ("Siena, Italy?", "Siena?; Italy?"),
        ("England (?Winchester)", "England; Winchester?"),
        ("Austria or Hungary", "Austria?; Hungary?"),
        ("Ghent or Bruges, Flanders", "Ghent?; Bruges?; Flanders"),
        ("France and Portugal", "France; Portugal"),
        ("Bosnia and Herzegovina", "Bosnia and Herzegovina"),
        ("wohl Köln", "Cologne?"),
        ("Lugduni Batavorum", "Leiden"),
        ("Москва", "Moscow"),
        ("Nizozemsko", "Netherlands"),
        ("Benediktinerkloster Corvey", "Corvey Abbey"),
        ("Mainz, Charterhouse of St Michael", "Mainz"),
        ("Continental European", "Continental Europe"),
        ("France, not Paris", "France"),
        ("an English scribe in Italy", "Italy"),
        ("New Holland Farm", "*New Holland Farm"),
        ("Goslar, Georgenberg", "Goslar; *Georgenberg"),
        ("a German monastery near Sofia", "Sofia?"),
        ("Cambridge", "*Cambridge"),
        ("Tripoli", "*Tripoli"),
        ("[S.l.]", ""),
        ("North", ""),
    ],
)
def test_a_wording_gives_its_places(text, places):
    assert read(text) == places


@pytest.mark.parametrize(
    ("text", "country"),
    [
        ("Cambridge, England", "England"),
        ("Cambridge, Mass.", "United States"),
        ("Paris", "France"),
        ("Paris, Texas", "United States"),
        ("Tripoli (Lebanon)", "Lebanon"),
        ("Savannah, Georgia", "United States"),
        ("Tbilisi, Georgia", "Georgia"),
        ("Córdoba, Argentina", "Argentina"),
        ("Strassburg, Germany", "France"),
    ],
)
def test_a_namesake_is_chosen_by_what_stands_beside_it(text, country):
    assert read_place(text).places[0].place.country.name == country


def test_explain_gives_the_point_and_the_larger_places():
    [cesena] = explain("place", "Cesena?")["places"]
    assert (round(cesena["latitude"]), round(cesena["longitude"]), cesena["doubtful"]) == (44, 12, True)
    assert {"Romagna", "Northern Italy", "Italy", "Europe"} <= set(cesena["within"])


def test_every_area_lies_in_known_places_and_none_in_itself():
    for name in (name for part in load_table("places.toml").values() for name in part):
        area = gazetteer().area(name)
        assert all(area not in larger.chain for larger in area.within)


@given(st.lists(st.sampled_from([*"?,()/-. ", "or", "north", "S", "Italy", "Paris", "not", "near", "Xyz", "of", "é"])))
def test_any_wording_is_read_within_its_bounds(words):
    text = " ".join(words)
    assert all(0 <= named.start < named.end <= len(text) for named in read_place(text).places)


def test_the_index_serves_without_a_cache_and_is_made_again_if_cut(tmp_path, monkeypatch):
    made = []
    monkeypatch.setattr(gazetteer_index, "_made", lambda: made.append(1) or b"lyme\t1\tLyme\tGB\n\xff\n")
    load = gazetteer_index._index.__wrapped__
    (tmp_path / "file").write_text("")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    assert load()[:4] == b"lyme"
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert (load()[:4], load()[:4], len(made)) == (b"lyme", b"lyme", 2)
    [kept] = tmp_path.glob("pecia/*.tsv")
    kept.write_bytes(b"ly")
    assert (load()[:4], len(made)) == (b"lyme", 3)


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("Tours, Saint-Martin", "Tours"),
        ("Venice, Santa Lucia", "Venice"),
        ("San Marino", "San Marino"),
        ("Utrecht, for use in the diocese of Cologne", "Utrecht"),
        ("Paris, Use of Sarum or York", "Paris"),
        ("England, formerly thought French", "England"),
        ("Italy rather than France", "Italy"),
        ("not France or Italy", ""),
        ("attributed to Paris", "Paris?"),
        ("Anglo-Saxon", "England"),
        ("Franco-Flemish", "Flanders?"),
        ("Netherlands, Southern", "Southern Netherlands"),
        ("Frankfurt an der Oder", "Frankfurt (Oder)"),
        ("Frankfurt (Oder)", "Frankfurt (Oder)"),
        ("Yunnan, China", "Yunnan; China"),
    ],
)
def test_a_name_that_only_looks_like_the_origin_is_not_taken_for_it(text, places):
    assert read(text) == places
