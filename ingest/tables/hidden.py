"""The rows and columns that a worksheet hides, and the line that reports them."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby

from pecia.ingest.tables.grid import column_letter

_LAST_COLUMN = 16_384  # Excel's own limit
_MOST_RANGES = 8
_ATTRIBUTE = re.compile(rb"""(\w+)\s*=\s*["']([^"']*)""")
_HIDDEN = re.compile(rb"""\shidden\s*=\s*["'](?:1|true)|\s(?:ht|width)\s*=\s*["']0*\.?0+["']""")


def hidden_rows(source: bytes) -> set[int]:
    """By their numbers. A filter and a collapsed group hide rows in the same way as a user does."""
    found, number = set(), 0
    for tag in _tags(rb"row", source) if _HIDDEN.search(source) else ():
        number = int(dict(_ATTRIBUTE.findall(tag)).get(b"r", number + 1))
        if _HIDDEN.search(tag):
            found.add(number)
    return found


def hidden_columns(source: bytes) -> set[int]:
    """By their indexes, from 0."""
    spans = (dict(_ATTRIBUTE.findall(tag)) for tag in _tags(rb"col", source) if _HIDDEN.search(tag))
    return {at for span in spans for at in range(max(int(span[b"min"]) - 1, 0), min(int(span[b"max"]), _LAST_COLUMN))}


def _tags(name: bytes, source: bytes) -> Iterator[bytes]:
    return (found[0] for found in re.finditer(rb"<(?:\w+:)?%b[\s/>][^<>]*" % name, source))


def describe_hidden(sheet: str, columns: set[int], rows: set[int]) -> str:
    parts = [_ranges("column", columns, column_letter), _ranges("row", rows, str)]
    return f'{" and ".join(filter(None, parts))} of sheet "{sheet}"'


def hidden_warning(parts: Iterable[str]) -> str:
    return (
        f"skipped what is hidden or filtered out: {'; '.join(parts)}. "
        "To include it, unhide it or clear the filter, and save the workbook"
    )


def _ranges(noun: str, numbers: set[int], name: Callable[[int], str]) -> str:
    if len(numbers) < 2:
        return "".join(f"{noun} {name(number)}" for number in numbers)
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])]
    shown = [name(run[0]) if len(run) == 1 else f"{name(run[0])}–{name(run[-1])}" for run in runs[:_MOST_RANGES]]
    return f"{len(numbers):,} {noun}s ({', '.join(shown)}{'…' if len(runs) > _MOST_RANGES else ''})"
