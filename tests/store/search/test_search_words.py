"""What a search finds. The expected books follow from the invented records in site_records.py."""

import csv
import io
import json
import subprocess
import sys

import pytest
from served_store import add, tei
from site_records import book, filled

from pecia import Catalogue
from pecia.errors import QueryError
from pecia.store.search.folding import words


@pytest.fixture(scope="module")
def lyme(tmp_path_factory):
    return filled(Catalogue(tmp_path_factory.mktemp("search") / "store"))


def found(catalogue, words="", **options):
    return [hit.iri.split("/", 5)[5] for hit in catalogue.search(words, **options)]


@pytest.mark.parametrize(
    ("written", "typed"),
    [
        ("cælum", "caelum"),
        ("d(omi)n(u)s", "dominus"),
        ("Bücher", "Bu\u0308cher"),
        ("Qurʾān", "Qur'an"),
        ("Þorláks", "Thorlaks"),
        ("ΛΌΓΟΣ", "λογος"),
        ("أحمد", "احمد"),
        ("كِتَاب", "کتاب"),
        # The simplifications of Church Slavonic in catalogues of early Cyrillic books
        ("Часословъ", "Часослов"),
        ("Съборникъ", "Сборник"),
        ("памѧть", "память"),
        ("мѫка", "мука"),
        ("Завѣтъ", "Завет"),
        ("Алеѯандръ", "Александр"),
        ("Ѱалтирь", "Псалтирь"),
        ("Ѳеодоръ", "Феодор"),
        ("Сѵнодъ", "Синод"),
        ("Еѵангелїе", "Евангелие"),
        ("Ѡктоихъ", "Октоих"),
        ("оуставъ", "устав"),
        ("ѹставъ", "устав"),
        ("ѿвѣтъ", "ответ"),
        ("пре\u2de3", "пред"),
        ("Б[о]гъ", "Бог"),
        ("Еван//гелие", "Евангелие"),
    ],
)
def test_spellings_that_are_the_same(written, typed):
    assert words(written) == words(typed)
    assert len(words(typed)) == 1


def test_apostrophes_that_end_a_word():
    assert words("d'Orville") == ("d", *words("Orville"))
    assert words("Bede’s") == ("bede", "s")


@pytest.mark.parametrize(
    ("text", "books"),
    [
        ("hedgehog", ["letters"]),
        ("HEDGE*", ["letters"]),
        ("hedge", []),
        ("hedgehog psalter", []),
        ("Thornwick", ["letters"]),
        ('"uite nostre jam verus finis in celo"', ["letters"]),
        ('"nostrae vitae"', []),
        ('"epistulae hymns"', []),
        ("vitae -hedgehog", ["psalter"]),
        ("Hieronymus", ["letters"]),
        ("italy recipes", ["composite"]),
        ("евангелие от матфеа", ["gospels"]),
        ('"в начале бе бог"', ["gospels"]),
        ("الاغاني", ["diwan"]),
        ("aghani", ["diwan"]),
        ("olim q78", ["composite"]),
    ],
)
def test_words(lyme, text, books):
    assert found(lyme, text) == books


@pytest.mark.parametrize("text", ["MS. Auct. F. 1. 15", "ms auct f 1 15", "Auct.F.1.15", "AuctF1.15", "auct f1 15"])
def test_a_shelfmark_comes_before_a_look_alike_and_a_citation(lyme, text):
    assert found(lyme, text)[0] == "letters"
    assert found(lyme, text.replace("1. 15", "11. 5").replace("1.15", "11.5").replace("1 15", "11 5"))[0] == "psalter"


def test_a_shelfmark_without_any_space(lyme):
    assert sorted(found(lyme, "msauctf115")) == ["letters", "psalter"]
    assert found(lyme, "MSOr3") == ["diwan"]


