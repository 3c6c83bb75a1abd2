"""A validation checks only what has changed, and reports what a full one would. All records are invented."""

import random
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from pecia import Catalogue, EditError
from pecia.store import Store
from pecia.store.validation import run
from pecia.store.validation.result_cache import FILE
from pecia.store.validation.shapes import load_shapes
from pecia.store.validation.sparql_constraints import Scope

TEI = 'xmlns="http://www.tei-c.org/ns/1.0"'
BASE = "http://localhost:8000/"
RULES = """
@prefix ms: <https://w3id.org/pecia/ontology#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix : <http://example.org/rules#> .
"""
SAME_YEAR = """:SameYear sh:targetClass ms:CodicologicalUnit ; sh:sparql [ sh:message "Same year." ; sh:select '''
    SELECT DISTINCT $this { $this ms:earliestYear ?year . ?other ms:earliestYear ?year FILTER (?other != $this) }''' ] .
"""
COPIED_FROM = """:Exemplar sh:targetSubjectsOf :copiedFrom ; sh:path ( :copiedFrom ms:hasUnit ms:earliestYear ) ;
    sh:minCount 1 ; sh:maxInclusive 1350 ; sh:message "Too late an exemplar." .
"""
OWNS_ONE = """:OwnsOne sh:targetObjectsOf ms:owner ; sh:path ms:deathYear ; sh:minCount 1 ; sh:message "No death." .
"""


def write_book(folder, number, year=1400, owner=1, until=1490):
    path = folder / f"ms{number}.xml"
    path.write_text(
        f'<msDesc {TEI} xml:id="ms{number}"><msIdentifier><repository>Tarn Library</repository><idno>MS {number}</idno>'
        f'</msIdentifier><history><origin><origDate notBefore="{year}" notAfter="{until}"/></origin><provenance>'
        f'<persName role="fmo" key="person_{owner}"/></provenance></history></msDesc>',
        encoding="utf-8",
    )
    return path


def write_people(folder, deaths):
    people = "".join(
        f'<person xml:id="person_{number}"><persName>Odo {"abcdef"[number]}</persName><birth when="1290"/>'
        f'<death when="{death}"/></person>'
        for number, death in deaths.items()
    )
    (folder / "people.xml").write_text(f"<listPerson {TEI}>{people}</listPerson>", encoding="utf-8")
    return folder / "people.xml"


def add_rules(catalogue, turtle):
    (catalogue.path / "shapes").mkdir(exist_ok=True)
    (catalogue.path / "shapes" / "own.ttl").write_text(RULES + turtle, encoding="utf-8")


@pytest.fixture
def checked(monkeypatch):
    """The names of the units that have been checked."""
    names, check = [], run.check
    monkeypatch.setenv("PECIA_WORKERS", "1")
    monkeypatch.setattr(run, "check", lambda batch: names.extend(each.name for each in batch.subgraphs) or check(batch))
    return names


@pytest.fixture
def catalogue(tmp_path):
    made = Catalogue(tmp_path / "store")
    made.ingest([write_book(tmp_path, n, owner=n % 2) for n in range(4)], write_people(tmp_path, {0: 1450, 1: 1300}))
    return made


def shapes_in(report):
    return sorted(finding.shape.rpartition("#")[2] for finding in report.results)


def test_nothing_is_checked_twice(catalogue, tmp_path, checked):
    assert shapes_in(catalogue.validate()) == ["OwnerDiedBeforeMaking"] * 2
    assert shapes_in(catalogue.ingest(tmp_path / "ms1.xml").validation) == ["OwnerDiedBeforeMaking"]
    assert checked == []


def test_a_changed_record_is_checked_alone(catalogue, tmp_path, checked):
    catalogue.ingest(write_book(tmp_path, 0, owner=0, until=1390), validate=False)
    assert "DateOrder" in shapes_in(catalogue.validate())
    assert checked == ["record/tarn-library/ms0"]


def test_a_changed_entity_has_the_records_that_name_it_checked(catalogue, tmp_path, checked):
    catalogue.ingest(write_people(tmp_path, {0: 1450, 1: 1480}), validate=False)
    assert catalogue.validate().results == ()
    assert checked == ["record/tarn-library/ms1", "record/tarn-library/ms3"]


def test_a_rule_follows_an_own_statement_to_another_record(catalogue, tmp_path):
    add_rules(catalogue, COPIED_FROM)
    item = f"{BASE}item/tarn-library"
    catalogue.update(f"INSERT DATA {{ <{item}/ms0> <http://example.org/rules#copiedFrom> <{item}/ms2> }}")
    assert "Exemplar" in shapes_in(catalogue.validate())
    catalogue.ingest(write_book(tmp_path, 2, year=1320, owner=0), validate=False)
    assert "Exemplar" not in shapes_in(catalogue.validate())


