"""What a record says only of a whole holds for its parts, so that a question asked of units finds them."""

from pecia.ingest.interpret.facts import Pairs
from pecia.model import Kind, Node

_PARTS = frozenset({Kind.UNIT, Kind.TEXT})
# Each group is handed down together, and only to a part that has none of it.
_OF_UNITS = (
    ("earliestYear", "latestYear"),
    ("originPlace", "originCountry"),
    ("material",),
    ("heightMm", "widthMm"),
    ("language",),
)


def hand_down(whole: Node) -> Node:
    """A book, unit or text whose parts have what they inherit from it."""
    kinds = {part.kind for part in whole.content if not isinstance(part, str)}
    if kinds.isdisjoint(_PARTS):
        return whole
    # A book with texts of its own is described for itself; its parts are flyleaves or inserts of another making.
    is_sum_of_parts = Kind.TEXT not in kinds
    has_one_language = len(whole.get_all("language")) == 1 and _states_language(whole)

    def with_heritage(part: str | Node) -> str | Node:
        if isinstance(part, str) or part.kind not in _PARTS:
            return part
        if part.kind is Kind.UNIT and is_sum_of_parts:
            part = _inherit(part, whole, _OF_UNITS)
        elif part.kind is Kind.TEXT and has_one_language:
            part = _inherit(part, whole, (("language",),))
        return hand_down(part)

    return Node(whole.kind, tuple(map(with_heritage, whole.content)), whole.values, whole.placement)


def _states_language(whole: Node) -> bool:
    """A unit also has the languages of its texts, and one text's language says nothing of the next."""
    return ("inherited", "language") in whole.values or next(whole.children(Kind.LANGUAGE), None) is not None


def _inherit(part: Node, whole: Node, groups: tuple[tuple[str, ...], ...]) -> Node:
    pairs: Pairs = []
    for names in groups:
        if not any(name in names for name, _ in part.values):
            handed = [pair for pair in whole.values if pair[0] in names]
            pairs += [*handed, *(("inherited", name) for name, _ in handed)]
            pairs += [("parsed", name) for name in whole.get_all("parsed") if name in names]
    return part.with_values(pairs) if pairs else part
