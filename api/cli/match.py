"""The command that matches a list of names."""

from pathlib import Path
from typing import Annotated

import typer

from pecia.api.cli import console, rows
from pecia.api.cli.console import Encoding, UnusedStore, counted, tell


def match(
    names: Annotated[Path, typer.Argument(metavar="NAMES.csv", help="Columns: name, and optionally type.")],
    authority: Annotated[Path, typer.Option(metavar="AUTHORITY.csv", help="Columns: id, label, and optionally type.")],
    explain: Annotated[bool, typer.Option("--explain", help="Add the verdict, best candidate and reasons.")] = False,
    encoding: Encoding = None,
    format: rows.Format = None,
    output: rows.Output = None,
    force: console.Force = False,
    as_json: rows.AsJson = False,
    store: UnusedStore = None,
) -> None:
    """Match a list of names against an authority file.

    Prints name,id,score as CSV; id is empty unless the match is safe.
    """
    from pecia.catalogue.catalogue import Catalogue
    from pecia.output.tables import Listing

    destination = rows.destination(format, output, as_json, force)
    report = Catalogue.match(names, authority, encoding=encoding)
    is_json = destination.format == "json"
    brief = Listing(report.results, ("name", "id", "score"))
    brief.inputs = report.inputs
    destination.write(report if explain or is_json else brief, "csv")
    console.tell_problems(report.rejected, [] if is_json else report.warnings)
    tell(f"Matched {sum(bool(row.id) for row in report):,} of {counted(len(report.results), 'name')}.")
    console.finish(has_faults=report.rejected)
