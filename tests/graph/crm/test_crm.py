"""The export in CIDOC CRM. The records are invented, except where a test takes the corpus."""

from collections import defaultdict

import pytest
from pyoxigraph import Literal, NamedNode, RdfFormat, Store, parse
from rdf_catalogue import BASE, MS, PSALTER, invented_catalogue

from pecia import Catalogue
from pecia.catalogue.export.crm import crosswalk
from pecia.graph.crm.crosswalk import NAMESPACES
from pecia.graph.terms import RDFS, TYPE, terms

ANNOTATIONS = {f"{RDFS}label", f"{RDFS}seeAlso", f"{NAMESPACES['owl']}sameAs"}
CONTENT = "crm:P190_has_symbolic_content"
PRODUCTION = "crm:P108i_was_produced_by"
SPAN = "crm:P4_has_time-span/(crm:P82a_begin_of_the_begin|crm:P82b_end_of_the_end)"


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    return invented_catalogue(tmp_path_factory.mktemp("crm"))


@pytest.fixture(scope="module")
def exported(catalogue):
    path = catalogue.path.with_suffix(".ttl")
    assert catalogue.export("crm", path).records == 3
    return path


@pytest.fixture(scope="module")
def ask(exported):
    store = Store()
    store.load(path=exported)
    return lambda pattern: {row[0].value for row in store.query(f"SELECT ?x {{ {pattern} }}", prefixes=NAMESPACES)}


class Schemas:
    def __init__(self, folder):
        self._said = defaultdict(set)
        for name in ("cidoc_crm_v7.1.3.rdf", "LRMoo_v1.1.1.rdf"):
            for quad in parse(path=folder / name, format=RdfFormat.RDF_XML):
                self._said[quad.subject.value, quad.predicate.value.removeprefix(RDFS)].add(quad.object.value)

    def above(self, classes):
        assert all(self._said[name, TYPE] for name in classes), classes
        return set(classes).union(*(self.above(self._said[name, "subClassOf"]) for name in classes))

    def check(self, subject_classes, predicate, object_classes):
        """The classes come with all that are above them."""
        domain, range_ = self._said[predicate, "domain"], self._said[predicate, "range"]
        assert domain, f"{predicate} is in neither schema"
        assert domain <= subject_classes, (predicate, subject_classes)
        assert object_classes is None or range_ <= object_classes, (predicate, object_classes)

    def check_file(self, path):
        quads = list(parse(path=path, format=RdfFormat.TURTLE))
        classes = defaultdict(frozenset)
        for quad in quads:
            if quad.predicate.value == TYPE:
                classes[quad.subject] |= {quad.object.value}
        literal = frozenset({f"{RDFS}Literal"})
        for subject, predicate, value in {
            (
                classes[quad.subject],
                quad.predicate.value,
                literal if isinstance(quad.object, Literal) else classes[quad.object],
            )
            for quad in quads
        }:
            assert subject, f"a subject of {predicate} has no class"
            above = self.above(subject)
            if predicate not in (TYPE, *ANNOTATIONS):
                self.check(above, predicate, value if value == literal else self.above(value))
        return len(quads)


@pytest.fixture(scope="module")
def schemas(shared):
    return Schemas(shared / "schemas")


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        (f"{PRODUCTION}/{SPAN}", {"1401-01-01T00:00:00", "1450-12-31T23:59:59"}),
        (f"{PRODUCTION}/crm:P7_took_place_at/rdfs:label", {"Ghent"}),
        (f"{PRODUCTION}/crm:P14_carried_out_by/rdfs:label", {"Hugo Pictor"}),
        (f"crm:P1_is_identified_by/{CONTENT}", {"MS 1"}),
        ("crm:P45_consists_of/a", {f"{NAMESPACES['crm']}E57_Material"}),
        ("crm:P43_has_dimension/crm:P90_has_value", {"92", "250", "170"}),
        ("crm:P55_has_current_location/rdfs:label", {"Wells"}),
        ("crm:P24i_changed_ownership_through/crm:P23_transferred_title_from/rdfs:label", {"John Doe"}),
        (f"crm:P24i_changed_ownership_through/{SPAN}", {"1756-01-01T00:00:00", "1756-12-31T23:59:59"}),
        ("crm:P12i_was_present_at/crm:P11_had_participant/rdfs:label", {"Anne Smith", "John Doe"}),
        (
            "crm:P12i_was_present_at/crm:P3_has_note",
            {"Owned by Anne Smith of the mill.", "Owned by Anne Smith", "Given by John Doe in 1756."},
        ),
        (f"crm:P46_is_composed_of/{PRODUCTION}/{SPAN}", {"1701-01-01T00:00:00", "1750-12-31T23:59:59"}),
        (f"crm:P128_carries/crm:P102_has_title/{CONTENT}", {"De temporibus"}),
        (f"crm:P128_carries/lrmoo:R5_has_component/crm:P102_has_title/{CONTENT}", {"Prologus"}),
        ("crm:P128_carries/lrmoo:R3i_realises/a", {f"{NAMESPACES['lrmoo']}F1_Work"}),
        ("crm:P128_carries/lrmoo:R17i_was_created_by/crm:P14_carried_out_by/rdfs:label", {"Bede, the Venerable"}),
        ("crm:P128_carries/crm:P72_has_language/a", {f"{NAMESPACES['crm']}E56_Language"}),
        (f"crm:P128_carries/crm:P106_is_composed_of/{CONTENT}", {"Tempora momentis horis"}),
    ],
)
def test_what_the_psalter_has(ask, path, expected):
    assert ask(f"<{PSALTER}> {path} ?x") == expected


