"""Invented UNIMARC through the store: given back as it came, and with edits in its codes."""

import pymarc
import pytest
from marc21_records import lines_of
from unimarc_records import (
    BESTIARY,
    PRINTED,
    SERMONS,
    answers,
    catalogue_with,
    exported,
    general,
    iso_2709,
    records_in,
    unimarc,
)

from pecia import Catalogue

RECORDS = (unimarc(*BESTIARY), unimarc(*SERMONS, leader=PRINTED))


def change(name, old, new):
    return f"DELETE {{ ?s ms:{name} {old} }} INSERT {{ ?s ms:{name} {new} }} WHERE {{ ?s ms:{name} {old} }}"


def language(code):
    return f"<https://w3id.org/pecia/concept/language/{code}>"


def test_records_return_as_they_came_and_from_the_graph_alone(tmp_path):
    catalogue = catalogue_with(tmp_path, iso_2709(*RECORDS))
    for options in ({}, {"fresh": True}):
        catalogue.export("unimarc", tmp_path / "out.mrc", **options)
        assert (tmp_path / "out.mrc").read_bytes() == iso_2709(*RECORDS)
    assert exported(catalogue, tmp_path, "unimarcxml") == [lines_of(record) for record in RECORDS]


@pytest.mark.parametrize(
    ("lines", "update", "changed"),
    [
        (BESTIARY, change("latestYear", 1300, 1310), [general("f12751310")]),
        (
            SERMONS,
            "DELETE { ?u ?bound 1771 } INSERT { ?u ?bound 1773 } "
            "WHERE { VALUES ?bound { ms:earliestYear ms:latestYear } ?u ?bound 1771 }",
            [general("d1773    ")],  # 210 transcribes the title page
        ),
        (
            ("001 1", general("u        "), "200 1# $aT"),
            "INSERT { ?u ms:earliestYear 1400 ; ms:latestYear 1450 } WHERE { ?m ms:hasUnit ?u }",
            [general("f14001450")],
        ),
        (("001 1", general("g18041807"), "200 1# $aT"), change("latestYear", 1807, 1808), [general("g18041808")]),
        (
            ("001 1", general("d1500    "), "101 1# $alat$clat", "200 1# $aT"),
            change("language", language("la"), language("it")),
            ["101 1# $aita$clat"],
        ),
        (
            ("001 1", general("d1500    "), "200 1# $aT"),
            f"INSERT {{ ?u ms:language {language('it')} }} WHERE {{ ?m ms:hasUnit ?u }}",
            ["101 0# $aita"],
        ),
        (
            BESTIARY,
            change("shelfmark", '"Ms 42"', '"Ms 43"'),
            [line.replace("Ms 42", "Ms 43") for line in BESTIARY if "Ms 42" in line],
        ),
        (
            BESTIARY,
            'INSERT { ?m ms:owner [ a ms:Person ; rdfs:label "Lenoir, Paul" ] } WHERE { ?m a ms:Manuscript }',
            ["702 #1 $aLenoir$bPaul$4390"],
        ),
        (
            SERMONS,
            change("wording", '"Жан"', '"Жак"'),
            ["700 #1 $6z01700$aДюваль$bЖ.$f1700-1760$gЖак$3RU\\XYZ\\AUTH\\1$4070"],
        ),
    ],
)
def test_an_edit_changes_only_its_fields(tmp_path, lines, update, changed):
    catalogue = catalogue_with(tmp_path, iso_2709(record := unimarc(*lines)))
    catalogue.update(update, validate=False)
    [after] = exported(catalogue, tmp_path)
    assert [line for line in after if line not in lines_of(record)] == changed
    assert {line[:3] for line in lines_of(record) if line not in after} <= {line[:3] for line in changed}


@pytest.mark.parametrize(
    ("declared", "title", "warned"),
    [
        ("0103", b"B\xc8ucher", False),  # ISO 5426, where the accent comes before its letter
        ("50  ", "Bücher".encode(), False),
        ("0103", "Bücher".encode(), True),
    ],
)
def test_the_character_set_is_that_of_100_if_the_bytes_agree(tmp_path, declared, title, warned):
    data = iso_2709(unimarc("001 1", general("d1500    ").replace("y50  ", f"y{declared}"), "200 1# $aXXXXXXX"))
    (tmp_path / "in.mrc").write_bytes(data.replace(b"XXXXXXX", title))
    catalogue = Catalogue(tmp_path / "store")
    assert bool(catalogue.ingest(tmp_path / "in.mrc", validate=False).warnings) == warned
    assert answers(catalogue, "?m a ms:Manuscript ; ms:title ?a") == ["Bücher"]
    assert exported(catalogue, tmp_path, fresh=True) == [["001 1", general("d1500    "), "200 1# $aBücher"]]


def test_a_title_is_sorted_without_its_article(tmp_path):
    titles = ("Chansonnier", "\x98Le \x9cbestiaire", "Armorial")
    records = (unimarc(f"001 {n}", general("d1500    "), f"200 1# $a{title}") for n, title in enumerate(titles))
    query = "SELECT ?t { ?m a ms:Manuscript ; ms:title ?t OPTIONAL { ?m ms:sortTitle ?s } }"
    query += " ORDER BY LCASE(COALESCE(?s, ?t))"
    rows = catalogue_with(tmp_path, iso_2709(*records)).query(query)
    assert [row["t"] for row in rows] == ["Armorial", "Le bestiaire", "Chansonnier"]


@pytest.mark.parametrize(
    ("name", "count"),
    [("rusmarc-rare", 17), ("rsl-twins", 6), ("unimarc-sbn", 10), ("unimarc-sudoc", 3), ("comarc-like", 4)],
)
def test_sets_of_the_corpus_are_read(shared, tmp_path, name, count):
    report = Catalogue(tmp_path).ingest(shared / "corpus" / "unimarc" / name, validate=False)
    assert report.records == count


def test_a_record_too_long_for_iso_2709_is_split_with_fields_of_unimarc(tmp_path):
    record = unimarc(*BESTIARY[:9], *(f"300 ## $aNote {number} {'é' * 900}" for number in range(70)))
    data = iso_2709(record)
    tags = [{field.tag for field in part} for part in pymarc.MARCReader(data, force_utf8=True)]
    assert [("488" in each, "200" in each, each & {"245", "773", "774"}) for each in tags] == [(True, True, set())] * 2
    (tmp_path / "long.mrc").write_bytes(data)
    assert records_in(tmp_path / "long.mrc") == [record]


def test_the_shelfmarks_of_all_copies_can_be_changed_at_once(tmp_path):
    catalogue = catalogue_with(tmp_path, iso_2709(record := unimarc(*SERMONS, leader=PRINTED)))
    catalogue.update(
        """DELETE { ?m ms:shelfmark ?old } INSERT { ?m ms:shelfmark ?new }
        WHERE { ?m ms:shelfmark ?old BIND(CONCAT("R ", ?old) AS ?new) }""",
        validate=False,
    )
    [after] = exported(catalogue, tmp_path)
    assert [line for line in after if line not in lines_of(record)] == [
        "316 ## $aБез титульного листа$5XYZ: R 18.1.2",
        "317 ## $aЭкслибрис П. Образцова$5XYZ: R 99/7",
        "899 ## $aXYZ$jR 18.1.2",
    ]


def test_the_fill_character_stays_an_indicator_in_iso_2709(tmp_path):
    lines = ["001 1", general("d1500    "), "101 |# $alat", "200 1# $aT"]
    assert exported(catalogue_with(tmp_path, iso_2709(unimarc(*lines))), tmp_path, fresh=True) == [lines]
