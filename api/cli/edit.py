"""The commands that edit records, and that show and undo edits."""

from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli import console, rows
from pecia.api.cli.console import AsJson, DryRun, SomeRecords, Store, User, counted, print_message, printable
from pecia.api.cli.streams import text_or_stdin

if TYPE_CHECKING:
    from pecia import UpdateReport

_MOST_SHOWN = 10


def update(
    text: Annotated[str, typer.Argument(metavar="FILE|TEXT", help="SPARQL Update; - reads stdin.")],
    store: Store = None,
    dry_run: DryRun = False,
    validate: Annotated[bool, typer.Option(help="Report the shapes that the update newly breaks.")] = True,
    user: User = None,
    as_json: AsJson = False,
) -> None:
    """Edit records with SPARQL Update, whole or not at all."""
    with console.open_catalogue(store) as catalogue:
        report = catalogue.update(text_or_stdin(text), dry_run=dry_run, validate=validate, user=user)
    if as_json:
        console.print_json(report.as_dict())
    else:
        print(printable("".join(difference.text for difference in report.differences)), end="")
    counts = f"{counted(report.deleted, 'statement')} deleted and {report.inserted:,} inserted, in {_records(report)}"
    if not report.deleted and not report.inserted:
        print_message("The update matches nothing that it would change.")
    else:
        print_message(f"Dry run, nothing was changed: {counts}." if dry_run else f"Change {report.change}: {counts}.")
    for old, new in list(report.moved.items())[:_MOST_SHOWN]:
        print_message(f"<{old}> is now <{new}>.")
    if report.graph_only:
        print_message(
            f"{counted(report.graph_only, 'statement')} in your own vocabulary: kept in the graph, not in MARC or TEI."
        )
    for finding in report.findings:
        print_message(f"New {finding.severity.lower()}: {finding.message}")
    is_violating = any(finding.severity == "Violation" for finding in report.findings)
    console.finish(has_problems=is_violating)


def _records(report: "UpdateReport") -> str:
    return counted(len(report.records), "record")


def diff(
    records: SomeRecords = None,
    store: Store = None,
    change: Annotated[int | None, typer.Option(metavar="N", help="Show what this change of the history did.")] = None,
    as_json: AsJson = False,
) -> None:
    """Show what an export would change in each record."""
    with console.open_catalogue(store) as catalogue:
        differences = catalogue.diff(*records or (), change=change)
    if as_json:
        console.print_json([asdict(difference) for difference in differences])
    elif differences:
        print(printable("".join(difference.text for difference in differences)), end="")
    else:
        print_message("No record differs from its original.")


def history(
    records: SomeRecords = None,
    store: Store = None,
    format: rows.Format = None,
    output: rows.Output = None,
    force: console.Force = False,
    as_json: rows.AsJson = False,
) -> None:
    """Show who changed what, and when.

    `pecia diff --change N` shows one change in full.
    """
    from pecia import HistoryEntry
    from pecia.output.tables import ObjectTable

    destination = rows.destination(format, output, as_json, force)
    with console.open_catalogue(store) as catalogue:
        entries = catalogue.history(*records or ())
    if not destination.is_default:
        return destination.write(
            ObjectTable(entries, (field.name for field in fields(HistoryEntry))), store=catalogue.path
        )
    for entry in entries:
        more = f" and {len(entry.records) - _MOST_SHOWN:,} more" if len(entry.records) > _MOST_SHOWN else ""
        lines = [f"Change {entry.change}  {entry.date}  {entry.user}{'  (undone)' if entry.undone else ''}"]
        lines.append(f"  In {', '.join(entry.records[:_MOST_SHOWN]) or 'the graph alone'}{more}")
        print(printable("\n".join([*lines, *(f"    {line}" for line in entry.request.strip().splitlines()), ""])))
    return None if entries else print_message("Nothing has been edited, replaced or removed.")


def undo(
    change: Annotated[int | None, typer.Argument(metavar="N", help="A change of the history; else the last.")] = None,
    store: Store = None,
    user: User = None,
    as_json: AsJson = False,
) -> None:
    """Take back an edit, a replacement, a removal or a link.

    That is a change too, and stands in the history.
    """
    with console.open_catalogue(store) as catalogue:
        report = catalogue.undo(change, user=user)
    if as_json:
        console.print_json(report.as_dict())
    console.print_problems([], [] if as_json else report.warnings)
    print_message(f"Undone in {_records(report)}, as change {report.change}.")


def add_copy(
    record: Annotated[str, typer.Argument(metavar="RECORD", help="The IRI or identifier of a printed book's record.")],
    library: Annotated[str, typer.Option(metavar="CODE", help="Your library, as it is to stand in $5.")],
    shelfmark: Annotated[str, typer.Option(metavar="TEXT", help="The shelfmark of your copy.")],
    note: Annotated[list[str] | None, typer.Option(metavar="TEXT", help="A note on the copy.")] = None,
    provenance: Annotated[list[str] | None, typer.Option(metavar="TEXT", help="An owner's mark.")] = None,
    acquisition: Annotated[list[str] | None, typer.Option(metavar="TEXT", help="How you came by it.")] = None,
    owner: Annotated[list[str] | None, typer.Option(metavar="NAME", help="A person who owned it.")] = None,
    field: Annotated[list[str] | None, typer.Option(metavar="TEXT", help="Any field: '141 ## $abc#a0bb#'.")] = None,
    alone: Annotated[bool, typer.Option("--alone", help="Take out the fields of all other copies.")] = False,
    store: Store = None,
    user: User = None,
    as_json: AsJson = False,
) -> None:
    """Add your own copy to a record of its edition.

    The edition's fields stay as they are.
    """
    with console.open_catalogue(store) as catalogue:
        report = catalogue.add_copy(
            record,
            library=library,
            shelfmark=shelfmark,
            notes=note or (),
            provenance=provenance or (),
            acquisition=acquisition or (),
            owners=owner or (),
            fields=field or (),
            alone=alone,
            user=user,
        )
        differences = catalogue.diff(change=report.change)
    if as_json:
        console.print_json(report.as_dict())
    else:
        print(printable("".join(difference.text for difference in differences)), end="")
    print_message(printable(f"Change {report.change}: the record has the copy {library}:{shelfmark}."))
