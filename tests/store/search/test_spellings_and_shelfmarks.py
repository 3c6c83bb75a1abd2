"""Medieval spellings, loosely typed shelfmarks and their order. All records are invented."""

import sqlite3
from contextlib import closing
from itertools import pairwise

import pytest
from served_store import add, tei

from pecia import Catalogue
from pecia.errors import InputError, QueryError
from pecia.notation.shelfmarks import shelf_order
from pecia.store.search.variants import spelling_key

VARIANTS = """gratia gracia, carissimi karissimi, mihi michi, nihil nichil, hymnus ymnus, historia ystoria,
verus uerus, iam jam, caelum celum, poenitentiae penitencie, littera litera, philosophia filosofia, damnum dampnum,
hieronymus jeronimus, iohannes joannes, christus cristus, abundantia habundancia, numquam nunquam,
euangelium ewangelium, immortalis inmortalis, matthaei mathei, israel israhel, iesus ihesus, apud aput,
rhetorica retorica, kalendae calende, xvij xvii"""
OTHER_WORDS = """michael michel, michaelis michelis, hand and, hours ours, march mark, poet pet, lyon lion, lucca luca,
xxviii xviii, cccxl ccxl, hall all, chant cant, v u, later latter"""
INCIPITS = {
    "Or. 9871": "Karissimi michi in gracia dei, gracia plena",
    "RKP-0892.795": "Carissimi mihi in gratia dei et in multis aliis uerbis que secuntur",
    "MS. Lyme IX": "Michel",
    "MS. Lyme V": "Michael",
    "MS. Lyme X": "Ystoria",
    "MS. Lyme C. 12": "Alpha",
    "12": "Beta",
    "Tarn 1. 23": "Gamma",
}


def record(number, shelfmark, incipit):
    return tei(f"b{number}", f"<msContents><msItem><incipit>{incipit}</incipit></msItem></msContents>", shelfmark)


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    records = {f"b{number}": record(number, *pair) for number, pair in enumerate(INCIPITS.items())}
    return add(Catalogue(tmp_path_factory.mktemp("spellings") / "store"), **records)


def found(catalogue, text="", **options):
    return [hit.shelfmark for hit in catalogue.search(text, **options)]


def test_variants_share_a_key_and_other_words_do_not():
    for pairs, keys in ((VARIANTS, 1), (OTHER_WORDS, 2)):
        assert [pair for pair in pairs.split(",") if len(set(map(spelling_key, pair.split()))) != keys] == []


@pytest.mark.parametrize(
    ("text", "books"),
    [
        ("gratia", ["RKP-0892.795", "Or. 9871"]),
        ("gracia", ["Or. 9871", "RKP-0892.795"]),
        ("carissimi mihi", ["RKP-0892.795", "Or. 9871"]),
        ('"karissimi michi in grac*"', ["Or. 9871"]),
        ('"karissimi michi in gracia"', ["Or. 9871", "RKP-0892.795"]),
        ("grati*", ["RKP-0892.795", "Or. 9871"]),
        ("dei -gratia", []),
        ("historia", ["MS. Lyme X"]),
        ("Michael", ["MS. Lyme V"]),
    ],
)
def test_the_typed_spelling_ranks_before_its_variants(catalogue, text, books):
    assert found(catalogue, text) == books


def test_the_excerpt_shows_the_variant(catalogue):
    assert [hit.excerpt for hit in catalogue.search("historia", limit=1)] == ["Ystoria"]


@pytest.mark.parametrize("words", ["carissimi mihi in gratia", "Karissimi, michi in gra", "charissimi mihi"])
def test_incipits_in_any_spelling(catalogue, words):
    assert {row["shelfmark"] for row in catalogue.query("incipits", {"incipit": words})} == {"Or. 9871", "RKP-0892.795"}


@pytest.mark.parametrize(
    ("typed", "shelfmark"),
    [
        ("MS Or 9871", "Or. 9871"),
        ("msor09871", "Or. 9871"),
        ("RKP-892.795", "RKP-0892.795"),
        ("MS. rkp 892 795", "RKP-0892.795"),
        ("lyme c12", "MS. Lyme C. 12"),
        ("Lyme MS C 012", "MS. Lyme C. 12"),
        ("MS 12", "12"),
        ("lyme ix", "MS. Lyme IX"),
    ],
)
def test_a_loosely_typed_shelfmark(catalogue, typed, shelfmark):
    assert found(catalogue, typed)[0] == found(catalogue, typed, field="shelfmark")[0] == shelfmark
    query = "# @param book book\nSELECT ?shelfmark { ?book ms:shelfmark ?shelfmark }"
    assert [row["shelfmark"] for row in catalogue.query(query, {"book": typed})] == [shelfmark]
    assert catalogue.withdraw(typed) == catalogue.publish(shelfmark) != []


@pytest.mark.parametrize("typed", ["Tarn 12. 3", "Tarn 123", "MS 23", "Or 987", "MS"])
def test_another_number_is_another_book(catalogue, typed):
    with pytest.raises(QueryError, match="no book"):
        catalogue.query("ownership-chain", {"manuscript": typed})


def test_removing_needs_the_exact_shelfmark(catalogue):
    with pytest.raises(InputError, match=r'Did you mean "Or\. 9871"'):
        catalogue.remove("MS Or 9871")


@pytest.mark.parametrize(
    "shelf",
    [
        "A.I.2, A.I.10, A.II.1, A.IV.1, A.V.1, A.IX.1, A.X.30, A.XI.1, A.XIX.1, A.XL.1, A.XC.1, A.CI.1, A.DCCX.1",
        "Nero D. ii, Nero D. iiii, Nero D. v, Nero D. ix, Nero D. xiv",
        "MS. B. 9, MS. C. 12, MS. D. 1, MS. H. 1, MS. I. 1, MS. K. 1, MS. L. 1, MS. M. 1, MS. T. 1, MS. V. 1, MS. W. 1",
        "Dd.1.1, Hh.1.1, Ii.1.1, Kk.1.1, Ll.1.1, Mm.1.1",
        "BB 1, CC 1, DD 1, EE 1",
    ],
)
def test_numerals_sort_by_value_and_letters_as_letters(shelf):
    marks = shelf.split(", ")
    assert all(shelf_order(one) < shelf_order(other) for one, other in pairwise(marks))


def test_searches_and_named_queries_have_one_order(catalogue):
    order = [
        "12",
        "MS. Lyme C. 12",
        "MS. Lyme V",
        "MS. Lyme IX",
        "MS. Lyme X",
        "Or. 9871",
        "RKP-0892.795",
        "Tarn 1. 23",
    ]
    assert found(catalogue) == [row["shelfmark"] for row in catalogue.query("manuscripts-by-origin")] == order


def test_the_index_forgets_the_words_of_a_removed_record(tmp_path):
    catalogue = add(Catalogue(tmp_path / "store"), b1=record(1, "A 1", "gracia arcana"), b2=record(2, "A 2", "gracia"))
    catalogue.search()
    catalogue.remove("A 1")
    assert found(catalogue, "gratia") == ["A 2"]
    with closing(sqlite3.connect(catalogue.path / "search.sqlite")) as index:
        assert not index.execute("SELECT * FROM spellings WHERE word = 'arcana'").fetchall()
