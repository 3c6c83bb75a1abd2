"""Formulas that number the quires, as English catalogues and Ker do: `1–9⁸, 10¹⁰ (lacks 4)`, `i–v(12)`."""

import re
from dataclasses import replace
from typing import NamedTuple

from pecia.notation.collation.quire import LARGEST_QUIRE, MOST_QUIRES, Quire, UnreadableError
from pecia.notation.collation.remarks import Change, RemarkGrammar
from pecia.notation.loci.words import LETTER, ROMAN, Words, from_roman, range_end

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁺", "0123456789+")
_BRACKET = r"\((?:[^()]|\([^()]{0,100}\)){0,500}\)|\[[^\[\]]{0,200}\]"
_BRACKETS = re.compile(_BRACKET)
_STEP = re.compile(r"([-+]) ?(\d+)")
_RESTATED = re.compile(r"\((\d{1,2}) ?\+ ?(\d)\)")
_GAP = re.compile(r"(?:[ ,;|‖∥/\n+:]|and |\.(?=[ \n]))*")
_PREFACE_END = re.compile(r"(?:^|[:;.\n|),\]]|\bi) ?$")
_LONGEST_PREFACE = 400


class _Group(NamedTuple):
    """One quire or a run of like quires, before its remarks."""

    first: int | None
    last: int | None
    size: int | None
    steps: str
    inner_remark: str
    stop: int


