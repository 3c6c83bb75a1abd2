"""The invented records of conftest.py, from ingest to export."""

import subprocess
import sys

import pytest
from marc21_records import lines_of

from pecia import Catalogue
from pecia.errors import EditError
from pecia.ingest.items import MarcItem
from pecia.ingest.unpack import unpack

EPHREM, PSALTER, WOODCUT = "BY-CNB-an-200000080", "BY-NLB-br-17850001", "BY-CNB-an-200000081"
CONTENTS = "327 1# $aПредисловие к читателю (л. 1-3)$aСлово о покаянии (л. 4-120)$aПоучение о смирении (л. 121-284)"
EPHREM_CUT = "Преподобный Ефрем Сирин (л. нн. перед 4)"


def fields_in(path):
    records = (item.record for item in unpack([path]) if isinstance(item, MarcItem))
    return {record.control("001"): lines_of(record) for record in records}


def exported(catalogue, folder, to="unimarc", **options):
    report = catalogue.export(to, folder / "out.mrc", **options)
    assert (report.rejected, report.warnings) == ([], [])
    return fields_in(folder / "out.mrc")


def loaded(path, folder):
    catalogue = Catalogue(folder / "second")
    assert catalogue.ingest(path, validate=False).rejected == []
    return catalogue


def written(folder, *lines, leader="nam0"):
    path = folder / "record.mrk"
    path.write_text("\n".join([f"=LDR  00000{leader}\\2200000\\i\\450\\", *lines, ""]), encoding="utf-8")
    return path


def copies(catalogue, *columns, **params):
    rows = catalogue.query("copies-of-edition", params)
    return {(row["holderName"], row["shelfmark"]): [set(row[c].split("; ")) - {""} for c in columns] for row in rows}


def values(catalogue, pattern):
    return sorted(tuple(row.values()) for row in catalogue.query(f"SELECT ?a ?b {{ {pattern} }}"))


def test_each_record_is_one_book_or_one_part(prints):
    assert values(
        prints, "?record ms:recordIdentifier ?a ; ms:describes/rdf:type ?c BIND(STRAFTER(STR(?c), '#') AS ?b)"
    ) == [
        (EPHREM, "PrintedBook"),
        (WOODCUT, "ComponentPart"),
        ("BY-CNB-an-200000082", "ComponentPart"),
        (PSALTER, "PrintedBook"),
    ]
    assert prints.validate().results == ()


def test_copies_with_their_marks_and_engravings(prints):
    assert copies(prints, "owners", "marks", "engravings", book=EPHREM) == {
        ("ЦНБ", "K16-18/Ср220"): [
            {"Феодосий, игумен"},
            {"Вкладная запись игумена Феодосия, 1791 г."},
            {EPHREM_CUT, "Авва Дорофей"},
        ],
        ("NLB", "096/4512"): [
            {"Залесский, Игнатий"},
            {"Экслибрис Игнатия Залесского на форзаце.", "bookplates", "marginal notes"},
            {EPHREM_CUT, "Авва Дорофей", "Богоматерь Жировицкая (форзац)"},
        ],
    }


@pytest.mark.parametrize(
    "params", [{"title": "псалтырь давида пророка и царя"}, {"work": "Псалтирь"}, {"fingerprint": "чедь воку"}]
)
def test_the_ways_to_name_an_edition(prints, params):
    assert copies(prints, "marks", **params) == {("NLB", "12Рк28368"): [{"Штамп Жировицкой семинарии."}]}


@pytest.mark.parametrize("words", ["святая книги", "преподобных отец", "Слово о покаянии", "монахов отправить"])
def test_search_finds_plain_words(prints, words):
    assert [hit.shelfmark for hit in prints.search(words).results] == ["K16-18/Ср220"]


def test_a_fingerprint_brings_in_the_copies_of_another_catalogue(editable, tmp_path):
    lines = ["=001  77", "=012  \\\\$aчедь воку жевь цъже (3) 1785 (Q)", "=200  1\\$aПсалтирь", "=801  \\0$aRU$bNLR"]
    lines += ["=317  \\\\$aШтамп.", "=852  \\\\$aБАН$j1", "=852  \\\\$aМГУ$j2"]
    editable.ingest(written(tmp_path, *lines), validate=False)
    assert copies(editable, "inSomeCopy", book=PSALTER) == {
        ("NLB", "12Рк28368"): [set()],
        ("БАН", "1"): [{"Штамп."}],
        ("МГУ", "2"): [{"Штамп."}],
    }


