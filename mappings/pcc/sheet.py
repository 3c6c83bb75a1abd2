"""The text of one description: numbered answers among headings, settings and comments.

Every line is kept as it was typed, so changing one answer leaves the rest of the file alone.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from pecia.mappings.pcc.questionnaire import IDENTIFICATION, PARS, Questionnaire, key_of, order_of

MAGIC = "PCC"
SETTINGS = ("catalogue", "record", "kind", "transliteration", "next")
Said = tuple[str, str]
"""The number of an element, and an answer to it. A unit of section 2 begins with its own number and no answer."""

_NUMBERED = re.compile(r"(\d{1,2}(?:\.\d{1,2}){0,3})\.?(?::?\s+(.*)|:?)")
_SETTING = re.compile(rf"({'|'.join(SETTINGS)}):\s*(.*)", re.IGNORECASE)
_LISTED = re.compile(r"(2\.[12])\.1\.(\d+)")  # the paper's list numbers the units of section 2 as a level of their own
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


@lru_cache(maxsize=8192)
def tidy(text: str) -> str:
    """An answer on one line. No-break spaces stay."""
    return re.sub(r"[ \t\r\n\v\f]+", " ", _CONTROLS.sub(" ", unicodedata.normalize("NFC", text))).strip()


@dataclass(frozen=True, slots=True)
class SheetLine:
    """An answer, with the lines that continue it; or a heading, a setting or a comment."""

    raw: str
    line: int = 0
    number: str = ""  # empty for a comment, a setting or a heading
    text: str = ""
    part: int = 0  # 0 for the whole book
    setting: str = ""
    is_paragraph: bool = False  # it continues the answer before it, and has no number of its own
    is_stray: bool = False  # words that stand under no number


def _strip_line(line: str) -> str:
    return line.lstrip("\ufeff").rstrip()


def descriptions_in(text: str) -> Iterator[tuple[int, str]]:
    """The first line and the text of each description in a file. Joined, they give the file."""
    lines = _LINE.findall(text)
    start, first = 0, None
    for at, line in enumerate(map(_strip_line, lines)):
        found = _NUMBERED.fullmatch(line)
        book = re.sub(r"^[^,:]*:|\W", "", found[2] or "") if found and found[1] == IDENTIFICATION else None
        # Each part of a convolute may repeat the identification of the book.
        if first is not None and (line == MAGIC or book not in (None, first)):
            cut = at
            while line != MAGIC and re.fullmatch(r"#.*|1\.?\s\D+", _strip_line(lines[cut - 1])):
                cut -= 1
            yield start + 1, "".join(lines[start:cut])
            start, first = cut, None
        first = book if first is None else first
    yield start + 1, "".join(lines[start:])


class Sheet:
    def __init__(self, text: str, questionnaire: Questionnaire, first_line: int = 1) -> None:
        self.questionnaire = questionnaire
        self._newline = "\r\n" if "\r\n" in text else "\n"
        self.entries: list[SheetLine] = []
        self._read(text, first_line)

    def __str__(self) -> str:
        return "".join(entry.raw for entry in self.entries)

    @property
    def parts(self) -> int:
        return sum(entry.number == PARS for entry in self.entries)

    @property
    def is_transliterated(self) -> bool:
        return self.setting("transliteration").lower() in ("yes", "on", "true", "cyrillic", "да")

    def knows(self, number: str) -> bool:
        return number in self.questionnaire.elements

    def setting(self, name: str) -> str:
        return next((entry.text for entry in self.entries if entry.setting == name), "")

    def answers(self, part: int, key: str | None = None) -> list[SheetLine]:
        return [e for e in self.entries if e.number and e.part == part and key in (None, key_of(e.number))]

    def said(self, part: int, key: str) -> list[Said]:
        """The answers to one element, or the units of one list, each after its opening."""
        found: list[Said] = []
        for unit in self.units(part, key):
            found += ([(key, "")] if unit[0].number != key else []) + [(entry.number, entry.text) for entry in unit]
        return found

    def units(self, part: int, key: str) -> list[list[SheetLine]]:
        """Without a heading, a new unit begins where the numbers go back."""
        units: list[list[SheetLine]] = [[]]
        has_heading = False
        for entry in self.answers(part, key):
            if not entry.text:
                units.append([])
                has_heading = True
                continue
            if units[-1]:
                last, this = order_of(units[-1][-1].number), order_of(entry.number)
                if this < last or (this == last and not has_heading and not entry.is_paragraph):
                    units.append([])
            units[-1].append(entry)
        return [unit for unit in units if unit]

    def set_setting(self, name: str, value: str) -> None:
        at = next((at for at, entry in enumerate(self.entries) if entry.setting == name), None)
        lines = [entry.raw for entry in self.entries]
        new = [f"{name.capitalize()}: {tidy(value)}{self._newline}"] if value else []
        if at is None:
            at = next((at + 1 for at, line in enumerate(lines) if _strip_line(line) == MAGIC), 0)
            lines[at:at] = new
        elif new:
            self.entries[at] = replace(self.entries[at], raw=new[0], text=tidy(value))
            return
        else:
            del lines[at]
        self._reread(lines)

    def put(self, part: int, key: str, said: Sequence[Said], language: str = "en") -> None:
        """Make these the answers to an element, or the units of a list. One more part than there are is a new one."""
        old = self.answers(part, key)
        if [(e.number, e.text) for e in old] == list(said) or self.said(part, key) == list(said):
            return
        numbers = [number for number, _ in said]
        if old and all(entry.text for entry in old) and len(set(numbers)) == len(numbers):
            said = [pair for pair in said if pair[1]]  # a single unit needs no heading
        typed = {(e.number, e.text): e.raw for e in old if not e.is_paragraph}
        new = [typed.get(pair) or self.line(*pair, language) for pair in said]
        gone = set(map(id, old))
        at = next((at for at, e in enumerate(self.entries) if id(e) in gone), None)
        at = self._place(part, key) if at is None else at
        kept = ["" if id(entry) in gone else entry.raw for entry in self.entries]
        self._reread([*kept[:at], *new, *kept[at:]])

    def line(self, number: str, text: str, language: str = "en") -> str:
        label = self.questionnaire.label(number, language)
        return f"{number} {label}{': ' if label and text else ''}{text}{self._newline}"

    def _place(self, part: int, key: str) -> int:
        """After the last answer that comes before it in the questionnaire."""
        element = self.questionnaire.elements.get(key)
        last = self.parts + 1

        def rank(number: str, part: int, of_book: bool) -> tuple[int, tuple[int, ...]]:
            return last + 1 if of_book and number != IDENTIFICATION else part, order_of(number)

        wanted, elements = rank(key, part, bool(element and element.of_book)), self.questionnaire.elements
        ranks = {
            at: rank(e.number, e.part, e.number in elements and elements[e.number].of_book)
            for at, e in enumerate(self.entries)
            if e.number
        }
        before = [at + 1 for at, found in ranks.items() if found < wanted]
        return max(before, default=min(ranks, default=len(self.entries)))

    def _reread(self, lines: Iterable[str]) -> None:
        self.entries = []
        self._read("".join(line + self._newline * (line[-1] not in "\r\n") for line in lines if line), 1)

    def _read(self, text: str, first_line: int) -> None:
        entries, part = self.entries, 0
        open_at: int | None = None  # the answer that an unnumbered line belongs to
        has_book = False
        for at, raw in enumerate(_LINE.findall(text), first_line):
            line = _strip_line(raw)
            is_open = (
                open_at is not None and bool(entries[open_at].number) and not self._is_nodal(entries[open_at].number)
            )
            numbered = self._match_element_start(line, is_open)
            if not line or line.startswith("#") or line in (MAGIC, "CATALOG ENTRY"):
                entries.append(SheetLine(raw, at))
            elif open_at is None and (setting := _SETTING.fullmatch(line)):
                entries.append(SheetLine(raw, at, text=tidy(setting[2]), setting=setting[1].lower()))
            elif numbered:
                number = _LISTED.sub(r"\1.\2", numbered[1])
                part += number == PARS and bool(self._without_label(number, numbered[2] or ""))
                entry = self._numbered(raw, at, number, numbered[2] or "", part)
                if number == IDENTIFICATION and has_book:
                    entry = SheetLine(raw, at)
                has_book |= entry.number == IDENTIFICATION
                open_at = len(entries)
                entries.append(entry)
            elif open_at is None or not is_open:
                entries.append(SheetLine(raw, at, text=tidy(line), is_stray=True))
            elif (last := entries[-1]).number:
                is_new_part = last.number == PARS and not last.text
                part += is_new_part
                text = tidy(f"{last.text} {line}")
                entries[-1] = replace(last, raw=last.raw + raw, text=text, part=part if is_new_part else last.part)
            else:  # a new paragraph is another statement of the same element
                entries.append(replace(entries[open_at], raw=raw, line=at, text=tidy(line), is_paragraph=True))
        self.entries = [e if e.text or self._is_nodal(e.number) else SheetLine(e.raw, e.line) for e in entries]

    def _match_element_start(self, line: str, is_open: bool) -> re.Match[str] | None:
        """Of an element. The next line of an answer may begin with a figure too: "2 leaves are lost", "  3.5 mm"."""
        found = _NUMBERED.fullmatch(line.lstrip())
        if not found:
            return None
        number, rest = found[1], tidy(found[2] or "")
        if self._without_label(number, rest) != rest or number.count(".") > 1:
            return found
        if is_open and (line[0].isspace() or (self._is_nodal(number) and rest and not rest.isupper())):
            return None
        return found if "." in number or self.knows(number) else None

    def _is_nodal(self, number: str) -> bool:
        return number in self.questionnaire.elements and not self.questionnaire.elements[number].kind

    def _numbered(self, raw: str, at: int, number: str, rest: str, part: int) -> SheetLine:
        element, text = self.questionnaire.elements.get(number), self._without_label(number, rest)
        if element and not element.kind:
            if text and not (text.isupper() and len(text) < 40):
                return SheetLine(raw, at, text=text, is_stray=True)
            return SheetLine(raw, at, number if element.repeat else "", part=part)
        return SheetLine(raw, at, number, text, 0 if element and element.of_book else part)

    def _without_label(self, number: str, rest: str) -> str:
        label, _, text = tidy(rest).partition(":")
        is_label = label.strip().casefold() in self.questionnaire.labels.get(number, ())
        return text.strip() if is_label else tidy(rest)
