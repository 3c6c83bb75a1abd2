"""Patches a TEI document with the edits of a record, and changes nothing else."""

from collections.abc import Callable, Iterator

from lxml import etree

from pecia.errors import EditError
from pecia.export.tei_patch.attributes import change_attributes
from pecia.export.tei_patch.inserting import Inserter, is_valid, new_child
from pecia.export.tei_patch.words import change_words
from pecia.export.xml_source import Element, local_name, put_in, take_out
from pecia.model import Node
from pecia.model.editable import Editable, Words


class Patcher:
    """`element_of` gives the element that a statement was read from."""

    def __init__(self, root: Editable, element_of: Callable[[Node], Element | None]) -> None:
        self._root = root
        self._read = list(_statements_as_read(root))
        found = ((node, element_of(node.origin)) for node, _ in self._read if node.origin)
        self._elements = {node: element for node, element in found if element is not None}
        self._nodes = {element: node for node, element in self._elements.items()}
        self._read_in = dict(self._read)
        self._now = list(_statements_as_edited(root))
        self._kept = set(self._now)

    def patch(self) -> None:
        for node in self._now:
            if node.origin:
                self._change(node)
        containers = [
            self._remove(node) for node, parent in self._read if node not in self._kept and parent in self._kept
        ]
        inserter = Inserter(self._elements, self._element_of)
        for node in self._now:
            if node.origin:
                self._arrange(node, inserter)
        for node in self._now:
            if node.is_dissolved and node in self._elements:
                take_out(self._elements[node], keep_content=True)
        for container in containers:
            if container is not None and not is_valid(container):
                _fill_empty(container)

    def _element_of(self, node: Editable) -> Element:
        """The element of a statement, or else the one in which its words stand."""
        while node not in self._elements:
            node = self._read_in.get(node) or node.parent or self._root
        return self._elements[node]

    def _change(self, node: Editable) -> None:
        assert node.origin
        if set(node.values) != set(node.origin.values):
            if node not in self._elements:
                raise EditError(f'"{node.wording[:60]}" stands in no element of its own, and can have no attribute')
            change_attributes(self._elements[node], node.origin.values, node.values)
        if any(isinstance(part, Words) and part.now != part.was for part in node.content):
            change_words(node, self._element_of(node), self._elements, self._nodes)

    def _remove(self, node: Editable) -> Element | None:
        """Remove a statement. Returns the element that it stood in, if that was valid before."""
        element = self._elements.get(node)
        inside = {inner for inner, _ in _statements_as_read(node)}
        others = () if element is None else (self._nodes.get(inner) for inner in element.iter())
        if element is not None and all(other is None or other in inside for other in others):
            container = element.getparent()
            was_valid = container is not None and is_valid(container)
            take_out(element)
            return container if was_valid else None
        # The element of a wrapper also holds other statements, so only its own words and attributes go.
        node.content = [part for part in node.was if isinstance(part, Words)]
        for words in node.content:
            assert isinstance(words, Words)
            words.now = ""
        change_words(node, self._element_of(node), self._elements, self._nodes)
        if element is not None and node.origin:
            change_attributes(element, node.origin.values, [p for p in node.values if p[0] in ("aspect", "source")])
        for part in node.was:
            if isinstance(part, Editable):
                self._remove(part)
        return None

    def _arrange(self, node: Editable, inserter: Inserter) -> None:
        parts = node.parts()
        stayed = [part for part in parts if part in node.was and part in self._elements]
        was = [part for part in node.was if part in stayed]
        if stayed != was:
            _reorder_elements(
                [self._elements[part] for part in was if isinstance(part, Editable)],
                [self._elements[p] for p in stayed],
            )
        for part in parts:
            if part not in node.was:
                inserter.insert(part)


def _statements_as_read(node: Editable, parent: Editable | None = None) -> Iterator[tuple[Editable, Editable | None]]:
    yield node, parent
    for part in node.was:
        if isinstance(part, Editable):
            yield from _statements_as_read(part, node)


def _statements_as_edited(node: Editable) -> Iterator[Editable]:
    yield node
    for part in node.parts():
        yield from _statements_as_edited(part)


def _reorder_elements(was: list[Element], now: list[Element]) -> None:
    """Put the elements `now` in the places of those that `was`. What stands between them stays where it is."""
    moves = [(old, new, etree.Element("place")) for old, new in zip(was, now, strict=True) if old is not new]
    for old, _, place in moves:
        place.tail, old.tail = old.tail, None
        _replace(old, place)
    for _, new, place in moves:
        new.tail, place.tail = place.tail, None
        _replace(place, new)


def _replace(old: Element, new: Element) -> None:
    parent = old.getparent()
    assert parent is not None
    parent.replace(old, new)


def _fill_empty(container: Element) -> None:
    """An element that TEI does not allow to be empty gets an empty paragraph, which says nothing."""
    put_in(container, len(container), new_child(container, "p"))
    if not is_valid(container):
        raise EditError(f"TEI does not allow <{local_name(container)}> without what would be deleted from it")
