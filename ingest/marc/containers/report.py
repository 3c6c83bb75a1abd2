"""What is said about one file of records. A fault that many records share is said once."""

from collections import Counter
from collections.abc import Iterator

from pecia.errors import Problem

_NAMED = 3
_DISTINCT = 1000


def label(ordinal: int, identifier: str | None) -> str:
    return f"record {ordinal} (001 {identifier.strip()[:80]})" if identifier else f"record {ordinal}"


class Report:
    def __init__(self, source: str) -> None:
        self._source = source
        self._counts: Counter[tuple[type[Problem], str]] = Counter()
        self._records: dict[tuple[type[Problem], str], list[str]] = {}
        self._passed_over: Counter[str] = Counter()

    @property
    def is_full(self) -> bool:
        return len(self._counts) >= _DISTINCT

    def add(self, message: str, record: str = "", kind: type[Problem] = Problem) -> None:
        self._counts[kind, message] += 1
        if record and len(records := self._records.setdefault((kind, message), [])) < _NAMED:
            records.append(record)

    def pass_over(self, kind: str) -> None:
        self._passed_over[kind] += 1

    def drain(self) -> Iterator[Problem]:
        for (kind, message), count in self._counts.items():
            records = self._records.get((kind, message), [])
            more = f" and {count - len(records):,} more" if count > len(records) else ""
            yield kind(self._source, f"{', '.join(records)}{more}: {message}" if records else message)
        self._counts.clear()
        self._records.clear()

    def close(self) -> Iterator[Problem]:
        yield from self.drain()
        if self._passed_over:
            counts = ", ".join(f"{count:,} {kind}" for kind, count in sorted(self._passed_over.items()))
            noun = "record" if self._passed_over.total() == 1 else "records"
            yield Problem(self._source, f"passed over {counts} {noun}: only current bibliographic records are read")
