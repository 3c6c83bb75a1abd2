"""The passage of a record that best shows why it was found."""

import json
import re
import zlib
from collections.abc import Sequence

from pecia.store.search.folding import words
from pecia.store.search.indexed_record import COLUMNS, PASSAGE_END
from pecia.store.search.request import Term

Excerpt = tuple[tuple[str, bool], ...]
"""Pieces of the record's own words, each with whether it was asked for."""

_BEFORE, _LENGTH = 8, 32  # words
_MOST_PASSAGES, _MOST_WORDS = 30, 1500


def excerpt(terms: Sequence[Term], field: str, folded: Sequence[str], packed: bytes) -> Excerpt:
    needles = [
        (f" {' '.join(spelling)}{'' if term.is_prefix else ' '}", term) for term in terms for spelling in term.spellings
    ]
    best: tuple[tuple[int, int], int, int] | None = None
    for column, text in enumerate(folded):
        if field in ("all", COLUMNS[column]):
            spaced = " " + text.replace(PASSAGE_END, " \n ") + " "
            for line, found in _lines_with(needles, spaced).items():
                best = max(best or ((0, 0), 0, 0), (found, -column, -line))
    if best is None:
        return ()
    return _around(json.loads(zlib.decompress(packed))[-best[1]][-best[2]], terms)


def _lines_with(needles: list[tuple[str, Term]], text: str) -> dict[int, tuple[int, int]]:
    """How many of the terms each line has, and how many of them as they were typed."""
    lines: dict[int, dict[Term, bool]] = {}
    for needle, term in needles:
        line, start = 0, 0
        for _ in range(_MOST_PASSAGES):
            if (place := text.find(needle, start)) < 0:
                break
            line, start = line + text.count("\n", start, place), place + 1
            lines.setdefault(line, {}).setdefault(term, tuple(needle.split()) == term.words)
    return {line: (len(found), sum(found.values())) for line, found in lines.items()}


def _around(passage: str, terms: Sequence[Term]) -> Excerpt:
    exact = {word for term in terms for spelling in term.spellings for word in spelling}
    beginnings = tuple(spelling[-1] for term in terms if term.is_prefix for spelling in term.spellings)

    def is_wanted(piece: str) -> bool:
        return any(word in exact or word.startswith(beginnings) for word in words(piece))

    pieces = passage.split(" ")
    first = next((number for number, piece in enumerate(pieces[:_MOST_WORDS]) if is_wanted(piece)), 0)
    start = max(0, min(first - _BEFORE, len(pieces) - _LENGTH))
    shown = [("… ", False)] if start > 0 else []
    for piece in pieces[start : start + _LENGTH]:
        if is_wanted(piece) and (parts := re.fullmatch(r"([(“‘\"']*)(.+?)([.,;:!?)”’\"']*)", piece)):
            shown += [(parts[1], False), (parts[2], True), (f"{parts[3]} ", False)]
        else:
            shown.append((f"{piece} ", False))
    return tuple(part for part in [*shown, ("…" if start + _LENGTH < len(pieces) else "", False)] if part[0])
