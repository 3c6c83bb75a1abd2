"""Quires as they look from the tail of the book: sheets folded one inside another, with the spine at the left."""

from dataclasses import dataclass
from itertools import groupby

from pecia.export.display.attributes import integer
from pecia.model import Kind, Node

_STEP, _LENGTH, _MARGIN = 6, 34, 5
_MOST_LEAVES_DRAWN = 32


@dataclass(frozen=True, slots=True)
class Leaf:
    path: str  # for SVG
    state: str  # "present", "lacking" or "added"


@dataclass(frozen=True, slots=True)
class Drawing:
    """One quire, or a run of quires that are alike."""

    title: str
    caption: str
    leaves: list[Leaf]
    width: int
    height: int


def draw_quires(collation: Node) -> list[Drawing]:
    quires = [quire for quire in collation.walk() if quire.kind is Kind.QUIRE]
    found = []
    for (size, lacking, places, added), run in groupby(quires, _structure):
        numbers = [quire.get("quireNumber") for quire in run]
        if len(numbers) == 1:
            title = f"Quire {numbers[0]}" if numbers[0] else "Quire"
        else:
            title = f"Quires {numbers[0]}–{numbers[-1]}" if all(numbers) else f"{len(numbers)} quires"
        found.append(_drawing(title, size, lacking, places, added, len(numbers) > 1))
    return found


def _structure(quire: Node) -> tuple[int, int, tuple[int, ...], int]:
    places = tuple(sorted(int(place) for place in quire.get_all("lackingLeaf") if place.isdecimal()))
    size, lacking, added = (integer(quire, name) or 0 for name in ("quireSize", "lackingLeaves", "addedLeaves"))
    return size, lacking, places, added


def _drawing(title: str, size: int, lacking: int, places: tuple[int, ...], added: int, several: bool) -> Drawing:
    said = [f"{size} {'leaf' if size == 1 else 'leaves'}{' each' if several else ''}" if size else "lost"]
    if size and lacking:
        known = len(places) == lacking
        said.append(f"wants no. {', '.join(map(str, places))}" if known else f"{lacking} lacking")
    if added:
        said.append(f"{added} added")
    if size > _MOST_LEAVES_DRAWN:
        return Drawing(title, ", ".join(said), [], 0, 0)
    sheets, single = divmod(size or 2, 2)
    spine = _MARGIN + sheets * _STEP
    edge, middle = spine + _LENGTH, spine + single * _STEP // 2
    leaves = []
    for sheet in range(sheets):
        radius = (sheets - sheet - 0.5 + single / 2) * _STEP
        for place, side in ((sheet + 1, -1), (size - sheet, 1)):
            arc = f"M{spine - radius} {middle}A{radius} {radius} 0 0 {int(side < 0)} {spine} {middle + side * radius}"
            leaves.append(Leaf(f"{arc}H{edge}", "lacking" if place in places or not size else "present"))
    if single:  # the collation does not say where the odd leaf stands
        leaves.append(Leaf(f"M{spine} {middle}H{edge}", "lacking" if sheets + 1 in places else "present"))
    # Nor where added leaves stand, so they are drawn apart from the quire.
    below = 2 * middle - _MARGIN + _STEP
    drawn = min(added, _MOST_LEAVES_DRAWN // 4)
    leaves += [Leaf(f"M{spine} {below + number * _STEP}H{edge}", "added") for number in range(drawn)]
    return Drawing(title, ", ".join(said), leaves, edge + _MARGIN, 2 * middle + ((drawn + 1) * _STEP if drawn else 0))
