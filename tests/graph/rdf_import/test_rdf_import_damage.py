"""Exports of invented records that were damaged by hand: each is rejected with its cause, and the others load."""

import random
import re
from itertools import pairwise

import pytest
from pyoxigraph import RdfFormat, parse
from rdf_catalogue import BASE, MS, PSALTER, invented_catalogue, quads_of

from pecia import Catalogue
from pecia.errors import InputError
from pecia.graph.rdf_import import RecordText, StrictReader

OWNED = f"<{PSALTER}/provenance-1>"
SENTENCE = "Owned by Anne Smith of the mill."
BEDE = f"<{BASE}agent/test/p1>"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
NOTES = [PSALTER, *(f"{PSALTER}/note-{number}" for number in range(1, 700))]


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    return invented_catalogue(tmp_path_factory.mktemp("old"))


@pytest.fixture(scope="module")
def lines(old):
    return [f"{quad} ." for quad in sorted(quads_of(old))]


def edited(lines, add=(), drop=None, change=("", "")):
    kept = [*(line.replace(*change) for line in lines if not (drop and line.startswith(drop))), *add]
    assert kept != lines
    return "\n".join([*kept, ""])


def read_psalter(nquads, warn=pytest.fail):
    own = "".join(re.findall(r"^<[^>]*/test/psalter[/>].*\n", nquads, re.MULTILINE))
    return StrictReader(RecordText(BASE, "test/psalter", own), warn).record()


@pytest.fixture
def ingest(lines, tmp_path):
    def ingest(**damage):
        (tmp_path / "a.nq").write_text(edited(lines, **damage), encoding="utf-8")
        catalogue = Catalogue(tmp_path / "new")
        return catalogue.ingest(tmp_path / "a.nq", validate=False), catalogue

    return ingest


def adding(*triples):
    return {"add": [f"{triple} ." for triple in triples]}


def arranged(value):
    return {"drop": f"{OWNED} <{MS}arrangement>", **adding(f'{OWNED} <{MS}arrangement> "{value}"')}


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ({"change": (SENTENCE, "Lost.")}, "provenance-1: its ms:wording has 5 characters, but its ms:arrangement 32"),
        ({"change": ("by Anne Smith", "by Anna Smyth")}, 'has "Anna Smyth" where mention-1 has "Anne Smith"'),
        (arranged("nonsense ) ( 99999999999999 x:y"), "is not well formed"),
        (
            arranged("(highlight " * 500 + "9 mention-1:10 13" + " )" * 500 + " ownership-1"),
            "nested deeper than the limit",
        ),
        (arranged("32"), "its ms:arrangement leaves out mention-1"),
        (arranged("9 mention-1:10 13 note-7"), "names note-7, which is not in it"),
        (adding(f"<{PSALTER}/text-1/title-1> <{MS}hasNote> {OWNED}"), "title-1: its link to provenance-1 makes a"),
        (adding(f"<{PSALTER}/text-1> <{MS}partOfText> <{PSALTER}/text-1/text-1>"), "text-1"),
        (
            adding(*(f"<{a}> <{MS}hasNote> <{b}>" for a, b in pairwise([f"{PSALTER}/text-1/title-1", *NOTES[1:]]))),
            "deep",
        ),
        (adding(f'<{PSALTER}/text-1/gloss> <{MS}wording> "A gloss"'), "text-1/gloss: no link leads to it"),
        (adding(f'<{PSALTER}/unit-0> <{MS}leafCount> "92"'), 'unit-0: ms:leafCount "92" is not an xsd:integer'),
        (adding(f'<{PSALTER}> <{MS}smell> "of cedar"'), "the book: ms:smell is not in the ontology"),
        (adding(f'<{PSALTER}> <{MS}hasNote> "Only words"'), "is not a statement of this record"),
        (adding(f"<{PSALTER}/text-1> <{MS}author> <http://example.org/x>"), "is not an entity"),
        (adding(f'{OWNED} <{MS}wording> "A second version"'), "provenance-1: it has more than one ms:wording"),
        (adding(f'<{BASE}record/test/psalter> <{MS}title> "Misplaced"'), "ms:title belongs on the book"),
        (adding(f"<{PSALTER}> {TYPE} <{MS}PrintedBook>"), "cannot be an ms:PrintedBook and an ms:Manuscript"),
        ({"drop": f"<{PSALTER}> {TYPE}"}, "it has no class"),
        ({"drop": f"<{BASE}record/test/psalter>"}, "it needs an ms:catalogue"),
    ],
)
def test_damage_is_named(lines, damage, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read_psalter(edited(lines, **damage))


def test_a_missing_arrangement_leaves_a_sound_record_and_a_warning(lines):
    warnings = []
    read_psalter(edited(lines, drop=f"{OWNED} <{MS}arrangement>"), warnings.append)
    assert warnings == ["provenance-1: it may lack its ms:arrangement; its statements follow its wording"]


def test_what_follows_from_other_records_is_no_damage(lines):
    others = (f"<{PSALTER}> <{MS}{name}> <{BASE}item/test/other>" for name in ("hasMember", "countedAs"))
    assert read_psalter(edited(lines, **adding(*others))) == read_psalter("\n".join([*lines, ""]))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ({"change": (SENTENCE, "Lost.")}, "provenance-1: its ms:wording"),
        ({"change": (f'"{SENTENCE}"', f'"{SENTENCE}')}, "cannot be parsed"),
        ({"drop": f"<{BASE}agent/test/name/anne-smith>"}, "it points to agent/test/name/anne-smith"),
    ],
)
def test_the_other_records_load_and_a_stored_one_stays(ingest, lines, tmp_path, damage, cause):
    report, catalogue = ingest(**damage)
    (rejection,) = report.rejected
    assert report.added == 2
    assert "a.nq: record test/psalter: " in str(rejection)
    assert cause in rejection.message
    (tmp_path / "a.nq").write_text("\n".join([*lines, ""]), encoding="utf-8")
    assert catalogue.ingest(tmp_path / "a.nq", validate=False).added == 1
    assert ingest(**damage)[0].rejected
    assert {f"{quad} ." for quad in quads_of(catalogue)} == set(lines)


