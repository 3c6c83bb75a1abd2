"""PCC records among the others: queries, shapes, updates and exports."""

import subprocess

import pymarc
import pytest

from pecia import Catalogue
from pecia.errors import InputError
from pecia.mappings.pcc import reference_in

PROJECT = """
[elements]
"3.13" = { kind = "hasCondition", type = "smell", basic = true, sentence = "smell" }
[sentences.smell]
pattern = 'Smells of (?P<material>.+)'
[languages.nl]
labels = { "3.13" = "Geur", "1.7" = "Datering" }
forms.smell = "Smells of STOF."
"""


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory, izbornik, convolute):
    found = Catalogue(tmp_path_factory.mktemp("pcc") / "store")
    report = found.ingest(izbornik, convolute)
    assert (report.records, report.warnings, report.validation.results) == (2, [], ())
    return found


def rows(catalogue, query, **params):
    return [tuple(row.values()) for row in catalogue.query(query, params)]


def test_the_izbornik_has_the_facts_of_the_paper(catalogue):
    query = """SELECT ?leaves ?collated ?height ?width ?from ?to { ?m ms:shelfmark "Sinod ms 1043" ; ms:hasUnit ?u .
        ?u ms:leafCount ?leaves ; ms:hasCollation/ms:collatedLeaves ?collated ; ms:heightMm ?height ;
           ms:widthMm ?width ; ms:earliestYear ?from ; ms:latestYear ?to }"""
    assert rows(catalogue, query) == [(266, 266, 336, 248, 1073, 1073)]
    owners = rows(catalogue, 'SELECT ?n { [] ms:shelfmark "Sinod ms 1043" ; ms:owner/rdfs:label ?n } ORDER BY ?n')
    assert owners == [("Sinodal'naja Biblioteka",), ("Voskresenskij Novo-Ierusalimskij Monastyr'",)]


@pytest.mark.parametrize(
    ("query", "params"),
    [
        ("copies-by-author", {"author": "Anastasius Sinaita"}),
        ("owned-by", {"owner": "Sinodal'naja Biblioteka"}),
        ("witnesses", {"work": "Quaestiones et responsiones"}),
    ],
)
def test_the_named_queries_find_it(catalogue, query, params):
    assert any("Sinod ms 1043" in row for row in rows(catalogue, query, **params))


def test_it_is_exported_as_marc(catalogue, tmp_path):
    catalogue.export("marc21", tmp_path / "out.mrc")
    records = pymarc.MARCReader((tmp_path / "out.mrc").read_bytes())
    record = next(record for record in records if record["001"].data == "sinod1043")
    assert (record["008"].data[7:11], record["852"]["j"], record["300"]["c"]) == (
        "1073",
        "Sinod ms 1043",
        "336 x 248 mm",
    )
    assert record["300"]["a"] == "ii + 266 + ii leaves :"


