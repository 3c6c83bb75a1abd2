"""Reading our own RDF exports. The records are invented, except in the last test."""

import gzip
import json
import random
import zipfile

import pytest
import rdflib
from rdf_catalogue import BASE, MS, PSALTER, fresh_records, invented_catalogue, quads_of

from pecia import Catalogue

EX = "http://example.org/"


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    return invented_catalogue(tmp_path_factory.mktemp("old"))


@pytest.fixture(scope="module")
def quads(old):
    return quads_of(old)


@pytest.fixture(scope="module")
def records(old):
    return fresh_records(old)


@pytest.fixture
def new(tmp_path):
    return Catalogue(tmp_path / "new")


def read(catalogue, path, records=3):
    report = catalogue.ingest(path, validate=False)
    assert (report.records, report.rejected, report.warnings) == (records, [], [])
    return report


def written(path, quads):
    path.write_text("".join(f"{quad} .\n" for quad in quads), encoding="utf-8")
    return path


@pytest.mark.parametrize("syntax", ["nquads", "ntriples", "turtle", "jsonld", "rdfxml"])
def test_each_syntax_gives_the_same_graph_and_records(old, new, quads, records, tmp_path, syntax):
    old.export(syntax, tmp_path / "export")
    read(new, tmp_path / "export")
    assert quads_of(new) == quads
    assert fresh_records(new) == records


def test_what_only_lists_say_comes_along(new, quads, tmp_path):
    read(new, written(tmp_path / "a.nq", quads))
    text = "\n".join(quads_of(new))
    for words in ('"Uncited, Ursula"', '#label> "Bede, the Venerable"', f"<{MS}otherKey>", f"<{MS}fromAuthorityList>"):
        assert words in text


@pytest.mark.parametrize("syntax", ["turtle", "nt", "json-ld", "pretty-xml"])
def test_an_export_that_rdflib_has_rewritten(old, new, quads, tmp_path, syntax):
    old.export("turtle", tmp_path / "a.ttl")
    rdflib.Graph().parse(tmp_path / "a.ttl").serialize(tmp_path / "rewritten", syntax, encoding="utf-8")
    read(new, tmp_path / "rewritten")
    assert quads_of(new) == quads


def test_any_order_any_base_and_packed_in_a_folder(new, quads, records, tmp_path):
    lines = [f"{quad} .\n".replace(BASE, "https://example.org/item/record/") for quad in sorted(quads)]
    random.Random(1).shuffle(lines)
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "a.nq.gz").write_bytes(gzip.compress("".join(lines).encode()))
    read(new, tmp_path / "in")
    assert quads_of(new) == quads
    assert fresh_records(new) == records


def test_utf16_as_powershell_writes_it(new, quads, tmp_path):
    (tmp_path / "a.nq").write_text("".join(f"{quad} .\r\n" for quad in quads), encoding="utf-16")
    read(new, tmp_path / "a.nq")
    assert quads_of(new) == quads


@pytest.mark.parametrize("packed", [False, True])
def test_a_file_too_large_to_hold(new, quads, tmp_path, packed):
    path = written(tmp_path / "a.nq", quads)
    noise = random.Random(2)
    with path.open("a", encoding="utf-8") as file:
        file.writelines(f"# {noise.randbytes(500).hex()}\n" for _ in range(5000))
    if packed:
        with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
            archive.write(path, "a.nq")
    read(new, tmp_path / "a.zip" if packed else path)
    assert quads_of(new) == quads


def test_reading_again_changes_nothing(old, new, quads, tmp_path):
    read(new, written(tmp_path / "a.nq", quads))
    old.export("turtle", tmp_path / "b.ttl")
    assert [read(new, tmp_path / name).unchanged for name in ("a.nq", "b.ttl")] == [3, 3]
    assert quads_of(new) == quads


def test_a_store_keeps_its_originals_when_it_reads_its_own_export(tmp_path):
    catalogue = invented_catalogue(tmp_path)
    catalogue.export("turtle", tmp_path / "a.ttl")
    report = read(catalogue, tmp_path / "a.ttl")
    assert (report.unchanged, report.lists) == (3, 0)
    catalogue.export("tei", tmp_path / "out")
    assert (tmp_path / "out" / "psalter.xml").read_bytes() == (tmp_path / "records" / "psalter.xml").read_bytes()


