import pytest
from linking_records import BASE, BOETHIUS_VIAF, authority, authors, collection, column, marc, origin, tei
from loopback_service import reply, serving

from pecia import Catalogue
from pecia.errors import InputError
from pecia.mappings.names import authorities


def book(number, *fields, agency="Penbury"):
    return marc(number, *fields, "245 10 $aA book", f"852 ## $a{agency} College$j{number}", agency=agency)


@pytest.mark.parametrize(
    ("written", "iri"),
    [
        ("(DE-588)4067488-5", "https://d-nb.info/gnd/4067488-5"),
        ("http://d-nb.info/gnd/118650130/", "https://d-nb.info/gnd/118650130"),
        ("(isni)0000 0001 2321 080x", "https://isni.org/isni/000000012321080X"),
        ("https://www.idref.fr/05260571X", "http://www.idref.fr/05260571X/id"),
        ("FRBNF118624104", "http://data.bnf.fr/ark:/12148/cb11862410t"),
        ("https://orcid.org/0000-0002-1825-0097", "https://orcid.org/0000-0002-1825-0097"),
        ("https://viaf.org/en/viaf/100218964/#Boethius", BOETHIUS_VIAF),
    ],
)
def test_an_identifier_becomes_its_canonical_iri(written, iri):
    assert authorities().identify(written).iri == iri


@pytest.mark.parametrize(
    "written",
    [
        "(DE-588)4067488-6",
        "https://d-nb.info/gnd/118650131",
        "(isni)0000 0001 2321 0801",
        "http://www.idref.fr/052605711/id",
        "http://catalogue.bnf.fr/ark:/12148/cb11862410z",
    ],
)
def test_a_wrong_check_character_identifies_nothing(written):
    assert authorities().identify(written) is None


def test_a_mistyped_identifier_is_reported_and_joins_nobody(tmp_path, put):
    records = [book(n, f"100 1# $a{name}$0(DE-588)118650131") for n, name in (("a", "Roe, Ann"), ("b", "Doe, Bo"))]
    catalogue = Catalogue(tmp_path / "store")
    report = catalogue.ingest(put("two.xml", collection(*records)), validate=False)
    assert [w.message.partition(" is no valid GND")[0] for w in report.warnings] == [
        f'record {number}, field 100: "(DE-588)118650131"' for number in "ab"
    ]
    assert authors(catalogue) == [["a"], ["b"]]


def test_a_shared_identifier_joins_without_a_run(load):
    catalogue = load(
        one_xml=book("a", "100 0# $aBoèce$1https://viaf.org/viaf/100218964/"),
        two_xml=tei("t", "t", '<author ref="viaf_100218964">Severinus</author>'),
    )
    assert authors(catalogue) == [["a", "t"]]


@pytest.mark.parametrize("in_one_ingest", [True, False])
def test_a_join_that_would_give_two_numbers_in_one_file_waits_for_review(load, in_one_ingest):
    files = {
        "a_xml": book("a", "100 0# $aAristoteles$0(DE-588)118650130$1http://viaf.org/viaf/7524651"),
        "b_xml": book("b", "100 0# $aGoethe$0(DE-588)118540238$1http://viaf.org/viaf/7524651"),
    }
    catalogue = load(**files) if in_one_ingest else [load(**{name: files[name]}) for name in sorted(files)[::-1]][-1]
    assert authors(catalogue) == [["a"], ["b"]]
    catalogue.link()
    (waiting,) = catalogue.links("review")
    assert "different identifiers" in waiting.reasons
    catalogue.accept(waiting.id)
    assert authors(catalogue) == [["a", "b"]]
    catalogue.undo()
    assert authors(catalogue) == [["a"], ["b"]]


def test_an_author_and_a_work_are_one_across_formats(two_catalogues):
    assert authors(two_catalogues) == [["Codex 7"], ["Hale 1"]]
    two_catalogues.link(user="Ann")
    found = two_catalogues.query("copies-by-author", {"author": BOETHIUS_VIAF})
    assert sorted(row["format"] for row in found) == ["marc21", "tei"]
    assert len(column(two_catalogues, "SELECT DISTINCT ?work { ?text ms:work ?work }")) == 1
    (link,) = (link for link in two_catalogues.links() if link.type == "person")
    assert (link.method, link.user, link.reviewed, link.score > 0.8) == ("name", "Ann", False, True)
    assert two_catalogues.query(
        f'ASK {{ <{BASE}link/{link.id}> ms:acceptedBy "Ann" ; ms:acceptedOn [] ; ms:linkScore [] }}'
    )
    assert two_catalogues.link().change is None


