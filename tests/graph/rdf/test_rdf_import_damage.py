"""Exports of invented records that were damaged by hand: each fault is reported, and no word is lost."""

import random
import re
from itertools import pairwise

import pytest
from lxml import etree
from pyoxigraph import RdfFormat, parse
from rdf_catalogue import BASE, MS, PSALTER, fresh_records, invented_catalogue, quads_of

from pecia import Catalogue
from pecia.graph.rdf_import import Mending, RecordText
from pecia.graph.to_rdf import to_rdf

OWNED = f"<{PSALTER}/provenance-1>"
SENTENCE = "Owned by Anne Smith of the mill."


@pytest.fixture(scope="module")
def lines(tmp_path_factory):
    return [f"{quad} ." for quad in sorted(quads_of(invented_catalogue(tmp_path_factory.mktemp("old"))))]


@pytest.fixture
def damaged(lines, tmp_path):
    """Gives the messages of an ingest, the psalter in TEI, and the store."""

    def ingest(add=(), drop=None, change=("", "")):
        kept = [line.replace(*change) for line in lines if not (drop and line.startswith(drop))]
        assert [*kept, *add] != lines
        (tmp_path / "a.nq").write_text("\n".join([*kept, *add, ""]), encoding="utf-8")
        catalogue = Catalogue(tmp_path / "new")
        report = catalogue.ingest(tmp_path / "a.nq", validate=False)
        assert report.records == 3
        (tei,) = (data for name, data in fresh_records(catalogue)[0].items() if "psalter" in name)
        return "\n".join(map(str, report.rejected + report.warnings)), tei.decode(), catalogue

    return ingest


def words(tei):
    return "".join(etree.fromstring(tei.encode()).itertext())


def test_a_longer_wording_keeps_the_name_in_its_place(damaged):
    messages, tei, _ = damaged(change=("Owned by Anne", "Long and proudly owned by Anne"))
    assert "a.nq: record test/psalter, provenance-1: its ms:wording does not fit its ms:arrangement" in messages
    assert re.search("Long and proudly owned by <persName[^>]*>Anne Smith</persName> of the mill.", tei)


def test_a_wording_that_no_longer_has_the_name_keeps_both(damaged):
    messages, tei, _ = damaged(change=(SENTENCE, "Lost."))
    assert "does not fit" in messages
    assert "Lost." in words(tei)
    assert "Anne Smith" in words(tei)


@pytest.mark.parametrize(
    "change", [('wording> "Anne Smith"', 'wording> "Anna Smyth"'), ("by Anne Smith", "by Anna Smyth")]
)
def test_a_name_that_is_changed_in_one_place_only(damaged, change):
    messages, tei, _ = damaged(change=change)
    assert "both are kept" in messages
    assert all(name in words(tei) for name in ("Anne Smith", "Anna Smyth"))


def test_a_missing_arrangement(damaged):
    messages, tei, _ = damaged(drop=f"{OWNED} <{MS}arrangement>")
    assert "provenance-1: it seems to lack its ms:arrangement" in messages
    assert SENTENCE in words(tei)


@pytest.mark.parametrize(
    "arrangement", ["nonsense ) ( 99999999999999 x:y", "(highlight " * 5000 + "32"], ids=["noise", "deep"]
)
def test_an_arrangement_that_makes_no_sense(damaged, arrangement):
    messages, tei, _ = damaged([f'{OWNED} <{MS}arrangement> "{arrangement}" .'], drop=f"{OWNED} <{MS}arrangement>")
    assert "does not fit" in messages
    assert SENTENCE in words(tei)


def test_a_cycle_of_statements(damaged):
    messages, tei, _ = damaged([f"<{PSALTER}/provenance-1/mention-1> <{MS}hasNote> {OWNED} ."])
    assert "makes a cycle" in messages
    assert words(tei).count(SENTENCE) == 1


def test_texts_that_are_part_of_each_other(damaged):
    messages, tei, _ = damaged([f"<{PSALTER}/text-1> <{MS}partOfText> <{PSALTER}/text-1/text-1> ."])
    assert "makes a cycle" in messages
    assert all(title in words(tei) for title in ("De temporibus", "Prologus"))


def test_a_chain_deeper_than_any_record(damaged):
    notes = [PSALTER, *(f"{PSALTER}/note-{number}" for number in range(1, 700))]
    add = [f"<{outer}> <{MS}hasNote> <{inner}> ." for outer, inner in pairwise(notes)]
    messages, tei, _ = damaged([*add, *(f'<{note}> <{MS}wording> "word{n}." .' for n, note in enumerate(notes[1:]))])
    assert "no link leads to it" in messages
    assert all(f"word{number}." in tei for number in range(699))


