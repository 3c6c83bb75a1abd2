"""The command that prints catalogues."""

from pathlib import Path
from typing import Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import AsJson, Params, Query, SomeRecords, Store, Where, counted, tell

_INDEX = (
    "names, places, titles, incipits, dates, watermarks, arms, shelfmarks, all or none; or a property, or a query. "
    "TITLE=… gives it a title. A catalogue has all unless you name some."
)


def print_catalogue(
    output: Annotated[
        Path, typer.Option("--output", "-o", help="A .pdf, .html or .txt file, or - for text.", readable=False)
    ],
    records: SomeRecords = None,
    store: Store = None,
    kind: Annotated[str, typer.Option("--kind", "-k", help="summary, analytical, cards, list or isbd.")] = "summary",
    query: Query = None,
    params: Params = None,
    search: Annotated[str, typer.Option(metavar="WORDS", help="Only the records that have these words.")] = "",
    where: Where = None,
    collection: Annotated[
        str, typer.Option(metavar="NAME", help="Only a collection, a library, or shelfmarks that begin so.")
    ] = "",
    with_drafts: Annotated[bool, typer.Option("--with-drafts", help="Also print drafts.")] = False,
    with_private: Annotated[bool, typer.Option("--with-private", help="Also print private notes.")] = False,
    indices: Annotated[list[str] | None, typer.Option("--index", "-i", metavar="INDEX", help=_INDEX)] = None,
    bibliography: Annotated[
        bool | None, typer.Option("--bibliography/--no-bibliography", help="Merge the works cited; catalogues do.")
    ] = None,
    sort: Annotated[str | None, typer.Option(help="shelfmark (catalogues), heading (the other kinds) or date.")] = None,
    title: Annotated[str, typer.Option(help="For the title page; else the library's name.")] = "",
    language: Annotated[
        str, typer.Option("--language", "-l", metavar="CODE", help="Of the labels and the alphabetical order.")
    ] = "en",
    style: Annotated[Path | None, typer.Option(metavar="FILE", help="Your own basic data, fonts or labels.")] = None,
    force: console.Force = False,
    as_json: AsJson = False,
) -> None:
    """Print a catalogue with indices, or cards, lists or ISBD."""
    with console.opened(store) as catalogue:
        report = catalogue.print(
            output,
            *records or (),
            kind=kind,
            query=query,
            params=console.parameters(params),
            search=search,
            where=console.filters(where),
            collection=collection,
            with_drafts=with_drafts,
            with_private=with_private,
            indices=indices or None,
            bibliography=bibliography,
            sort=sort,
            title=title,
            language=language,
            style=style,
            force=force,
        )
    console.show_report(report, as_json)
    if not report.records:
        tell("No record was printed.")
        console.finish(is_done=False)
    pages = f" on {counted(report.pages, 'page')}" * bool(report.pages)
    tell(f"Printed {counted(report.records, 'record')}{pages} to {report.output}.")
    console.finish(has_faults=report.rejected)
