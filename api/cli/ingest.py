"""The commands that put records into a catalogue and take them out."""

from pathlib import Path
from typing import Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import AsJson, Encoding, Profile, Records, Store, User, counted, print_message
from pecia.api.cli.query import validation_summary

Inputs = Annotated[list[Path], typer.Argument(metavar="PATH", help="Files, folders and archives.", readable=False)]


def ingest(
    paths: Annotated[list[str], typer.Argument(metavar="PATH", help="Files, folders, archives and OAI-PMH URLs.")],
    store: Store = None,
    as_json: AsJson = False,
    validate: Annotated[bool, typer.Option(help="Check the records against the shapes afterwards.")] = True,
    profile: Profile = None,
    encoding: Encoding = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Let changed files replace edited records.")] = False,
    draft: Annotated[bool, typer.Option("--draft", help="Keep new and changed records from the public.")] = False,
    user: User = None,
    scheduler: console.Scheduler = None,
) -> None:
    """Read MARC, TEI, PCC, spreadsheets or RDF into the catalogue.

    The format is detected from the content. A changed record replaces the old one, which stays in the history.
    """
    with console.open_catalogue(store, scheduler) as catalogue:
        report = catalogue.ingest(
            paths, validate=validate, profile=profile, encoding=encoding, overwrite=overwrite, draft=draft, user=user
        )
    counts = {"added": report.added, "replaced": report.replaced, "unchanged": report.unchanged}
    counts |= {"removed": report.removed} if report.harvests or report.removed else {}
    if as_json:
        summary = report.as_dict()
        if summary["validation"]:
            del summary["validation"]["results"]
        console.print_json(summary)
    console.print_problems(report.rejected, [] if as_json else report.warnings)
    if not (report.records or report.lists or report.harvests or report.removed):
        print_message("No record was read, and the store is as it was.")
        console.finish(is_done=False)
    details = ", ".join(f"{number:,} {word}" for word, number in counts.items() if number)
    lists = f" and {counted(report.lists, 'list')}" if report.lists else ""
    rejected = f"; {len(report.rejected):,} rejected" if report.rejected else ""
    print_message(f"Read {counted(report.records, 'record')}{f' ({details})' if details else ''}{lists}{rejected}.")
    if report.change:
        print_message(f"What was replaced is in the history; `pecia undo {report.change}` brings it back.")
    if report.validation is not None:
        print_message(
            validation_summary(report.validation)
            + (" `pecia validate` lists them." if report.validation.results else "")
        )
    console.finish(has_problems=report.rejected)


def remove(records: Records, store: Store = None, as_json: AsJson = False, user: User = None) -> None:
    """Take records out of the catalogue.

    The people and places that only they name go with them. `pecia undo` brings them back.
    """
    with console.open_catalogue(store) as catalogue:
        removed = catalogue.remove(*records, user=user)
    console.show_records(removed, as_json)
    print_message(f"Removed {counted(len(removed), 'record')}." if removed else "Removed the list.")
