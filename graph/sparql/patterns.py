"""Finds the triple patterns of a named query. Those are written plainly, so a regular expression is enough."""

import re
from collections.abc import Iterator

_TERM = r'(?:\?\w+|\w+:\w+|"[^"\n]*"|true)'
_PAIR = rf"(?:a|[\w:/+*]+:[\w:/+*]+) {_TERM}"
TRIPLES = re.compile(
    r"(?P<graph>GRAPH \?\w+ \{[^{}]*\})|EXISTS (?P<tested>\{[^{}]*\})"
    rf"|(?P<subject>\?\w+) (?P<pairs>{_PAIR}(?: ;\s+{_PAIR})*)(?: \.)?"
)
COMMENT = re.compile(r"(?:^|(?<=\s))#.*", re.MULTILINE)


def single_triples(found: re.Match[str], fresh: Iterator[str]) -> Iterator[tuple[str, str, str]]:
    """The triples that one subject's list of paths comes to. `fresh` gives the variables between their steps."""
    for pair in found["pairs"].split(" ;"):
        start, (path, end) = found["subject"], pair.strip().split(" ", 1)
        *first, last = path.split("/")
        for step in first:
            yield start, step, (start := next(fresh))
        yield start, last, end
