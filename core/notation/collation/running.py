"""Formulas that give the leaf on which quires end, which checks their sum: Chroust's, `2 × 8 (16)`, and lists."""

import re

from pecia.notation.collation.quire import Quire
from pecia.notation.collation.signs import (
    LARGEST_QUIRE,
    LOWERED,
    MOST_QUIRES,
    RAISED,
    UnreadableError,
    losses_and_additions,
)
from pecia.notation.loci.words import LETTER, Words, from_roman, range_end

_BIFOLIA = rf"(?:x{{1,2}}(?:ix|iv|v?i{{0,3}})|ix|iv|vi{{0,3}}|i{{1,3}})(?!{LETTER})"
_STEPS = r"(?: ?[-+] ?\d{1,2}(?!\d))"
_GAP = re.compile(r"[ .,;+\n]*")
_HEADING = re.compile(r"[^\d:]{0,30}: ?")
_LISTED_SPAN = r"(?P<first>\d{1,4})(?: ?- ?(?P<last>\d{1,4}))?(?=[,.;]| \(|$)"


class RunningGrammar:
    def __init__(self, words: Words) -> None:
        self._words = words
        folio = rf"(?:{words.pattern('folio', 'pages')}\.? ?)?"
        reached = rf"(?:(?P<raised>[{RAISED}]{{1,4}})[a-z]?| ?\({folio}(?:\d{{1,4}}-)?(?P<reached>\d{{1,4}})[a-z]?\))"
        times = r"(?:(?P<times>\d{1,3}) ?[x×.·]? ?)?"
        self._chroust = re.compile(
            rf"{times}(?:\((?P<before>\d\+)?(?P<inner>{_BIFOLIA})(?P<inner_steps>{_STEPS}{{0,3}})\)"
            rf"|(?P<ahead>\d\+)?(?P<bifolia>{_BIFOLIA})(?P<steps>{_STEPS}{{1,3}}(?= ?\(|[{RAISED}]|\.|$))?){reached}?"
        )
        self._loose = re.compile(
            rf"(?=\d|{LETTER})(?P<count>\d{{1,2}})? ?(?:{words.pattern('singleton')}\.?)?(?<=[\w.]){reached}"
        )
        self._multiplied = re.compile(
            rf"(?:(?P<times>\d{{1,3}}) ?[x×] ?)?(?P<size>\d{{1,2}})(?![\d{RAISED}])"
            r"(?P<steps>(?: ?[-+] ?\d(?! ?[x×\d])(?<!\+ \d)){0,3})"
            rf"(?: ?\((?:{folio}(?P<reached>\d{{1,4}})|(?P<flyleaf>[ivx]{{1,6}}))(?:, [^()]{{1,80}})?\))?"
        )
        quire, number = words.pattern("quire"), rf"(?:\d{{1,3}}|{words.pattern('numbers')}|a)"
        self._uniform = re.compile(
            rf"(?:a )?(?P<times>{number}|single) {quire} {words.pattern('of')} (?P<size>{number})"
            rf"(?: {words.pattern('leaves')})?(?: each)?\.?"
        )
        self._listed = re.compile(
            rf"^(?:{quire} )?(?P<number>[ivxlc]{{1,9}}|\d{{1,3}})[:.] "
            rf"(?:{words.pattern('leaves')}\.? ?{_LISTED_SPAN})?",
            re.MULTILINE,
        )

    def chroust(self, text: str) -> list[Quire]:
        """Roman numerals count bifolia: `3 IV²⁴ + (IV-1)³¹`, `7 IV (56). IV-1 (63)`."""
        quires: list[Quire] = []
        at, reached, is_chroust = _start(text), None, False
        while len(quires) <= MOST_QUIRES:
            if found := self._chroust.match(text, at):
                size = 2 * (from_roman(found["inner"] or found["bifolia"]) or 0)
                ahead = found["before"] or found["ahead"]
                steps = (found["inner_steps"] or found["steps"] or "") + (f"+{ahead[0]}" if ahead else "")
                _extend(quires, int(found["times"] or 1), size, steps)
                is_chroust = is_chroust or bool(found["times"] or steps or size > 4 or len(quires) > 1)
            elif found := self._loose.match(text, at):
                quires.append(Quire(None, int(found["count"] or 1)))
            else:
                break
            mark = found["raised"] or found["reached"]
            reached = int(mark.translate(LOWERED)) if mark else None
            at = _gap_end(text, found.end())
        total = sum(quire.leaves for quire in quires)
        # With no running count, only "+" tells these numerals from the numbers of quires.
        is_checked = reached in (total, 2 * total) if reached else at == len(text) and " + " in text and len(quires) > 3
        return quires if is_chroust and is_checked and not _goes_on(text, at) else []

    def multiplied(self, text: str) -> list[Quire]:
        """So many quires of so many leaves: `2 × 8 (16), 1 × 10 (26)`, `three quires of eight`."""
        quires: list[Quire] = []
        at, reached, has_product = _start(text), None, False
        if uniform := self._uniform.fullmatch(text, at):
            times, size = (
                1 if word in ("a", "single") else self._words.number(word) for word in uniform.group("times", "size")
            )
            _extend(quires, times, size, "")
            return quires
        while len(quires) <= MOST_QUIRES and (found := self._multiplied.match(text, at)):
            _extend(quires, int(found["times"] or 1), int(found["size"]), found["steps"], not found["flyleaf"])
            has_product = has_product or bool(found["times"])
            if not found["flyleaf"]:
                reached = int(found["reached"]) if found["reached"] else None
            at = _gap_end(text, found.end())
        is_checked = reached == sum(quire.leaves for quire in quires if quire.number) if reached else at == len(text)
        return quires if has_product and is_checked and not _goes_on(text, at) else []

    def listed(self, text: str) -> list[Quire]:
        """A line for each quire, with its leaves: `Kver I: bl. 1-8, 4 tvinn`."""
        quires: list[Quire] = []
        reached = None
        for found in self._listed.finditer(text):
            number = from_roman(found["number"]) or (int(found["number"]) if found["number"].isdecimal() else 0)
            if not found["first"] or number != len(quires) + 1:
                return []
            first = int(found["first"])
            last = range_end(first, found["last"]) if found["last"] else first
            if (reached is not None and first != reached + 1) or not 0 <= last - first < LARGEST_QUIRE:
                return []
            quires.append(Quire(number, last - first + 1))
            reached = last
        return quires if len(quires) > 1 else []


def _start(text: str) -> int:
    return heading.end() if (heading := _HEADING.match(text)) else 0


def _gap_end(text: str, at: int) -> int:
    return gap.end() if (gap := _GAP.match(text, at)) else at


def _goes_on(text: str, at: int) -> bool:
    """Whether the formula continues in a way that we did not read."""
    rest = text[at : at + 60]
    if rest and text[:at].rstrip().endswith((",", "+")):
        return True
    return bool(re.match(rf"[\d(]|{_BIFOLIA}|[^.;]*(?:[{RAISED}]|\(\d+\))", rest))


def _extend(quires: list[Quire], times: int, size: int, steps: str, numbered: bool = True) -> None:
    lacking, added = losses_and_additions(steps)
    if times + len(quires) > MOST_QUIRES or not lacking < size <= LARGEST_QUIRE:
        raise UnreadableError
    before = next((quire.number for quire in reversed(quires) if quire.number), 0)
    quires.extend(Quire(before + 1 + index if numbered else None, size, lacking, (), added) for index in range(times))
