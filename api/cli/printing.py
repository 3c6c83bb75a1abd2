"""The command that prints catalogues."""

from pathlib import Path
from typing import Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import AsJson, Params, Store, counted, tell
from pecia.errors import QueryError

_INDEX = (
    "names, places, titles, incipits, dates, watermarks, arms, shelfmarks, all or none; or a property, or a query. "
    "TITLE=… gives it a title. A catalogue has all unless you name some."
)


def print_catalogue(
    output: Annotated[
        Path, typer.Option("--output", "-o", help="A .pdf, .html or .txt file, or - for text.", readable=False)
    ],
    records: Annotated[list[str] | None, typer.Argument(help="IRIs, identifiers, shelfmarks or files.")] = None,
    store: Store = None,
    kind: Annotated[str, typer.Option("--kind", "-k", help="summary, analytical, cards, list or isbd.")] = "summary",
    query: Annotated[str | None, typer.Option(metavar="Q", help="Only the records that this query finds.")] = None,
    params: Params = None,
    search: Annotated[str, typer.Option(metavar="WORDS", help="Only the records that have these words.")] = "",
    where: Annotated[
        list[str] | None, typer.Option("--where", "-w", metavar="FACET=VALUE", help="As in `pecia search`.")
    ] = None,
    collection: Annotated[
        str, typer.Option(metavar="NAME", help="Only a collection, a library, or shelfmarks that begin so.")
    ] = "",
    drafts: Annotated[bool, typer.Option("--drafts", help="Print unpublished records too.")] = False,
    indices: Annotated[list[str] | None, typer.Option("--index", "-i", metavar="INDEX", help=_INDEX)] = None,
    bibliography: Annotated[
        bool | None, typer.Option("--bibliography/--no-bibliography", help="Merge the works cited; catalogues do.")
    ] = None,
    sort: Annotated[str | None, typer.Option(help="shelfmark (catalogues), heading (the other kinds) or date.")] = None,
    title: Annotated[str, typer.Option(help="For the title page; else the library's name.")] = "",
    language: Annotated[str, typer.Option(metavar="CODE", help="Of the labels and the alphabetical order.")] = "en",
    style: Annotated[Path | None, typer.Option(metavar="FILE", help="Your own basic data, fonts or labels.")] = None,
    as_json: AsJson = False,
) -> None:
    """Print a summary or an analytical catalogue with indices, or cards, a list or ISBD entries."""
    if faulty := [pair for pair in where or () if "=" not in pair]:
        raise QueryError(f'--where takes FACET=VALUE, not "{faulty[0]}"')
    with console.opened(store) as catalogue:
        report = catalogue.print(
            output,
            *records or (),
            kind=kind,
            query=query,
            params=console.parameters(params),
            search=search,
            where=[(name, value) for name, _, value in (pair.partition("=") for pair in where or ())],
            collection=collection,
            drafts=drafts,
            indices=indices or None,
            bibliography=bibliography,
            sort=sort,
            title=title,
            language=language,
            style=style,
        )
    if as_json:
        counts = {"records": report.records, "pages": report.pages, "indices": report.indices}
        console.print_json({**counts, **console.problems_as_json(report.rejected, report.warnings)})
    console.tell_problems(report.rejected, [] if as_json else report.warnings)
    if not report.records:
        tell("No record was printed.")
        raise typer.Exit(console.NOTHING_DONE)
    pages = f" on {counted(report.pages, 'page')}" * bool(report.pages)
    tell(f"Printed {counted(report.records, 'record')}{pages} to {report.path}.")
    raise typer.Exit(console.DONE_WITH_FAULTS if report.rejected else console.DONE)
