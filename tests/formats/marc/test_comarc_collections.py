"""Invented records of collections, with the dates, extents and copies that COBISS's instructions give as examples."""

import subprocess
import sys
from pathlib import Path

import pytest
from marc21_records import marc, read, years
from unimarc_records import answers, catalogue_with, exported, iso_2709

from pecia.mappings.marc.shelfmark_elements import join_elements, update_elements

MARC21_COLLECTION = "00000npc a2200000 i 4500"
USUAL = {
    "001": "[a]n  [b]a  [c]c  [d]0",
    "100": "[b]d  [c]1997  [h]slv",
    "101": "[a]slv",
    "102": "[a]svn",
    "200": "[a][Sejmi na Lipovem]",
    "210": "[a][Lipovo  [c]s. n.]  [d]1997",
    "215": "[a][18] enot",
    "610": "[a]sejmi",
    "675": "[c]324  [a]324(497.4)",
    "996": "[d]lb\\n532844  [f]20020156  [o]20021112  [p]4  [v]c",
}


def collection(name, **changes):
    """A record as COBISS shows it. `f100="..."` replaces a field, and None leaves it out."""
    fields = USUAL | {"200": f"[a][{name}]"} | {tag[1:]: content for tag, content in changes.items()}
    fields["001"] += f"  [e]{name}"
    repeated = ((tag, each) for tag, content in sorted(fields.items()) if content for each in content.split("\n"))
    return "".join(f"{tag} ## {content}\n" for tag, content in repeated) + "\n"


SOUND = {
    "one": {},
    "untyped": {"f100": "[c]1998  [h]slv", "f210": None, "f215": "[a]ca. 350 items"},
    "several": {
        "f100": "[b]g  [c]1883  [d]1938",
        "f210": "[a][S. l.  [c]s. n.]  [d]1883-1938]",
        "f215": "[a]ca [150] enot",
    },
    "uncertain": {"f100": "[b]f  [c]1950  [d]1959", "f210": "[d][195-]", "f215": "[a][8] plakatov\n[a]4 fotografije"},
    "begun": {"f100": "[b]g  [c]1998  [d]9999", "f210": "[d]1998-", "f215": "[a]<43> enot v 2 škatlah"},
    "growing": {
        "f001": "[a]n  [b]k  [c]c  [d]0",
        "f100": "[b]g  [c]1900  [d]1979  [h]slv",
        "f116": "[a]d  [b]i",
        "f200": "[a][growing  [i]Portreti]  [b]Slikovno gradivo",
        "f210": "[a][S. l.  [c]s. n.]  [d]1900-<1979>",
        "f215": "[a]<20> portretov  [c]č-b in barve",
        "f327": "[0]Dosedanja vsebina:  [a]Prvi portret. - 1900  [a]Drugi portret. - 1979",
        "f996": "[c]1  [d]lG\\n2002122  [f]820020503  [p]4\n[c]2  [d]lGa\\n2002122  [f]820020504  [p]7",
    },
}
FAULTY = {
    "no-udc": ({"f675": "[a]324(497.4)"}, "no UDC access number"),
    "two-udc": ({"f675": "[c]324\n[c]766"}, "has several"),
    "no-year": ({"f100": "[h]slv"}, "has no year"),
    "serial-date": ({"f100": "[b]a  [c]1997"}, "100 $b is a"),
    "no-last": ({"f100": "[b]g  [c]1997"}, "needs a second year"),
    "two-years": ({"f100": "[b]d  [c]1997  [d]1999"}, "a second year, 1999"),
    "backwards": ({"f100": "[b]f  [c]1997  [d]1990"}, "1990, is not later than 100 $c, 1997"),
    "stale": ({"f100": "[b]g  [c]1997  [d]9999", "f210": "[d]1997-<2003>", "f215": "[a]<3> enote"}, "has a last year"),
    "other-last": (
        {"f100": "[b]g  [c]1997  [d]2001", "f210": "[d]1997-<2003>", "f215": "[a]<3> enote"},
        "temporary last year",
    ),
    "not-open": ({"f210": "[d]1997-", "f215": "[a]<3> enote"}, "is open, but field 100 is not"),
    "firm-count": ({"f100": "[b]g  [c]1997  [d]9999", "f210": "[d]1997-"}, "angle brackets"),
    "plain-title": ({"f200": "[a]Sejmi"}, "square brackets in field 200."),
    "untitled": ({"f200": None}, "has no title"),
    "no-language": ({"f101": None}, "has no language"),
    "electronic": ({"f001": "[a]n  [b]l  [c]c", "f200": "[a][E]  [b]Elektronski vir"}, "electronic form"),
    "wrong-codes": ({"f116": "[a]d"}, "Field 116 has codes for another material"),
    "undesignated": ({"f001": "[a]n  [b]k  [c]c"}, "200 $b"),
    "serial-copy": ({"f997": "[d]lb\\n1"}, "Field 997 is for serials"),
    "no-subject": ({"f610": None}, "no subject heading"),
    "two-authors": ({"f700": "[a]Kos", "f710": "[a]Zavod"}, "more than one field 700 or 710"),
}
BOOK = collection("book", f001="[a]n  [b]a  [c]m  [d]2", f461="[1]001one", f675=None)
NAMED = "?record ms:recordIdentifier ?a ; ms:describes ?c ."


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("comarc")


