"""What invented records of UNIMARC and RUSMARC say in the model, and that every field can be written again."""

import random

import pytest
from marc21_records import built, labels, texts, years
from unimarc_records import BESTIARY, PRINTED, SERMONS, general, read, understood, unimarc

from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.profiles.detection import marc_profile_for
from pecia.model import Kind

UNIMARC = load_profile("unimarc")


def test_a_manuscript():
    record = read(*BESTIARY)
    root = record.root
    assert (record.catalogue, record.identifier, root.kind) == ("valmont", "MS0042", Kind.MANUSCRIPT)
    assert (root.get("shelfmark"), labels(record, root, "heldBy")) == ("Ms 42", ["Bibliothèque de Valmont"])
    assert (years(root), labels(record, root, "originPlace")) == ((1275, 1300), ["Arras"])
    assert [root.get(name) for name in ("leafCount", "heightMm", "material")] == ["96", "240", "parchment"]
    assert labels(record, root, "owner") == ["Morlaix, Jeanne, 1660-1731"]
    assert labels(record, root, "scribe") == ["Raoul, clerc"]
    assert len(list(next(root.children(Kind.COLLATION)).children(Kind.QUIRE))) == 12
    assert next(root.children(Kind.BINDING)).wording == "veau brun, XVIIe siècle"
    assert next(root.children(Kind.PROVENANCE)).get_all("owner") == ["agent/valmont/A2"]
    [main] = texts(root)
    assert (main.get("author"), main.get("work"), main.get_all("language")) == (
        "agent/valmont/A1",
        "work/valmont/W77",
        ["fro"],
    )
    assert [(text.get("title"), text.get("locus")) for text in texts(main)] == [
        ("Le bestiaire", "1–80"),
        ("Lapidaire", "81–96"),
    ]


@pytest.mark.parametrize("marks", ["\x98\x9c", "\x88\x89", ("<<", ">>"), ("≠NSB≠", "≠NSE≠")])
def test_words_that_are_not_sorted_are_shown_without_their_marks(marks):
    root = read(f"200 1# $a{marks[0]}Le {marks[1]}bestiaire").root
    assert (root.get("title"), root.get("sortTitle")) == ("Le bestiaire", "bestiaire")


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        ("d1520    ", (1520, 1520)),
        ("d1520----", (1520, 1520)),
        ("f14  15  ", (1400, 1599)),
        ("f1475    ", (1475, 1475)),
        ("f14509999", (1450, None)),
        ("f    1450", (None, 1450)),
        ("g18041807", (1804, 1807)),
        ("g19989999", (1998, None)),
        ("e19991513", (1999, 1999)),  # a reproduction, and the year of its original
        ("j15370727", (1537, 1537)),  # with month and day
        ("u        ", (None, None)),
    ],
)
def test_years_in_100(dates, expected):
    assert years(read(general(dates), "200 1# $aT").root) == expected


def test_a_date_that_has_slipped_is_reported_and_the_wording_is_used():
    warnings = []
    root = read("100 ## $a20200105f18 k y0frey50 ba", "210 ## $d1812", warnings=warnings).root
    assert years(root) == (1812, 1812)
    assert warnings == ["field 100: the date 'f18 k' cannot be read, and is not used"]


def test_the_country_is_the_place_only_where_none_is_named():
    for imprint, place in (("[S.l.]", "Italy"), ("Venezia", "Venezia")):
        record = read("102 ## $aIT", f"210 ## $a{imprint}")
        assert labels(record, record.root, "originPlace") == [place]


def test_what_embedded_fields_say_is_of_the_other_book():
    record = read(*SERMONS, leader=PRINTED, profile="rusmarc")
    root, [main] = record.root, texts(record.root)
    assert (years(root), labels(record, root, "originPlace")) == ((1771, 1771), ["Москва"])
    assert labels(record, main, "author") == ["Дюваль, Ж. (Жан), 1700-1760"]
    assert labels(record, main, "translator") == ["Тестов, Иван"]
    assert [(text.get("title"), labels(record, text, "author")) for text in texts(main)] == [
        ("Слово о мире", ["Петров, П."])
    ]
    host = next(node for node in root.children(Kind.RELATED_ITEM) if node.aspect == "host")
    assert (root.get("hostIdentifier"), next(host.children(Kind.TITLE)).wording) == ("RU\\XYZ\\70", "Собрание слов")
    assert next(root.children(Kind.SUBJECT)).wording == "Гомер. Илиада"
    assert not {"Duval, J.", "Тестов, Иоанн"} & {entity.label for entity in record.entities}


