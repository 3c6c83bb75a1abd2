"""The commands that write files."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import AsJson, Encoding, Params, Query, Store, UnusedStore, counted, tell
from pecia.api.cli.ingest import Inputs

if TYPE_CHECKING:
    from pecia.catalogue.reports import ExportReport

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
    with console.opened(store, scheduler) as catalogue:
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
    with console.opened(store, scheduler) as catalogue:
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
    tell(f"Wrote {counted(report.records, 'record')} to {report.output}." if is_done else "No record was written.")
    console.finish(is_done, report.rejected)
