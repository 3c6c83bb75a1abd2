"""Checks a numbered formula against the prose around it and the folios in it, which may show that it is incomplete."""

import re
from itertools import accumulate

from pecia.notation.collation.quire import RAISED, Quire, UnreadableError
from pecia.notation.loci.words import LETTER, WordLists, range_end
from pecia.notation.roman import ROMAN

_LONGEST_PREFACE = 400
_QUIRE_START = re.compile(rf"(?<![\w.-])(?=[\divxl](?:[\divxlc &-]|and){{0,16}}(?:[{RAISED}^(]|(?<=[ivxl] )\d))")
_STATEMENT_START = re.compile(r"^|[:\n] ?")
_PREFACE_END = re.compile(r"(?:^|[:;.\n|),\]]|\bi) ?$")
_STRAY_QUIRE = re.compile(
    rf"(?<![\w.])(?:(?:\d{{1,3}}|{ROMAN})(?:[{RAISED}^]|\(\d\d?[-+)])|[ivxl]{{1,9}} \(\d\d?[-+)])|\| [ivxl]{{1,9}} \d"
    r"|: \d{1,3}(?:-\d{1,3})? \(\d\d?(?:\)|, [-+])"
)
_MORE_FORMULA = re.compile(rf"\d{{1,3}}(?:-\d+)?(?: ?\(| {LETTER})|\+|\({LETTER}{{1,5}}\. ?\d|[ivxl]{{1,9}} \d")

_MOST_MISNUMBERED = 2  # numbers that a foliation may skip or repeat in a long run of regular quires
_LONG_RUN = 5


class FormulaBounds:
    def __init__(self, words: WordLists, group: re.Pattern[str], lead: re.Pattern[str], locus: re.Pattern[str]) -> None:
        """The patterns match a sized quire, what else may open a formula, and a locus that heads a quire."""
        self._group, self._lead, self._locus = group, lead, locus
        loose = words.pattern("loose_leaf", "loose_bifolium")
        change = words.pattern("lost", "added")
        self._afterword = words.regex("afterword")
        self._introduction = re.compile(rf"{words.pattern('introduces')} $")
        self._partial = words.regex("partial")
        self._each_end = re.compile(
            rf"{words.pattern('article')} (?:({words.pattern('loose_bifolium')})|{loose}) {words.pattern('each_end')}, "
        )
        self._more_leaves = re.compile(
            rf"{loose}[^.;]{{0,40}}{change}|{change}[^.;]{{0,20}}{loose}|{words.pattern('unknown')}"
            rf"|{words.pattern('quire')}[^.;]{{0,40}}{words.pattern('added')}"
        )

    def beginning(self, text: str) -> int | None:
        """Where the formula begins; None if the text holds none."""
        starts = (start.start() for start in _QUIRE_START.finditer(text, 0, _LONGEST_PREFACE))
        first = next((at for at in starts if self._group.match(text, at)), None)
        if first is None:
            return None
        openings = (start.end() for start in _STATEMENT_START.finditer(text, 0, first))
        first = next((at for at in openings if self._lead.match(text, at)), first)
        preface = text[:first]
        is_in_bracket = preface.count("(") > preface.count(")")
        is_introduced = _PREFACE_END.search(preface[-4:]) or self._introduction.search(preface)
        if not is_introduced or self._partial.search(preface) or is_in_bracket:
            raise UnreadableError
        heading = self._locus.fullmatch(preface, max(preface.rfind("("), 0))
        return heading.start() if heading else first

    def apply_preface(self, preface: str, quires: list[Quire]) -> list[Quire]:
        if ends := self._each_end.fullmatch(preface):
            loose = Quire(None, 2 if ends[1] else 1)
            return [loose, *quires, loose]
        # In "1 imperfect, 2(10)" the preface is the first quire.
        if re.search(r"\d|\bi\b", preface) and next((quire.number for quire in quires if quire.number), 1) > 1:
            raise UnreadableError
        return quires

    def check_rest(self, rest: str) -> None:
        """What follows the formula must be about something else."""
        words = rest.lstrip(" ,;.|/:\n)")
        begins_sentence = not words or any(sign in rest[: -len(words)] for sign in ".;\n")
        if _STRAY_QUIRE.search(rest) or _MORE_FORMULA.match(words):
            raise UnreadableError
        if not begins_sentence and not self._afterword.search(words, 0, 45):
            raise UnreadableError
        more = self._more_leaves.search(words, 0, 200)
        if more and not self._afterword.search(words, 0, more.end()):
            raise UnreadableError


class FoliationCheck:
    """Checks the quires that were read against the folios that the formula gives for them."""

    def __init__(self, words: WordLists) -> None:
        self._span = re.compile(
            rf"[(\[]{words.pattern('folio')}\.? ?(\d{{1,4}})r?(?: ?- ?(\d{{1,4}})v?(?:[)\];:]|, (?!\d))|[)\]])"
        )
        self._irregular = words.regex("misnumbered")

    def count(self, remarks: list[str]) -> int | None:
        """The leaves of the first remark that is a span, such as `(fols. 9-16)`, unless it calls itself irregular."""
        for remark in remarks:
            if (span := self._span.match(remark)) and not self._irregular.search(remark):
                return range_end(int(span[1]), span[2] or span[1]) - int(span[1]) + 1
        return None

    def check(self, remarks: list[str], quires: list[Quire], earlier: list[Quire]) -> None:
        """Where a span contradicts the quires, a loss or an addition has gone unread. One folio is only a landmark."""
        count = self.count(remarks)
        if count is None or count == 1:
            return
        if len(quires) >= _LONG_RUN and abs(count - sum(quire.leaves for quire in quires)) <= _MOST_MISNUMBERED:
            return
        # A span may also cover the quires before these.
        if count not in accumulate(quire.leaves for quire in reversed([*earlier, *quires])):
            raise UnreadableError
