"""The fingerprint of an early printed edition, in its parts.

Two systems are read: FEI (Fingerprints = Empreintes = Impronte), which is four groups of four characters from set
pages, and that of the Short-Title Catalogue Netherlands, which records what stands above certain signatures.
"""

import re
import unicodedata
from dataclasses import dataclass

from pecia.notation.roman import roman_value

FEI, STCN = "fei", "stcn"

_LONGEST = 400
_GROUPS = re.compile(r"(\S{4}) (\S{4}) (\S{4}) (\S{4})(?= |\(|$) ?")
# The page of the third group: 13, 17, or one found by counting. Cyrillic keyboards give their own С.
_SOURCE = re.compile(r"\(([37CSС])\) ?|([37CSС])(?: |$)")
_DATE = re.compile(
    r"(?:(\d{4})(?:-\d{2,4})?(?!\d)|(M[MDCLXVI.]*[MDCLXVI])\b\.?)(?: ?\(([A-ZА])\)|([A-ZА])\b| ([ARQА])\b)?"
)
_STCN = re.compile(r"(\d{4})(\d\d) ?- ?(\d?[abc]\d.*)")
_STCN_POSITION = re.compile(r" [-:] (?=\d?[abc]\d)")
_LATIN = str.maketrans("СА", "CA")


@dataclass(frozen=True, slots=True)
class Fingerprint:
    system: str | None = None  # None if the text is no fingerprint
    groups: tuple[str, ...] = ()  # in STCN, the positions
    source: str | None = None  # where the third group was taken
    year: int | None = None
    date_form: str | None = None  # how the book gives the year: A in arabic figures, R in roman ones, Q not at all
    volume: str | None = None
    sheet_format: int | None = None  # STCN: 2 for a folio, 8 for an octavo

    @property
    def is_complete(self) -> bool:
        """A copy that lacks one of the pages has signs in place of a whole group."""
        return bool(self.groups) and all(group.strip("+*?_") for group in self.groups)

    @property
    def normal_form(self) -> str | None:
        """The same for all the ways in which libraries space and bracket one fingerprint."""
        if self.system == STCN:
            return f"{self.year:04}{self.sheet_format:02} - {' : '.join(self.groups)}"
        date = f"{self.year}{self.date_form or ''}" if self.year else None
        return " ".join(filter(None, (*self.groups, self.source, date, self.volume))) or None

    def explain(self) -> dict[str, object]:
        return {
            "system": self.system,
            "groups": list(self.groups) or None,
            "source": self.source,
            "year": self.year,
            "dateForm": self.date_form,
            "volume": self.volume,
            "format": self.sheet_format,
            "complete": self.is_complete if self.system else None,
        }


def read_fingerprint(text: str) -> Fingerprint:
    text = " ".join(unicodedata.normalize("NFC", text[:_LONGEST]).split())
    if stcn := _STCN.fullmatch(text):
        positions = tuple(_STCN_POSITION.split(stcn[3]))
        return Fingerprint(STCN, positions, year=int(stcn[1]), sheet_format=int(stcn[2]))
    if not (groups := _GROUPS.match(text)):
        return Fingerprint()
    rest, source = text[groups.end() :], None
    if found := _SOURCE.match(rest):
        rest, source = rest[found.end() :], (found[1] or found[2]).translate(_LATIN)
    year = form = None
    if date := _DATE.search(rest):
        year = int(date[1]) if date[1] else roman_value(date[2].replace(".", "").lower())
        form = (date[3] or date[4] or date[5] or ("R" if date[2] else "")).translate(_LATIN) or None
        rest = rest[date.end() :]
    return Fingerprint(FEI, groups.groups(), source, year, form, rest.strip(" .,;") or None)
