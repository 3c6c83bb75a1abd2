"""Rows as a network in GraphML, which Gephi, Cytoscape and networkx open."""

import re
from collections.abc import Iterable, Sequence

from lxml import etree

from pecia.errors import ExportError
from pecia.output.tables import Value, text_of

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_NOT_IN_XML = re.compile("[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\\ud800-\\udfff\\ufffe\\uffff]")

_Attributes = dict[str, Value]


def graphml(columns: Sequence[str], rows: Iterable[Sequence[Value]]) -> str:
    """Each row is an edge from its first column to its second. docs/how-to/provenance.md gives the rules."""
    if len(columns) < 2:
        raise ExportError("graphml needs two columns, for the two ends of each edge")
    ends = columns[:2]
    of_ends = [{column: name for column in columns[2:] if (name := _attribute_of(end, column))} for end in ends]
    of_edge = [column for column in columns[2:] if not any(column in own for own in of_ends)]
    numbers: dict[Value, str] = {}
    nodes: dict[str, _Attributes] = {}
    edges: list[tuple[list[str], _Attributes]] = []
    for row in (dict(zip(columns, cells, strict=True)) for cells in rows):
        if any(row[end] in (None, "") for end in ends):
            continue
        joined = []
        for end, own in zip(ends, of_ends, strict=True):
            node = {name: row[column] for column, name in own.items()} | {"label": text_of(row[end])}
            number = numbers.setdefault(node.get("iri") or node["label"], f"n{len(numbers)}")
            nodes[number] = node | nodes.get(number, {})
            joined.append(number)
        edges.append((joined, {column: row[column] for column in of_edge}))
    if of_edge and "weight" not in of_edge and _type_of(edge[of_edge[0]] for _, edge in edges) in ("long", "double"):
        edges = [(joined, edge | {"weight": edge[of_edge[0]]}) for joined, edge in edges]
    return _document(nodes, edges)


def _attribute_of(end: str, column: str) -> str | None:
    """Of the end "source", the column "sourceIri" gives "iri"."""
    rest = column.removeprefix(end)
    return rest[0].lower() + rest[1:] if column.startswith(end) and rest[:1].isupper() else None


def _type_of(values: Iterable[Value]) -> str:
    """By the values' own types, so that a name that looks like a number stays text."""
    types = {type(value) for value in values if value is not None}
    if types and types <= {int, float}:
        return "double" if float in types else "long"
    return "boolean" if types == {bool} else "string"


def _document(nodes: dict[str, _Attributes], edges: list[tuple[list[str], _Attributes]]) -> str:
    def child(parent: etree._Element, tag: str, attributes: dict[str, str]) -> etree._Element:
        return etree.SubElement(parent, f"{{{_NAMESPACE}}}{tag}", attributes)

    root = etree.fromstring(f'<graphml xmlns="{_NAMESPACE}"/>')
    elements = {
        "node": [({"id": number}, node) for number, node in nodes.items()],
        "edge": [({"source": source, "target": target}, edge) for (source, target), edge in edges],
    }
    for tag, listed in elements.items():
        for name in dict.fromkeys(name for _, values in listed for name in values):
            kind = _type_of(values.get(name) for _, values in listed)
            child(root, "key", {"id": _key(tag, name), "for": tag, "attr.name": name, "attr.type": kind})
    graph = child(root, "graph", {"edgedefault": "directed"})
    for tag, listed in elements.items():
        for attributes, values in listed:
            element = child(graph, tag, attributes)
            for name, value in values.items():
                if value is not None:
                    child(element, "data", {"key": _key(tag, name)}).text = _NOT_IN_XML.sub(" ", text_of(value))
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True).decode()


def _key(tag: str, name: str) -> str:
    """Gephi knows a node's label and an edge's weight by these ids."""
    return name if (tag, name) in (("node", "label"), ("edge", "weight")) else f"{tag}.{name}"
