"""The command that identifies arms."""

from typing import Annotated

import typer

from pecia.api.cli import console, rows
from pecia.api.cli.console import Store, counted, print_message, printable


def identify(
    words: Annotated[
        list[str],
        typer.Argument(metavar="DESCRIPTION", help='A blazon, or what can be seen: "a bend, three birds, field blue".'),
    ],
    store: Store = None,
    limit: Annotated[int, typer.Option(min=0, metavar="N", help="The most coats to show.")] = 10,
    format: rows.Format = None,
    output: rows.Output = None,
    force: console.Force = False,
    as_json: rows.AsJson = False,
) -> None:
    """Find the coats of the loaded armorials that fit a shield.

    `pecia link` does so for the unnamed arms in books, and puts likely bearers in its queue.
    """
    destination = rows.destination(format, output, as_json, force)
    with console.open_catalogue(store) as catalogue:
        report = catalogue.identify(" ".join(words), limit=limit)
    if destination.is_default:
        for coat in report:
            points = (("agrees", coat.agrees), ("differs", coat.differs), ("also has", coat.also_has))
            lines = [f"{coat.rank}. {coat.name} ({coat.armorial}, score {coat.score:.2f})", coat.blazon]
            lines += [f"{label}: {', '.join(each)}" for label, each in (("bearers", coat.bearers), *points) if each]
            print(printable("\n    ".join(lines)))
    else:
        destination.write(report, store=catalogue.path)
    if report.unread:
        print_message(f"Not read as blazon: {'; '.join(report.unread)}.")
    more = f"; these are the first {len(report.results):,}" if 0 < len(report.results) < report.total else ""
    print_message(f"Found {report.total:,} of {counted(report.compared, 'coat')} alike{more}.")
