"""Manus OnLine, as Barbero and Trasselli describe it (jTEI 8). The records are invented."""

import subprocess
from pathlib import Path

import pytest
from marc21_records import read
from tei_documents import book, document, every, find, records, statements, support

from pecia import Catalogue
from pecia.export.tei import write_tei
from pecia.mappings.profiles.detection import tei_profile_for
from pecia.mappings.tei.profile import load_tei_profile
from pecia.model import Kind

RECORDS = Path(__file__).parent / "records"
MANUS, PLAIN = ((RECORDS / f"octoechos.{way}.xml").read_bytes() for way in ("manus", "tei"))
LETTERS = """<msPart><msIdentifier><idno>1</idno></msIdentifier><msContents><msItem type="minuta">
    <locus>cc. 1r-2v</locus><author><name key="CNMN0000000001">Bianchi, Ada</name></author>
    <respStmt><resp>destinatario</resp><name key="CNMN0000000002">Rossi, Ugo</name></respStmt>
    <note><placeName>Lodi</placeName>, <date when="1902-05-04">4 maggio 1902</date></note>
    <note type="regesto">Ringrazia per i libri.</note></msItem></msContents>
    <physDesc><p><term>cartolina</term>, <term>busta</term>, <term>dattiloscritto</term>, <term>carta intestata</term>,
    <term>firma autografa</term>, <term>annotazioni</term></p></physDesc></msPart>"""
FEATURES = ["annotations", "envelope", "letterhead", "signature", "typescript"]


def in_manus(record):
    return write_tei(record, [].append, load_tei_profile("manus"))


def test_detection():
    documents = (MANUS, MANUS.decode().encode("utf-16"), PLAIN)
    assert [tei_profile_for(data, None) for data in documents] == ["manus", "manus", "tei"]
    assert [tei_profile_for(PLAIN, chosen) for chosen in ("manus", "plovdiv")] == ["manus", "tei"]


def test_its_own_record_is_written_with_the_same_statements():
    (record,) = records(MANUS)
    written = in_manus(record)
    assert find(written, "/t:TEI/t:text/t:body/t:listBibl/t:msDesc/@xml:id") == ["CNMD0000900901"]
    assert statements(records(written)[0].root) == statements(record.root)


def test_plain_tei_takes_its_form():
    written = in_manus(records(PLAIN)[0])
    measures = [(m.get("type"), m.get("unit"), m.text) for m in find(written, "//t:extent/t:measure")]
    assert measures == [
        ("Guardieiniziali", "carte", "2"),
        ("Corpo", "carte", "58"),
        ("Guardiefinali", "carte", "1"),
        ("height", "mm", "210"),
        ("width", "mm", "150"),
    ]
    assert find(written, "//t:titleStmt/t:title/text()") == ["Catalogo di manoscritti"]
    assert find(written, "//t:supportDesc/@material") == ["chart"]
    assert find(written, "//t:msItem/@n") == ["01", "01", "02"]
    assert find(written, "//t:msItem/t:title/@type") == ["elaborato", "identificato", "elaborato", "elaborato"]
    assert find(written, "//t:incipit/@type") == ["primoTesto"]
    assert find(written, "//t:layout/t:note[@n='17'][@type='righe']/text()") == ["22-24"]
    assert find(written, "//t:provenance/t:name/@type") == ["ente"]


def test_keys_and_the_library_code_come_from_marc():
    record = read("001 CNMD0000000007", "100 1# $aAlighieri, Dante$0(ICCU)CNMN0000014152", "852 ## $aIT-LO0020$j3")
    written = in_manus(record)
    keys = [find(written, path) for path in ("//t:msDesc/@xml:id", "//t:institution/@key", "//t:author/t:name/@key")]
    assert keys == [["CNMD0000000007"], ["LO0020"], ["CNMN0000014152"]]


def test_a_name_key_means_the_same_in_every_catalogue():
    author = '<msContents><msItem><author><name key="CNMN0000900001">Giovanni</name></author></msItem></msContents>'
    ours, theirs = ([t.get("author") for t in every(r, Kind.TEXT)] for r in (book(author), records(MANUS)[0]))
    assert ours[0] == theirs[1] is not None


@pytest.mark.parametrize(
    "extent",
    [
        "2+30+2<dimensions><height>21 cm</height><width>15 cm</width></dimensions>",
        '<measure type="leavesCount" n="30 + 4">30 Bll. + 2 Vor- und 2 Nachsatzbl.</measure>'
        '<measure type="pageDimensions" n="21.0 x 15.0 cm"/>',
    ],
)
def test_the_other_two_ways_become_its_measures(extent):
    written = in_manus(book(support(f"<extent>{extent}</extent>", 'material="parch"')))
    assert find(written, "//t:extent/t:measure/text()") == ["2", "30", "2", "210", "150"]
    assert find(written, "//t:supportDesc/@material") == ["perg"]
    assert records(written)[0].root.get("leafCount") == "30"


