"""Where charges stand: alone in a space, on an ordinary, or around one. Each charge gets a box."""

import math
from collections.abc import Sequence

from pecia.export.display.shield.geometry import Box, course
from pecia.mappings.notation.blazon import Charge

MOST = 24
_ROWS = {2: (1, 1), 3: (2, 1), 4: (2, 2), 5: (2, 2, 1), 6: (3, 2, 1), 7: (3, 3, 1), 8: (3, 2, 3), 10: (4, 3, 2, 1)}
_CORNERS = {
    "in dexter chief": [(0, 0)],
    "in sinister chief": [(1, 0)],
    "in dexter base": [(0, 1)],
    "in sinister base": [(1, 1)],
    "in the first and fourth quarters": [(0, 0), (1, 1)],
    "in the second and third quarters": [(1, 0), (0, 1)],
    "in each quarter": [(0, 0), (1, 0), (0, 1), (1, 1)],
}
_SIDES = {"in the flanks": (0, 1), "to dexter": (0,), "to sinister": (1,)}
_LONG = {"passant", "courant", "naiant", "fesswise", "statant", "couchant"}
# Above a bend, by number: across, down and size. Those below are opposite.
_BY_BEND = {
    1: [(0.76, 0.22, 0.34)],
    2: [(0.56, 0.14, 0.23), (0.85, 0.4, 0.23)],
    3: [(0.53, 0.12, 0.21), (0.84, 0.13, 0.21), (0.86, 0.41, 0.21)],
}


def number(charge: Charge) -> int:
    return min(charge.count or 1, MOST)


def in_rows(rows: Sequence[int], box: Box) -> list[Box]:
    across, down = 1 / max(rows), 1 / len(rows)
    corners = ((0.5 + (n - count / 2) * across, row * down) for row, count in enumerate(rows) for n in range(count))
    return [box.part(x, y, x + across, y + down).part(0.07, 0.07, 0.93, 0.93) for x, y in corners]


