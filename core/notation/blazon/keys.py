"""The key of a coat: one spelling for the same arms, whatever their words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pecia.notation.blazon.values import Blazon, Charge, Paint
from pecia.notation.concepts.phrases import fold


def key_of(blazon: Blazon, loose_words: Sequence[str], conventions: Mapping[str, Any]) -> str | None:
    """None unless the field and every charge have a tincture. Words that were not understood count as they stand."""
    charges = [charge for figure in blazon.figures for charge in figure.walk()]
    if not all(map(_is_known, charges)):
        return None
    if blazon.quarters:
        if len(blazon.quarters) < 2 or not all(coat.key for coat in blazon.quarters):
            return None
        halves = {"1": "dexter", "2": "sinister"} if blazon.marshalling == "per pale" else {}
        coats = sorted(f"{halves.get(str(each.position), each.position)}: [{each.key}]" for each in blazon.quarters)
        ground = " ".join(filter(None, ["impaled" if halves else blazon.marshalling, blazon.ground.line, *coats]))
    elif len(blazon.ground.tinctures) <= bool(blazon.ground.division) or (
        loose_words and not charges and not blazon.ground.division
    ):
        return None
    else:
        ground = " ".join([*_division(blazon.ground, conventions), *map(fold, loose_words), _tinctures(blazon.ground)])
    parts = [ground, *(part for figure in blazon.figures for part in _groups(figure, conventions))]
    if blazon.escutcheon:
        if not blazon.escutcheon.key:
            return None
        parts.append(f"over all [{blazon.escutcheon.key}]")
    return ", ".join(parts)


def _is_known(charge: Charge) -> bool:
    return bool((charge.paint.tinctures or charge.paint.counterchanged) and (charge.name or charge.unread))


def _groups(figure: Charge, conventions: Mapping[str, Any]) -> Iterator[str]:
    """ "A fess, in chief three mullets" is "à la fasce accompagnée en chef de trois étoiles"."""
    placed = [other for other in figure.between if other.position]
    yield _spelt(figure, conventions, placed)
    yield from (_spelt(other, conventions) for other in placed)


def _spelt(charge: Charge, conventions: Mapping[str, Any], apart: Sequence[Charge] = ()) -> str:
    words = {charge.line, charge.of, charge.position, charge.arrangement, *charge.attitudes, *map(fold, charge.unread)}
    words |= {charge.variety, (charge.points and f"of-{charge.points}") or None, *_division(charge.paint, conventions)}
    if charge.rows and list(charge.rows) not in conventions["usual_rows"]:
        words.add("-".join(map(str, charge.rows)))
    words -= set(conventions["implied"].get(charge.shape, ()))
    details = []
    for name, tincture in charge.details:
        if not tincture or (name in conventions["forms"] and (tincture,) == charge.paint.tinctures):
            words.add(name)
        else:
            details.append(f"{name}-{tincture}")
    # What lies on or around a charge may be blazoned in either order.
    others = [f"between {_spelt(other, conventions)}" for other in charge.between if other not in apart]
    others += [f"charged with {_spelt(other, conventions)}" for other in charge.charged_with]
    others += [f"{other.tie} {_spelt(other, conventions)}" for other in charge.attached]
    count = "semy" if charge.semy else str(charge.count or "some")
    parts = [count, charge.shape, *sorted(filter(None, words)), _tinctures(charge.paint), *sorted(details)]
    return " ".join(filter(None, [*parts, *sorted(others)]))


def _division(paint: Paint, conventions: Mapping[str, Any]) -> list[str]:
    words = [paint.division, paint.line, f"of-{paint.pieces}" if paint.pieces else None]
    return [word for word in words if word and word not in conventions["implied"].get(paint.division, ())]


def _tinctures(paint: Paint) -> str:
    named = [*paint.tinctures, *(["counterchanged"] if paint.counterchanged else [])]
    return "/".join([" and ".join(named), *paint.alternatives])
