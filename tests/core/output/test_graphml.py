import pytest
from lxml import etree

from pecia.errors import ExportError
from pecia.output.graphml import graphml


def parsed(columns, *rows):
    return etree.fromstring(graphml(columns.split(), rows).encode())


def labels(root):
    return [node.findtext("{*}data[@key='label']") for node in root.iter("{*}node")]


def test_names_stay_text():
    root = parsed("from to lot", ("Payne & <Foss>", "1848", "007"), ("Ölander\x0b]]>", "1848", "12"))
    assert labels(root) == ["Payne & <Foss>", "1848", "Ölander ]]>"]
    assert {key.get("attr.name"): key.get("attr.type") for key in root.iter("{*}key")} == {
        "label": "string",
        "lot": "string",
    }


def test_namesakes_are_told_apart_by_their_iris():
    root = parsed("from to fromIri toIri", ("Smith", "Smith", "urn:a", "urn:b"), ("Smith", "Lee", "urn:b", "urn:c"))
    assert labels(root) == ["Smith", "Smith", "Lee"]
    assert [(edge.get("source"), edge.get("target")) for edge in root.iter("{*}edge")] == [("n0", "n1"), ("n1", "n2")]


def test_a_row_without_both_ends_is_left_out_and_an_empty_cell_has_no_data():
    (edge,) = parsed("from to books year", ("A", None, 1, 1900), ("A", "B", 2, None)).iter("{*}edge")
    assert {data.get("key"): data.text for data in edge} == {"edge.books": "2", "weight": "2"}


def test_one_column_is_no_network():
    with pytest.raises(ExportError, match="two columns"):
        parsed("name", ("A",))
