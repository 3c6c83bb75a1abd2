"""Years counted from an accession: "12 Henry VI", and "an XII" of the French Republic."""

import re
from collections.abc import Mapping
from typing import Any

from pecia.notation.roman import ROMAN, from_roman

_NUMBER = rf"(?:\d\d?|{ROMAN})"


class Reigns:
    """The reigns of a table laid out as `mappings/notation/words/reigns.toml` describes."""

    def __init__(self, table: Mapping[str, Any]) -> None:
        self._years = {name: ruler["reigns"] for ruler in table["rulers"].values() for name in ruler["names"]}
        self._republic: list[int] = table["republic"]["years"]
        self._regnal = re.compile(
            rf"(?<![\w/-])(?P<year>{_NUMBER})(?:[-–/](?P<until>\d\d?))?"
            rf"(?:(?:st|nd|rd|th)? (?:regnal )?year of (?:the reign of )?(?:king |queen )?| )"
            rf"(?P<name>{'|'.join(map(re.escape, self._years))})\.? ?(?P<ruler>{_NUMBER})\b(?!,? of\b)",
            re.IGNORECASE,
        )
        self._republican = re.compile(
            rf"\ban (?:(?P<year>{ROMAN})(?=[.,;)\]]|$| de la r[eé]p| [(\[])|(?P<figure>\d\d?)(?= de la r[eé]p))",
            re.IGNORECASE,
        )

    def in_common_era(self, text: str) -> str:
        """The text with each such year replaced by the two years CE that it touches."""
        return self._republican.sub(self._of_republic, self._regnal.sub(self._of_ruler, text))

    def _of_ruler(self, found: re.Match[str]) -> str:
        reigns, ruler = self._years.get(found["name"].lower(), []), _value(found["ruler"])
        if not 0 < ruler <= len(reigns):
            return found[0]
        return _touched(reigns[ruler - 1], _value(found["year"]), _value(found["until"] or found["year"])) or found[0]

    def _of_republic(self, found: re.Match[str]) -> str:
        year = _value(found["year"] or found["figure"])
        return _touched(self._republic, year, year) or ""


def _value(numeral: str) -> int:
    return int(numeral) if numeral.isdecimal() else from_roman(numeral.lower()) or 0


def _touched(reign: list[int], first: int, last: int) -> str | None:
    accession, end = reign
    if not 0 < first <= last <= end - accession + 1:
        return None
    return f"{accession + first - 1}-{min(accession + last, end)}"
