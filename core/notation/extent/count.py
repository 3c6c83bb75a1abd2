"""The count of leaves in an extent: `ii + 199 + ii fol.`, `(2)+266+(2)`, `1 volume (264 pages)`."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from pecia.notation.loci.words import LETTER, WordLists, range_end
from pecia.notation.roman import ROMAN, from_roman

_MOST_ARABIC_FLYLEAVES = 12
_MOST_TERMS = 24
_UNITS = ("leaves", "pages", "bifolia")
_FLYLEAVES = ("front_flyleaves", "back_flyleaves", "flyleaves")
_NOTE = re.compile(r" ?(?:\(((?:[^()]|\([^()]{0,80}\)){0,300})\)|\[([^\[\]]{0,200})\])")
_BRACKET = re.compile(r"\(([^()]{1,200})\)")
_VOLUMES = re.compile(r"([2-9]|[1-9]\d) (?:v|vols?|volumes?|volumi|bde|bände|t|т)\.? ?[(:] ?([^():]{1,200})")
_VOLUME = re.compile(r"\b(?:vol|volume|bd|band)\.? ?(?:\d\d?|[ivx]{1,4}) ?[:,] ?")
_LAST_WORD = re.compile(rf"{LETTER}+(?=\W*$)")
_WHOLE_RANGE = re.compile(r"1 ?- ?(\d{1,5})(?=\.?$|\.? ?[(;:])")
_SEPARATOR = re.compile(r"(?<=\d)\D(?=\d)")
_RUN = re.compile(r"(\d{1,4})(?: ?- ?(\d{1,4}))?")
_BARE_END = re.compile(r" ?(?:$|[.;:](?!\d))")


class Count(NamedTuple):
    leaves: int | None = None
    front_flyleaves: int | None = None
    back_flyleaves: int | None = None
    pages: int | None = None
    approximate: bool = False


@dataclass(slots=True)
class _Term:
    """One figure of a sum. `aside` marks Roman numerals and brackets, which set flyleaves apart."""

    number: int
    aside: bool
    joint: str
    approximate: bool
    unit: str | None = None
    notes: list[str] = field(default_factory=list)


class CountGrammar:
    def __init__(self, words: WordLists) -> None:
        self._words = words
        thousands = rf"\d{{1,2}}[,.'’]\d{{3}}(?![\d.,]\d|\d)|\d \d{{3}}(?= ?{words.pattern(*_UNITS)})"
        number = rf"{thousands}|\d{{1,5}}(?![\d°˚º]|[rv]\b| ?- ?\d|[.,]\d(?!\d))|{words.pattern('numbers')}"
        numeral = rf"(?!(?:cc?|l)\b)(?:i-)?{ROMAN}(?!{LETTER})['’*]?"
        self._term = re.compile(
            rf"(?P<about>{words.pattern('about')}\.? ?)?(?:(?P<number>{number})"
            rf"|[(\[](?P<bracketed>\d{{1,4}}|{numeral})[)\]]|(?P<roman>{numeral}))"
        )
        units = "|".join(f"(?P<{name}>{words.pattern(name)})" for name in (*_FLYLEAVES, *_UNITS))
        self._unit = re.compile(rf" ?(?:{words.pattern('qualifier')} ){{0,3}}(?:{units})\.?")
        self._heading = re.compile(rf"(?:{units})[.:]{{0,2}} ?")
        self._joint = re.compile(rf" ?(?P<sign>[+,]) ?| {words.pattern('and')} ")
        self._start = re.compile(rf"(?:^|(?<=[:;,.·\n]) ?|{words.pattern('lead_in')} )(?=[\w(\[])")
        self._flyleaf = words.regex(*_FLYLEAVES)
        self._corrected = re.compile(rf"(?:{words.pattern('corrected')}[.:]? ?|= ?)(\d{{1,5}})")
        self._other_count = re.compile(rf"\d{{1,5}}|{words.pattern('other_count')}.*")
        self._single = re.compile(
            rf"(?:{words.pattern('article', 'qualifier')} ){{0,3}}"
            rf"(?:(?P<bifolium>{words.pattern('one_bifolium')})|{words.pattern('one_leaf')})(?=$|[.,;]| [(:;])(?!\W*\d)"
        )
        flyleaves = rf"(?:{words.pattern('qualifier', 'article')} ){{0,3}}{words.pattern(*_FLYLEAVES)}"
        run = rf"(?:\d{{1,4}}|{ROMAN})(?: ?- ?(?:\d{{1,4}}|{ROMAN}))?"
        self._numbered_flyleaves = re.compile(
            rf"{words.pattern('leaves')}\.? ?({run}(?:(?:,? and |, ?){run}){{0,7}}) {words.pattern('are')} {flyleaves}"
        )
        self._included_flyleaves = re.compile(
            rf",? ?\(?{words.pattern('of_which')}\.? (\d\d?|{words.pattern('numbers')}) "
            rf"(?:{words.pattern('are')} )?{flyleaves}"
        )
        self._irregular = words.regex("irregular")
        self._word = re.compile(rf" ?{LETTER}")

    def read(self, text: str) -> Count:
        """The first count in a plain, lower-case text that has had its measurements taken out."""
        if single := self._single.match(text):
            return Count(2 if single["bifolium"] else 1)
        if volumes := self._of_volumes(text):
            return volumes
        heading = self._heading.match(text)
        if heading and heading.lastgroup in _UNITS and (whole := _WHOLE_RANGE.match(text, heading.end())):
            return _in_units(int(whole[1]), heading.lastgroup, False)
        if (count := self._first_sum(text)) is not None:
            return count
        # "1 volume (264 pages)"
        inner = _BRACKET.search(text, 0, 250)
        return (self._first_sum(inner[1], needs_unit=True) if inner and inner.start() < 30 else None) or Count()

    def _of_volumes(self, text: str) -> Count | None:
        """The sum of "2 v. (324; 319 leaves)" or "vol. 1: 120 leaves; vol. 2: 130 leaves". Empty if one is unread."""
        if listed := _VOLUMES.match(text):
            parts = listed[2].split(";" if ";" in listed[2] else ",")
            if len(parts) != int(listed[1]):
                return None
            unit = _LAST_WORD.search(parts[-1])
            parts = [f"{part} {unit[0]}" if unit and part[-1:].isdecimal() else part for part in parts]
        elif _VOLUME.match(text):
            parts = _VOLUME.split(text)[1:]
        else:
            return None
        counts = [self._first_sum(part.strip(), needs_unit=True) or Count() for part in parts]
        if not all(count.leaves for count in counts):
            return Count()
        pages = sum(count.pages or 0 for count in counts) if all(count.pages for count in counts) else None
        leaves = sum(count.leaves or 0 for count in counts)
        return Count(leaves, pages=pages, approximate=any(count.approximate for count in counts))

    def _first_sum(self, text: str, needs_unit: bool = False) -> Count | None:
        stop = 0
        for start in self._start.finditer(text, 0, 80):
            if (at := start.end()) < stop:
                continue
            # "c." is "circa" rather than "carta".
            heading = None if self._term.match(text, at) else self._heading.match(text, at)
            terms, stop = self._terms(text, heading.end() if heading else at)
            if not terms:
                continue
            unit = next((term.unit for term in terms if term.unit in _UNITS), None)
            is_sum = any(term.joint == "+" for term in terms)
            if (
                not unit
                and heading
                and heading.lastgroup in _UNITS
                and (at == 0 or is_sum or heading[0][:2] in ("ff", "cc"))
            ):
                unit = heading.lastgroup
            is_alone = at == 0 and (len(terms) > 1 or text[0].isdecimal()) and _BARE_END.match(text, stop)
            if unit or (not needs_unit and not heading and (is_sum or is_alone)):
                if not terms[-1].unit and self._word.match(text, stop) and "+" in text[stop : stop + 120]:
                    return Count()  # The sum goes on after words that we cannot read.
                count = self._count(terms, unit)
                if count.leaves and not count.pages and not count.back_flyleaves and self._flyleaf.search(text):
                    count = self._without_flyleaves(count, terms[-1].notes, text[stop:])
                return count._replace(approximate=True) if count.leaves and self._irregular.search(text) else count
        return None

    def _without_flyleaves(self, count: Count, notes: list[str], rest: str) -> Count:
        """Leaves out the flyleaves that a remark says are in the count: "(fols. 1, 108-9 are flyleaves)"."""
        total = count.leaves or 0
        for remark in (*notes, rest):
            if included := self._included_flyleaves.match(remark):
                return count._replace(leaves=max(total - self._words.number(included[1]), 0) or None)
            if numbered := self._numbered_flyleaves.search(remark):
                runs = [(int(first), range_end(int(first), last or first)) for first, last in _RUN.findall(numbered[1])]
                front = sum(last for first, last in runs if first == 1)
                back = sum(last - first + 1 for first, last in runs if 1 < first <= last == total)
                if front + back < total:
                    before = (count.front_flyleaves or 0) + front
                    return Count(total - front - back, before or None, back or None, None, count.approximate)
        return count

    def _terms(self, text: str, at: int) -> tuple[list[_Term], int]:
        terms: list[_Term] = []
        joint, stop = "", at
        while len(terms) < _MOST_TERMS and (found := self._term.match(text, at)):
            figure = _SEPARATOR.sub("", found["number"] or found["bracketed"] or found["roman"])
            roman = None if found["number"] else from_roman(figure.removeprefix("i-").rstrip("'’*"))
            term = _Term(roman or self._words.number(figure), not found["number"], joint, bool(found["about"]))
            at = self._unit_and_notes(text, found.end(), term)
            following = self._joint.match(text, at)
            # After "96 leaves", "+ 1 note" and ", 2 columns" count something else.
            counted = any(earlier.unit in _UNITS for earlier in terms)
            if counted and not term.unit and (self._word.match(text, at) or not (term.aside or joint == "+")):
                break
            terms.append(term)
            stop = at
            if not following:
                break
            joint, at = following["sign"] or ",", following.end()
        return terms, stop

    def _unit_and_notes(self, text: str, at: int, term: _Term) -> int:
        for _ in range(4):
            if note := _NOTE.match(text, at):
                term.notes.append(note[1] or note[2] or "")
                at = note.end()
            elif not term.unit and (unit := self._unit.match(text, at)):
                term.unit, at = unit.lastgroup, unit.end()
            else:
                break
        return at

    def _count(self, terms: list[_Term], unit: str | None) -> Count:
        block = self._text_block(terms)
        if block is None and (joined := self._joined(terms, unit)):
            terms, block = joined, self._text_block(joined)
        if block is None:
            return Count()
        number, approximate = block.number, block.approximate
        for note in block.notes:
            # "220 leaves (iii + 217)" gives the total, then its parts.
            if len(terms) == 1 and "+" in note and (parts := self._breakdown(note, unit)):
                return parts._replace(approximate=approximate or not _adds_up(parts, number))
            if corrected := self._corrected.fullmatch(note):
                number = int(corrected[1])
            elif self._other_count.fullmatch(note):
                approximate = True
        count = _in_units(number, block.unit if block.unit in _UNITS else unit, approximate)
        if count.pages:
            return count
        place = next(index for index, term in enumerate(terms) if term is block)
        front = [term for term in terms[:place] if term.unit != "back_flyleaves"]
        back = [term for term in terms[place + 1 :] if term.unit != "front_flyleaves"]
        front += [term for term in terms[place + 1 :] if term.unit == "front_flyleaves"]
        if block.unit and any(term.unit == "flyleaves" for term in back) and not front:
            return count  # "114 leaves + 2 flyleaves" does not say at which end.
        return count._replace(front_flyleaves=_total(front), back_flyleaves=_total(back))

    def _breakdown(self, note: str, unit: str | None) -> Count | None:
        terms, _ = self._terms(note, 0)
        parts = self._count(terms, unit) if len(terms) > 1 else Count()
        return parts if parts.leaves else None

    def _text_block(self, terms: list[_Term]) -> _Term | None:
        """The one term that is not flyleaves; None if the sum leaves that open."""
        plain = [term for term in terms if not term.aside and term.unit not in _FLYLEAVES]
        if len(plain) > 1:
            plain = [term for term in plain if term.number > _MOST_ARABIC_FLYLEAVES or not self._is_flyleaves(term)]
        if not plain:  # "[60] leaves"
            return terms[0] if len(terms) == 1 and terms[0].unit in _UNITS else None
        block = max(plain, key=lambda term: term.number)
        if any(term.aside and term.number > max(block.number, 40) for term in terms):
            return None  # The text block itself is in Roman numerals.
        others = [term for term in plain if term is not block]
        if not others:
            return block
        is_flanked = plain[0] is not block and plain[-1] is not block and block.joint == "+"
        are_few = all(term.number <= min(_MOST_ARABIC_FLYLEAVES, block.number // 2) for term in others)
        return block if is_flanked and are_few else None

    def _joined(self, terms: list[_Term], unit: str | None) -> list[_Term] | None:
        """The terms with those of a text block in several parts made one: "21+1 ff", "ii + 40 + 60 + ii leaves"."""
        places = [place for place, term in enumerate(terms) if not term.aside and term.unit not in _FLYLEAVES]
        if len(places) < 2 or places[-1] - places[0] >= len(places):
            return None
        parts = terms[places[0] : places[-1] + 1]
        units = {name for name in (unit, *(term.unit for term in terms)) if name in _UNITS}
        if len(units) != 1 or any(term.joint != "+" for term in parts[1:]) or any(map(self._is_flyleaves, parts)):
            return None
        # Beside flyleaves in Roman numerals, a small figure at either end is often older flyleaves.
        if len(parts) < len(terms) and min(parts[0].number, parts[-1].number) <= _MOST_ARABIC_FLYLEAVES:
            return None
        approximate = any(term.approximate or any(map(self._other_count.fullmatch, term.notes)) for term in parts)
        whole = _Term(sum(term.number for term in parts), False, parts[0].joint, approximate, parts[-1].unit)
        return [*terms[: places[0]], whole, *terms[places[-1] + 1 :]]

    def _is_flyleaves(self, term: _Term) -> bool:
        return any(self._flyleaf.search(note) for note in term.notes)


def _in_units(number: int, unit: str | None, approximate: bool) -> Count:
    if not number:
        return Count()
    if unit == "pages":
        return Count((number + 1) // 2, pages=number, approximate=approximate)
    return Count(number * 2 if unit == "bifolia" else number, approximate=approximate)


def _total(terms: list[_Term]) -> int | None:
    return sum(term.number for term in terms) if terms else None


def _adds_up(parts: Count, total: int) -> bool:
    block = parts.pages or parts.leaves or 0
    return total in (block, block + (parts.front_flyleaves or 0) + (parts.back_flyleaves or 0))
