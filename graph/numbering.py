"""Numbers the statements of a redacted record as in the whole record, so that their IRIs stay the same."""

from collections import defaultdict
from difflib import SequenceMatcher
from itertools import count

from pecia.graph.terms import terms
from pecia.model import Kind, Node, Values

Numbering = list[tuple[int, "Numbering"]]
"""For each of a statement's children, the number in its IRI, and the numbering of its own."""

_OF_POSITION = frozenset({"fieldNumber", "punctuation"})


def numbered_like(part: Node, whole: Node | None) -> Numbering:
    """A statement that `whole` does not have gets a number that `whole` does not use."""
    children = list(part.children())
    positions: defaultdict[Kind, list[int]] = defaultdict(list)
    for at, child in enumerate(children):
        positions[child.kind].append(at)
    found: dict[int, tuple[int, Numbering]] = {}
    for kind, places in positions.items():
        theirs = list(whole.children(kind)) if whole else []
        pairs, unused = _match([children[at] for at in places], theirs), count(len(theirs) + 1)
        for ours, at in enumerate(places):
            match = pairs.get(ours)
            number = next(unused) if match is None else match + 1
            found[at] = number, numbered_like(children[at], None if match is None else theirs[match])
    return [found[at] for at in range(len(children))]


def _match(ours: list[Node], theirs: list[Node]) -> dict[int, int]:
    """First those that are equal; between these, each with the first that says at least as much."""
    one, other = ([(_stated(node), _words(node)) for node in nodes] for nodes in (ours, theirs))
    pairs: dict[int, int] = {}
    for _, start, end, low, high in SequenceMatcher(None, one, other, autojunk=False).get_opcodes():
        for at in range(start, end):
            values, words = one[at]
            fitting = (n for n in range(low, high) if other[n][0] == values and words <= other[n][1])
            if (match := next(fitting, None)) is not None:
                pairs[at], low = match, match + 1
    return pairs


def _stated(node: Node) -> Values:
    known = terms()
    stated = ((n, v) for n, v in node.values if n not in _OF_POSITION and not (n in known and known[n].is_derived))
    # The column of a table that a statement came from is not kept through its redaction.
    return tuple((name, value) for name, value in stated if name != "source" or not value.startswith("table:"))


def _words(node: Node) -> frozenset[str]:
    texts = (part for inner in node.walk() for part in inner.content if isinstance(part, str))
    return frozenset("".join(c if c.isalnum() else " " for c in " ".join(texts)).split())