def test_a_statement_that_nothing_links_to(damaged):
    messages, tei, _ = damaged([f'<{PSALTER}/text-1/gloss> <{MS}wording> "A stray gloss" .'])
    assert "text-1/gloss: no link leads to it" in messages
    assert "A stray gloss" in words(tei)


@pytest.mark.parametrize(
    ("statement", "message", "kept"),
    [
        (f'<{PSALTER}/unit-0> <{MS}leafCount> "about ninety"', "is not an xsd:integer", "about ninety"),
        (f'<{PSALTER}> <{MS}smell> "of cedar"', 'ms:smell "of cedar" is no term of the ontology', "of cedar"),
        (f'<{PSALTER}> <{MS}hasNote> "Only words"', "is not a statement of this record", "Only words"),
        (f"<{PSALTER}/text-1> <{MS}author> <http://example.org/x>", "is not an entity", "http://example.org/x"),
        (f'{OWNED} <{MS}wording> "A second version"', "one wording too many", "A second version"),
        (f'<{BASE}record/test/psalter> <{MS}title> "Misplaced"', "is said of the record", "Misplaced"),
    ],
)
def test_what_fits_no_term_becomes_a_note(damaged, statement, message, kept):
    messages, tei, _ = damaged([f"{statement} ."])
    assert message in messages
    assert "record test/psalter" in messages
    assert kept in words(tei)
    assert SENTENCE in words(tei)


def test_a_number_without_its_datatype_is_read_as_one(damaged, lines):
    messages, _, catalogue = damaged(change=('"92"^^<http://www.w3.org/2001/XMLSchema#integer>', '"92"'))
    assert 'ms:leafCount "92" is not an xsd:integer, and is read as one' in messages
    assert {f"{quad} ." for quad in quads_of(catalogue)} == set(lines)


def test_faults_of_an_entity(damaged):
    bede = f"<{BASE}agent/test/p1>"
    messages, _, catalogue = damaged([f'{bede} <{MS}deathYear> "late" .', f'{bede} <{MS}otherKey> "agent/a b>" .'])
    assert 'agent/test/p1: ms:deathYear "late" is not an xsd:integer' in messages
    assert "is not the path of an entity" in messages
    assert f'{bede} <{MS}remark> "deathYear: late" <{BASE}graph/shared>' in quads_of(catalogue)


def test_an_entity_of_which_nothing_is_said(damaged):
    messages, tei, _ = damaged(drop=f"<{BASE}agent/test/p1>")
    assert "record test/psalter, it points to agent/test/p1" in messages
    assert "Beda" in words(tei)


def test_a_record_without_its_own_node(damaged):
    messages, tei, _ = damaged(drop=f"<{BASE}record/test/psalter>")
    assert "it has no ms:catalogue" in messages
    assert SENTENCE in words(tei)


def test_a_broken_line_costs_only_itself(damaged, lines):
    messages, tei, _ = damaged(change=('"Found in a jar."', '"Found in a jar.'))
    number = next(number for number, line in enumerate(lines, 1) if "Found in a jar." in line)
    assert f"a.nq: line {number} is not read" in messages
    assert SENTENCE in words(tei)


@pytest.mark.parametrize("seed", range(5))
def test_random_damage_loses_no_word(lines, seed):
    chance = random.Random(seed)
    whole = [line.split(" ", 2) for line in lines if re.match(r"<[^>]*/test/psalter[/>]", line)]
    for _ in range(40):
        statements = [list(statement) for statement in whole if chance.random() > 0.05]
        for statement in chance.sample(statements, 12):
            place = chance.randrange(3)
            statement[place] = chance.choice(whole)[place]
        for statement in chance.sample(statements, 4):
            statements.append([statement[0], f"<{MS}hasText>", f"{chance.choice(whole)[0]} ."])
        nquads = "".join(f"{' '.join(statement)}\n" for statement in statements)
        record = Mending(RecordText(BASE, "test/psalter", nquads), lambda _: None).record()
        kept = [node.wording for node in record.root.walk()]
        for quad in parse(nquads, RdfFormat.N_QUADS):
            if quad.predicate.value == f"{MS}wording":
                assert any(quad.object.value in wording for wording in kept), quad
        assert to_rdf(record).turtle
