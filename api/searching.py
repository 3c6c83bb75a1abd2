"""A search and its answer, for the command line, for programs and for downloads."""

import csv
import io
import json
import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from pecia.api.workers import in_parallel
from pecia.errors import QueryError
from pecia.graph.search import FACETS, Count, Finder, Hit, Holdings, Search, TextIndex
from pecia.graph.search.as_sparql import as_sparql
from pecia.graph.search.dates import Bar
from pecia.graph.store import Snapshot

_FORMULA = re.compile(r"[=+@\t\r-]")
_MOST_SPANS = 3
_HEADINGS = (
    "iri",
    "shelfmark",
    "holder",
    "title",
    "earliestYear",
    "latestYear",
    "origin",
    "author",
    "language",
    "material",
)


@dataclass(frozen=True, slots=True)
class SearchReport:
    total: int
    hits: list[Hit]
    facets: dict[str, list[Count]]
    dates: list[Bar]
    sparql: str  # a query that finds the same books

    @classmethod
    def of(cls, finder: Finder, start: int = 0, limit: int | None = None, most_values: int = 10) -> Self:
        hits = finder.hits(start, limit, with_excerpts=limit is not None)
        facets = {name: finder.facet(name, most_values) for name in FACETS}
        return cls(len(finder.books), hits, facets, finder.histogram(), as_sparql(finder))

    def __iter__(self) -> Iterator[Hit]:
        return iter(self.hits)

    def as_json(self) -> str:
        results = [{**asdict(hit), "excerpt": "".join(text for text, _ in hit.excerpt).strip()} for hit in self.hits]
        facets = {name: [count._asdict() for count in counts] for name, counts in self.facets.items()}
        facets["date"] = [bar._asdict() for bar in self.dates]
        return json.dumps({"total": self.total, "results": results, "facets": facets}, ensure_ascii=False, indent=2)


def as_csv(hits: Iterable[Hit]) -> str:
    """A spreadsheet would run text that begins like a formula, so such text gets an apostrophe."""
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(_HEADINGS)
    for hit in hits:
        years = (min(first for first, _ in hit.spans), max(last for _, last in hit.spans)) if hit.spans else ("", "")
        lists = map("; ".join, (hit.origins, hit.authors, hit.languages, hit.materials))
        row = (hit.iri, hit.shelfmark, hit.holder, hit.title or "; ".join(hit.contents), *years, *lists)
        writer.writerow([f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row])
    return out.getvalue()


def search(
    folder: Path, snapshot: Snapshot, asked: Search, limit: int | None, advance: Callable[[int, int], None]
) -> SearchReport:
    if (limit or 0) < 0:
        raise QueryError("the limit of a search cannot be negative")
    index = TextIndex(folder, False, in_parallel, advance)

    def attempt() -> SearchReport:
        with index.reading(snapshot.ledger) as connection:
            finder = Finder(connection, Holdings(connection, snapshot.ledger), snapshot.base, asked)
            return SearchReport.of(finder, 0, limit)

    try:
        return attempt()
    except sqlite3.DatabaseError:
        index.discard()
        return attempt()


def years_in_words(spans: Iterable[tuple[int | None, int | None]]) -> str:
    """Such as "1462", "15th century" or "1201–1250; not before 1440"."""
    dated = list(dict.fromkeys(span for span in spans if span != (None, None)))
    if len(dated) <= _MOST_SPANS:
        return "; ".join(_span_in_words(*span) for span in dated)
    years = [year for span in dated for year in span if year is not None]
    return f"various dates, {_span_in_words(min(years), max(years))}"


def _span_in_words(first: int | None, last: int | None) -> str:
    def year(number: int) -> str:
        return f"{-number} BCE" if number < 0 else str(number)

    if first is None or last is None:
        return (
            f"not before {year(first)}" if first is not None else f"not after {year(last)}" if last is not None else ""
        )
    if first > 0 and first % 100 == 1 and last == first + 99:
        century = last // 100
        ending = "th" if 11 <= century <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(century % 10, "th")
        return f"{century}{ending} century"
    return year(first) if first == last else f"{year(first)}–{year(last)}{' CE' * (first < 0 <= last)}"
