"""Make the outlines of land that the site's map is drawn on, from Natural Earth's 1:50m data (public domain).

Usage: npm pack world-atlas@2.0.2 && python tools/coastlines.py world-atlas-2.0.2.tgz
"""

import json
import math
import sys
import tarfile
from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

TARGET = Path(__file__).parents[1] / "api" / "web" / "site" / "static" / "land.svg"
CREDIT = "Made with Natural Earth 4.1.0 (public domain), by tools/coastlines.py. x is degrees east, y degrees south."
_PER_DEGREE = 50
_TOLERANCE = 0.05  # degrees: two pixels when the map shows Britain alone
_ANTARCTIC = -60

Point = tuple[float, float]


def rings(topology: dict[str, Any]) -> Iterator[list[Point]]:
    """The closed lines of a TopoJSON file, in degrees."""
    (width, height), (west, south) = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [
        [(x * width + west, y * height + south) for x, y in accumulate(arc, lambda a, b: (a[0] + b[0], a[1] + b[1]))]
        for arc in topology["arcs"]
    ]
    for geometry in topology["objects"]["land"]["geometries"]:
        for polygon in geometry["arcs"]:
            for ring in polygon:
                yield _unwrapped([point for n in ring for point in (arcs[n] if n >= 0 else arcs[~n][::-1])])


def _unwrapped(ring: list[Point]) -> list[Point]:
    """Siberia goes on past 180° east, where it would jump across the map."""
    line = list(accumulate(ring, lambda last, at: (at[0] - 360 * round((at[0] - last[0]) / 360), at[1])))
    turn = 360 * round(sum(x for x, _ in line) / len(line) / 360)
    return [(x - turn, y) for x, y in line]


def simplified(line: list[Point]) -> list[Point]:
    """By the method of Douglas and Peucker."""
    (ax, ay), (bx, by) = line[0], line[-1]
    length = math.dist(line[0], line[-1])
    distances = [
        abs((bx - ax) * (ay - y) - (ax - x) * (by - ay)) / length if length else math.dist((x, y), line[0])
        for x, y in line
    ]
    if max(distances) <= _TOLERANCE:
        return [line[0], line[-1]]
    farthest = distances.index(max(distances))
    return simplified(line[: farthest + 1])[:-1] + simplified(line[farthest:])


def path(ring: list[Point]) -> str:
    points = [(round(x * _PER_DEGREE), round(-y * _PER_DEGREE)) for x, y in ring[:-1]]
    steps = " ".join(f"{bx - ax} {by - ay}" for (ax, ay), (bx, by) in pairwise(points))
    return f"M{points[0][0]} {points[0][1]}l{steps}z".replace(" -", "-")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tarfile.open(sys.argv[1]) as archive:
        member = archive.extractfile("package/land-50m.json")
        assert member
        lines = [simplified(ring) for ring in rings(json.load(member)) if ring[0][1] > _ANTARCTIC]
    drawn = "\n".join(path(line) for line in lines if len(line) > 3)
    TARGET.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-180 -90 360 180">\n<!-- {CREDIT} -->\n'
        f'<path id="land" transform="scale({1 / _PER_DEGREE})" fill-rule="evenodd" '
        f'vector-effect="non-scaling-stroke" d="\n{drawn}"/>\n</svg>\n',
        encoding="utf-8",
    )
