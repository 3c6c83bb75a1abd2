"""Invented records, asked for by place straight after ingest."""

import pytest
from linking_records import collection, column, marc, origin, tei

from pecia import Catalogue
from pecia.errors import EditError, QueryError

ITALY = '<country key="p1">Italy</country>'
ORIGINS = {
    "italy": ITALY,
    "keyed-north": '<country key="p1">Northern Italy</country>',
    "north": f"{ITALY}, <region>North</region>",
    "english-north": "<country>English</country>, <region>North</region>",
    "padua": "[Padua?, Italy]",
    "lucca": "Lucca",
    "either": "Austria or Hungary",
    "house": '<country>German</country>, <orgName key="org_7">Eberbach, Cistercian abbey</orgName>',
    "priory": '<settlement>Canterbury</settlement>, <orgName key="org_8">Christ Church</orgName>',
    "continent": "<region>Continental European</region>",
    "cam": "<country>England</country>, <settlement>Cambridge</settlement>",
    "mass": "Cambridge, Mass.",
    "new-york": "New York",
    "hamlet": "Wykeby Parva, Wales",
}


def loaded(folder, files):
    folder.mkdir(exist_ok=True)
    catalogue = Catalogue(folder / "store")
    for name, text in files.items():
        (folder / f"{name}.xml").write_text(text, encoding="utf-8")
        catalogue.ingest(folder / f"{name}.xml", validate=False)
    return catalogue


def books(names):
    return {name: tei(name, name, history=origin(1501, 1700, ORIGINS[name])) for name in names}


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("places"), books(ORIGINS))


def made_in(catalogue, place):
    return sorted(row["shelfmark"] for row in catalogue.query("manuscripts-by-origin", {"place": place}))


@pytest.mark.parametrize(
    ("place", "found"),
    [
        ("Northern Italy", "keyed-north north padua"),
        ("Italia", "italy keyed-north lucca north padua"),
        ("North England", "english-north"),
        ("England", "cam english-north priory"),
        ("Hungary", "either"),
        ("Eberbach", "house"),
        ("Germany", "house"),
        ("Canterbury, Christ Church", "priory"),
        ("Kent", "priory"),
        ("Cambridge, England", "cam"),
        ("Wykeby Parva", "hamlet"),
        ("America", "mass new-york"),
        ("Continental Europe", "continent either house italy keyed-north lucca north padua"),
    ],
)
def test_a_query_a_search_and_a_facet_count_alike(catalogue, place, found):
    assert made_in(catalogue, place) == found.split()
    search = catalogue.search(where={"origin": place})
    assert search.total == len(found.split())
    for value in catalogue.search().facets["origin"]:
        assert catalogue.search(where={"origin": value.value}).total == value.records


def test_a_house_is_found_by_its_key_and_york_is_not_new_york(catalogue):
    assert made_in(catalogue, "org_8") == ["priory"]
    with pytest.raises(QueryError, match="no place"):
        made_in(catalogue, "York")


def test_only_what_is_doubted_is_doubtful(catalogue):
    assert column(catalogue, "SELECT ?n { ?u ms:doubtfulOrigin/rdfs:label ?n }") == ["Austria", "Hungary", "Padua"]


def test_a_place_has_its_address_and_point_but_no_wording_for_a_name(catalogue):
    [lucca] = catalogue.query('SELECT * { ?p rdfs:label "Lucca" ; owl:sameAs ?iri ; ms:latitude ?north }')
    assert (lucca["iri"], round(float(lucca["north"]), 1)) == ("https://sws.geonames.org/3174530/", 43.8)
    names = column(catalogue, 'SELECT ?name { ?p rdfs:label "Italy" ; skos:altLabel ?name }')
    assert "Italia" in names and not any("North" in name for name in names)


def test_the_order_of_ingests_does_not_matter(tmp_path):
    names = ["keyed-north", "italy", "cam", "mass", "house"]
    query = 'SELECT * { ?s ?p ?o FILTER(CONTAINS(STR(?s), "/place/")) }'
    one, other = (
        sorted(map(str, loaded(tmp_path / some[0], books(some)).query(query))) for some in (names, names[::-1])
    )
    assert one == other


@pytest.mark.parametrize(
    "later",
    [
        '<origPlace type="additions">England</origPlace>',
        "<origPlace>additions, <country>English</country></origPlace>",
        "; with additions made in <origPlace>England</origPlace>",
    ],
)
def test_the_place_of_an_addition_is_no_origin(tmp_path, later):
    catalogue = loaded(tmp_path, {"a": tei("a", "a", history=f"<origin><origPlace>France</origPlace>{later}</origin>")})
    assert column(catalogue, "SELECT ?name { ?unit ms:originPlace/rdfs:label ?name }") == ["France"]


@pytest.mark.parametrize(
    "origin",
    [
        "<origDate>1438</origDate>, with contemporary additions <origPlace><country>France</country></origPlace>",
        "<origDate>1438</origDate> (watermarks, binding) <origPlace><country>France</country></origPlace>",
        "<origPlace><country>France</country>; additions, <country>England</country></origPlace>",
        "<origPlace><country>France</country>; <settlement>Venice</settlement> (added decoration)</origPlace>",
    ],
)
def test_a_word_on_additions_takes_only_their_place(tmp_path, origin):
    catalogue = loaded(tmp_path, {"a": tei("a", "a", history=f"<origin>{origin}</origin>")})
    assert column(catalogue, "SELECT ?name { ?unit ms:originPlace/rdfs:label ?name }") == ["France"]


