import re

import pytest

from pecia import EditError, QueryError

CONCEPT = "https://w3id.org/pecia/concept"
BOOKS = {"tei": "Aldersey MS 12", "marc": "MS 12", "tei composite": "Aldersey MS 31", "marc composite": "MS 27"}


def book(shelfmark):
    return f'?x ms:shelfmark "{shelfmark}" .'


def unit(shelfmark):
    return f'?m ms:shelfmark "{shelfmark}"; ms:hasUnit ?x . ?x ms:position 1 .'


def text(shelfmark):
    return f'?m ms:shelfmark "{shelfmark}"; ms:hasUnit ?u . ?u ms:position 1; ms:hasText ?x . ?x ms:position 1 .'


def changed_lines(library):
    lines = [line for difference in library.catalogue.diff() for line in difference.text.splitlines()[2:]]
    return [line[0] + line[1:].strip() for line in lines if line[0] in "+-"]


@pytest.mark.parametrize(
    ("where", "predicate", "new", "old_words", "new_words"),
    [
        (book("Aldersey MS 12"), "ms:shelfmark", '"A & B"', ">Aldersey MS 12<", ">A &amp; B<"),
        (book("MS 12"), "ms:shelfmark", '"MS 99"', "$j MS 12", "$j MS 99"),
        (book("MS 12"), "ms:title", '"Consolatio"', "De consolatione philosophiae libri quinque.", "Consolatio."),
        (text("MS 12"), "ms:incipit", '"Carmina"', "Carmina qui quondam studio florente peregi", "Carmina"),
        (text("Aldersey MS 31"), "ms:title", '"Manual"', ">Enchiridion<", ">Manual<"),
        (unit("Aldersey MS 31"), "ms:earliestYear", "1140", 'notBefore="1151"', 'notBefore="1140"'),
        (unit("Aldersey MS 12"), "ms:latestYear", "1470", 'when="1462"', 'notBefore="1462" notAfter="1470"'),
        (unit("MS 12"), "ms:latestYear", "1470", "s1462    ", "q14621470"),
        (unit("MS 27"), "ms:earliestYear", "1190", "1201", "1190"),
        (unit("Aldersey MS 12"), "ms:leafCount", "82", "+ 80 +", "+ 82 +"),
        (unit("Aldersey MS 12"), "ms:widthMm", "210", ">205<", ">210<"),
        (unit("MS 12"), "ms:heightMm", "250", "245 x", "250 x"),
        (unit("MS 12"), "ms:material", f"<{CONCEPT}/material/paper>", "parchment", "paper"),
        (text("Aldersey MS 12"), "ms:language", f"<{CONCEPT}/language/de>", '"la">Latin', '"de">German'),
        (
            unit("Aldersey MS 12") + '?p rdfs:label "Chester" .',
            "ms:originPlace",
            "?p",
            '"place_florence">Florence',
            '"place_chester">Chester',
        ),
    ],
)
def test_an_edit_changes_its_own_words_and_no_others(library, where, predicate, new, old_words, new_words):
    library.replace(predicate, new, where)
    before, after = changed_lines(library)
    assert old_words in before
    assert after[1:] == before[1:].replace(old_words, new_words)


@pytest.mark.parametrize("shelfmark", BOOKS.values(), ids=BOOKS)
@pytest.mark.parametrize(
    ("subject", "inserted", "pattern"),
    [
        (
            unit,
            'ms:hasText [ a ms:Text; ms:title "New"; ms:incipit "Hic" ]',
            'ms:hasText [ ms:title "New"; ms:incipit "Hic" ]',
        ),
        (book, "ms:hasUnit [ ms:earliestYear 1300; ms:latestYear 1350 ]", "ms:hasUnit [ ms:earliestYear 1300 ]"),
        (book, 'ms:hasNote [ ms:wording "Seen in May." ]', 'ms:hasNote/ms:wording "Seen in May."'),
        (
            text,
            'ms:hasNote [ ms:wording "Compared with the edition." ]',
            'ms:hasNote/ms:wording "Compared with the edition."',
        ),
        (book, 'ms:hasProvenance [ ms:wording "Lent in 1900." ]', "ms:hasProvenance/ms:startYear 1900"),
        (book, 'ms:owner "Other, Ann"', 'ms:owner/rdfs:label "Other, Ann"'),
        (book, 'ms:otherShelfmark "Olim 5"', 'ms:otherShelfmark "Olim 5"'),
        (
            text,
            'ms:author [ rdfs:label "Beda"; owl:sameAs <http://viaf.org/viaf/61539765> ]',
            "ms:author/owl:sameAs <http://viaf.org/viaf/61539765>",
        ),
    ],
    ids=["text", "unit", "note", "note on a text", "provenance", "owner", "old shelfmark", "author"],
)
def test_what_is_added_reaches_the_record(library, shelfmark, subject, inserted, pattern):
    library.update(f"INSERT {{ ?x {inserted} }} WHERE {{ {subject(shelfmark)} }}")
    assert library.catalogue.query(f"ASK {{ {subject(shelfmark)} ?x {pattern} }}")
    assert any(line[0] == "+" for line in changed_lines(library))


