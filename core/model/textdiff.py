"""The words in which two wordings differ."""

import re
from difflib import SequenceMatcher
from itertools import accumulate, takewhile
from operator import eq
from typing import NamedTuple

_TOKEN = re.compile(r"\w+|.", re.DOTALL)
_MOST_COMPARED = 4000  # tokens; comparing takes time in their square


class Replacement(NamedTuple):
    start: int
    end: int
    text: str


def replacements(old: str, new: str) -> list[Replacement]:
    """What turns `old` into `new`, from the end backwards, so that each leaves the offsets of the next as they were."""
    before, after = _TOKEN.findall(old), _TOKEN.findall(new)
    head = tail = 0
    while head < min(len(before), len(after)) and before[head] == after[head]:
        head += 1
    while tail < min(len(before), len(after)) - head and before[-1 - tail] == after[-1 - tail]:
        tail += 1
    offsets = list(accumulate(map(len, before), initial=0))[head:]
    before, after = before[head : len(before) - tail], after[head : len(after) - tail]
    kept = []
    if max(len(before), len(after)) <= _MOST_COMPARED:
        blocks = SequenceMatcher(str.isspace, before, after, autojunk=False).get_matching_blocks()
        # A space or a comma that two wordings share is chance.
        kept = [(i, j, size) for i, j, size in blocks if any(token.isalnum() for token in before[i : i + size])]
    found, at, new_at = [], 0, 0
    for i, j, size in (*kept, (len(before), len(after), 0)):
        if (i, j) != (at, new_at):
            found.append(Replacement(offsets[at], offsets[i], "".join(after[new_at:j])))
        at, new_at = i + size, j + size
    return found[::-1]


def shared_ends(one: str, other: str) -> tuple[int, int]:
    """How many characters two texts share at their beginning, and how many others at their end."""
    head = sum(1 for _ in takewhile(bool, map(eq, one, other)))
    return head, sum(1 for _ in takewhile(bool, map(eq, reversed(one[head:]), reversed(other[head:]))))