def test_it_is_exported_as_valid_tei(catalogue, tmp_path, shared, program):
    catalogue.export("tei", tmp_path)
    schema = next((shared / "schemas").rglob("tei_all.rng"))
    done = subprocess.run(
        [program("jing"), schema, *tmp_path.glob("*.xml")], capture_output=True, text=True, encoding="utf-8"
    )
    assert (done.returncode, done.stdout) == (0, "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_file_comes_back_as_it_came(tmp_path, encoding):
    text = "1.1 SU, Москва, ГИМ, Син ms 1.\r\n1.4   Евангелие апракос\r\n\r\n# вторая\r\n1.1 SU, Москва, ГИМ, Син ms 2."
    (tmp_path / "two.txt").write_bytes(text.encode(encoding))
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(tmp_path / "two.txt", validate=False, encoding="cp1251" if encoding == "cp1251" else None)
    assert rows(catalogue, "SELECT ?s { [] ms:shelfmark ?s } ORDER BY ?s") == [("Син ms 1",), ("Син ms 2",)]
    catalogue.export("pcc", tmp_path / "out")
    assert (tmp_path / "out" / "two.txt").read_bytes() == text.encode(encoding)


def test_an_update_changes_only_its_lines_and_can_be_undone(tmp_path, izbornik):
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(izbornik, validate=False)
    catalogue.update(
        """DELETE { ?m ms:shelfmark ?s . ?t ms:incipit ?i } INSERT { ?m ms:shelfmark "Sinod ms 7" .
           ?t ms:incipit "Вѣра" . ?m ms:hasProvenance [ ms:wording "Seen in 1817." ] }
           WHERE { ?m ms:shelfmark ?s . ?t ms:incipit ?i }""",
        validate=False,
    )
    catalogue.export("pcc", tmp_path / "out")
    old, new = (set(path.read_text("utf-8").splitlines()) for path in (izbornik, tmp_path / "out" / izbornik.name))
    assert len(old - new) == 2
    assert new - old == {
        "1.1 Identification: SU, Moskva, GIM, Sinod ms 7, (Sinod ms 31d), (Cat nr 161).",
        "2.2.2 Incipit: 16 f.27b, Vehra",
        "7.5 Owners: Seen in 1817.",
    }
    catalogue.undo()
    catalogue.export("pcc", tmp_path / "out")
    assert (tmp_path / "out" / izbornik.name).read_bytes() == izbornik.read_bytes()


def test_the_shapes_follow_a_projects_questionnaire(tmp_path):
    (tmp_path / "store").mkdir()
    (tmp_path / "store" / "questionnaire.toml").write_text(PROJECT, encoding="utf-8")
    (tmp_path / "a.pcc").write_text(
        "1.1 NL, Ede, UB, ms 1.\n1.3 a book\n1.7 Datering: C. 12.\n1.7 C. 13.\n"
        "2.1.1 1\n3.13 Geur: Smells of wax.\n6.2.7 .\n",
        encoding="utf-8",
    )
    (tmp_path / "b.pcc").write_text("1.1 NL, Ede, UB, ms 2.\n", encoding="utf-8")
    catalogue = Catalogue(tmp_path / "store")
    report = catalogue.ingest(tmp_path / "a.pcc", tmp_path / "b.pcc")
    found = [
        (f.message.partition(".pcc")[0][-1], f.shape.rpartition("#Pcc")[2])
        for f in report.validation.results
        if "#Pcc" in f.shape
    ]
    lacking = {"Basic-1-4", "Basic-2-2-2", "Basic-3-1", "Basic-10"}
    assert {s for at, s in found if at == "a"} == lacking | {"Form-1-3", "Once-1-7", "Basic-2-1-2", "Basic-6-1"}
    assert {s for at, s in found if at == "b"} == lacking | {"Basic-1-3", "Basic-1-7", "Basic-3-13"}
    assert rows(catalogue, "SELECT ?w { [] ms:hasCondition/ms:hasMaterialTerm/ms:wording ?w }") == [("wax",)]
    catalogue.export("pcc", tmp_path / "out", profile="nl")
    assert any(
        "3.13 Geur: Smells of wax.\n" in path.read_text(encoding="utf-8") for path in (tmp_path / "out").iterdir()
    )


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[elements]\n"3.13" = { kind = "smell" }', "no kind of statement"),
        ('[elements]\n"3.13" = { kind = "hasNote" }', "has no label"),
        ('[elements]\n"3.5" = { basik = true }', 'unknown key "basik"'),
        ('[languages.nl.labels]\n3.5 = "Katernen"', 'written "3.13"'),
        ("[sentences.x]\npattern = '('", "not a regular expression"),
        ("[elements", "questionnaire.toml"),
    ],
)
def test_a_slip_in_a_projects_questionnaire_is_named(tmp_path, text, said):
    (tmp_path / "questionnaire.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=said):
        reference_in(tmp_path)
