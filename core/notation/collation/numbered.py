"""Formulas that number the quires, as English catalogues and Ker do: `1–9⁸, 10¹⁰ (lacks 4)`, `i–v(12)`."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from pecia.notation.collation.checks import FoliationCheck, FormulaBounds
from pecia.notation.collation.quire import (
    LARGEST_QUIRE,
    LOWERED,
    MOST_QUIRES,
    RAISED,
    STEP,
    Quire,
    UnreadableError,
    losses_and_additions,
)
from pecia.notation.collation.remarks import LeafChange, RemarkGrammar
from pecia.notation.loci.words import LETTER, WordLists, range_end
from pecia.notation.roman import ROMAN, from_roman

_BRACKET = r"\((?:[^()]|\([^()]{0,100}\)){0,500}\)|\[[^\[\]]{0,200}\]"
_BRACKETS = re.compile(_BRACKET)
_REMARK_END = re.compile(
    rf"{_BRACKET}|(?P<end>[;|/\n]|\.(?= \D|$)(?<!\bfol\.)(?<!\bfols\.)(?<!\bf\.)(?<!\bff\.))|(?<= )(?P<word>)(?=\w)"
)
_LABEL = rf"(?:\d{{1,3}}(?!\d)|{ROMAN}(?!{LETTER}))"
_LETTERED = re.compile(rf"[a-hπχz](?:(?P<raised>[{RAISED}]{{1,2}})|\((?P<bracketed>\d{{1,2}})\))")
_REST_OF_SECTION = re.compile(rf"(?<=\)) {LETTER}{{2}}(?<![ivx][ivx])(?:[^|()\n{RAISED}]|\(\?\)){{1,120}}(?=\| \()")
_RUN_DASH = re.compile(r" ?- ?")
_RESTATED = re.compile(r"\((\d{1,2}) ?(?:\+|plus) ?(\d)\)")
_SECTION = re.compile(rf"(?:[^|.\n{RAISED}]|\.(?= ?[\divx]|\))){{0,300}}+(?=(?P<bar>\|)|\.|\n|$)")
_LABELLED = re.compile(rf"{_LABEL}[ (-]")
_MOST_LOOSE_LEAVES = 4
_BARE_LOSS = re.compile(r"\(-(?:[2-9]|\d\d)\??\)")
_BARE_ONE = re.compile(r"\( ?-1\??(?:\)|, (?![-\d]))")
_BARE_ADDITION = re.compile(r"\(\+([2-4])\)")
_STATED_TOTAL = re.compile(r"(?<![\d-])(\d{2,4})(?![\d-]|th)")
_GAP = re.compile(r"(?:[ ,;|‖∥/\n+:]|and |[a-h](?:\+[a-h])?\)|\.(?=[ \n]))*")


class _Group(NamedTuple):
    """One quire or a run of like quires, before its remarks."""

    first: int | None
    last: int | None
    size: int | None
    steps: str
    inner_remark: str
    stop: int


class NumberedGrammar:
    def __init__(self, words: WordLists, remarks: RemarkGrammar) -> None:
        self._words = words
        self._remarks = remarks
        number, folio, lost, quire = map(words.pattern, ("numbers", "folio", "lost", "quire"))
        run = rf"(?:{quire} )?(?P<first>{_LABEL})(?:(?: ?- ?| & | and )(?P<last>{_LABEL}))?"
        self._group = re.compile(run + _size_pattern(words))
        self._lost = re.compile(rf"{run} \(?{lost}\.?\)?(?= ?(?:[,;|/]|\.?$|\. ))")
        self._loose = re.compile(
            rf"(?:(?P<count>\d|{number})|{words.pattern('article')}) "
            rf"(?:(?P<bifolia>{words.pattern('loose_bifolium')})|{words.pattern('singleton')})"
            r"(?= ?(?:[,;|/(]|\.?$|\. ))|(?P<bare>\d)(?=;|\.?$)"
        )
        self._foliation = FoliationCheck(words)
        self._locus = re.compile(rf"[(\[]{folio}[^()\[\]]{{1,30}}[)\]] ?")
        self._part = re.compile(
            rf"{words.pattern('part')}\.? (?:\d\d?|[ivx]{{1,5}}|[a-h])(?: \([^()]{{1,30}}\))?[:.,] ?"
        )
        self._quire_lost = re.compile(
            rf"[(\[]?(?:(?:\d|{words.pattern('numbers', 'article', 'several')}) ){{0,2}}"
            rf"(?:{lost} {quire}|{quire} (?:{words.pattern('filler')} ){{0,2}}{lost})"
            rf"(?: {words.pattern('place')} (?:{words.pattern('filler')} )?"
            rf"(?:{words.pattern('edge')}|{folio}\.? ?\d{{1,4}}v?))?[)\]]?"
        )
        # A section between bars that holds only flyleaves.
        self._flyleaves = re.compile(
            rf"(?<=\| )(?=[^|{RAISED}]{{0,60}}{words.pattern('flyleaves')})"
            r"(?:[^|.(]|\.(?= ?[\divx])|\((?!\d)){1,200}+(?=\||\.|$)"
        )
        # ", ff. 1r-8v, catchword" after each quire.
        self._trailing = re.compile(
            rf",? (?:{folio}|pp)\.? ?\d+[rv]?(?:-\d+[rv]?)?(?=[,;]|\.?$|\. )"
            rf"|,? {words.pattern('harmless')}(?= ?[,;|]|\.?$|\. )"
            rf"|, {words.pattern('afterword')}(?=[,;] \d+[-({RAISED}])"
        )
        self._free = re.compile(
            rf",? ?(?=\+ ?(?:\d (?!\()|\d\.?$|\d[,;]|{LETTER})|-\d|{words.pattern('lost', 'with', 'first', 'last')})"
        )
        self._afterword = words.regex("afterword")
        lead = rf"{self._loose.pattern}|{self._lost.pattern}|[a-h](?:[{RAISED}]|\(\d\d?\))"
        self._frame = FormulaBounds(words, self._group, re.compile(lead), self._locus)

    def read(self, text: str) -> list[Quire]:
        """The quires of a plain, lower-case statement; none if it holds no such formula."""
        at = self._frame.beginning(text)
        if at is None:
            return []
        # "(+2)" is two leaves, and not the second, if that gives the total stated before the formula.
        stated = _STATED_TOTAL.search(text, 0, at) if _BARE_ADDITION.search(text, at) else None
        if stated:
            text = _BARE_ADDITION.sub(r"(+\1 leaves)", text)
        quires, stop = self._read_quires(text, at)
        if stated and sum(quire.leaves for quire in quires) != int(stated[1]):
            raise UnreadableError
        self._frame.check_rest(text[stop:])
        _check_numbering(quires)
        quires = _settle_bare_losses(text[:at], text[at:stop], quires)
        return self._frame.apply_preface(text[:at], _without_unsure_positions(text[at:stop], quires))

    def _read_quires(self, text: str, at: int) -> tuple[list[Quire], int]:
        quires: list[Quire] = []
        stop = at
        while len(quires) <= MOST_QUIRES:
            at = _gap_end(text, at)
            if (part := self._part.match(text, at)) and self._group.match(text, part.end()):
                at = part.end()
            heading = self._locus.match(text, at)
            if skipped := self._quire_lost.match(text, at) or self._flyleaves.match(text, at):
                at = stop = skipped.end()
                continue
            group = self._read_group(text, heading.end() if heading else at, bool(quires))
            if heading and (section := self._read_section(text, heading, group, bool(quires))):
                made, at = section
            elif group:
                remarks, at = self._read_remarks(text, group.stop)
                made = self._checked_quires(group, remarks, [heading[0]] if heading else remarks, quires)
            else:
                break
            quires += made
            stop = at
        return quires, stop

    def _read_section(
        self, text: str, heading: re.Match[str], group: _Group | None, is_later: bool
    ) -> tuple[list[Quire], int] | None:
        """`| (fols. 9-17) II (8+1) any remark |`: where the folios bear out the size, the remark changes nothing."""
        count = self._foliation.count([heading[0]])
        rest = _SECTION.match(text, group.stop if group else heading.end())
        if not count or not rest or not (rest["bar"] or text.endswith("| ", 0, heading.start())):
            return None
        if group is None:
            is_loose = is_later and count <= _MOST_LOOSE_LEAVES and not _LABELLED.match(rest[0])
            return ([Quire(None, count)], rest.end()) if is_loose else None
        try:
            made = self._quires(group, [rest[0].strip()])
        except UnreadableError:
            made = self._quires(group, [])
        return (made, rest.end()) if sum(quire.leaves for quire in made) == count else None

    def _checked_quires(self, group: _Group, remarks: list[str], spans: list[str], earlier: list[Quire]) -> list[Quire]:
        try:
            made = self._quires(group, remarks)
        except UnreadableError:
            made = self._quires(group._replace(inner_remark=""), [])
            if self._foliation.count(spans) != sum(quire.leaves for quire in made):
                raise
        self._foliation.check(spans, made, earlier)
        return made

    def _read_group(self, text: str, at: int, is_later: bool) -> _Group | None:
        if found := self._group.match(text, at):
            group = self._sized(found)
            dash = _RUN_DASH.match(text, group.stop)
            if dash and (other := self._group.match(text, dash.end())):  # "3(8)-5(8)"
                end = self._sized(other)
                if end.size != group.size or group.steps or end.steps or not group.first or not end.last:
                    raise UnreadableError
                return end._replace(first=group.first)
            return group
        if found := self._lost.match(text, at):
            return _Group(*_labels(found), None, "", "", found.end())
        if found := _LETTERED.match(text, at):
            return _Group(
                None, None, int((found["raised"] or found["bracketed"]).translate(LOWERED)), "", "", found.end()
            )
        if (found := self._loose.match(text, at)) and not (found["bare"] and is_later and text[at - 2] != ";"):
            count = self._words.number(found["count"] or found["bare"] or "1")
            return _Group(None, None, count * (2 if found["bifolia"] else 1), "", "", found.end())
        return None

    def _sized(self, found: re.Match[str]) -> _Group:
        written = next(filter(None, found.group("raised", "caret", "bracketed", "spaced", "spelt"))).translate(LOWERED)
        step = STEP.search(written)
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
            elif section := _REST_OF_SECTION.match(text, at):
                stop = section.end()
            else:
                break
            remarks.append(text[start:stop])
            at = stop
        return remarks, at

    def _starts_group(self, text: str, at: int) -> bool:
        return bool(self._group.match(text, at) or _LETTERED.match(text, at) or self._quire_lost.match(text, at))

    def _free_stop(self, text: str, start: int) -> int:
        """A remark with no brackets runs to the next quire, or to the end of its clause."""
        limit = min(start + 300, len(text))
        for found in _REMARK_END.finditer(text, start + 1, limit):
            at = found.start()
            if found["end"] or (
                found["word"] is not None and (self._group.match(text, at) or self._afterword.match(text, at))
            ):
                return at
        return limit

    def _quires(self, group: _Group, remarks: list[str]) -> list[Quire]:
        numbers: list[int | None] = [*range(group.first, group.last + 1)] if group.first and group.last else [None]
        if not numbers or len(numbers) > MOST_QUIRES:
            raise UnreadableError
        change = self._change(group, ";".join(filter(None, [group.inner_remark, *remarks])))
        if len(numbers) > 1 and change != LeafChange():  # It may apply to each quire or to the last.
            raise UnreadableError
        quire = Quire(None, group.size, *change)
        return [replace(quire, number=number) for number in numbers]

    def _change(self, group: _Group, remark: str) -> LeafChange:
        if group.size is None:
            return LeafChange()
        if (sum_ := _RESTATED.fullmatch(remark)) and not group.steps:
            if int(sum_[1]) == group.size:
                return LeafChange(added=int(sum_[2]))
            if int(sum_[1]) + int(sum_[2]) == group.size:
                return LeafChange()
        if not group.steps:
            return self._remarks.read(remark, group.size) if remark else LeafChange()
        # "12-2" gives the counts itself, and the remark only explains them.
        lacking, added = losses_and_additions(group.steps)
        if lacking >= group.size:
            raise UnreadableError
        try:
            stated = self._remarks.read(remark, group.size)
        except UnreadableError:
            return LeafChange(lacking, (), added)
        if (stated.lacking and stated.lacking != lacking) or (stated.added and not added):
            raise UnreadableError
        return LeafChange(lacking, stated.positions if len(stated.positions) == lacking else (), added)


def _size_pattern(words: WordLists) -> str:
    """The ways to write the size after the number of a quire."""
    number, leaves = words.pattern("numbers"), rf"(?: {words.pattern('leaves')})?"
    raised, figure = rf"[{RAISED}]{{1,2}}", r"\d{1,2}"
    steps = rf"(?:[-+]{figure}){{0,3}}"
    doubt = r"(?: ?\?| ?\(\?\))?"
    inner_remark = r"[,;:] (?P<inner>(?:[^()]|\([^()]{0,100}\)){1,300})"
    forms = (
        rf" ?(?P<raised>{raised}(?: ?[-+⁺] ?{raised}|[-+]{figure}(?![\d{RAISED}]|-\d)){{0,3}})(?![{RAISED}])",  # 1⁸⁻¹
        rf"\^\{{?(?P<caret>{figure}{steps})\}}?",  # 1^8
        rf" ?\((?P<bracketed>{figure}(?: ?[-+] ?{figure}){{0,3}}|{number}){doubt}{leaves}(?:{inner_remark})?\)",
        rf"(?<=[ivxl]) (?P<spaced>{figure}{steps})(?![\d(^{RAISED}]){leaves}",  # i 8
        rf" (?P<spelt>{number}){leaves}",  # 1 three
    )
    return f"(?:{'|'.join(forms)})"


def _gap_end(text: str, at: int) -> int:
    return gap.end() if (gap := _GAP.match(text, at)) else at


def _labels(found: re.Match[str]) -> tuple[int, int]:
    first = from_roman(found["first"]) or int(found["first"])
    last = found["last"]
    if not first or (last and last.isdecimal() != found["first"].isdecimal()):
        raise UnreadableError
    return first, (from_roman(last) or range_end(first, last)) if last else first


def _check_numbering(quires: list[Quire]) -> None:
    """A gap in the numbers means that a quire was skipped, by the cataloguer or by us."""
    numbers = [quire.number for quire in quires if quire.number]
    if len(quires) > MOST_QUIRES or any(b not in (a + 1, 1) for a, b in pairwise(numbers)):
        raise UnreadableError


def _without_unsure_positions(formula: str, quires: list[Quire]) -> list[Quire]:
    """`(-1)` is one leaf. It is the first only in a formula that gives the positions of other losses."""
    placed = [quire.lacking_positions for quire in quires if quire.lacking_positions]
    if set(placed) != {(1,)} or len(placed) > len(_BARE_ONE.findall(formula)):
        return quires
    return [replace(quire, lacking_positions=()) for quire in quires]


def _settle_bare_losses(preface: str, formula: str, quires: list[Quire]) -> list[Quire]:
    """`(-3)` is the third leaf, but some catalogues mean three leaves. A total before the formula decides."""
    if not _BARE_LOSS.search(formula) or not (stated := _STATED_TOTAL.search(preface)):
        return quires
    as_counts = [
        replace(quire, lacking=quire.lacking_positions[0], lacking_positions=())
        if len(quire.lacking_positions) == 1 == quire.lacking
        else quire
        for quire in quires
    ]
    for reading in (quires, as_counts):
        if sum(quire.leaves for quire in reading) == int(stated[1]):
            return reading
    raise UnreadableError
