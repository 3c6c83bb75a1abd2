"""The command that searches by words."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import AsJson, Store, counted, printable, tell
from pecia.errors import QueryError

if TYPE_CHECKING:
    from pecia.api.searching import SearchReport

_FORMATS = ("table", "csv", "json", "sparql")
_WHERE = (
    "Only books with this origin, holder, language, material, script, author, owner, motif, charge, work, scribe… "
    "The value is a name, a code or an IRI."
)


def search(
    words: Annotated[
        list[str] | None, typer.Argument(help='All must occur. "Quoted" words stand together; psalt* is a beginning.')
    ] = None,
    store: Store = None,
    field: Annotated[str, typer.Option("--in", help="all, shelfmark, title or incipit.")] = "all",
    where: Annotated[list[str] | None, typer.Option("--where", "-w", metavar="FACET=VALUE", help=_WHERE)] = None,
    start: Annotated[int | None, typer.Option("--from", metavar="YEAR", help="Made in or after this year.")] = None,
    end: Annotated[int | None, typer.Option("--to", metavar="YEAR", help="Made in or before this year.")] = None,
    sort: Annotated[str, typer.Option(help="relevance, shelfmark, oldest or newest.")] = "relevance",
    limit: Annotated[int | None, typer.Option(min=0, help="The most to show; else 20 in a table, or all.")] = None,
    facets: Annotated[bool, typer.Option("--facets", help="Also show the commonest values of each facet.")] = False,
    format: Annotated[str, typer.Option("--format", "-f", help="table, csv, json or sparql.")] = "table",
    as_json: AsJson = False,
) -> None:
    """Find books by any of their words, by shelfmark or by incipit, whatever the spacing and spelling."""
    from pecia.api.searching import as_csv

    format = "json" if as_json else format.lower()
    if format not in _FORMATS:
        raise QueryError(f'a search cannot be written as "{format}"; choose one of {", ".join(_FORMATS)}')
    if faulty := [pair for pair in where or () if "=" not in pair]:
        raise QueryError(f'--where takes FACET=VALUE, not "{faulty[0]}"')
    filters = [(name, value) for name, _, value in (pair.partition("=") for pair in where or ())]
    limit = {"table": 20, "sparql": 0}.get(format) if limit is None else limit
    with console.opened(store) as catalogue:
        report = catalogue.search(
            " ".join(words or ()), field=field, where=filters, start=start, end=end, order=sort, limit=limit
        )
    if format == "table":
        _print(report, facets)
    else:
        text = {"csv": lambda: as_csv(report), "json": lambda: f"{report.as_json()}\n", "sparql": lambda: report.sparql}
        sys.stdout.buffer.write(text[format]().encode())
    more = f"; these are the first {len(report.hits):,}" if 0 < len(report.hits) < report.total else ""
    tell(f"Found {counted(report.total, 'record')}{more}.")


def _print(report: "SearchReport", with_facets: bool) -> None:
    from pecia.api.searching import years_in_words

    for hit in report:
        about = (hit.holder, years_in_words(hit.spans), ", ".join(hit.origins))
        title = hit.title or "; ".join(hit.contents)
        shown = "".join(text for text, _ in hit.excerpt).strip()
        lines = (title != hit.name and title, " · ".join(filter(None, about)), shown != title and shown, hit.iri)
        print(printable("\n    ".join(line for line in (hit.name, *lines) if line)))
    if with_facets:
        counts = {name: [(c.label, c.books) for c in values] for name, values in report.facets.items()}
        counts = {"date": [(years_in_words([bar[:2]]), bar.books) for bar in report.dates if bar.books], **counts}
        for name, values in counts.items():
            if values:
                print(printable(f"{name}: {'; '.join(f'{label} ({books:,})' for label, books in values)}"))
