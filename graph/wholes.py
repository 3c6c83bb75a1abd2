"""What a record says of a composite as a whole, and of none of its parts."""

from collections.abc import Iterator

from pecia.graph.turtle import predicate_and_object
from pecia.model import Kind, Node

# What a note of provenance tells of is linked from the book too.
OF_BOOK = {Kind.TRANSFER: "hasTransfer", Kind.OWNERSHIP: "hasOwnership", Kind.PRESSMARK: "hasPressmark"}
# These links follow from the shape of a record's tree. They are written with it, and are never read back or edited.
WHOLE_LINKS = frozenset({"hasUnitOrWhole", "saidOfWhole", *OF_BOOK.values()})

_VALUES = frozenset({"originPlace", "language", "material", "script"})
_FLAGS = frozenset({"illuminated", "fragment", "notCodex"})


def is_divided(whole: Node) -> bool:
    """Whether a book or a unit is the sum of its parts. One with texts or a date of its own is more than that."""
    if next(whole.children(Kind.UNIT), None) is None or next(whole.children(Kind.TEXT), None) is not None:
        return False
    own = _span(whole)
    spans = [span for part in _parts(whole) if (span := _span(part))]
    return not own or not spans or any(start <= own[1] and own[0] <= end for start, end in spans)


def said_only_of(whole: Node) -> list[str]:
    """The `ms:saidOfWhole` facts for each of its parts. A value that one part has says nothing of the others."""
    if not is_divided(whole):
        return []
    of_parts = {pair for part in _parts(whole) for pair in part.values}
    objects = (
        f"ms:{name}" if name in _FLAGS else predicate_and_object(name, value).partition(" ")[2]
        for name, value in whole.values
        if (name in _VALUES or name in _FLAGS) and (name, value) not in of_parts
    )
    return [f"ms:saidOfWhole {each}" for each in objects]


def _parts(whole: Node) -> Iterator[Node]:
    for part in whole.children(Kind.UNIT):
        yield part
        yield from _parts(part)


def _span(node: Node) -> tuple[int, int] | None:
    years = [
        int(year)
        for name in ("earliestYear", "latestYear")
        for year in node.get_all(name)
        if year.lstrip("-").isdecimal()
    ]
    return (years[0], years[-1]) if years else None
