"""The numbers cited from a repertory: "Briquet nos. 6270–1", "Piccard, Waage, V.2-5", "DE4620-PO-21061"."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple
from urllib.parse import quote

from pecia.notation.concepts.phrases import pattern_of

_LONGEST_RANGE = 30
_LONGEST_HEADING = 14
_LONGEST_LIST = 60
_LOWEST_SERIAL = 10_000  # a higher number is not counted within a motif
_LOWEST_IN_A_DATABASE = 100  # a lower number after the name of one counts something else
_NUMBER = re.compile(
    r"(?P<first>\d{1,2}\.\d{3}(?!\d)|\d{1,6})(?:ff?\b|(?P<variant>/?[a-z](?!\w)|\.\d(?!\d)))?"
    r"(?: ?[-–—] ?(?P<last>\d{1,2}\.\d{3}|\d{1,6}))?(?!\w)"
)
_EDITION = re.compile(
    r"\(?(?:[A-Z][^\W\d]{2,20},? ){0,2}(?:19|20)\d\d\)(?=[,: ]{1,2}[\w№#])|\((?:19|20)\d\d\)"
    r"|18\d\d(?=: ?\d)|(?:19|20)\d\d(?=:)"
)
_VOLUME = re.compile(r"(?:[IVX]{1,5}|[ivx]{1,5})(?!\w)(?:[:/]\d(?!\d))?")
_SECTION = re.compile(r"\d{1,2}\.\d{1,2}(?=\.\d)|\d{1,2}[-–]\d{1,2}(?=[-–]\d)")
_PART = re.compile(
    r"\d{1,2}(?::\d)?(?=(?:[,.:] ?| \(| )(?:[IVX]+\b|[A-Z][a-zäöü]+[ ),]{1,3}(?:[IVX]+\b|\d|[Nn][or]|Abt)|[ivx]+\b))"
)
_PART_BEFORE_TITLE = re.compile(r"\d{1,2}(?= \([A-Z][^\W\d]+[^\d()]*\),? (?:[ivxIVX]+\b|\d(?!\d)|no))")
_PART_BEFORE_NUMBER = re.compile(r"[1-9](?=, (?:\d{3}|Type ))")
_PART_BEFORE_DOT = re.compile(r"\d(?=\.\d{3})")
_TITLE = re.compile(r"[(‘'\"]?([^\W\d_]{2,30}(?:['’-][^\W\d_]{1,20}){0,3}|à|[A-Z])[)’'\"]?(?!\w)")
_QUOTED = re.compile(r"[‘“«„]([^‘“«„\n]{2,160}?)[’”»“](?=[ ,]{1,2}(?:\d|[Nn][or°]))")
_GAP = re.compile(r"[ ,:]{0,3}(?:[-–(] ?(?=\D))?")
_DATED = re.compile(r" \([^()]{0,40}1\d{3}")
_ASIDE = r"(?: ?\([^()]{0,120}\))?"


@dataclass(frozen=True, slots=True)
class Repertory:
    """A published collection of watermarks, as `repertories.toml` describes it."""

    name: str
    distinctive: bool = False
    in_volumes: bool = False
    highest: int | None = None
    url: str | None = None
    identifier: str | None = None
    includes: str | None = None
    included_number: str | None = None

    def older_name(self, number: str) -> str | None:
        found = re.search(self.included_number, number) if self.included_number else None
        return f"{self.includes} {found[1]}" if found else None

    def link(self, number: str) -> str | None:
        addressable = re.fullmatch(self.identifier, number) if self.identifier else number.isdigit()
        return self.url.format(number=quote(number)) if self.url and addressable else None


class Run(NamedTuple):
    """One number, or those of a range, and where they stand."""

    numbers: tuple[str, ...]
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Citation:
    """Numbers of one repertory. `title` is the motif's name where the citation gives it."""

    repertory: Repertory
    runs: tuple[Run, ...]
    title: str = ""
    is_type: bool = False

    @property
    def end(self) -> int:
        return self.runs[-1].end

    @property
    def is_group(self) -> bool:
        """Whether it has a run of numbers that is longer than a pair of twins."""
        return any(len(run.numbers) > 2 or re.search(r"(?<![\w-])\d+-\d+$", run.numbers[0]) for run in self.runs)


