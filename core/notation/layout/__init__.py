"""Layout: columns, lines, the written area, and ruling formulas."""

import re
from collections import defaultdict
from dataclasses import dataclass

from pecia.notation.extent import DimensionGrammar
from pecia.notation.layout.formula import Formula, FormulaGrammar, FormulaSystem
from pecia.notation.loci.words import WordLists, normalise_dashes, range_end

__all__ = ["Formula", "FormulaSystem", "Layout", "LayoutGrammar"]

_MOST_COLUMNS = 12
_MOST_LINES = 200
_REACH = 30


@dataclass(frozen=True, slots=True)
class Layout:
    """Where a statement gives several counts, the bounds take in all of them but those of a gloss beside its text."""

    text: str
    min_columns: int | None = None
    max_columns: int | None = None
    min_lines: int | None = None
    max_lines: int | None = None
    written_height_mm: int | None = None
    written_width_mm: int | None = None
    ruling_unit_mm: float | None = None
    formulas: tuple[Formula, ...] = ()

    @property
    def formula(self) -> Formula | None:
        return self.formulas[0] if self.formulas else None

    def explain(self) -> dict[str, object]:
        return {
            "minColumns": self.min_columns,
            "maxColumns": self.max_columns,
            "minLines": self.min_lines,
            "maxLines": self.max_lines,
            "writtenHeightMm": self.written_height_mm,
            "writtenWidthMm": self.written_width_mm,
            "rulingUnitMm": self.ruling_unit_mm,
            "formulas": [formula.explain() for formula in self.formulas] or None,
        }


