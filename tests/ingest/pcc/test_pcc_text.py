"""The questionnaire, its sentences and marks, and writing them again."""

import random

import pytest
from marc21_records import read
from tei_documents import book

from pecia.export.pcc import export_pcc, write_pcc
from pecia.graph.to_rdf import to_rdf
from pecia.ingest.interpret import interpret
from pecia.ingest.items import MarcItem
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.pcc import fault_in
from pecia.ingest.tei import read_tei
from pecia.ingest.unpack import unpack
from pecia.ingest.unpack.detection import is_pcc
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.pcc import questionnaire
from pecia.mappings.pcc.cyrillic import to_ascii, to_cyrillic
from pecia.mappings.pcc.sheet import Sheet, descriptions_in
from pecia.mappings.tables import load_table
from pecia.model import Kind

ASKED = questionnaire()
BOOK = "1.1 NL, Utrecht, UB, ms 12.\n"


def nodes(record, kind):
    return [node for node in record.root.walk() if node.kind is kind]


def names(record):
    return {(node.wording, node.aspect, node.get("role")) for node in nodes(record, Kind.MENTION)}


def test_the_questionnaire_has_the_elements_of_the_paper():
    assert [len(ASKED.terminals(str(section))) for section in range(1, 11)] == [8, 9, 12, 10, 9, 12, 7, 1, 1, 1]
    required = [element.number for element in ASKED.terminals() if ASKED.is_required(element)]
    assert required == ["1.1", "1.3", "1.4", "1.7", "2.2.2", "3.1", "10"]


@pytest.mark.parametrize("language", ["en", "ru"])
def test_each_language_is_whole(language):
    table = load_table(f"pcc/languages/{language}.toml")
    assert table["labels"].keys() == ASKED.elements.keys()
    assert table["help"].keys() >= {element.number for element in ASKED.terminals()}
    assert table["forms"].keys() == ASKED.sentences.keys()


def test_the_examples_in_the_help_parse():
    for number, example in load_table("pcc/languages/en.toml")["examples"].items():
        assert not fault_in(ASKED, ASKED.elements[number], example), example


@pytest.mark.parametrize(
    ("line", "facts"),
    [
        ("1.1 ET, Sinai, SCM, Slav 38 (ms),", {"shelfmark": "Slav 38 (ms)"}),
        ("1.3 Ms, paper + parchment, 90 ff. 1o(VI-II), ca. 300x210 mm.", {"leafCount": "90", "heightMm": "300"}),
        ("1.3 Тип: Рукопись, бумага, 90 лл., 300х210 мм.", {"material": "paper", "widthMm": "210"}),
        ("1.4 Psalter, with canticles.", {"title": "Psalter"}),
        ("1.7 C. 11d-12a.", {"earliestYear": "1076", "latestYear": "1125"}),
        ("1.7 C. 18ab.", {"earliestYear": "1701", "latestYear": "1750"}),
        ('1.7 C. 15d ("1492"* before 1488).', {"latestYear": "1488"}),
        ("3.1 Paper, [1]+40+(3), 150x95 mm,", {"frontFlyleaves": "1", "leafCount": "40", "backFlyleaves": "3"}),
        ("3.1 Paper, 40+(3), 45x30 mm.", {"frontFlyleaves": None, "backFlyleaves": "3", "heightMm": "45"}),
        ("3.1 Paper, ?, ?x95 mm.", {"leafCount": None, "heightMm": None, "widthMm": "95"}),
        ("6.1 C. 16, size 220x150x45 mm.", {"heightMm": None, "earliestYear": None}),
    ],
)
def test_sentences_give_facts(read_description, line, facts):
    record, warnings = read_description(line)
    assert not warnings
    assert {name: record.root.get(name) for name in facts} == facts


def test_a_sentence_that_does_not_parse_is_kept_and_reported(read_description):
    record, warnings = read_description(f"{BOOK}\n# a remark\n1.7 Date: rather old\n3.5 1-3|8; 9 or so\n")
    assert [node.wording for node in nodes(record, Kind.DATE)] == ["rather old"]
    assert warnings[0].startswith('line 4, 1.7 Date: "rather old" does not parse')
    assert "Expected: C. CENTURY" in warnings[0]
    assert warnings[1].startswith("line 5, 3.5 Quire formula")


