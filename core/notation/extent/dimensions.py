"""Measurements: `216 x 150 (160 x 100) mm bound to 225 x 160 mm`, `24 cm`, `8¼ × 6 in.`."""

import re
import unicodedata
from typing import Literal, NamedTuple

from pecia.notation.loci.words import WordLists, normalise_dashes, range_end

Role = Literal["leaf", "written", "binding", "column", "other"]

_ROLES: tuple[Role, ...] = ("leaf", "written", "binding", "column", "other")
_MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "inch": 25.4}
_FRACTION = r"(?: ?[¼½¾⅛⅜⅝⅞]| [1-9]\d?/(?:2|4|8|16)(?!\d))"
_NUMBER = rf"\d{{1,5}}(?:[.,]\d{{1,4}}|{_FRACTION})?(?!\d)"
_PARTS = re.compile(r"(\d+(?:\.\d+)?) ?(?:(\d+)/(\d+)|(\D))?")
_RANGE_SIGN = re.compile(r"(?<=\D\d\d)/|(?<=^\d\d)/|(?<=\d{3})/|-")
_SMALLEST_BARE_MM = 60  # With no unit, a smaller figure could be centimetres.
_LABEL_REACH = 45


class Size(NamedTuple):
    """`role` is None where no word says what was measured; `start` and `stop` are offsets in the text."""

    role: Role | None
    height_mm: int | None
    width_mm: int | None
    bracketed: bool
    start: int
    stop: int


class DimensionGrammar:
    def __init__(self, words: WordLists) -> None:
        unit = rf"(?:{words.pattern(*_MM_PER_UNIT)}|[\"″])"
        about = rf"(?:{words.pattern('about', 'up_to')}\.? ?)?"
        span = rf"{_NUMBER}(?: ?[-/] ?{_NUMBER})?"
        variant = rf"(?: ?\({span}\))?"
        self._units = {name: words.regex(name) for name in _MM_PER_UNIT}
        self._one = re.compile(rf"{about}(?P<span>{span}) ?(?P<unit>{unit})?\.?(?: \([^()]*\))?")
        self._size = re.compile(
            rf"(?<![\d/-])(?<!\d[.,])(?P<height>{span}){variant}"
            rf"(?:(?: ?{unit}\.?)? ?[x×х*] ?{about}(?P<width>{span}){variant}(?: ?[x×х] ?{span})?|(?= ?{unit}))"
        )
        self._unit_after = re.compile(rf"(?: ?\([^()]{{0,80}}\)|[)\]])? ?({unit})")
        self._unit_before = re.compile(rf"({unit})\.? ?$")
        self._label = re.compile("|".join(f"(?P<{role}>{words.pattern(f'{role}_size')})" for role in _ROLES))
        self._not_height = re.compile(rf"\.? ?{words.pattern('not_height')}")
        self._inch_as_word = re.compile(r"in [^\W\dx]")

    def millimetres(self, value: str, unit: str | None) -> int | None:
        """One measurement; of a range, the larger end. A unit in the value wins over `unit`."""
        found = self._one.fullmatch(normalise_dashes(value).lower())
        return self._convert([found["span"]], found["unit"] or (unit or "").strip().lower())[0] if found else None

    def sizes(self, text: str) -> list[Size]:
        """Every measurement in a plain, lower-case text."""
        sizes: list[Size] = []
        unit, stop = "", 0
        for found in self._size.finditer(text):
            before = text[max(stop, found.start() - _LABEL_REACH) : found.start()]
            stop = found.end()
            after = self._unit_after.match(text, stop)
            if not found["width"] and (
                not after or self._not_height.match(text, after.end()) or self._inch_as_word.match(text, after.start(1))
            ):
                continue
            stated = after or self._unit_before.search(before)
            unit = stated[1] if stated else unit
            height, width = self._convert([found["height"], found["width"]], unit)
            labels = [label.lastgroup for label in self._label.finditer(before)]
            role = next((role for role in _ROLES if labels and role == labels[-1]), None)
            bracketed = before.rfind("(") > before.rfind(")") or before.rfind("[") > before.rfind("]")
            sizes.append(Size(role, height, width, bracketed, found.start(), stop))
        return sizes

    def _convert(self, spans: list[str | None], unit: str) -> list[int | None]:
        values = [_larger_end(span) if span else 0.0 for span in spans]
        factor = self._factor(unit) if unit else _implied_factor(values)
        return [int(value * factor + 0.5) or None for value in values]

    def _factor(self, unit: str) -> float:
        if unit in '"″':
            return _MM_PER_UNIT["inch"]
        return next((_MM_PER_UNIT[name] for name, words in self._units.items() if words.fullmatch(unit)), 0.0)


def _implied_factor(values: list[float]) -> float:
    """Large whole figures are millimetres; a small pair with a decimal (`31,2 × 21,5`) is centimetres."""
    whole = all(value.is_integer() for value in values)
    if max(values) >= _SMALLEST_BARE_MM:
        return 1.0 if whole else 0.0
    return 10.0 if not whole and len(values) == 2 and all((value * 10).is_integer() for value in values) else 0.0


def _larger_end(span: str) -> float:
    ends = [end.strip() for end in _RANGE_SIGN.split(span.replace(",", "."))]
    if len(ends) == 2 and ends[0].isdecimal() and ends[1].isdecimal():
        first = int(ends[0])
        last = range_end(first, ends[1])
        # "195-05" passes a hundred, but "105-95" only runs downwards.
        return float(last if last - first < 60 and last >= first else max(first, int(ends[1])))
    return max(_value(end) for end in ends)


def _value(number: str) -> float:
    if not (parts := _PARTS.fullmatch(number)):
        return 0.0
    if parts[2]:
        return float(parts[1]) + int(parts[2]) / int(parts[3]) if " " in number and int(parts[3]) else 0.0
    return float(parts[1]) + (unicodedata.numeric(parts[4], 0.0) if parts[4] else 0.0)
