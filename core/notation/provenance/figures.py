"""The dates, prices and numbers of a note, each read at a given offset."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from convertdate.gregorian import month_length

from pecia.notation.dates import HistoricalDate
from pecia.notation.provenance.values import Price, When
from pecia.notation.provenance.words import ProvenanceWords, key_of

# The role of a token, where it ends, and its value.
Figure = tuple[str, int, Any]

_YEAR = r"(?:1\d{3}|20[0-4]\d)(?![\d°]|,\d{3})"
_DAY = r"(?P<day>[0-3]?\d)(?:st|nd|rd|th|er|\.)?(?:\s?[-–/&]\s?[0-3]?\d(?:st|nd|rd|th)?)?"
_MONTH = r"(?P<month>[^\W\d_]{3,10})\.?"
_DAYS = (
    re.compile(rf"{_DAY}\s?(?:of )?{_MONTH},? ?(?P<year>{_YEAR})"),
    re.compile(rf"{_DAY}(?<=\.)\s?(?P<month>[01]?\d)\.\s?(?P<year>{_YEAR})"),
    re.compile(rf"(?P<year>{_YEAR})-(?P<month>[01]\d)-(?P<day>[0-3]\d)\b"),
)
_SLASHED = re.compile(rf"\d\d?/\d\d?/({_YEAR})")  # the day may be first or second
_MONTH_FIRST = re.compile(rf"{_MONTH},? ?(?:{_DAY}[,.]? )?(?P<year>{_YEAR})")
_YEARS = re.compile(
    rf"{_YEAR}(?P<more>s\b|(?:/\d{{1,4}})?\??(?:\s?[-–×]\s?(?:c\. ?|\?)?\d{{1,4}}(?:/\d+)?)?(?: A?\.?H\b)?)"
)
_CENTURY = re.compile(r"\d\d(?:th|st)(?:[-/ –]+(?:or )?\d\dth)?[- ]cent(?:ury|\.|\b)|s\. ?x[ivx]{0,4}(?:/x[ivx]+)?")
_AMOUNT = r"\d{1,3}(?:,\d{3}){1,3}|\d{1,9}(?:\.\d\d(?![\d.]*[sd]\b|\.\d))?"
_STERLING = re.compile(
    rf"(?:£ ?(?P<l>{_AMOUNT})|(?=\d\d?(?:s| shillings)\b))"
    rf"(?:[., ]{{0,2}}(?P<s>\d\d?)(?: ?s(?:hillings)?\b|(?=\.\d))(?:[., ]{{0,2}}(?P<d>\d\d?)(?: ?d)?\b)?)?"
)
_SIGN_FIRST = re.compile(rf"(?P<unit>[$€]|[^\W\d_]{{2,3}})\.? ?(?P<amount>{_AMOUNT})")
_SIGN_LAST = re.compile(rf"(?P<amount>{_AMOUNT}) ?(?P<unit>€|[^\W\d_]+)")
_NUMBER = re.compile(r"[.:]? ?(?:[Nn]o\.? ?)?(\d{1,3},\d{3}\b|\d{1,6}[a-zA-Z]?\b)")
_MARK = re.compile(
    r"[.:]? ?['‘\"“]?(?:[Nn]o\.? ?)?((?:[A-Z]{1,5}[. ]{1,2}){0,3}\d[\d,]{0,6}(?<!,)(?:\. ?\d{1,3}\b){0,2})"
)
_CATALOGUE = re.compile(
    r"\.? ?(?:no\. ?)?(?:\d{1,4}|[IVXLC]{1,8})\b(?: \((?:\w{3,9}\.? )?(?P<year>\d{4})\))?(?:, (?:no|item)\.? ?\d+)?"
)
_LEAVES = re.compile(r"\.? ?(?:\d+|[ivxlc]+(?=[rv]?\b))[*a-z]{0,2}(?:[-–]\d+[a-z]{0,2})?\b")
_NUMBERED = {"lot_word": "lot", "number_word": "number", "mark": "pressmark"}
_GUINEA = Decimal("1.05")


class Figures:
    """Each method gives None if its figure does not start at the offset."""

    def __init__(
        self, words: ProvenanceWords, month_of: Callable[[str], int | None], read_date: Callable[[str], HistoricalDate]
    ) -> None:
        self._words, self.month_of, self._read_date = words, month_of, read_date

    def at_digit(self, text: str, start: int) -> Figure | None:
        for pattern in _DAYS:
            if day := self._day(pattern.match(text, start)):
                return day
        if slashed := _SLASHED.match(text, start):
            return "date", slashed.end(), When(int(slashed[1]), int(slashed[1]))
        if price := self._price(_SIGN_LAST.match(text, start)) or _sterling(text, start):
            return price
        if years := _YEARS.match(text, start):
            if years["more"].strip("?"):
                return self._period(years)
            return "date", years.end(), When(year := int(years[0][:4]), year)
        return self.century(text, start)

    def at_month(self, text: str, start: int) -> Figure | None:
        return self._day(_MONTH_FIRST.match(text, start))

    def century(self, text: str, start: int) -> Figure | None:
        return self._period(found) if (found := _CENTURY.match(text, start)) else None

    def after_word(self, role: str, text: str, start: int, end: int) -> Figure | None:
        """What a word such as "lot", "fol." or "£" leads."""
        if role == "currency":
            return _sterling(text, start) or self._price(_SIGN_FIRST.match(text, start))
        if role == "leaf":
            return ("locus", found.end(), None) if (found := _LEAVES.match(text, end)) else None
        if role == "list":
            if not (found := _CATALOGUE.match(text, end)):
                return None
            return "catalogue", found.end(), When(int(found["year"]), int(found["year"])) if found["year"] else None
        found = (_MARK if role == "mark" else _NUMBER).match(text, end)
        return (_NUMBERED[role], found.end(), found[1].replace(",", "")) if found else None

    def _day(self, found: re.Match[str] | None) -> Figure | None:
        if not found:
            return None
        month = int(found["month"]) if found["month"].isdecimal() else self.month_of(key_of(found["month"]))
        if not month or month > 12:
            return None
        year, day = int(found["year"]), int(found["day"] or 0)
        years = _YEARS.match(found.string, found.start("year"))
        end = found.end()
        if years and years["more"].strip("?") and found.end("year") == end:
            period = self._period(years)
            if not (month <= 3 and years["more"][0] == "/" and period[2] == When(year, year + 1)):
                return period
            year, end = year + 1, years.end()  # 4 March 1733/4, when the year began on Lady Day
        return "date", end, When(year, year, month, day if 0 < day <= month_length(year, month) else None)

    def _period(self, found: re.Match[str]) -> Figure:
        date = self._read_date(found[0])
        if date.earliest is None or date.latest is None or date.latest < date.earliest:
            return "word", found.end(), None
        return "date", found.end(), When(date.earliest, date.latest)

    def _price(self, found: re.Match[str] | None) -> Figure | None:
        role, currency = self._words.single.get(key_of(found["unit"]), ("", "")) if found else ("", "")
        if not found or role != "currency":
            return None
        amount = Decimal(found["amount"].replace(",", ""))
        if currency == "guinea":
            amount, currency = amount * _GUINEA, "GBP"
        return "price", found.end(), Price(found[0], amount, currency)


def _sterling(text: str, start: int) -> Figure | None:
    found = _STERLING.match(text, start)
    if not found or not found[0]:
        return None
    if re.search(r"\.(?!00)[01]\d$", found["l"] or ""):  # £1.17 may have shillings or new pence
        return None
    pounds, shillings, pence = (Decimal((found[unit] or "0").replace(",", "")) for unit in "lsd")
    return "price", found.end(), Price(found[0], pounds + round(shillings / 20 + pence / 240, 4), "GBP")