def test_fields(lyme):
    assert found(lyme, "vitae") == ["letters", "psalter"]
    assert found(lyme, "vitae", field="incipit") == ["letters"]
    assert found(lyme, "hedgehog", field="title") == []
    assert found(lyme, "beatus", field="shelfmark") == []


@pytest.mark.parametrize(
    "text", ['"', "NEAR(a b)", "psalter OR hedgehog", "title:", "*", "-", "') --", "\x00", "¶", "\ud800", "{x}: ^"]
)
def test_signs_are_never_syntax(lyme, text):
    assert found(lyme, text) == []


def test_the_excerpt_has_the_records_own_spelling(lyme):
    [hit] = lyme.search("verus", limit=1)
    assert hit.excerpt == "Vitae nostrae iam uerus finis in caelo"


def test_orders(lyme):
    assert found(lyme) == ["composite", "gospels", "letters", "psalter", "diwan"]  # MS 9 before MS 10
    assert found(lyme, sort="oldest")[:3] == ["composite", "psalter", "letters"]
    assert found(lyme, sort="newest")[:3] == ["composite", "letters", "psalter"]


def test_facets_count_books_and_include_what_is_narrower(lyme):
    counts = {name: {c.label: c.records for c in values} for name, values in lyme.search().facets.items()}
    assert counts["origin"] == {"Italy": 2, "England": 1, "Lucca": 1, "York": 1}
    assert counts["material"] == {"paper": 2, "parchment": 2}
    assert (counts["holder"], counts["language"]) == ({"Lyme Library": 5}, {"Latin": 2})
    assert (counts["author"], counts["owner"]) == ({"Jerome": 1}, {"Odo Thornwick": 1})
    assert counts["motif"]["crown"] == counts["charge"]["lion"] == counts["script"]["humanistic script"] == 1
    assert [(c.label, c.records) for c in lyme.search("recipes").facets["origin"]] == [("Italy", 1)]


def test_the_histogram_leaves_the_gap_in_a_composite_empty(lyme):
    periods = [(bar.from_year, bar.to_year, bar.records) for bar in lyme.search().dates]
    assert periods == [(1101, 1200, 1), (1201, 1300, 0), (1301, 1400, 1), (1401, 1500, 1), (1501, 1600, 1)]
    for bar in (*lyme.search().dates, *lyme.search(from_year=1390, to_year=1465).dates):
        assert lyme.search(from_year=bar.from_year, to_year=bar.to_year).total == bar.records


NARROWED = [
    ({"where": {"origin": "Italy"}}, ["composite", "letters"]),
    ({"where": {"origin": "place/lyme-library/lucca", "language": "la"}}, ["letters"]),
    ({"where": [("material", "paper"), ("material", "parchment")]}, ["composite"]),
    ({"where": {"charge": "lion", "motif": "crown", "owner": "Thornwick"}}, ["letters"]),
    ({"where": {"author": "http://localhost:8000/agent/lyme-library/jerome"}}, ["letters"]),
    ({"where": {"author": "agent/lyme-library/gone"}}, []),
    ({"from_year": 1201, "to_year": 1300}, []),
    ({"from_year": 1400}, ["composite", "letters", "psalter"]),
    ({"words": "vitae", "to_year": 1450}, ["psalter"]),
    ({"words": 'none "\n} \\u0022'}, []),
]


@pytest.mark.parametrize(("asked", "books"), NARROWED)
def test_narrowing_and_its_sparql_find_the_same_books(lyme, asked, books):
    assert sorted(found(lyme, **asked)) == books
    rows = lyme.query(lyme.search(**asked).sparql)
    assert sorted({row["book"].rpartition("/")[2] for row in rows}) == books


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"where": {"colour": "red"}}, 'narrowed by "colour"'),
        ({"where": {"origin": "Atlantis"}}, '"Atlantis" under "Origin"'),
        ({"field": "body"}, "choose one of all, shelfmark"),
        ({"from_year": 1500, "to_year": 1400}, "1500, is after its last"),
        ({"words": "a " * 41}, "40 words"),
    ],
)
def test_a_search_that_cannot_be_made(lyme, asked, message):
    with pytest.raises(QueryError, match=message):
        lyme.search(**asked)