@pytest.mark.parametrize("size", ["", "<dimensions><height>21 cm</height><width>15 cm</width></dimensions>"])
def test_two_numbers_are_not_guessed_at(size):
    written = in_manus(book(support(f"<extent>2+30 {size}</extent>")))
    assert (find(written, "//t:measure[@unit='carte']"), records(written)[0].root.get("leafCount")) == ([], None)
    assert find(written, "string(//t:extent)").startswith("2+30")


def test_a_measurement_keeps_its_leaf():
    size = '<dimensions unit="mm"><height>234</height><width>123</width><locus>c. 1</locus></dimensions>'
    written = in_manus(book(support(f"<extent>{size}</extent>")))
    assert find(written, "//t:extent/t:measure[@type='width']/following-sibling::t:locus/text()") == ["c. 1"]


def letter_in(record):
    (letter,) = every(record, Kind.LETTER)
    names = {key: entity.label for entity in record.entities for key in entity.keys}
    wanted = (
        "sender",
        "addressee",
        "sentFrom",
        "sentOn",
        "letterKind",
        "letterStage",
        "letterSummary",
        "letterFeature",
    )
    return [names.get(value, value) for name in wanted for value in letter.get_all(name)]


def test_all_that_it_records_of_a_letter_goes_to_correspdesc_and_back():
    record = book(LETTERS)
    facts = ["Bianchi, Ada", "Rossi, Ugo", "Lodi", "1902-05-04", "postcard", "draft", "Ringrazia per i libri."]
    assert letter_in(record) == letter_in(records(in_manus(record))[0]) == [*facts, *FEATURES]
    assert every(record, Kind.LETTER)[0].get("locus") == "1r–2v"
    header = in_manus(record).decode().partition("<profileDesc>")[2].partition("</profileDesc>")[0]
    assert letter_in(book(profile=header)) == [*facts, *FEATURES]


def test_what_is_written_is_valid(shared, program, tmp_path):
    composite = (Path(__file__).parents[3] / "examples" / "composite.tei.xml").read_bytes()
    for at, data in enumerate((MANUS, PLAIN, composite, document(LETTERS))):
        (tmp_path / f"{at}.xml").write_bytes(in_manus(records(data)[0]))
    command = [program("jing"), shared / "schemas" / "tei_all.rng", *tmp_path.glob("*.xml")]
    result = subprocess.run(command, capture_output=True, text=True, check=False, encoding="utf-8")
    assert (result.returncode, result.stdout) == (0, "")


def test_its_shapes_hold_for_its_records_alone(tmp_path):
    slips = {b"CNMD0000900901": b"ms1", b'"aggiunto"': b'"added"', b"PV0001": b"Plovdiv", b">58<": b">58 ca.<"}
    broken = MANUS.replace(b"CNMN0000900002", b"p2").replace(b'"chart"', b'"paper"')
    for right, wrong in slips.items():
        broken = broken.replace(right, wrong)
    for name, data in {"good": MANUS, "plain": PLAIN, "broken": broken}.items():
        (tmp_path / f"{name}.xml").write_bytes(data)
    found = Catalogue(tmp_path / "store").ingest(*tmp_path.glob("*.xml")).validation.results
    ours = sorted(f.shape.rpartition("#Manus")[2] for f in found if "#Manus" in f.shape)
    assert ours == ["Count", "DescriptionKey", "Key", "Key", "Material", "TitleType"]
    assert all("broken.xml" in finding.message for finding in found)


def test_an_original_is_kept_only_in_its_own_profile(tmp_path):
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(*RECORDS.glob("*.xml"), validate=False)
    catalogue.export("tei", tmp_path / "out", profile="manus")
    written = [path.read_bytes() for path in (tmp_path / "out").iterdir()]
    assert (MANUS in written, [len(find(data, "//t:body/t:listBibl/t:msDesc")) for data in written]) == (True, [1, 1])


def test_a_library_adds_a_type_of_note(tmp_path):
    (tmp_path / "ours.toml").write_text(
        'extends = "manus"\nelements.by_type.note.sigilli = { kind = "hasSeal" }\n', encoding="utf-8"
    )
    (tmp_path / "a.xml").write_bytes(document('<physDesc><p><note type="sigilli">Cera rossa</note></p></physDesc>'))
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(tmp_path / "a.xml", profile=str(tmp_path / "ours.toml"), validate=False)
    (tmp_path / "ours.toml").unlink()
    catalogue.update(
        'DELETE { ?s ms:wording ?w } INSERT { ?s ms:wording "Cera verde" } '
        "WHERE { ?x ms:hasSeal ?s . ?s ms:wording ?w }"
    )
    assert list(catalogue.query("SELECT ?w { ?x ms:hasSeal/ms:wording ?w }")) == [{"w": "Cera verde"}]
