"""The command that searches by words."""

from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli import console, rows
from pecia.api.cli.console import Store, Where, counted, print_message, printable

if TYPE_CHECKING:
    from pecia.catalogue.search import SearchReport

_ON_A_SCREEN = 20


def search(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="WORD", help='All must occur. "Quoted" words stand together; psalt* is a beginning.'),
    ] = None,
    store: Store = None,
    field: Annotated[str, typer.Option(help="all, shelfmark, title or incipit.")] = "all",
    where: Where = None,
    from_year: Annotated[int | None, typer.Option("--from", metavar="YEAR", help="Made in or after this year.")] = None,
    to_year: Annotated[int | None, typer.Option("--to", metavar="YEAR", help="Made in or before this year.")] = None,
    certain: console.Certain = False,
    sort: Annotated[str, typer.Option(help="relevance, shelfmark, oldest or newest.")] = "relevance",
    limit: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="The most; else 20 on the screen, or all.")
    ] = None,
    facets: Annotated[bool, typer.Option("--facets", help="Also show the commonest values of each facet.")] = False,
    format: Annotated[
        str | None, typer.Option("--format", "-f", metavar="FORMAT", help="table, csv, json, xlsx or sparql.")
    ] = None,
    output: rows.Output = None,
    force: console.Force = False,
    as_json: rows.AsJson = False,
) -> None:
    """Find books by words, shelfmark or incipit, however spelt."""
    destination = rows.destination(format, output, as_json, force)
    if limit is None:
        limit = _ON_A_SCREEN if destination.is_default else 0 if destination.format == "sparql" else None
    with console.open_catalogue(store) as catalogue:
        report = catalogue.search(
            " ".join(words or ()),
            field=field,
            where=console.filters(where),
            from_year=from_year,
            to_year=to_year,
            certain=certain,
            sort=sort,
            limit=limit,
        )
    if destination.is_default:
        _print(report, facets)
    else:
        destination.write(report, store=catalogue.path)
    more = f"; these are the first {len(report.results):,}" if 0 < len(report.results) < report.total else ""
    print_message(f"Found {counted(report.total, 'record')}{more}.")


def _print(report: "SearchReport", with_facets: bool) -> None:
    from pecia.catalogue.search import years_in_words

    for book in report:
        name, title = book.shelfmark or book.title or book.identifier, book.title or "; ".join(book.contents)
        about = " · ".join(filter(None, (book.holder, book.date, ", ".join(book.origins))))
        about += "".join(f" · doubtful {name}" for name in book.doubtful)
        lines = (name, title != name and title, about, book.excerpt != title and book.excerpt, book.iri)
        print(printable("\n    ".join(line for line in lines if line)))
    if with_facets:
        counts = {
            "date": [(years_in_words([(p.from_year, p.to_year)]), p.records) for p in report.dates if p.records],
            **{name: [(value.label, value.records) for value in values] for name, values in report.facets.items()},
        }
        for name, values in counts.items():
            if values:
                print(printable(f"{name}: {'; '.join(f'{label} ({records:,})' for label, records in values)}"))