def test_engravings_contents_and_type_area(prints):
    assert values(prints, "?p ms:engraving true ; ms:illustrationTechnique ?a ; ms:hostIdentifier ?b") == [
        ("engraving", EPHREM),
        ("woodcut", EPHREM),
    ]
    # The woodcut has a size; 206x112 is only the type area of the book.
    assert values(prints, "?unit a ms:CodicologicalUnit ; ms:heightMm ?a ; ms:widthMm ?b") == [(213, 135)]
    assert values(prints, "?text ms:partOfText ?main ; ms:position ?a ; ms:title ?b")[:2] == [
        (1, "Предисловие к читателю"),
        (2, "Слово о покаянии"),
    ]
    assert values(prints, "?e ms:printer/rdfs:label ?a ; ms:printedOn ?b") == [
        ("Троицкая типография", "hand-made paper")
    ]


def test_a_pair_is_one_event(prints):
    events = "?book ms:shelfmark 'K16-18/Ср220' ; ms:hasProvenance ?e . ?e ms:source ?a"
    events += " OPTIONAL { ?e ms:hasNote/ms:source ?f }"
    assert values(prints, f"{events} BIND(COALESCE(?f, '') AS ?b)") == [
        ("unimarc:317", ""),
        ("unimarc:317", "unimarc:917"),
        ("unimarc:345", "unimarc:945"),
    ]


def test_full_and_standard_level(prints, invented, tmp_path):
    original = fields_in(invented)
    assert exported(prints, tmp_path) == exported(prints, tmp_path, fresh=True) == original
    at = next(at for at, line in enumerate(original[EPHREM]) if line.startswith("345"))
    full = original | {EPHREM: [*original[EPHREM][:at], CONTENTS, *original[EPHREM][at:]]}
    standard = {number: [line for line in lines if line[0] != "9"] for number, lines in full.items()}
    for fresh in (False, True):
        assert exported(prints, tmp_path, profile="belmarc-standard", fresh=fresh) == standard != full
        assert exported(prints, tmp_path, profile="belmarc", fresh=fresh) == full
    again = loaded(tmp_path / "out.mrc", tmp_path)
    assert values(again, "?a ms:partOfText ?b") == values(prints, "?a ms:partOfText ?b")
    assert exported(again, tmp_path, profile="belmarc") == full


def test_the_graph_alone_gives_the_records_again(prints, invented, tmp_path):
    prints.export("nquads", tmp_path / "graph.nq")
    assert exported(loaded(tmp_path / "graph.nq", tmp_path), tmp_path) == fields_in(invented)


def test_copies_survive_marc21_and_the_way_back(prints, tmp_path):
    marc21 = exported(prints, tmp_path, "marc21")
    assert any(line.startswith("026 ## $eчедь воку жевь цъже 3 1785Q") for line in marc21[PSALTER])
    assert any(line.startswith("773") and EPHREM in line for line in marc21[WOODCUT])
    there = loaded(tmp_path / "out.mrc", tmp_path)
    back = exported(there, tmp_path, with_private=True, force=True)  # MARC21 has the inventory number in 852 $x
    assert "012 ## $aчедь воку жевь цъже 3 1785Q$5NLB:12Рк28368" in back[PSALTER]
    for catalogue in (there, loaded(tmp_path / "out.mrc", tmp_path / "back")):
        found = copies(catalogue, "owners", "engravings", "marks", book=EPHREM)
        assert {key: row[:2] for key, row in found.items()} == {
            ("ЦНБ", "K16-18/Ср220"): [{"Феодосий, игумен"}, {EPHREM_CUT}],
            ("NLB", "096/4512"): [{"Залесский, Игнатий"}, {EPHREM_CUT, "Богоматерь Жировицкая (форзац)"}],
        }
        assert "Экслибрис Игнатия Залесского на форзаце." in found["NLB", "096/4512"][2]


@pytest.mark.parametrize(
    ("leader", "lines", "shapes"),
    [
        ("nam0", [], ["BelmarcTitle"]),
        ("nam0", ["=200  1\\$aX", "=917  \\\\$aШтамп."], ["BelmarcShortNote"]),
        ("nam0", ["=200  1\\$aX", "=316  \\\\$aРваный.", "=899  \\\\$j1", "=899  \\\\$j2"], ["BelmarcWhichCopy"]),
        ("nka2", ["=200  1\\$aX"], ["BelmarcEngravingHost"]),
        ("nka2", ["=200  1\\$aX", "=463  \\0$1001BY-404"], ["BelmarcHostFound"]),
    ],
)
def test_the_shapes_of_the_profile(tmp_path, leader, lines, shapes):
    source = written(tmp_path, "=001  1", "=101  0\\$achu", *lines, "=801  \\0$aBY$bNLB", leader=leader)
    assert [found.shape.rpartition("#")[2] for found in loaded(source, tmp_path).validate().results] == shapes


def test_an_update_of_a_note_on_a_copy_reaches_its_field_alone(editable, invented, tmp_path):
    old, new = "Вкладная запись игумена Феодосия, 1791 г.", "Вкладная запись игумена Феодосия, 1792 г."
    editable.update(
        f"DELETE {{ ?e ms:wording '{old}' }} INSERT {{ ?e ms:wording '{new}' }} WHERE {{ ?e ms:wording '{old}' }}"
    )
    assert exported(editable, tmp_path)[EPHREM] == [line.replace(old, new) for line in fields_in(invented)[EPHREM]]


