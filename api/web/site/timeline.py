"""Anything with years, laid out on one scale. `timeline.html` shows it as a list, so it reads as well as it looks."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

_STEPS = (5, 10, 25, 50, 100, 250, 500, 1000)
_MOST_STEPS = 5  # as many years as fit side by side on a phone


class Entry(NamedTuple):
    """A year that is None leaves that end open; with neither, the entry comes last and has no bar."""

    label: str
    address: str
    first: int | None
    last: int | None
    note: str = ""
    style: str = ""  # "weak" draws the bar hollow, and "other" in a second colour; the note must say why

    @property
    def years(self) -> list[int]:
        return [year for year in (self.first, self.last) if year is not None]


@dataclass(frozen=True, slots=True)
class Timeline:
    entries: list[Entry]
    ticks: range

    def place(self, year: int) -> float:
        """In per cent of the width."""
        return round(100 * (year - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]), 2)

    def bar(self, entry: Entry) -> tuple[float, float]:
        """Where it begins and ends."""
        return 0 if entry.first is None else self.place(entry.first), 100 if entry.last is None else self.place(
            entry.last
        )


def timeline(entries: Iterable[Entry]) -> Timeline | None:
    """The entries in the order of their years. None if none has a year."""
    ordered = sorted(dict.fromkeys(entries), key=lambda entry: (not entry.years, entry.years, entry.label))
    years = [year for entry in ordered for year in entry.years]
    if not years:
        return None
    first, last = min(years) - 1, max(years) + 1
    step = next((step for step in _STEPS if -(-last // step) - first // step <= _MOST_STEPS), _STEPS[-1])
    return Timeline(ordered, range(first // step * step, last + step, step))
