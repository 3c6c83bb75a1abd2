"""Writes the SVG: outlines filled with tinctures, furs and divided fields, and labels. All text is escaped here."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import NamedTuple

from pecia.export.display.shield.geometry import OUTLINE, Box, course, path, table, trace
from pecia.export.display.spans import printable
from pecia.mappings.notation.blazon import Paint

_INK, _UNKNOWN = "#1c1c1c", "#d9d9d9"
_FONT = "Noto Sans, DejaVu Sans, Arial, Libertinus Serif, sans-serif"
_STRIPES = {"barry": "fess", "paly": "pale", "bendy": "bend", "bendy sinister": "bend sinister", "chevronny": "chevron"}
_HALVES = {f"per {shape}": shape for shape in _STRIPES.values()}
# The second tincture in one tile: its path, and the tile's width and height.
_TILES = {
    "checky": ("M33.3 0H66.6V33.3H33.3ZM0 33.3H33.3V66.6H0Z", 66.6, 66.6),
    "lozengy": ("M20 0L40 29L20 58L0 29Z", 40, 58),
    "fusilly": ("M14.3 0L28.6 38L14.3 76L0 38Z", 28.6, 76),
    "vairy": ("M0 0H25L12.5 11V31L0 42ZM25 0H50V42L37.5 31V11ZM0 42L12.5 53V73L25 84L37.5 73V53L50 42Z", 50, 84),
    "counter-vair": ("M0 0H25L12.5 11V31L0 42L12.5 53V73L25 84H0ZM25 0H50V84H25L37.5 73V53L50 42L37.5 31V11Z", 50, 84),
}


class Piece(NamedTuple):
    """A path of an outline, which is the union of its pieces."""

    path: str
    transform: str = ""
    scale: float = 1

    def element(self, attributes: str) -> str:
        moved = f' transform="{self.transform}"' if self.transform else ""
        return f'<path d="{self.path}"{moved} {attributes}/>'


class Canvas:
    def __init__(self) -> None:
        self.left_out: list[str] = []
        self.met: set[str | None] = set()  # the names of the charges that were drawn, or said to be left out
        self.is_crossed = False  # an ordinary is to lie over the labels that are drawn now
        self.scale = 1.0  # of the coat that is being drawn
        self._body: list[str] = []
        self._ids: dict[tuple[str, str], str] = {}

    def svg(self, title: str, is_partial: bool) -> str:
        edge = self._define("clipPath", f'><path d="{OUTLINE}"/>')
        defined = "".join(f'<{tag} id="{name}" {rest}</{tag}>' for (tag, rest), name in self._ids.items())
        broken = f'<path d="{OUTLINE}" fill="none" stroke="#fff" stroke-width="4" stroke-dasharray="9 9"/>' * is_partial
        return (
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-3 -3 206 248" width="206" height="248" role="img" '
            f'font-family="{_FONT}" text-anchor="middle" fill-rule="evenodd" stroke-linejoin="round">'
            f"<title>{escape(printable(title))}</title><defs>{defined}</defs>"
            f'<g clip-path="{edge}">{"".join(self._body)}</g>'
            f'<path d="{OUTLINE}" fill="none" stroke="{_INK}" stroke-width="{3 if is_partial else 2}"/>{broken}</svg>'
        )

    def _define(self, tag: str, rest: str) -> str:
        return f"url(#{self._ids.setdefault((tag, rest), f'd{len(self._ids)}')})"

    @contextmanager
    def within(self, outline: Sequence[Piece]) -> Iterator[None]:
        clip = self._define("clipPath", ">" + "".join(piece.element('clip-rule="evenodd"') for piece in outline))
        self._body.append(f'<g clip-path="{clip}">')
        yield
        self._body.append("</g>")

    def stroke(self, outline: Sequence[Piece], width: float = 1.8) -> None:
        width *= math.sqrt(self.scale)
        self._body += (
            piece.element(f'fill="none" stroke="{_INK}" stroke-width="{width / piece.scale:.2f}"') for piece in outline
        )

    def shape(self, outline: Sequence[Piece], paint: Paint, box: Box) -> None:
        """`box` is what the paint's division shares out. The fill hides the strokes where pieces overlap."""
        self.stroke(outline)
        colour = table("colours").get(_tincture(paint, 0))
        if colour and not paint.division and len(paint.tinctures) == 1:
            self._body += (piece.element(f'fill="{colour}"') for piece in outline)
        else:
            with self.within(outline):
                self.ground(paint, box)

    def ground(self, paint: Paint, box: Box) -> None:
        """Covers all that is not clipped away."""
        division, everything = paint.division or "", "M-9-9H209V251H-9Z"
        if len(paint.tinctures) > (3 if division.startswith("tierced") or division == "per pall" else 2):
            self.left_out.append(" and ".join(paint.tinctures[2:]))
        if paint.line and paint.line not in table("lines"):
            self.left_out.append(paint.line)
        if not division:
            is_several = len(paint.tinctures) > 1  # but the blazon does not say how they lie
            self.left_out += [" and ".join(paint.tinctures)] * is_several
            self._fill(everything, "" if is_several else _tincture(paint, 0))
        elif division in _TILES or division == "counter-compony":
            self._fill(everything, _tincture(paint, 0))
            self.left_out += [f"{division} of {paint.pieces}"] * bool(paint.pieces)
            tile, width, height = _TILES.get(division, _TILES["checky"])
            scale = self.scale * (0.55 if box.size < 120 * self.scale else 1)
            if height == width and box.width > 2 * box.height:  # whole rows on a fess or chief
                scale = box.height / height / (1.5 if division == "checky" else 1)
            colour = table("colours").get(_tincture(paint, 1))
            if colour:
                self._put(everything, self._pattern(f'<path d="{tile}" fill="{colour}"/>', width, height, scale, box))
            else:  # a fur within a pattern
                columns, rows = range(min(12, int(box.width / width / scale) + 1)), range(8)
                corners = ((box.x + n * width * scale, box.y + m * height * scale) for n in columns for m in rows)
                with self.within([Piece(tile, f"translate({x:.1f} {y:.1f})scale({scale:.2f})") for x, y in corners]):
                    self._fill(everything, _tincture(paint, 1))
        elif parts := list(self.parts(paint, box)):
            self._fill(everything, _tincture(paint, 0))
            for outline, number in parts:
                self.stroke([Piece(outline)], 1)
                self._fill(outline, _tincture(paint, number))
        else:
            self.left_out.append(" ".join([division, " and ".join(paint.tinctures)]))
            self._fill(everything, "")

    def parts(self, paint: Paint, box: Box) -> Iterator[tuple[str, int]]:
        """Those of a divided field that have not the first tincture."""
        division, line = paint.division or "", paint.line
        if division in _HALVES or division == "per chief":
            shift = {"per chief": -0.22, "per chevron": 0.04}.get(division, 0)
            yield self._beyond(_HALVES.get(division, "fess"), box, shift, line), 1
        elif (shape := division.removeprefix("tierced per ")) in ("fess", "pale", "bend"):
            step = 1 / 4 if shape == "bend" else 1 / 6
            yield from ((self._beyond(shape, box, shift, line), n) for n, shift in enumerate((-step, step), 1))
        elif division in _STRIPES:
            shape, pieces = _STRIPES[division], min(paint.pieces or 6, 24)
            reach = {"fess": 1, "pale": 1, "chevron": 1.2}.get(shape, 1.6)
            for n in range(1, pieces):
                yield self._beyond(shape, box, reach * (n / pieces - 0.5), line, min(1, 7 / pieces)), n % 2
        elif division in ("quarterly", "per saltire"):
            first, second = ("fess", "pale") if division == "quarterly" else ("bend", "bend sinister")
            yield self._beyond(first, box, 0, line) + self._beyond(second, box, 0, line), 1
        elif division == "gyronny":
            (x, y), pieces = box.centre, min(paint.pieces or 8, 16)
            turns = [2 * math.pi * n / pieces for n in range(pieces + 1)]
            rim = [(x + 3 * box.width * math.sin(turn), y - 3 * box.height * math.cos(turn)) for turn in turns]
            for n in range(0, pieces, 2):  # the first gyron is that in chief, to the dexter of the middle
                yield path(trace([rim[n], (x, y), rim[n + 1]], line, self.scale)), 1

    def _beyond(self, shape: str, box: Box, shift: float, line: str | None, fineness: float = 1) -> str:
        """All that lies below a line, or to its sinister."""
        edge = trace(course(shape, box, shift)[0], line, self.scale * fineness)
        (x, y), (last_x, last_y) = edge[0], edge[-1]
        if shape == "pale":
            return path([*edge, (last_x, 600), (600, 600), (600, -99), (x, -99)])
        return path([*edge, (600, last_y), (600, 600), (-400, 600), (-400, y)])

    def _fill(self, outline: str, tincture: str) -> None:
        colours, origin = table("colours"), Box(0, 0, 0, 0)
        if tincture in colours:
            self._put(outline, colours[tincture])
        elif tincture in table("ermines"):
            ground, spots = (colours[each] for each in table("ermines")[tincture])
            spot = table("charges")["ermine spot"]
            tile = "".join(
                f'<path d="{spot}" fill="{spots}" transform="translate({at})"/>' for at in ("42 60", "126 170")
            )
            self._put(outline, ground)
            self._put(outline, self._pattern(tile, 168, 225, 0.2 * math.sqrt(self.scale), origin))
        elif tincture in ("vair", "counter-vair"):
            tile, width, height = _TILES["vairy" if tincture == "vair" else tincture]
            tile = f'<path d="{tile}" fill="{colours["azure"]}"/>'
            self._put(outline, colours["argent"])
            self._put(outline, self._pattern(tile, width, height, 0.67 * self.scale, origin))
        else:
            marks = '<g font-size="13" fill="#8c8c8c"><text x="6" y="12">?</text><text x="18" y="26">?</text></g>'
            self._put(outline, _UNKNOWN)
            self._put(outline, self._pattern(marks, 24, 28, 1, origin))

    def _put(self, outline: str, fill: str) -> None:
        self._body.append(f'<path d="{outline}" fill="{fill}"/>')

    def _pattern(self, tile: str, width: float, height: float, scale: float, box: Box) -> str:
        return self._define(
            "pattern",
            f'patternUnits="userSpaceOnUse" width="{width}" height="{height}" '
            f'patternTransform="translate({box.x:.1f} {box.y:.1f})scale({scale:.3f})">{tile}',
        )

    def label(self, words: str, box: Box, paint: Paint) -> None:
        """As large as fits. On a fur or a divided paint the letters have a halo."""
        words = printable(words)
        wrapped = (textwrap.wrap(words, n, break_long_words=False) for n in (6, 9, 12, 16, 24, 60))

        def fitting(lines: list[str]) -> float:
            return min(20, 1.6 * box.width / max(map(len, lines)), 0.78 * box.height / len(lines))

        lines = max(wrapped, key=lambda lines: (fitting(lines), -len(lines)))
        size, (x, y) = fitting(lines), box.centre
        colour = None if paint.division else table("colours").get(_tincture(paint, 0))
        is_dark = bool(colour) and int(str(colour)[3:5], 16) < 0x90
        text = "".join(
            f'<text x="{x:.1f}" y="{y + size * (1.12 * (n - (len(lines) - 1) / 2) + 0.33):.1f}">{escape(line)}</text>'
            for n, line in enumerate(lines)
        )
        if not colour:
            self._body.append(f'<g font-size="{size:.1f}" stroke="#fff" stroke-width="{size / 3:.1f}">{text}</g>')
        self._body.append(f'<g font-size="{size:.1f}" fill="{"#fff" if is_dark else _INK}">{text}</g>')


def _tincture(paint: Paint, number: int) -> str:
    """Empty if it is not given, or is in doubt."""
    return paint.tinctures[number] if number < len(paint.tinctures) and not paint.alternatives else ""
