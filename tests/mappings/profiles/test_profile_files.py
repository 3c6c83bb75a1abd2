"""A library's own profile, and what `--profile` does. The records are invented."""

import pytest

from pecia import Catalogue
from pecia.errors import ExportError, InputError

RECORD = """=LDR  00000ntm a2200000 i 4500
=001  {number}
=245  00$aPsalter.
=597  \\\\$aOak boards.
=852  \\\\$aAbbey$jMS {number}
"""
OURS = """extends = "marc21"
shacl = "abbey.ttl"
fields = [{ tags = "597", like = "note", kind = "BINDING" }]
"""
SHAPES = """@prefix ms: <https://w3id.org/pecia/ontology#> . @prefix sh: <http://www.w3.org/ns/shacl#> .
<urn:abbey:Summary> a sh:PropertyShape ; sh:targetClass ms:Manuscript ; sh:path ms:hasSummary ; sh:minCount 1 ;
    sh:message "The abbey wants a summary." .
"""
BINDINGS = "SELECT ?words { ?book ms:hasBinding/ms:wording ?words }"


@pytest.fixture
def folder(tmp_path):
    for name, text in {"abbey.toml": OURS, "abbey.ttl": SHAPES}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    for number in "12":
        (tmp_path / f"{number}.mrk").write_text(RECORD.format(number=number), encoding="utf-8")
    return tmp_path


def test_a_profile_serves_its_own_records_and_outlives_its_file(folder):
    catalogue = Catalogue(folder / "store")
    catalogue.ingest(folder / "1.mrk", profile=str(folder / "abbey.toml"), validate=False)
    catalogue.ingest(folder / "2.mrk", validate=False)
    (folder / "abbey.toml").unlink()
    (folder / "abbey.ttl").unlink()
    wanting = [found.record for found in catalogue.validate().results if "abbey wants" in found.message]
    assert [record.rpartition("/")[2] for record in wanting] == ["1"]
    catalogue.update(
        'DELETE { ?b ms:wording ?old } INSERT { ?b ms:wording "Beech boards." } '
        "WHERE { ?book ms:hasBinding ?b . ?b ms:wording ?old }"
    )
    assert len(list(catalogue.query(BINDINGS))) == 1
    for fresh in (False, True):
        catalogue.export("marcxml", folder / "out.xml", fresh=fresh)
        written = (folder / "out.xml").read_text(encoding="utf-8")
        assert (written.count('tag="597"'), written.count("Beech"), written.count("Oak")) == (2, 1, 1)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("fields = []", "extends must name"),
        ('extends = "bad.toml"', "leads back"),
        ('extends = "marc21"\nfeilds = []', 'no key "feilds"; did you mean "fields"'),
        ('extends = "marc21"\nlibrary = "040$a"', "library must be a list"),
        ('extends = "marc21"\nfields = [{ tags = "597", kind = "BINDNG" }]', 'fields, row 1: .*mean "BINDING"'),
        ('extends = "marc21"\nfields = [{ tags = "597" }]', "fields, row 1: kind is missing"),
        ('extends = "marc21"\nfields = [{ tags = 597, kind = "NOTE" }]', "row 1: tags must be text"),
        ('extends = "marc21"\nfields = [{ tag = "597", kind = "NOTE" }]', 'row 1: there is no key "tag"'),
        ('extends = "marc21"\npatterns.mine = "("', "patterns.mine: this is no regular expression"),
        ('extends = "marc21"\nwriting.fomrs.note.field = "590 ##"', 'writing: there is no key "fomrs"'),
        ('extends = "marc21"\nfields = [{ tags = "597", like = "note", reader = "x" }]', "row 1: reader must be one"),
        ('extends = "plovdiv"\nleading_words.lins = ["Zeilen"]', 'no key "lins"; did you mean "lines"'),
        ('extends = "plovdiv"\nwriting.defaults = [{ value = "tz" }]', "writing.defaults, row 1: field must be"),
        ('extends = "tei"\nelements.by_type.note.a = { kind = "hasSeel" }', "elements.by_type: 'hasSeel'"),
        ('extends = "marc21"\nshacl = "lost.ttl"', "shacl: .*lost.ttl cannot be read"),
    ],
)
def test_a_slip_is_named_with_file_and_key(folder, text, complaint):
    (folder / "bad.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"bad\.toml.*{complaint}"):
        Catalogue(folder / "store").ingest(folder / "1.mrk", profile=str(folder / "bad.toml"))
    assert not (folder / "store").exists()


def test_an_unknown_name_lists_the_names(folder):
    with pytest.raises(InputError, match=r'no profile "sofia"; choose one of .*marc21.*tei'):
        Catalogue(folder / "store").ingest(folder / "1.mrk", profile="sofia")


def test_a_profile_of_tei_is_ignored_for_marc_and_cannot_write_it(folder):
    catalogue = Catalogue(folder / "store")
    report = catalogue.ingest(folder / "1.mrk", profile="tei", validate=False)
    assert (report.records, report.warnings) == (1, [])
    with pytest.raises(ExportError, match="profile of TEI"):
        catalogue.export("marc21", folder / "out.mrc", profile="tei")


def test_in_a_conversion_a_profile_of_another_format_is_for_the_input(folder):
    Catalogue(folder / "none").convert(
        folder / "1.mrk", to="tei", output=folder / "out", profile=str(folder / "abbey.toml")
    )
    assert "<binding" in (folder / "out" / "1.xml").read_text(encoding="utf-8")