@pytest.fixture(scope="module")
def cobiss(folder):
    return catalogue_with(folder, "".join(collection(name, **SOUND[name]) for name in SOUND) + BOOK, "cobiss.txt")


def test_years(cobiss):
    where = f"{NAMED} ?c ms:dateStatus ?status ; ms:hasUnit ?u . ?u ms:earliestYear ?from"
    where += " OPTIONAL { ?u ms:latestYear ?to }"
    assert {r["a"]: (r["status"], r["from"], r["to"]) for r in cobiss.query(f"SELECT * {{ {where} }}")} == {
        "one": ("closed", 1997, 1997),
        "untyped": ("closed", 1998, 1998),
        "several": ("closed", 1883, 1938),
        "uncertain": ("uncertain", 1950, 1959),
        "begun": ("open", 1998, None),
        "growing": ("open", 1900, 1979),
    }


def test_extents(cobiss):
    counts = {"one": 18, "untyped": 350, "several": 150, "uncertain": 12, "begun": 43, "growing": 20}
    assert dict(answers(cobiss, f"{NAMED} ?c a ms:Collection ; ms:itemCount ?b")) == counts
    assert answers(cobiss, f"{NAMED} ?c ms:countEstimated true") == ["several", "untyped"]
    assert answers(cobiss, f"{NAMED} ?c ms:countProvisional true") == ["begun", "growing"]
    assert answers(cobiss, f"{NAMED} ?c a ms:Collection ; ms:hasUnit/ms:leafCount ?b") == []


def test_titles_places_and_copies(cobiss):
    growing = '?r ms:recordIdentifier "growing" ; ms:describes ?c . ?c'
    assert answers(cobiss, f"{growing} ms:title ?a ; ms:hasUnit/ms:originPlace/rdfs:label ?b") == [
        ("growing. Portreti", "Slovenia")
    ]
    copy = 'ms:hasHolding ?h . ?h ms:hasIdentifier/ms:wording ?a ; ms:hasFieldPart ?p . ?p ms:aspect "accessionNumber"'
    assert answers(cobiss, f"{growing} {copy} ; ms:wording ?b") == [
        ("G 2002122", "820020503"),
        ("Ga 2002122", "820020504"),
    ]
    assert ("one", "b 532844") in answers(cobiss, f"{NAMED} ?c ms:shelfmark ?b")


def test_the_elements_of_a_shelfmark():
    recorded = "lIZUM\\u02\\aKONFERENCA COBISS\\5plakati"
    assert join_elements(recorded) == "IZUM 02 KONFERENCA COBISS plakati"
    assert update_elements(recorded, "IZUM 03 KONFERENCA COBISS plakati") == recorded.replace("02", "03")


def test_members_are_those_listed_and_those_whose_records_link_to_it(cobiss):
    assert answers(cobiss, f"{NAMED} ?c ms:hasMember/ms:title ?b") == [
        ("growing", "Drugi portret. - 1979"),
        ("growing", "Prvi portret. - 1900"),
        ("one", "[book]"),
    ]


def test_collections_of_marc21_have_members_too(tmp_path):
    papers = ("001 1", "003 A", "245 00 $aVane papers", "505 00 $tDiary", "774 0# $tWill$w(A)2", "774 0# $tDeed$w(A)9")
    records = (
        marc(*papers, leader=MARC21_COLLECTION),
        marc("001 2", "003 A", "245 00 $aLast will"),
        marc("001 3", "003 A", "245 00 $aLetter", "773 0# $w(A)1"),
        marc("001 9", "003 B", "245 00 $aOf another library", "773 0# $w1"),
    )
    catalogue = catalogue_with(tmp_path, iso_2709(*records))
    members = "?c a ms:Collection ; ms:hasMember ?m . ?m ms:title|ms:memberIdentifier ?a"
    assert answers(catalogue, members) == ["9", "Diary", "Last will", "Letter"]
    assert len(exported(catalogue, tmp_path, "marc21")) == 4