@pytest.mark.parametrize(
    ("shelfmark", "titles"),
    [("Aldersey MS 31", ["Enchiridion", "Soliloquia"]), ("MS 27", ["Proslogion", "De diligendo Deo"])],
)
def test_texts_change_places_and_go(library, shelfmark, titles):
    def in_order():
        pattern = (
            f'?m ms:shelfmark "{shelfmark}"; ms:hasUnit [ ms:position 1; ms:hasText [ ms:title ?t; ms:position ?n ] ]'
        )
        return [row["t"] for row in library.catalogue.query(f"SELECT ?t {{ {pattern} }} ORDER BY ?n")]

    library.replace("ms:position", "2", text(shelfmark))
    assert in_order() == titles[::-1]
    library.update(f'INSERT {{ ?x ms:hasText [ ms:title "First"; ms:position 1 ] }} WHERE {{ {unit(shelfmark)} }}')
    assert in_order() == ["First", *titles[::-1]]
    library.update(
        f"DELETE {{ ?u ms:hasText ?x . ?x ?p ?o }} "
        f'WHERE {{ ?u ms:position 1; ms:hasText ?x . ?x ms:title "{titles[0]}"; ?p ?o }}'
    )
    assert in_order() == ["First", titles[1]]


def test_a_name_that_is_deleted_from_a_sentence_leaves_its_words(library):
    library.update(
        f"DELETE {{ ?x ms:owner ?p }} WHERE {{ {book('Aldersey MS 12')} ?x ms:owner ?p . "
        '?p rdfs:label ?l FILTER(CONTAINS(?l, "Thrale")) }'
    )
    assert changed_lines(library)[1] == '+<provenance when="1784">Bought in Rome in 1784 by Edmund Thrale.</provenance>'


def test_a_persons_new_name_and_identifier_reach_every_record_that_cites_them(library):
    boethius = "?x owl:sameAs <http://viaf.org/viaf/100218964> ."
    [iri] = library.values(boethius.replace("?x", "?v"))
    library.replace("rdfs:label", '"Boèce, -524"', boethius)
    library.update(f"INSERT DATA {{ <{iri}> owl:sameAs <http://www.wikidata.org/entity/Q102851> }}")
    assert library.values(f"<{iri}> rdfs:label ?v") == ["Boèce, -524"]
    assert {line for line in changed_lines(library) if line[0] == "+"} == {
        '+<persName type="display">Boèce, -524</persName>',
        '+<author key="person_boethius" ref="http://www.wikidata.org/entity/Q102851">Boèce, -524</author>',
        "+100 0# $a Boèce, $d -524, $e author. $0 http://viaf.org/viaf/100218964 $0 http://www.wikidata.org/entity/Q102851",
    }


@pytest.mark.parametrize(
    ("request_text", "advice"),
    [
        ("DELETE WHERE { ?u ms:collatedLeaves ?n }", "ms:hasCollation"),
        ("DELETE WHERE { ?q ms:quireSize ?n }", "worked out by pecia"),
        ("DELETE { ?m ms:showsArms ?a } WHERE { ?m a ms:Manuscript; ms:showsArms ?a }", "describes the arms"),
        ('INSERT { ?m ms:shelfmark "Second" } WHERE { ?m a ms:Manuscript }', "one ms:shelfmark"),
        ('INSERT { ?m ms:shelfmrk "X" } WHERE { ?m a ms:Manuscript }', "Did you mean ms:shelfmark"),
        ('INSERT { ?u ms:leafCount "many" } WHERE { ?m ms:hasUnit ?u }', "takes a number"),
        ('DELETE { ?d ms:when ?w } INSERT { ?d ms:when "soon" } WHERE { ?d ms:when "1784", ?w }', "TEI does not allow"),
        ("DELETE WHERE { ?m a ms:Manuscript }", "pecia remove"),
        ('DELETE { ?m ms:hasIdentifier ?i } WHERE { ?m ms:hasIdentifier ?i . ?i ms:wording "wex0003" }', "must keep"),
        ("DROP ALL", "pecia remove"),
        ("LOAD <file:///nowhere.ttl>", "pecia ingest"),
        ('INSERT DATA { <http://example.org/x> a ms:Manuscript; ms:shelfmark "X" }', "in no record"),
        ("INSERT { ?p ms:birthYear 1 } WHERE { ?p a ms:Person }", "authority lists"),
        ('INSERT { ?m ms:hasNote [ ms:wording "\\u0001" ] } WHERE { ?m a ms:Manuscript }', "control character"),
    ],
)
def test_an_edit_that_cannot_be_carried_is_refused_whole(library, request_text, advice):
    before = library.quads()
    with pytest.raises(EditError, match=advice):
        library.update(f'INSERT {{ ?x ms:owner "Ann" }} WHERE {{ {book("MS 12")} }} ; {request_text}')
    assert library.quads() == before
    assert library.catalogue.history() == []


