"""The commands that put records into a catalogue and take them out."""

from pathlib import Path
from typing import Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.asking import summary_of
from pecia.api.cli.console import AsJson, Encoding, Profile, Store, counted, tell

Inputs = Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files, folders and archives.", readable=False)]


def ingest(
    paths: Annotated[list[str], typer.Argument(metavar="PATH...", help="Files, folders, archives and OAI-PMH URLs.")],
    store: Store = None,
    as_json: AsJson = False,
    validate: Annotated[bool, typer.Option(help="Check the records against the shapes afterwards.")] = True,
    profile: Profile = None,
    encoding: Encoding = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Let changed files replace edited records.")] = False,
    draft: Annotated[bool, typer.Option("--draft", help="Keep the records from the public until published.")] = False,
) -> None:
    """Read MARC and TEI records into the catalogue. A changed record replaces its old self."""
    with console.opened(store) as catalogue:
        report = catalogue.ingest(
            paths, validate=validate, profile=profile, encoding=encoding, overwrite=overwrite, draft=draft
        )
    counts = {"added": report.added, "replaced": report.replaced, "unchanged": report.unchanged}
    counts |= {"removed": report.removed} if report.harvests or report.removed else {}
    if as_json:
        findings = {"findings": report.validation.counts()} if report.validation else {}
        problems = console.problems_as_json(report.rejected, report.warnings)
        console.print_json({"records": report.records, **counts, "lists": report.lists, **problems, **findings})
    console.tell_problems(report.rejected, [] if as_json else report.warnings)
    if not (report.records or report.lists or report.harvests or report.removed):
        tell("No record was read, and the store is as it was.")
        raise typer.Exit(console.NOTHING_DONE)
    details = ", ".join(f"{number:,} {word}" for word, number in counts.items() if number)
    lists = f" and {counted(report.lists, 'list')}" if report.lists else ""
    rejected = f"; {len(report.rejected):,} rejected" if report.rejected else ""
    tell(f"Read {counted(report.records, 'record')}{f' ({details})' if details else ''}{lists}{rejected}.")
    if report.validation is not None:
        tell(summary_of(report.validation) + (" `pecia validate` lists them." if report.validation.results else ""))
    raise typer.Exit(console.DONE_WITH_FAULTS if report.rejected else console.DONE)


def remove(
    names: Annotated[list[str], typer.Argument(metavar="RECORD...", help="IRIs, identifiers, shelfmarks or files.")],
    store: Store = None,
) -> None:
    """Take records out of the catalogue, with the people and places that only they name."""
    with console.opened(store) as catalogue:
        removed = catalogue.remove(*names)
    for iri in removed:
        print(iri)
    tell(f"Removed {counted(len(removed), 'record')}." if removed else "Removed the list.")
