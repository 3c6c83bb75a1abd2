"""A list as SKOS concepts. A property is known by its local name, whichever vocabulary it is from."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator

from lxml import etree
from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat, parse

from pecia.ingest.lists.entries import Entry, Listing, field_named, kind_named
from pecia.ingest.xml import parse_xml
from pecia.text import to_utf8

_SKOS = "http://www.w3.org/2004/02/skos/core#"
_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
_RECORD = NamedNode("https://w3id.org/pecia/ontology#Record")
_BASE = "file:///list/"  # stands for the file's folder, and is taken off again
_FORMATS = {
    "turtle": RdfFormat.TURTLE,
    "trig": RdfFormat.TRIG,
    "ntriples": RdfFormat.N_TRIPLES,
    "nquads": RdfFormat.N_QUADS,
    "rdfxml": RdfFormat.RDF_XML,
    "jsonld": RdfFormat.JSON_LD,
}
_STRUCTURE = frozenset({_TYPE, *(_SKOS + name for name in ("inScheme", "topConceptOf", "narrower"))})

_Described = dict[object, list[tuple[str, object]]]


def read_skos(data: bytes, syntax: str, warn: Callable[[str], None]) -> Listing:
    """No entries if the file is a graph of records, which has concepts too."""
    described = facts_by_subject(data, syntax, warn)
    schemes = [subject for subject, facts in described.items() if (_TYPE, NamedNode(f"{_SKOS}ConceptScheme")) in facts]
    titles = {scheme: " ".join(labels_of(scheme, described)) for scheme in schemes}
    concepts = [subject for subject, facts in described.items() if subject not in titles and is_concept(facts)]
    entries = {concept: _entry(concept, described, titles) for concept in concepts}
    for concept, entry in entries.items():
        for predicate, value in described[concept]:
            if predicate == f"{_SKOS}narrower" and value in entries:
                entries[value].add("broader", text_of(concept))
        if isinstance(concept, NamedNode):
            entry.add("uri", text_of(concept))
    headings = {local_name(predicate) for concept in concepts for predicate, _ in described[concept]}
    return Listing(tuple(entries.values()), " ".join(titles.values()), tuple(sorted(headings)))


def facts_by_subject(data: bytes, syntax: str, warn: Callable[[str], None]) -> _Described:
    if syntax == "rdfxml":
        data = etree.tostring(parse_xml(data), encoding="utf-8")  # for its limits on entities and depth
    described: _Described = defaultdict(list)
    try:
        for quad in parse(to_utf8(data), _FORMATS[syntax], base_iri=_BASE, lenient=True):
            if quad.object == _RECORD:
                return {}
            described[quad.subject].append((quad.predicate.value, quad.object))
    except SyntaxError as error:
        warn(f"{error.msg}; the statements from there on are not read")
    except MemoryError:
        warn("a value is too long for the parser of RDF; the statements from there on are not read")
    return dict(described)


def is_concept(facts: list[tuple[str, object]]) -> bool:
    types = [value for predicate, value in facts if predicate == _TYPE]
    if NamedNode(f"{_SKOS}Concept") in types or any(predicate == f"{_SKOS}inScheme" for predicate, _ in facts):
        return True
    return not types and any(predicate == f"{_SKOS}prefLabel" for predicate, _ in facts)


def _entry(concept: object, described: _Described, titles: dict[object, str]) -> Entry:
    entry = Entry(f"concept {text_of(concept)}")
    for predicate, value in sorted(described[concept], key=lambda fact: english_first(fact[1])):
        if predicate in _STRUCTURE:
            kind = kind_named(titles.get(value, "") or (local_name(text_of(value)) if predicate == _TYPE else ""))
            entry.add("type", kind or "")
            continue
        name = local_name(predicate)
        is_named = field_named(name) in ("bearer", "place", "source", "label") or isinstance(value, BlankNode)
        label = next(labels_of(value, described), None) if is_named else None
        entry.add(name, label or ("" if isinstance(value, BlankNode) else text_of(value)))
    return entry


def labels_of(subject: object, described: _Described) -> Iterator[str]:
    for predicate, value in sorted(described.get(subject, ()), key=lambda fact: english_first(fact[1])):
        name = local_name(predicate)
        if isinstance(value, Literal) and (field_named(name) == "label" or name == "literalForm"):
            yield value.value


def english_first(value: object) -> tuple[bool, str]:
    """RDF has no order, so one is made: English or untagged first."""
    language = value.language or "en" if isinstance(value, Literal) else "en"
    return not language.startswith("en"), text_of(value)


def text_of(term: object) -> str:
    return term.value.removeprefix(_BASE) if isinstance(term, NamedNode | Literal) else str(term)


def local_name(iri: str) -> str:
    return re.split(r"[#/]", iri)[-1]
