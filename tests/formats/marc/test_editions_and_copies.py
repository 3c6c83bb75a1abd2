"""Invented records, read by the plain profiles unless a test says otherwise."""

import pytest
from marc21_records import PRINTED, labels, marc

from pecia.ingest.interpret import interpret
from pecia.ingest.items import MarcItem
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.unpack import unpack
from pecia.mappings.marc.profile import load_profile
from pecia.model import Kind

UNIMARC = "00000nam0 2200000 i 450 "


def understood(record, profile="unimarc"):
    return interpret(read_marc(record, [].append, load_profile(profile)), [].append)


def read(*lines, profile="unimarc"):
    return understood(marc(*lines, leader=PRINTED if profile == "marc21" else UNIMARC), profile)


def edition(record):
    return next(record.root.children(Kind.OF_EDITION))


def copies(record):
    return list(edition(record).children(Kind.COPY))


def marks(record):
    return {copy.get("label"): copy.get_all("ownersMark") for copy in copies(record)}


def said(node, *names):
    return {name: node.get_all(name) for name in names}


@pytest.mark.parametrize(
    "codes",
    [
        "bcef    aaa      lfd  1000  ",
        "bcef####aaa######lfd##1000##",
        "bcef----aaa------lfd-1000",
        "bcef    aaa      lfd   1000",
    ],
)
def test_140_with_any_blanks(codes):
    assert dict(edition(read(f"140 ## $a{codes}")).values) | {"illustration": None} == {
        "illustration": None,
        "illustrationTechnique": "woodcut",
        "contentForm": "religious work",
        "literaryForm": "hagiography",
        "biographyForm": "contains biographical information",
        "watermarked": "true",
        "printersDevice": "false",
        "publishersDevice": "false",
        "ornamentalDevice": "false",
    }


def test_the_140_of_the_paper_as_printed_is_a_position_short():
    record = read("140 ## $abcef#####aaa#####lfd#1000##")
    assert said(edition(record), "illustration", "literaryForm", "watermarked") == {
        "illustration": ["illuminations", "ornamental letters", "rubrics", "vignettes"],
        "literaryForm": ["hagiography"],
        "watermarked": ["true"],
    }
    assert [code for node in record.root.walk() for code in node.get_all("unknownCode")] == ["140$a/9-16: a#"]


def test_141_is_of_the_copy_and_not_of_the_edition():
    record = read("141 ## $abc#a0bb#$5СНВ:К16-18/Ср220")
    expected = {
        "bindingMaterial": ["leather", "wood"],
        "bindingType": ["original"],
        "boundWithOthers": ["false"],
        "bindingCondition": ["good"],
        "bodyCondition": ["good"],
        "shelfmark": ["К16-18/Ср220"],
        "holderCode": ["СНВ"],
    }
    assert [said(copy, *expected) for copy in copies(record)] == [expected]
    assert edition(record).values == ()


def test_the_other_subfields_of_141():
    (copy,) = copies(read("141 ## $baldwcedx$cd$de  $eb  de $fi  "))
    assert said(copy, "bindingMaterial", "bindingDecoration", "bindingFurniture", "bindingPeriod") == {
        "bindingMaterial": ["pigskin", "wood"],
        "bindingDecoration": ["blind tooling", "heraldic"],
        "bindingFurniture": ["bosses"],
        "bindingPeriod": ["16th century"],
    }
    assert said(copy, "bindingCondition", "markOfUse", "bodyCondition") == {
        "bindingCondition": ["wormholes"],
        "markOfUse": ["bookplates", "provenance notes"],
        "bodyCondition": ["water stain"],
    }


