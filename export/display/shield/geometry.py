"""Boxes on a shield, and the paths of bands and polygons with heraldic lines."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from pecia.mappings.tables import load_table

Point = tuple[float, float]


class Box(NamedTuple):
    """Dexter is at the left. A charge in the box is turned clockwise by `angle`."""

    x: float
    y: float
    width: float
    height: float
    angle: float = 0

    @property
    def size(self) -> float:
        return min(self.width, self.height)

    @property
    def centre(self) -> Point:
        return self.at(0.5, 0.5)

    def at(self, across: float, down: float) -> Point:
        return self.x + across * self.width, self.y + down * self.height

    def part(self, left: float, top: float, right: float, bottom: float) -> Box:
        return Box(*self.at(left, top), (right - left) * self.width, (bottom - top) * self.height, self.angle)

    def inset(self, margin: float) -> Box:
        return Box(self.x + margin, self.y + margin, self.width - 2 * margin, self.height - 2 * margin)

    def spot(self, across: float, down: float, share: float, angle: float = 0) -> Box:
        """A square around a point."""
        (x, y), side = self.at(across, down), share * self.size
        return Box(x - side / 2, y - side / 2, side, side, angle)

    def overlaps(self, other: Box) -> bool:
        (x, y), (other_x, other_y) = self.centre, other.centre
        return abs(x - other_x) < 0.38 * (self.width + other.width) and abs(y - other_y) < 0.38 * (
            self.height + other.height
        )


# The shield has a square base, which leaves room for quarters; its point lies below this box.
WHOLE = Box(0, 0, 200, 230)
OUTLINE = "M0 0H200V202Q200 230 172 230H128Q108 230 100 242Q92 230 72 230H28Q0 230 0 202Z"


def table(name: str) -> dict[str, Any]:
    found: dict[str, Any] = load_table("shields.toml")[name]
    return found


def path(points: Iterable[Point]) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points) + "Z"


def rectangle(box: Box) -> str:
    return path(box.at(*corner) for corner in ((0, 0), (1, 0), (1, 1), (0, 1)))


def trace(points: Sequence[Point], line: str | None, scale: float) -> list[Point]:
    """Along the points, with the line's peaks to the left; to the right if `scale` is negative."""
    if not (style := table("lines").get(line or "")):
        return list(points)
    found = []
    for (x, y), (to_x, to_y) in pairwise(points):
        dx, dy = to_x - x, to_y - y
        length = math.hypot(dx, dy) or 1
        repeats = min(40, max(1, round(length / (style["length"] * abs(scale)))))
        steps = [((n + share) / repeats, height) for n in range(repeats) for share, height in style["points"]]
        for along, height in (*steps, (1, steps[0][1])):
            rise = height * scale / length
            found.append((x + along * dx + rise * dy, y + along * dy - rise * dx))
    return found


def polygon(corners: Sequence[Point], line: str | None, scale: float) -> str:
    """The corners go clockwise."""
    return path(trace([*corners, corners[0]], line, scale))


def band(middle: Sequence[Point], half: Point, line: str | None, scale: float) -> str:
    """`half` leads from the middle to the lower edge."""
    style = table("lines").get(line or "", {})
    upper, lower = ([(x + side * half[0], y + side * half[1]) for x, y in middle] for side in (-1, 1))
    is_plain = style.get("upper_only") and not half[0]
    below = trace(lower, None if is_plain else line, scale if style.get("parallel") else -scale)
    return path([*trace(upper, line, scale), *reversed(below)])


def course(shape: str, box: Box, shift: float = 0) -> tuple[list[Point], Point]:
    """The middle of a fess, pale, bend or chevron, moved by a share of the box; and the way across that box."""
    slope = min(1.0, 1.05 * box.width / box.height)
    if shape == "pale":
        return [box.at(0.5 + shift, -0.1), box.at(0.5 + shift, 1.1)], (-box.width, 0)
    rise = min(0.46, 0.62 * box.width / box.height)
    points: dict[str, list[Point]] = {
        "fess": [(-1, 0.5), (0, 0.5), (1, 0.5), (2, 0.5)],  # whole repeats of its line within the box
        "bend": [(-0.2, 0.5 - 0.7 * slope), (1.2, 0.5 + 0.7 * slope)],
        "bend sinister": [(-0.2, 0.5 + 0.7 * slope), (1.2, 0.5 - 0.7 * slope)],
        "chevron": [(-0.1, 0.36 + 1.2 * rise), (0.5, 0.36), (1.1, 0.36 + 1.2 * rise)],
    }
    return [box.at(across, down + shift) for across, down in points[shape]], (0, box.height)


def star(points: int, inner: float) -> str:
    radii = (52 * (inner if n % 2 else 1) for n in range(2 * points))
    turn, lowered = math.pi / points, 4 * (points % 2)
    return path((radius * math.sin(n * turn), lowered - radius * math.cos(n * turn)) for n, radius in enumerate(radii))