def test_free_text_is_not_reported_and_is_still_read(read_description):
    record, warnings = read_description(f"{BOOK}1.7 ~ second half of the 14th century\n")
    assert (warnings, record.root.get("earliestYear")) == ([], "1351")


def test_nothing_typed_is_lost(read_description):
    record, warnings = read_description(
        f"PCC\nloose words\n{BOOK}3.77 smells of smoke\n8 A fine book, of which\n16 leaves are lost."
    )
    assert {node.wording for node in nodes(record, Kind.NOTE)} == {
        "loose words",
        "smells of smoke",
        "A fine book, of which 16 leaves are lost.",
    }
    assert sorted(warning[:6] for warning in warnings) == ["line 2", "line 4"]


@pytest.mark.parametrize("space", ["\u00a0", "\u202f", "\u2003"])
def test_any_space_may_follow_a_number(read_description, space):
    record, warnings = read_description(f"{BOOK}3.2 Thin.\n3.7{space}Catchwords: .")
    assert [node.wording for node in nodes(record, Kind.NOTE)] == ["Thin."]
    assert (len(nodes(record, Kind.CATCHWORDS)), warnings) == (1, [])


def test_elements_may_be_indented_and_lines_may_begin_with_figures(read_description):
    record, warnings = read_description(
        f"{BOOK}3 Material description\n  3.2 Thin, and\n  3.5 mm at most; in\n2 sorts.\n  3.7 Catchwords: ."
    )
    assert [node.wording for node in nodes(record, Kind.NOTE)] == ["Thin, and 3.5 mm at most; in 2 sorts."]
    assert (len(nodes(record, Kind.CATCHWORDS)), warnings) == (1, [])


def test_marks_become_statements(read_description):
    text = (
        '7.5 <Anna Smit> of {Kampen} wrote "ex libris" for <St Agnes = institution, donor>, 2|o; [Smit 1901, 4] \\<x>'
    )
    record, _ = read_description(f"{BOOK}{text} [sic]\n9 [Smit 1901] = Handschriften.\n")
    (event,) = nodes(record, Kind.PROVENANCE)
    assert event.wording == 'Anna Smit of Kampen wrote "ex libris" for St Agnes, 2o; [Smit 1901, 4] <x> [sic]'
    assert names(record) >= {("Anna Smit", "person", "fmo"), ("Kampen", "place", None)}
    assert ("St Agnes", "organization", "dnr") in names(record)
    assert [node.wording for node in event.children(Kind.QUOTATION, Kind.CITATION)] == ['"ex libris"', "Smit 1901, 4"]
    entry = next(nodes(record, Kind.BIBLIOGRAPHY)[0].children())
    assert [link.get("target") for link in nodes(record, Kind.LINK)] == [f"#{entry.get('localId')}"]
    assert [node.wording for node in nodes(record, Kind.MARKUP)] == ["o"]


def test_a_lone_point_means_present(read_description):
    record, _ = read_description(f"{BOOK}5.2.6 .\n")
    (node,) = nodes(record, Kind.DECORATION)
    assert (node.get("subtype"), record.root.get("illuminated")) == ("present", "true")
    assert "5.2.6 Illustrations: .\n" in write_pcc(record, ASKED)


def test_a_convolute_has_units_and_a_chain_of_owners(read_description, convolute):
    record, warnings = read_description(convolute.read_text("utf-8"))
    facts = [(u.number("earliestYear"), u.number("leafCount"), u.get("material")) for u in nodes(record, Kind.UNIT)]
    assert (warnings, facts) == ([], [(1462, 80, "paper"), (1276, 14, "parchment")])
    assert [event.number("startYear") for event in nodes(record, Kind.PROVENANCE)] == [1620, 1651, 1680]
    assert [text.get("incipit") for text in nodes(record, Kind.TEXT)][-2:] == [
        "Primo dierum omnium",
        "Aeterne rerum conditor",
    ]


def test_a_file_is_cut_at_each_new_book_but_not_at_a_part():
    text = f"{BOOK}1.2 part 1\n{BOOK}1.2 part 2\n# next\n1.1 NL, Utrecht, UB, ms 13.\n"
    found = list(descriptions_in(text))
    assert ([line for line, _ in found], "".join(words for _, words in found)) == ([1, 5], text)