@pytest.mark.parametrize(
    ("triple", "cause"),
    [
        (f'{BEDE} <{MS}deathYear> "late"', 'ms:deathYear "late" is not an xsd:integer'),
        (f'{BEDE} <{MS}otherKey> "agent/a b>"', "is not the path of an entity"),
        (f'{BEDE} <{MS}remark> "open', "cannot be parsed"),
    ],
)
def test_a_damaged_entity_is_rejected_with_the_records_that_cite_it(ingest, triple, cause):
    report, _ = ingest(**adding(triple))
    entity, *records = (rejection.message for rejection in report.rejected)
    assert (entity.startswith("agent/test/p1: "), cause in entity, report.added) == (True, True, 1)
    assert records == [
        f"record test/{n}: it leads to agent/test/p1, which is damaged" for n in ("composite", "psalter")
    ]


def test_what_touches_no_record_is_rejected_alone(ingest):
    link = f"<{BASE}link/1> {TYPE} <{MS}Link> ."
    report, _ = ingest(add=["stray words", f'<{BASE}item/test/lost/note-1> <{MS}wording> "x" .', link])
    assert report.added == 3
    for rejection, cause in zip(report.rejected, ("stray words", "record test/lost", "link/1"), strict=True):
        assert cause in rejection.message


def test_a_line_whose_subject_is_lost_may_be_of_any_record(ingest):
    report, _ = ingest(change=(f"{OWNED} <{MS}wording>", f"{OWNED[1:]} <{MS}wording>"))
    assert (report.records, "Nothing is read" in report.rejected[0].message) == (0, True)


@pytest.mark.parametrize("syntax", ["nquads", "turtle", "jsonld", "rdfxml"])
def test_nothing_is_read_from_a_file_that_is_cut_short(old, tmp_path, syntax):
    old.export(syntax, path := tmp_path / "export")
    data = path.read_bytes()
    path.write_bytes(data[: data.rindex(b"Ursula")])
    report = Catalogue(tmp_path / "new").ingest(path, validate=False)
    assert (report.records, "Nothing is read" in report.rejected[0].message) == (0, True)


def test_derived_values_follow_an_edit_of_the_wording(ingest, lines):
    report, catalogue = ingest(change=('wording> "MS 1"', 'wording> "MS 9"'))
    (warning,) = report.warnings
    assert (report.rejected, warning.message[:35]) == ([], "record test/psalter, ms:shelfmark: ")
    new = {f"{quad} ." for quad in quads_of(catalogue)}
    assert new == {line.replace('MS 1"', 'MS 9"') for line in lines}


@pytest.mark.parametrize("seed", range(5))
def test_random_damage_is_rejected_or_loses_no_word(lines, seed):
    chance = random.Random(seed)
    whole = [line.split(" ", 2) for line in lines if re.match(r"<[^>]*/test/psalter[/>]", line)]
    for _ in range(60):
        triples = [list(triple) for triple in whole]
        place = chance.randrange(3)
        chance.choice(triples)[place] = chance.choice(whole)[place]
        nquads = "".join(f"{' '.join(triple)}\n" for triple in triples)
        try:
            kept = {node.wording for node in read_psalter(nquads, lambda _: None).root.walk()}
        except InputError:
            continue
        assert {q.object.value for q in parse(nquads, RdfFormat.N_QUADS) if q.predicate.value == f"{MS}wording"} <= kept
