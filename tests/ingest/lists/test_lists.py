"""All lists and records here are invented."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pecia.graph.terms import terms
from pecia.ingest.interpret import interpret
from pecia.ingest.lists import parse_list
from pecia.ingest.tei import read_tei
from pecia.model import EntityKind

EXAMPLES = Path(__file__).parents[3] / "examples" / "lists"
SKOS = "@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix : <https://example.org/l/> .\n"


def parsed(data, name):
    syntaxes = {".ttl": "turtle", ".rdf": "rdfxml", ".xml": "tei"}
    return parse_list(data, name, syntaxes.get(Path(name).suffix, "csv"))


def read_list(data, name, warn, catalogue):
    found = parsed(data, name)
    assert not found.is_of_names
    return found.entities(warn, catalogue)


def listed(data, name, warn=pytest.fail):
    data = data.encode() if isinstance(data, str) else data
    return [entity for entity in read_list(data, name, warn, "lib") if entity.authority]


def example(name):
    return listed((EXAMPLES / name).read_bytes(), name)


def values(entity, name):
    return [value for key, value in entity.values if key == name]


def met(entries, physical):
    """The labels of the entries that a record with this physical description shares a key with."""
    xml = f'<msDesc xmlns="http://www.tei-c.org/ns/1.0" xml:id="m"><physDesc>{physical}</physDesc></msDesc>'
    (record,) = read_tei(xml.encode(), "m.xml", pytest.fail, "lib").records
    found = {key for entity in interpret(record, pytest.fail).entities for key in entity.keys}
    return [entry.label for entry in entries if found & set(entry.keys)]


def decoration(text):
    return f"<decoDesc><decoNote>{text}</decoNote></decoDesc>"


def support(text):
    return f"<objectDesc><supportDesc><support>{text}</support></supportDesc></objectDesc>"


@pytest.mark.parametrize("path", sorted(EXAMPLES.iterdir()), ids=lambda path: path.name)
def test_examples_have_images_and_use_only_terms_of_the_ontology(path):
    entities = read_list(path.read_bytes(), path.name, pytest.fail, "lib")
    assert any(values(entity, "image") for entity in entities)
    assert {name for entity in entities for name, _ in entity.values} <= terms().keys()


@pytest.mark.parametrize(
    "text",
    [
        "Arms: gules, three escallops argent.",
        "In the margin, the arms of the Valcreuse family.",
        '<heraldry key="A2">A shield</heraldry>',
        '<heraldry ref="armorial.csv#A2">A shield</heraldry>',
    ],
)
def test_arms_are_met_by_blazon_bearer_or_number(text):
    assert met(example("armorial.csv"), decoration(text)) == ["Arms of Valcreuse family"]


def test_a_bearer_of_two_coats_identifies_neither():
    entries = listed("bearer;blazon\nThorn;Or, a fess gules\nThorn;Or, a bend sable\n", "list.csv")
    assert set(entries[0].keys).isdisjoint(entries[1].keys)
    assert met(entries, decoration("The arms of Thorn.")) == []


def test_the_bearers_of_a_printed_ordinary_are_its_names():
    cell = "Thorn or Thorne, co. Kent; granted 1701. And with a rose. Sr. Odo de Brake, V. Holt; Harl. MS. 1, fo. 2."
    entries = listed(f"blazon\tbearers\nArg. a chev. gu.\t{cell}\n", "ordinary.tsv")
    assert values(entries[-1], "bearerName") == ["Holt", "Sr. Odo de Brake", "Thorn", "Thorne"]
    assert values(entries[-1], "remark") == [cell]
    assert met(entries, decoration("The arms of Holt.")) == []


def test_a_label_that_names_a_family_is_its_bearer():
    rows = "Famille d'Épine\t\tD'or au pal de sable\nFamille\tde Ronce (Anjou)\tD'or au pal d'azur\n"
    coats = [each for each in listed(f"name\tnote\tblazon\n{rows}", "list.tsv") if values(each, "bearer")]
    assert [values(coat, "bearerName") for coat in coats] == [["Famille d'Épine"], ["Famille de Ronce"]]


def test_only_an_identical_mark_is_the_listed_one():
    marks = example("watermarks.csv")
    assert met(marks, support("Paper; watermark: crown, Briquet 4846.")) == ["Crown with three fleurons"]
    assert met(marks, support("Paper; watermark: horn, Briquet 7684.")) == []
    assert met(marks, support('<watermark key="W2">horn</watermark>')) == ["Post horn on a cord"]
    assert values(marks[0], "startYear") == ["1470"]
    assert "chain lines: 38 mm" in values(marks[0], "remark")


def test_a_column_may_be_named_after_a_repertory():
    same, like = listed("no\tBriquet\n1\t4846\n2\tcf. 4846\n", "paper.tsv")
    assert "mark/briquet-4846" in same.keys
    assert "mark/briquet-4846" not in like.keys
    assert values(like, "similarMark") == ["mark/briquet-4846"]


def test_bare_numbers_belong_to_their_list():
    (plate,), (ornament,) = (listed("id,label\n1,Vase\n", name) for name in ("bookplates.csv", "ornaments.csv"))
    assert set(plate.keys).isdisjoint(ornament.keys)
    assert met([ornament], decoration('<term ref="ornaments.csv#1">vase</term>')) == ["Vase"]


def test_skos_keeps_hierarchy_languages_and_the_arms_on_a_plate():
    group, plate = (each for each in example("ex-libris.ttl") if each.kind is EntityKind.DESIGN)
    assert (group.label, values(group, "altLabel")) == ("Armorial plates", ["Wappenexlibris"])
    assert values(plate, "broaderDesign") == [group.keys[0]]
    assert values(plate, "showsArms") == [example("armorial.csv")[0].keys[0]]
    assert values(plate, "designType") == ["ex libris"]


def test_an_armorial_in_rdf_xml_is_known_by_its_blazons():
    xml = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
      xmlns:skos="http://www.w3.org/2004/02/skos/core#" xmlns:foaf="http://xmlns.com/foaf/0.1/">
      <skos:Concept rdf:about="#t"><skos:prefLabel>Thorn</skos:prefLabel>
      <skos:definition>Or, a fess gules</skos:definition><foaf:depiction rdf:resource="img/t.png"/></skos:Concept>
    </rdf:RDF>"""
    (coat,) = listed(xml, "list.rdf")
    assert (coat.kind, values(coat, "image")) == (EntityKind.COAT_OF_ARMS, ["img/t.png"])
    assert values(coat, "bearerName") == ["Thorn"]
    assert met([coat], decoration("Armes: d'or à la fasce de gueules.")) == ["Thorn"]


