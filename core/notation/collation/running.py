"""Formulas that give the leaf on which quires end, which checks their sum: Chroust's, `2 × 8 (16)`, and lists."""

import re

from pecia.notation.collation.quire import (
    LARGEST_QUIRE,
    LOWERED,
    MOST_QUIRES,
    RAISED,
    Quire,
    UnreadableError,
    losses_and_additions,
)
from pecia.notation.loci.words import LETTER, WordLists, range_end
from pecia.notation.roman import from_roman

_BIFOLIA = rf"(?:x{{1,2}}(?:ix|iv|v?i{{0,3}})|ix|iv|vi{{0,3}}|i{{1,3}})(?!{LETTER})"
_STEPS = r"(?: ?[-+] ?\d{1,2}(?!\d))"
_GAP = re.compile(r"[ .,;+\n]*")
_HEADING = re.compile(r"[^\d:]{0,30}: ?")
_PAIRS = re.compile(r"\d ?\+ ?\d")
_LISTED_SPAN = r"(?P<first>\d{1,4})(?: ?- ?(?P<last>\d{1,4}))?(?=[,.;]| \(|$)"


class RunningGrammar:
    def __init__(self, words: WordLists) -> None:
        self._words = words
        folio = rf"(?:{words.pattern('folio', 'pages')}\.? ?)?"
        reached = (
            rf"(?:(?P<raised>[{RAISED}]{{1,4}}|(?<=[ivx)])\d{{1,4}})[a-z]?"
            rf"| ?\({folio}(?:\d{{1,4}}-)?(?P<reached>\d{{1,4}})[a-z]?\))"
        )
        times = r"(?:(?P<times>\d{1,3}) ?[x×.·]? ?)?"
        self._chroust = re.compile(
            rf"{times}(?:\((?P<before>\d\+)?(?P<inner>{_BIFOLIA})(?P<inner_steps>{_STEPS}{{0,3}})\)"
            rf"|(?P<ahead>\d\+)?(?P<bifolia>{_BIFOLIA})(?P<steps>{_STEPS}{{1,3}}(?= ?\(|[{RAISED}]|\.|$))?){reached}?"
        )
        self._loose = re.compile(
            rf"(?=\d|{LETTER})(?P<count>\d{{1,2}})? ?(?:{words.pattern('singleton')}\.?)?(?<=[\w.]){reached}"
        )
        # "1 Vorsatzblatt", and any quire that reaches a Roman number: "IV-3 (I)".
        self._endleaves = re.compile(
            rf"\d {words.pattern('endleaf')}|(?:{_BIFOLIA}{_STEPS}?|\d {words.pattern('leaves')}\.?) \([ivx]{{1,5}}\)"
        )
        self._multiplied = re.compile(
            rf"(?:(?P<times>\d{{1,3}}) ?[x×] ?)?(?P<size>\d{{1,2}})(?![\d{RAISED}])"
            r"(?P<steps>(?: ?[-+] ?\d(?! ?[x×\d])(?<!\+ \d)){0,3})"
            rf"(?: ?\((?:{folio}(?P<reached>\d{{1,4}})|(?P<flyleaf>[ivx]{{1,6}}))(?:, [^()]{{1,80}})?\))?"
        )
        quire, number = words.pattern("quire"), rf"(?:\d{{1,3}}|{words.pattern('numbers')}|a)"
        self._spelt = re.compile(
            rf"(?:a )?(?P<times>{number}|single) (?:(?P<named>{words.pattern('named_quire')})"
            rf"|(?P<quire>{quire} )?{words.pattern('of')} (?P<size>{number})(?: {words.pattern('leaves')})?(?: each)?)"
            rf"(?:(?P<more>,? {words.pattern('and')} |, | \+ )|\.?$|[.;] (?=(?:\w+ )?{words.pattern('afterword')}))"
        )
        self._spanned = re.compile(
            rf"(?:(?P<times>\d{{1,3}}) ?[x×] ?)?(?P<size>[ivx]{{1,5}}|\d\d?) "
            rf"\({words.pattern('folio')}\.? ?(?P<first>\d{{1,4}})(?:-(?P<last>\d{{1,4}}))?(?:[,:;] [^()]{{1,200}})?\)"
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
            if found := self._endleaves.match(text, at):
                at = _gap_end(text, found.end())
                continue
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
        if found_otherwise := self._in_words(text, at) or self._with_spans(text, at):
            return found_otherwise
        while len(quires) <= MOST_QUIRES and (found := self._multiplied.match(text, at)):
            _extend(quires, int(found["times"] or 1), int(found["size"]), found["steps"], not found["flyleaf"])
            has_product = has_product or bool(found["times"])
            if not found["flyleaf"]:
                reached = int(found["reached"]) if found["reached"] else None
            at = _gap_end(text, found.end())
        is_checked = reached == sum(quire.leaves for quire in quires if quire.number) if reached else at == len(text)
        return quires if has_product and is_checked and not _goes_on(text, at) else []

    def _in_words(self, text: str, at: int) -> list[Quire]:
        """`six quires of eight and one of four`, `ten quaternions`."""
        quires: list[Quire] = []
        while (found := self._spelt.match(text, at)) and (quires or found["quire"] or found["named"]):
            times, size = (
                1 if word in (None, "a", "single") else self._words.number(word)
                for word in found.group("times", "size")
            )
            _extend(quires, times, self._words.values("named_quire").get(found["named"], size), "")
            if not found["more"]:
                return quires
            at = found.end()
        return []

    def _with_spans(self, text: str, at: int) -> list[Quire]:
        """`7 × viii (ff. 1-56), vi (ff. 57-62)`, where the folios bear out every size."""
        quires: list[Quire] = []
        has_product = False
        while found := self._spanned.match(text, at):
            times, size = int(found["times"] or 1), from_roman(found["size"]) or 0
            size, first = int(found["size"]) if found["size"].isdecimal() else size, int(found["first"])
            if range_end(first, found["last"] or found["first"]) - first + 1 != times * size:
                return []
            _extend(quires, times, size, "")
            has_product, at = has_product or bool(found["times"]), _gap_end(text, found.end())
        return quires if has_product and not _goes_on(text, at) else []

    def listed(self, text: str) -> list[Quire]:
        """A line for each quire, with its leaves: `Kver I: bl. 1-8, 4 tvinn`."""
        quires: list[Quire] = []
        reached = None
        for found in self._listed.finditer(text):
            number = from_roman(found["number"]) or (int(found["number"]) if found["number"].isdecimal() else 0)
            if not found["first"] or not number or (quires and quires[-1].number != number - 1):
                return []
            first = int(found["first"])
            last = range_end(first, found["last"]) if found["last"] else first
            if (reached is not None and first != reached + 1) or not 0 <= last - first < LARGEST_QUIRE:
                return []
            quires.append(Quire(number, last - first + 1))
            reached = last
        # One line alone has to open the statement, and to show its pairs of leaves.
        return quires if len(quires) > 1 or (self._listed.match(text) and _PAIRS.search(text)) else []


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