@pytest.mark.parametrize("damage", [b"", b"no database" * 500])
def test_a_damaged_cache_is_made_anew(catalogue, checked, damage):
    before = catalogue.validate()
    (catalogue.path / FILE).write_bytes(damage)
    assert catalogue.validate() == catalogue.validate() == before
    assert len(checked) == 4


def test_a_cache_that_cannot_be_opened_is_done_without(catalogue):
    before = catalogue.validate()
    (catalogue.path / FILE).unlink()
    (catalogue.path / FILE).mkdir()
    assert catalogue.validate() == before


def test_several_threads_validate_at_once(catalogue):
    before = catalogue.validate()
    (catalogue.path / FILE).unlink()
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda _: catalogue.validate(), range(3))) == [before] * 3


def test_a_query_finds_the_same_in_plain_sparql(catalogue):
    add_rules(catalogue, SAME_YEAR)
    constraint = load_shapes([catalogue.path / "shapes" / "own.ttl"])[0].constraints[-1]
    with Store(catalogue.path).read() as snapshot:

        class Server:
            def query(self, text, **options):
                assert "LATERAL" not in text
                return snapshot.index.query(text, **options)

        for scope, count in ((None, 4), (Scope([f"{BASE}record/tarn-library/ms1"], [f"{BASE}agent/x"]), 1)):
            assert len(found := set(constraint.results(Server(), scope))) == count
            assert found == set(constraint.results(snapshot.index, scope))


def test_a_server_compares_records(tmp_path, virtuoso_server, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (remote := Catalogue(tmp_path / "store")).path.mkdir()
    (remote.path / "pecia.toml").write_text(
        f'base = "http://tarn.example/"\n{virtuoso_server.settings()}', encoding="utf-8"
    )
    add_rules(remote, SAME_YEAR)
    people = write_people(tmp_path, {1: 1450})
    remote.ingest(people, write_book(tmp_path, 1), write_book(tmp_path, 2, year=1410), validate=False)
    assert shapes_in(remote.ingest(write_book(tmp_path, 3)).validation) == ["SameYear"]
    assert [finding.record.rpartition("/")[2] for finding in remote.validate().results] == ["ms1", "ms3"]


def change_at_random(chance, catalogue, folder):
    item, other = (f"{BASE}item/tarn-library/ms{number}" for number in chance.sample(range(4), 2))
    people = [str(row["person"]) for row in catalogue.query("SELECT ?person { ?person a ms:Person } ORDER BY ?person")]
    match chance.choice(["book", "book", "people", "merge", "split", "update", "own", "rules", "remove"]):
        case "book":
            facts = chance.choice([1310, 1400]), chance.randrange(4), chance.choice([1350, 1490])
            catalogue.ingest(write_book(folder, chance.randrange(4), *facts), validate=False, overwrite=True)
        case "people":
            deaths = {number: chance.choice([1280, 1330, 1480]) for number in chance.sample(range(5), 3)}
            catalogue.ingest(write_people(folder, deaths), validate=False, overwrite=True)
        case "merge" if len(people) > 1:
            catalogue.merge(*chance.sample(people, 2))
        case "split":
            for link in catalogue.links()[:1]:
                catalogue.reject(link.id)
        case "update":
            old = f"<{item}/unit-0> ms:earliestYear ?year"
            new = f"<{item}/unit-0> ms:earliestYear {chance.choice([1300, 1340])}"
            catalogue.update(f"DELETE {{ {old} }} INSERT {{ {new} }} WHERE {{ {old} }}")
        case "own":
            catalogue.update(f"INSERT DATA {{ <{item}> <http://example.org/rules#copiedFrom> <{other}> }}")
        case "rules":
            add_rules(catalogue, "".join(chance.sample([SAME_YEAR, COPIED_FROM, OWNS_ONE], 2)))
        case "remove":
            catalogue.ingest(write_book(folder, 9, owner=4))
            catalogue.remove("MS 9")


@pytest.mark.parametrize("seed", [1, 2])
def test_after_any_change_the_report_is_that_of_a_full_validation(catalogue, tmp_path, monkeypatch, seed):
    chance, reports = random.Random(seed), set()
    add_rules(catalogue, COPIED_FROM + OWNS_ONE)
    kept, aside = catalogue.path / FILE, tmp_path / "kept"
    for _ in range(25):
        try:
            change_at_random(chance, catalogue, tmp_path)
        except EditError:
            continue
        report = catalogue.validate()
        shutil.move(kept, aside)
        with monkeypatch.context() as patch:
            patch.setattr(run, "_BATCH_CHARACTERS", chance.choice([1, 10**6]))
            assert catalogue.validate() == report
        shutil.move(aside, kept)
        reports.add(report)
    assert len(reports) > 8
