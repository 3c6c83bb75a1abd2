"""Check that a record, written with its edits and parsed again, says what the update asked for."""

import unicodedata
from collections.abc import Iterable, Mapping

from pecia.edit.update.apply import AppliedEdits, is_in, paths_in, reorder
from pecia.formats.registry import format_named
from pecia.graph.entities import is_entity_link
from pecia.model import Entity, Kind, Node, Record, keys
from pecia.model.editable import Editable
from pecia.model.edits import ValueChange

_PUNCTUATION = " .,;:/="  # MARC keeps these apart from the words


def _normalise(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split())


class EditCheck:
    def __init__(self, applied: AppliedEdits, result: Record, stated: Node, entities: Mapping[str, Entity]) -> None:
        """`result` is the record as it was read again, and `stated` its root before it was interpreted."""
        self._applied, self._entities = applied, entities
        self._ignores_punctuation = format_named(result.format).has_fields
        self._root = Editable.of(stated, result.root)
        self._found = paths_in(self._root)
        self._paths = {node: path for path, node in paths_in(applied.root).items()}
        self._of_copies = {
            mark for node in result.root.walk() if node is not result.root for mark in node.get_all("shelfmark")
        }
        self._labels = {key: entity.label for entity in result.entities for key in entity.keys}

    def moved_iris(self, item: str) -> dict[str, str | None]:
        """Map the old IRI of each moved statement to its new one, and that of a deleted statement to None."""
        now = {iri: self._paths.get(node) for iri, node in self._applied.nodes.items()}
        iris = {iri: None if path is None else f"{item}/{path}".rstrip("/") for iri, path in now.items()}
        return {old: new for old, new in iris.items() if old != new}

    def first_failed_edit(self) -> ValueChange | None:
        """The first edit that did not take effect, if any."""
        applied = self._applied
        changes = [change for change in (*applied.stated, *applied.derived) if is_in(change.node, applied.root)]
        for change in changes:
            if not all(
                self._took_effect(change, value, value in change.added, changes)
                for value in change.removed + change.added
            ):
                return change
        for change in applied.of_copies.values():
            if self._of_copies.isdisjoint(change.added) if change.added else self._of_copies.issuperset(change.removed):
                return change
        for parent, kind in applied.reordered:
            found = self._found.get(self._paths.get(parent, "-"))
            if not found or _first_wordings(found.children(kind)) != _first_wordings(parent.children(kind)):
                return ValueChange(parent, "position")
        return self._failed_structure()

    def _failed_structure(self) -> ValueChange | None:
        """The first insertion, deletion or move of a statement that did not take effect, if any."""
        applied = self._applied
        new = [node for node in applied.nodes.values() if node.origin is None and node in self._paths]
        for node, sign in (*((node, 1) for node in new), *((node, -1) for node in applied.removed)):
            wanted, found = (
                sum(other.kind is node.kind for other in root.walk()) for root in (applied.root, self._root)
            )
            if sign * (found - wanted) < 0 and not (node.kind is Kind.NOTE and self._is_found_elsewhere(node)):
                return ValueChange(node, node.kind.value)
        for node in applied.nodes.values():
            has_moved = node.origin and node.parent and node not in node.parent.was and node in self._paths
            found_there = self._found.get(self._paths[node]) if has_moved else None
            if has_moved and (not found_there or _first_wordings([found_there]) != _first_wordings([node])):
                return ValueChange(node, node.kind.value)
        return None

    def _took_effect(self, change: ValueChange, value: str, is_wanted: bool, changes: list[ValueChange]) -> bool:
        node, name = change.node, change.name
        found = self._found.get(self._paths[node])
        if found and found.kind is node.kind and self._has(found, name, value, is_wanted) == is_wanted:
            return True
        if (node.kind in (Kind.UNIT, Kind.TEXT) and node.origin and found) or node.parent is None:
            return False
        if name == "wording" and node.origin is None and self._is_found_elsewhere(node):
            return True
        # Writing may give a statement another place among its neighbours, so the whole record is counted.
        asked = {other.node: other for other in changes if other.name == name}
        wanted = sum(
            value in asked[other].added if other in asked else self._had(other, name, value)
            for other in self._paths
            if other.kind is node.kind
        )
        count = sum(
            self._has(other, name, value, is_wanted) for other in self._found.values() if other.kind is node.kind
        )
        return count >= wanted if is_wanted else count <= wanted

    def _is_found_elsewhere(self, new: Editable) -> bool:
        """Whether a new wording is anywhere in the result. A note may be parsed as one on the binding, say."""
        had = sum(node.wording == new.wording for node in self._paths if node.origin)
        return (
            not new.origin and sum(self._has(node, "wording", new.wording, True) for node in self._found.values()) > had
        )

    def _had(self, node: Editable, name: str, value: str) -> bool:
        return node.wording == value if name == "wording" else value in node.derived(name)

    def _has(self, node: Editable, name: str, value: str, loosely: bool) -> bool:
        values = [node.wording] if name == "wording" else node.derived(name)
        if is_entity_link(name) and (entity := self._entities.get(value)):
            labels = [keys.fold(self._labels.get(key, "")) for key in values]
            return not set(entity.keys).isdisjoint(values) or (loosely and keys.fold(entity.label) in labels)
        edges = _PUNCTUATION if loosely and self._ignores_punctuation else ""
        return _normalise(value).strip(edges) in [_normalise(other).strip(edges) for other in values]


def restore_order(applied: AppliedEdits, root: Editable) -> None:
    """Put the statements of a record that was parsed again in the order that the edits asked for."""
    paths, found = {node: path for path, node in paths_in(applied.root).items()}, paths_in(root)
    for parent, kind in applied.reordered:
        if other := found.get(paths.get(parent, "-")):
            wanted, parts = (
                _first_wordings(parent.children(kind)),
                [part for part in other.parts() if part.kind is kind],
            )
            places = zip(parts, _first_wordings(parts), strict=True)
            reorder(other, kind, {part: wanted.index(words) + 1 for part, words in places if words in wanted})


def _first_wordings(nodes: Iterable[Editable]) -> list[str]:
    """The title or first wording of each statement, which is enough to compare their order."""
    titled = ((node, next(node.children(Kind.TITLE), None)) for node in nodes)
    return [
        keys.fold((title or next((n for n in (node, *node.walk()) if n.wording), node)).wording)
        for node, title in titled
    ]
