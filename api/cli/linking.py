"""`pecia link`, and its commands for review."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import AsJson, Author, Store, counted, printable, tell

if TYPE_CHECKING:
    from pecia.api.linking.reports import LinkReport

app = typer.Typer(rich_markup_mode=None)

Ids = Annotated[list[str], typer.Argument(metavar="ID...", help="From `pecia link queue` or `pecia link list`.")]
Output = Annotated[Path, typer.Option("--output", "-o", help="A file of CSV; else stdout.", show_default=False)]
_THING = "An IRI, an identifier, a name or a shelfmark."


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
        list[str] | None, typer.Option("--type", metavar="T", help="Only person, organization, place, work or book.")
    ] = None,
    limit: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Ask a service only of the N most used names.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print the links as CSV, and change nothing.")] = False,
    author: Author = None,
    as_json: AsJson = False,
) -> None:
    """Link people, places, works and books to each other and to authority files.

    What is safe is accepted, and the rest waits for review. Only --service uses the network. `pecia undo` takes back a
    run or a decision.
    """
    if context.invoked_subcommand:
        if authority or service or types or limit is not None or dry_run or author or as_json:
            raise typer.BadParameter(f"put the options of `link {context.invoked_subcommand}` after its name")
        return console.choose_store(store) if store else None
    with console.opened(store) as catalogue:
        report = catalogue.link(
            authorities=authority or (),
            services=service or (),
            types=types or (),
            limit=limit,
            dry_run=dry_run,
            author=author,
        )
    if dry_run and not as_json:
        from pecia.api.linking.listing import as_csv

        print(printable(as_csv(report.links)), end="")
    return _finish(report, as_json, dry_run, is_failure=bool(service) and len(report.rejected) >= len(service or ()))


@app.command()
def queue(store: Store = None, output: Output = Path("-"), as_json: AsJson = False) -> None:
    """Write the links that wait for review as CSV. Mark `decision` with accept or reject."""
    _write(store, "review", output, as_json)


@app.command("list")
def list_links(
    store: Store = None,
    state: Annotated[str, typer.Option(metavar="S", help="accepted, rejected or review.")] = "accepted",
    output: Output = Path("-"),
    as_json: AsJson = False,
) -> None:
    """Write links as CSV, each with its method, score and date, and who decided on it."""
    _write(store, state, output, as_json)


@app.command()
def review(
    file: Annotated[Path, typer.Argument(help="The queue or the list, with marks.", readable=False)],
    store: Store = None,
    author: Author = None,
    as_json: AsJson = False,
) -> None:
    """Read a marked file back. Rows without a mark stay as they are."""
    with console.opened(store) as catalogue:
        report = catalogue.review_links(file, author=author)
    _finish(report, as_json, is_failure=bool(report.rejected))


@app.command()
def accept(ids: Ids, store: Store = None, author: Author = None, as_json: AsJson = False) -> None:
    """Accept links."""
    with console.opened(store) as catalogue:
        report = catalogue.accept(*ids, author=author)
    _finish(report, as_json)


@app.command()
def reject(ids: Ids, store: Store = None, author: Author = None, as_json: AsJson = False) -> None:
    """Reject links, even accepted ones. They are not proposed again."""
    with console.opened(store) as catalogue:
        report = catalogue.reject(*ids, author=author)
    _finish(report, as_json)


@app.command()
def merge(
    one: Annotated[str, typer.Argument(help=_THING)],
    other: Annotated[str, typer.Argument(help="The same, or an IRI in an authority file.")],
    store: Store = None,
    author: Author = None,
    as_json: AsJson = False,
) -> None:
    """Make one entity of two, or one book of two records."""
    with console.opened(store) as catalogue:
        report = catalogue.merge(one, other, author=author)
    _finish(report, as_json)


@app.command()
def split(
    one: Annotated[str, typer.Argument(help=_THING)],
    other: Annotated[
        str | None, typer.Argument(help="What to keep it apart from; else all that it is joined to.")
    ] = None,
    store: Store = None,
    author: Author = None,
    as_json: AsJson = False,
) -> None:
    """Take an entity or a record out of what it has been joined to, and keep it apart."""
    with console.opened(store) as catalogue:
        report = catalogue.split(one, other, author=author)
    _finish(report, as_json)


def _write(store: Path | None, state: str, output: Path, as_json: bool) -> None:
    from pecia.api.files import replacing
    from pecia.api.linking.listing import as_csv

    with console.opened(store) as catalogue:
        links = catalogue.links(state)
    if as_json:
        console.print_json([asdict(link) for link in links])
    elif str(output) == "-":
        print(printable(as_csv(links)), end="")
    else:
        with replacing(output) as out:
            out.write(as_csv(links).encode("utf-8-sig"))  # without the mark, Excel misreads every accent
        tell(f"Wrote {counted(len(links), 'link')} to {output}.")


def _finish(report: "LinkReport", as_json: bool, dry_run: bool = False, is_failure: bool = False) -> None:
    """It `is_failure` if the input that was rejected is all that there was to do."""
    accepted, queued, refused = map(report.count, ("accepted", "review", "rejected"))
    if as_json:
        counts = {"change": report.change, "accepted": accepted, "review": queued, "waiting": report.waiting}
        problems = console.problems_as_json(report.rejected, report.warnings)
        console.print_json({**counts, "links": [asdict(link) for link in report.links], **problems})
    console.tell_problems(report.rejected, [] if as_json else report.warnings)
    by_type = Counter(link.type for link in report.links if link.state == "accepted")
    details = f" ({', '.join(f'{name} {number:,}' for name, number in by_type.most_common())})" if by_type else ""
    done = [f"{counted(accepted, 'link')} accepted{details}"] if accepted or not refused else []
    done += [f"{number:,} {what}" for number, what in ((refused, "rejected"), (queued, "for review")) if number]
    if report.links:
        tell(f"{'Dry run, nothing was changed' if dry_run else f'Change {report.change}'}: {', '.join(done)}.")
    else:
        tell("Nothing new to link or to decide.")
    if report.waiting and not dry_run:
        tell(f"In the queue: {counted(report.waiting, 'link')}. `pecia link queue -o FILE.csv` writes it.")
    is_undone = is_failure and not report.links
    raise typer.Exit(
        console.NOTHING_DONE if is_undone else console.DONE_WITH_FAULTS if report.rejected else console.DONE
    )