def test_a_syntax_error_gives_line_and_column(library):
    with pytest.raises(QueryError, match="line 2, column"):
        library.update("INSERT DATA {\n <a:b> <a:c> }")


def test_later_operations_see_earlier_ones(library):
    step = 'DELETE {{ ?m ms:shelfmark "{0}" }} INSERT {{ ?m ms:shelfmark "{1}" }} WHERE {{ ?m ms:shelfmark "{0}" }}'
    library.update(
        f"PREFIX e: <http://example.org/#> {step.format('MS 12', 'A;}')} ; # next\n {step.format('A;}', 'B')}"
    )
    assert changed_lines(library)[1].endswith("$j B")


def test_a_graph_may_be_named(library):
    graph = "<http://localhost:8000/record/xxwexul/wex0001>"
    library.update(
        f'WITH {graph} DELETE {{ ?m ms:shelfmark ?s }} INSERT {{ ?m ms:shelfmark "A" }} WHERE {{ ?m ms:shelfmark ?s }}'
    )
    library.update(
        'DELETE { GRAPH ?g { ?m ms:shelfmark "A" } } INSERT { GRAPH ?g { ?m ms:shelfmark "B" } } '
        'WHERE { GRAPH ?g { ?m ms:shelfmark "A" } }'
    )
    assert library.values(f"GRAPH {graph} {{ ?m ms:shelfmark ?v }}") == ["B"]
    assert len(library.catalogue.diff()) == 1


def test_a_dry_run_shows_the_change_and_the_shapes_that_it_breaks(library):
    before = library.quads()
    where = f"{unit('Aldersey MS 31')} ?x ms:earliestYear ?y"
    request = f"DELETE {{ ?x ms:earliestYear ?y }} INSERT {{ ?x ms:earliestYear 1600 }} WHERE {{ {where} }}"
    report = library.catalogue.update(request, dry_run=True)
    assert 'notBefore="1600"' in report.differences[0].text
    assert "Violation" in {finding.severity for finding in report.findings}
    assert (library.quads(), library.catalogue.history()) == (before, [])
    library.update(request)
    note = f'INSERT {{ ?x ms:hasNote [ ms:wording "Checked." ] }} WHERE {{ {book("Aldersey MS 31")} }}'
    assert library.catalogue.update(note).findings == []


def test_own_statements_stay_in_the_graph_and_follow_their_subject(library, examples):
    library.update(
        'INSERT { ?t <http://example.org/rating> 5; rdfs:comment "<b>"@en } WHERE { ?t ms:title "De diligendo Deo" }'
    )
    assert library.values("GRAPH ?v { ?t rdfs:comment ?c }") == ["http://localhost:8000/record/xxwexul/wex0002"]
    library.export("marcxml")
    assert any(re.search("wex0002.*cannot carry 2 statements", warning.message) for warning in library.report.warnings)
    assert b"http://example.org/rating" in library.export("nquads")
    library.ingest(examples)
    library.update(f"DELETE {{ ?u ms:hasText ?x }} WHERE {{ {text('MS 27')} }}")
    assert library.values("?t <http://example.org/rating> 5; ms:title ?v") == ["De diligendo Deo"]
    library.update("DELETE WHERE { ?t <http://example.org/rating> ?n }")
    assert library.values("?t <http://example.org/rating> ?v") == []


def test_a_record_that_came_as_rdf_can_be_edited(library, new_desk):
    other = new_desk()
    other.ingest(other.write("all.nq", library.export("nquads")))
    for desk in (library, other):
        desk.replace("ms:shelfmark", '"MS 99"', book("Aldersey MS 12"))
        desk.replace("ms:latestYear", "1470", unit("MS 12"))
    assert other.export("tei") == library.export("tei", fresh=True)
    other.catalogue.undo()
    other.catalogue.undo()
    assert other.catalogue.diff() == []


def test_the_shelfmark_of_a_printed_book_changes_with_that_of_its_copy(desk):
    file = desk.marc("a.xml", ["001 p1", "245 00 $aPsalterium", "852    $aLyme Library$jInc. 4"])
    desk.ingest(desk.write("a.xml", file.read_text(encoding="utf-8").replace("ntm", "nam")))
    desk.replace("ms:shelfmark", '"Inc. 5"')
    assert desk.values("?book ms:ofEdition/ms:hasCopy/ms:shelfmark ?v; ms:shelfmark ?v") == ["Inc. 5"]
    assert changed_lines(desk)[1] == "+852 ## $a Lyme Library $j Inc. 5"