class LayoutGrammar:
    def __init__(self, words: WordLists) -> None:
        self._words = words
        self._dimensions = DimensionGrammar(words)
        self._formulas = FormulaGrammar(words)
        number = rf"(?:\d{{1,3}}(?!\d)|{words.pattern('numbers')})"
        joint = rf"(?: ?[-/] ?| {words.pattern('between')} )"
        span = rf"(?P<span>{number}(?:{joint}{number}){{0,3}})"
        counted = rf"(?:{words.pattern('kind')} ){{0,2}}"
        self._number = re.compile(number)
        self._noun = re.compile(rf"(?P<columns>{words.pattern('columns')})|(?P<lines>{words.pattern('lines')})")
        self._count = re.compile(rf"(?<![\w/-])(?<!\d[.,]){span}(?: \([^()]{{1,20}}\))?[ -]?{counted}$")
        self._count_after = re.compile(
            rf"{words.pattern('line_count')}(?::? | ?- ?)(?:{words.pattern('about')}\.? ?)?{span}(?! ?[x×х] ?\d)"
        )
        # "10 строк-126", "20 lines = 82 mm": the height of so many lines, which identifies a type.
        height = r"\d{2,3}(?:[.,]\d)?"
        self._type_size = re.compile(
            rf"(?<![\d-])[12]0 {words.pattern('lines')}\.?"
            rf"(?: ?[-=] ?{height}(?![\d-])|:? {height} ?{words.pattern('mm')})(?!(?: ?\w\w\.?)? ?[x×х] ?\d)"
        )
        gloss, main = words.pattern("gloss"), words.pattern("main_text")
        filler = rf"(?:{words.pattern('gloss_filler')} ){{0,3}}"
        self._main_text = re.compile(main)
        self._owner_after = re.compile(rf"(?!\. the )\.? {filler}(?:(?P<gloss>{gloss})(?! ?:? \d)|{main})")
        self._gloss_before = re.compile(
            rf"(?P<shared>{main} {words.pattern('and')} )?{gloss}(?:(?!{main})[^,;.()\n]|(?<=\bc)\.|(?<=\bca)\.)*$"
        )
        self._named_columns = words.regex("named_columns")
        self._named = words.values("named_columns")
        self._other_before = re.compile(rf"{words.pattern('other_before')}\.? ?$")
        self._other_after = re.compile(rf"\.? ?{words.pattern('other_after')}")
        self._ruling_unit = re.compile(rf"{words.pattern('ruling_unit')}:? (\d{{1,2}}(?:[.,]\d{{1,2}})?) ?mm")

    def read(self, text: str) -> Layout:
        cased = normalise_dashes(text).replace("İ", "I")
        lower = cased.lower()
        formulas = self._formulas.read(cased, lower)
        columns, lines = self._counts(self._type_size.sub(";", lower))
        columns = columns or [count for formula in formulas if isinstance(count := formula.part("columns"), int)]
        unit = self._ruling_unit.search(lower) if "mm" in lower else None
        return Layout(
            text,
            *_bounds(columns, _MOST_COLUMNS),
            *_bounds(lines, _MOST_LINES),
            *self._written_area(lower, formulas, max(columns, default=1)),
            float(unit[1].replace(",", ".")) if unit else None,
            formulas,
        )

    def _counts(self, text: str) -> tuple[list[int], list[int]]:
        found: dict[tuple[str | None, bool], list[int]] = defaultdict(list)
        for noun in self._noun.finditer(text):
            count = self._count.search(text, max(noun.start() - 2 * _REACH, 0), noun.start())
            if not count or self._other_before.search(text, max(count.start() - _REACH, 0), count.start()):
                continue
            if not self._other_after.match(text, noun.end()):
                is_gloss = self._is_of_gloss(text, count.start(), noun.end())
                found[noun.lastgroup, is_gloss] += self._numbers(count["span"])
        for name in self._named_columns.finditer(text):
            found["columns", self._is_of_gloss(text, *name.span())].append(self._named[name[0]])
        for count in self._count_after.finditer(text):
            found["lines", self._is_of_gloss(text, *count.span())] += self._numbers(count["span"])
        # Beside a full count, "two lines" are those of a heading, an initial or a border.
        most = max(found["lines", False] + found["lines", True], default=0)
        of_text, of_gloss = ([n for n in found["lines", is_gloss] if n > 5 or most < 10] for is_gloss in (False, True))
        # Where only the gloss is counted, the page is ruled for it.
        return found["columns", False] or found["columns", True], of_text or of_gloss

    def _is_of_gloss(self, text: str, start: int, stop: int) -> bool:
        """Whether a count is that of "40 lines of gloss", or of "the gloss in 2 columns"."""
        if owner := self._owner_after.match(text, stop):
            return bool(owner["gloss"])
        if self._main_text.search(text, start, stop):  # "20 text lines"
            return False
        before = self._gloss_before.search(text, max(start - 2 * _REACH, 0), start)
        return before is not None and not before["shared"]

    def _numbers(self, span: str) -> list[int]:
        numbers: list[int] = []
        for word in self._number.findall(span):
            number = self._words.number(word)
            if numbers and word.isdecimal() and range_end(numbers[-1], word) > numbers[-1]:
                number = range_end(numbers[-1], word)
            numbers.append(number)
        return numbers

    def _written_area(self, text: str, formulas: tuple[Formula, ...], columns: int) -> tuple[int | None, int | None]:
        for formula in formulas:
            height, width = formula.part("writtenHeightMm"), formula.part("writtenWidthMm")
            if isinstance(height, int) and isinstance(width, int):
                return height, width
        sizes = [size for size in self._dimensions.sizes(text) if size.width_mm]
        for size in sizes:
            if size.role == "written":
                return size.height_mm, size.width_mm
        if not sizes or sizes[0].role not in (None, "column"):
            return None, None
        # One of several columns is as high as the written area, but not as wide.
        is_one_column = columns > 1 and (sizes[0].role == "column" or sizes[0].bracketed)
        return sizes[0].height_mm, None if is_one_column else sizes[0].width_mm


def _bounds(counts: list[int], most: int) -> tuple[int | None, int | None]:
    counts = [count for count in counts if 0 < count <= most]
    return min(counts, default=None), max(counts, default=None)