@pytest.mark.parametrize("encoding", ["cp1251", "utf-16", "utf-8-sig"])
def test_spreadsheet_encodings(encoding):
    data = "Фамилия владельца;Источник;Изображение\r\nТерновские;Гербовник;t.png\r\n".encode(encoding)
    (coat,) = listed(data, "гербы.csv", lambda _: None)
    assert values(coat, "bearerName") == ["Терновские"]


def test_faults_name_their_row_and_the_rest_loads():
    warnings = []
    entries = listed("id,label,image\nO1,Vase,\nO1,Knot,\n,,x.png\nO2,Leaf,,extra\n", "ornaments.csv", warnings.append)
    assert [entry.label for entry in entries] == ["Vase", "Knot", "Leaf"]
    assert sorted(warning[:5] for warning in warnings) == ["row 3", "row 4", "row 5"]
    broken = SKOS + ':a a skos:Concept ; skos:prefLabel "Vase" .\n:b a ;;'
    assert len(listed(broken, "ornaments.ttl", warnings.append)) == 1
    assert "line 3" in warnings[-1]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("shelfmark,title,material,watermark\nMS 1,Psalter,paper,crown\n", "books.csv"),
        (SKOS + ':a a skos:Concept ; skos:prefLabel "Theology" .', "subjects.ttl"),
        (SKOS + ':a skos:prefLabel "crown" . :r a <https://w3id.org/pecia/ontology#Record> .', "watermarks.ttl"),
        ("", "armorial.csv"),
    ],
)
def test_other_files_are_no_lists(text, name):
    assert parsed(text.encode(), name) is None


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("id,label,type,within\n1,Gent,place,Flanders\n2,Flanders,place\n", "a.csv"),
        (SKOS + ':a skos:prefLabel "Gent" . :b skos:prefLabel "Flanders" ; skos:narrower :a .', "places.ttl"),
    ],
)
def test_names_are_detected_in_tables_and_in_skos(text, name):
    found = parsed(text.encode(), name)
    town, county = (entity for entity in found.entities(pytest.fail) if entity.authority)
    assert (found.is_of_names, town.kind, town.label) == (True, EntityKind.PLACE, "Gent")
    assert values(town, "within") == [county.keys[0]]


@given(st.text('ab1,;"\n|:#/ \0é', max_size=80))
def test_any_rows_give_entities_with_keys(rows):
    data = f"id,bearer,blazon,broader,uri\nA,Thorn\n{rows}".encode()
    assert all(entity.keys and entity.label for entity in read_list(data, "armorial.csv", lambda _: None, "lib"))


def test_handrit_taxonomy(shared):
    classes = listed((shared / "authorities" / "handrit-watermarks.xml").read_bytes(), "h.xml", lambda _: None)
    assert len(classes) == 71
    assert met(classes, support('<watermark><ref target="watermark:A7/1/3">Cap</ref></watermark>')) == ["Fool´s cap"]