def arranged(charge: Charge, box: Box, count: int = 0) -> list[Box]:
    """As the blazon says, or else as is usual for their number and the space."""
    count, how = count or number(charge), charge.arrangement
    if how == "in pale" and sum(charge.rows) == count and len(set(charge.rows)) == 1:  # "three and three in pale"
        return in_rows([len(charge.rows)] * charge.rows[0], box)
    if sum(charge.rows) == count and (len(charge.rows) < 2 or box.width < 2.2 * box.height):
        return in_rows(charge.rows, box)
    if count == 1:
        return in_rows([1], box)
    if how == "in orle":
        return around_edge(count, box, 0.2 * box.size)
    if how == "in saltire" and count == 2:  # two long things that cross: see `charges`
        return in_rows([1], box)
    if how in ("in cross", "in saltire") and count in (4, 5, 9):
        return on_ordinary(how[3:], count, box, 0.3 if count < 9 else 0.19)
    if how in ("in bend", "in bend sinister", "in chevron"):
        return on_ordinary(how[3:], count, box, min(0.32, 1 / count))
    is_long = not _LONG.isdisjoint((*charge.attitudes, how)) and count < 4 and charge.shape in ("lion", "fish")
    if how == "in pale" or (how != "in fess" and box.height > 2 * box.width):
        return in_rows([1] * count, box)
    is_pair = count == 2 and (
        how == "palewise" or not {"addorsed", "combatant", "hauriant"}.isdisjoint(charge.attitudes)
    )
    is_row = how == "in fess" or (charge.position == "in chief" and count < 6)
    if is_row or box.width > 1.7 * box.height or is_pair or (count == 2 and charge.position):
        return in_rows([count] if count < 7 or how else [math.ceil(count / 2), count // 2], box)
    if is_long:
        return in_rows([1] * count, box)
    wide = math.ceil(math.sqrt(count))
    return in_rows(_ROWS.get(count) or [min(wide, count - n) for n in range(0, count, wide)], box)


def around_edge(count: int, box: Box, size: float) -> list[Box]:
    inner = box.inset(size / 2)
    if count == 3:
        spots = [(0.0, 0.0), (1.0, 0.0), (0.5, 1.0)]
    else:
        top = 2 if count < 6 else 3 if count < 12 else 4
        side, is_odd = divmod(count - top, 2)
        spots = [(n / (top - 1), 0.0) for n in range(top)] + [(0.5, 1.0)] * is_odd
        downs = [(n + 1) / (side + 0.35 * is_odd) for n in range(side)]
        spots += [(abs(x - 0.05 * (down > 0.9)), min(down, 0.97)) for down in downs for x in (0, 1)]
    return [inner.spot(*spot, size / inner.size) for spot in spots[:count]]


def on_ordinary(shape: str, count: int, box: Box, size: float) -> list[Box]:
    """Along its middle. `size` is a share of the box."""
    steps = [n - (count - 1) / 2 for n in range(count)]
    if shape in ("cross", "saltire"):
        arms = [(0, -1), (-1, 0), (1, 0), (0, 1)] if shape == "cross" else [(-1, -1), (1, -1), (-1, 1), (1, 1)]
        rings, reach = math.ceil((count - count % 2) / 4), 0.35 if shape == "cross" else 0.29
        outer = [(x * ring / rings, y * ring / rings) for ring in range(rings, 0, -1) for x, y in arms]
        reach *= 1.12 if rings > 1 else 1
        spots = [(0.0, 0.0)] * (count % 2) + outer
        return [box.spot(0.5 + x * reach, 0.5 + y * reach, size) for x, y in spots[:count]]
    if shape == "pale":
        return [box.spot(0.5, 0.5 + step * 0.92 / count, min(size, 1 / count)) for step in steps]
    (start_x, start_y), (end_x, end_y) = course(shape, box)[0][:2]
    slope = (end_y - start_y) / (end_x - start_x) * box.width / box.height
    if shape == "chevron":
        gap = min(0.29, 0.92 / count)
        return [box.spot(0.5 + step * gap, 0.375 - slope * abs(step) * gap, min(size, 1.1 * gap)) for step in steps]
    gap = min(0.36, (0.92 if shape == "fess" else 0.78) / count)
    # On a bend, charges lie with it.
    angle, size = (0, min(size, 0.92 * gap)) if shape == "fess" else (-math.copysign(45, slope), min(size, 1.25 * gap))
    return [box.spot(0.5 + step * gap, 0.5 + slope * step * gap, size, angle) for step in steps]


def beside(shape: str, charge: Charge, box: Box, breadth: float) -> list[Box]:
    """Around an ordinary that takes this share of the box, or else around a charge. Empty if there is no rule."""
    count, position, free = number(charge), charge.position, 0.5 - breadth / 2
    if charge.arrangement == "in orle" or (not shape and not position and count > 4 and not charge.rows):
        return around_edge(count, box.inset(0.03 * box.size), 0.18 * box.size)
    if position == "in the centre":
        return arranged(charge, box.spot(0.5, 0.5, 0.24))
    if shape == "cross" and position in (None, "in chief", "in base"):
        corners = _CORNERS["in each quarter"]
        return _in_corners(
            {"in chief": corners[:2], "in base": corners[2:]}.get(position or "", corners), charge, box, free
        )
    if position in _CORNERS:
        return _in_corners(_CORNERS[position], charge, box, free if shape in ("cross", "quarterly") else 0.3)
    if position in _SIDES or (not position and (shape == "pale" or (not shape and count == 2))):
        sides, wide = _SIDES.get(position or "", (0, 1)), free if shape == "pale" else 0.27
        reach = 0.42 if shape == "pale" and count > len(sides) else 0.16 * math.ceil(count / len(sides))
        spaces = [box.part(side * (1 - wide), 0.5 - reach, wide + side * (1 - wide), 0.5 + reach) for side in sides]
        return _shared(charge, spaces)
    if shape == "saltire" and not position and count != 2:
        spots = [(0.5, 0.15), (0.14, 0.5), (0.86, 0.5), (0.5, 0.85)]
        return _shared(charge, [box.spot(*spot, 0.28) for spot in spots[: 3 if count == 3 else 4]])
    above, below = _above_and_below(charge)
    if shape == "pale":
        corners = _CORNERS["in each quarter"]
        return _in_corners(corners[:2] * bool(above) + corners[2:] * bool(below), charge, box, free)
    if shape.startswith("bend"):
        if above > 3 or below > 3:
            return []
        by_bend = [*_BY_BEND.get(above, ()), *((1 - x, 1 - y, size) for x, y, size in _BY_BEND.get(below, ()))]
        shrunk = min(1, (1 - breadth) / 0.62)
        return [box.spot(x if shape == "bend" else 1 - x, y, size * shrunk) for x, y, size in by_bend]
    if count == 10 and not position and not charge.rows:
        above, below = (6, 4) if shape == "chevron" else (4, 6)
    if shape == "chevron":
        shrunk = max(0.0, breadth - 0.28) / 2
        if above == 2:
            upper = [box.spot(x, 0.19 - shrunk / 2, 0.3 - shrunk / 2) for x in (0.19, 0.81)]
        elif above in (4, 6):
            upper = [
                each
                for x in (0.02, 0.64)
                for each in arranged(Charge(None), box.part(x, 0.02, x + 0.34, 0.36), above // 2)
            ]
        else:
            upper = in_rows([above], box.part(0.04, 0.01, 0.96, 0.22 - shrunk / 2)) if above else []
        rows = {1: [1], 2: [2], 3: [1, 2], 4: [1, 2, 1]}.get(below, [below // 2, below - below // 2])
        return upper + (in_rows(rows, box.part(0.31, 0.64 + shrunk, 0.69, 0.98)) if below else [])
    side, free = (0.32, 0.27) if shape == "saltire" else (0.04, free)
    if shape == "saltire" and max(above, below) > 1:
        side, free = 0.22, 0.17
    top, bottom = box.part(side, 0.02, 1 - side, free - 0.01), box.part(side, 1.01 - free, 1 - side, 0.98)
    lower = in_rows(_ROWS[below] if below in (3, 6) and above != below and free > 0.25 else [below or 1], bottom)
    return (in_rows([above], top) if above else []) + (lower if below else [])


def _above_and_below(charge: Charge) -> tuple[int, int]:
    count = number(charge)
    if charge.position in ("in chief", "in base"):
        return (count, 0) if charge.position == "in chief" else (0, count)
    above = sum(charge.rows[: len(charge.rows) // 2]) if sum(charge.rows) == count else 0
    above = above or math.ceil(count / 2)
    return above, count - above


def _in_corners(corners: Sequence[tuple[int, int]], charge: Charge, box: Box, share: float) -> list[Box]:
    starts = [(x * (1 - share), y * (1 - share)) for x, y in corners]
    spaces = [box.part(x, y, x + share, y + share).part(0.06, 0.06, 0.94, 0.94) for x, y in starts]
    return _shared(charge, spaces)


def _shared(charge: Charge, spaces: Sequence[Box]) -> list[Box]:
    """The same number in each space. "In each quarter a mullet" counts those of one."""
    each, rest = divmod(number(charge), len(spaces))
    if not each and charge.position not in (None, "in chief", "in base"):
        each, rest = number(charge), 0
    return [] if rest else [place for space in spaces for place in arranged(Charge(None), space, each)]


def strewn(box: Box, step: float) -> list[Box]:
    """In staggered rows that run off the edges."""
    rows, columns = range(int(box.height / step) + 2), range(int(box.width / step) + 2)
    size = 0.68 * step
    return [
        Box(box.x + (column + 0.5 * (row % 2 == 0)) * step - size / 2, box.y + (row + 0.1) * step, size, size)
        for row in rows
        for column in columns
    ]
