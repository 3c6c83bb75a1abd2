"""Word lists for the notations that count leaves: loci, extent, collation and layout."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

LETTER = r"[^\W\d_¹²³⁰-⁹]"

# LETTER in two classes, which compile ten times as fast. It stands in a pattern once for every stem.
_ANY_ENDING = r"(?:(?![⁰-⁹])[^\W\d_¹²³]){0,40}"
_DASHES = re.compile("[‐‑‒–—−⁻]")
_ODD_SPACES = re.compile(r"[^\S\n]{2,}|[^\S\n ]")


class WordLists:
    """The lists of all languages, merged by name. Entries are lower case; a final `*` stands for any ending."""

    def __init__(self, languages: Iterable[Mapping[str, Any]]) -> None:
        self._lists: dict[str, set[str]] = {}
        self._values: dict[str, dict[str, int]] = {}
        for language in languages:
            for name, entries in language.items():
                if isinstance(entries, Mapping):
                    self._values.setdefault(name, {}).update(entries)
                self._lists.setdefault(name, set()).update(entries)

    def pattern(self, *names: str) -> str:
        """A regular expression for any whole word of the named lists."""
        # Grouped by first letter, so that a search skips most of a list at once.
        endings: dict[str, list[str]] = {}
        entries = {entry for name in names for entry in self._lists.get(name, ())}
        for entry in sorted(entries, key=lambda entry: (-len(entry), entry)):
            endings.setdefault(entry[0], []).append(_ending(entry))
        choices = "|".join(f"{re.escape(first)}(?:{'|'.join(rest)})" for first, rest in endings.items())
        return f"(?:(?<!{LETTER})(?:{choices or '(?!)'})(?!(?<={LETTER}){LETTER}))"

    def regex(self, *names: str) -> re.Pattern[str]:
        return re.compile(self.pattern(*names))

    def values(self, name: str) -> Mapping[str, int]:
        """The figure of each word of a list that gives figures."""
        return self._values.get(name, {})

    def number(self, word: str) -> int:
        """The value of a run of digits or of a word of the `numbers` list."""
        return int(word) if word.isdecimal() else self.values("numbers")[word]


def _ending(entry: str) -> str:
    return re.escape(entry[1:-1]) + _ANY_ENDING if entry.endswith("*") else re.escape(entry[1:])


def normalise_dashes(text: str) -> str:
    """The text with one kind of dash and single spaces."""
    return _ODD_SPACES.sub(" ", _DASHES.sub("-", text)).strip()


def range_end(start: int, end: str) -> int:
    """The end of a range with the digits that it leaves out: 123 for `120-3`."""
    return int(str(start)[: -len(end)] + end)
