"""A TEI document read for editing: with the element that each statement and each list entry comes from."""

from collections.abc import Callable, Iterator

from pecia.ingest.tei import read_document
from pecia.ingest.tei.authorities import names_of, read_entries
from pecia.ingest.tei.description import DescriptionReader, Element, Pairs, local_name
from pecia.ingest.tei.mixed_content import MixedContent
from pecia.ingest.xml import parse_xml
from pecia.mappings.tei import Row, tei_table
from pecia.mappings.tei.profile import load_tei_profile
from pecia.model import Entity, Node, keys


class Located:
    def __init__(self, data: bytes, name: str, profile: str = "") -> None:
        self.table = load_tei_profile(profile).elements
        self.root = parse_xml(data)
        self.descriptions: list[Element] = []  # in the order of the records
        self._found: dict[int, tuple[Node, Element]] = {}
        self.contents = read_document(self.root, name, lambda _: None, new_reader=lambda warn: _Reader(warn, self))
        for record, description in zip(self.contents.records, self.descriptions, strict=True):
            self.note(record.root, description)

    def note(self, node: Node, element: Element) -> None:
        # A statement that is given another value on its way out of the reader keeps its content.
        self._found.setdefault(id(node.content or node), (node, element))

    def element_of(self, node: Node) -> Element | None:
        """None for words that stood loose between statements."""
        found = self._found.get(id(node.content or node))
        return found[1] if found else None

    def entries_of(self, entity: Entity) -> Iterator[tuple[Element, Node]]:
        """The list entries that describe an entity, each with the name that gives its label."""
        own = [entry.keys[0] for entry in self.contents.entries if not set(entry.keys).isdisjoint(entity.keys)]
        if not own:
            return
        scopes = {local[0] for key in own if (local := keys.scope_and_number(key))} or {self.contents.catalogue}
        lists = tei_table().lists
        for element in self.root.iter(*(f"{{*}}{name}" for name in lists)):
            names = names_of(element, lists[local_name(str(element.tag))]["names"])
            read = (entry for scope in scopes for entry in read_entries(element, self.contents.catalogue, scope))
            if names and next((entry.keys[0] for entry in read if entry.authority), None) in own:
                yield from ((element, name) for name in _Reader(lambda _: None, self).statements(names[0])[:1])


class _Reader(DescriptionReader):
    def __init__(self, warn: Callable[[str], None], located: Located) -> None:
        super().__init__(warn, located.table)
        self._located = located

    def read(self, description: Element) -> Node:
        self._located.descriptions.append(description)
        return super().read(description)

    def _apart(self, element: Element, row: Row, pairs: Pairs) -> list[Node]:
        statements = super()._apart(element, row, pairs)
        # A group gives only what is in it; a wrapper gives its own statement first, if it has one.
        if statements and row.shape != "group" and statements[0].kind is row.kind:
            self._located.note(statements[0], element)
        return statements

    def _inline(self, element: Element, row: Row, pairs: Pairs, outer: MixedContent, between: str = "") -> None:
        count = len(outer.parts)
        super()._inline(element, row, pairs, outer, between)
        if len(outer.parts) > count and isinstance(node := outer.parts[-1], Node):
            self._located.note(node, element)
