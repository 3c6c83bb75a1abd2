import re
from collections import defaultdict

import pytest
from pyoxigraph import Literal, NamedNode, RdfFormat, parse

from pecia import Catalogue
from pecia.graph.terms import MS, OWL, RDFS, SKOS, TYPE, ontology_text, terms
from pecia.model import EntityKind, Kind
from pecia.model.kinds import DESCRIPTIONS

CRM, LRMOO = "http://www.cidoc-crm.org/cidoc-crm/", "http://iflastandards.info/ns/lrm/lrmoo/"


@pytest.fixture(scope="module")
def ontology():
    described = defaultdict(lambda: defaultdict(list))
    for quad in parse(ontology_text(), RdfFormat.TURTLE):
        described[quad.subject.value][quad.predicate.value].append(quad.object)
    return dict(described)


def named_in(ontology):
    return {
        iri
        for facts in ontology.values()
        for predicate, objects in facts.items()
        for iri in (predicate, *(term.value for term in objects if isinstance(term, NamedNode)))
    }


@pytest.mark.parametrize("predicate", [f"{RDFS}label", f"{SKOS}definition"])
def test_every_term_has_one_english_label_and_definition(ontology, predicate):
    def is_given(objects):
        return (
            len(objects) == 1 and isinstance(objects[0], Literal) and objects[0].value and objects[0].language == "en"
        )

    assert [iri for iri, facts in ontology.items() if not is_given(facts[predicate])] == []


def test_every_kind_is_a_term(ontology):
    classes = {iri.removeprefix(MS) for iri, facts in ontology.items() if NamedNode(f"{OWL}Class") in facts[TYPE]}
    statements = {name for name, term in terms().items() if term.is_statement}
    assert {*DESCRIPTIONS, *EntityKind} - {EntityKind.CONCEPT} - classes == set()
    # Typography is kept in ms:arrangement, and is no statement.
    assert set(Kind) - DESCRIPTIONS - statements <= {Kind.MARKUP}


def test_terms_that_the_ontology_names_are_defined(ontology):
    assert {iri for iri in named_in(ontology) if iri.startswith(MS)} - ontology.keys() == set()


def test_terms_that_the_queries_use_are_defined(ontology):
    used = {MS + name for query in Catalogue.named_queries() for name in re.findall(r"\bms:(\w+)", query.text)}
    assert used and used - ontology.keys() == set()


def test_crm_and_lrmoo_terms_exist_and_are_of_the_right_sort(ontology, shared):
    published = {
        quad.subject.value: quad.object.value.endswith("Class")
        for schema in (shared / "schemas").glob("*.rdf")
        for quad in parse(path=schema, format=RdfFormat.RDF_XML)
        if quad.predicate.value == TYPE
    }
    aligned = {
        (term.value, predicate.endswith("subClassOf"))
        for facts in ontology.values()
        for predicate in (f"{RDFS}subClassOf", f"{RDFS}subPropertyOf")
        for term in facts[predicate]
        if term.value.startswith((CRM, LRMOO))
    }
    assert (f"{LRMOO}F5_Item", True) in aligned
    assert aligned - published.items() == set()
    assert {iri for iri in named_in(ontology) if iri.startswith((CRM, LRMOO))} - published.keys() == set()


@pytest.mark.parametrize("name", ["showsArms", "hasArms", "showsDesign"])
def test_what_a_text_or_a_design_may_have_does_not_make_it_physical(ontology, name):
    """In CIDOC CRM 7.1.3, the domain of P56 is E19 Physical Object, and that of P65 is E24, a physical thing."""
    above = {term.value for term in ontology[MS + name][f"{RDFS}subPropertyOf"]}
    assert above.isdisjoint({f"{CRM}P56_bears_feature", f"{CRM}P65_shows_visual_item"})
