"""Reads a list file as rows: a table, SKOS concepts, or the categories of a TEI taxonomy."""

import re
from collections import defaultdict
from collections.abc import Callable
from itertools import zip_longest

from lxml import etree
from pyoxigraph import Literal, NamedNode, RdfFormat, parse

from pecia.ingest.lists.designs import design_field, list_words
from pecia.ingest.lists.entries import Cell, ListContents, ListRow
from pecia.ingest.lists.names import name_field
from pecia.ingest.tables.grid import on_one_line
from pecia.ingest.tables.simple import parse_simple_table
from pecia.ingest.xml import parse_xml
from pecia.model.keys import fold
from pecia.text import to_utf8

_XML = "{http://www.w3.org/XML/1998/namespace}"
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

_Fact = tuple[str, object]  # a predicate and its object
_Graph = dict[object, list[_Fact]]


def read_table(data: bytes, warn: Callable[[str], None]) -> ListContents:
    """No rows if the headings are those of a catalogue of books, or are none that a list has."""
    table = parse_simple_table(data, _count_known_headings, warn)
    of_books = {*map(fold, table.headings)} & {*list_words()["records"]["headings"]}
    if not _count_known_headings(table.headings) or len(of_books) > 1:
        return ListContents()
    rows = []
    for row in table.rows:
        where = f"row {row.number}"
        if any(map(str.strip, row.cells[len(table.headings) :])):
            warn(f"{where} has more cells than there are headings; is a comma not quoted?")
        for _, fault in row.faults:
            warn(f"{where}: {fault}")
        columns = enumerate(zip_longest(table.headings, map(on_one_line, row.cells), fillvalue=""), 1)
        rows.append(ListRow(where, [Cell(heading or f"column {n}", text) for n, (heading, text) in columns if text]))
    return ListContents(rows, table.headings, caption=table.title)


def _count_known_headings(cells: list[str]) -> int:
    return max(len(set(filter(None, map(field_named, cells)))) for field_named in (design_field, name_field))


def read_taxonomy(data: bytes) -> ListContents:
    if b"taxonomy" not in data or b"msDesc" in data:
        return ListContents()
    root = parse_xml(data)
    rows = []
    for category in root.iter("{*}category"):
        cells = [Cell("id", category.get(f"{_XML}id", ""))]
        if (outer := next(category.iterancestors("{*}category"), None)) is not None:
            cells.append(Cell("broader", outer.get(f"{_XML}id", "")))
        names = category.findall("{*}catDesc/{*}term") or list(category.iterchildren("{*}catDesc", "{*}gloss"))
        for name in sorted(names, key=lambda name: name.get(f"{_XML}lang", "en") != "en"):
            cells.append(Cell("label", on_one_line("".join(map(str, name.itertext())))))
        for graphic in (*category.iterfind("{*}catDesc//{*}graphic"), *category.iterfind("{*}desc//{*}graphic")):
            cells.append(Cell("image", on_one_line(graphic.get("url", ""))))
        rows.append(ListRow(f"line {category.sourceline}", cells, is_group=True))
    return ListContents(rows, titles=[root.findtext(".//{*}titleStmt/{*}title") or ""])


def read_skos(data: bytes, syntax: str, warn: Callable[[str], None]) -> ListContents:
    """Properties and classes go by their local names, in any vocabulary. No rows if the file holds records."""
    graph = _parse_graph(data, syntax, warn)
    titles = {s: " ".join(_labels(s, graph)) for s, facts in graph.items() if "ConceptScheme" in _classes(facts)}
    rows = {s: _concept_row(s, graph, titles) for s, facts in graph.items() if s not in titles and _is_concept(facts)}
    for concept in rows:
        for predicate, value in graph[concept]:
            if predicate == f"{_SKOS}narrower" and value in rows:
                rows[value].cells.append(_cell("broader", concept, graph))
    headings = {cell.heading for row in rows.values() for cell in row.cells}
    return ListContents(list(rows.values()), sorted(headings), list(titles.values()))


def _parse_graph(data: bytes, syntax: str, warn: Callable[[str], None]) -> _Graph:
    if syntax == "rdfxml":
        data = etree.tostring(parse_xml(data), encoding="utf-8")  # for its limits on entities and depth
    graph: _Graph = defaultdict(list)
    try:
        for quad in parse(to_utf8(data), _FORMATS[syntax], base_iri=_BASE, lenient=True):
            if quad.object == _RECORD:
                return {}
            graph[quad.subject].append((quad.predicate.value, quad.object))
    except SyntaxError as error:
        warn(f"{error.msg}; the triples from there on are not read")
    except MemoryError:
        warn("a value is too long for the parser of RDF; the triples from there on are not read")
    return dict(graph)


def _is_concept(facts: list[_Fact]) -> bool:
    predicates = {predicate for predicate, _ in facts}
    if (_TYPE, NamedNode(f"{_SKOS}Concept")) in facts or f"{_SKOS}inScheme" in predicates:
        return True
    return _TYPE not in predicates and f"{_SKOS}prefLabel" in predicates


def _concept_row(concept: object, graph: _Graph, titles: dict[object, str]) -> ListRow:
    # Libraries say what a concept stands for, and give its dates or coordinates, on its foaf:focus.
    foci = (value for predicate, value in graph[concept] if _local_name(predicate) == "focus")
    facts = sorted([*graph[concept], *(fact for focus in foci for fact in graph.get(focus, ()))], key=_preference)
    cells = [_cell(_local_name(predicate), value, graph) for predicate, value in facts if predicate not in _STRUCTURE]
    schemes = [titles[value] for _, value in facts if value in titles]
    return ListRow(f"concept {_text(concept)}", cells, _text(concept), [*_classes(facts), *schemes])


def _cell(heading: str, value: object, graph: _Graph) -> Cell:
    label = None if isinstance(value, Literal) else next(iter(_labels(value, graph)), "")
    return Cell(heading, on_one_line(_text(value)), label)


def _classes(facts: list[_Fact]) -> list[str]:
    return sorted(_local_name(_text(value)) for predicate, value in facts if _local_name(predicate) == "type")


def _labels(subject: object, graph: _Graph) -> list[str]:
    literals = sorted((fact for fact in graph.get(subject, ()) if isinstance(fact[1], Literal)), key=_preference)
    named = ((_local_name(predicate), _text(value)) for predicate, value in literals)
    return [on_one_line(text) for name, text in named if design_field(name) == "label" or name == "literalForm"]


def _preference(fact: _Fact) -> tuple[bool, bool, str]:
    """RDF has no order, so one is made: preferred labels first, and English or untagged text before other text."""
    predicate, value = fact
    language = value.language or "en" if isinstance(value, Literal) else "en"
    return _local_name(predicate) != "prefLabel", not language.startswith("en"), _text(value)


def _text(term: object) -> str:
    return term.value.removeprefix(_BASE) if isinstance(term, NamedNode | Literal) else str(term)


def _local_name(iri: str) -> str:
    return re.split(r"[#/]", iri)[-1]
