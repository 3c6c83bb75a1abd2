"""Extent: how many leaves a book has, and how large they are."""

from dataclasses import dataclass
from functools import cached_property

from pecia.notation.extent.count import CountGrammar
from pecia.notation.extent.dimensions import DimensionGrammar, Role, Size
from pecia.notation.extent.scope import ScopeGrammar
from pecia.notation.extent.tally import Figure, Tally, TallyGrammar
from pecia.notation.loci.words import WordLists, normalise_dashes

__all__ = ["DimensionGrammar", "Extent", "ExtentGrammar", "Figure", "Tally"]


@dataclass(frozen=True, slots=True)
class Extent:
    """`leaves` is the text block without flyleaves. `approximate` marks a rough or contested count of them."""

    text: str
    leaves: int | None = None
    front_flyleaves: int | None = None
    back_flyleaves: int | None = None
    pages: int | None = None
    approximate: bool = False
    height_mm: int | None = None
    width_mm: int | None = None
    written_height_mm: int | None = None
    written_width_mm: int | None = None
    binding_height_mm: int | None = None
    binding_width_mm: int | None = None

    def explain(self) -> dict[str, object]:
        return {
            "leaves": self.leaves,
            "heightMm": self.height_mm,
            "widthMm": self.width_mm,
            "frontFlyleaves": self.front_flyleaves,
            "backFlyleaves": self.back_flyleaves,
            "pages": self.pages,
            "approximate": self.approximate if self.leaves else None,
            "writtenHeightMm": self.written_height_mm,
            "writtenWidthMm": self.written_width_mm,
            "bindingHeightMm": self.binding_height_mm,
            "bindingWidthMm": self.binding_width_mm,
        }


class ExtentGrammar:
    def __init__(self, words: WordLists) -> None:
        self.dimensions = DimensionGrammar(words)
        self._words = words
        self._counts = CountGrammar(words)

    @cached_property
    def scopes(self) -> ScopeGrammar:
        return ScopeGrammar(self._words)

    @cached_property
    def tallies(self) -> TallyGrammar:
        return TallyGrammar(self._words)

    def read(self, text: str) -> Extent:
        lower = normalise_dashes(text).lower()
        sizes = self.dimensions.sizes(lower)
        count = self._counts.read(";".join(_gaps(lower, sizes)).lstrip(": "))
        found = _by_role(sizes)
        leaf, written, binding = (self._usual(lower, found.get(role, [])) for role in ("leaf", "written", "binding"))
        return Extent(text, *count, *leaf, *written, *binding)

    def _usual(self, text: str, sizes: list[Size]) -> tuple[int | None, int | None]:
        sizes = [size for size in sizes if size.width_mm or not sizes[0].width_mm]
        sides = [(size.height_mm, size.width_mm) for size in sizes] or [(None, None)]
        return sides[self.scopes.usual(sides, _gaps(text, sizes)) if len(sides) > 1 else 0]


def _gaps(text: str, sizes: list[Size]) -> list[str]:
    starts = [0, *(size.stop for size in sizes)]
    stops = [*(size.start for size in sizes), len(text)]
    return [text[start:stop] for start, stop in zip(starts, stops, strict=True)]


def _by_role(sizes: list[Size]) -> dict[str, list[Size]]:
    """The sizes of each kind. Unlabelled, a size is that of a leaf, and a bracket after it the written area."""
    found: dict[str, list[Size]] = {}
    leaf_stop = None
    for size in sizes:
        follows_leaf = leaf_stop is not None and size.start - leaf_stop < len(" mm. (ca. ") + 1
        role: Role = size.role or ("written" if follows_leaf and size.bracketed and size.width_mm else "leaf")
        if role == "leaf":
            leaf_stop = size.stop
        found.setdefault(role, []).append(size)
    return found