def test_a_copy_that_only_subfield_5_names_is_a_holding():
    record = read(*SERMONS, leader=PRINTED)
    assert (record.root.get("shelfmark"), record.root.get_all("otherShelfmark")) == ("18.1.2", ["99/7"])
    record = read("200 1# $aT", "316 ## $aTaché$5FR-999990101: Ms 7")
    assert (record.root.get("shelfmark"), labels(record, record.root, "heldBy")) == ("Ms 7", ["FR-999990101"])
    assert read("316 ## $aTaché$5999990101:123456789").root.get("shelfmark") is None  # the number of an item record


@pytest.mark.parametrize(
    ("line", "holder"),
    [
        ("852 ## $aLib$gRes$j12", "Lib"),
        ("899 ## $aLib$jRes 12", "Lib"),
        ("930 ## $5999990101:123456789$b999990101$aRes 12", "999990101"),
        ("995 ## $aLib$f0001$kRes 12", "Lib"),
        ("960 #0 $aLib$gRes 12", "Lib"),
        ("966 ## $lLib$a77$sRes 12", "Lib"),
    ],
)
def test_shelfmarks_in_the_item_fields_of_each_country(line, holder):
    record = read("200 1# $aT", line)
    [holding] = record.root.children(Kind.HOLDING)
    assert (record.root.get("shelfmark"), next(holding.children(Kind.MENTION)).wording) == ("Res 12", holder)


def test_roles():
    record = read(
        "200 1# $aT", "702 #1 $aA$4570 bak.", "703 #1 $aB", "712 02 $aC$4320", "710 02 $aD", "702 #1 $aE$4070"
    )
    assert [name.get_all("role") for name in record.root.children(Kind.MENTION)] == [["oth"], ["fmo"], ["dnr"]]
    assert labels(record, texts(record.root)[0], "author") == ["D", "E"]


def test_the_number_of_a_subdivision_is_not_that_of_the_name():
    first, second = read("600 #1 $3P1$aSeba$3T2$xCritique", "600 #1 $aRuysch$xCritique$3H3").root.children(Kind.SUBJECT)
    assert next(first.children(Kind.MENTION)).get("refersTo") == "agent/local/P1"
    assert next(second.children(Kind.MENTION)).get("refersTo") == "agent/local/name/ruysch"


def test_rusmarc_is_detected():
    profiles = [marc_profile_for(unimarc(*lines), "unimarc", None, print) for lines in (BESTIARY, SERMONS)]
    assert profiles == ["unimarc", "rusmarc"]


@pytest.mark.parametrize("profile", ["unimarc", "rusmarc"])
@pytest.mark.parametrize("record", [unimarc(*BESTIARY), unimarc(*SERMONS, leader=PRINTED)])
def test_every_field_returns(record, profile):
    assert built(understood(record, profile), profile=UNIMARC) == record


def test_shuffled_subfields_under_any_tag_return_and_convert():
    chance = random.Random(4)
    fields = [field for field in unimarc(*BESTIARY, *SERMONS).fields if field.value is None]
    subfields = [each for field in fields for each in field.subfields] + [("1", "001"), ("1", "2001 "), ("a", "")]
    tags = sorted({tag.replace("X", "1") for rule in UNIMARC.field_rules for tag in rule.tags if tag >= "010"})
    for _ in range(300):
        made = (
            Field(tag, "1 ", tuple(chance.sample(subfields, chance.randint(1, 5)))) for tag in chance.sample(tags, 6)
        )
        record = MarcRecord(PRINTED, (Field("001", value="1"), *made))
        stated = understood(record)
        assert built(stated, profile=UNIMARC) == record
        assert built(stated).get_all("245")
