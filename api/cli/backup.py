"""The commands that keep a catalogue safe."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pecia.api.cli import console
from pecia.api.cli.console import AsJson, Store, counted, printable, tell
from pecia.errors import InputError

if TYPE_CHECKING:
    from pecia.store.backup.reports import BackupReport

_MOST_MENDED = 20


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
    with console.opened(store) as catalogue:
        report = catalogue.backup(target, force=force)
    _finish(report, as_json, f"Backed up {counted(report.records, 'record')} to {report.path}.")


def restore(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="A file that `pecia backup` wrote.", readable=False)],
    store: Store = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", "--force", help="Replace the store that is there.")] = False,
    as_json: AsJson = False,
) -> None:
    """Make a catalogue from a backup."""
    with console.opened(store) as catalogue:
        report = catalogue.restore(path, overwrite=overwrite)
    _finish(report, as_json, f"Restored {counted(report.records, 'record')} as of {report.date} in {catalogue.path}.")


def check(store: Store = None, as_json: AsJson = False) -> None:
    """Verify the store, and mend what can be mended.

    The indexes are made anew. What is lost is named by record, and the exit status is then 1.
    """
    with console.opened(store) as catalogue:
        report = catalogue.check()
    if as_json:
        console.print_json(report.as_dict())
    else:
        for word, some in (("mended", report.mended[:_MOST_MENDED]), ("damaged", report.damaged)):
            for problem in some:
                print(printable(f"{word}: {problem}"))
    mended = f" Mended {counted(len(report.mended), 'fault')}." * bool(report.mended)
    if len(report.mended) > _MOST_MENDED and not as_json:
        mended += f" The first {_MOST_MENDED} are shown."
    verdict = "The store is sound." if report.sound else f"{counted(len(report.damaged), 'fault')} cannot be mended."
    tell(f"Checked {counted(report.records, 'record')}.{mended} {verdict}")
    console.finish(has_faults=report.damaged)


def _finish(report: "BackupReport", as_json: bool, summary: str) -> None:
    if as_json:
        console.print_json(report.as_dict())
    console.tell_problems([], [] if as_json else report.warnings)
    tell(summary)