@pytest.mark.parametrize(
    ("year", "code", "language", "fields", "places", "doubted"),
    [
        (1531, "pau", "ita", [], [], []),
        (1750, "pau", "ita", [], [], []),
        (1850, "pau", "eng", ["040 ## $aXX$edacs"], [], []),
        (1850, "nyu", "eng", [], ["United States"], []),
        (1450, "it ", "lat", ["852 ## $aWestmere Library$eLeeds, England$jMS 1"], ["Italy"], []),
        (1450, "enk", "lat", ["852 ## $aWestmere Library$eLeeds, England$jMS 1"], ["England"], ["England"]),
        (1650, "enk", "lat", ["260 ## $aCambridge"], ["Cambridge"], []),
    ],
)
def test_a_coded_country_is_not_where_the_book_is_kept(tmp_path, year, code, language, fields, places, doubted):
    fixed = f'<controlfield tag="008">200101s{year}    {code}{" " * 17}{language} d</controlfield>'
    record = marc("1", "245 00 $aReceipt", *fields).replace("<datafield", f"{fixed}<datafield", 1)
    catalogue = loaded(tmp_path, {"a": collection(record)})
    for term, names in (("originPlace", places), ("doubtfulOrigin", doubted)):
        query = f"SELECT ?name {{ ?unit ms:{term} [ rdfs:label ?name ; ms:fromGazetteer true ] }}"
        assert column(catalogue, query) == names


def test_an_update_never_takes_a_second_place_away_with_the_first(tmp_path):
    catalogue = loaded(tmp_path, books(["either", "lucca"]))
    update = 'DELETE {{ ?unit ms:originPlace ?place }} WHERE {{ ?unit ms:originPlace ?place . ?place rdfs:label "{}" }}'
    catalogue.update(update.format("Lucca"))
    with pytest.raises(EditError):
        catalogue.update(update.format("Hungary"))
    assert column(catalogue, "SELECT ?name { ?unit ms:originPlace/rdfs:label ?name }") == ["Austria", "Hungary"]


def test_a_country_that_only_a_list_names_is_that_of_the_gazetteer(tmp_path):
    places = '<listPlace><place xml:id="p9"><placeName>France</placeName></place></listPlace>'
    listed = f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader/><text><body>{places}</body></text></TEI>'
    catalogue = loaded(tmp_path, {"list": listed, "a": tei("a", "a", history=origin(1401, 1500, "Rouen"))})
    assert len(column(catalogue, 'SELECT ?place { ?place rdfs:label "France" }')) == 1
    assert made_in(catalogue, "p9") == ["a"]


@pytest.mark.parametrize(("other", "rows"), [("Italy", 1), ("Europe", 0)])
def test_a_continent_is_no_second_country_of_a_composite(tmp_path, other, rows):
    part = "<msPart><history><origin><origPlace>{}</origPlace></origin></history></msPart>"
    book = tei("a", "a").replace("</msDesc>", f"{part.format('England')}{part.format(other)}</msDesc>")
    assert len(list(loaded(tmp_path, {"a": book}).query("composites", {"by": "country"}))) == rows


def made(tmp_path, place, path="ms:originPlace"):
    catalogue = loaded(tmp_path, {"a": tei("a", "a", history=origin(1101, 1200, place))})
    return column(catalogue, f"SELECT DISTINCT ?name {{ ?unit {path} ?place . ?place rdfs:label ?name }}")


@pytest.mark.parametrize("place", ["English; additions French", "England, with later additions in France"])
def test_untagged_additions_leave_the_origin_alone(tmp_path, place):
    assert made(tmp_path, place) == ["England"]


def test_a_house_stands_in_the_town_beside_it(tmp_path):
    place = (
        "<country>Germany</country>, <settlement>Mainz</settlement>, <orgName>St Alban</orgName> or "
        "<settlement>Wykeheim</settlement>, <orgName>Benedictine abbey</orgName>"
    )
    assert {"Mainz, St Alban", "Wykeheim, Benedictine abbey"} <= set(made(tmp_path, place))
    in_mainz = "SELECT ?name { ?house ms:within/rdfs:label 'Mainz' ; rdfs:label ?name }"
    assert column(Catalogue(tmp_path / "store"), in_mainz) == ["Mainz, St Alban"]


@pytest.mark.parametrize("around", ["Diocese of Liège, {}", "Germany, {} (Bischoff 38)"])
def test_a_diocese_or_a_citation_is_not_the_town_of_a_house(tmp_path, around):
    assert "Wyke Abbey" in made(tmp_path, around.format("<orgName>Wyke Abbey</orgName>"))


def test_a_house_in_a_doubted_town_is_doubted(tmp_path):
    place = "<country>England</country>, <settlement>York</settlement> (?), <orgName>St Mary's Abbey</orgName>"
    assert made(tmp_path, place, "ms:doubtfulOrigin") == ["York", "York, St Mary's Abbey"]


def test_a_medieval_book_is_not_from_the_largest_namesake_in_america(tmp_path):
    assert "America" not in made(tmp_path, "Memphis", "ms:originPlace/ms:within*")


def test_a_town_counts_only_for_the_land_that_is_named_with_it(tmp_path):
    assert made(tmp_path, "Bruges, Flanders", "ms:originCountry") == ["Flanders"]