@pytest.mark.parametrize(
    ("head", "is_ours"),
    [
        (BOOK, True),
        (f"1 HEADING\r\n{BOOK}", True),
        (BOOK.replace(" ", "\u00a0", 1), True),
        ("PCC\n", True),
        ("1 Aims\n1.1 Scope\n", False),
        ("PCC\nis a\n", False),
    ],
)
def test_the_format_is_told_from_content(head, is_ours):
    assert is_pcc(head.encode(), ".txt") is is_ours


@pytest.mark.parametrize(
    ("code", "letters"),
    [
        ("V7 lehto. #z2fp//a.", "Въ лѣто. ҂ѕфп҃а."),
        ("kn8zju st//oslavou", "кнѧзю ст҃ославоу"),
        ("r/ch/e", "р\u2df1е"),
        ("ZH7-j``u `fol`. `3`", "ЖЪйу fol. 3"),
    ],
)
def test_transliteration_both_ways(code, letters):
    assert (to_cyrillic(code), to_ascii(letters)) == (letters, code)


def test_any_text_survives_transliteration():
    letters = "".join(load_table("pcc/cyrillic.toml")["letters"].values())
    chance, signs = random.Random(1), f"{letters}{letters.upper()}яэ\u0483\u2df1҂ -+/#`'h2tTH."
    for _ in range(1500):
        text = "".join(chance.choices(signs, k=6))
        assert to_cyrillic(to_ascii(text)) == text


@pytest.mark.parametrize("in_ascii", [False, True])
@pytest.mark.parametrize("language", ["en", "ru"])
def test_writing_and_reading_again_gives_the_same_graph(read_description, izbornik, convolute, language, in_ascii):
    for path in (izbornik, convolute):
        record, _ = read_description(path.read_text("utf-8"))
        again, warnings = read_description(write_pcc(record, ASKED, language, in_ascii))
        assert (to_rdf(again), again.entities, warnings) == (to_rdf(record), record.entities, [])


def test_so_it_does_for_random_answers(read_description):
    words = [
        "<Anna, abbess>",
        "{Rome}",
        '"ex libris"',
        "[Smit 1901]",
        "4|o",
        "1|8",
        "Ab",
        "cd,",
        "f.1r,",
        "12",
        "ъ;",
        ".",
    ]
    words += ["\\<e>", "(f)", "<G = scribe, as Guy, John>", "[https://example.org/a]", "a<b", "~", "[sic]"]
    chance, examples = random.Random(2), load_table("pcc/languages/en.toml")["examples"]
    for _ in range(80):
        lines = [BOOK]
        for element in chance.sample(ASKED.terminals()[1:], 8):
            said = " ".join(chance.choices(words, k=chance.randint(1, 4)))
            lines.append(f"{element.number} {chance.choice([said, examples.get(element.number, said)])}\n")
        record, _ = read_description("".join(lines))
        assert read_description(write_pcc(record, ASKED))[0].root == record.root, "".join(lines)


def test_a_tei_record_is_written_in_conventional_sentences(read_description, examples):
    (stated,) = read_tei((examples / "boethius.tei.xml").read_bytes(), "boethius", print).records
    text = write_pcc(interpret(stated, print), ASKED)
    assert "1.1 Identification: ?, Chester, Aldersey College Library, Aldersey MS 12.\n" in text
    assert "1.7 Date: C. 15c (1462).\n" in text
    assert "3.1 Structure: Paper, (2)+80+(1), 285x205 mm.\n" in text
    assert "2.1.2 What: <Boethius>, De consolatione philosophiae.\n" in text
    record, warnings = read_description(text)
    assert (warnings, record.identifier) == ([], stated.identifier)
    assert names(record) >= {("Harriet Wyke", "person", "dnr"), ("Edmund Thrale", "person", "fmo")}


def test_a_marc_record_keeps_its_headings_and_loses_its_labels(read_description, examples):
    marc = next(item.record for item in unpack([examples / "boethius.marc.xml"]) if isinstance(item, MarcItem))
    record = interpret(read_marc(marc, print), print)
    text = export_pcc(record, ASKED, print)
    assert "Owned by <Edmund Thorne = as Thorne, Edmund, 1790-1861>" in text
    assert ": former owner" not in text
    assert read_description(text)[0].root.get_all("owner") == record.root.get_all("owner")


