"""The dates of the books that a search finds, as the bars of a histogram."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from pecia.graph.search.holdings import Span

_STEPS = (1, 10, 25, 100, 200, 500, 1000)
_MOST_BARS = 24
_FEW_YEARS = {1: 10, 10: 100, 25: 300}  # the longest time that is cut so finely


class Bar(NamedTuple):
    start: int
    end: int
    books: int


def overlaps(spans: tuple[Span, ...], start: int | None, end: int | None) -> bool:
    return any((start is None or last >= start) and (end is None or first <= end) for first, last in spans)


def histogram(dated: Iterable[tuple[Span, ...]], start: int | None, end: int | None) -> list[Bar]:
    """A book counts in every bar that its dates touch, so a bar's number is that of the books it leads to."""
    alike = Counter(filter(None, dated))
    if not alike:
        return []
    years = [year for spans in alike for span in spans for year in span]
    first = min(years) if start is None else max(start, min(years))
    last = max(years) if end is None else min(end, max(years))
    # Years of five digits are slips, and would crowd out all others.
    first, last = max(first, -9999), min(last, 9999)
    step = next(step for step in _STEPS if last - first < _FEW_YEARS.get(step, step * _MOST_BARS))
    bars = [(max(first, n * step + 1), min(last, (n + 1) * step)) for n in range((first - 1) // step, -(-last // step))]
    counts: Counter[int] = Counter()
    for spans, books in alike.items():
        for number in {n for n, (low, high) in enumerate(bars) for a, b in spans if b >= low and a <= high}:
            counts[number] += books
    low = (first - 1) // step * step + 1
    return [
        Bar(max(year, year if start is None else start), min(year + step - 1, 9999 if end is None else end), counts[n])
        for n, year in enumerate(range(low, last + 1, step))
    ]
