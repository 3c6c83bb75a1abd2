"""`pecia link` with its commands for review, and `pecia match`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli import console, rows
from pecia.api.cli.console import AsJson, DryRun, Encoding, Store, UnusedStore, User, counted, print_message
from pecia.api.cli.help import Commands

if TYPE_CHECKING:
    from pecia.catalogue.link.reports import Link, LinkReport

app = typer.Typer(rich_markup_mode=None, cls=Commands)

Ids = Annotated[list[str], typer.Argument(metavar="ID", help="From `pecia link queue` or `pecia link list`.")]
_ENTITY_HELP = "An IRI, an identifier, a name or a shelfmark."


@app.callback(invoke_without_command=True)
def link(
    context: typer.Context,
    store: Store = None,
    authority: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="An authority file; only the entries that are linked to are stored."),
    ] = None,
    service: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME|URL", help="Ask wikidata, viaf, gnd, loc, geonames, getty or a reconciliation endpoint."
        ),
    ] = None,
    types: Annotated[
        list[str] | None,
        typer.Option("--type", metavar="TYPE", help="Only person, organization, place, work, book or arms."),
    ] = None,
    limit: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Ask a service only of the N most used names.")
    ] = None,
    encoding: Encoding = None,
    dry_run: DryRun = False,
    user: User = None,
    as_json: AsJson = False,
) -> None:
    """Link names and books to each other and to authority files.

    What is safe is accepted, and the rest waits for review. Only --service uses the network. `pecia undo` takes back a
    run or a decision.
    """
    if context.invoked_subcommand:
        if authority or service or types or limit is not None or encoding or dry_run or user or as_json:
            raise typer.BadParameter(f"put the options of `link {context.invoked_subcommand}` after its name")
        return console.choose_store(store) if store else None
    with console.open_catalogue(store) as catalogue:
        report = catalogue.link(
            authorities=authority or (),
            services=service or (),
            types=types or (),
            limit=limit,
            encoding=encoding,
            dry_run=dry_run,
            user=user,
        )
    if dry_run and not as_json:
        _write(report.links, rows.Destination(None, None))
    return _finish(report, as_json, dry_run, is_failure=bool(service) and len(report.rejected) >= len(service or ()))


@app.command()
def queue(
    store: Store = None,
    format: rows.Format = None,
    output: rows.Output = None,
    force: console.Force = False,
    as_json: rows.AsJson = False,
) -> None:
    """Write the links that wait for review.

    Mark the column `decision` with accept or reject, and give the file to `pecia link review`.
    """
    list_links(store, "review", format, output, force, as_json)


@app.command("list")
def list_links(
    store: Store = None,
    state: Annotated[str, typer.Option(help="accepted, rejected or review.")] = "accepted",
    format: rows.Format = None,
    output: rows.Output = None,
    force: console.Force = False,
    as_json: rows.AsJson = False,
) -> None:
    """Write links, each with its method, score, date and user."""
    destination = rows.destination(format, output, as_json, force)
    with console.open_catalogue(store) as catalogue:
        links = catalogue.links(state)
    _write(links, destination, catalogue.path)


@app.command()
def review(
    file: Annotated[Path, typer.Argument(help="The queue or the list, with marks.", readable=False)],
    store: Store = None,
    user: User = None,
    as_json: AsJson = False,
) -> None:
    """Read a marked file back.

    Rows without a mark stay as they are.
    """
    with console.open_catalogue(store) as catalogue:
        report = catalogue.review(file, user=user)
    _finish(report, as_json, is_failure=bool(report.rejected))


@app.command()
def accept(ids: Ids, store: Store = None, user: User = None, as_json: AsJson = False) -> None:
    """Accept links."""
    with console.open_catalogue(store) as catalogue:
        report = catalogue.accept(*ids, user=user)
    _finish(report, as_json)


@app.command()
def reject(ids: Ids, store: Store = None, user: User = None, as_json: AsJson = False) -> None:
    """Reject links, even accepted ones.

    They are not proposed again.
    """
    with console.open_catalogue(store) as catalogue:
        report = catalogue.reject(*ids, user=user)
    _finish(report, as_json)


@app.command()
def merge(
    one: Annotated[str, typer.Argument(help=_ENTITY_HELP)],
    other: Annotated[str, typer.Argument(help="The same, or an IRI in an authority file.")],
    store: Store = None,
    user: User = None,
    as_json: AsJson = False,
) -> None:
    """Make one entity of two, or one book of two records."""
    with console.open_catalogue(store) as catalogue:
        report = catalogue.merge(one, other, user=user)
    _finish(report, as_json)


@app.command()
def split(
    one: Annotated[str, typer.Argument(help=_ENTITY_HELP)],
    other: Annotated[
        str | None, typer.Argument(help="What to keep it apart from; else all that it is joined to.")
    ] = None,
    store: Store = None,
    user: User = None,
    as_json: AsJson = False,
) -> None:
    """Keep an entity or a record apart from what it was joined to."""
    with console.open_catalogue(store) as catalogue:
        report = catalogue.split(one, other, user=user)
    _finish(report, as_json)


def _write(links: "list[Link]", destination: rows.Destination, store: Path | None = None) -> None:
    from pecia.catalogue.link.reports import LINK_COLUMNS
    from pecia.output.tables import ObjectTable

    destination.write(ObjectTable(links, LINK_COLUMNS), "csv", store)


def _finish(report: "LinkReport", as_json: bool, dry_run: bool = False, is_failure: bool = False) -> None:
    """Report and exit. `is_failure` means that the input that was rejected was all that there was to do."""
    accepted, queued, refused = map(report.count, ("accepted", "review", "rejected"))
    console.show_report(report, as_json)
    by_type = Counter(link.type for link in report.links if link.state == "accepted")
    details = f" ({', '.join(f'{name} {number:,}' for name, number in by_type.most_common())})" if by_type else ""
    done = [f"{counted(accepted, 'link')} accepted{details}"] if accepted or not refused else []
    done += [f"{number:,} {what}" for number, what in ((refused, "rejected"), (queued, "for review")) if number]
    if report.links:
        print_message(f"{'Dry run, nothing was changed' if dry_run else f'Change {report.change}'}: {', '.join(done)}.")
    else:
        print_message("Nothing new to link or to decide.")
    if report.waiting and not dry_run:
        print_message(f"In the queue: {counted(report.waiting, 'link')}. `pecia link queue -o FILE.csv` writes it.")
    console.finish(bool(report.links) or not is_failure, report.rejected)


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
    from pecia.output.tables import ObjectTable

    destination = rows.destination(format, output, as_json, force)
    report = Catalogue.match(names, authority, encoding=encoding)
    is_json = destination.format == "json"
    brief = ObjectTable(report.results, ("name", "id", "score"))
    brief.inputs = report.inputs
    destination.write(report if explain or is_json else brief, "csv")
    console.print_problems(report.rejected, [] if is_json else report.warnings)
    print_message(f"Matched {sum(bool(row.id) for row in report):,} of {counted(len(report.results), 'name')}.")
    console.finish(has_problems=report.rejected)