def test_a_conversion_says_nothing_twice_and_leaves_housekeeping_behind():
    lines = ["264 #0 $a[Rouen]", "300 ## $a120 leaves :$bparchment ;$c180 x 120 mm", "561 ## $aOwned by Ann Vane."]
    record = read("245 00 $aHours.", *lines, "700 1# $aVane, Ann,$eformer owner.", "950 ## $aseen")
    text = export_pcc(record, ASKED, (left := []).append)
    assert [text.count(words) for words in ("Rouen", "Commentary", "7.5 Owners", "seen")] == [1, 0, 1, 0]
    assert left == ["700", "950"]


def test_a_conversion_puts_attributes_into_words():
    item = '<msItem><title>Ars</title><explicit defective="true">et sic</explicit></msItem>'
    origin = "<history><origin><origPlace><country>English</country></origPlace></origin></history>"
    record = book(f"<msContents>{item}</msContents>{origin}")
    text = export_pcc(record, ASKED, print)
    assert "2.1.4 Commentary: Ends imperfectly.\n" in text
    assert "1.6 Place of origin: ~ {England}.\n" in text


def test_a_conversion_keeps_every_title_and_the_heading_of_an_author(read_description):
    forms = '<persName xml:lang="ru-Latn">Petrov</persName> <persName xml:lang="ru">Петров</persName>'
    author = f'<author key="p1">{forms}</author>'
    record = book(f"<msContents><msItem>{author}<title>Slovo.</title><title>Слово</title></msItem></msContents>")
    text = export_pcc(record, ASKED, print)
    assert "Slovo.." not in text
    again = read_description(text)[0]
    *_, after = again.root.children(Kind.TEXT)
    assert set(after.get_all("title")) == {"Slovo", "Слово"}
    assert [entity.label for entity in again.entities if after.get("author") in entity.keys] == ["Petrov"]


@pytest.mark.parametrize(
    ("head", "answer"), [("Sermons; S. XIV in.", "8 Evaluation: Heading"), ("Sermons", "1.4 What")]
)
def test_a_heading_with_a_date_is_no_title(head, answer):
    record = book(f"<head>{head}</head><msContents><msItem><title>De tempore</title></msItem></msContents>")
    assert next(line for line in export_pcc(record, ASKED, print).splitlines() if "Sermons" in line).startswith(answer)


def test_mixed_materials_are_not_written_as_the_one_that_is_named(read_description):
    support = '<supportDesc material="mixed"><support>Paper</support></supportDesc>'
    text = export_pcc(book(f"<physDesc><objectDesc>{support}</objectDesc></physDesc>"), ASKED, print)
    assert "1.3 Type: Ms, mixed materials (including paper), " in text
    assert set(read_description(text)[0].root.get_all("material")) == {"mixed", "paper"}


def test_the_codes_beside_a_variant_name_are_no_answers(shared):
    profile = load_profile("belmarc")
    items = [item for item in unpack([shared / "corpus" / "unimarc" / "belmarc-nlb"]) if isinstance(item, MarcItem)]
    text = "".join(export_pcc(interpret(read_marc(item.record, print, profile), print), ASKED, print) for item in items)
    assert "Gogol, M., Mikolaj" in text
    assert "8 Evaluation: 500\n" not in text


def test_real_records_keep_their_facts_and_then_their_graph(read_description, shared):
    folders = [folder for folder in sorted((shared / "corpus" / "tei").iterdir()) if folder.is_dir()]
    files = [file for folder in folders for file in sorted(folder.rglob("*.xml"), key=lambda f: f.stat().st_size)[2:4]]
    records = [record for file in files for record in read_tei(file.read_bytes(), file.name, print).records[:1]]
    assert len(records) > 5
    for record in (interpret(record, print) for record in records):
        once, warnings = read_description(write_pcc(record, ASKED))
        assert not warnings
        for name in ("earliestYear", "latestYear", "leafCount", "heightMm"):
            assert once.root.get(name) == record.root.get(name), (record.identifier, name)
        assert to_rdf(read_description(write_pcc(once, ASKED))[0]) == to_rdf(once)


def test_changing_one_answer_leaves_the_other_lines():
    sheet = Sheet(f"{BOOK}# keep me\r\n3.5   1|8\r\n  lacks 2\r\n10 x", ASKED)
    sheet.put(0, "1.7", [("1.7", "C. 12.")])
    assert str(sheet) == f"{BOOK}1.7 Date: C. 12.\r\n# keep me\r\n3.5   1|8\r\n  lacks 2\r\n10 x\r\n"
