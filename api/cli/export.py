"""The commands that write files: export, convert and print."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import (
    AsJson,
    Encoding,
    Params,
    Query,
    SomeRecords,
    Store,
    UnusedStore,
    Where,
    counted,
    print_message,
)
from pecia.api.cli.ingest import Inputs

if TYPE_CHECKING:
    from pecia import ExportReport

_FORMATS = (
    "marc21 or unimarc (ISO 2709), marcxml, unimarcxml, tei, pcc, turtle, nquads, ntriples, jsonld, rdfxml "
    "or crm (CIDOC CRM and LRMoo, in Turtle). "
    "The people, places and works: marc21-authorities, marcxml-authorities, tei-authorities or skos."
)
To = Annotated[str, typer.Option("--to", metavar="FORMAT", help=_FORMATS)]
Output = Annotated[
    Path, typer.Option("--output", "-o", help="A file, or - for stdout; for tei and pcc, a folder.", readable=False)
]
WithPrivate = Annotated[
    bool, typer.Option("--with-private", help="Also write private notes in a format other than the record's own.")
]
WithCollections = Annotated[
    bool, typer.Option("--with-collections", help="Also write COMARC's records of collections as MARC or TEI.")
]


def export(
    to: To,
    output: Output,
    store: Store = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Use the statements of the graph alone.")] = False,
    profile: Annotated[str | None, typer.Option(metavar="NAME|FILE", help="The practice to write in.")] = None,
    query: Query = None,
    params: Params = None,
    changed: Annotated[
        bool, typer.Option("--changed", help="Only the records that edits or links have changed.")
    ] = False,
    keep_files: Annotated[
        bool, typer.Option("--keep-files", help="Write MARC to a folder, in the files that it came in.")
    ] = False,
    keep_encoding: Annotated[
        bool, typer.Option("--keep-encoding", help="Leave unedited ISO 2709 in MARC-8 or its code page.")
    ] = False,
    with_collections: WithCollections = False,
    with_private: WithPrivate = False,
    force: console.Force = False,
    as_json: AsJson = False,
    scheduler: console.Scheduler = None,
) -> None:
    """Write the catalogue as MARC, TEI, PCC or RDF.

    In its own format, a record is its original with its edits.
    """
    with console.open_catalogue(store, scheduler) as catalogue:
        report = catalogue.export(
            to,
            output,
            fresh=fresh,
            profile=profile,
            query=query,
            params=console.parameters(params),
            changed=changed,
            keep_files=keep_files,
            keep_encoding=keep_encoding,
            with_collections=with_collections,
            with_private=with_private,
            force=force,
        )
    _finish(report, as_json, is_done=bool(report.records) or not report.rejected)


def convert(
    paths: Inputs,
    to: To,
    output: Output,
    profile: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|FILE", help="The practice of the output, if it is one of that format; else of the input."
        ),
    ] = None,
    from_profile: Annotated[
        str | None, typer.Option(metavar="NAME|FILE", help="The practice of the input, where it is not detected.")
    ] = None,
    encoding: Encoding = None,
    with_collections: WithCollections = False,
    with_private: WithPrivate = False,
    force: console.Force = False,
    as_json: AsJson = False,
    scheduler: console.Scheduler = None,
    store: UnusedStore = None,
) -> None:
    """Convert files to another format."""
    with console.open_catalogue(store, scheduler) as catalogue:
        report = catalogue.convert(
            paths,
            to=to,
            output=output,
            profile=profile,
            from_profile=from_profile,
            encoding=encoding,
            with_collections=with_collections,
            with_private=with_private,
            force=force,
        )
    _finish(report, as_json, is_done=bool(report.records))


def _finish(report: "ExportReport", as_json: bool, is_done: bool) -> None:
    console.show_report(report, as_json)
    if report.left_behind and not as_json:
        commonest = sorted(report.left_behind.items(), key=lambda pair: (-pair[1], pair[0]))
        print_message(f"Left behind: {', '.join(f'{name} ({count:,})' for name, count in commonest)}.")
    print_message(
        f"Wrote {counted(report.records, 'record')} to {report.output}." if is_done else "No record was written."
    )
    console.finish(is_done, report.rejected)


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
    with console.open_catalogue(store) as catalogue:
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
        print_message("No record was printed.")
        console.finish(is_done=False)
    pages = f" on {counted(report.pages, 'page')}" if report.pages else ""
    print_message(f"Printed {counted(report.records, 'record')}{pages} to {report.output}.")
    console.finish(has_problems=report.rejected)
