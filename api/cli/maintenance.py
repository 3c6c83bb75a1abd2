"""The commands that look after a store: backup, restore, check and push."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import AsJson, Store, counted, print_message, printable
from pecia.errors import InputError

if TYPE_CHECKING:
    from pecia import BackupReport

_MOST_REPAIRS = 20


def backup(
    path: Annotated[
        Path | None, typer.Argument(metavar="PATH", help="The zip file to write, or - for stdout.", readable=False)
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The same as PATH.", readable=False)] = None,
    store: Store = None,
    force: console.Force = False,
    as_json: AsJson = False,
) -> None:
    """Write all that the catalogue holds to one zip file.

    That is its originals, edits, history, links, users and settings. Others may work on it meanwhile.
    """
    target = path or output
    if target is None or (path and output):
        raise InputError("name one file for the backup, such as: pecia backup catalogue.zip")
    if as_json and str(target) == "-":
        raise InputError("the backup and --json cannot both go to stdout")
    with console.open_catalogue(store) as catalogue:
        report = catalogue.backup(target, force=force)
    _show_backup(report, as_json, f"Backed up {counted(report.records, 'record')} to {report.path}.")


def restore(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="A file that `pecia backup` wrote.", readable=False)],
    store: Store = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", "--force", help="Replace the store that is there.")] = False,
    as_json: AsJson = False,
) -> None:
    """Make a catalogue from a backup."""
    with console.open_catalogue(store) as catalogue:
        report = catalogue.restore(path, overwrite=overwrite)
    _show_backup(
        report, as_json, f"Restored {counted(report.records, 'record')} as of {report.date} in {catalogue.path}."
    )


def check(store: Store = None, as_json: AsJson = False) -> None:
    """Verify the store, and repair what can be repaired.

    The indexes are rebuilt. What is lost is named by record, and the exit status is then 1.
    """
    with console.open_catalogue(store) as catalogue:
        report = catalogue.check()
    if as_json:
        console.print_json(report.as_dict())
    else:
        for word, some in (("repaired", report.mended[:_MOST_REPAIRS]), ("damaged", report.damaged)):
            for problem in some:
                print(printable(f"{word}: {problem}"))
    repairs = f" Repaired {counted(len(report.mended), 'fault')}." if report.mended else ""
    if len(report.mended) > _MOST_REPAIRS and not as_json:
        repairs += f" The first {_MOST_REPAIRS} are shown."
    verdict = "The store is sound." if report.sound else f"{counted(len(report.damaged), 'fault')} cannot be repaired."
    print_message(f"Checked {counted(report.records, 'record')}.{repairs} {verdict}")
    console.finish(has_problems=report.damaged)


def _show_backup(report: "BackupReport", as_json: bool, summary: str) -> None:
    if as_json:
        console.print_json(report.as_dict())
    console.print_problems([], [] if as_json else report.warnings)
    print_message(summary)


_IF_UNUSUAL = "if it is not where such a server usually has it."


def push(
    address: Annotated[
        str | None, typer.Argument(metavar="ENDPOINT", help="The server's address for queries; else pecia.toml's.")
    ] = None,
    endpoint: Annotated[str | None, typer.Option(metavar="ADDRESS", help="The same as ENDPOINT.")] = None,
    update_endpoint: Annotated[str | None, typer.Option(metavar="ADDRESS", help=f"For updates, {_IF_UNUSUAL}")] = None,
    graph_store: Annotated[str | None, typer.Option(metavar="ADDRESS", help=f"For graphs, {_IF_UNUSUAL}")] = None,
    user: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Your account there. Its password is $PECIA_ENDPOINT_PASSWORD or pecia.toml's."
        ),
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace another catalogue with this base.")] = False,
    store: Store = None,
    as_json: AsJson = False,
) -> None:
    """Move the graph to a SPARQL server.

    The statements are counted there, and the endpoint is then written to pecia.toml. Originals and history stay in
    the catalogue's folder. To move back, take the endpoint out of pecia.toml.
    """
    if address and endpoint:
        raise InputError("name one endpoint, such as: pecia push http://127.0.0.1:8890/sparql")
    with console.open_catalogue(store) as catalogue:
        report = catalogue.push(
            address or endpoint,
            update_endpoint=update_endpoint,
            graph_store=graph_store,
            user=user,
            overwrite=overwrite,
        )
    if as_json:
        console.print_json(report.as_dict())
    print_message(
        f"{report.endpoint} holds {counted(report.records, 'record')} in {counted(report.statements, 'statement')}."
    )
    if report.nonpublic:
        print_message(
            f"warning: the server shows drafts and private notes ({counted(report.nonpublic, 'record')}) to anyone "
            "who can reach it. Keep its port closed to the public, and publish with `pecia serve`."
        )
