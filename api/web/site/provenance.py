"""A book's history as a timeline, and the words for its stages wherever the site shows them."""

import re
from calendar import month_name
from collections.abc import Iterator
from dataclasses import dataclass

from pecia.api.web.site.emblems import Link, Names
from pecia.catalogue.search import years_in_words
from pecia.export.display.description import Part
from pecia.store.search.history import MADE, OWNED, Party, Stage, history_of, is_within

_MONTH_AND_DAY = re.compile(r"\d+-(0[1-9]|1[0-2])(?:-(\d\d))?~?")
# By kind: what happened, the words before the source and the recipient, and what is said when only the latter is known.
_PHRASES = {
    OWNED: ("Owned", "", "by", "Owned by"),
    "sale": ("Sold", "by", "to", "Bought by"),
    "gift": ("Given", "by", "to", "Given to"),
    "bequest": ("Bequeathed", "by", "to", "Bequeathed to"),
    "deposit": ("Deposited", "by", "with", "Deposited with"),
    "exchange": ("Passed by exchange", "from", "to", "Passed by exchange to"),
    "other": ("Passed", "from", "to", "Acquired by"),
}


@dataclass(frozen=True, slots=True)
class Entry:
    stage: Stage
    parts: str = ""  # how many were made
    gap: str = ""  # before it


@dataclass(frozen=True, slots=True)
class Timeline:
    title: str
    entries: list[Entry]
    ends_now: bool  # with the holder
    is_at_holder: bool  # whether some transfer brings the book there


def date_in_words(stage: Stage) -> str:
    """Such as "15 October 1945", "c. 1820" or "not after 1602"."""
    words = years_in_words([(stage.start, stage.end)])
    if found := _MONTH_AND_DAY.fullmatch(stage.edtf):
        words = f"{(found[2] or '').lstrip('0')} {month_name[int(found[1])]} {words}".lstrip()
    return f"c. {words}" if "approximate" in stage.marks and words[:1].isdecimal() else words


class StageWords:
    """The answers to what templates/provenance.html asks about a stage."""

    date = staticmethod(date_in_words)

    def __init__(self, names: Names) -> None:
        self._names = names

    def links(self, party: Party) -> list[Link]:
        """The record's own words, if some of those that they name have no page."""
        links = self._names.links("named", party.keys)
        return links if links and party.name.count("; ") < len(party.keys) else [(party.name, "")] * bool(party.name)

    def sentence(self, stage: Stage) -> list[tuple[str, list[Link]]]:
        """Words, each with the names that follow them."""
        if stage.kind == MADE:
            return [("Made in" if stage.places else "Made", self.links(stage.places))]
        verb, before_source, before_owner, alone = _PHRASES.get(stage.kind, _PHRASES["other"])
        source, owner = self.links(stage.source), self.links(stage.owner)
        if source:
            return [(f"{verb} {before_source}", source), *[(before_owner, owner)] * bool(owner)]
        return [(alone, owner) if owner else ("Changed hands" if verb == "Passed" else verb, [])]


def timelines(book: Part) -> list[Timeline]:
    """One for each unit or copy with owners of its own, since those travelled apart, and then that of the whole."""
    history = history_of(book.node)
    named = {id(part.node): part.name for part in _parts(book)}
    names = {number: named.get(id(unit), f"Part {number}") for number, unit in book.node.numbered_units()}
    told: dict[tuple[str, str], list[Stage]] = {(number, ""): [] for number in names}
    for stage in history:
        if stage.kind != MADE:
            told.setdefault((stage.part, stage.copy), []).append(stage)
    if names and any(told.values()):
        told["", ""] = told.pop(("", ""), [])
    is_at_holder = any("toHolder" in stage.marks for stage in history)
    has_copies = any(copy for _, copy in told)
    found = []
    for (part, copy), stages in told.items():
        is_whole = not (part or copy)
        if stages or is_whole:
            title = ", ".join(filter(None, (names.get(part), copy and f"Copy {copy}"))) or "The whole book"
            made = [stage for stage in history if stage.kind == MADE and is_within(stage.part, part)]
            found.append(Timeline(title, _entries(made, stages), is_whole and not has_copies, is_at_holder))
    return found


def _parts(whole: Part) -> Iterator[Part]:
    for part in whole.parts:
        yield part
        yield from _parts(part)


def _entries(makings: list[Stage], stages: list[Stage]) -> list[Entry]:
    entries = list(_making(makings))
    for stage in stages:
        before = entries[-1].stage if entries else None
        if before and (_is_later(stage, before) if before.kind == MADE else "gapBefore" in stage.marks):
            entries.append(Entry(stage, gap=_gap(before, stage)))
        else:
            entries.append(Entry(stage))
    return entries


def _making(units: list[Stage]) -> Iterator[Entry]:
    """Of units that were not made alike, only the span of their dates."""
    parts = f"in {len(units)} parts" * (len(units) > 1)
    if len({unit._replace(part="") for unit in units}) == 1:
        yield from [Entry(units[0], parts)] if units[0].years or units[0].places else []
    elif years := [year for unit in units for year in unit.years or ()]:
        marks = {"parsedDate", "doubtfulDate"}.intersection(mark for unit in units for mark in unit.marks)
        yield Entry(Stage(MADE, start=min(years), end=max(years), marks=tuple(marks)), parts)


def _is_later(stage: Stage, making: Stage) -> bool:
    """Whether others may have had the book first, as far as the dates tell."""
    return not making.years or stage.start is None or stage.start > making.years[1]


def _gap(before: Stage, after: Stage) -> str:
    if before.end is None or after.start is None or before.end >= after.start:
        return "Gap"
    return f"Gap between {years_in_words([(before.end,) * 2])} and {years_in_words([(after.start,) * 2])}"