def test_a_file_that_is_cut_short_replaces_no_record(tmp_path):
    catalogue = invented_catalogue(tmp_path)
    before = quads_of(catalogue)
    catalogue.export("turtle", tmp_path / "a.ttl")
    text = (tmp_path / "a.ttl").read_text(encoding="utf-8")
    (tmp_path / "a.ttl").write_text(text[: text.index("Calf over")], encoding="utf-8")
    report = catalogue.ingest(tmp_path / "a.ttl", validate=False)
    assert "end of file" in report.rejected[0].message
    assert quads_of(catalogue) == before


def test_statements_in_a_users_own_vocabulary(new, quads, records, tmp_path):
    record, label = f"<{BASE}record/test/psalter>", "<http://www.w3.org/2000/01/rdf-schema#label>"
    own = {
        f'<{PSALTER}> <{EX}insuredFor> "9"^^<http://www.w3.org/2001/XMLSchema#integer> {record}',
        f'<{PSALTER}> {label} "Psautier"@fr {record}',
        f'<{PSALTER}> {label} "A nickname" {record}',
        f"<{PSALTER}/text-1> <{EX}readBy> <{BASE}agent/test/p2> {record}",
        f'<{BASE}agent/test/p1> <{EX}feast> "25 May" <{BASE}graph/shared>',
        f'<{EX}project> {label} "A project" <{BASE}graph/own>',
        f'<{PSALTER}> <{EX}shown> "twice" <{EX}exhibitions>',
    }
    elsewhere = [quad.replace(BASE, "https://old.example/") for quad in quads | own]
    read(new, written(tmp_path / "a.nq", elsewhere))
    assert quads_of(new) == quads | own
    assert fresh_records(new) == records


def test_blank_nodes_get_iris_that_stay(old, new, quads, tmp_path):
    old.export("turtle", tmp_path / "a.ttl")
    with (tmp_path / "a.ttl").open("a", encoding="utf-8") as file:
        file.write(f'<{PSALTER}> <{EX}loan> [ <{EX}to> "Paris" ], [ <{EX}to> "Rome" ] .')
    read(new, tmp_path / "a.ttl")
    first = quads_of(new)
    read(new, tmp_path / "a.ttl")
    assert quads_of(new) == first
    assert len(first - quads) == 4
    assert not any("_:" in quad for quad in first - quads)


def test_an_export_of_a_list_alone(old, new, tmp_path):
    listed = Catalogue(tmp_path / "listed")
    read(listed, old.path.parent / "records" / "people.xml", records=0)
    shared = quads_of(listed)
    assert read(new, written(tmp_path / "a.nq", shared), records=0).lists == 1
    assert quads_of(new) == shared


def test_other_rdf_is_rejected_or_passed_over(old, new, tmp_path):
    (tmp_path / "in").mkdir()
    old.export("crm", tmp_path / "in" / "crm.ttl")
    (rejection,) = new.ingest(tmp_path / "in" / "crm.ttl").rejected
    assert "not an export of pecia" in rejection.message
    report = new.ingest(tmp_path / "in")
    assert (report.rejected, report.warnings[0].message[:7]) == ([], "skipped")
    assert not new.path.exists()


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('{"@id": "a:a", ' + '"a:b": {' * 9000 + "}" * 9001, "nested deeper than the limit"),
        (json.dumps({"@context": "context.jsonld", "@id": "a:a", "@type": f"{MS}Record"}), "fetches nothing"),
    ],
    ids=["deep", "remote context"],
)
def test_json_that_cannot_be_read(new, tmp_path, text, reason):
    (tmp_path / "a.jsonld").write_text(text, encoding="utf-8")
    (rejection,) = new.ingest(tmp_path / "a.jsonld").rejected
    assert reason in rejection.message


def test_a_sample_of_the_corpus(shared, new, tmp_path):
    corpus = shared / "corpus"
    files = [path for folder in sorted((corpus / "tei").iterdir()) for path in sorted(folder.rglob("*.xml"))[:2]]
    files += [
        path for name in ("penn", "cornell", "basel-han") for path in sorted((corpus / "marc21" / name).iterdir())[:6]
    ]
    old = Catalogue(tmp_path / "old")
    count = old.ingest([path for path in files if path.stat().st_size < 60_000], validate=False).added
    assert count > 20
    old.export("turtle", tmp_path / "a.ttl", with_private=True)
    read(new, tmp_path / "a.ttl", count)
    assert quads_of(new) == quads_of(old)
    assert fresh_records(new) == fresh_records(old)