def test_the_index_is_made_on_first_use_and_follows_every_change(tmp_path):
    done = []
    catalogue = filled(Catalogue(tmp_path / "store", progress=lambda stage, _, total: done.append((stage, total))))
    assert not list(catalogue.path.glob("search*"))
    assert found(catalogue, "hedgehog") == ["letters"]
    add(
        catalogue,
        letters=tei(
            "letters",
            book('<msItem><author key="jerome">J.</author><note>A badger.</note></msItem>'),
            "MS. Auct. F. 1. 15",
        ),
    )
    assert (found(catalogue, "hedgehog"), found(catalogue, "badger")) == ([], ["letters"])
    assert [total for stage, total in done if stage == "Indexing words"] == [5, 1]
    catalogue.update('INSERT DATA { <agent/lyme-library/jerome> skos:altLabel "Girolamo" }')
    assert found(catalogue, "girolamo") == ["letters"]
    catalogue.remove("letters")
    assert found(catalogue, "badger") == found(catalogue, "girolamo") == []


@pytest.mark.parametrize("damage", [lambda data: b"not a database" * 99, lambda data: data[:9000], lambda data: b""])
def test_a_damaged_index_is_made_anew(lyme, damage):
    lyme.search()
    index = lyme.path / "search.sqlite"
    index.write_bytes(damage(index.read_bytes()))
    assert found(lyme, "hedgehog") == ["letters"]


def test_a_slip_in_one_record_does_not_rename_a_place(tmp_path):
    def made_in(name):
        return book(history=f'<origin><origPlace key="p1">{name}</origPlace></origin>')

    records = {f"b{number}": tei(f"b{number}", made_in("England" if number else "Italy")) for number in range(12)}
    assert found(add(Catalogue(tmp_path / "store"), **records), "Italy") == ["b0"]


def test_a_filter_knows_other_names_and_a_facet_joins_namesakes(tmp_path):
    def made_in(identifier, name, key):
        return tei(identifier, book(history=f'<origin><origPlace key="{key}">{name}</origPlace></origin>'))

    records = {f"b{n}": made_in(f"b{n}", name, "p1") for n, name in enumerate(("Italian", "Italian", "Italy"))}
    records["far"] = made_in("far", "Italian", "p2").replace("Lyme Library", "Tarn Library")
    catalogue = add(Catalogue(tmp_path / "store"), **records)
    assert found(catalogue, where={"origin": "Italy"}) == ["b0", "b1", "b2", "far"]
    [offered] = catalogue.search().facets["origin"]
    assert (offered.label, offered.records, catalogue.search(where={"origin": offered.value}).total) == (
        "Italy",
        4,
        4,
    )


def test_the_command(lyme):
    def run(*arguments):
        command = [sys.executable, "-m", "pecia.api.cli", "search", "--store", lyme.path, *arguments]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)

    table = run("jam", "verus", "--facets")
    assert table.stdout.startswith("MS. Auct. F. 1. 15\n")
    assert "author: Jerome (1)" in table.stdout
    assert (table.returncode, table.stderr) == (0, "Found 1 record.\n")
    answer = json.loads(run("--where", "origin=Italy", "--to", "1200", "--json").stdout)
    assert (answer["total"], answer["results"][0]["shelfmark"]) == (1, "MS 9")
    [row] = csv.DictReader(io.StringIO(run("psalter", "-f", "csv").stdout))
    assert (row["origins"], row["earliest"], row["latest"]) == ("York", "1300", "1400")
    refused = run("--where", "origin")
    assert (refused.returncode, refused.stderr) == (2, 'pecia: --where takes FACET=VALUE, not "origin"\n')