OURS = [
    "141 ## $abc a0bb $5ГрОБ:РК 17",
    "317 ## $aЭкслибрис Иванова, $20.$5ГрОБ:РК 17",
    "702 #1 $aИванов$4390$5ГрОБ:РК 17",
    "899 ## $aГрОБ$jРК 17$5ГрОБ:РК 17",
]
SAID = {"provenance": "Экслибрис Иванова, $20.", "owners": ["Иванов"], "fields": ["141 ## $abc#a0bb#"]}


def test_adding_a_copy_leaves_the_rest_of_the_record(editable, invented, tmp_path):
    editable.add_copy(EPHREM, library="ГрОБ", shelfmark="РК 17", **SAID)
    for fresh in (False, True):
        lines = exported(editable, tmp_path, fresh=fresh)[EPHREM]
        assert [line for line in lines if line not in OURS] == fields_in(invented)[EPHREM]
        assert [line for line in lines if line in OURS] == OURS
    assert copies(editable, "owners", book=EPHREM)["ГрОБ", "РК 17"] == [{"Иванов"}]
    editable.undo()
    assert exported(editable, tmp_path) == fields_in(invented)


def test_adding_a_copy_alone(editable, invented, tmp_path):
    editable.add_copy(EPHREM, library="ГрОБ", shelfmark="РК 17", alone=True, **SAID)
    of_copies = ("141", "316", "317", "345", "702", "899", "9")
    edition = [line for line in fields_in(invented)[EPHREM] if not line.startswith(of_copies)]
    assert exported(editable, tmp_path)[EPHREM] == sorted([*edition, *OURS], key=lambda line: line[:3])


def test_the_other_library_keeps_the_marks_that_named_no_copy(editable):
    editable.add_copy(PSALTER, library="ГрОБ", shelfmark="РК 17")
    assert copies(editable, "marks", "inSomeCopy", book=PSALTER) == {
        ("NLB", "12Рк28368"): [{"Штамп Жировицкой семинарии."}, set()],
        ("ГрОБ", "РК 17"): [set(), set()],
    }


def test_adding_a_copy_to_marc21_on_the_command_line(tmp_path):
    lines = ["=001  9", "=003  DLC", "=040  \\\\$aDLC", "=245  10$aPsalter.", "=561  \\\\$aTheir stamp."]
    catalogue = loaded(written(tmp_path, *lines, leader="nam\\"), tmp_path)
    options = ["--library", "NLB", "--shelfmark", "A 1", "--provenance", "Our stamp.", "--store", catalogue.path]
    command = [sys.executable, "-m", "pecia.api.cli", "add-copy", "9", *options]
    done = subprocess.run(command, capture_output=True, text=True, check=True, encoding="utf-8")
    assert "+561 ## $3 A 1 $a Our stamp. $5 NLB" in done.stdout
    assert copies(catalogue, "marks") == {("DLC", None): [{"Their stamp."}], ("NLB", "A 1"): [{"Our stamp."}]}


@pytest.mark.parametrize(
    ("arguments", "options", "says"),
    [
        ((WOODCUT, "A", "1"), {}, "only a printed book"),
        ((PSALTER, "NLB", "12Рк28368"), {}, "already"),
        ((PSALTER, "A:B", "1"), {}, "without a colon"),
        ((PSALTER, "A", " "), {}, "a shelfmark"),
        ((PSALTER, "A", "1"), {"fields": ["torn"]}, "is not a field"),
        ((PSALTER, "A", "1"), {"notes": ["a\x1eb"]}, "control character"),
        (("invented.mrk", "A", "1"), {}, "holds 4 records"),
    ],
)
def test_a_copy_that_cannot_be_added_changes_nothing(editable, arguments, options, says):
    with pytest.raises(EditError, match=says):
        editable.add_copy(arguments[0], library=arguments[1], shelfmark=arguments[2], **options)
    assert editable.diff() == editable.history() == []


@pytest.mark.parametrize(("profile", "is_addition"), [(None, False), ("belmarc-copy-notes", True)])
def test_902_is_a_variant_name_unless_the_profile_has_the_proposed_fields(tmp_path, profile, is_addition):
    variants = [r"=902  \\$3BY-NLB-ar1$9420$aKorsakowie (род)", r"=990  \1$3BY-NLB-ar2$9500$5w$aКорсак$bЯ."]
    path = written(tmp_path, "=001  BY-NLB-br1", r"=200  1\$aСтатут", *variants)
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(path, profile=profile, validate=False)
    assert bool(values(catalogue, "?a ms:hasAdditions ?b")) is is_addition
    assert {key for _, key in values(catalogue, "?a ms:copyKey ?b")} <= {"unnamed"}  # $5 w names no library
    assert exported(catalogue, tmp_path, fresh=True) == fields_in(path)