def test_the_holder_is_who_acquired_it(ask):
    acquirers = ask(f"<{PSALTER}> crm:P24i_changed_ownership_through/crm:P22_transferred_title_to ?x")
    assert len(acquirers) == 1
    assert acquirers == ask(f"<{PSALTER}> crm:P50_has_current_keeper ?x")


def test_watermarks_arms_notes_and_outside_identifiers(ask):
    shown = f"<{PSALTER}> crm:P56_bears_feature/crm:P65_shows_visual_item"
    assert "14183" in ask(f"{shown}/crm:P1_is_identified_by/{CONTENT} ?x")
    assert "Azure, a lion rampant or" in ask(f"{shown}/crm:P67i_is_referred_to_by/{CONTENT} ?x")
    assert "Stained by water." in " ".join(ask(f"?book crm:P67i_is_referred_to_by/{CONTENT} ?x"))
    assert any("viaf.org/viaf/61539765" in iri for iri in ask("?person a crm:E21_Person ; owl:sameAs ?x"))


def test_parts_nest_and_years_before_the_era_count_from_zero(ask):
    part = f"<{BASE}item/test/composite> crm:P46_is_composed_of"
    assert ask(f"{part}/{PRODUCTION}/{SPAN} ?x") == {"-0199-01-01T00:00:00", "-0100-12-31T23:59:59"}
    assert ask(f"{part}/crm:P46_is_composed_of/rdfs:label ?x") == {"Part A1"}


def test_no_term_of_ours_and_no_blank_node(exported):
    assert MS not in exported.read_text(encoding="utf-8")
    for quad in parse(path=exported):
        assert isinstance(quad.subject, NamedNode)
        assert isinstance(quad.object, NamedNode | Literal)


def test_a_query_chooses_records_and_the_entities_that_they_reach(catalogue, exported, tmp_path):
    assert catalogue.export("crm", tmp_path / "a.ttl", query='SELECT ?m { ?m ms:shelfmark "MS 2" }').records == 1
    text = (tmp_path / "a.ttl").read_text(encoding="utf-8")
    assert "Bede, the Venerable" in text
    assert not any(words in text for words in ("psalter", "Anne Smith", "Ursula"))
    assert "Ursula" in exported.read_text(encoding="utf-8")


def test_convert_writes_the_same(catalogue, exported, tmp_path):
    Catalogue(tmp_path / "unused").convert(catalogue.path.parent / "records", to="crm", output=tmp_path / "a.ttl")
    assert (tmp_path / "a.ttl").read_bytes() == exported.read_bytes()


def test_the_table_names_only_terms_of_the_ontology():
    named = {name for paths in crosswalk().paths.values() for name in paths}
    classes = {"Acquisition", "Transfer", "ChangeOfOwner", "Purchase", "Ownership", "Pressmark"}
    assert named - terms().keys() == {"kind", "mentions", "acquirer", "point", *classes}


def test_every_path_of_the_table_keeps_to_domains_and_ranges(schemas):
    def full(names):
        return [NAMESPACES[prefix] + name for prefix, name in (name.split(":") for name in names.split(", "))]

    table = crosswalk()
    for of, paths in table.paths.items():
        for name, path in ((name, path) for name, some in paths.items() for path in some):
            classes = schemas.above(full(table.classes[of]))
            for link, node in path.steps:
                inner = schemas.above(full(node.classes))
                schemas.check(classes, full(link)[0], inner)
                classes = inner
            target = name if name in table.classes else terms()[name].range if name in terms() else ""
            is_known = target in table.classes and target != "Concept"
            if full(path.last)[0] not in ANNOTATIONS:
                schemas.check(
                    classes, full(path.last)[0], schemas.above(full(table.classes[target])) if is_known else None
                )


def test_invented_records_keep_to_domains_and_ranges(schemas, exported):
    assert schemas.check_file(exported) > 200


def test_the_corpus_keeps_to_domains_and_ranges(schemas, shared, tmp_path):
    corpus = shared / "corpus"
    files = [path for folder in sorted((corpus / "tei").iterdir()) for path in sorted(folder.rglob("*.xml"))[:2]]
    files += [
        path for name in ("penn", "cornell", "oregon") for path in sorted((corpus / "marc21" / name).iterdir())[::6]
    ]
    files += [shared / "authorities" / "handrit-watermarks.xml"]
    files = [path for path in files if path.stat().st_size < 150_000]
    report = Catalogue(tmp_path / "unused").convert(files, to="crm", output=tmp_path / "a.ttl")
    assert report.records > 30
    assert schemas.check_file(tmp_path / "a.ttl") > 5000