@pytest.mark.parametrize("fingerprint", ["$ae-te s.n, $bumre Qut. (3)$c1580 (R)", "$ee-te s.n, umre Qut. 3 1580R"])
def test_marc21_and_unimarc_give_the_same_statements(fingerprint):
    ours = read(
        "012 ## $ae-te s.n, umre Qut. 3 1580R$2fei$5NLB:A 1",
        "317 ## $aStamp of Nesvizh.$5NLB:A 1",
        "317 ## $aSigned by a monk.$5NLB:A 2",
        "702 #1 $aRadziwill$4390$5NLB:A 1",
        "852 ## $aNLB$jA 1",
        "852 ## $aNLB$jA 2",
    )
    theirs = read(
        f"026 ## {fingerprint}$2fei$5NLB:A 1",
        "561 ## $aStamp of Nesvizh.$5NLB:A 1",
        "561 ## $3A 2$aSigned by a monk.$5NLB",
        "700 1# $3A 1$aRadziwill$4fmo$5NLB",
        "852 ## $aNLB$jA 1",
        "852 ## $aNLB$jA 2",
        profile="marc21",
    )
    assert edition(ours) == edition(theirs)
    assert marks(theirs) == {"NLB A 1": ["Stamp of Nesvizh."], "NLB A 2": ["Signed by a monk."]}
    assert [labels(theirs, copy, "owner") for copy in copies(theirs)] == [["Nesvizh", "Radziwill"], []]
    for record in (ours, theirs):
        parts = said(next(record.root.children(Kind.IDENTIFIER)), "secondGroup", "fourthGroup", "fingerprintYear")
        assert parts == {"secondGroup": ["s.n,"], "fourthGroup": ["Qut."], "fingerprintYear": ["1580"]}


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        # The K of the 899 is Latin, and that of the $5 Cyrillic.
        (["317 ## $aX$5ЦНБ:К16/Ср2", "899 ## $jK16/Ср2"], {"ЦНБ K16/Ср2": ["X"]}),
        (["317 ## $aX$5ЦНБ:Ср51", "899 ## $jK16$pСр51"], {"ЦНБ K16": ["X"]}),
        (["317 ## $aX$5NLR: 137/453", "899 ## $aNLR$j137/453 (ч.1)"], {"NLR 137/453 (ч.1)": ["X"]}),
        (["317 ## $aX$5NLR", "899 ## $aNLR$j1", "899 ## $aБАН"], {"NLR 1": ["X"], "БАН": []}),
        (["317 ## $aX$5NLR", "899 ## $j1"], {"NLR 1": ["X"]}),
        (["317 ## $aX$5NLR", "899 ## $aNLR$j1", "899 ## $aNLR$j2"], {"NLR 1": [], "NLR 2": []}),
        (["317 ## $aX$5NLR:1", "317 ## $aY$5NLB:1"], {"NLR 1": ["X"], "NLB 1": ["Y"]}),
        (["317 ## $aX", "899 ## $aNLR$j1", "899 ## $aNLR$j1."], {"NLR 1": ["X"]}),
        (["317 ## $aX", "317 ## $aY$5NLB:2", "899 ## $aNLR$j1"], {"NLR 1": ["X"], "NLB 2": ["Y"]}),
        (["317 ## $aX", "899 ## $aNLR$j1", "899 ## $aNLB$j2"], {"NLR 1": [], "NLB 2": []}),
        (["317 ## $aX", "801 #0 $bNLB", "899 ## $aNLR$j1", "899 ## $aNLB$j2"], {"NLR 1": [], "NLB 2": ["X"]}),
        (["317 ## $aX"], {None: ["X"]}),
        (["345 ## $aFrom the publisher"], {}),
        (["850 ## $aState Library", "852 ## $aSL$j1"], {"SL 1": []}),
    ],
)
def test_which_copy_a_field_is_about(lines, expected):
    assert marks(read(*lines)) == expected


def test_the_shelfmark_of_the_book_goes_with_its_own_library():
    record = read("316 ## $aTorn.$5ЦНБ:K16", "899 ## $jK16", "899 ## $aNLB$j096")
    assert (record.root.get("shelfmark"), labels(record, record.root, "heldBy")) == ("K16", ["ЦНБ"])


def test_marks_among_other_remarks():
    note = 'Экз. РНБ в картон. пер. На тит. л. штамп "Публ. Библиотека" ГПБ. Размер: 19х12 см'
    assert marks(read(f"316 ## $a{note}$5NLR:1")) == {"NLR 1": ['На тит. л. штамп "Публ. Библиотека" ГПБ.']}


def test_full_texts_find_their_short_notes_in_any_order():
    record = read(
        "317 ## $aЗапись игумена.$5A:1",
        "317 ## $aШтамп семинарии.$5A:1",
        "317 ## $aШтамп семинарии.$5A:2",
        "917 ## $aКруглый штамп семинарии на л. 2.$5A:2",
        "917 ## $aОвальный штамп семинарии на л. 1.$5A:1",
        "917 ## $aСию книгу дал Феодосий.$5A:1",
        profile="belmarc",
    )
    events = record.root.children(Kind.PROVENANCE)
    assert [[note.wording for note in event.children(Kind.NOTE)] for event in events] == [
        ["Сию книгу дал Феодосий."],
        ["Овальный штамп семинарии на л. 1."],
        ["Круглый штамп семинарии на л. 2."],
    ]


def test_two_transcriptions_are_one_work():
    one, other = (read(f"200 1# $a{title}") for title in ("Сии с[вя]тая кни//ги", "Сии// святая книги"))
    works = [next(record.root.children(Kind.TEXT)).get("work") for record in (one, other)]
    assert works[0] and works[0] == works[1]
    assert said(one.root, "title", "plainTitle") == {
        "title": ["Сии с[вя]тая кни//ги"],
        "plainTitle": ["Сии святая книги"],
    }


def records_in(path):
    return [item.record for item in unpack([path]) if isinstance(item, MarcItem)]


def test_the_copies_of_the_russian_national_library(shared):
    (source,) = records_in(shared / "corpus/unimarc/rusmarc-rare/7_rusmarc.mrc")
    found = marks(understood(source))
    assert len(found) == len(source.get_all("852")) == 13
    assert "На тит. л. штамп ИБ в венке с короной." in found["NLR 18.86.6.16"]
    assert "На 4-й с. экслибрис Рус. фонда ГПБ с шифром." in found["NLR 138/1538"]
    assert found["РГБ"] == []


def test_slovak_prints_whose_codes_have_lost_a_blank(shared):
    for source in records_in(shared / "corpus/unimarc/snk-early-prints/comsode.mrc")[:400:20]:
        record, general = understood(source), source.get_all("140")[0].get("a")
        assert edition(record).get("ornamentalDevice") == str(general.endswith("1")).lower()
        assert ("vignettes" in edition(record).get_all("illustration")) == ("f" in general[:4])
        bound_with = {
            value for node in record.root.children(Kind.CODED_DATA) for value in node.get_all("boundWithOthers")
        }
        assert bound_with == {str("1" in source.get_all("141")[0].get("a")).lower()}
        assert len(copies(record)) == max(1, len(source.get_all("972")))
