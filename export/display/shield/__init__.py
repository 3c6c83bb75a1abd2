"""Draws a coat of arms as SVG from its blazon: the one drawing of the site and of print.

Fields, ordinaries and geometric charges are drawn; any other charge is a label in its tincture and place. A tincture
that is not given is grey with question marks. A shield that leaves something out has a broken outline, and says what.
"""

from base64 import b64encode
from dataclasses import dataclass
from functools import lru_cache

from pecia.export.display.shield.canvas import Canvas
from pecia.export.display.shield.coats import draw_coat
from pecia.export.display.shield.geometry import WHOLE
from pecia.mappings.notation.blazon import Blazon, read_blazon
from pecia.model import Entity

__all__ = ["Shield", "draw_shield", "shield_of", "svg_address"]

_LONGEST, _MOST_CHARGES, _MOST_WORDINGS = 2000, 80, 4


@dataclass(frozen=True, slots=True)
class Shield:
    svg: str
    blazon: str
    left_out: tuple[str, ...]  # words that were not understood, and what could not be drawn

    @property
    def address(self) -> str:
        return svg_address(self.svg)

    @property
    def caption(self) -> str:
        return f"Drawn in part, without: {'; '.join(self.left_out)}" if self.left_out else "Drawn from the blazon"

    @property
    def alternative(self) -> str:
        return f"Shield{', drawn in part' if self.left_out else ''}: {self.blazon}"


def svg_address(svg: str) -> str:
    """For an `img`, within which its ids cannot meet those of another shield."""
    return f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"


@lru_cache(maxsize=512)
def draw_shield(blazon: Blazon | str) -> Shield | None:
    """None where too little is understood for a drawing to be a likeness."""
    text = " ".join((blazon if isinstance(blazon, str) else blazon.text).split())
    if len(text) > _LONGEST:
        return None
    coat = read_blazon(text) if isinstance(blazon, str) else blazon
    charges = list(coat.walk())
    is_prose = 4 * sum(map(len, coat.unread)) > len(text)
    if is_prose or len(charges) > _MOST_CHARGES or not (coat.tinctures or coat.charges):
        return None
    canvas = Canvas()
    draw_coat(canvas, coat, WHOLE)
    left_out = tuple(dict.fromkeys([*(f"“{words}”" for words in coat.unread), *canvas.left_out]))
    return Shield(canvas.svg(text, is_partial=bool(left_out)), text, left_out)


def shield_of(coat: Entity | None) -> Shield | None:
    """Of several wordings of a coat, that which can be drawn most fully."""
    shields = filter(None, map(draw_shield, coat.get_all("blazon")[:_MOST_WORDINGS] if coat else ()))
    return min(shields, key=lambda shield: len(shield.left_out), default=None)
