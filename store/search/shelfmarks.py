"""Matches shelfmarks however they are typed: with or without "MS", spaces, punctuation and leading zeros."""

import re
from collections.abc import Callable, Iterator

from pecia.store.ledger import Ledger
from pecia.store.search.folding import rules, shelfmark_parts

WHOLE = "¶"  # marks the token of a whole shelfmark; no search can hold it
_MOST_PARTS = 12
_BETWEEN_LETTERS = re.compile(r"(?<!\d) | (?!\d)")


def significant(parts: list[str]) -> list[str]:
    """The parts without words such as "MS"."""
    return [part for part in parts if part not in rules()["shelfmarks"]["optional"]]


def bare_forms(parts: list[str]) -> list[list[str]]:
    """What typed parts may be without "MS", which can be joined to the next word: "MSOr9871"."""
    if not (kept := significant(parts)):
        return []
    joined = (word for word in rules()["shelfmarks"]["optional"] if kept[0].startswith(word) and kept[0] == parts[0])
    return [kept, *([kept[0].removeprefix(word), *kept[1:]] for word in joined)]


def index_tokens(shelfmark: str) -> Iterator[str]:
    """Each stretch of a shelfmark as one word, so that it is found however it is spaced."""
    full = shelfmark_parts(shelfmark)
    yield WHOLE + "".join(significant(full))
    for parts in (full, significant(full)):
        yield "".join(parts)
        yield from (
            "".join(parts[start:end])
            for start in range(max(0, len(parts) - _MOST_PARTS), len(parts))
            for end in range(start + 1, len(parts) + 1)
        )


def _joined(parts: list[str]) -> str:
    """Without spaces, except between numbers: "1. 23" is not "12. 3"."""
    return _BETWEEN_LETTERS.sub("", " ".join(parts))


class Shelfmarks:
    """Looks up records by shelfmark."""

    def __init__(self, ledger: Ledger) -> None:
        self._parts = {
            path: shelfmark_parts(shelfmark) for path, _, _, shelfmark, _ in ledger.record_summaries() if shelfmark
        }

    def matching(self, typed: str) -> list[str]:
        """The paths of the closest matches: of the whole shelfmark, or else of its end."""
        if not (wanted := shelfmark_parts(typed)):
            return []
        full, bare = _joined(wanted), [_joined(form) for form in bare_forms(wanted)]
        named = [form for form in bare if not form[0].isdecimal()]  # "MS 12" is not every book that is number 12

        def endings(parts: list[str]) -> Iterator[str]:
            return (_joined(parts[start:]) for start in range(len(parts)))

        tests: list[Callable[[list[str]], bool]] = [
            lambda parts: _joined(parts) == full,
            lambda parts: _joined(significant(parts)) in bare,
            lambda parts: full in endings(parts),
            lambda parts: any(ending in named for ending in endings(significant(parts))),
        ]
        numbers = {part for part in wanted if part.isdecimal()}
        near = {path: parts for path, parts in self._parts.items() if numbers.issubset(parts)}
        return next(filter(None, ([path for path, parts in near.items() if test(parts)] for test in tests)), [])
