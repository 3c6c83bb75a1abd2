"""The words of the date grammar, merged from the tables of all languages."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from functools import lru_cache
from typing import Any

from pecia.notation.dates.calendars import GREGORIAN, Calendars
from pecia.notation.dates.folding import fold_date

Span = tuple[int, int]
LAST = -1
_SHORTEST_STEM = 3


class Role(StrEnum):
    """What a word can do: the keys of the `[words]` table. english.toml gives examples."""

    CENTURY = auto()
    CENTURY_PREFIX = auto()
    ORDINAL_SUFFIX = auto()
    DECADE_SUFFIX = auto()
    DECADE_PREFIX = auto()
    ONLY_AFTER_CENTURY = auto()
    TURN = auto()
    YEAR = auto()
    CIRCA = auto()
    DOUBT = auto()
    BEFORE = auto()
    AFTER = auto()
    NOT = auto()
    TO = auto()
    UNTIL = auto()
    OR = auto()
    AND = auto()
    BCE = auto()
    CORRECTION = auto()
    PARTLY = auto()
    FILLER = auto()
    LOCATOR = auto()
    UNIT = auto()
    CITATION = auto()
    BORN = auto()
    DIED = auto()
    ACTIVE = auto()
    OFFICE = auto()


@dataclass(frozen=True, slots=True)
class Meaning:
    """All that a word may mean in any language. Its neighbours decide which applies."""

    roles: frozenset[Role] = frozenset()
    ordinal: int | None = None
    denominator: int | None = None
    part: Span | None = None
    hundred: int | None = None
    period: Span | None = None
    month: tuple[str, int] | None = None
    era: str | None = None


UNKNOWN = Meaning()


class DateWords:
    """Words, stems (`septemb*`) and phrases with their meanings, and the calendars and numerals that go with them."""

    def __init__(self, tables: Iterable[Mapping[str, Any]]) -> None:
        tables = list(tables)
        self.calendars = Calendars(_merged(tables, "calendars"))
        self.letter_numerals: dict[str, int] = _merged(tables, "letter_numerals")
        self.phrases: dict[tuple[str, ...], Meaning] = {}
        self._stems: dict[str, Meaning] = {}
        spans = {name: tuple(span) for name, span in _merged(tables, "spans").items()}
        for table in tables:
            for listed, meaning in _entries(table, spans):
                for entry in listed:
                    self._add(entry, meaning)
        # The length of the longest phrase that opens with two given words.
        self.phrase_openings = {phrase[:2]: len(phrase) for phrase in sorted(self.phrases, key=len) if phrase[1:]}
        self.meaning = lru_cache(maxsize=1 << 15)(self._meaning)
        self._longest_stem = max(map(len, self._stems), default=0)
        self._stem_starts = {stem[:_SHORTEST_STEM] for stem in self._stems}

    def _add(self, entry: str, meaning: Mapping[str, Any]) -> None:
        key = tuple(re.findall(r"[^\W\d_]+|[^\s.]", fold_date(entry).lower().replace("'", "")))
        if key[1:] == ("*",):
            self._stems[key[0]] = _extended(self._stems.get(key[0], UNKNOWN), meaning)
        else:
            self.phrases[key] = _extended(self.phrases.get(key, UNKNOWN), meaning)

    def _meaning(self, word: str) -> Meaning:
        """The meaning of a folded, lower-case word; a whole word wins over a stem, and a long stem over a short one."""
        if found := self.phrases.get((word,)):
            return found
        if word[:_SHORTEST_STEM] in self._stem_starts:
            for length in range(min(len(word), self._longest_stem), _SHORTEST_STEM - 1, -1):
                if found := self._stems.get(word[:length]):
                    return found
        return UNKNOWN


def _merged(tables: list[Mapping[str, Any]], name: str) -> dict[str, Any]:
    return {key: value for table in tables for key, value in table.get(name, {}).items()}


def _extended(known: Meaning, meaning: Mapping[str, Any]) -> Meaning:
    return replace(known, **{**meaning, "roles": known.roles.union(meaning.get("roles", ()))})


def _entries(table: Mapping[str, Any], spans: Mapping[str, Any]) -> Iterator[tuple[list[str], dict[str, Any]]]:
    """Each list of words in a table, with the fields of `Meaning` that it sets."""
    readings: dict[str, Any] = {
        "words": lambda key: {"roles": {Role(key)}},
        "ordinals": lambda key: {"ordinal": LAST if key == "last" else int(key)},
        "fractions": lambda key: {"denominator": int(key)},
        "parts": lambda key: {"part": spans[key]},
        "decades": lambda key: {"part": (int(key), int(key) + 9)},
        "hundreds": lambda key: {"hundred": int(key)},
        "periods": lambda key: {"period": spans[key]},
        "months": lambda key: {"month": (table.get("months_of", GREGORIAN), int(key))},
        "eras": lambda key: {"era": key},
    }
    for section, reading in readings.items():
        for key, listed in table.get(section, {}).items():
            yield listed, reading(key)