class NumberedGrammar:
    def __init__(self, words: Words) -> None:
        self._words = words
        self._remarks = RemarkGrammar(words)
        number, leaves = words.pattern("numbers"), words.pattern("leaves")
        label = rf"(?:\d{{1,3}}(?!\d)|{ROMAN}(?!{LETTER}))"
        size = (
            rf"(?: ?(?P<raised>[{_RAISED}]{{1,2}}(?: ?[-+⁺] ?[{_RAISED}]{{1,2}}|[-+]\d{{1,2}}(?!\d|[{_RAISED}]|-\d)){{0,3}})(?![{_RAISED}])"
            rf"|\^\{{?(?P<caret>\d{{1,2}}(?:[-+]\d{{1,2}}){{0,3}})\}}?"
            rf"| ?\((?P<bracketed>\d{{1,2}}(?: ?[-+] ?\d{{1,2}}){{0,3}}|{number})\??(?: {leaves})?"
            rf"(?:[,;:]? (?!and |or |{words.pattern('lost', 'added')}\.?\)|&)(?<=[,;:] )(?P<inner>(?:[^()]|\([^()]{{0,100}}\)){{1,300}}))?\)"
            rf"|(?<=[ivxl]) (?P<spaced>\d{{1,2}}(?:[-+]\d{{1,2}}){{0,3}})(?![\d(^{_RAISED}])(?: {leaves})?"
            rf"| (?P<spelt>{number})(?: {leaves})?)"
        )
        run = rf"(?:{words.pattern('quire')} )?(?P<first>{label})(?:(?: ?- ?| & )(?P<last>{label}))?"
        self._group = re.compile(rf"{run}{size}")
        self._run_end = re.compile(r" ?- ?")
        self._lost = re.compile(rf"{run} \(?{words.pattern('lost')}\.?\)?(?= ?(?:[,;|/]|\.?$|\. ))")
        self._lettered = re.compile(rf"[a-hπχz](?:(?P<raised>[{_RAISED}]{{1,2}})|\((?P<bracketed>\d{{1,2}})\))")
        self._loose = re.compile(
            rf"(?:(?P<count>\d|{number})|{words.pattern('article')}) "
            rf"(?:(?P<bifolia>{words.pattern('loose_bifolium')})|{words.pattern('singleton')})(?= ?(?:[,;|/(]|\.?$|\. ))"
            r"|(?P<bare>\d)(?=;|\.?$)"
        )
        self._start = re.compile(rf"(?<![\w.-])(?={run}(?:[{_RAISED}^]| ?\(|(?<=[ivxl]) \d))")
        self._lead = re.compile(rf"(?:^|(?<=[:\n]) ?)(?={self._loose.pattern}|{self._lost.pattern}|[a-h][{_RAISED}])")
        folio = words.pattern("folio")
        self._span = re.compile(rf"[(\[]{folio}\.? ?(\d{{1,4}}) ?- ?(\d{{1,4}})v?(?:[)\];:]|, (?!\d))")
        self._locus = re.compile(rf"[(\[]{folio}[^()\[\]]{{1,30}}[)\]] ?")
        self._quire_lost = re.compile(
            rf"[(\[]?(?:(?:{number}|a|\d|{words.pattern('several')}) )?(?:{words.pattern('lost')} {words.pattern('quire')}"
            rf"|{words.pattern('quire')} {words.pattern('lost')})[)\]]?"
        )
        self._flyleaves = re.compile(
            rf"(?<=\| )(?=[^|{_RAISED}]{{0,60}}{words.pattern('flyleaves')})(?:[^|.(]|\.(?= ?[\divx])|\((?!\d)){{1,200}}+(?=\||\.|$)"
        )
        self._trailing = re.compile(
            rf",? (?:{folio}|pp)\.? ?\d+[rv]?(?:-\d+[rv]?)?(?=[,;]|\.?$|\. )|, {words.pattern('afterword')}(?=[,;] \d+[-({_RAISED}])"
        )
        self._free = re.compile(
            rf",? ?(?=\+ ?(?:\d (?!\()|\d$|\d[,;]|{LETTER})|-\d|{words.pattern('lost', 'with', 'first', 'last')})"
        )
        self._free_end = re.compile(rf"{_BRACKET}|(?P<end>[;|/\n]|\.(?= \D|$)(?<!\bfol\.)(?<!\bf\.)(?<!\bff\.)(?<!\bfols\.))|(?<= )(?P<word>)(?=\w)")
        self._afterword = words.regex("afterword")
        self._stray = re.compile(rf"(?<![\w.])(?:\d{{1,3}}|{ROMAN})(?:[{_RAISED}^]|\(\d\d?[-+)])|(?<![\w.])[ivxl]+ \(\d\d?[-+)]")
        self._leaf_change = re.compile(
            rf"{words.pattern('loose_leaf', 'loose_bifolium', 'quire')}[^.;]{{0,40}}{words.pattern('lost', 'added')}"
            rf"|{words.pattern('lost', 'added')}[^.;]{{0,20}}{words.pattern('loose_leaf', 'loose_bifolium')}"
        )
        self._partial = words.regex("partial")

    def read(self, text: str) -> list[Quire]:
        """The quires of a plain, lower-case statement; none if it holds no such formula."""
        at = self._beginning(text)
        if at is None:
            return []
        quires: list[Quire] = []
        stop = at
        while len(quires) <= MOST_QUIRES:
            at = _gap_end(text, at)
            heading = self._locus.match(text, at)
            if skipped := self._quire_lost.match(text, at) or self._flyleaves.match(text, at):
                at = stop = skipped.end()
                continue
            if not (group := self._read_group(text, heading.end() if heading else at, bool(quires))):
                break
            remarks, at = self._read_remarks(text, group.stop)
            made = self._quires(group, remarks)
            self._check_span([heading[0]] if heading else remarks, made)
            quires += made
            stop = at
        self._check_rest(text[stop:])
        _check_numbering(quires)
        return quires

    def _beginning(self, text: str) -> int | None:
        starts = self._start.finditer(text, 0, _LONGEST_PREFACE)
        first = next((start.start() for start in starts if self._group.match(text, start.start())), None)
        if first is None:
            return None
        lead = self._lead.search(text, 0, first + 2)
        first = min(first, lead.end()) if lead else first
        preface = text[:first]
        if not _PREFACE_END.search(preface[-4:]) or self._partial.search(preface) or preface.count("(") > preface.count(")"):
            raise UnreadableError
        heading = self._locus.fullmatch(preface, max(preface.rfind("("), 0))
        return heading.start() if heading else first

    def _read_group(self, text: str, at: int, is_later: bool) -> _Group | None:
        if found := self._group.match(text, at):
            group = self._sized(found)
            dash = self._run_end.match(text, group.stop)
            if dash and (other := self._group.match(text, dash.end())):  # "3(8)-5(8)"
                end = self._sized(other)
                if end.size != group.size or group.steps or end.steps or not group.first or not end.last:
                    raise UnreadableError
                return end._replace(first=group.first)
            return group
        if found := self._lost.match(text, at):
            return _Group(*_labels(found), None, "", "", found.end())
        if found := self._lettered.match(text, at):
            return _Group(None, None, int((found["raised"] or found["bracketed"]).translate(_LOWERED)), "", "", found.end())
        if (found := self._loose.match(text, at)) and not (found["bare"] and is_later and text[at - 2] != ";"):
            count = self._words.number(found["count"] or found["bare"] or "1")
            return _Group(None, None, count * (2 if found["bifolia"] else 1), "", "", found.end())
        return None

    def _sized(self, found: re.Match[str]) -> _Group:
        written = next(filter(None, found.group("raised", "caret", "bracketed", "spaced", "spelt"))).translate(_LOWERED)
        step = _STEP.search(written)
        size = self._words.number(written[: step.start()].strip() if step else written)
        if not 0 < size <= LARGEST_QUIRE:
            raise UnreadableError
        return _Group(*_labels(found), size, written if step else "", found["inner"] or "", found.end())

    def _read_remarks(self, text: str, at: int) -> tuple[list[str], int]:
        remarks: list[str] = []
        while len(remarks) < 8:
            start = at + (text[at : at + 1] == " ")
            if bracket := _BRACKETS.match(text, start):
                if self._quire_lost.fullmatch(bracket[0]):
                    break
                stop = bracket.end()
            elif trailing := self._trailing.match(text, at):
                at = trailing.end()
                continue
            elif (free := self._free.match(text, at)) and not self._starts_group(text, _gap_end(text, at)):
                start, stop = free.end(), self._free_stop(text, free.end())
            else:
                break
            remarks.append(text[start:stop])
            at = stop
        return remarks, at

    def _starts_group(self, text: str, at: int) -> bool:
        return bool(self._group.match(text, at) or self._lettered.match(text, at) or self._quire_lost.match(text, at))

    def _free_stop(self, text: str, start: int) -> int:
        """A remark with no brackets runs to the next quire, or to the end of its clause."""
        limit = min(start + 300, len(text))
        for found in self._free_end.finditer(text, start + 1, limit):
            at = found.start()
            if found["end"] or (found["word"] is not None and (self._group.match(text, at) or self._afterword.match(text, at))):
                return at
        return limit

    def _quires(self, group: _Group, remarks: list[str]) -> list[Quire]:
        numbers: list[int | None] = [*range(group.first, group.last + 1)] if group.first and group.last else [None]
        if not numbers or len(numbers) > MOST_QUIRES:
            raise UnreadableError
        change = self._change(group, ";".join(filter(None, [group.inner_remark, *remarks])))
        if len(numbers) > 1 and change != Change():  # It may apply to each quire or to the last.
            raise UnreadableError
        quire = Quire(None, group.size, *change)
        return [replace(quire, number=number) for number in numbers]

    def _change(self, group: _Group, remark: str) -> Change:
        if group.size is None:
            return Change()
        if (sum_ := _RESTATED.fullmatch(remark)) and int(sum_[1]) == group.size and not group.steps:
            return Change(added=int(sum_[2]))
        if not group.steps:
            return self._remarks.read(remark, group.size) if remark else Change()
        # "12-2" gives the counts itself, and the remark only explains them.
        steps = _STEP.findall(group.steps)
        lacking, added = (sum(int(count) for sign, count in steps if sign == wanted) for wanted in "-+")
        if lacking >= group.size:
            raise UnreadableError
        try:
            told = self._remarks.read(remark, group.size)
        except UnreadableError:
            return Change(lacking, (), added)
        if (told.lacking and told.lacking != lacking) or (told.added and not added):
            raise UnreadableError
        return Change(lacking, told.positions if len(told.positions) == lacking else (), added)

    def _check_span(self, remarks: list[str], quires: list[Quire]) -> None:
        """Where `(fols. 9-16)` contradicts the quires, a loss or an addition has gone unread."""
        for remark in remarks:
            if span := self._span.match(remark):
                length = range_end(int(span[1]), span[2]) - int(span[1]) + 1
                if length not in (sum(quire.leaves for quire in quires), quires[-1].leaves):
                    raise UnreadableError

    def _check_rest(self, rest: str) -> None:
        """What follows the formula must be about something else."""
        words = rest.lstrip(" ,;.|/:\n)")
        begins_sentence = not words or any(sign in rest[: -len(words)] for sign in ".;\n")
        if self._stray.search(rest) or not (begins_sentence or self._afterword.search(words, 0, 30)):
            raise UnreadableError
        change = self._leaf_change.search(words, 0, 200)
        if change and not self._afterword.search(words, 0, change.end()):
            raise UnreadableError
        if re.match(rf"\d{{1,3}}(?:-\d+)?(?: ?\(| {LETTER})|\+|\({LETTER}+\. ?\d|[ivxl]+ \d", words):
            raise UnreadableError


def _gap_end(text: str, at: int) -> int:
    return gap.end() if (gap := _GAP.match(text, at)) else at


def _labels(found: re.Match[str]) -> tuple[int, int]:
    first = from_roman(found["first"]) or int(found["first"])
    last = found["last"]
    if not first or (last and last.isdecimal() != found["first"].isdecimal()):
        raise UnreadableError
    return first, (from_roman(last) or range_end(first, last)) if last else first


def _check_numbering(quires: list[Quire]) -> None:
    """A gap in the numbers means that a quire was passed over, by the cataloguer or by us."""
    numbers = [quire.number for quire in quires if quire.number]
    if len(quires) > MOST_QUIRES or any(b not in (a + 1, 1) for a, b in zip(numbers, numbers[1:], strict=False)):
        raise UnreadableError
