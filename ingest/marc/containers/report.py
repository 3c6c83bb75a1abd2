"""The messages about one file of records. A fault that many records share is reported once."""

from collections import Counter
from collections.abc import Iterator

from pecia.errors import Problem

_NAMED = 3
_DISTINCT = 1000


def label(ordinal: int, identifier: str | None) -> str:
    return f"record {ordinal} (001 {identifier.strip()[:80]})" if identifier else f"record {ordinal}"


class Report:
    def __init__(self, source: str) -> None:
        self.source = source
        self.holdings_joined = 0
        self._counts: Counter[tuple[type[Problem], str]] = Counter()
        self._records: dict[tuple[type[Problem], str], list[str]] = {}
        self._skipped: Counter[str] = Counter()

    @property
    def is_full(self) -> bool:
        return len(self._counts) >= _DISTINCT

    def add(self, message: str, record: str = "", kind: type[Problem] = Problem) -> None:
        self._counts[kind, message] += 1
        if record and len(records := self._records.setdefault((kind, message), [])) < _NAMED:
            records.append(record)

    def skip(self, kind: str) -> None:
        self._skipped[kind] += 1

    def drain(self) -> Iterator[Problem]:
        for (kind, message), count in self._counts.items():
            records = self._records.get((kind, message), [])
            more = f" and {count - len(records):,} more" if count > len(records) else ""
            yield kind(self.source, f"{', '.join(records)}{more}: {message}" if records else message)
        self._counts.clear()
        self._records.clear()

    def close(self) -> Iterator[Problem]:
        yield from self.drain()
        if self.holdings_joined:
            yield Problem(
                self.source, f"joined {_counted(self.holdings_joined, 'holdings')} to the records they follow"
            )
        for kind, count in sorted(self._skipped.items()):
            why = ": holdings are read only where they follow their bibliographic record" if kind == "holdings" else ""
            yield Problem(self.source, f"skipped {_counted(count, kind)}{why}")


def _counted(count: int, kind: str) -> str:
    return f"{count:,} {kind} record{'' if count == 1 else 's'}"