@pytest.mark.parametrize(
    ("dates", "extent", "expected"),
    [
        ("i19001950", "2 boxes (ca. 1,350 items)", ((1900, 1950), "closed", "1350", "true")),
        ("q19501959", "0.5 linear feet", ((1950, 1959), "uncertain", None, None)),
        ("i19989999", "<43> items", ((1998, None), "open", "43", None)),
    ],
)
def test_years_and_extents_in_marc21(dates, extent, expected):
    root = read(f"008 990101{dates}xx{'#' * 17}eng#d", f"300 ## $a{extent}", leader=MARC21_COLLECTION).root
    assert (years(root), *map(root.get, ("dateStatus", "itemCount", "countEstimated"))) == expected


def test_sound_records_have_no_findings_and_each_slip_has_its_own(cobiss, tmp_path):
    assert [result.message for result in cobiss.validate().results] == []
    faulty = catalogue_with(tmp_path, "".join(collection(name, **FAULTY[name][0]) for name in FAULTY), "faulty.txt")
    results = faulty.validate().results
    for name, (_, words) in FAULTY.items():
        own = [result.message for result in results if f"/{name}/" in f"{result.focus}/"]
        assert len([message for message in own if words in message]) == 1, (name, own)
        assert len(own) == 1 or name == "backwards", (name, own)  # whose years break a general shape too


@pytest.mark.parametrize("to", ["unimarc", "unimarcxml", "marc21", "tei"])
def test_collections_are_left_out_of_exchange_unless_asked_for(cobiss, tmp_path, to):
    report = cobiss.export(to, tmp_path / "some")
    assert (report.records, "6 records of collections were left out" in report.warnings[0].message) == (1, True)
    assert cobiss.export(to, tmp_path / "all", with_collections=True).records == 7


def test_leaving_out_a_collection_does_not_cost_the_authority_lists(tmp_path):
    catalogue = catalogue_with(tmp_path, collection("growing", **SOUND["growing"]), "one.txt")
    people = Path(__file__).parents[3] / "examples" / "authorities.tei.xml"
    catalogue.ingest(people, validate=False)
    assert catalogue.export("tei", tmp_path / "tei").records == 0
    assert [file.read_bytes() for file in (tmp_path / "tei").iterdir()] == [people.read_bytes()]


def test_the_flag_and_dumps_of_the_graph(cobiss, folder, tmp_path):
    assert cobiss.export("nquads", tmp_path / "all.nq").records == 7
    command = [sys.executable, "-m", "pecia.api.cli", "convert", folder / "cobiss.txt", "--to", "unimarc"]
    done = subprocess.run(
        [*command, "-o", tmp_path / "out", "--with-collections"], capture_output=True, text=True, encoding="utf-8"
    )
    assert (done.returncode, "Wrote 7 records" in done.stderr) == (0, True)


def test_codes_take_positions_in_unimarc_and_subfields_in_comarc(tmp_path):
    catalogue = catalogue_with(tmp_path, collection("growing", **SOUND["growing"]), "one.txt")
    [original] = exported(catalogue, tmp_path, with_collections=True)
    assert exported(catalogue, tmp_path, fresh=True, profile="comarc", with_collections=True) == [original]
    [lines] = exported(catalogue, tmp_path, fresh=True, with_collections=True)
    assert (tmp_path / "out").read_bytes()[5:9] == b"nkc0"
    assert lines[:4] == ["001 growing", "100 ## $a00000000g19001979u  u0slvy50        ", "101 ## $aslv", "102 ## $aSI"]
    again = catalogue_with(tmp_path, (tmp_path / "out").read_bytes())
    [back] = exported(again, tmp_path, profile="comarc", force=True)
    assert [line for line in original if line not in back] == []


def test_a_new_last_year_and_shelfmark_reach_their_subfields(tmp_path):
    catalogue = catalogue_with(tmp_path, collection("growing", **SOUND["growing"]), "one.txt")
    [before] = exported(catalogue, tmp_path, with_collections=True)
    catalogue.update(
        """DELETE { ?u ms:latestYear 1979 . ?c ms:shelfmark ?old }
        INSERT { ?u ms:latestYear 1984 . ?c ms:shelfmark "G 7" }
        WHERE { ?c ms:hasUnit ?u ; ms:shelfmark ?old }""",
        validate=False,
    )
    [after] = exported(catalogue, tmp_path, with_collections=True)
    assert [line for line in after if line not in before] == [
        "100 ## $bg$c1900$d1984$hslv",
        "210 ## $a[S. l.$cs. n.]$d1900-<1984>",
        "996 ## $c1$dlG\\n7$f820020503$p4",
    ]