def test_a_name_alone_does_not_make_two_owners_one(two_catalogues):
    two_catalogues.link()
    assert [(link.name, link.candidate_name) for link in two_catalogues.links("review")] == [
        ("John Smith", "Smith, John, 1700-1760")
    ]


def test_namesakes_that_a_catalogue_tells_apart_are_a_tie(load):
    catalogue = load(
        a_xml=tei("a", "a", '<author key="person_1">Petrus Cantor</author>', origin(1201, 1300)),
        b_xml=tei("b", "b", '<author key="person_2">Petrus Cantor</author>', origin(1201, 1300)),
        c_xml=book("c", "100 0# $aPetrus Cantor"),
    )
    catalogue.link()
    assert authors(catalogue) == [["a"], ["b"], ["c"]]
    assert len(catalogue.links("review")) == 2


def test_three_catalogues_are_no_tie_and_a_pseudo_author_stays_apart(load):
    catalogue = load(
        a_xml=tei("a", "a", '<author key="person_1">Aristotle</author>', origin(1201, 1300)),
        b_xml=tei("b", "b", '<author key="person_2">Ps.-Aristotle</author>', origin(1201, 1300)),
        c_xml=book("c", "100 0# $aAristotle."),
        d_xml=book("d", "100 0# $aAristoteles", agency="Quorn"),
    )
    catalogue.link()
    assert authors(catalogue) == [["a", "c", "d"], ["b"]]


def test_one_title_under_two_authors_is_two_works(load):
    catalogue = load(
        a_xml=tei("a", "a", "<author>Cicero</author><title>De officiis</title>"),
        b_xml=book("b", "100 0# $aAmbrose", "240 10 $aDe officiis"),
    )
    catalogue.link()
    assert len(column(catalogue, "SELECT DISTINCT ?work { ?text ms:work ?work }")) == 2


@pytest.mark.parametrize(
    ("place", "is_in_italy"),
    [
        ("Bologna", True),
        ("Toscana", True),
        ("Cesena (Italy)", True),
        ("Northern Italy", True),
        ("Italien", True),
        ("Florence, Alabama", False),
        ("Continental European", False),
        ("Flanders or Tuscany", True),
        ("Cesena", True),
        ("Piedmont, Kingdom of", True),
    ],
)
def test_made_in_italy_finds_what_lies_in_it(load, place, is_in_italy):
    catalogue = load(
        a_xml=tei("a", "a", history=origin(1401, 1500, place)), b_xml=tei("b", "b", history=origin(1401, 1500, "Italy"))
    )
    catalogue.link()
    assert next(iter(catalogue.query("count-by-origin", {"place": "wikidata:Q38"})))["manuscripts"] == 1 + is_in_italy


NEWTOWNS = "id,label,type\nhttps://sws.geonames.org/1/,Newtown,place\nhttps://sws.geonames.org/2/,Newtown,place\n"


def test_of_two_newtowns_the_identified_wins_and_a_tie_waits(load, put):
    identified = '<settlement ref="https://www.geonames.org/2">Newtown</settlement>'
    catalogue = load(a_xml=tei("a", "a", history=origin(1, 2, identified)), b_xml=book("b", "751 ## $aNewtown"))
    catalogue.link(authorities=put("gazetteer.csv", NEWTOWNS))
    same = "SELECT ?iri { ?place owl:sameAs ?iri ; rdfs:label 'Newtown' }"
    assert column(catalogue, same) == ["https://sws.geonames.org/2/"]
    assert [link.name for link in catalogue.links("review")] == ["Newtown", "Newtown"]