class CitationReader:
    """Reads what follows the name of a repertory."""

    def __init__(
        self, words: Mapping[str, Sequence[str]], repertories: Sequence[Repertory], is_motif: Callable[[str], object]
    ) -> None:
        self._is_motif = is_motif
        signs = rf"(?:№№?|[nN][°º]s?|#|{pattern_of(words['number'])}\.?)"
        self._number_sign = re.compile(signs + " ?", re.IGNORECASE)
        self._page = re.compile(
            rf"(?!(?-i:[A-Z]) ){pattern_of(words['page'])}\.? ?\d{{1,4}}(?:[-–]\d{{1,4}})?", re.IGNORECASE
        )
        self._volume_sign = re.compile(rf"{pattern_of(words['volume'])}\.? ?(\d\d?(?!\d))?", re.IGNORECASE)
        self._likeness = re.compile(pattern_of(words["similar"]) + r"\.?", re.IGNORECASE)
        self._watermark = re.compile(pattern_of(words["watermark"]), re.IGNORECASE)
        self._not_a_title = re.compile(pattern_of(words["ends_citation"]), re.IGNORECASE)
        self._next = re.compile(
            rf"{_ASIDE}(?:,? (?:{pattern_of(words['and'])}|&) |, ?|/| ?[-–] ?(?=\D))({signs} ?)?", re.I
        )
        self._count = re.compile(rf" ?(?:[x×] ?\d|{pattern_of(words['units'])})", re.IGNORECASE)
        self._identified = [(re.compile(each.identifier), each) for each in repertories if each.identifier]

    def identifier_at(self, text: str, start: int, named: Repertory | None) -> Citation | None:
        """A database identifier; of the repertories whose pattern it fits, the one last named, else the first."""
        fitting = [(found, each) for pattern, each in self._identified if (found := pattern.match(text, start))]
        fitting.sort(key=lambda pair: pair[1] != named)
        return next(
            (Citation(each, (Run((found[0].replace("–", "-"),), *found.span()),)) for found, each in fitting), None
        )

    def read(self, text: str, position: int, repertory: Repertory) -> Citation | None:
        """The citation that begins at `position`, if a number is reached."""
        heading: list[str] = []
        title: list[str] = []
        is_type = False
        for _ in range(_LONGEST_HEADING):
            position = _skip(_GAP, text, position)
            if found := self._volume_sign.match(text, position) or _VOLUME.match(text, position):
                heading += filter(None, [found[1] if found.re.groups else found[0].upper()])
                position = found.end() + text.startswith(".", found.end())
            elif found := (
                self._edition(text, position)
                or self._page.match(text, position)
                or self._number_sign.match(text, position)
            ):
                position = found.end()
            elif found := self._likeness.match(text, position):
                position, is_type = found.end(), True
            elif repertory.in_volumes and (found := self._part(text, position, bool(heading))):
                heading.append(re.sub("[-–]", ".", found[0]))
                position = found.end() + text.startswith((".", "-", "–"), found.end())
            elif not heading and (found := _PART_BEFORE_NUMBER.match(text, position)):
                position = found.end()  # the volume of a repertory that is numbered throughout
            elif found := _NUMBER.match(text, position):
                is_local = repertory.in_volumes and (heading or int(found["first"].replace(".", "")) < _LOWEST_SERIAL)
                if is_local and is_type and not heading:
                    return None  # "Piccard Type 1" is a group of an unnamed volume
                prefix = "".join(f"{part} " for part in (*title, *heading)) if is_local else ""
                runs = tuple(islice(self._numbers(text, position, repertory, prefix), _LONGEST_LIST))
                return Citation(repertory, runs, " ".join(title), is_type) if runs else None
            elif not title and (found := _QUOTED.match(text, position)):
                title, position = found[1].split()[:5], found.end()
            elif (found := self._title(text, position, title)) and not self.identifier_at(text, position, None):
                is_idle = (heading and repertory.in_volumes) or self._watermark.fullmatch(found[1])
                title += [] if is_idle else [found[1]]
                position = found.end() + bool(re.match(r"\.\d", text[found.end() : found.end() + 2]))
            else:
                return None
        return None

    def _edition(self, text: str, position: int) -> re.Match[str] | None:
        year = _NUMBER.match(text, position)
        if year and re.fullmatch(r"19\d\d", year[0]) and self._sign_follows(text, year.end()):
            return year
        return _EDITION.match(text, position)

    def _part(self, text: str, position: int, in_volume: bool) -> re.Match[str] | None:
        number = _NUMBER.match(text, position)
        return (
            number
            if number and len(number[0]) <= 2 and self._sign_follows(text, number.end())
            else _SECTION.match(text, position)
            or _PART.match(text, position)
            or _PART_BEFORE_TITLE.match(text, position)
            or _PART_BEFORE_NUMBER.match(text, position)
            or (_PART_BEFORE_DOT.match(text, position) if in_volume else None)
        )

    def _sign_follows(self, text: str, position: int) -> bool:
        position = _skip(_GAP, text, position)
        return bool(self._number_sign.match(text, position) or self._page.match(text, position))

    def _title(self, text: str, position: int, so_far: list[str]) -> re.Match[str] | None:
        found = _TITLE.match(text, position)
        if not found or len(so_far) > 4 or self._not_a_title.match(text, found.start(1)):
            return None
        return found if so_far or found[1][0].isupper() or self._is_motif(found[1]) else None

    def _numbers(self, text: str, position: int, repertory: Repertory, prefix: str) -> Iterator[Run]:
        previous, signed = 0, True
        while found := _NUMBER.match(text, position):
            first = int(found["first"].replace(".", ""))
            # In "Briquet 14874, 1470" the last number is a year; in "Heawood 1469, 1470" it is not.
            is_year = 1250 <= first <= 1900 and abs(first - previous) > 150 and not _DATED.match(text, found.end())
            is_count = self._count.match(text, found.end()) or first * 20 < previous
            if repertory.identifier and first < _LOWEST_IN_A_DATABASE:
                return
            if not first or first > (repertory.highest or first) or (not signed and (is_year or is_count)):
                return
            yield Run(tuple(prefix + number for number in _spelt_out(first, found)), *found.span())
            if not (following := self._next.match(text, found.end())):
                return
            previous, signed, position = first, bool(following[1]), following.end()


def _skip(pattern: re.Pattern[str], text: str, position: int) -> int:
    found = pattern.match(text, position)
    return found.end() if found else position


def _spelt_out(first: int, found: re.Match[str]) -> list[str]:
    """The numbers of "6270–1"; a long range stays one entry."""
    if not found["last"]:
        return [f"{first}{(found['variant'] or '').lstrip('/')}"]
    ending = found["last"].replace(".", "")
    last = int(str(first)[: -len(ending)] + ending)
    if last <= first:
        return [str(first)]
    return [str(number) for number in range(first, last + 1)] if last - first < _LONGEST_RANGE else [f"{first}-{last}"]


def repertories_of(table: Mapping[str, Any]) -> Iterator[tuple[Repertory, list[str]]]:
    """Each repertory of the table, with the names that it is cited by."""
    for name, entry in table.items():
        facts = {key: value for key, value in entry.items() if key not in ("cited_as", "address")}
        yield Repertory(name, **facts), [name, *entry.get("cited_as", ())]
