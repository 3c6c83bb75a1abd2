"""Draws charges that may stand anywhere: by their outline if they are geometric, or else as a label."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pecia.export.display.shield import places
from pecia.export.display.shield.canvas import Canvas, Piece
from pecia.export.display.shield.geometry import Box, band, course, rectangle, star, table
from pecia.mappings.notation.blazon import Charge, Paint

_TURNS = {"reversed": 180, "fesswise": -90, "bendwise": -45, "contourny": 90, "increscent": -90}
_UNSEEN = {"conjoined", "couped", "palewise"}
_HOLES = ("pierced", "voided")
# The shares of a box that go to a charge, and to what is tied to it.
_TIES = {
    "ensigned with": ((0, 0.3, 1, 1), (0.2, 0, 0.8, 0.29)),
    "upon": ((0, 0, 1, 0.72), (0, 0.73, 1, 1)),
    "holding": ((0.36, 0, 1, 1), (0, 0.1, 0.35, 0.6)),
    "with": ((0, 0, 1, 0.68), (0.1, 0.69, 0.9, 1)),
    "within": ((0.24, 0.24, 0.76, 0.76), (0, 0, 1, 1)),
    "surmounted by": ((0, 0, 1, 1), (0.15, 0.55, 0.85, 0.95)),
}


class Ground(NamedTuple):
    """What lies under a charge, which may take its tinctures."""

    paint: Paint
    box: Box

    def for_charge(self, charge: Charge, box: Box) -> "Ground":
        paint = charge.paint
        if not paint.counterchanged or (paint.division and len(paint.tinctures) > 1):
            return Ground(paint, box)
        return Ground(
            replace(self.paint, tinctures=self.paint.tinctures[::-1]) if self.paint.division else Paint(), self.box
        )


def words_for(charge: Charge) -> str:
    name = charge.variety or charge.name or "?"
    if charge.of:  # a hind's head is named a stag's
        name = name.rpartition("'s ")[2]
    forms = [each for each in charge.attitudes if each != "demi"]
    # One label cannot lie in bend, so it says so.
    if charge.arrangement and (charge.count == 1 or charge.arrangement.endswith("wise")):
        forms.append(charge.arrangement)
    forms += [detail.name for detail in charge.details if detail.name in (*_HOLES, "cotised")]
    points = f"of {charge.points}" if charge.points else ""
    owner = f"{charge.of}’s" if charge.of else ""
    return " ".join(filter(None, ["demi" * ("demi" in charge.attitudes), owner, name, points, *forms, charge.line]))


def draw_charge(canvas: Canvas, charge: Charge, boxes: Sequence[Box], ground: Ground) -> None:
    canvas.met.add(charge.name)
    if not boxes:
        canvas.left_out.append(words_for(charge))
    if not charge.semy and (charge.count is None or charge.count > places.MOST):
        canvas.left_out.append(f"the number of each {words_for(charge)}")
    is_crossed = charge.arrangement == "in saltire" and charge.count == 2
    # Lest a blazon of charges upon charges upon charges should multiply without end.
    has_room = all(box.size > 7 for box in boxes) and not charge.semy
    others = (*charge.attached, *charge.charged_with)
    canvas.left_out += [words_for(other) for other in others if not has_room or (other.tie and other.tie not in _TIES)]
    for box in boxes:
        for other in (
            each for each in charge.attached if has_room and each.tie in _TIES and each.tie != "surmounted by"
        ):
            own, theirs = _TIES[str(other.tie)]
            draw_charge(canvas, other, places.arranged(other, box.part(*theirs)), ground)
            box = box.part(*own)
        under = ground.for_charge(charge, box)
        outline = None if is_crossed else _outline(charge, box)
        if outline:
            _geometric(canvas, charge, outline, box, under, ground)
        else:
            _placeholder(canvas, charge, box, under, is_crossed)
        borne = [each for each in others if has_room and each.tie in (None, "surmounted by")]
        space = box.spot(0.5, 0.48, 0.62) if outline else box.part(0.12, 0.56, 0.88, 0.96)
        for other, room in zip(borne, places.in_rows([1] * len(borne) or [1], space), strict=False):
            if other.semy:
                with canvas.within(outline or [Piece(rectangle(box))]):
                    draw_strewn(canvas, other, box, under, box.size / 3)
            else:
                draw_charge(canvas, other, places.arranged(other, room), under)


def draw_strewn(canvas: Canvas, charge: Charge, box: Box, ground: Ground, step: float) -> None:
    canvas.met.add(charge.name)
    if charge.pattern == "fretty":
        side = box._replace(width=max(box[2:4]), height=max(box[2:4]))
        gap = 1.35 * step / side.height
        for shape in ("bend", "bend sinister"):
            shifts = (n * gap for n in range(-int(1 / gap) - 1, int(1 / gap) + 2))
            laths = [Piece(band(course(shape, side, shift)[0], (0, 0.17 * step), None, 1)) for shift in shifts]
            canvas.shape(laths, *ground.for_charge(charge, box))
    else:
        draw_charge(canvas, charge, places.strewn(box, step), ground)


def _placeholder(canvas: Canvas, charge: Charge, box: Box, under: Ground, is_crossed: bool) -> None:
    box = box.spot(0.5, 0.5, 0.88) if box.angle else box
    width, height = min(box.width, 1.9 * box.height), min(box.height, 1.6 * box.width)
    (x, y), r = box.centre, 0.26 * box.size
    box = Box(x - width / 2, y - height / 2, width, height)
    across, down, arc = width - 2 * r, height - 2 * r, f"a{r:.1f} {r:.1f} 0 0 1 "
    tablet = (
        f"M{box.x + r:.1f} {box.y:.1f}h{across:.1f}{arc}{r:.1f} {r:.1f}v{down:.1f}{arc}{-r:.1f} {r:.1f}"
        f"h{-across:.1f}{arc}{-r:.1f} {-r:.1f}v{-down:.1f}{arc}{r:.1f} {-r:.1f}Z"
    )
    canvas.shape([Piece(tablet)], *under)
    words = words_for(charge) + " proper" * (charge.paint.tinctures == ("proper",))
    if box.size < 26:
        words = charge.variety or charge.name or "?"
    if canvas.is_crossed and box.size > 90 * canvas.scale:
        box = box.part(0.02, 0.68, 0.64, 0.98)
    is_covered = charge.charged_with or any(each.tie == "surmounted by" for each in charge.attached)
    canvas.label(
        f"{words} ×2 in saltire" if is_crossed else words, box.part(0, 0, 1, 0.58 if is_covered else 1), under.paint
    )


def _geometric(canvas: Canvas, charge: Charge, outline: list[Piece], box: Box, under: Ground, ground: Ground) -> None:
    if charge.shape == "fountain":
        under = Ground(Paint(("argent", "azure"), "barry", 6, "wavy"), box.spot(0.5, 0.5, 0.88))
    canvas.shape(outline, *under)
    for name, tincture in charge.details:
        if name in _HOLES:
            hole = box.spot(0.5, 0.52, 0.24) if name == "pierced" else box.spot(0.5, 0.5, 0.55)
            is_through = not tincture or (tincture,) == charge.paint.tinctures
            inner = _outline(Charge("roundel", "roundel") if name == "pierced" else charge, hole) or []
            canvas.shape(inner, *(ground if is_through else Ground(Paint((str(tincture),)), hole)))


def _outline(charge: Charge, box: Box) -> list[Piece] | None:
    """None unless all that the blazon says of its form can be drawn."""
    shape = "roundel" if charge.shape == "fountain" else charge.shape or ""
    forms = {*charge.attitudes, *filter(None, [charge.arrangement if charge.arrangement in _TURNS else None])} - _UNSEEN
    details = {detail.name for detail in charge.details} - set(_HOLES)
    stalk = []
    if shape == "trefoil":
        details, stalk = details - {"slipped"}, [("M-3 0C-3 22-5 34-13 46L-5 50C3 36 3 20 3 0Z", 0.0)]
    if shape in ("cross", "cross crosslet", "saltire"):
        kinds = sorted(forms & set(table("crosses")) - {"fitchy"})
        arm = table("crosses")[kinds[0] if kinds else "crosslet" if shape == "cross crosslet" else "couped"]
        foot = table("crosses")["fitchy"] if "fitchy" in forms else arm
        paths = [(each, 90.0 * n + 45 * (shape == "saltire")) for n, each in enumerate((arm, arm, foot, arm))]
        forms -= {"fitchy", *kinds[:1]}
        details |= {detail.name for detail in charge.details} & {"voided"}
    elif shape == "mullet":
        points = min(max(charge.points or 5, 3), 16)
        paths = [(star(points, 0.4 if points < 6 else 0.48), 0)]
    elif rosette := table("rosettes").get(shape):
        count = min(max(charge.points or rosette["count"], 3), 16)
        paths = [*stalk, *((rosette["path"], 360 * n / count) for n in range(count))]
    elif shape in table("charges"):
        paths = [(table("charges")[shape], 0)]
    else:
        return None
    is_special = charge.line or charge.of or charge.variety
    if details or forms - set(_TURNS) or is_special or charge.paint.tinctures == ("proper",):
        return None
    angle = sum(_TURNS[form] for form in forms) if forms or charge.arrangement == "palewise" else box.angle
    (x, y), scale = box.centre, box.size / 100
    if shape in ("fusil", "lozenge") and not angle:  # narrow, so that they can be taller
        scale = min(box.height, box.width * (2.2 if shape == "fusil" else 1.45)) / 100
    place = f"translate({x:.1f} {y:.1f})scale({scale:.3f})"
    return [Piece(each, f"{place}rotate({angle + turn:.0f})", scale) for each, turn in paths]