@pytest.mark.parametrize("ingested", [True, False])
def test_an_authority_record_brings_its_names_and_dates(load, put, ingested):
    file = put(
        "names.xml",
        collection(
            authority("a1", "046 ## $f1101$g1164", "100 1# $aExample, Odo.", "400 0# $aOdo Exemplaris"),
            authority("a2", "100 1# $aUnused, Una"),
        ),
    )
    catalogue = load(a_xml=tei("a", "a", "<author>Odo Exemplaris</author>"), b_xml=book("b", "100 1# $aExample, Odo"))
    catalogue.ingest(file, validate=False) if ingested else None
    catalogue.link(authorities=() if ingested else file)
    assert authors(catalogue) == [["a", "b"]]
    assert column(catalogue, "SELECT DISTINCT ?year { [] ms:author/ms:deathYear ?year }") == [1164]
    assert bool(catalogue.query("ASK { [] rdfs:label 'Unused, Una' }")) is ingested
    assert catalogue.link(authorities=() if ingested else file).change is None


def test_a_work_is_found_under_its_author_in_an_authority_file(load, put):
    works = [
        authority(n, f"024 7# $a{n}$2viaf", f"100 0# $a{name}.$tDe officiis")
        for n, name in ((1, "Cicero"), (2, "Ambrose"))
    ]
    catalogue = load(a_xml=tei("a", "a", "<author>Ambrose</author><title>De officiis</title>"))
    catalogue.link(authorities=put("works.xml", collection(*works)))
    assert column(catalogue, "SELECT ?iri { [] ms:work/owl:sameAs ?iri }") == ["http://viaf.org/viaf/2"]


def test_a_file_that_is_no_authority_file_changes_nothing(two_catalogues, put):
    with pytest.raises(InputError, match="columns id and label"):
        two_catalogues.link(authorities=put("prices.csv", "item,price\nink,3\n"))
    assert two_catalogues.history() == []


def test_a_run_that_a_service_cut_short_keeps_its_links_and_goes_on(load, monkeypatch):
    def offering(item, name):
        return {"q0": {"result": [{"id": item, "name": name, "type": ["Person"]}]}}

    def unlinked():
        return [row["name"] for row in catalogue.query("unlinked", {"kind": "person"})]

    catalogue = load(a_xml=book("a", "100 1# $aSmith, John,$d1700-1760", "700 1# $aZouche, Ann"))
    manifest = {"identifierSpace": "http://www.wikidata.org/entity/"}
    answers = [offering("Q1", "Smith, John, 1700-1760"), reply(status=400), offering("Q2", "Ann Zouche")]
    monkeypatch.setenv("PECIA_SERVICE_PAUSE", "0")
    with serving() as server:
        server.answer("/api", lambda request: answers.pop(0) if "queries" in request.query else manifest)
        assert len(catalogue.link(services=f"{server.address}/api", types="person").rejected) == 1
        assert [link.candidate for link in catalogue.links()] == ["http://www.wikidata.org/entity/Q1"]
        assert unlinked() == ["Zouche, Ann"]
        assert catalogue.link(services=f"{server.address}/api", types="person").rejected == []
    assert unlinked() == []


def test_namesakes_who_wrote_after_1600_wait_for_review(load):
    catalogue = load(
        a_xml=tei("a", "a", "<author>Jón Magnússon</author>", origin(1600, 1900)),
        b_xml=book("b", "100 0# $aJón Magnússon", "260 ## $c1655"),
    )
    catalogue.link()
    assert (authors(catalogue), len(catalogue.links("review"))) == ([["a"], ["b"]], 1)


def test_unlinked_has_the_most_used_first(load):
    records = [
        book("a", "100 1# $aZouche, Ann"),
        book("b", "100 1# $aZouche, Ann", "700 1# $aAbel, Bo", f"700 0# $aBoethius$1{BOETHIUS_VIAF}"),
    ]
    found = load(all_xml=collection(*records)).query("unlinked", {"kind": "person"})
    assert [(row["name"], row["records"]) for row in found] == [("Zouche, Ann", 2), ("Abel, Bo", 1)]


def test_a_cognomen_is_not_the_author_whom_english_calls_by_it(load):
    catalogue = load(
        a_xml=tei("a", "a", "<author>Terence</author>", origin(1401, 1500)),
        b_xml=book("b", "100 0# $aMarcus Terentius Varro"),
    )
    catalogue.link()
    assert authors(catalogue) == [["a"], ["b"]]
