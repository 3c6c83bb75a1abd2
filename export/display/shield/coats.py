"""Draws a coat: its quarters, its field and its ordinaries, and gives the other charges their room."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from pecia.export.display.shield import places
from pecia.export.display.shield.canvas import Canvas, Piece
from pecia.export.display.shield.charges import Ground, draw_charge, draw_strewn, words_for
from pecia.export.display.shield.geometry import WHOLE, Box, Point, band, course, path, polygon, rectangle, table, trace
from pecia.mappings.notation.blazon import Blazon, Charge, Detail, Paint

# The share of the field that each takes, measured upright; for a pale, across.
_BANDS = {"fess": 0.27, "pale": 0.3, "bend": 0.34, "bend sinister": 0.34, "chevron": 0.25}
_NARROW = {
    "bar": "fess",
    "bar gemel": "fess",
    "pallet": "pale",
    "bendlet": "bend",
    "baton": "bend",
    "chevronel": "chevron",
}
_CENTRAL = {*_BANDS, *_NARROW, "cross", "saltire", "pile", "pall", "fret"}
_BASES = ("base", "mount", "terrace", "water")
# In the order in which they lie over each other.
_EDGES = (*_BASES, "flaunch", "orle", "tressure", "bordure", "chief", "quarter", "canton", "label")
# The division that cuts an ordinary into one row of squares.
_COMPONY = {
    "fess": ("paly", 5),
    "chief": ("paly", 5),
    "pale": ("barry", 5),
    "bend": ("bendy sinister", 7),
    "bend sinister": ("bendy", 7),
    "bordure": ("gyronny", 16),
}
_DRAWN_FORMS = {"sinister", "dexter", "enhanced", "abased", "throughout"}
_DRAWN_DETAILS = ("cotised", "fimbriated", "voided")


def draw_coat(canvas: Canvas, coat: Blazon, box: Box) -> None:
    if coat.quarters:
        _draw_quarters(canvas, coat, box)
    canvas.scale = math.sqrt(box.width * box.height / (WHOLE.width * WHOLE.height))
    _Field(canvas, Ground(coat.ground, box)).draw(coat.figures, is_painted=bool(coat.quarters))
    # Whatever has found no place is named, however the blazon tied it to the rest.
    charges = (charge for figure in coat.figures for charge in figure.walk() if not _kind(charge))
    canvas.left_out += [words_for(charge) for charge in charges if charge.name not in canvas.met]
    if coat.escutcheon:
        small = box.part(0.31, 0.31, 0.69, 0.69)
        outline = [Piece(path(_rim(small, 0.2 * small.size)))]
        canvas.stroke(outline, 2.5)
        with canvas.within(outline):
            draw_coat(canvas, coat.escutcheon, small)


def _draw_quarters(canvas: Canvas, coat: Blazon, box: Box) -> None:
    numbered: dict[int, Blazon] = {}
    for at, quarter in enumerate(coat.quarters, 1):
        for each in [int(n) for n in (quarter.position or "").split(", ") if n.isdecimal()] or [at]:
            if numbered.setdefault(each, quarter) is not quarter:
                canvas.left_out.append(quarter.text)
    count, how = max(numbered), coat.marshalling or ""
    if how == "quarterly" and count == 2 and len(numbered) == 2:  # "X quartering Y"
        numbered |= {3: numbered[2], 4: numbered[1]}
    if how == "quarterly" and count <= 16:
        columns = 2 if count <= 4 else 3 if count in (5, 6, 9) else 4
        rows = max(2, math.ceil(count / columns))
    elif how in ("impaled", "per pale", "tierced per pale", "per fess", "tierced per fess") and count <= 4:
        columns, rows = (1, max(2, count)) if "fess" in how else (max(2, count), 1)
    else:
        canvas.ground(Paint(), box)
        canvas.left_out.append(f"the coats that are joined {how}")
        return
    canvas.left_out += filter(None, [coat.ground.line])
    for at in range(columns * rows):
        row, column = divmod(at, columns)
        part = box.part(column / columns, row / rows, (column + 1) / columns, (row + 1) / rows)
        outline = [Piece(rectangle(part._replace(height=part.height + 14 * (row == rows - 1))))]
        with canvas.within(outline):
            draw_coat(canvas, numbered.get(at + 1, Blazon("")), part)
        canvas.stroke(outline, 1)


def _rim(box: Box, corner: float, is_plain: bool = True) -> list[Point]:
    """Clockwise, with the lower corners rounded; or cut off, where a line is to run along it."""
    turns = [n * math.pi / 12 for n in range(0, 7, 1 if is_plain else 6)]
    (left, top), (right, bottom) = box.at(0, 0), box.at(1, 1)
    curve = [(corner * (1 - math.cos(turn)), bottom - corner * (1 - math.sin(turn))) for turn in turns]
    return [(left, top), (right, top), *((right - x, y) for x, y in curve), *((left + x, y) for x, y in curve[::-1])]


def _kind(charge: Charge) -> str:
    """The ordinary that it is drawn as, if any. A cross patty is a charge like a mullet."""
    shape, forms = charge.shape or "", set(charge.attitudes)
    if charge.semy or charge.of or shape not in (*_CENTRAL, *_EDGES) or (shape in _BASES and charge.arrangement):
        return ""
    if shape in ("cross", "saltire", "fret", "pall"):
        is_small = charge.count != 1 or charge.position not in (None, "in the centre")
        return "" if is_small or forms - _DRAWN_FORMS else shape
    if shape in _EDGES:
        return shape if charge.count == 1 or shape in ("flaunch", "tressure", "water") else ""
    shape = _NARROW.get(shape, shape)
    return "bend sinister" if shape == "bend" and "sinister" in forms else shape


def _with_usual_number(charge: Charge) -> Charge:
    """An orle of martlets has eight, and crossed keys are two."""
    count = charge.count or {"in orle": 8, "in saltire": 2}.get(charge.arrangement or "")
    return replace(charge, count=count, between=tuple(map(_with_usual_number, charge.between)))


def _unfolded(figures: Sequence[Charge]) -> Iterator[Charge]:
    """Ordinaries that the blazon ties to another figure lie on the field like any other."""
    for figure in map(_with_usual_number, figures):
        if made_of := next((each for each in figure.attached if each.tie == "of" and _kind(figure)), None):
            # "A fess of five fusils" is five fusils in fess.
            yield replace(made_of, tie=None, arrangement=f"in {_kind(figure)}", between=figure.between)
            continue
        # In "a fess fretty between six annulets" they are around the fess.
        strewn_between = [other for each in figure.charged_with if each.semy for other in each.between]
        figure = replace(figure, between=(*figure.between, *strewn_between))
        if figure.count == 2 and [(each.tie, each.count) for each in figure.attached] == [("holding", 1)]:
            # Two lions support one tower between them.
            holders = replace(figure, attached=(), between=(), position="in the flanks")
            yield replace(figure.attached[0], tie=None, between=(holders, *figure.between))
            continue
        apart = [each for each in figure.attached if each.tie != "or" and (_kind(each) or _kind(figure) in _CENTRAL)]
        around = [each for each in figure.between if _kind(each)]
        kept = replace(
            figure,
            attached=tuple(each for each in figure.attached if each not in apart),
            between=tuple(each for each in figure.between if each not in around),
        )
        for each in around:
            if _kind(figure) == "fess" and each.count == 2 and _kind(each) in ("fess", "chevron"):
                yield from (replace(each, count=1, position=position) for position in ("in chief", "in base"))
            elif _kind(figure) == _kind(each) and each.count == 2:
                cotises = Detail("cotised", next(iter(each.paint.tinctures), "?"))
                kept = replace(kept, details=(*kept.details, cotises))
            else:
                kept = kept if _kind(figure) else replace(kept, position=kept.position or "in the centre")
                yield each
        yield kept
        for each in apart:
            position = {"ensigned with": "in chief", "upon": "in base"}.get(str(each.tie), each.position)
            yield from _unfolded([replace(each, tie=None, position=position, over_all=each.tie == "surmounted by")])


class _Field:
    """One coat. `_room` is what its chief, bordure and base leave to the rest."""

    def __init__(self, canvas: Canvas, ground: Ground) -> None:
        self._canvas, self._ground, self._room = canvas, ground, ground.box
        self._taken: list[Box] = []

    def draw(self, figures: Sequence[Charge], is_painted: bool = True) -> None:
        figures, box = list(_unfolded(figures)), self._ground.box
        edges = sorted((each for each in figures if _kind(each) in _EDGES), key=lambda each: -_EDGES.index(_kind(each)))
        rooms = [self._make_room(edge) for edge in edges]
        if not is_painted:  # all the pieces of a division are to be seen under a chief and within a bordure
            is_narrowed = not {"chief", "bordure"}.isdisjoint(map(_kind, edges))
            self._ground = self._ground._replace(box=self._room if is_narrowed else box)
            self._canvas.ground(*self._ground)
        for figure in (each for each in figures if each.semy):
            self._strew(figure)
        rest = [each for each in figures if not each.semy and _kind(each) not in _EDGES]
        rest += [each for edge in edges for each in edge.between]
        self._canvas.is_crossed = any(map(_kind, (each for each in rest if each.over_all)))
        self._draw_middle([each for each in rest if not each.over_all])
        self._canvas.is_crossed = False
        for edge, room in reversed(list(zip(edges, rooms, strict=True))):
            self._draw_edge(edge, room)
        for figure in (each for each in rest if each.over_all):
            self._taken, self._room = [], box if _kind(figure) else self._room.part(0.12, 0.12, 0.88, 0.88)
            self._draw_middle([figure])

    def _strew(self, charge: Charge) -> None:
        """In "quarterly argent and gules fretty or" only the last tincture is fretty."""
        canvas, (paint, box) = self._canvas, self._ground
        is_partly = paint.division == "quarterly" and charge.pattern == "fretty"
        is_halved = paint.division == "quarterly" or (paint.division or "").startswith("per ")
        is_partly |= is_halved and charge.paint.tinctures == paint.tinctures[:1]
        parts = [Piece(outline) for outline, _ in canvas.parts(paint, box)] if is_partly else []
        if charge.position and not (parts and "second" in charge.position):
            canvas.left_out.append(f"{words_for(charge)} {charge.position}")
            return
        with canvas.within(parts[:1] or [Piece(rectangle(box.inset(-20)))]):
            draw_strewn(canvas, charge, box, self._ground, 50 * canvas.scale)

    def _make_room(self, edge: Charge) -> Box:
        room, kind = self._room, _kind(edge)
        if kind == "chief":
            self._room = room.part(0, 0.28, 1, 1)
        elif kind in _BASES:
            self._room = room.part(0, 0, 1, 0.82)
        elif kind == "flaunch":
            self._room = room.part(0.2, 0, 0.8, 1)
        elif kind in ("bordure", "orle", "tressure"):
            self._room = room.inset((0.125 if kind == "bordure" else 0.16) * room.size)
        return room

    def _draw_middle(self, figures: list[Charge]) -> None:
        ordinaries = [each for each in figures if _kind(each)]
        main = next((each for each in ordinaries if each.position in (None, "in the centre")), None)
        around = [other for each in figures for other in _with_neighbours(each)]
        charges = [each for each in figures if not _kind(each)]
        free = [each for each in charges if not each.position and each.arrangement != "in orle"]
        around += [each for each in charges if each not in free]
        room = self._room
        if main:
            kind, whole = _kind(main), room.part(0.08, 0.06, 0.92, 0.94)
            if places.number(main) > 1 and kind != "pale" and any(each.position == "in chief" for each in around):
                # Several bars or piles make way for what is in chief.
                for each in [each for each in around if each.position == "in chief" and kind == "fess"]:
                    self._place(each, places.arranged(each, room.part(0.04, 0.02, 0.96, 0.25)))
                    around.remove(each)
                    self._room = room.part(0, 0.16, 1, 1)
            if any(each.position == "in chief" for each in around):
                whole = whole.part(0, 0.34, 1, 1)
            # What is named before the ordinary lies under it.
            for each in [each for each in free if figures.index(each) < figures.index(main)]:
                self._canvas.is_crossed = True
                draw_charge(self._canvas, each, places.arranged(each, whole), self._ground)
                self._canvas.is_crossed = False
                free.remove(each)
            breadth = [self._draw_ordinary(each) for each in ordinaries][ordinaries.index(main)]
            for each in (*around, *free):
                # What is not said to be between several bars or pallets lies over them.
                is_over = each in free and places.number(main) > 1 and kind != "chevron"
                self._place(each, places.arranged(each, whole) if is_over else self._beside(main, each, breadth))
            return
        for each in ordinaries:
            self._draw_ordinary(each)
        positions = {each.position for each in (*around, *ordinaries)}
        has_ring = any(not each.position for each in around)
        top, bottom = 0.3 if "in chief" in positions else 0.05, 0.7 if "in base" in positions else 0.95
        side = 0.08 if positions <= {"in chief", "in base"} else 0.28
        if has_ring and not all(each.count == 2 for each in around):
            side, top, bottom = (0.2, 0.2, 0.8) if places.number(around[0]) > 4 else (side, 0.29, 0.71)
        middle = room.part(side, top, 1 - side, bottom)
        if len(free) > 1:
            self._canvas.left_out.append("how the charges stand to each other")
        for at, each in enumerate(free):
            space = middle.part(0, at / len(free), 1, (at + 1) / len(free))
            is_band = each.arrangement in ("in fess", "in bend", "in chevron") and len(free) == 1 and each.between
            self._place(
                each,
                places.arranged(
                    each,
                    room.part(0, 0.33, 1, 0.67)
                    if is_band and each.arrangement == "in fess"
                    else room
                    if is_band
                    else space,
                ),
            )
        lying = (free[0].arrangement or "").removeprefix("in ") if free and places.number(free[0]) > 1 else ""
        for each in around:
            is_alone = not free and positions <= {"in chief", "in base"} and len(positions) == 2
            if self._ground.paint.division == "quarterly" and not free and each.position not in ("in chief", "in base"):
                self._place(each, places.beside("quarterly", each, room, 0.02))
                continue
            self._place(
                each,
                places.beside(lying if lying in (*_BANDS, "saltire") else "", each, room, 0.06 if is_alone else 0.4),
            )

    def _beside(self, main: Charge, charge: Charge, breadth: float) -> list[Box]:
        kind, count, room = _kind(main), places.number(main), self._room
        if kind == "fess" and count > 1 and charge.arrangement != "in orle":
            gap = 1 / (2 * count + 1)
            gaps = [room.part(0.04, 2 * n * gap, 0.96, (2 * n + 1) * gap) for n in range(count + 1)]
            total = places.number(charge)
            rows = charge.rows if len(charge.rows) == len(gaps) and sum(charge.rows) == total else ()
            rows = rows or ({6: (3, 2, 1), 9: (3, 3, 3)}.get(total, ()) if count == 2 and not charge.position else ())
            if rows:
                return [box for n, space in zip(rows, gaps, strict=True) if n for box in places.in_rows([n], space)]
            if count == 2 and (charge.position == "in the centre" or charge.arrangement == "in fess"):
                return places.in_rows([total], gaps[1])
            if count == 2 and charge.arrangement == "in pale" and total == 3:
                return [box for space in gaps for box in places.in_rows([1], space)]
        if kind == "chevron" and count > 1 and charge.count == 2 and not charge.position:
            charge = replace(charge, position="in chief")
        if kind == "pile":
            return places.beside("pale", charge, room.part(0, 0.45, 1, 1), 0.36) if count == 1 else []
        return places.beside({"fret": "saltire", "pall": "saltire"}.get(kind, kind), charge, room, breadth)

    def _place(self, charge: Charge, boxes: list[Box]) -> None:
        """Better left out, and said to be, than drawn over another."""
        squares = [box.spot(0.5, 0.5, 1) for box in boxes]
        if any(box.overlaps(other) for box in squares for other in self._taken):
            boxes = []
        self._taken += squares * bool(boxes)
        draw_charge(self._canvas, charge, boxes, self._ground)

    def _draw_ordinary(self, charge: Charge) -> float:
        """Gives the share of the field that it takes."""
        kind, room, count, line = _kind(charge), self._room, places.number(charge), charge.line
        scale = self._canvas.scale
        is_laden = any(not each.semy for each in charge.charged_with)
        if charge.position in ("in chief", "in base") and kind in ("fess", "chevron"):
            room = room.part(0, 0, 1, 0.38) if charge.position == "in chief" else room.part(0, 0.62, 1, 1)
        elif charge.position not in (None, "in the centre") and (kind, charge.position) != ("pile", "in chief"):
            self._canvas.left_out.append(f"{charge.name} {charge.position}")
        if charge.count is None:
            self._canvas.left_out.append(f"the number of each {charge.name}")
        if kind == "pile":
            return self._draw_piles(charge)
        if kind not in _BANDS:
            wide = 0.06 if kind == "fret" else 0.27 if is_laden else 0.22
            under = self._paint(charge, lambda share: _crossing(kind, room, wide * share, line, scale), room)
            self._bear(charge, under, lambda n: places.on_ordinary(kind, n, room, 0.8 * wide) if kind != "pall" else [])
            return wide + 0.03
        wide = _BANDS[kind] * (1.15 if is_laden else 1) * (0.45 if charge.shape in _NARROW else 1)
        wide *= 1.3 if room.height < 0.5 * room.width else 1
        if count > 1:
            wide = {"fess": 1, "pale": 1, "chevron": 0.85}.get(kind, 1.35) / (2 * count + 1)
        moved = 0.16 * (("abased" in charge.attitudes) - ("enhanced" in charge.attitudes)) + 0.05 * (count > 1) * (
            kind == "chevron"
        )
        shifts = [moved + 2 * wide * (n - (count - 1) / 2) for n in range(count)]
        breadth = wide * (2 * count - 1)
        if charge.shape == "bar gemel":
            shifts, wide = [shift + side * 0.035 for shift in shifts for side in (-1, 1)], 0.035

        def outline(share: float) -> list[str]:
            courses, half = (course(kind, room, shift) for shift in shifts), share * wide / 2
            return [
                band(middle, (x * half, y * half), line, scale * min(1, 0.5 + 3 * wide)) for middle, (x, y) in courses
            ]

        extent = room.part(0, 0.5 - wide / 2, 1, 0.5 + wide / 2) if kind == "fess" and count == 1 else room
        under = self._paint(charge, outline, extent)
        size = (
            wide
            * (room.width if kind == "pale" else room.height)
            / room.size
            * (0.8 if kind in ("fess", "pale") else 0.6)
        )

        def borne(total: int) -> list[Box]:
            # Either they are shared among the bars, or each bears them all.
            numbers = {(2, 3): [2, 1], (3, 6): [3, 2, 1]}.get((count, total))
            numbers = numbers or [total // count if total % count == 0 and total > count + 1 else total] * count
            step = (1, 0) if kind == "pale" else (0, 1)
            rooms = [room.part(s * step[0], s * step[1], 1 + s * step[0], 1 + s * step[1]) for s in shifts]
            return [
                box
                for n, each in zip(numbers, rooms, strict=False)
                for box in places.on_ordinary(kind, n, each, size * (0.85 if line else 1))
            ]

        self._bear(charge, under, borne)
        is_cotised = any(detail.name == "cotised" for detail in charge.details)
        return breadth * (1.55 if is_cotised else 1) + (0.1 if line == "dancetty" else 0.04 if line else 0)

    def _draw_piles(self, charge: Charge) -> float:
        room, count = self._room, places.number(charge)
        half, is_joined = 0.3 if count == 1 else 0.38 / count, charge.arrangement == "in pile"
        tops = [(n + 0.5) / count for n in range(count)]
        corners = [[(x - half, -0.03), (x + half, -0.03), (0.5 if is_joined else x, 0.9)] for x in tops]
        piles = [polygon([room.at(*at) for at in each], charge.line, 0.7 * self._canvas.scale) for each in corners]
        under = self._paint(charge, lambda _: piles, room, ())
        heads = [room.spot(x, 0.12, 1.2 * half) for x in tops]
        space = room.part(0.3, 0.02, 0.7, 0.42)
        self._bear(
            charge,
            under,
            lambda n: places.arranged(Charge(None), space, n) if count == 1 else heads * (n in (1, count)),
        )
        return 2 * half

    def _draw_edge(self, charge: Charge, room: Box) -> None:
        kind, line, scale, size = _kind(charge), charge.line, self._canvas.scale, room.size
        space: Box | None = None
        if kind in ("bordure", "orle", "tressure"):
            self._draw_border(charge, room)
            return
        if kind == "chief":
            space = room.part(0, 0, 1, 0.28)
            pieces = [path([*trace([space.at(1, 1), space.at(0, 1)], line, scale), space.at(-1, -1), space.at(2, -1)])]
        elif kind in _BASES:
            space, rise = room.part(0, 0.8, 1, 1), 0.75 * (kind == "mount")
            top = (
                [space.at(n / 12, rise * (n / 6 - 1) ** 2) for n in range(13)]
                if rise
                else [space.at(0, 0), space.at(1, 0)]
            )
            edge = top if rise else trace(top, line or "wavy" * (kind == "water"), scale)
            pieces = [path([*edge, space.at(2, 2), space.at(-1, 2)])]
        elif kind == "flaunch":
            curve = [(0.24 * math.sin(n * math.pi / 16) - 0.02, n / 16) for n in range(17)]
            pieces = [path(room.at(abs(side - x) if side else x, y) for x, y in curve) for side in (0, 1)]
        elif kind == "label":
            count = min(charge.points or 3, 9)
            points = places.in_rows([count], room.part(0.1, 0.1, 0.9, 0.25))
            points = [
                Box(each.centre[0] - 0.045 * size, room.at(0, 0.1)[1], 0.09 * size, 0.15 * size) for each in points
            ]
            under = self._paint(
                charge, lambda _: [rectangle(room.part(0, 0.07, 1, 0.115)), *map(rectangle, points)], room, ()
            )
            self._bear(
                charge,
                under,
                lambda n: [
                    box for each in points for box in places.in_rows([1] * (n // count if n > count else n), each)
                ],
            )
            return
        else:
            share, is_sinister = 0.5 if kind == "quarter" else 0.35, "sinister" in charge.attitudes
            space = room.part(is_sinister * (1 - share), 0, 1 if is_sinister else share, share * 0.93)
            pieces = [polygon([space.at(*at) for at in ((0, 0), (1, 0), (1, 1), (0, 1))], line, 0.6 * scale)]
        under = self._paint(charge, lambda _: pieces, space or room, ())
        borne = [each for each in charge.charged_with if not each.semy]
        if not space:
            self._canvas.left_out += map(words_for, borne)
        elif kind == "chief" and not any(map(_kind, borne)):
            self._draw_row(borne, space.part(0.04, 0.06, 0.96, 0.9), under)
        else:
            with self._canvas.within([Piece(each) for each in pieces]):
                self._canvas.scale *= 0.5
                _Field(self._canvas, Ground(under.paint, space)).draw(borne)
                self._canvas.scale = scale
        if charge.paint.tinctures == ("proper",) and space and not borne:
            self._canvas.label(f"{charge.name} proper", space.part(0.2, 0.3, 0.8, 0.9), charge.paint)

    def _draw_row(self, charges: Sequence[Charge], space: Box, under: Ground) -> None:
        """On a chief."""
        for at, charge in enumerate(charges):
            own = space.part(at / len(charges), 0, (at + 1) / len(charges), 1)
            if "dexter" in (charge.position or "") or "sinister" in (charge.position or ""):
                own = space.part(0, 0, 0.3, 1) if "dexter" in str(charge.position) else space.part(0.7, 0, 1, 1)
            if len(charge.between) == 1 and charge.between[0].count == 2:
                sides = places.in_rows([3], own)[::2]
                draw_charge(self._canvas, charge.between[0], sides, under)
                own = own.part(0.33, 0, 0.67, 1)
            else:
                self._canvas.left_out += map(words_for, charge.between)
            draw_charge(self._canvas, charge, places.arranged(charge, own), under)

    def _draw_border(self, charge: Charge, room: Box) -> None:
        kind, size, scale = _kind(charge), room.size, self._canvas.scale

        def rim(share: float, line: str | None = None) -> str:
            return polygon(_rim(room.inset(share * size), 0.11 * size, not line), line, -0.7 * scale)

        if kind == "bordure":
            rings = [rectangle(room.inset(-20)) + rim(0.125, charge.line)]
        elif kind == "orle":
            rings = [rim(0.07, charge.line) + rim(0.15, charge.line)]
        else:
            is_double = charge.count == 2 or "double" in charge.attitudes
            rings = [rim(0.07) + rim(0.095), *[rim(0.125) + rim(0.15)] * is_double]
            if any(form.startswith("flory") for form in charge.attitudes):
                lily = Charge("fleur-de-lis", "fleur-de-lis", 1, charge.paint)
                draw_charge(
                    self._canvas, lily, places.around_edge(8, room.inset(0.02 * size), 0.18 * size), self._ground
                )
            forms = tuple(form for form in charge.attitudes if form != "double" and not form.startswith("flory"))
            charge = replace(charge, attitudes=forms)
        # A bordure that is strewn with something bears eight.
        borne = (
            replace(each, semy=False, count=8) if each.semy and each.pattern != "fretty" else each
            for each in charge.charged_with
        )
        charge = replace(charge, charged_with=tuple(borne))
        under = self._paint(charge, lambda _: rings, room, ())
        self._bear(
            charge, under, lambda n: places.around_edge(n, room.inset(0.012 * size), 0.1 * size) * (kind == "bordure")
        )

    def _paint(
        self, charge: Charge, outline: Callable[[float], list[str]], box: Box, details: Sequence[str] = _DRAWN_DETAILS
    ) -> Ground:
        """An ordinary, whose `outline` can be had at any share of its width; and whatever is strewn on it."""
        if charge.paint.division == "compony":
            division, pieces_in_all = _COMPONY.get(_kind(charge), ("compony", None))
            charge = replace(charge, paint=replace(charge.paint, division=division, pieces=pieces_in_all))
        canvas, under = self._canvas, self._ground.for_charge(charge, box)

        def hollow(outer: float, inner: float) -> list[Piece]:
            return [Piece(a + b) for a, b in zip(outline(outer), outline(inner), strict=True)]

        pieces = list(map(Piece, outline(1)))
        for name, tincture in charge.details:
            own = Ground(Paint((tincture,)), box) if tincture else under
            if name not in details:
                canvas.left_out.append(f"{charge.name} {name}")
            elif name == "voided":
                if own.paint != under.paint:
                    canvas.shape(pieces, *own)
                pieces = hollow(1, 0.55)
            else:
                canvas.shape(hollow(1.55, 1.27) if name == "cotised" else hollow(1.22, 0.9), *own)
        forms = [form for form in charge.attitudes if form not in _DRAWN_FORMS]
        forms += [charge.line] if charge.line and charge.line not in table("lines") else []
        canvas.left_out += [f"{charge.name} {form}" for form in forms] + list(map(words_for, charge.attached))
        canvas.shape(pieces, *under)
        for each in (each for each in charge.charged_with if each.semy):
            with canvas.within(pieces):
                draw_strewn(canvas, each, self._room if box == self._room else box, under, 28 * canvas.scale)
        return under

    def _bear(self, ordinary: Charge, under: Ground, boxes: Callable[[int], list[Box]]) -> None:
        """What lies on an ordinary shares one row; "a rose between two mullets" has the middle of it."""
        row: list[Charge] = []
        for charge in (each for each in ordinary.charged_with if not each.semy):
            around = [each for each in charge.between for _ in range(places.number(each))]
            middle = 0 if _kind(ordinary) in ("cross", "saltire") else len(around) // 2
            row += [*around[:middle], *[charge] * places.number(charge), *around[middle:]]
        if not row:
            return
        found = boxes(len(row))
        if len(row) == 1 and row[0].position in ("in chief", "in dexter chief") and _kind(ordinary) != "chevron":
            found = boxes(3)[:1]
        for charge in dict.fromkeys(row):
            if charge.shape in (*_BANDS, *_NARROW):  # it would run across or along the other, as no label can
                self._canvas.left_out.append(words_for(charge))
                continue
            own = [box for at, box in enumerate(found) if row[at % len(row)] == charge]
            draw_charge(self._canvas, charge, own, under)


def _with_neighbours(charge: Charge) -> Iterator[Charge]:
    for other in charge.between:
        yield other
        yield from _with_neighbours(other)


def _crossing(kind: str, box: Box, share: float, line: str | None, scale: float) -> list[str]:
    """A cross, saltire, pall or fret."""
    (x, y), half = box.centre, share * box.size / 2
    slant = math.atan2(box.width, min(box.height, 1.05 * box.width))
    turns = {"cross": [n * math.pi / 2 for n in range(4)], "pall": [slant, math.pi, 2 * math.pi - slant]}.get(
        kind, [slant, math.pi - slant, math.pi + slant, 2 * math.pi - slant]
    )
    corners, reach = [], math.hypot(box.width, box.height) * 0.75
    for turn, following in zip(turns, [*turns[1:], turns[0] + 2 * math.pi], strict=True):
        dx, dy, between = math.sin(turn), -math.cos(turn), (turn + following) / 2
        inner = half / math.sin((following - turn) / 2)
        corners += [(x + reach * dx + side * half * dy, y + reach * dy - side * half * dx) for side in (1, -1)]
        corners.append((x + inner * math.sin(between), y - inner * math.cos(between)))
    found = [polygon(corners, line, 0.85 * scale)]
    if kind == "fret":
        radii = (0.36 * box.size + side * 1.4 * half for side in (1, -1))
        found.append("".join(path([(x, y - r), (x + r, y), (x, y + r), (x - r, y)]) for r in radii))
    return found
