"""Matches the statements of two versions of a record by their wording, since their IRIs only give positions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from pyoxigraph import RdfFormat, parse
from rapidfuzz.fuzz import ratio

from pecia.graph.entities import is_entity_link
from pecia.graph.from_rdf import GraphReader
from pecia.graph.to_rdf import MAIN_UNIT
from pecia.graph.turtle import PROLOGUE, record_trig
from pecia.model import Kind, keys

_BASE, _PATH = "http://any/", "a/b"
_PARTS = (Kind.UNIT, Kind.TEXT)
_ALIKE = 75  # out of 100
_CLEARLY_BETTER = 10
_LONGEST_COMPARED = 4000  # characters


@dataclass(slots=True, eq=False)
class _Node:
    path: str  # below the book's IRI
    kind: Kind | None
    values: list[tuple[str, str]]
    children: list["_Node"] = field(default_factory=list)
    words: tuple[str, ...] = ()  # its own, and those of all that is in it

    def walk(self) -> Iterator["_Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def value(self, name: str) -> str | None:
        return next((value for key, value in self.values if key == name), None)


class Alignment:
    def __init__(self, old_turtle: str, new_turtle: str) -> None:
        old, new = _outline(old_turtle), _outline(new_turtle)
        self._old_paths = {node.path for node in old.walk()}
        self._pairs = {old: new}
        self._taken = {new}
        self._pair_unique(old, new)
        for node in old.walk():
            if node in self._pairs:
                self._pair_children(node, self._pairs[node])
        self._paths = {one.path: other.path for one, other in self._pairs.items()}
        if f"<{MAIN_UNIT}>" in old_turtle:
            self._old_paths.add(MAIN_UNIT)
            self._paths |= {MAIN_UNIT: MAIN_UNIT} if f"<{MAIN_UNIT}>" in new_turtle else {}

    def new_path(self, path: str) -> str | None:
        """None if the statement is gone, or cannot be recognised. A path that named no statement stays as it is."""
        return self._paths.get(path) if path in self._old_paths else path

    def changed_keys(self) -> Iterator[tuple[str, str]]:
        """Where a statement names an entity by another key than before: the old key and the new."""
        for one, other in self._pairs.items():
            for name in {name for name, _ in one.values if is_entity_link(name)}:
                old, new = ({value for key, value in node.values if key == name} for node in (one, other))
                if len(old - new) == len(new - old) == 1:
                    yield (old - new).pop(), (new - old).pop()

    def _pair(self, one: _Node, other: _Node) -> None:
        if one not in self._pairs and other not in self._taken:
            self._pairs[one] = other
            self._taken.add(other)

    def _pair_unique(self, old: _Node, new: _Node) -> None:
        """A text or a unit that is word for word the same is found wherever it has gone."""
        found: defaultdict[object, tuple[list[_Node], list[_Node]]] = defaultdict(lambda: ([], []))
        for side, root in enumerate((old, new)):
            for node in root.walk():
                if node.kind in _PARTS and node.words:
                    found[node.kind, node.words][side].append(node)
        for ones, others in found.values():
            if len(ones) == len(others) == 1:
                self._pair(ones[0], others[0])

    def _pair_children(self, old: _Node, new: _Node) -> None:
        for kind in dict.fromkeys(child.kind for child in old.children):
            ones = [child for child in old.children if child.kind is kind and child not in self._pairs]
            others = [child for child in new.children if child.kind is kind and child not in self._taken]
            equal: defaultdict[object, list[_Node]] = defaultdict(list)
            for other in reversed(others):
                equal[other.words].append(other)
            for one in ones:
                if equal[one.words]:
                    self._pair(one, equal[one.words].pop())
            ones, others = [n for n in ones if n not in self._pairs], [n for n in others if n not in self._taken]
            self._pair_changed(ones, others)
            # A book has one binding, however it is worded. A text in the place of another is another text.
            is_only = all(sum(child.kind is kind for child in node.children) == 1 for node in (old, new))
            if is_only and kind not in _PARTS and ones and others:
                self._pair(ones[0], others[0])

    def _pair_changed(self, ones: list[_Node], others: list[_Node]) -> None:
        scored = []
        for one in ones:
            ranked = sorted(((_likeness(one, other), one, other) for other in others), key=lambda pair: -pair[0])
            # Between two that are about as like, it is better to report the loss than to guess.
            if ranked and (len(ranked) == 1 or ranked[0][0] - ranked[1][0] >= _CLEARLY_BETTER):
                scored.append(ranked[0])
        for score, one, other in sorted(scored, key=lambda pair: pair[0], reverse=True):
            if score >= _ALIKE:
                self._pair(one, other)


def _likeness(one: _Node, other: _Node) -> float:
    """Out of 100 for the words; the same title or xml:id is enough by itself, and so is having only gained words."""
    words = ratio(*(" ".join(node.words)[:_LONGEST_COMPARED] for node in (one, other)))
    titles = [node.value("title") or "" for node in (one, other)]
    has_same_id = one.value("localId") is not None and one.value("localId") == other.value("localId")
    old, new = (set(keys.fold(" ".join(node.words)).split()) for node in (one, other))
    if signs := [bool(titles[0]) and titles[0] == titles[1], bool(old) and old <= new].count(True):
        return signs * _ALIKE + words
    if has_same_id:
        return max(_ALIKE, words)
    return min(words, ratio(*titles)) if all(titles) else words


def _outline(turtle: str) -> _Node:
    reader = GraphReader(
        parse(PROLOGUE + record_trig(_BASE, _PATH, turtle), RdfFormat.TRIG, lenient=True), _BASE, _PATH
    )

    def node(iri: str, kind: Kind | None) -> _Node:
        described = reader.subjects[iri]
        children = [node(child, described.children[child]) for child in reader.in_order(described)]
        leaves = (value for name, value in described.values if name in ("from", "to"))
        own = filter(None, [described.structure.get("wording"), *leaves])
        words = (*own, *(words for child in children for words in child.words))
        return _Node(iri.removeprefix(reader.item).lstrip("/"), kind, described.values, children, words)

    return node(reader.item, None)
