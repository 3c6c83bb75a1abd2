"""The dates of the books that a search finds, as the bars of a histogram."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from pecia.store.search.facets import Span

# Many catalogues write 1400–1500 for the 15th century, or 1425–1450 for its second quarter. Such a book is not of the
# 14th century, so a span of a quarter or more that starts in a round year is taken to start in the next.
QUARTER = 25
_STEPS = {1: 10, 10: 100, 25: 300, 100: 2600, 200: 5000, 1000: 20_000}  # years in a bar: the longest range for it
_LAST_YEAR = 9999


class Bar(NamedTuple):
    start: int
    end: int
    books: int


@lru_cache(maxsize=50_000)
def _adjust_round_starts(spans: tuple[Span, ...]) -> tuple[Span, ...]:
    return tuple((first + (first % QUARTER == 0 and last - first >= QUARTER), last) for first, last in spans)


@lru_cache(maxsize=50_000)
def _bars_of(spans: tuple[Span, ...], step: int, lowest: int, highest: int) -> frozenset[int]:
    within = [(max(first, lowest), min(last, highest)) for first, last in spans]
    return frozenset(n for low, high in within if low <= high for n in range((low - 1) // step, (high - 1) // step + 1))


def overlaps(spans: tuple[Span, ...], start: int | None, end: int | None) -> bool:
    return any(
        (start is None or last >= start) and (end is None or first <= end)
        for first, last in _adjust_round_starts(spans)
    )


def histogram(dated: Iterable[tuple[Span, ...]], start: int | None, end: int | None) -> list[Bar]:
    """A book counts in every bar that its dates touch, so a bar's number is that of the books it leads to."""
    alike = [(_adjust_round_starts(spans), books) for spans, books in Counter(filter(None, dated)).items()]
    years = [year for spans, _ in alike for span in spans for year in span]
    lowest, highest = -_LAST_YEAR if start is None else start, _LAST_YEAR if end is None else end
    first, last = max(lowest, min(years, default=_LAST_YEAR)), min(highest, max(years, default=-_LAST_YEAR))
    if first > last:
        return []
    step = next((step for step, longest in _STEPS.items() if last - first < longest), max(_STEPS))
    counts: defaultdict[int, int] = defaultdict(int)
    for spans, books in alike:
        for number in _bars_of(spans, step, lowest, highest):
            counts[number] += books
    numbers = sorted(_bars_of(((first, last),), step, lowest, highest))
    return [Bar(max(lowest, n * step + 1), min(highest, (n + 1) * step), counts[n]) for n in numbers]
