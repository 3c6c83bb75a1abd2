"""The count of leaves in an extent whose figures are marked up, as with TEI's `measure`."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pecia.notation.loci.words import LETTER, WordLists, normalise_dashes
from pecia.notation.roman import ROMAN

_BRACKET = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_FIGURE = re.compile(r"\d{1,5}(?=\D*$)")
_TEXT_BLOCK = ("leaves", "pages")
_REACH = 200
_MOST_FIGURES = 200
_MOST_FLYLEAVES = 40


class Figure(NamedTuple):
    """`meaning` is leaves, pages, flyleaves, front_flyleaves or back_flyleaves. `after` runs up to the next figure."""

    meaning: str
    number: int
    wording: str = ""
    after: str = ""


class Tally(NamedTuple):
    leaves: int | None = None
    front_flyleaves: int | None = None
    back_flyleaves: int | None = None
    other_flyleaves: int = 0  # between the parts of the text block, or at no stated place


class TallyGrammar:
    def __init__(self, words: WordLists) -> None:
        figures = rf"(?:[\d +'’*-]|(?<=\d)[.,](?=\d)|, (?=[\divx])|(?<!{LETTER}){ROMAN}(?!{LETTER}))*?"
        self._unit = re.compile(
            rf"(?P<figures>{figures})(?:{words.pattern('qualifier')} ){{0,2}}"
            rf"(?:(?P<pages>{words.pattern('pages')})|{words.pattern('leaves', 'flyleaves')})(?!\.? ?\d)"
        )
        self._both_ends = words.regex("both_ends")
        self._parts_follow = re.compile(rf"^\W*(?:{LETTER}+\.? ?){{0,2}}[:=]|{words.pattern('of_which')}")

    def read(self, figures: Sequence[Figure]) -> Tally:
        figures = [
            figure._replace(wording=_plain(figure.wording), after=_plain(figure.after))
            for figure in figures[:_MOST_FIGURES]
        ]
        texts = [f"{figure.wording} {figure.after} " for figure in figures]
        counts = [self._in_leaves(figure, "".join(texts[at : at + 12])) for at, figure in enumerate(figures)]
        if any(figure.meaning == "leaves" for figure in counts):  # Pages beside leaves count the same thing again.
            counts = [figure for figure in counts if figure.meaning != "pages"]
        tally = _add_up(self._without_repeats(counts))
        flyleaves = max(tally.front_flyleaves or 0, tally.back_flyleaves or 0)
        # In "5 + cccxl leaves" it is the text block that has Roman numerals, however they are marked.
        return Tally() if tally.leaves and flyleaves > max(_MOST_FLYLEAVES, 2 * tally.leaves) else tally

    def _in_leaves(self, figure: Figure, text: str) -> Figure:
        """The word for the unit, in or after a figure, wins over its markup."""
        if figure.meaning == "flyleaves" and self._both_ends.search(figure.wording):
            figure = figure._replace(meaning="other")
        text = _BRACKET.sub(" ", _BRACKET.sub(" ", text[:_REACH]))
        unit = self._unit.match(text) if figure.wording else None
        if not (unit["pages"] if unit else figure.meaning == "pages"):
            return figure
        worded = _FIGURE.search(figure.wording) if unit else None
        is_halved_already = worded and abs(int(worded[0]) - 2 * figure.number) < figure.number / 4
        return figure if is_halved_already else figure._replace(number=(figure.number + 1) // 2)

    def _without_repeats(self, figures: list[Figure]) -> list[Figure]:
        """Of a total and its parts, the parts if they account for it, or else the total."""
        kept: list[Figure] = []
        at = 0
        while at < len(figures):
            total = figures[at]
            parts = self._parts(total, figures[at + 1 :]) if total.meaning in _TEXT_BLOCK else []
            block = sum(part.number for part in parts if part.meaning in _TEXT_BLOCK)
            if block and block <= total.number <= sum(part.number for part in parts):
                kept += parts
            else:
                kept += [total, *(part for part in parts if part.meaning.endswith("_flyleaves"))]
                kept += [part._replace(meaning="other") for part in parts if part.meaning == "flyleaves"]
            at += 1 + len(parts)
        block_figures = [figure for figure in kept if figure.meaning in _TEXT_BLOCK]
        largest = max(block_figures, key=lambda figure: figure.number, default=None)
        is_sum = any("+" in figure.after for figure in block_figures)
        if (
            largest
            and len(block_figures) > 2
            and not is_sum
            and 2 * largest.number == sum(f.number for f in block_figures)
        ):
            return [figure for figure in kept if figure is largest or figure.meaning not in _TEXT_BLOCK]
        return kept

    def _parts(self, total: Figure, rest: list[Figure]) -> list[Figure]:
        """The figures in a bracket after a total, or after its colon or "of which"."""
        if total.after.startswith("+"):  # "266+(2)"
            return []
        if (depth := _depth(total.after)) > 0:
            for place, figure in enumerate(rest):
                if (depth := depth + _depth(figure.after)) <= 0:
                    return rest[: place + 1]
            return rest
        lead = _BRACKET.sub("", total.after)
        return rest if self._parts_follow.search(lead) and ";" not in lead and "+" not in lead else []


def _plain(text: str) -> str:
    return normalise_dashes(text).lower()


def _depth(text: str) -> int:
    return sum(map(text.count, "([")) - sum(map(text.count, ")]"))


def _add_up(figures: list[Figure]) -> Tally:
    block = [place for place, figure in enumerate(figures) if figure.meaning in _TEXT_BLOCK]
    sums: dict[str, int] = {}
    for place, (meaning, number, *_) in enumerate(figures):
        if meaning in _TEXT_BLOCK:
            meaning = "leaves"
        elif meaning == "flyleaves":
            is_front = not block or place < block[0]
            meaning = "front_flyleaves" if is_front else "back_flyleaves" if place > block[-1] else "other"
        sums[meaning] = sums.get(meaning, 0) + number
    return Tally(
        sums.get("leaves") or None, sums.get("front_flyleaves"), sums.get("back_flyleaves"), sums.get("other", 0)
    )
