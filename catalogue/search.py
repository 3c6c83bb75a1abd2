"""A search and its answer, for the command line, for programs and for downloads."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from pecia.errors import QueryError
from pecia.export.display.style import Style
from pecia.output.tables import TabularReport, format_named
from pecia.store import Snapshot
from pecia.store.search import FACETS, DamagedIndexError, Finder, Hit, Search, TextIndex
from pecia.store.search.as_sparql import as_sparql
from pecia.store.search.engine import QUERIED
from pecia.workers import in_parallel

_MOST_SPANS, _MOST_VALUES = 3, 10


@dataclass(frozen=True, slots=True)
class SearchResult:
    """A book that a search has found."""

    iri: str
    type: str  # its class in the ontology
    shelfmark: str
    identifier: str
    holder: str
    title: str
    contents: tuple[str, ...]  # the first few titles
    date: str  # in words
    earliest: int | None  # years
    latest: int | None
    origins: tuple[str, ...]
    authors: tuple[str, ...]
    languages: tuple[str, ...]
    materials: tuple[str, ...]
    digitised: bool
    excerpt: str  # the words that show why it was found; only a search with a limit has them
    doubtful: tuple[str, ...]  # the filters that it meets only by what the cataloguer doubts


@dataclass(frozen=True, slots=True)
class FacetValue:
    """A value of a facet, and how many of the records found have it."""

    value: str  # as `where` takes it
    label: str
    records: int


@dataclass(frozen=True, slots=True)
class Period:
    """Some years, and how many of the records found may be of them."""

    from_year: int
    to_year: int
    records: int


@dataclass(frozen=True, slots=True, repr=False)
class SearchReport(TabularReport[SearchResult]):
    """The books that a search has found, up to its limit, and the facets of all of them."""

    _row, _formats = SearchResult, ("table", "csv", "json", "sparql")
    _previewed = ("shelfmark", "holder", "title", "date", "origins")

    total: int
    results: list[SearchResult]
    facets: dict[str, list[FacetValue]]
    dates: list[Period]
    sparql: str  # a query that finds the same books

    def serialize(self, format: str | None = None) -> str:
        """As text: a table, csv, json, or the search as sparql."""
        return self.sparql if format_named(format or "") == "sparql" else TabularReport.serialize(self, format)


def report_of(finder: Finder, start: int = 0, limit: int | None = None) -> SearchReport:
    return SearchReport(
        len(finder.books),
        list(map(_result, finder.hits(start, limit, with_excerpts=limit is not None))),
        {name: [FacetValue(*count) for count in finder.facet(name, _MOST_VALUES)] for name in FACETS},
        [Period(*bar) for bar in finder.histogram()],
        as_sparql(finder),
    )


def _result(hit: Hit) -> SearchResult:
    return SearchResult(
        hit.iri,
        hit.kind,
        hit.shelfmark,
        hit.identifier,
        hit.holder,
        hit.title,
        tuple(hit.contents),
        years_in_words(hit.spans) + QUERIED * hit.has_doubted_date,
        min((first for first, _ in hit.spans), default=None),
        max((last for _, last in hit.spans), default=None),
        hit.origins,
        hit.authors,
        hit.languages,
        hit.materials,
        bool(hit.digitised),
        "".join(text for text, _ in hit.excerpt).strip(),
        hit.doubtful,
    )


def search(
    folder: Path, snapshot: Snapshot, asked: Search, limit: int | None, advance: Callable[[int, int], None]
) -> SearchReport:
    if (limit or 0) < 0:
        raise QueryError("the limit of a search cannot be negative")
    index = TextIndex(folder, False, in_parallel, advance)

    def attempt() -> SearchReport:
        with index.find(snapshot, asked) as finder:
            return report_of(finder, 0, limit)

    try:
        return attempt()
    except DamagedIndexError:
        return attempt()


def years_in_words(spans: Iterable[tuple[int | None, int | None]]) -> str:
    """Such as "1462", "15th century" or "1201–1250; not before 1440"."""
    dated = list(dict.fromkeys(span for span in spans if span != (None, None)))
    if len(dated) <= _MOST_SPANS:
        return "; ".join(_span_in_words(*span) for span in dated)
    years = [year for span in dated for year in span if year is not None]
    return f"various dates, {_span_in_words(min(years), max(years))}"


def _span_in_words(first: int | None, last: int | None) -> str:
    if first and last and first > 0 and first % 100 == 1 and last == first + 99:
        century = last // 100
        ending = "th" if 11 <= century <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(century % 10, "th")
        return f"{century}{ending} century"
    return Style().years(first, last)
