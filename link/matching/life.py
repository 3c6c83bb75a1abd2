"""Life dates as headings give them: "1225?-1274", "d. 1605 or 6", "active 14th century", "384-322 B.C."."""

import re
from typing import NamedTuple


class Life(NamedTuple):
    birth: int | None = None
    death: int | None = None
    active: tuple[int, int] | None = None
    approximate: bool = False

    def span(self) -> tuple[int, int] | None:
        """The first and last years in which the person can have been alive."""
        if self.birth is not None:
            return self.birth, self.birth + _LONGEST_LIFE if self.death is None else self.death
        if self.death is not None:
            return self.death - _LONGEST_LIFE, self.death
        return self.active and (self.active[0] - _BEYOND_ACTIVITY, self.active[1] + _BEYOND_ACTIVITY)

    def __str__(self) -> str:
        if self.active and self.birth is None and self.death is None:
            return "active " + "–".join(map(str, dict.fromkeys(self.active)))
        years = ("" if year is None else f"{-year} BCE" if year < 0 else str(year) for year in self[:2])
        return "–".join(years)


UNDATED = Life()
_LONGEST_LIFE = 100
_BEYOND_ACTIVITY = 50

_ABOUT = r"(?:\b(?:approximately|approx\.?|circa|about|ca\.?|(?-i:c\.)|um|vers|ок\.?|(?:not )?(?:after|before))\s*)"
_ERA = r"(?:\s*(?:B\.?\s?C\.?(?:E\.?)?|A\.?\s?D\.?|C\.?E\.?|v\.\s?Chr\.?|av\.? J\.?-C\.?)(?![a-z]))"
_YEAR = rf"{_ABOUT}?\d{{1,4}}(?!\d|st|nd|rd|th|[a-z])\??{_ERA}?(?:\s*(?:or|ou|/)\s*\d{{1,4}}\??{_ERA}?)?"
_CENTURY = r"\d\d?(?:st|nd|rd|th|e|\.)"
_CENTURY_WORD = r"\s*(?:century|centuries|cent\b\.?|c\b\.?|siecle|Jh\b\.?)"
_DATES = re.compile(
    r"(?:(?<![^\W\d])(?:(?P<active>active|fl\.?|flourished|floruit)|(?P<born>(?-i:b\.)|born|geb\.)"
    r"|(?P<died>(?-i:d\.)|died|gest\.|ум\.|†))\s*)?"
    rf"(?:(?P<centuries>{_ABOUT}?{_CENTURY}(?:{_CENTURY_WORD})?(?:\s*(?:[-/]|or)\s*{_CENTURY})?{_CENTURY_WORD}{_ERA}?)"
    r"|(?P<vague>\d\d(?:\.\.|XX)(?:\s*-\s*\d\d(?:\.\.|XX|\d\d))?)"
    rf"|(?P<first>{_YEAR})(?:\s*(?P<dash>-)\s*(?P<last>{_YEAR})?)?|-\s*(?P<only>{_YEAR}))"
    r"(?P<hijri>\s*(?:A\.?\s?H\b\.?|H\b\.?))?",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"\d+")
_BCE = re.compile(r"B\.?\s?C|v\.\s?Chr|av\.? J", re.IGNORECASE)
_APPROXIMATE = re.compile(rf"\?|{_ABOUT}", re.IGNORECASE)
_PLAIN_YEARS = re.compile(r"([^\d]*), (\d{3,4})-(\d{3,4})\.?")


def split_life(text: str) -> tuple[str, Life]:
    """The name without its dates, and the dates. Dashes must be hyphens."""
    if not _NUMBER.search(text):
        return text, UNDATED
    if plain := _PLAIN_YEARS.fullmatch(text):
        return plain[1], Life(int(plain[2]), int(plain[3]))
    lives: list[Life] = []

    def take(found: re.Match[str]) -> str:
        if (life := _life(found)) is None:
            return found[0]
        if not found["hijri"]:
            lives.append(life)
        return ","

    rest = _DATES.sub(take, text)
    birth = next((life.birth for life in lives if life.birth is not None), None)
    death = next((life.death for life in lives if life.death is not None), None)
    active = next((life.active for life in lives if life.active), None)
    return rest, Life(birth, death, active, any(life.approximate for life in lives))


def _life(found: re.Match[str]) -> Life | None:
    if centuries := found["centuries"]:
        numbers = [int(number) for number in _NUMBER.findall(centuries)]
        first, last = min(numbers) * 100 - 99, max(numbers) * 100
        return Life(active=(-last, -first) if _BCE.search(centuries) else (first, last))
    if vague := found["vague"]:
        hundreds = [int(number[:2]) * 100 for number in _NUMBER.findall(vague)]
        return Life(active=(hundreds[0], hundreds[-1] + 99))
    approximate = bool(_APPROXIMATE.search(found[0]))
    start, end = _year(found["first"]), _year(found["last"] or found["only"])
    if start is None:
        return Life(death=end, approximate=approximate)
    if end is not None and end < 0 < start:  # the era is written once
        start = -start
    elif end is not None and 0 < end < min(start, 100):  # 1405-25
        end += start - start % (10 if end < 10 else 100)
    if found["died"]:
        return Life(death=start, approximate=approximate)
    if found["active"] or not (found["dash"] or found["born"]):
        # A small number on its own is more likely to count something.
        return Life(active=(start, start if end is None else end)) if found["active"] or not 0 <= start < 100 else None
    return Life(start, end, approximate=approximate)


def _year(text: str | None) -> int | None:
    number = _NUMBER.search(text or "")
    return None if number is None else -int(number[0]) if _BCE.search(text or "") else int(number[0])
